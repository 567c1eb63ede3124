package mapping

import (
	"math"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/coords"
)

// roomSpan is the distance from wall to wall.
const roomSpan = 2

// A shaper makes single states meet the limits for objects.
type shaper struct {
	limits bridge.ObjectLimits
	screen coords.Edges
	zones  zoneFitter
}

func newShaper(limits bridge.ObjectLimits, screen *bridge.Screen) *shaper {
	return &shaper{limits, coords.ScreenEdges(screen), zoneFitter{limits: limits}}
}

func (s *shaper) fit(b *bridge.Block, losses *tally) {
	s.fixToScreen(b, losses)
	if b.Position.Polar && !s.limits.Polar {
		s.toCartesian(b, losses)
	}
	if !s.limits.Divergence && b.Divergence != (bridge.Divergence{}) {
		widen(b, losses)
	}
	if !b.Position.Polar {
		s.fitPosition(b, losses)
		s.fitSize(b, losses)
	}
	s.fitSnap(b, losses)
	s.zones.fit(b, losses)
	levels{s.limits.Gain, s.limits.Diffuse, s.limits.Importance, s.limits.HeadLock}.fit(b, losses)
}

func (s *shaper) fixToScreen(b *bridge.Block, losses *tally) {
	if s.limits.Screen || b.Screen == (bridge.ScreenLink{}) {
		return
	}
	was := b.Position
	if b.Screen.Horizontal != bridge.NoEdge || b.Screen.Vertical != bridge.NoEdge {
		if b.Position = s.screen.Lock(coords.ToPolar(was), b.Screen); !was.Polar {
			b.Position = coords.ToCartesian(b.Position)
		}
	}
	b.Screen = bridge.ScreenLink{}
	losses.add(bridge.ScreenFixed, "", b, roomDistance(was, b.Position))
}

func roomDistance(a, b bridge.Position) float64 {
	return coords.Vector(coords.ToCartesian(a).Coordinates).Sub(coords.ToCartesian(b).Coordinates).Reach()
}

func (s *shaper) toCartesian(b *bridge.Block, losses *tally) {
	losses.add(bridge.PositionConverted, "", b, 0)
	polar := b.Position
	// Clipping each axis by itself would turn a distant source towards a corner.
	if polar.Coordinates[2] > 1 && !s.limits.Unbounded {
		polar.Coordinates[2] = 1
		losses.measure(bridge.PositionOutside, "", b, roomDistance(b.Position, polar))
	}
	if b.Divergence.Range != 0 {
		left, right := coords.Diverge(polar, min(b.Divergence.Range, 90))
		b.Divergence.Range = roomDistance(left, right) / 2
	}
	b.Position, b.Size = coords.ToCartesian(polar), coords.SizeToCartesian(polar, b.Size)
}

// widen stands in for divergence by making the object as wide as its sources.
func widen(b *bridge.Block, losses *tally) {
	if d := b.Divergence; d.Amount > 0 {
		reach := d.Range
		if b.Position.Polar {
			reach *= 2
		}
		b.Size.Width = max(b.Size.Width, d.Amount*reach)
		losses.add(bridge.DivergenceWidened, "", b, d.Amount)
	}
	b.Divergence = bridge.Divergence{}
}

func (s *shaper) fitPosition(b *bridge.Block, losses *tally) {
	c := &b.Position.Coordinates
	if c[2] < 0 && !s.limits.BelowFloor {
		losses.measure(bridge.PositionBelowFloor, "", b, -c[2])
		c[2] = 0
	}
	if reach := coords.Vector(*c).Reach(); reach > 1 && !s.limits.Unbounded {
		losses.measure(bridge.PositionOutside, "", b, reach-1)
		for i := range c {
			c[i] = min(max(c[i], -1), 1)
		}
	}
	rounded := coords.Vector{s.limits.XY.Round(c[0]), s.limits.XY.Round(c[1]), s.limits.Z.Round(c[2])}
	losses.measure(bridge.PositionRounded, "", b, rounded.Sub(*c).Reach())
	*c = rounded
}

