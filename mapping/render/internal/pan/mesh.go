package pan

import (
	"math"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/coords"
)

// A mesh is the polar point-source panner (BS.2127 section 6.1): triangles and
// quadrilaterals that cover the sphere.
type mesh struct {
	vertices []vertex
	faces    []face
}

// A vertex is a corner of the mesh: a speaker, or an imaginary one whose sound
// goes to real ones.
type vertex struct {
	actual, nominal place
	feeds           []Feed
}

type face struct {
	corners []int
	at      [4]coords.Vector
	// The face lies within the cap of directions v with v·centre ≥ reach.
	centre coords.Vector
	reach  float64
	// terms are the rows of a triangle's inverse matrix, or the coefficients
	// of the two quadratics of a quadrilateral.
	terms [2][3]coords.Vector
}

func (m *mesh) addFace(corners ...int) {
	f := face{corners: corners, reach: 1}
	for i, c := range corners {
		f.at[i] = m.vertices[c].actual.unit
		f.centre = f.centre.Add(f.at[i])
	}
	f.centre = unit(f.centre)
	for i := range corners {
		f.reach = min(f.reach, f.centre.Dot(f.at[i])-1e-6)
	}
	if f.reach <= 0 {
		f.reach = -1
	}
	a, b, c, d := f.at[0], f.at[1], f.at[2], f.at[3]
	if len(corners) == 4 {
		f.terms = [2][3]coords.Vector{quadratic(a, b, c, d), quadratic(b, c, d, a)}
	} else if det := a.Dot(cross(b, c)); math.Abs(det) > 1e-12 {
		f.terms[0] = [3]coords.Vector{cross(b, c).Scale(1 / det), cross(c, a).Scale(1 / det), cross(a, b).Scale(1 / det)}
	} else {
		return
	}
	m.faces = append(m.faces, f)
}

// quadratic gives the equation for how far along the edge from a to b a
// direction lies.
func quadratic(a, b, c, d coords.Vector) [3]coords.Vector {
	ab, dc := b.Sub(a), c.Sub(d)
	return [3]coords.Vector{cross(ab, dc), cross(a, dc).Add(cross(ab, d)), cross(a, d)}
}

// root returns the solution between 0 and 1, by a formula that stays exact as
// the square term vanishes.
func root(terms *[3]coords.Vector, v coords.Vector) (float64, bool) {
	const slack = 1e-10
	a, b, c := terms[0].Dot(v), terms[1].Dot(v), terms[2].Dot(v)
	q := -(b + math.Copysign(math.Sqrt(b*b-4*a*c), b)) / 2
	for _, x := range [2]float64{c / q, q / a} {
		if x >= -slack && x <= 1+slack {
			return clamp(x, 0, 1), true
		}
	}
	return 0, false
}

// weights returns the share of each corner, if v passes through the face.
func (f *face) weights(v coords.Vector) (w [4]float64, ok bool) {
	if len(f.corners) == 3 {
		for i := range 3 {
			if w[i] = f.terms[0][i].Dot(v); w[i] < -1e-11 {
				return w, false
			}
			w[i] = max(w[i], 0)
		}
		return w, true
	}
	x, okX := root(&f.terms[0], v)
	y, okY := root(&f.terms[1], v)
	if !okX || !okY {
		return w, false
	}
	w = [4]float64{(1 - x) * (1 - y), x * (1 - y), x * y, (1 - x) * y}
	var sum coords.Vector
	for i := range w {
		sum = sum.Add(f.at[i].Scale(w[i]))
	}
	return w, sum.Dot(v) > 0
}

// pan stores the gains, of unit power, for a unit vector.
func (m *mesh) pan(gains []float64, v coords.Vector) {
	clear(gains)
	for i := range m.faces {
		f := &m.faces[i]
		if f.centre[0]*v[0]+f.centre[1]*v[1]+f.centre[2]*v[2] < f.reach {
			continue
		}
		if w, ok := f.weights(v); ok {
			for k, corner := range f.corners {
				m.vertices[corner].play(gains, w[k])
			}
			normalise(gains)
			return
		}
	}
	// Speakers far from their nominal places can tear the mesh.
	m.vertices[nearest(m.vertices, v)].play(gains, 1)
	normalise(gains)
}

func (v *vertex) play(gains []float64, weight float64) {
	for _, f := range v.feeds {
		gains[f.To] += weight * f.Gain
	}
}

func nearest(vertices []vertex, v coords.Vector) (best int) {
	for i := range vertices {
		if vertices[i].actual.unit.Dot(v) > vertices[best].actual.unit.Dot(v) {
			best = i
		}
	}
	return best
}

// stereoPanner pans on five speakers and folds them down, so that sound behind
// the listener is 3 dB quieter (BS.2127 section 6.1.2.4).
func stereoPanner(left, right int) func([]float64, coords.Vector) {
	var five []speaker
	for _, name := range []bridge.Speaker{bridge.L, bridge.R, bridge.C, bridge.Ls, bridge.Rs} {
		p := placeOf(name.Direction())
		five = append(five, speaker{actual: p, nominal: p})
	}
	m := newMesh(five, true)
	return func(gains []float64, v coords.Vector) {
		var g [5]float64
		m.pan(g[:], v)
		gains[left] = g[0] + g[2]/math.Sqrt(3) + g[3]/math.Sqrt2
		gains[right] = g[1] + g[2]/math.Sqrt(3) + g[4]/math.Sqrt2
		normalise(gains)
		front, back := max(g[0], g[1], g[2]), max(g[3], g[4])
		scale(gains, gains, math.Exp2(-0.5*back/(front+back)))
	}
}
