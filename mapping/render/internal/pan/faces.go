package pan

import (
	"math"
	"slices"

	"github.com/mixbridge/mixbridge/internal/coords"
)

func (m *mesh) nominals() []coords.Vector {
	points := make([]coords.Vector, len(m.vertices))
	for i, v := range m.vertices {
		points[i] = v.nominal.unit
	}
	return points
}

func (m *mesh) hull() [][]int { return hull(m.nominals()) }

// encloses reports whether the listener is clear of every face, on its inside.
func (m *mesh) encloses(faces [][]int) bool {
	const clearance = 0.05
	points := m.nominals()
	return !slices.ContainsFunc(faces, func(f []int) bool {
		return unit(triangle(f[:3]).normal(points)).Dot(points[f[0]]) < clearance
	})
}

// neighbours returns the vertices that share a face with one.
func neighbours(faces [][]int, vertex int) (ring []int) {
	for _, f := range faces {
		if slices.Contains(f, vertex) {
			ring = append(ring, f...)
		}
	}
	slices.Sort(ring)
	return slices.DeleteFunc(slices.Compact(ring), func(i int) bool { return i == vertex })
}

// feedNeighbours makes a pole, if there is one, play from the ring round it.
func (m *mesh) feedNeighbours(faces [][]int, pole int) {
	if pole >= 0 {
		m.vertices[pole].feeds = m.share(neighbours(faces, pole))
	}
}

// share returns feeds that give each vertex of a ring equal power.
func (m *mesh) share(ring []int) (feeds []Feed) {
	for _, i := range ring {
		for _, f := range m.vertices[i].feeds {
			feeds = append(feeds, Feed{f.To, f.Gain / math.Sqrt(float64(len(ring)))})
		}
	}
	return feeds
}

// addFaces takes the faces of a hull. One with over four corners, such as the
// top ring of a dome, becomes a fan round an imaginary speaker.
func (m *mesh) addFaces(faces [][]int) {
	for _, corners := range faces {
		if len(corners) <= 4 {
			m.addFace(corners...)
			continue
		}
		var sum coords.Vector
		for _, c := range corners {
			sum = sum.Add(m.vertices[c].actual.unit)
		}
		p := placeAt(sum.Angles())
		m.vertices = append(m.vertices, vertex{p, p, m.share(corners)})
		for i, c := range corners {
			m.addFace(c, corners[(i+1)%len(corners)], len(m.vertices)-1)
		}
	}
}
