package dlc

import "math"

// From here on floating point does round. Every product that is added to
// something is wrapped in float64(), which forbids the compiler to fuse the
// two and so keeps the result the same on every processor.

// lattice builds a prediction-error filter one reflection coefficient at a
// time, and follows the energy that the filter leaves. Unlike the
// Levinson-Durbin recursion it does not assume that earlier coefficients were
// the best ones, so later ones make up for their rounding.
type lattice struct {
	order  int
	a      [maxOrder + 1]float64 // a[0] is 1
	energy float64
}

func newLattice(r *correlation) lattice {
	return lattice{a: [maxOrder + 1]float64{1}, energy: r[0]}
}

// cross returns the correlation between the forward and the backward error.
// The best next coefficient is -cross/energy.
func (l *lattice) cross(r *correlation) float64 {
	m := l.order + 1
	var sum float64
	for i, ai := range l.a[:m] {
		row := float64(ai * r[max(m-2*i, 2*i-m)] * 0.5)
		for j, aj := range l.a[:i] {
			row += float64(aj * r[max(m-i-j, i+j-m)])
		}
		sum += float64(ai * row)
	}
	return sum + sum
}

// extend adds the coefficient k, given the result of cross.
func (l *lattice) extend(k, cross float64) {
	l.order++
	for i, j := 0, l.order; i <= j; i, j = i+1, j-1 {
		l.a[i], l.a[j] = l.a[i]+float64(k*l.a[j]), l.a[j]+float64(k*l.a[i])
	}
	l.energy += float64(k * (float64(k*l.energy) + cross + cross))
}

// extendCoded adds the best coefficient that has a code to both l and p. It
// reports whether p is still fit for magnitudes up to 1<<peakBits.
func (l *lattice) extendCoded(p *predictor, r *correlation, peakBits int) bool {
	if l.energy <= 0 {
		return false
	}
	cross := l.cross(r)
	code := nearestCode(-cross / l.energy)
	l.extend(reflection(code), cross)
	return p.extend(code) && p.safeFor(1<<peakBits) && l.energy > 0
}

// idealLattice returns the best filter with coefficients that are not rounded.
func idealLattice(r *correlation, order int) lattice {
	l := newLattice(r)
	for l.order < order && l.energy > 0 {
		cross := l.cross(r)
		if math.Abs(cross) >= l.energy {
			break
		}
		l.extend(-cross/l.energy, cross)
	}
	return l
}

// nearestCode returns the code nearest to a reflection coefficient. It avoids
// code 0, which is -1 and so on the edge of stability.
func nearestCode(k float64) uint16 {
	if k > -1 {
		return uint16(zeroCode + min(max(math.Round(k*zeroCode), 1-zeroCode), zeroCode-1))
	}
	return 1
}

func reflection(code uint16) float64 { return float64(int(code)-zeroCode) / zeroCode }

// log2 is good to about 0.0002, and unlike math.Log2 the same everywhere.
func log2(x float64) float64 {
	fraction, exponent := math.Frexp(x)
	fraction = float64(fraction * math.Sqrt2)
	t := (fraction - 1) / (fraction + 1)
	return float64(exponent) - 0.5 + float64(t*(2.8853+float64(0.9791*float64(t*t))))
}
