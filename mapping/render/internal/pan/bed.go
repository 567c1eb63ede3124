package pan

import (
	"math"
	"slices"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/coords"
)

// standardBeds are the layouts for which BS.2127 has rules of downmix.
var standardBeds = []string{
	"1.0", "5.0", "0+2+0", "0+5+0", "2+5+0", "4+5+0", "4+5+1", "0+7+0", "4+7+0", "4+9+0", "3+7+0", "9+10+3",
}

// A bedKind is what the speakers of a bed, taken together, say about it.
type bedKind struct {
	standard string // one of standardBeds, or empty
	// cinema marks any other bed with side surrounds, such as 7.1.2. Its
	// channels are places in a room rather than directions.
	cinema bool
}

func kindOf(bed *bridge.Bed) bedKind {
	var labels []string
	for _, c := range bed.Channels {
		labels = append(labels, c.Speaker.BS2051())
	}
	slices.Sort(labels)
	for _, name := range standardBeds {
		var want []string
		for _, s := range bridge.LayoutSpeakers(name) {
			want = append(want, s.BS2051())
		}
		if slices.Sort(want); slices.Equal(labels, want) {
			return bedKind{standard: name}
		}
	}
	return bedKind{cinema: slices.Contains(labels, bridge.Lss.BS2051())}
}

// Bed returns the route of each channel of a bed (BS.2127 section 8).
func (r *Rig) Bed(bed *bridge.Bed) []Route {
	kind := kindOf(bed)
	routes := make([]Route, len(bed.Channels))
	for i, c := range bed.Channels {
		if c.Speaker.IsLFE() {
			routes[i] = r.lowFrequency(c.Speaker, kind)
			continue
		}
		at := r.position(c, kind)
		route := Route{direct: make([]float64, r.Channels()), diffuse: make([]float64, len(r.speakers))}
		switch gains := route.diffuse; {
		case c.Speaker != "" && r.choose(gains, choice{{c.Speaker, 1}}):
		case c.Bounds != nil && r.withinBounds(gains, *c.Bounds, at):
		case kind.standard != "" && r.named && r.downmix(gains, c.Speaker, kind.standard):
		case r.named && !at.Polar:
			newRoom(r.speakers, nil).point(gains, at.Coordinates)
		default:
			r.sphere.point(gains, placeOf(at).unit)
		}
		if r.field != nil {
			r.field.point(route.direct, placeOf(at).unit)
		} else {
			r.scatter(route.direct, route.diffuse)
		}
		routes[i] = route
	}
	return routes
}

// position returns where to pan a channel that has no speaker to go to.
func (r *Rig) position(c bridge.Channel, kind bedKind) bridge.Position {
	switch {
	case c.Speaker == "":
		return canonical(c.Position)
	case kind.cinema && r.named:
		return c.Speaker.Room()
	case c.Speaker == bridge.Lsc: // BS.2094 locks these two to the screen's edges
		return bridge.Polar(coords.ScreenEdges(nil).Left, 0, 1)
	case c.Speaker == bridge.Rsc:
		return bridge.Polar(coords.ScreenEdges(nil).Right, 0, 1)
	}
	return c.Speaker.Direction()
}

// withinBounds gives a channel to the nearest speaker inside its bounds, if
// exactly one is nearest.
func (r *Rig) withinBounds(gains []float64, bounds bridge.Region, at bridge.Position) bool {
	const slack = 1e-5
	nearest, least, tied := -1, math.Inf(1), false
	for i, s := range r.speakers {
		inside := coords.Excluded([]bridge.Region{bounds}, s.nominal.azimuth, s.nominal.elevation)
		distance := s.nominal.unit.Sub(placeOf(at).unit).Length()
		if !bounds.Polar {
			inside, distance = coords.InBox(bounds, s.room), s.room.Sub(coords.ToCartesian(at).Coordinates).Length()
		}
		if inside && distance < least+slack {
			nearest, least, tied = i, min(distance, least), distance > least-slack
		}
	}
	if nearest < 0 || tied {
		return false
	}
	gains[nearest] = 1
	return true
}

// choose sets gains by a choice, if the layout has all its speakers.
func (r *Rig) choose(gains []float64, c choice) bool {
	if slices.ContainsFunc(c, func(s share) bool { return r.find(s.speaker) == nil }) {
		return false
	}
	for _, s := range c {
		found := r.find(s.speaker)
		for _, i := range found {
			gains[i] = math.Sqrt(s.power / float64(len(found)))
		}
	}
	return true
}

func (r *Rig) downmix(gains []float64, from bridge.Speaker, bed string) bool {
	usual, _ := bridge.ParseSpeaker(from.BS2051())
	mirrored := usual.Room().Coordinates[0] > 0
	if mirrored {
		usual = mirror(usual)
	}
	choices := downmixes[usual]
	if bed == "9+10+3" && fromFullRig[usual] != nil {
		choices = fromFullRig[usual]
	}
	for _, c := range choices {
		if mirrored {
			c = slices.Clone(c)
			for i := range c {
				c[i].speaker = mirror(c[i].speaker)
			}
		}
		if r.choose(gains, c) {
			return true
		}
	}
	return false
}

// withoutSubwoofer routes an LFE channel that has no output. A standard layout
// does without it. A venue's file often just cannot mark its subwoofers, which
// are then fed from the other channels, so there it goes to every speaker, at
// gains that add up to 1 since low frequencies add in amplitude.
func (r *Rig) withoutSubwoofer() Route {
	if r.named || r.field != nil {
		return Route{}
	}
	route := Route{direct: make([]float64, r.Channels()), Spread: true}
	r.scatter(route.direct, slices.Repeat([]float64{1 / float64(len(r.speakers))}, len(r.speakers)))
	return route
}

// lowFrequency sends an LFE channel to its own output, or else to all the
// subwoofers at equal power.
func (r *Rig) lowFrequency(from bridge.Speaker, kind bedKind) Route {
	var own, all []int
	for i, o := range r.layout.Outputs {
		if o.LFE && o.Gain != 0 {
			if all = append(all, i); o.Speaker == from {
				own = append(own, i)
			}
		}
	}
	if all == nil {
		return r.withoutSubwoofer()
	}
	power := 1.0
	if apart := own != nil && len(own) < len(all); apart {
		all = own
	} else if kind.standard == "3+7+0" || kind.standard == "9+10+3" {
		power = 0.5 // these have two, which now share
	}
	route := Route{direct: make([]float64, r.Channels())}
	for _, i := range all {
		route.direct[i] = r.layout.Outputs[i].Gain * math.Sqrt(power/float64(len(all)))
	}
	return route
}
