package pan

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/mixbridge/mixbridge/internal/coords"
)

const (
	// jitter breaks the ties between the many coplanar points of a regular
	// rig. It only decides diagonals that merging then removes.
	jitter = 1e-9
	// coplanar is how far the normals of two triangles of one face may differ.
	coplanar = 1e-5
)

type (
	triangle [3]int // anticlockwise, seen from outside
	edge     [2]int
)

func (t triangle) edges() [3]edge { return [3]edge{{t[0], t[1]}, {t[1], t[2]}, {t[2], t[0]}} }

func (e edge) twin() edge { return edge{e[1], e[0]} }

func cross(a, b coords.Vector) coords.Vector {
	return coords.Vector{a[1]*b[2] - a[2]*b[1], a[2]*b[0] - a[0]*b[2], a[0]*b[1] - a[1]*b[0]}
}

func unit(v coords.Vector) coords.Vector { return v.Scale(1 / v.Length()) }

func (t triangle) normal(points []coords.Vector) coords.Vector {
	return cross(points[t[1]].Sub(points[t[0]]), points[t[2]].Sub(points[t[0]]))
}

// height is positive for a point outside the plane of t.
func (t triangle) height(points []coords.Vector, p coords.Vector) float64 {
	return t.normal(points).Dot(p.Sub(points[t[0]]))
}

// hull returns the faces of the convex hull of at least four distinct points
// on the unit sphere, each as its corners in order round its edge.
func hull(points []coords.Vector) [][]int {
	random := rand.New(rand.NewPCG(1, 1))
	shaken := make([]coords.Vector, len(points))
	for i, p := range points {
		shaken[i] = p.Add(coords.Vector{random.Float64(), random.Float64(), random.Float64()}.Scale(jitter))
	}
	return mergeCoplanar(points, triangulate(shaken))
}

// triangulate grows a hull from a flat one with two sides, a point at a time.
func triangulate(points []coords.Vector) []triangle {
	faces := []triangle{{0, 1, 2}, {0, 2, 1}}
	// The point farthest from that plane goes first, so that the hull has a volume.
	order := make([]int, 0, len(points))
	for i := 3; i < len(points); i++ {
		order = append(order, i)
		if math.Abs(faces[0].height(points, points[i])) > math.Abs(faces[0].height(points, points[order[0]])) {
			order[0], order[i-3] = i, order[0]
		}
	}
	for _, i := range order {
		var exposed []edge
		faces = slices.DeleteFunc(faces, func(t triangle) bool {
			if t.height(points, points[i]) <= 0 {
				return false
			}
			edges := t.edges()
			exposed = append(exposed, edges[:]...)
			return true
		})
		for _, e := range outline(exposed) {
			faces = append(faces, triangle{e[0], e[1], i})
		}
	}
	return faces
}

// outline returns those edges of a patch of triangles that lie on its border.
func outline(edges []edge) []edge {
	return slices.DeleteFunc(slices.Clone(edges), func(e edge) bool { return slices.Contains(edges, e.twin()) })
}

func mergeCoplanar(points []coords.Vector, triangles []triangle) [][]int {
	owner := map[edge]int{}
	normals := make([]coords.Vector, len(triangles))
	for i, t := range triangles {
		normals[i] = unit(t.normal(points))
		for _, e := range t.edges() {
			owner[e] = i
		}
	}
	var faces [][]int
	taken := make([]bool, len(triangles))
	for first := range triangles {
		if taken[first] {
			continue
		}
		taken[first] = true
		var edges []edge
		for queue := []int{first}; len(queue) > 0; queue = queue[1:] {
			for _, e := range triangles[queue[0]].edges() {
				edges = append(edges, e)
				if next := owner[e.twin()]; !taken[next] && normals[next].Sub(normals[first]).Length() < coplanar {
					taken[next], queue = true, append(queue, next)
				}
			}
		}
		faces = append(faces, chain(outline(edges)))
	}
	return faces
}

// chain follows the edges of one loop, and returns its corners.
func chain(edges []edge) []int {
	corners := make([]int, len(edges))
	e := edges[0]
	for i := range corners {
		corners[i] = e[0]
		e = edges[slices.IndexFunc(edges, func(next edge) bool { return next[0] == e[1] })]
	}
	return corners
}
