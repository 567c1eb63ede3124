package bridge

import "math"

// A Position is a place in one of the two coordinate systems of ITU-R
// BS.2076. It stays in the source's system until a target forces a change.
type Position struct {
	Polar bool
	// Coordinates holds X, Y and Z, or for a polar position azimuth,
	// elevation and distance.
	//
	// X runs from the left wall (-1) to the right (1), Y from the rear wall
	// (-1) to the screen (1), and Z from ear level (0) to the ceiling (1) or
	// the floor (-1). Azimuth is in degrees from the front, positive to the
	// left; elevation is in degrees upwards; distance 1 is the speakers'.
	Coordinates [3]float64
}

// Cartesian returns a position in the room.
func Cartesian(x, y, z float64) Position {
	return Position{Coordinates: [3]float64{x, y, z}}
}

// Polar returns a position around the listener.
func Polar(azimuth, elevation, distance float64) Position {
	return Position{Polar: true, Coordinates: [3]float64{azimuth, elevation, distance}}
}

// A Size is the extent of an object; zero is a point. With a Cartesian
// position, Width, Depth and Height lie along X, Y and Z, and 1 is the whole
// room. With a polar one, Width and Height are degrees and Depth is a
// distance.
type Size struct{ Width, Depth, Height float64 }

// Cube returns a Cartesian size that is the same along every axis.
func Cube(size float64) Size { return Size{size, size, size} }

// Snap asks that an object play from the nearest speaker alone.
type Snap struct {
	On bool
	// Limited confines snapping to speakers within Distance, in the units of
	// Cartesian positions: 2 spans the room.
	Limited  bool
	Distance float64
}

// Divergence spreads an object over two more sources, one to each side.
type Divergence struct {
	// Amount runs from 0 (none) to 1 (the side sources alone).
	Amount float64
	// Range is how far out they lie: along X, or in degrees of azimuth.
	Range float64
}

// An Edge is a side of the screen.
type Edge int8

// The edges. Left and right share an axis, as do bottom and top.
const (
	NoEdge Edge = iota
	LeftEdge
	RightEdge
	BottomEdge
	TopEdge
)

// ScreenLink ties an object to the picture.
type ScreenLink struct {
	// Scaled stretches the position with the size of the screen.
	Scaled bool
	// Horizontal and Vertical lock a coordinate to an edge.
	Horizontal, Vertical Edge
}

// A State is all that can change about a signal over time. States compare
// with ==. Start from PlainState: the zero State is muted.
type State struct {
	Position   Position
	Size       Size
	Gain       float64 // linear; may exceed 1, and is negative to invert
	Diffuse    float64 // 0 (direct) to 1 (fully decorrelated)
	Importance float64 // 0 (leave out first) to 1
	Divergence Divergence
	Snap       Snap
	Zones      Zones
	Screen     ScreenLink
	HeadLocked bool // on headphones, turns with the listener
}

// PlainState returns a point source at p, at unity gain and full importance.
func PlainState(p Position) State {
	return State{Position: p, Gain: 1, Importance: 1}
}

// Toward returns the state a fraction of the way, from 0 to 1, through a ramp
// from s to target. Position, size, gain, diffuseness and divergence move in
// a straight line, azimuth the short way round. Everything else is the
// target's from the start, as is a position in the other coordinate system.
func (s State) Toward(target State, fraction float64) State {
	if fraction >= 1 {
		return target
	}
	// The conversion keeps the product rounded, so that processors with a
	// fused multiply-add give the same bits as those without.
	lerp := func(a, b float64) float64 { return a + float64((b-a)*fraction) }
	out := target
	out.Gain = lerp(s.Gain, target.Gain)
	out.Diffuse = lerp(s.Diffuse, target.Diffuse)
	if s.Position.Polar != target.Position.Polar {
		return out
	}
	from, to := s.Position.Coordinates, target.Position.Coordinates
	for i := range from {
		out.Position.Coordinates[i] = lerp(from[i], to[i])
	}
	if s.Position.Polar && math.Abs(to[0]-from[0]) > 180 {
		turn := math.Remainder(to[0]-from[0], 360)
		out.Position.Coordinates[0] = math.Remainder(lerp(from[0], from[0]+turn), 360)
	}
	out.Size = Size{
		lerp(s.Size.Width, target.Size.Width),
		lerp(s.Size.Depth, target.Size.Depth),
		lerp(s.Size.Height, target.Size.Height),
	}
	out.Divergence = Divergence{
		lerp(s.Divergence.Amount, target.Divergence.Amount),
		lerp(s.Divergence.Range, target.Divergence.Range),
	}
	return out
}
