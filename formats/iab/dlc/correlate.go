package dlc

import "math/bits"

// Autocorrelation is done in float64, which processors multiply fastest, but
// on whole numbers so small that every product and every sum is exact. So
// neither the order of the additions nor a fused multiply-add changes a bit.

const (
	lagGroup = 9                                  // lags computed in one pass
	lagRoom  = (maxOrder/lagGroup + 1) * lagGroup // lags in whole groups

	windowBits = 24

	// Adding this and taking it away rounds to a whole number.
	roundingBias = 3 << 51
)

// correlation holds the autocorrelation at lags 0, 1, 2 and so on.
type correlation [lagRoom]float64

// window is close to a Hann window, scaled to whole numbers of windowBits.
type window struct {
	length int
	energy float64 // the sum of the squares of values
	values [maxSamples]float64
}

// of returns the window of a length. It tapers with a polynomial, as the
// result of math.Cos differs between processors.
func (w *window) of(length int) []float64 {
	if w.length != length {
		w.length, w.energy = length, 0
		for i := range length / 2 {
			const one = 1 << windowBits
			t := int64(2*i+1) * one / int64(length)
			v := float64((t * t >> windowBits) * (3*one - 2*t) >> windowBits)
			w.values[i], w.values[length-1-i] = v, v
			w.energy += 2 * v * v // an exact product
		}
	}
	return w.values[:length]
}

// correlator windows a signal and gives its autocorrelation.
type correlator struct {
	length   int
	gain     float64 // lag 0 over the signal's mean square
	windowed [maxSamples + lagRoom]float64
}

// load takes a signal with no magnitude above 1<<peakBits.
func (c *correlator) load(x []int32, peakBits int, w *window) {
	c.length = len(x)
	// The sum of len(x) squares must stay within the 53 bits of a float64.
	room := (53 - bits.Len(uint(len(x)))) / 2
	scale := float64(int64(1)<<room) / float64(int64(1)<<(peakBits+windowBits))
	applyWindow(c.windowed[:len(x)], x, w.of(len(x)), scale)
	c.gain = w.energy * scale * scale
	clear(c.windowed[len(x):][:lagRoom])
}

// lags fills in one group of lags of r, starting at first.
func (c *correlator) lags(r *correlation, first int) {
	correlate((*[lagGroup]float64)(r[first:]), c.windowed[:c.length], c.windowed[first:])
}

// applyWindowGo rounds x*window*scale to whole numbers. scale is a power of
// two, so the product is exact.
func applyWindowGo(dst []float64, x []int32, window []float64, scale float64) {
	dst, window = dst[:len(x)], window[:len(x)]
	for i, s := range x {
		dst[i] = float64(float64(s)*window[i]*scale+roundingBias) - roundingBias
	}
}

// correlateGo sets r[k] to the sum of x[i]*y[i+k]. len(x) is a multiple of four.
func correlateGo(r *[lagGroup]float64, x, y []float64) {
	var r0, r1, r2, r3, r4, r5, r6, r7, r8 float64
	for i := 0; i < len(x)-1; i += 2 {
		a, b, h := x[i], x[i+1], y[i:i+10:i+10]
		r0 += a*h[0] + b*h[1]
		r1 += a*h[1] + b*h[2]
		r2 += a*h[2] + b*h[3]
		r3 += a*h[3] + b*h[4]
		r4 += a*h[4] + b*h[5]
		r5 += a*h[5] + b*h[6]
		r6 += a*h[6] + b*h[7]
		r7 += a*h[7] + b*h[8]
		r8 += a*h[8] + b*h[9]
	}
	*r = [lagGroup]float64{r0, r1, r2, r3, r4, r5, r6, r7, r8}
}
