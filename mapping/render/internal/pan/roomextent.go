package pan

import (
	"math"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/coords"
)

const (
	gridPoints = 40 // along an axis from -1 to 1
	// floorDecades bounds how far the window falls, and how small a sum may be.
	floorDecades = 6.5
	// farBelowFloor is the logarithm of a term too small to move such a sum.
	farBelowFloor = -40
)

var sumFloor = math.Pow(10, -floorDecades)

// roomExtent holds the tables of the Cartesian extent panner (BS.2127 section
// 7.3.11), which sums a grid of point sources. Every term is a power of a
// product, so the tables hold logarithms and a term costs one exponential.
type roomExtent struct {
	axes         [3]gridAxis
	inside, size []float64
}

type gridAxis struct {
	at, window []float64
	laws       []gridLaw
}

type gridLaw struct {
	// logs holds the logarithm of the law's gain, from grid point first on,
	// for as long as it has any.
	first int
	logs  []float64
	// all is the latest sum over the grid, and walls that over its two ends.
	all, walls float64
}

func (r *room) newExtent(speakers int) *roomExtent {
	e := &roomExtent{inside: make([]float64, speakers), size: make([]float64, speakers)}
	for k := range e.axes {
		n, from := gridPoints, -1.0
		if k == 2 && r.layers < 3 {
			n, from = gridPoints/2, 0
		}
		axis := gridAxis{make([]float64, n), make([]float64, n), make([]gridLaw, len(r.laws[k]))}
		for i := range n {
			v := from + (1-from)*float64(i)/float64(n-1)
			axis.at[i] = v
			for j, l := range r.laws[k] {
				g, table := l.gain(v), &axis.laws[j]
				if k == 2 {
					g *= math.Cos(v * 3 * math.Pi / 7)
				}
				if g > 0 {
					table.first, table.logs = i-len(table.logs), append(table.logs, math.Log(g))
				}
			}
		}
		e.axes[k] = axis
	}
	return e
}

// pan stores the gains, of unit power, for a source of any size.
func (r *room) pan(gains []float64, p coords.Vector, size bridge.Size) {
	if size == (bridge.Size{}) {
		r.point(gains, p)
		return
	}
	if r.extent == nil {
		r.extent = r.newExtent(len(gains))
	}
	e := r.extent
	if r.layers < 3 {
		p[2] = max(p[2], 0)
	}
	s := coords.Vector{size.Width, size.Depth, size.Height}
	for k := range s {
		s[k] = interpolate(s[k], knot{0, 0}, knot{0.2, 0.3}, knot{0.5, 1}, knot{0.75, 1.8}, knot{1, 2.8})
		s[k] = max(s[k], 2/float64(len(e.axes[k].at)-1))
	}
	effective := r.effectiveSize(s)
	exponent := 6 - 4*max(effective-0.5, 0)/2.3
	for k, reach := range [3]float64{2 * s[0], 2 * s[1], s[2]} {
		e.axes[k].sum(p[k], reach, exponent)
	}
	r.combine(r.insideWeight(p, s), exponent)

	// The smallest sizes fade into the point source.
	sin, cos := math.Sincos(math.Pi / 2 * min(effective/0.2, 1))
	r.point(gains, p)
	for i := range gains {
		gains[i] = cos*gains[i] + sin*e.size[i]
	}
	normalise(gains)
}

func (a *gridAxis) sum(centre, reach, exponent float64) {
	for i, v := range a.at {
		d := (v - centre) * (1.5 / reach)
		a.window[i] = -math.Ln10 * min(d*d*d*d, floorDecades)
	}
	for j := range a.laws {
		l := &a.laws[j]
		l.all, l.walls = 0, 0
		for n, logGain := range l.logs {
			i := l.first + n
			logTerm := exponent * (logGain + a.window[i])
			if i == 0 || i == len(a.at)-1 {
				l.walls += math.Exp(logTerm)
			} else if logTerm > farBelowFloor {
				l.all += decay(-logTerm)
			}
		}
		if l.all += l.walls; l.all < sumFloor {
			l.all = 0
		}
	}
}

const decaySteps = 16 // in the table, for each unit

var decays = func() (table [-farBelowFloor*decaySteps + 1]float64) {
	for i := range table {
		table[i] = math.Exp(-(float64(i) + 0.5) / decaySteps)
	}
	return table
}()

// decay returns exp(-x) to nine digits, for x from 0 to -farBelowFloor. With
// math.Exp, these terms would take most of the time of a render.
func decay(x float64) float64 {
	i := int(x * decaySteps)
	r := (float64(i)+0.5)/decaySteps - x
	return decays[i] * (1 + r + r*r*(1.0/2+r*(1.0/6+r*(1.0/24))))
}

// combine mixes the sources on the walls with those inside the room.
func (r *room) combine(insideWeight, exponent float64) {
	e := r.extent
	for _, s := range r.seats {
		x, y, z := &e.axes[0].laws[s.law[0]], &e.axes[1].laws[s.law[1]], &e.axes[2].laws[s.law[2]]
		e.inside[s.speaker] = x.all * y.all * z.all
		e.size[s.speaker] = x.walls*y.all*z.all + x.all*y.walls*z.all + x.all*y.all*z.walls
	}
	normalise(e.inside)
	for _, s := range r.seats {
		if sum := e.size[s.speaker] + insideWeight*e.inside[s.speaker]; sum > 0 {
			e.size[s.speaker] = s.share * math.Exp(math.Log(sum)/exponent)
		}
	}
	normalise(e.size)
}

func (r *room) effectiveSize(s coords.Vector) float64 {
	switch {
	case r.varies[2]:
		return s.EffectiveSize()
	case r.varies[1]:
		return 0.75*max(s[0], s[1]) + 0.25*min(s[0], s[1])
	}
	return s[0]
}

// insideWeight fades out the sources inside the room as p nears a wall.
func (r *room) insideWeight(p, s coords.Vector) float64 {
	n := r.dimensions
	if n == 0 {
		n = 3
	}
	toWall := 1.0
	for k := range n {
		toWall = min(toWall, 1-math.Abs(p[k]))
	}
	product := 1.0
	for k := range n {
		if near := max(2*s[k], 0.4); toWall >= near {
			product *= near * near * near / (0.32 * s[k])
		} else {
			product *= toWall * toWall * toWall / 0.32
		}
	}
	return math.Pow(product, 1/float64(n))
}
