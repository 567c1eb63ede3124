package pan

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/mixbridge/mixbridge/bridge"
)

// decoderPoints is the number of directions over which a decoder is designed.
const decoderPoints = 12000

// Field returns the route of each component of a sound field. In AmbiX, those
// above the layout's order are lost.
func (r *Rig) Field(field *bridge.Field) ([]Route, error) {
	var acns []int
	for _, c := range field.Components {
		if c.Order < 0 || c.Order > MaxOrder || c.Degree < -c.Order || c.Degree > c.Order {
			return nil, fmt.Errorf("found a component of order %d and degree %d, expected an order up to %d and a degree within it",
				c.Order, c.Degree, MaxOrder)
		}
		acns = append(acns, c.ACN())
	}
	if acns == nil {
		return nil, nil
	}
	slices.Sort(acns)
	acns = slices.Compact(acns)
	decoder := r.decoder(acns)

	routes := make([]Route, len(field.Components))
	for i, c := range field.Components {
		if r.field != nil && c.Order > r.layout.Order {
			continue
		}
		k := toSN3D(field.Normalization, c)
		route := Route{make([]float64, r.Channels()), mat.Col(nil, slices.Index(acns, c.ACN()), decoder)}
		scale(route.diffuse, route.diffuse, k*math.Sqrt(float64(2*c.Order+1)))
		if r.field != nil {
			route.direct[c.ACN()] = k
		} else {
			r.scatter(route.direct, route.diffuse)
		}
		routes[i] = route
	}
	return routes, nil
}

// decoder returns an AllRAD matrix for N3D components, a row to a speaker
// (BS.2127 section 9.3). Averaged over all directions, it keeps a source's
// power.
func (r *Rig) decoder(acns []int) *mat.Dense {
	orderOf := func(acn int) int { return int(math.Sqrt(float64(acn))) }
	order := orderOf(acns[len(acns)-1])
	y, gains := make([]float64, (order+1)*(order+1)), make([]float64, len(r.speakers))
	m := mat.NewDense(len(gains), len(acns), nil)
	for i := range decoderPoints {
		v := latticePoint(i, decoderPoints).unit
		harmonics(y, order, v)
		r.sphere.point(gains, v)
		for j, g := range gains {
			if g == 0 {
				continue
			}
			row := m.RawRowView(j)
			for c, acn := range acns {
				row[c] += g * y[acn]
			}
		}
	}
	m.Apply(func(_, c int, v float64) float64 { return v * math.Sqrt(float64(2*orderOf(acns[c])+1)) }, m)
	if !r.named {
		evenOut(m)
	}
	// N3D harmonics are orthonormal, so the mean power is the sum of squares.
	normalise(m.RawMatrix().Data)
	return m
}

// evenOut gives a decoder the same power in every direction, by making its
// singular values equal. AllRAD alone is several dB louder at the rim of a
// dome, where half the sphere lands. Patterns that the rig can hardly play are
// raised only so far, or they would come out as noise from all sides.
func evenOut(m *mat.Dense) {
	const greatestLift = 30
	var svd mat.SVD
	if !svd.Factorize(m, mat.SVDThin) {
		return
	}
	var u, v mat.Dense
	svd.UTo(&u)
	svd.VTo(&v)
	values := svd.Values(nil)
	if values[0] == 0 {
		return
	}
	u.Apply(func(_, c int, x float64) float64 { return x * min(1, greatestLift*values[c]/values[0]) }, &u)
	m.Mul(&u, v.T())
}
