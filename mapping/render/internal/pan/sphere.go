package pan

import (
	"math"
	"sync"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/coords"
)

// The polar extent panner, in degrees (BS.2127 section 7.3.8).
const (
	gridStep  = 5  // between the directions that make up a spread source
	fadeWidth = 10 // over which its edge fades, and a point turns into it
)

// A sphere pans polar sources of any size, by way of a panner for points.
type sphere struct {
	point func(gains []float64, direction coords.Vector)
	// coherent says that the outputs are spherical harmonics, in which parts
	// of a source add as amplitudes. On speakers they add as powers.
	coherent bool
	grid     func() []gridPoint
}

type gridPoint struct {
	at    coords.Vector
	feeds []Feed
}

func newSphere(outputs int, coherent bool, point func([]float64, coords.Vector)) *sphere {
	return &sphere{point, coherent, sync.OnceValue(func() (grid []gridPoint) {
		gains := make([]float64, outputs)
		for elevation := -90.0; elevation <= 90; elevation += gridStep {
			n := max(1, math.Round(360/gridStep*math.Cos(coords.Radians(elevation))))
			for i := range int(n) {
				v := coords.Direction(360*float64(i)/n, elevation)
				point(gains, v)
				grid = append(grid, gridPoint{v, appendFeeds(nil, gains)})
			}
		}
		return grid
	})}
}

// add adds a share of a source at a polar position to sum, using scratch.
func (s *sphere) add(sum, scratch []float64, at bridge.Position, size bridge.Size, weight float64) {
	distance := at.Coordinates[2]
	if size.Depth <= 0 {
		s.addShell(sum, scratch, at, distance, size, weight)
		return
	}
	s.addShell(sum, scratch, at, distance+size.Depth/2, size, weight/2)
	s.addShell(sum, scratch, at, max(0, distance-size.Depth/2), size, weight/2)
}

func (s *sphere) addShell(sum, scratch []float64, at bridge.Position, distance float64, size bridge.Size, weight float64) {
	azimuth, elevation := at.Coordinates[0], at.Coordinates[1]
	width, height := apparent(size.Width, distance), apparent(size.Height, distance)
	spread := min(1, max(width, height)/fadeWidth)
	if 1-spread > 1e-10 {
		s.point(scratch, coords.Direction(azimuth, elevation))
		s.accumulate(sum, scratch, weight*(1-spread))
	}
	if spread > 1e-10 {
		s.spread(scratch, newPatch(azimuth, elevation, width, height))
		s.accumulate(sum, scratch, weight*spread)
	}
}

func (s *sphere) accumulate(sum, gains []float64, weight float64) {
	if !s.coherent {
		addPower(sum, gains, weight)
		return
	}
	for i, g := range gains {
		sum[i] += weight * g
	}
}

// apparent returns the angle that an extent fills from a distance. Even a
// point grows as it comes inside the speakers.
func apparent(extent, distance float64) float64 {
	if extent <= 0 && distance >= 1 {
		return 0
	}
	extent = clamp(extent, 0, 360)
	radius := 0.2 + 0.8*extent/360
	return interpolate(4*coords.Degrees(math.Atan2(radius, distance)),
		knot{0, 0}, knot{4 * coords.Degrees(math.Atan(radius)), extent}, knot{360, 360})
}

func (s *sphere) spread(gains []float64, p patch) {
	clear(gains)
	grid := s.grid()
	for i := range grid {
		if weight := p.weight(&grid[i].at); weight > 0 {
			for _, f := range grid[i].feeds {
				gains[f.To] += weight * f.Gain
			}
		}
	}
	if s.coherent {
		scale(gains, gains, 1/gains[0])
	} else {
		normalise(gains)
	}
}

// A patch is the part of the sphere that a source covers: all within a radius
// of an arc through its centre. It keeps cosines, so that only directions on
// its fading edge cost any trigonometry.
type patch struct {
	along, forward, across coords.Vector
	sinArc, cosArc         float64 // of half the arc
	radius                 float64 // in degrees
	inner, outer           float64 // cosines of the radius, without and with the fade
}

func newPatch(azimuth, elevation, width, height float64) (p patch) {
	if math.Abs(elevation) > 90-1e-5 {
		azimuth = 0
	}
	p.along, p.forward, p.across = coords.Frame(azimuth, elevation)
	long, short := max(width, gridStep)/2, max(height, gridStep)/2
	if short > long {
		long, short, p.along, p.across = short, long, p.across, p.along
	}
	// A thin patch is stretched so that its round ends meet behind the listener.
	stretched := interpolate(long, knot{0, 0}, knot{90, 90}, knot{180, 180 + short})
	arc := interpolate(short, knot{45, stretched}, knot{90, long}) - short
	p.sinArc, p.cosArc = math.Sincos(coords.Radians(min(arc, 180)))
	p.radius = short
	p.inner, p.outer = math.Cos(coords.Radians(short)), -2
	if short+fadeWidth < 180 {
		p.outer = math.Cos(coords.Radians(short + fadeWidth))
	}
	return p
}

func (p *patch) weight(v *coords.Vector) float64 {
	side := math.Abs(v[0]*p.along[0] + v[1]*p.along[1] + v[2]*p.along[2])
	ahead := v[0]*p.forward[0] + v[1]*p.forward[1] + v[2]*p.forward[2]
	// The nearest point of the arc is its end, unless v lies beside it.
	cos := ahead*p.cosArc + side*p.sinArc
	if side*p.cosArc < ahead*p.sinArc {
		cos = math.Sqrt(ahead*ahead + side*side)
	}
	switch {
	case cos <= p.outer:
		return 0
	case cos >= p.inner:
		return 1
	}
	return 1 - (coords.Degrees(math.Acos(max(cos, -1)))-p.radius)/fadeWidth
}
