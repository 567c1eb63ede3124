package loudness

import "math"

// A biquad is (b0 + b1/z + b2/z²) / (1 + a1/z + a2/z²).
type biquad struct{ b0, b1, b2, a1, a2 float64 }

// weighting is the K filter: a shelf for the head, then a high-pass.
type weighting struct{ shelf, highPass biquad }

// tableRate is the one sample rate for which BS.1770 gives coefficients.
const tableRate = 48000

func newWeighting(rate int) weighting {
	return weighting{
		biquad{1.53512485958697, -2.69169618940638, 1.19839281085285, -1.69065929318241, 0.73248077421585}.at(rate),
		biquad{1, -2, 1, -1.99004745483398, 0.99007225036621}.at(rate),
	}
}

// at returns the filter with the same response at another rate. It undoes the
// bilinear transform and does it again, which is exact at one frequency: the
// filter's corner or the tone of calibration, whichever is lower.
func (f biquad) at(rate int) biquad {
	// Frequencies are held as tan(π·frequency/tableRate).
	corner := math.Sqrt((1 + f.a1 + f.a2) / (1 - f.a1 + f.a2))
	exact := min(corner, math.Tan(math.Pi*997/tableRate))
	k := float64(max(rate, 1)) / tableRate
	if angle := math.Atan(exact) / k; angle < 1.5 { // else it is beyond half the rate
		k = exact / math.Tan(angle)
	}
	move := func(c0, c1, c2 float64) (float64, float64, float64) {
		s0, s1, s2 := c0+c1+c2, 2*(c0-c2)*k, (c0-c1+c2)*k*k
		return s0 + s1 + s2, 2 * (s0 - s2), s0 - s1 + s2
	}
	b0, b1, b2 := move(f.b0, f.b1, f.b2)
	a0, a1, a2 := move(1, f.a1, f.a2)
	return biquad{b0 / a0, b1 / a0, b2 / a0, a1 / a0, a2 / a0}
}

// filterState is the last two inputs, outputs of the shelf, and outputs.
type filterState [6]float64

// energy filters samples and returns the sum of their squares.
func (w *weighting) energy(state *filterState, samples []float64) (sum float64) {
	s, h := &w.shelf, &w.highPass
	x1, x2, y1, y2, z1, z2 := state[0], state[1], state[2], state[3], state[4], state[5]
	for _, x := range samples {
		y := s.b0*x + s.b1*x1 + s.b2*x2 - s.a2*y2 - s.a1*y1
		z := h.b0*(y-2*y1+y2) - h.a2*z2 - h.a1*z1
		x1, x2, y1, y2, z1, z2 = x, x1, y, y1, z, z1
		sum += z * z
	}
	*state = filterState{x1, x2, y1, y2, z1, z2}
	// Let the filter come to rest, rather than ring on in slow subnormal numbers.
	for i, v := range state {
		if math.Abs(v) < 1e-20 {
			state[i] = 0
		}
	}
	return sum
}
