package loudness

import "math"

const (
	// peakTaps is the number of samples from which a point between the middle
	// two is interpolated.
	peakTaps = 16
	middle   = peakTaps/2 - 1
	// stretch is the number of points that share one bound on their level.
	stretch = 48
)

// A peakFinder oversamples to at least 192 kHz, or by four (BS.1770 annex 2).
// Most of any programme lies so far below its peak that no point between its
// samples could pass it, and is not interpolated at all.
type peakFinder struct {
	phases [][peakTaps]float64
	// near bounds the gain from the middle two samples, and far from the rest.
	near, far       float64
	sample, between float64
}

func newPeakFinder(rate int) (p peakFinder) {
	factor := 4
	for factor > 1 && rate*factor/2 >= 192000 {
		factor /= 2
	}
	for phase := 1; phase < factor; phase++ {
		var taps [peakTaps]float64
		var sum, all float64
		for i := range taps {
			t := math.Pi * (float64(i-middle) - float64(phase)/float64(factor))
			taps[i] = math.Sin(t) / t * (0.54 + 0.46*math.Cos(t/(peakTaps/2))) // Hamming's window
			sum += taps[i]
		}
		for i := range taps {
			taps[i] /= sum
			all += math.Abs(taps[i])
		}
		near := taps[middle] + taps[middle+1]
		p.phases, p.near, p.far = append(p.phases, taps), max(p.near, near), max(p.far, all-near)
	}
	return p
}

// scan takes new samples, after the peakTaps-1 that came before them.
func (p *peakFinder) scan(samples []float64) {
	for ; len(samples) >= peakTaps; samples = samples[min(stretch, len(samples)):] {
		part := samples[:min(stretch+peakTaps-1, len(samples))]
		// Magnitudes order as their bits do, and integers compare without a branch.
		var bits uint64
		for _, v := range part {
			bits = max(bits, math.Float64bits(v)<<1)
		}
		loudest := math.Float64frombits(bits >> 1)
		p.sample, p.between = max(p.sample, loudest), max(p.between, loudest)
		if (p.near+p.far)*loudest > p.between {
			p.interpolate(part, (p.between-p.far*loudest)/p.near)
		}
	}
}

// interpolate looks on both sides of each sample that is above a level.
func (p *peakFinder) interpolate(samples []float64, level float64) {
	for ; len(samples) >= peakTaps; samples = samples[1:] {
		x := (*[peakTaps]float64)(samples)
		if math.Abs(x[middle]) <= level && math.Abs(x[middle+1]) <= level {
			continue
		}
		for k := range p.phases {
			h := &p.phases[k]
			var even, odd float64
			for i := 0; i < peakTaps; i += 4 {
				even += h[i]*x[i] + h[i+2]*x[i+2]
				odd += h[i+1]*x[i+1] + h[i+3]*x[i+3]
			}
			if v := math.Abs(even + odd); v > p.between {
				p.between = v
			}
		}
	}
}
