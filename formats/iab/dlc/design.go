package dlc

import "math"

// analyser chooses predictors.
type analyser struct {
	maxOrder   int
	correlator correlator
	r          correlation
}

func (a *analyser) design(best *predictor, l *layer) {
	a.correlateAll(l)
	a.fit(best, l)
}

func (a *analyser) correlateAll(l *layer) {
	a.correlator.load(l.samples(), l.peakBits, &l.window)
	for first := 0; first <= a.maxOrder; first += lagGroup {
		a.correlator.lags(&a.r, first)
	}
}

func (a *analyser) fit(best *predictor, l *layer) {
	*best = predictor{}
	if a.r[0] == 0 {
		return
	}
	lat := newLattice(&a.r)
	var p predictor
	n, block := float64(l.length), float64(l.length/l.blocks)
	unit := math.Ldexp(1, 2*(l.peakBits-21)) / (0.69 * n)
	x := l.samples()
	least := math.Inf(1)
	for {
		mean := float64(0.8*math.Sqrt(lat.energy*unit)) + 0.3
		start := 0.0
		for i := range p.order {
			start += float64(magnitude(x[i] - p.guess(x, i)))
		}
		cost := float64((n-block)*log2(mean)) + float64(block*log2(mean+start/block)) + float64(p.order*codeBits)
		if cost < least {
			*best, least = p, cost
		}
		if p.order == a.maxOrder {
			return
		}
		cross := lat.cross(&a.r)
		code := nearestCode(-cross / lat.energy)
		lat.extend(reflection(code), cross)
		if !p.extend(code) || !p.safeFor(1<<l.peakBits) || lat.energy <= 0 {
			return
		}
	}
}
