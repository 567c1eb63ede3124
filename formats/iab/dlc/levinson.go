package dlc

import "math"

// In the design of predictors floating point does round. Every product that is added to
// something is wrapped in float64(), which forbids the compiler to fuse the
// two and so keeps the result the same on every processor.

// polynomial holds the coefficients of a filter, from lag 0.
type polynomial [maxOrder + 1]float64

// step applies the reflection coefficient k of stage m, counted from 1.
func (a *polynomial) step(m int, k float64) {
	for i, j := 0, m; i <= j; i, j = i+1, j-1 {
		a[i], a[j] = a[i]+float64(k*a[j]), a[j]+float64(k*a[i])
	}
}

// levinson is the Levinson-Durbin recursion. It gives the best
// prediction-error filter there is, with coefficients that need not have codes.
type levinson struct {
	order  int
	a      polynomial // a[0] is 1
	energy float64    // what the filter leaves of the signal
}

func (l *levinson) reset(r *correlation) { *l = levinson{a: polynomial{1}, energy: r[0]} }

// grow raises the order by one. It reports false if the signal is already
// predicted as well as float64 can tell.
func (l *levinson) grow(r *correlation) bool {
	m := l.order + 1
	var cross float64
	for i, a := range l.a[:m] {
		cross += float64(a * r[m-i])
	}
	if math.Abs(cross) >= l.energy {
		return false
	}
	k := -cross / l.energy
	l.order = m
	l.a.step(m, k)
	l.energy += float64(k * cross)
	return true
}

func dot(a, b []float64) float64 {
	b = b[:len(a)]
	var even, odd float64
	i := 1
	for ; i < len(a); i += 2 {
		even += float64(a[i-1] * b[i-1])
		odd += float64(a[i] * b[i])
	}
	if i == len(a) {
		even += float64(a[i-1] * b[i-1])
	}
	return even + odd
}

// log2 is good to about 0.0001, and unlike math.Log2 the same everywhere.
func log2(x float64) float64 {
	fraction, exponent := math.Frexp(x)
	fraction = float64(fraction * math.Sqrt2)
	t := (fraction - 1) / (fraction + 1)
	return float64(exponent) - 0.5 + float64(t*(2.8853+float64(0.9791*float64(t*t))))
}
