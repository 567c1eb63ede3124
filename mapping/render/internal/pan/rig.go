// Package pan turns positions into gains, by ITU-R BS.2127.
//
// A [Rig] holds all that follows from a layout alone. It answers once for each
// bed channel and each component of a sound field, and its [Panner] answers for
// each state of an object. Gains are for buses: first a direct bus for each
// channel of the layout, then a diffuse bus for each loudspeaker, which the
// caller decorrelates. AmbiX has no loudspeakers, so its diffuse buses belong
// to imaginary ones spread over the sphere.
package pan

import (
	"cmp"
	"math"
	"slices"
	"sync"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/coords"
)

// Limits on a layout and on a sound field.
const (
	MaxChannels = 1024
	MaxOrder    = 31 // whose field has MaxChannels components
)

// maxShift is how many degrees a named speaker may stand from its nominal
// place before the layout is treated as a free-form rig.
const maxShift = 45

// A speaker is an output that takes panned sound.
type speaker struct {
	name    bridge.Speaker
	channel int
	trim    float64
	// actual is where it stands, and nominal where its name says, which
	// decides its neighbours and its zones.
	actual, nominal place
	room            coords.Vector
}

// A place is a direction, as angles and as a unit vector.
type place struct {
	azimuth, elevation float64
	unit               coords.Vector
}

func placeAt(azimuth, elevation float64) place {
	return place{math.Remainder(azimuth, 360), elevation, coords.Direction(azimuth, elevation)}
}

func placeOf(p bridge.Position) place {
	c := coords.ToPolar(p).Coordinates
	if math.Abs(c[1]) > 90 {
		return placeAt(coords.Direction(c[0], c[1]).Angles())
	}
	return placeAt(c[0], c[1])
}

func (p place) within(degrees float64, other place) bool {
	return p.unit.Dot(other.unit) >= math.Cos(coords.Radians(degrees))
}

// A Feed is a share of a signal for one output.
type Feed struct {
	To   int
	Gain float64
}

// A Rig is a layout made ready for panning. It is safe for concurrent use.
type Rig struct {
	layout   bridge.Layout
	speakers []speaker
	// named says that every speaker has a name and stands near its nominal
	// place, so that the layout has a room for the Cartesian panner.
	named bool
	// sphere pans to the speakers, and field to the channels of AmbiX.
	sphere, field *sphere
}

// NewRig prepares a layout.
func NewRig(layout bridge.Layout) (*Rig, error) {
	if layout.Order < 0 || layout.Order > MaxOrder || layout.Channels() > MaxChannels {
		return nil, bridge.BadOptions("the layout %s has %d channels, expected at most %d", layout.Name, layout.Channels(), MaxChannels)
	}
	r := &Rig{layout: layout}
	if layout.Order > 0 {
		r.addLattice()
	} else if err := r.addOutputs(); err != nil {
		return nil, err
	}
	r.sphere = newSphere(len(r.speakers), false, r.pointPanner())
	return r, nil
}

func (r *Rig) addOutputs() error {
	r.named = true
	for i, o := range r.layout.Outputs {
		c := o.Position.Coordinates
		if sum := c[0] + c[1] + c[2] + o.Gain; math.IsNaN(sum) || math.IsInf(sum, 0) {
			return bridge.BadOptions("channel %d of the layout %s has a position or gain that is not a finite number", i+1, r.layout.Name)
		}
		if o.LFE || o.Gain == 0 {
			continue
		}
		s := speaker{o.Speaker, i, o.Gain, placeOf(o.Position), placeOf(o.Speaker.Direction()), o.Speaker.Room().Coordinates}
		r.named = r.named && s.name.BS2051() != "" && s.actual.within(maxShift, s.nominal)
		r.speakers = append(r.speakers, s)
	}
	if len(r.speakers) == 0 {
		return bridge.BadOptions("the layout %s has no loudspeaker to pan to, expected at least one besides subwoofers", r.layout.Name)
	}
	if !r.named {
		for i := range r.speakers {
			r.speakers[i].nominal = r.speakers[i].actual
		}
	}
	return nil
}

// addLattice gives AmbiX the imaginary speakers that carry its diffuse sound.
func (r *Rig) addLattice() {
	const fewest, most = 20, 64
	n := min(max(r.Channels(), fewest), most)
	for i := range n {
		p := latticePoint(i, n)
		r.speakers = append(r.speakers, speaker{actual: p, nominal: p, trim: 1})
	}
	r.field = newSphere(r.Channels(), true, func(dst []float64, v coords.Vector) { harmonics(dst, r.layout.Order, v) })
}

func (r *Rig) pointPanner() func([]float64, coords.Vector) {
	if left, right := r.find(bridge.L), r.find(bridge.R); r.named && len(r.speakers) == 2 && len(left) == 1 && len(right) == 1 {
		return stereoPanner(left[0], right[0])
	}
	build := sync.OnceValue(func() *mesh { return newMesh(r.speakers, r.named) })
	return func(dst []float64, v coords.Vector) { build().pan(dst, v) }
}

// find returns the speakers with a name or, failing that, with its BS.2051
// label.
func (r *Rig) find(name bridge.Speaker) []int {
	var same, alike []int
	label := name.BS2051()
	for i, s := range r.speakers {
		switch {
		case s.name == "":
		case s.name == name:
			same = append(same, i)
		case s.name.BS2051() == label:
			alike = append(alike, i)
		}
	}
	if same != nil {
		return same
	}
	return alike
}

// Channels returns the number of direct buses.
func (r *Rig) Channels() int { return r.layout.Channels() }

// Buses returns the number of direct and diffuse buses together.
func (r *Rig) Buses() int { return r.Channels() + len(r.speakers) }

// A Diffuser says what becomes of one diffuse bus.
type Diffuser struct {
	Seed  uint32 // chooses its decorrelation filter
	Feeds []Feed // the channels that then take it
}

// Diffusers describes the diffuse buses in order. A seed is the rank of the
// speaker's label among those of the layout (BS.2127 section 7.4).
func (r *Rig) Diffusers() []Diffuser {
	all := make([]Diffuser, len(r.speakers))
	if r.field != nil {
		gains := make([]float64, r.Channels())
		for i, s := range r.speakers {
			r.field.point(gains, s.actual.unit)
			all[i] = Diffuser{uint32(i), appendFeeds(nil, gains)}
		}
		return all
	}
	var ranked []int
	labels := make([]string, r.Channels())
	for i, o := range r.layout.Outputs {
		if labels[i] = cmp.Or(o.Speaker.BS2051(), o.Label); o.Gain != 0 {
			ranked = append(ranked, i)
		}
	}
	slices.SortStableFunc(ranked, func(a, b int) int { return cmp.Compare(labels[a], labels[b]) })
	for i, s := range r.speakers {
		all[i] = Diffuser{uint32(slices.Index(ranked, s.channel)), []Feed{{s.channel, s.trim}}}
	}
	return all
}

// scatter moves the gains of the speakers to their channels, with the trims.
func (r *Rig) scatter(channels, gains []float64) {
	clear(channels)
	for i := range r.speakers {
		channels[r.speakers[i].channel] = gains[i] * r.speakers[i].trim
	}
}