func (s *shaper) fitSize(b *bridge.Block, losses *tally) {
	if b.Size == (bridge.Size{}) {
		return
	}
	was := coords.Vector{b.Size.Width, b.Size.Depth, b.Size.Height}
	size := was
	if !s.limits.Unbounded {
		for i := range size {
			size[i] = min(max(size[i], 0), 1)
		}
	}
	if !s.limits.SizePerAxis && (size[0] != size[1] || size[1] != size[2]) {
		one := size.EffectiveSize()
		size = coords.Vector{one, one, one}
	}
	if s.limits.Size == 0 {
		size = coords.Vector{}
	}
	losses.measure(bridge.SizeApproximated, "", b, size.Sub(was).Reach())
	step := s.limits.Size
	rounded := coords.Vector{step.Round(size[0]), step.Round(size[1]), step.Round(size[2])}
	losses.measure(bridge.SizeRounded, "", b, rounded.Sub(size).Reach())
	b.Size = bridge.Size{Width: rounded[0], Depth: rounded[1], Height: rounded[2]}
}

// referenceRoom is where a limit on snapping is judged when it must go.
var referenceRoom = bridge.LayoutSpeakers("7.1.4")

func (s *shaper) fitSnap(b *bridge.Block, losses *tally) {
	snap := b.Snap
	switch {
	case !snap.On || !snap.Limited:
		b.Snap = bridge.Snap{On: snap.On}
	case s.limits.SnapDistance == 0 || snap.Distance >= roomSpan && !s.limits.Unbounded:
		b.Snap = bridge.Snap{On: nearSpeaker(b.Position, snap.Distance)}
		losses.add(bridge.SnapApproximated, "", b, 0)
	default:
		b.Snap.Distance = s.limits.SnapDistance.Round(snap.Distance)
		losses.measure(bridge.ParameterRounded, "snap distance", b, math.Abs(b.Snap.Distance-snap.Distance))
		if b.Snap.Distance >= roomSpan && !s.limits.Unbounded {
			b.Snap = bridge.Snap{On: true}
			losses.add(bridge.SnapApproximated, "", b, 0)
		}
	}
}

func nearSpeaker(p bridge.Position, distance float64) bool {
	at := coords.Vector(coords.ToCartesian(p).Coordinates)
	for _, speaker := range referenceRoom {
		if !speaker.IsLFE() && at.Sub(speaker.Room().Coordinates).Length() <= distance+1e-5 {
			return true
		}
	}
	return false
}

// levels are the limits on the parts of a state that beds have too.
type levels struct {
	gain                bridge.GainLimits
	diffuse, importance bridge.Steps
	headLock            bool
}

func (l levels) fit(b *bridge.Block, losses *tally) {
	var change float64
	b.Gain, change = roundGain(l.gain, b.Gain)
	losses.measure(bridge.GainRounded, "", b, change)

	diffuse := l.diffuse.Round(b.Diffuse)
	if change = math.Abs(diffuse - b.Diffuse); l.diffuse <= 1 {
		losses.measure(bridge.DiffuseApproximated, "", b, change)
	} else {
		losses.measure(bridge.ParameterRounded, "diffuseness", b, change)
	}
	b.Diffuse = diffuse

	if l.importance == 0 {
		losses.measure(bridge.ImportanceLost, "", b, math.Abs(1-b.Importance))
		b.Importance = 1
	} else {
		importance := l.importance.Round(b.Importance)
		losses.measure(bridge.ParameterRounded, "importance", b, math.Abs(importance-b.Importance))
		b.Importance = importance
	}

	if b.HeadLocked && !l.headLock {
		losses.add(bridge.HeadphonesLost, "head lock", b, 0)
		b.HeadLocked = false
	}
}
