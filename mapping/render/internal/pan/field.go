package pan

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/mixbridge/mixbridge/bridge"
)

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
		route := Route{direct: make([]float64, r.Channels()), diffuse: mat.Col(nil, slices.Index(acns, c.ACN()), decoder)}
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
