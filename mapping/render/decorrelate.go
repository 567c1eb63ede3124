package render

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/mathext/prng"
)

const filterTaps = transformSize / 2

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

// response returns the spectrum by which decorrelate multiplies. The standard
// takes the filter's delay as 255 samples; one more makes lookAhead.
func response(seed uint32) *transform {
	var h transform
	for i, tap := range taps(seed) {
		h[i+1] = complex(tap/transformSize, 0)
	}
	h.forward()
	return &h
}

// decorrelate filters a chunk into dst, given that chunk with filterTaps
// samples before it. It works by overlap and save. The filter is real, so one
// transform takes two stretches, as its real and imaginary parts.
func decorrelate(dst, src []float32, response *transform) {
	var x transform
	for ; len(dst) > 0; dst, src = dst[transformSize:], src[transformSize:] {
		for i := range x {
			x[i] = complex(float64(src[i]), float64(src[filterTaps+i]))
		}
		x.forward()
		for i := range x {
			x[i] = cmplx.Conj(x[i] * response[i])
		}
		x.backward()
		for i, v := range x[filterTaps:] {
			dst[i], dst[filterTaps+i] = float32(real(v)), float32(-imag(v))
		}
	}
}
