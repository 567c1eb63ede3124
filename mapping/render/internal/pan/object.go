package pan

import (
	"math"
	"slices"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/coords"
)

// maxCachedZones bounds the sets of zones whose tables a Panner keeps.
const maxCachedZones = 64

// A Panner finds the gains of objects (BS.2127 section 7.3). It serves one
// goroutine, and allocates only when it meets new zones.
type Panner struct {
	rig    *Rig
	screen screen
	open   []*exclusion
	zones  map[bridge.Zones][]*exclusion
	// These hold a value for each speaker, and harmonic one for each channel.
	sum, powers, scratch, harmonic []float64
}

// NewPanner returns a panner for a mix that was made for a screen; nil is the
// default one.
func (r *Rig) NewPanner(reference *bridge.Screen) *Panner {
	n := len(r.speakers)
	return &Panner{
		rig: r, screen: r.newScreen(reference), open: []*exclusion{{share: 1}}, zones: map[bridge.Zones][]*exclusion{},
		sum: make([]float64, n), powers: make([]float64, n), scratch: make([]float64, n), harmonic: make([]float64, r.Channels()),
	}
}

// Gains stores the gain of each bus for an object in a state.
func (p *Panner) Gains(buses []float64, s *bridge.State) {
	clear(buses)
	if s.Gain == 0 {
		return
	}
	r := p.rig
	channels := buses[:r.Channels()]
	direct, diffuse := split(s)
	at := p.screen.place(canonical(s.Position), s.Screen)
	switch {
	case r.field != nil:
		addOnSphere(r.field, channels, p.harmonic, at, s)
		clear(p.sum)
		if diffuse != 0 {
			addOnSphere(r.sphere, p.sum, p.scratch, at, s)
		}
	case r.named && !at.Polar:
		p.inRoom(at, s)
	default:
		p.onSphere(at, s)
	}
	for i, power := range p.sum {
		p.sum[i] = math.Sqrt(power)
	}
	if r.field == nil {
		r.scatter(channels, p.sum)
	}
	scale(channels, channels, direct)
	scale(buses[len(channels):], p.sum, diffuse)
}

// canonical clips a Cartesian position to the room, and brings the angles of a
// polar one into range.
func canonical(p bridge.Position) bridge.Position {
	const farthest = 1e6 // beyond which nothing changes, and squares might overflow
	c := p.Coordinates
	switch {
	case !p.Polar:
		return bridge.Cartesian(clamp(c[0], -1, 1), clamp(c[1], -1, 1), clamp(c[2], -1, 1))
	case math.Abs(c[2]) < 1e-10:
		return bridge.Polar(0, 0, 0)
	case math.Abs(c[0]) <= 180 && math.Abs(c[1]) <= 90 && c[2] > 0 && c[2] < farthest:
		return p
	}
	v := coords.Direction(math.Remainder(c[0], 360), math.Remainder(c[1], 360))
	azimuth, elevation := v.Scale(math.Copysign(1, c[2])).Angles()
	return bridge.Polar(azimuth, elevation, min(math.Abs(c[2]), farthest))
}

func (p *Panner) exclusions(zones bridge.Zones) []*exclusion {
	if zones == (bridge.Zones{}) {
		return p.open
	}
	found, ok := p.zones[zones]
	if !ok {
		if len(p.zones) == maxCachedZones {
			clear(p.zones)
		}
		found = p.rig.exclusions(zones)
		p.zones[zones] = found
	}
	return found
}

// A source is one of the up to three places from which an object sounds.
type source struct {
	at     bridge.Position
	weight float64
}

func diverge(into *[3]source, at bridge.Position, d bridge.Divergence) []source {
	into[0] = source{at, 1}
	if d.Amount <= 0 {
		return into[:1]
	}
	v := min(d.Amount, 1)
	left, right := coords.Diverge(at, clamp(math.Abs(d.Range), 0, 360))
	*into = [3]source{{at, (1 - v) / (1 + v)}, {left, v / (1 + v)}, {right, v / (1 + v)}}
	return into[:]
}

func (p *Panner) inRoom(at bridge.Position, s *bridge.State) {
	clear(p.sum)
	var sources [3]source
	for _, e := range p.exclusions(s.Zones) {
		room, centre := e.inRoom(p.rig.speakers), at
		if s.Snap.On {
			if i := p.rig.snap(at.Coordinates, true, e.roomless, s.Snap); i >= 0 {
				centre.Coordinates = p.rig.speakers[i].room
			}
		}
		for _, source := range diverge(&sources, centre, s.Divergence) {
			room.pan(p.scratch, canonical(source.at).Coordinates, s.Size)
			addPower(p.sum, p.scratch, e.share*source.weight)
		}
	}
}

// onSphere pans a polar object, or any object on a rig that has no room.
func (p *Panner) onSphere(at bridge.Position, s *bridge.State) {
	if s.Snap.On {
		c := coords.ToPolar(at).Coordinates
		if i := p.rig.snap(coords.Direction(c[0], c[1]).Scale(c[2]), false, nil, s.Snap); i >= 0 {
			to := p.rig.speakers[i].actual
			locked := bridge.Polar(to.azimuth, to.elevation, 1)
			if !at.Polar {
				locked = coords.ToCartesian(locked)
			}
			at = locked
		}
	}
	clear(p.powers)
	clear(p.sum)
	addOnSphere(p.rig.sphere, p.powers, p.scratch, at, s)
	for _, e := range p.exclusions(s.Zones) {
		e.handOn(p.sum, p.powers, p.rig.speakers)
	}
}

func addOnSphere(on *sphere, sum, scratch []float64, at bridge.Position, s *bridge.State) {
	var sources [3]source
	for _, source := range diverge(&sources, at, s.Divergence) {
		polar, size := coords.ToPolar(source.at), s.Size
		if !at.Polar && size != (bridge.Size{}) {
			size = coords.SizeToPolar(polar, bridge.Size{
				Width: clamp(size.Width, 0, 1), Depth: clamp(size.Depth, 0, 1), Height: clamp(size.Height, 0, 1),
			})
		}
		on.add(sum, scratch, polar, size, source.weight)
	}
}

// snap returns the speaker to which an object at v locks, or -1 (BS.2127
// section 7.3.6).
func (r *Rig) snap(v coords.Vector, inRoom bool, excluded []bool, snap bridge.Snap) int {
	const slack = 1e-5
	distance := func(i int) float64 {
		d := v.Sub(r.speakers[i].actual.unit)
		if inRoom {
			d = v.Sub(r.speakers[i].room)
		}
		if excluded != nil && excluded[i] || snap.Limited && d.Length() >= snap.Distance+slack {
			return math.Inf(1)
		}
		if inRoom {
			return math.Sqrt(d[0]*d[0]/16 + 4*d[1]*d[1] + 32*d[2]*d[2])
		}
		return d.Length()
	}
	least := math.Inf(1)
	for i := range r.speakers {
		least = min(least, distance(i))
	}
	best := -1
	for i := range r.speakers {
		if distance(i) < least+slack && (best < 0 || r.speakers[i].actual.before(r.speakers[best].actual)) {
			best = i
		}
	}
	return best
}

// before breaks ties in favour of speakers that are level, and then in front.
func (p place) before(q place) bool {
	key := func(p place) [4]float64 {
		return [4]float64{math.Abs(p.elevation), p.elevation, math.Abs(p.azimuth), p.azimuth}
	}
	a, b := key(p), key(q)
	return slices.Compare(a[:], b[:]) < 0
}
