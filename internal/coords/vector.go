// Package coords is the geometry of ITU-R BS.2127.
//
// Polar positions lie on a sphere around the listener, and Cartesian ones in
// a room. The two are not related by trigonometry: the conversion is warped
// so that the speakers of 5.1 land in the corners of the room. Angles are in
// degrees throughout.
package coords

import "math"

// A Vector has X to the right, Y to the front and Z up.
type Vector [3]float64

// Direction returns the unit vector of an azimuth and an elevation.
func Direction(azimuth, elevation float64) Vector {
	sinA, cosA := math.Sincos(Radians(azimuth))
	sinE, cosE := math.Sincos(Radians(elevation))
	return Vector{-sinA * cosE, cosA * cosE, sinE}
}

// Frame returns the unit vectors to the right of, along and above a direction.
func Frame(azimuth, elevation float64) (right, forward, up Vector) {
	return Direction(azimuth-90, 0), Direction(azimuth, elevation), Direction(azimuth, elevation+90)
}

// Angles returns the azimuth and elevation of v.
func (v Vector) Angles() (azimuth, elevation float64) {
	return -Degrees(math.Atan2(v[0], v[1])), Degrees(math.Atan2(v[2], math.Hypot(v[0], v[1])))
}

// Add returns v + w.
func (v Vector) Add(w Vector) Vector { return Vector{v[0] + w[0], v[1] + w[1], v[2] + w[2]} }

// Sub returns v - w.
func (v Vector) Sub(w Vector) Vector { return Vector{v[0] - w[0], v[1] - w[1], v[2] - w[2]} }

// Scale returns k·v.
func (v Vector) Scale(k float64) Vector { return Vector{k * v[0], k * v[1], k * v[2]} }

// Dot returns the inner product.
func (v Vector) Dot(w Vector) float64 { return v[0]*w[0] + v[1]*w[1] + v[2]*w[2] }

// Length returns the Euclidean length.
func (v Vector) Length() float64 { return math.Sqrt(v.Dot(v)) }

// Reach returns the largest magnitude along one axis.
func (v Vector) Reach() float64 { return max(math.Abs(v[0]), math.Abs(v[1]), math.Abs(v[2])) }

// EffectiveSize weighs the sizes along three axes into one, as the Cartesian
// extent panner does (BS.2127 section 7.3.11).
func (v Vector) EffectiveSize() float64 {
	largest, smallest := max(v[0], v[1], v[2]), min(v[0], v[1], v[2])
	return (6*largest + 2*(v[0]+v[1]+v[2]-largest-smallest) + smallest) / 9
}

// Radians converts from degrees.
func Radians(degrees float64) float64 { return degrees * (math.Pi / 180) }

// Degrees converts from radians.
func Degrees(radians float64) float64 { return radians * (180 / math.Pi) }
