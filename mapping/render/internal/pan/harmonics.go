package pan

import (
	"math"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/coords"
)

// harmonics stores the real spherical harmonics of a unit vector as AmbiX has
// them: ACN order, SN3D, no Condon-Shortley sign. The recurrences run on
// normalised values, so nothing overflows.
func harmonics(dst []float64, order int, v coords.Vector) {
	// turn is (cos elevation)^m times the cosine and sine of m azimuths.
	turn, diagonal := complex(1, 0), 1.0
	for m := 0; m <= order; m++ {
		if m > 1 {
			diagonal *= math.Sqrt(float64(2*m-1) / float64(2*m))
		}
		before, p := 0.0, diagonal
		for n := m; n <= order; n++ {
			dst[n*n+n-m] = p * imag(turn)
			dst[n*n+n+m] = p * real(turn)
			before, p = p, (float64(2*n+1)*v[2]*p-math.Sqrt(float64(n*n-m*m))*before)/math.Sqrt(float64((n+1)*(n+1)-m*m))
		}
		turn *= complex(v[1], -v[0])
	}
}

// fuMaPowers holds the squares of the Furse-Malham weights, by order and
// degree.
var fuMaPowers = [][]float64{{0.5}, {1, 1}, {1, 4. / 3, 4. / 3}, {1, 45. / 32, 9. / 5, 8. / 5}}

// toSN3D returns the gain that brings a component to SN3D.
func toSN3D(n bridge.Normalization, c bridge.Component) float64 {
	switch {
	case n == bridge.N3D:
		return 1 / math.Sqrt(float64(2*c.Order+1))
	case n == bridge.FuMa && c.Order < len(fuMaPowers):
		return 1 / math.Sqrt(fuMaPowers[c.Order][max(c.Degree, -c.Degree)])
	}
	return 1
}

// latticePoint returns one of n directions that cover the sphere evenly.
func latticePoint(i, n int) place {
	goldenAngle := 180 * (3 - math.Sqrt(5))
	return placeAt(goldenAngle*float64(i), coords.Degrees(math.Asin(1-float64(2*i+1)/float64(n))))
}
