package dlc

// At 96 kHz a signal is a 48 kHz base layer, interpolated, plus an extension.

// Context is how many samples on either side of a frame AppendBetween can use.
const Context = 48

// lag is the interpolator's delay, in base-layer samples.
const lag = 8

// interpolator is half of the standard's symmetric filter for the odd
// samples, in Q15 and from the outside in.
var interpolator = [lag]int64{-138, 305, -618, 1128, -1952, 3377, -6450, 20688}

// addInterpolated adds sign times the interpolated base layer to x.
func addInterpolated(x, base []int32, sign int32) {
	var start [2 * (2*lag - 1)]int32 // the first samples, after the zeros before the frame
	copy(start[2*lag-1:], base)
	for n := range base {
		var h *[2 * lag]int32
		if n < 2*lag-1 {
			h = (*[2 * lag]int32)(start[n:])
		} else {
			h = (*[2 * lag]int32)(base[n+1-2*lag:])
		}
		var sum int64
		for j, c := range &interpolator {
			sum += c * (int64(h[j]) + int64(h[2*lag-1-j]))
		}
		x[2*n] += sign * h[lag-1]
		x[2*n+1] += sign * int32(sum>>15)
	}
}

// lowPass is the odd taps, from the centre out and in Q20, of a half-band
// filter whose centre tap is 1/2 (a sinc under a Kaiser window, beta 8.2). It
// is flat to 20 kHz and at least 81 dB down from 28 kHz.
var lowPass = [...]int64{
	332532, -107559, 60748, -39594, 27211, -19020, 13265, -9117,
	6114, -3964, 2459, -1442, 784, -384, 160, -49,
}

// split fills the two layers. The base is taken lag samples ahead, which
// cancels the interpolator's delay without delaying the programme.
func (w *workspace) split(before, samples, after []int32, shift, blocks int) {
	extension := w.extension.reset(len(samples), blocks)
	shiftDown(extension, samples, shift)
	limit := int64(1) << (23 - shift)
	wide := w.widen(before, after, shift)
	base := w.base.reset(len(samples)/2, blocks)
	for n := range base {
		const reach = 2*len(lowPass) - 1
		h := (*[2*reach + 1]int32)(wide[Context+2*(n+lag)-reach:])
		sum := (int64(h[reach]) + 1) << 19 // with a half for rounding
		for j, c := range &lowPass {
			sum += c * (int64(h[reach-1-2*j]) + int64(h[reach+1+2*j]))
		}
		base[n] = int32(min(max(sum>>20, -limit), limit-1))
	}
	addInterpolated(extension, base, -1)
	w.base.measure()
	w.extension.measure()
}

// widen returns the signal in the extension layer with Context samples on
// either side. Those that the caller did not give are predicted.
func (w *workspace) widen(before, after []int32, shift int) []int32 {
	x := w.extension.samples()
	before, after = before[max(len(before)-Context, 0):], after[:min(len(after), Context)]
	wide := w.wide[:Context+len(x)+Context]
	first, end := Context-len(before), Context+len(x)+len(after)
	shiftDown(wide[first:], before, shift)
	copy(wide[Context:], x)
	shiftDown(wide[Context+len(x):], after, shift)
	if first == 0 && end == len(wide) {
		return wide
	}
	w.extension.measure()
	w.analyser.solve(&w.extension)
	ideal := &w.analyser.ideal
	// A stationary signal has the same predictor in both directions of time.
	guess := func(at, step int) int32 {
		var sum float64
		for i := 1; i <= ideal.order; i++ {
			sum -= float64(ideal.a[i] * float64(wide[at+i*step]))
		}
		return int32(min(max(sum, -1<<23), 1<<23))
	}
	for i := first - 1; i >= 0; i-- {
		wide[i] = guess(i, 1)
	}
	for i := end; i < len(wide); i++ {
		wide[i] = guess(i, -1)
	}
	return wide
}

// predictBoth codes the two layers. DTS's decoder takes the extension's
// coefficients from the base layer, so the extension gets either no predictor
// or the same one, whichever is smaller.
func (w *workspace) predictBoth() {
	a, base, extension := &w.analyser, &w.base, &w.extension
	var shared predictor
	a.designShared(&shared, base, extension)
	base.code(&shared)
	extension.code(&shared)
	together := base.size + extension.size
	base.predict(a)
	extension.code(&predictor{})
	if together < base.size+extension.size {
		base.code(&shared)
		extension.code(&shared)
	}
}
