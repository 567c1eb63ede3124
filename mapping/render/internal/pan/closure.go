package pan

import (
	"math"
	"slices"

	"github.com/mixbridge/mixbridge/internal/coords"
)

// Few layouts surround the listener. This file closes them with imaginary
// speakers, so that every direction has a face. All angles are in degrees.
const (
	sameSpot    = 0.5 // speakers closer than this share a vertex
	earLevel    = 10  // the middle layer reaches this far up and down
	extraLevel  = 30  // the elevation of imaginary rings
	polarCap    = 60  // a free-form rig with a speaker beyond this needs no pole
	widestGap   = 160 // between azimuths; a pair any wider cannot carry an image
	ringOverlap = 40  // how far behind a layer its imaginary speakers begin
)

const down, up = -1.0, 1.0

func newMesh(speakers []speaker, named bool) *mesh {
	m := &mesh{}
	for i, s := range speakers {
		m.addSpeaker(i, s)
	}
	if named && len(m.gaps(earLevel)) == 0 {
		m.closeStandard()
	} else {
		m.closeFreeForm()
	}
	return m
}

func (m *mesh) addSpeaker(index int, s speaker) {
	i := m.vertexAt(s.nominal)
	if i < 0 {
		m.vertices = append(m.vertices, vertex{s.actual, s.nominal, []Feed{{index, 1}}})
		return
	}
	feeds := append(slices.Clone(m.vertices[i].feeds), Feed{To: index})
	for k := range feeds {
		feeds[k].Gain = 1 / math.Sqrt(float64(len(feeds)))
	}
	m.vertices[i].feeds = feeds
}

func (m *mesh) vertexAt(p place) int {
	return slices.IndexFunc(m.vertices, func(v vertex) bool { return v.nominal.within(sameSpot, p) })
}

// add places an imaginary speaker, unless the spot is taken.
func (m *mesh) add(v vertex) {
	if m.vertexAt(v.nominal) < 0 {
		m.vertices = append(m.vertices, v)
	}
}

// addPole returns the index of a new vertex straight up or down, or -1.
func (m *mesh) addPole(side float64) int {
	p := place{0, side * 90, coords.Vector{0, 0, side}}
	if m.vertexAt(p) >= 0 {
		return -1
	}
	m.vertices = append(m.vertices, vertex{actual: p, nominal: p})
	return len(m.vertices) - 1
}

// highest returns how far the vertices reach towards a pole.
func (m *mesh) highest(side float64) float64 {
	reach := -90.0
	for _, v := range m.vertices {
		reach = max(reach, side*v.nominal.elevation)
	}
	return reach
}

// closeStandard follows BS.2127 section 6.1.3.
func (m *mesh) closeStandard() {
	// The standard has no layout whose only heights are a pair overhead, as in
	// 7.1.2. Its rules would play the zenith from the screen and the rear wall.
	var raised []int
	pair := true
	for i, v := range m.vertices {
		if v.nominal.elevation > earLevel {
			raised, pair = append(raised, i), pair && math.Abs(v.nominal.azimuth) == 90
		}
	}
	pair = pair && len(raised) == 2

	m.extendLayer(down)
	if !pair {
		m.extendLayer(up)
	}
	zenith := -1
	if m.highest(up) <= extraLevel {
		zenith = m.addPole(up)
	}
	nadir := m.addPole(down)
	faces := m.hull()
	if pair {
		m.vertices[zenith].feeds = m.share(raised)
	} else {
		m.feedNeighbours(faces, zenith)
	}
	m.feedNeighbours(faces, nadir)
	m.addFaces(faces)
}

// extendLayer copies the middle speakers into the part of the upper or lower
// layer that has none.
func (m *mesh) extendLayer(side float64) {
	var from, sum, count float64
	for _, v := range m.vertices {
		if e := side * v.nominal.elevation; e > earLevel && e <= 70 {
			from, sum, count = max(from, math.Abs(v.nominal.azimuth)+ringOverlap), sum+v.actual.elevation, count+1
		}
	}
	elevation := side * extraLevel
	if count > 0 {
		elevation = sum / count
	}
	for _, v := range m.vertices {
		if math.Abs(v.nominal.elevation) <= earLevel && math.Abs(v.nominal.azimuth) >= from {
			m.add(vertex{placeAt(v.actual.azimuth, elevation), placeAt(v.nominal.azimuth, side*extraLevel), v.feeds})
		}
	}
}

// closeFreeForm does the same for a rig with no layers to go by. Its rim,
// wherever that lies, is copied below the horizon: a source under the rim keeps
// its azimuth, and spreads round the rim only as it nears the nadir.
func (m *mesh) closeFreeForm() {
	for i := range m.vertices {
		m.vertices[i].nominal = m.vertices[i].actual
	}
	m.fillGaps()
	speakers := m.vertices
	// A rig that is steep on one side only may need its poles after all.
	for _, limit := range []float64{polarCap, 90} {
		m.vertices = slices.Clone(speakers)
		flat := m.highest(up) <= earLevel
		zenith, nadir := -1, -1
		if m.highest(up) < limit {
			zenith = m.addPole(up)
		}
		if m.highest(down) < limit {
			nadir = m.addPole(down)
		}
		faces := m.hull()
		m.copyRim(neighbours(faces, nadir), down)
		if flat {
			m.copyRim(neighbours(faces, zenith), up)
		}
		if faces = m.hull(); limit == 90 || m.encloses(faces) {
			m.feedNeighbours(faces, zenith)
			m.feedNeighbours(faces, nadir)
			m.addFaces(faces)
			return
		}
	}
}

func (m *mesh) copyRim(rim []int, side float64) {
	for _, i := range rim {
		if v := m.vertices[i]; side*v.actual.elevation <= earLevel && v.feeds != nil {
			p := placeAt(v.actual.azimuth, side*extraLevel)
			m.add(vertex{p, p, v.feeds})
		}
	}
}

// A gap is an arc of azimuths with no speaker.
type gap struct{ from, width float64 }

// gaps returns those that are too wide, among speakers up to an elevation.
func (m *mesh) gaps(elevation float64) (wide []gap) {
	var azimuths []float64
	for _, v := range m.vertices {
		if math.Abs(v.nominal.elevation) <= elevation {
			azimuths = append(azimuths, v.nominal.azimuth)
		}
	}
	if azimuths == nil {
		return []gap{{0, 360}}
	}
	slices.Sort(azimuths)
	azimuths = append(azimuths, azimuths[0]+360)
	for i, next := range azimuths[1:] {
		if width := next - azimuths[i]; width > widestGap {
			wide = append(wide, gap{azimuths[i], width})
		}
	}
	return wide
}

// fillGaps puts imaginary speakers on the horizon where a rig is open to one
// side. Each plays from the real one nearest to it.
func (m *mesh) fillGaps() {
	speakers := m.vertices
	for _, g := range m.gaps(polarCap) {
		azimuths := []float64{g.from + g.width/3, g.from + g.width*2/3}
		if g.width == 360 {
			azimuths = append(azimuths, g.from)
		}
		for _, azimuth := range azimuths {
			p := placeAt(azimuth, 0)
			m.add(vertex{p, p, speakers[nearest(speakers, p.unit)].feeds})
		}
	}
}
