package dlc

import "math"

// lattice is a predictor with the energy that it leaves of a signal. The
// energy is that of the decoder's own coefficients, because on loud, pure
// tones their rounding to Q20 leaves more than the signal's noise does.
type lattice struct {
	predictor
	energy float64
	filter polynomial // the prediction-error filter: 1, then the coefficients
	// response is the filter convolved with the autocorrelation, at lags 0 to order.
	response polynomial
}

// mirrored is an autocorrelation at lags of either sign, with lag 0 at maxOrder.
type mirrored [2*maxOrder + 1]float64

func (t *mirrored) set(r *correlation) {
	for i, v := range r[:maxOrder+1] {
		t[maxOrder+i], t[maxOrder-i] = v, v
	}
}

// at returns the convolution with a at a lag.
func (t *mirrored) at(a []float64, lag int) float64 { return dot(a, t[maxOrder-lag:]) }

// measure works out all else from the predictor. It reports whether that is
// fit for magnitudes up to 1<<peakBits.
func (l *lattice) measure(t *mirrored, peakBits int) bool {
	filter := l.filter[:l.order+1]
	filter[0] = 1
	for i, a := range l.a[:l.order] {
		filter[i+1] = float64(a) / (1 << fractionBits)
	}
	for i := range filter {
		l.response[i] = t.at(filter, i)
	}
	l.energy = dot(filter, l.response[:])
	return l.energy > 0 && l.safeFor(1<<peakBits)
}

// grow adds the best code, and returns the result of measure. Unlike the
// Levinson-Durbin recursion it does not assume that the earlier coefficients
// are ideal, so later ones make up for their rounding.
func (l *lattice) grow(t *mirrored, peakBits int) bool {
	m := l.order + 1
	cross := t.at(l.filter[:m], m)
	for i := 1; i < m; i++ {
		cross += float64(l.filter[i] * l.response[m-i])
	}
	return l.extend(nearestCode(-cross/l.energy)) && l.measure(t, peakBits)
}

// polish moves each code in turn to the best value given all the others, and
// reports whether any moved. Codes are coarse near ±1, just where tones and
// bass put the first few, and the nearest is often not the best.
func (l *lattice) polish(t *mirrored, peakBits int) (moved bool) {
	var prefix predictor
	for m := range l.order {
		if code := l.bestCode(t, &prefix); code != l.codes[m] {
			trial := lattice{predictor: prefix}
			fits := trial.extend(code)
			for _, later := range l.codes[m+1 : l.order] {
				fits = fits && trial.extend(later)
			}
			if fits && trial.measure(t, peakBits) && trial.energy < l.energy {
				*l, moved = trial, true
			}
		}
		prefix.extend(l.codes[m])
	}
	return moved
}

// bestCode returns the best code for the stage that follows prefix. The
// filter is linear in each reflection coefficient, so the energy is a parabola.
func (l *lattice) bestCode(t *mirrored, prefix *predictor) uint16 {
	m := prefix.order
	var slope polynomial
	slope[m+1] = 1
	for i, a := range prefix.a[:m] {
		slope[m-i] = float64(a) / (1 << fractionBits)
	}
	for s := m + 1; s < l.order; s++ {
		slope.step(s+1, reflection(l.codes[s]))
	}
	used := slope[:l.order+1]
	var curvature float64
	for i, v := range used {
		curvature += float64(v * t.at(used, i))
	}
	return nearestCode(reflection(l.codes[m]) - dot(used, l.response[:])/curvature)
}

func reflection(code uint16) float64 { return float64(float64(int(code)-zeroCode) / zeroCode) }

// nearestCode returns the code nearest to a reflection coefficient. It avoids
// code 0, which is -1 and so on the edge of stability.
func nearestCode(k float64) uint16 {
	const limit = zeroCode - 1
	if k > -1 { // not NaN
		return uint16(zeroCode + int(min(max(math.Round(k*zeroCode), -limit), limit)))
	}
	return zeroCode - limit
}
