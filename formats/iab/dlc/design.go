package dlc

import "math"

const (
	// Polishing takes time by the cube of the order. It is tried at even
	// orders up to polishOrder, and only while the codes leave polishWaste
	// times the energy that ideal coefficients would.
	polishOrder  = 8
	polishWaste  = 1.1
	polishRounds = 3

	// The search does not start another group of lags if this many orders in
	// a row have brought nothing.
	patience = 3
)

// analyser chooses predictors.
type analyser struct {
	maxOrder   int
	correlator correlator
	r          correlation
	mirrored   mirrored
	ideal      levinson
}

// design sets best to the predictor that promises the fewest bits for l.
func (a *analyser) design(best *predictor, l *layer) {
	*best = predictor{}
	a.correlator.load(l.samples(), l.peakBits, &l.window)
	a.correlate(0)
	a.ideal.reset(&a.r)
	var lat lattice
	if !lat.measure(&a.mirrored, l.peakBits) {
		return
	}
	least := a.estimate(&lat, l)
	for lat.order < a.maxOrder {
		if next := lat.order + 1; next%lagGroup == 0 {
			if best.order+patience <= lat.order {
				return
			}
			a.correlate(next)
		}
		if !a.ideal.grow(&a.r) || !lat.grow(&a.mirrored, l.peakBits) {
			return
		}
		if lat.order <= polishOrder && lat.order%2 == 0 {
			a.polish(&lat, l.peakBits)
		}
		if bits := a.estimate(&lat, l); bits < least {
			*best, least = lat.predictor, bits
		}
	}
}

func (a *analyser) polish(lat *lattice, peakBits int) {
	for range polishRounds {
		if lat.energy < polishWaste*a.ideal.energy || !lat.polish(&a.mirrored, peakBits) {
			return
		}
	}
}

// correlate adds the group of lags that starts at first.
func (a *analyser) correlate(first int) {
	a.correlator.lags(&a.r, first)
	a.mirrored.set(&a.r)
}

// estimate returns the bits that l would take under p, less a constant.
func (a *analyser) estimate(p *lattice, l *layer) float64 {
	// The mean magnitude of Gaussian noise is 0.8 of its root mean square, and
	// a code cannot go on shrinking once that is well below 1.
	mean := float64(0.8*math.Sqrt(p.energy/a.correlator.gain)) + 0.3
	// The first samples have zeros for history, and their residuals can be far
	// larger than the samples themselves. That widens the whole first block.
	x, start := l.samples(), int64(0)
	for i := range p.order {
		start += int64(magnitude(x[i] - p.guess(x, i)))
	}
	block := float64(l.length / l.blocks)
	first := float64(block * log2(mean+float64(start)/block))
	return first + float64((float64(l.length)-block)*log2(mean)) + float64(p.order*codeBits)
}

// solve leaves in a.r the whole autocorrelation of l, and in a.ideal the
// ideal filter for it.
func (a *analyser) solve(l *layer) {
	a.correlator.load(l.samples(), l.peakBits, &l.window)
	for first := 0; first <= a.maxOrder; first += lagGroup {
		a.correlator.lags(&a.r, first)
	}
	a.ideal.reset(&a.r)
	for range a.maxOrder {
		if !a.ideal.grow(&a.r) {
			break
		}
	}
}

// designShared sets best to one predictor for two layers.
func (a *analyser) designShared(best *predictor, first, second *layer) {
	// Bits go with the logarithm of each layer's residual energy, so a layer
	// counts by its length over that energy.
	var joint correlation
	for _, l := range [...]*layer{first, second} {
		if a.solve(l); a.ideal.energy > 0 {
			weight := float64(l.length) / a.ideal.energy
			for i, r := range a.r[:a.maxOrder+1] {
				joint[i] += float64(r * weight)
			}
		}
	}
	a.mirrored.set(&joint)
	*best = predictor{}
	length, peakBits := float64(first.length+second.length), max(first.peakBits, second.peakBits)
	least := math.Inf(1)
	var lat lattice
	for fit := lat.measure(&a.mirrored, peakBits); fit; fit = lat.order < a.maxOrder && lat.grow(&a.mirrored, peakBits) {
		if bits := float64(length/2*log2(lat.energy)) + float64(2*lat.order*codeBits); bits < least {
			*best, least = lat.predictor, bits
		}
	}
}
