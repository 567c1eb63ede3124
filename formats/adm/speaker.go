package adm

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/admxml"
)

// roomPrefix begins the speaker labels of the Dolby profile.
const roomPrefix = "RC_"

// byPosition is a speakerLabel for a channel that lies on a speaker's nominal
// position and yet is not that speaker, such as a venue's output. BS.2076 allows
// any number of labels of any text, and BS.2127 passes over those it does not know.
const byPosition = "mixbridge:by-position"

// maxLFE is the highest cut-off, in hertz, of a channel that counts as LFE (BS.2127).
const maxLFE = 200

var labelAliases = map[string]bridge.Speaker{
	"LFEL": bridge.LFE, "LFER": bridge.LFE2, "LTR": bridge.Ltb, "RTR": bridge.Rtb,
}

// bareLabel returns a label in capitals, without the prefix of a URN.
func bareLabel(label string) string {
	label = strings.ToUpper(label)
	if strings.HasPrefix(label, "URN:ITU:BS:2051:") {
		return label[strings.LastIndexByte(label, ':')+1:]
	}
	return label
}

func isRoomLabel(label string) bool { return strings.HasPrefix(bareLabel(label), roomPrefix) }

func speakerOfLabel(label string) bridge.Speaker {
	label = strings.TrimPrefix(bareLabel(label), roomPrefix)
	s, _ := bridge.ParseSpeaker(label)
	return cmp.Or(s, labelAliases[label])
}

// speakerPosition returns where a block puts its speaker, if it says.
func speakerPosition(b *admxml.Block) (bridge.Position, bool) {
	c := &b.Position
	polar := c.Polar() && !(c.Cartesian() && b.Cartesian.Value == 1)
	return positionOf(c, polar), c.Polar() || c.Cartesian()
}

// speakerBounds returns how far from its position a block lets its speaker be.
func speakerBounds(b *admxml.Block) *bridge.Region {
	low, high := b.Bounds()
	p, placed := speakerPosition(b)
	if !placed || low == (admxml.Coordinates{}) && high == low {
		return nil
	}
	bounds := &bridge.Region{Polar: p.Polar}
	for i, nominal := range p.Coordinates {
		axis := int(firstAxis(p.Polar)) + i
		bounds.Min[i], bounds.Max[i] = low[axis].Or(nominal), high[axis].Or(nominal)
	}
	return bounds
}

// labelledSpeaker goes by the first label that it knows. A later one may tell
// apart speakers that share a label of BS.2051.
func labelledSpeaker(b *admxml.Block) (found bridge.Speaker) {
	p, placed := speakerPosition(b)
	for _, label := range b.Labels {
		s := speakerOfLabel(label)
		standard := isRoomLabel(label) || s.IsLFE() || bareLabel(label) == s.BS2051()
		// A short name means different things to different vendors: "Lc" may
		// be on the screen or in the ceiling.
		if s == "" || !standard && placed && layer(p) != layer(s.Room()) {
			continue
		}
		if found == "" || found.BS2051() == s.BS2051() && bareLabel(label) != s.BS2051() {
			found = s
		}
	}
	return found
}

// layer is -1, 0 or 1 for a position below, near or above ear level.
func layer(p bridge.Position) int {
	height := p.Coordinates[2] / 0.25
	if p.Polar {
		height = p.Coordinates[1] / 15
	}
	return int(min(max(height, -1), 1))
}

// near reports whether a position is a speaker's nominal one, to within so
// many degrees or hundredths of the room.
func near(p bridge.Position, s bridge.Speaker, slack float64) bool {
	a, b := p.Coordinates, s.Room().Coordinates
	if p.Polar {
		b = s.Direction().Coordinates
		turn := math.Abs(math.Remainder(a[0]-b[0], 360))
		return (turn <= slack || b[1] == 90) && math.Abs(a[1]-b[1]) <= slack && math.Abs(a[2]-1) <= slack/100
	}
	return max(math.Abs(a[0]-b[0]), math.Abs(a[1]-b[1]), math.Abs(a[2]-b[2])) <= slack/100
}

// placedSpeaker goes by position alone.
func placedSpeaker(p bridge.Position) bridge.Speaker {
	for _, s := range bridge.Speakers() {
		if !s.IsLFE() && s != bridge.Lsc && s != bridge.Rsc && near(p, s, 0.5) {
			return s
		}
	}
	return ""
}

// nameSpeaker works out what the last channel of a bed feeds.
func (d *decoder) nameSpeaker(bed *bridge.Bed, ch *channel) error {
	c, b := &bed.Channels[len(bed.Channels)-1], ch.first
	labels := slices.DeleteFunc(slices.Clone(b.Labels), func(label string) bool { return strings.EqualFold(label, byPosition) })
	if i := slices.IndexFunc(labels, isRoomLabel); len(labels) > 0 {
		c.SourceLabel = labels[max(i, 0)]
	}
	c.Bounds = speakerBounds(b)
	if c.Speaker = labelledSpeaker(b); c.Speaker != "" {
		return nil
	}
	p, placed := speakerPosition(b)
	switch {
	// The LFE's nominal place is also that of a bottom speaker, so frequency
	// has to come before position.
	case isLowPassed(ch) || mentionsLFE(c.SourceLabel) || mentionsLFE(ch.Name) && (!placed || layer(p) < 0):
		c.Speaker = bridge.LFE
		if hasSpeaker(bed.Channels[:len(bed.Channels)-1], bridge.LFE) {
			c.Speaker = bridge.LFE2
		}
		if !isLowPassed(ch) {
			d.log.Addf(bridge.InputAssumed, bed.Label(), "channel %q was taken for an LFE by its name", ch.label())
		}
	case !placed:
		return d.malformed(b.Line, "%s has the speakerLabel %q and no position, expected a label of ITU-R BS.2051 or a position", ch.ID, c.SourceLabel)
	default:
		if p.Polar {
			p = tidyPolar(p)
		}
		if len(labels) == len(b.Labels) {
			c.Speaker = placedSpeaker(p)
		}
		if c.Speaker == "" {
			c.Position = p
		}
	}
	return nil
}

func mentionsLFE(name string) bool { return strings.Contains(strings.ToUpper(name), "LFE") }

func isLowPassed(ch *channel) bool {
	return ch.LowPass.Given && ch.LowPass.Value <= maxLFE && !ch.HighPass.Given
}

func hasSpeaker(channels []bridge.Channel, s bridge.Speaker) bool {
	return slices.ContainsFunc(channels, func(c bridge.Channel) bool { return c.Speaker == s })
}

// settleRears renames surrounds that were known only by the rear corners of
// the room: beside side surrounds they are the rears of 7.1.
func settleRears(bed *bridge.Bed, slots []slot) {
	if !hasSpeaker(bed.Channels, bridge.Lss) && !hasSpeaker(bed.Channels, bridge.Rss) {
		return
	}
	for i, s := range slots {
		if p, _ := speakerPosition(s.channel.first); p.Polar || labelledSpeaker(s.channel.first) != "" {
			continue
		}
		switch c := &bed.Channels[i]; c.Speaker {
		case bridge.Ls:
			c.Speaker = bridge.Lrs
		case bridge.Rs:
			c.Speaker = bridge.Rrs
		}
	}
}
