package render

import (
	"math"
	"math/cmplx"
	"sync"
)

// transformSize is a power of four.
const transformSize = 1024

// A transform is a fast Fourier transform for convolution alone. Spectra are
// only multiplied and turned back, so their bins stay in the shuffled order in
// which they fall. That makes it several times faster than a general one.
type transform [transformSize]complex128

// twiddles holds the first three powers of each of a quarter turn of roots.
var twiddles = sync.OnceValue(func() (w *[transformSize / 4][3]complex128) {
	w = new([transformSize / 4][3]complex128)
	for i := range w {
		for power := range 3 {
			w[i][power] = cmplx.Rect(1, -2*math.Pi*float64(i*(power+1))/transformSize)
		}
	}
	return w
})

// butterfly is the transform of four points.
func butterfly(a, b, c, d complex128) (_, _, _, _ complex128) {
	sum, difference, odd, turn := a+c, a-c, b+d, b-d
	turn = complex(imag(turn), -real(turn))
	return sum + odd, difference + turn, sum - odd, difference - turn
}

func (x *transform) forward() {
	const mask = transformSize - 1 // spares the checks of bounds
	table := twiddles()
	for n, stride := transformSize/4, 1; n > 0; n, stride = n/4, stride*4 {
		for k := range n {
			w := &table[k*stride]
			for i := k; i < transformSize; i += 4 * n {
				p, q, r, s := &x[i&mask], &x[(i+n)&mask], &x[(i+2*n)&mask], &x[(i+3*n)&mask]
				a, b, c, d := butterfly(*p, *q, *r, *s)
				*p, *q, *r, *s = a, b*w[0], c*w[1], d*w[2]
			}
		}
	}
}

// backward takes the conjugate of a shuffled spectrum, and gives the conjugate
// of its signal, times transformSize.
func (x *transform) backward() {
	const mask = transformSize - 1
	table := twiddles()
	for n, stride := 1, transformSize/4; n < transformSize; n, stride = n*4, stride/4 {
		for k := range n {
			w := &table[k*stride]
			for i := k; i < transformSize; i += 4 * n {
				p, q, r, s := &x[i&mask], &x[(i+n)&mask], &x[(i+2*n)&mask], &x[(i+3*n)&mask]
				*p, *q, *r, *s = butterfly(*p, *q*w[0], *r*w[1], *s*w[2])
			}
		}
	}
}
