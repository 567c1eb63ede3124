// Package resample changes the number of samples in a second.
//
// Each output sample is the input, band-limited, at an exact fraction of the
// way between two of its samples: a polyphase filter with one Kaiser-windowed
// sinc for each fraction. The filter is symmetrical about that instant, so
// there is no delay, and output sample n lies at input time n·down/up for ever,
// without drift.
package resample

import (
	"fmt"
	"math"
)

const (
	// attenuation is that of the stop band, in dB. It also keeps the ripple of
	// the pass band far below 0.001 dB.
	attenuation = 135
	// WidestPass is the most of the lower Nyquist frequency that a filter keeps
	// flat: the share that 20 kHz is at 44.1 kHz.
	WidestPass = 20000.0 / 22050
	// maxCoefficients bounds the table. Any two usual rates, with any change
	// between 23.976, 24 and 25 fps, need less.
	maxCoefficients = 2 << 20
)

// A Filter converts by one ratio.
type Filter struct {
	up, down int64
	taps     int
	// table holds the taps of each phase in turn.
	table []float64
}

// New returns a filter that gives up samples for every down, two numbers with
// no common factor. Pass is the frequency to keep flat, in cycles for each
// input sample; it is lowered if it is too near a Nyquist frequency.
func New(up, down int64, pass float64) (*Filter, error) {
	stop := 0.5 * min(1, float64(up)/float64(down))
	pass = min(pass, stop*WidestPass)
	// Kaiser's formulas for the length and the shape of the window.
	length := (attenuation - 7.95) / (14.36 * (stop - pass))
	beta := 0.1102 * (attenuation - 8.7)
	if float64(up)*(length+lanes) > maxCoefficients {
		return nil, fmt.Errorf("the ratio %d:%d is too fine to resample exactly", up, down)
	}
	f := &Filter{up: up, down: down, taps: int(math.Ceil(length/lanes)) * lanes}
	f.table = make([]float64, int(up)*f.taps)
	half, scale := float64(f.taps/2), 1/bessel(beta)
	for phase := range int(up) {
		for i := range f.taps {
			t := float64(i+1) - half - float64(phase)/float64(up)
			window := bessel(beta*math.Sqrt(max(1-t*t/(half*half), 0))) * scale
			f.table[phase*f.taps+i] = (pass + stop) * sinc((pass+stop)*t) * window
		}
	}
	return f, nil
}

// Needs returns the input samples, from first up to end, that n output samples
// from a time depend on. First may be negative.
func (f *Filter) Needs(at int64, n int) (first, end int64) {
	half := int64(f.taps / 2)
	return at*f.down/f.up - half + 1, (at+int64(n)-1)*f.down/f.up + half + 1
}

// Apply computes the output from a time on. The input starts at the first
// sample that Needs gives.
func (f *Filter) Apply(out, in []float64, at int64) {
	whole, part := int(f.down/f.up), f.down%f.up
	from, phase := 0, at*f.down%f.up
	for i := range out {
		out[i] = dot(f.table[int(phase)*f.taps:][:f.taps], in[from:][:f.taps])
		from += whole
		if phase += part; phase >= f.up {
			from, phase = from+1, phase-f.up
		}
	}
}

func sinc(x float64) float64 {
	if x == 0 {
		return 1
	}
	return math.Sin(math.Pi*x) / (math.Pi * x)
}

// bessel is the modified Bessel function of the first kind, of order zero.
func bessel(x float64) float64 {
	sum, term := 1.0, 1.0
	for k := 1.0; term > 1e-18*sum; k++ {
		term = float64(term * (x * x / (4 * k * k)))
		sum += term
	}
	return sum
}
