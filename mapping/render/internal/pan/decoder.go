package pan

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/mixbridge/mixbridge/bridge"
)

// decoderPoints is the number of directions over which a decoder is designed.
const decoderPoints = 12000

func orderOf(acn int) int {
	order, _ := bridge.Harmonic(acn)
	return order
}

// A basis evaluates some of the N3D harmonics, which are orthonormal.
type basis struct {
	acns       []int // rising
	toN3D, all []float64
}

func newBasis(acns []int) *basis {
	order := orderOf(acns[len(acns)-1])
	b := &basis{acns: acns, all: make([]float64, (order+1)*(order+1))}
	for _, acn := range acns {
		b.toN3D = append(b.toN3D, math.Sqrt(float64(2*orderOf(acn)+1)))
	}
	return b
}

func (b *basis) at(dst []float64, p place) {
	harmonics(b.all, orderOf(len(b.all)-1), p.unit)
	for c, acn := range b.acns {
		dst[c] = b.all[acn] * b.toN3D[c]
	}
}

// decoder returns an AllRAD matrix for N3D components, a row to a speaker
// (BS.2127 section 9.3). Averaged over all directions, it keeps a source's
// power.
func (r *Rig) decoder(acns []int) *mat.Dense {
	b := newBasis(acns)
	y, gains := make([]float64, len(acns)), make([]float64, len(r.speakers))
	m := mat.NewDense(len(gains), len(acns), nil)
	for i := range decoderPoints {
		p := latticePoint(i, decoderPoints)
		b.at(y, p)
		r.sphere.point(gains, p.unit)
		for j, g := range gains {
			if g != 0 {
				floats.AddScaled(m.RawRowView(j), g, y)
			}
		}
	}
	normalise(m.RawMatrix().Data)
	// A field that lacks components may be deaf to some directions by design.
	if !r.named && r.field == nil && len(acns) == len(b.all) {
		evenOut(m, b)
	}
	return m
}

// evenOut gives a decoder nearly the same power in every direction. AllRAD
// alone varies by several dB on a dome, where half the sphere lands on the rim.
// Each round scales the gains for many directions to unit power, and takes the
// decoder that comes nearest to those.
func evenOut(m *mat.Dense, b *basis) {
	const (
		evenEnough = 1.035 // between the largest and smallest amplitude: 0.3 dB
		mostRounds = 200
		budget     = 2e9 // multiplications, for rigs that cannot be made even
	)
	speakers, components := m.Dims()
	points := min(200+8*components, 4000)
	y, gains, levels := mat.NewDense(points, components, nil), mat.NewDense(points, speakers, nil), make([]float64, points)
	for i := range points {
		b.at(y.RawRowView(i), latticePoint(i, points))
	}
	var step mat.Dense
	for range min(mostRounds, int(budget/float64(2*points*speakers*components))) {
		gains.Mul(y, m.T())
		for i := range points {
			row := gains.RawRowView(i)
			levels[i] = max(math.Sqrt(floats.Dot(row, row)), negligible)
			floats.Scale((1/levels[i]-1)/float64(points), row)
		}
		if slices.Max(levels) < evenEnough*slices.Min(levels) {
			break
		}
		step.Mul(gains.T(), y)
		m.Add(m, &step)
	}
	normalise(m.RawMatrix().Data)
}
