package coords

import (
	"math"

	"github.com/mixbridge/mixbridge/bridge"
)

// A sector is one wall of the floor plan, with the azimuths of its two ends
// (BS.2127 section 10.1).
type sector struct {
	left, right float64
	p, q        [2]float64
}

var sectors = [...]sector{
	{30, 0, [2]float64{-1, 1}, [2]float64{0, 1}},
	{0, -30, [2]float64{0, 1}, [2]float64{1, 1}},
	{-30, -110, [2]float64{1, 1}, [2]float64{1, -1}},
	{110, 30, [2]float64{-1, -1}, [2]float64{-1, 1}},
	{250, 110, [2]float64{1, -1}, [2]float64{-1, -1}},
}

func (s sector) middle() float64 { return (s.left + s.right) / 2 }

func (s sector) tanHalf() float64 { return tan((s.right - s.left) / 2) }

func tan(degrees float64) float64 { return math.Tan(Radians(degrees)) }

// nearZero is the distance below which a position has no direction.
const nearZero = 1e-10

// ToCartesian converts a position to the room. Nothing is clipped: a distance
// above 1 lands outside it.
func ToCartesian(p bridge.Position) bridge.Position {
	if !p.Polar {
		return p
	}
	azimuth, elevation, distance := math.Remainder(p.Coordinates[0], 360), p.Coordinates[1], p.Coordinates[2]
	if azimuth < -110 {
		azimuth += 360
	}
	radius, z := distance, distance*tan(1.5*elevation)
	if math.Abs(elevation) > 30 {
		radius, z = distance*tan(0.75*(90-math.Abs(elevation))), math.Copysign(distance, elevation)
	}
	s := sectors[len(sectors)-1]
	for _, candidate := range sectors {
		if candidate.right <= azimuth && azimuth <= candidate.left {
			s = candidate
			break
		}
	}
	g := 0.5 + 0.5*tan(azimuth-s.middle())/s.tanHalf()
	t := math.Atan2(g, 1-g) / (math.Pi / 2)
	return bridge.Cartesian(radius*(s.p[0]+t*(s.q[0]-s.p[0])), radius*(s.p[1]+t*(s.q[1]-s.p[1])), z)
}

// ToPolar is the inverse of ToCartesian.
func ToPolar(p bridge.Position) bridge.Position {
	if p.Polar {
		return p
	}
	x, y, z := p.Coordinates[0], p.Coordinates[1], p.Coordinates[2]
	radius := max(math.Abs(x), math.Abs(y))
	if radius < nearZero {
		if math.Abs(z) < nearZero {
			return bridge.Polar(0, 0, 0)
		}
		return bridge.Polar(0, math.Copysign(90, z), math.Abs(z))
	}
	azimuth := wallAzimuth(x/radius, y/radius)
	slope := Degrees(math.Atan(z / radius))
	if math.Abs(slope) <= 45 {
		return bridge.Polar(azimuth, slope/1.5, radius)
	}
	return bridge.Polar(azimuth, math.Copysign(30+(math.Abs(slope)-45)*4/3, slope), math.Abs(z))
}

// wallAzimuth returns the azimuth of a point on the walls.
func wallAzimuth(x, y float64) float64 {
	for _, s := range sectors {
		det := s.p[0]*s.q[1] - s.p[1]*s.q[0]
		alpha, beta := (x*s.q[1]-y*s.q[0])/det, (y*s.p[0]-x*s.p[1])/det
		if alpha >= 0 && beta >= 0 {
			sin, cos := math.Sincos(beta * math.Pi / 2)
			return math.Remainder(s.middle()+Degrees(math.Atan((2*sin/(sin+cos)-1)*s.tanHalf())), 360)
		}
	}
	return 0
}

// SizeToCartesian converts the size of an object at a polar position (BS.2127
// section 10.2).
func SizeToCartesian(at bridge.Position, size bridge.Size) bridge.Size {
	if size == (bridge.Size{}) {
		return size
	}
	right, forward, up := Frame(at.Coordinates[0], at.Coordinates[1])
	across, high := halfChord(size.Width), halfChord(size.Height)
	deep := max(wrap(size.Width), wrap(size.Height), size.Depth)
	along := func(k int) float64 { return Vector{across * right[k], deep * forward[k], high * up[k]}.Length() }
	return bridge.Size{Width: along(0), Depth: along(1), Height: along(2)}
}

// SizeToPolar converts a Cartesian size for an object that is now at a polar
// position. Sizes, unlike positions, do not survive the round trip.
func SizeToPolar(at bridge.Position, size bridge.Size) bridge.Size {
	along := func(v Vector) float64 {
		return min(1, Vector{size.Width * v[0], size.Depth * v[1], size.Height * v[2]}.Length())
	}
	right, forward, up := Frame(at.Coordinates[0], at.Coordinates[1])
	deep := along(forward)
	behind := 2 * Degrees(math.Acos(1-2*deep))
	angle := func(chord float64) float64 {
		front := 2 * Degrees(math.Asin(chord))
		return front + chord*max(behind-front, 0)
	}
	width, height := angle(along(right)), angle(along(up))
	return bridge.Size{Width: width, Height: height, Depth: max(0, deep-max(wrap(width), wrap(height)))}
}

func halfChord(angle float64) float64 { return math.Sin(Radians(min(angle, 180) / 2)) }

// wrap is how far an arc of the sphere reaches towards the listener.
func wrap(angle float64) float64 { return (1 - math.Cos(Radians(angle/2))) / 2 }
