package mapping

import (
	"slices"

	"github.com/mixbridge/mixbridge/bridge"
)

// A guest is a channel of the source, with the speaker that it will feed.
type guest struct {
	bridge.Channel
	bed  bridge.Element
	seat bridge.Speaker
}

// standIns lists, best first, the speakers that take over from one that a
// layout lacks. The surrounds of 5.1 go to the sides, as channels 5 and 6 of a
// cinema's sound track do in a 7.1 room; that keeps their samples.
var standIns = map[bridge.Speaker][]bridge.Speaker{
	bridge.Ls:   {bridge.Lss, bridge.Lrs},
	bridge.Rs:   {bridge.Rss, bridge.Rrs},
	bridge.Ltm:  {bridge.Lts},
	bridge.Rtm:  {bridge.Rts},
	bridge.Lts:  {bridge.Ltm},
	bridge.Rts:  {bridge.Rtm},
	bridge.Lssh: {bridge.Lts},
	bridge.Rssh: {bridge.Rts},
}

// seatFor returns the place in a layout of one channel of a bed, or -1.
func seatFor(layout []bridge.Speaker, bed bridge.Bed, speaker bridge.Speaker) int {
	if i := slices.Index(layout, speaker); i >= 0 {
		return i
	}
	// As an object, an LFE channel would play from the main speakers.
	if speaker.IsLFE() {
		return slices.IndexFunc(layout, bridge.Speaker.IsLFE)
	}
	for _, other := range standIns[speaker] {
		taken := slices.ContainsFunc(bed.Channels, func(c bridge.Channel) bool { return c.Speaker == other })
		if i := slices.Index(layout, other); i >= 0 && !taken {
			return i
		}
	}
	return -1
}

// coverage scores how well a layout holds some beds.
func coverage(layout []bridge.Speaker, beds []bridge.Bed) (score int) {
	const moved, kept, lowFrequency = 1, 3, 1000
	for _, bed := range beds {
		for _, c := range bed.Channels {
			i := seatFor(layout, bed, c.Speaker)
			if i < 0 {
				continue
			}
			if layout[i] == c.Speaker {
				score += kept
			} else {
				score += moved
			}
			if c.Speaker.IsLFE() {
				score += lowFrequency
			}
		}
	}
	return score
}

// bestLayout returns the first of the layouts that hold the beds best.
func bestLayout(layouts [][]bridge.Speaker, beds []bridge.Bed) []bridge.Speaker {
	if len(layouts) == 0 {
		return nil
	}
	return slices.MaxFunc(layouts, func(a, b []bridge.Speaker) int { return coverage(a, beds) - coverage(b, beds) })
}

// seatChannels gives each speaker of a plan's layout the channels that feed
// it. With no layout, every channel has a seat of its own.
func seatChannels(plan bedPlan) (seats [][]guest, homeless []guest) {
	seats = make([][]guest, len(plan.layout))
	for _, bed := range plan.members {
		for _, c := range bed.Channels {
			g := guest{c, bed.Element, c.Speaker}
			switch i := seatFor(plan.layout, bed, c.Speaker); {
			case plan.layout == nil:
				seats = append(seats, []guest{g})
			case i < 0:
				homeless = append(homeless, g)
			default:
				g.seat = plan.layout[i]
				seats[i] = append(seats[i], g)
			}
		}
	}
	return seats, homeless
}
