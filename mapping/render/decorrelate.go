package render

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/mathext/prng"
)

const (
	filterTaps    = 512
	transformSize = 2048
)

// taps returns a decorrelation filter: flat in level, with a random phase at
// each frequency (ITU-R BS.2127 section 7.4).
func taps(seed uint32) []float64 {
	random := prng.NewMT19937()
	random.Seed(uint64(seed))
	spectrum := make([]complex128, filterTaps/2+1)
	for k := range spectrum {
		phase := 0.0
		if k > 0 && k < filterTaps/2 {
			phase = 2 * math.Pi * float64(random.Uint32()) / (1 << 32)
		}
		spectrum[k] = cmplx.Rect(1.0/filterTaps, phase)
	}
	return fourier.NewFFT(filterTaps).Sequence(nil, spectrum)
}

// response returns the spectrum by which a decorrelator multiplies. The
// standard takes the filter's delay as 255 samples; one more makes lookAhead.
func response(seed uint32) []complex128 {
	padded := make([]float64, transformSize)
	for i, tap := range taps(seed) {
		padded[i+1] = tap / transformSize
	}
	return fourier.NewFFT(transformSize).Coefficients(nil, padded)
}

// A decorrelator convolves by overlap and save.
type decorrelator struct {
	fft      *fourier.FFT
	signal   []float64
	spectrum []complex128
}

func newDecorrelator() *decorrelator {
	return &decorrelator{fourier.NewFFT(transformSize), make([]float64, transformSize), make([]complex128, transformSize/2+1)}
}

// filter stores a chunk in dst, given that chunk with filterTaps samples
// before it.
func (d *decorrelator) filter(dst, src []float32, response []complex128) {
	for i, v := range src {
		d.signal[i] = float64(v)
	}
	d.fft.Coefficients(d.spectrum, d.signal)
	for k, h := range response {
		d.spectrum[k] *= h
	}
	for i, v := range d.fft.Sequence(d.signal, d.spectrum)[filterTaps:] {
		dst[i] = float32(v)
	}
}
