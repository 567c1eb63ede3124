package dlc

const (
	fractionBits = 20                  // of a direct-form coefficient
	zeroCode     = 1 << (codeBits - 1) // the code of a reflection coefficient of 0
)

// predictor guesses x[n] as -(a[0]*x[n-1] + a[1]*x[n-2] + ...) >> fractionBits,
// with zeros before the frame. The zero value guesses 0.
type predictor struct {
	order int
	codes [maxOrder]uint16
	a     [maxOrder + 1]int32 // zero from order on, so kernels may round the order up
}

// extend raises the order by one, with the standard's integer step from
// reflection to direct form. It reports whether every coefficient fits its 32 bits.
func (p *predictor) extend(code uint16) bool {
	k := (int64(code) - zeroCode) << (fractionBits - codeBits + 1)
	m, fits := p.order, true
	for i, j := 0, m-1; i <= j; i, j = i+1, j-1 {
		lo, hi := int64(p.a[i]), int64(p.a[j])
		lo, hi = lo+k*hi>>fractionBits, hi+k*lo>>fractionBits
		p.a[i], p.a[j] = int32(lo), int32(hi)
		fits = fits && lo == int64(p.a[i]) && hi == int64(p.a[j])
	}
	p.a[m], p.codes[m] = int32(k), code
	p.order++
	return fits
}

// guess returns the prediction of x[n].
func (p *predictor) guess(x []int32, n int) int32 {
	var sum int64
	for i, a := range p.a[:min(p.order, n)] {
		sum -= int64(a) * int64(x[n-1-i])
	}
	return int32(sum >> fractionBits)
}

// safeFor reports whether no residual of samples within ±peak can overflow.
func (p *predictor) safeFor(peak int64) bool {
	gain := int64(1 << fractionBits)
	for _, a := range p.a[:p.order] {
		gain += max(int64(a), -int64(a))
	}
	return gain*peak>>fractionBits < 1<<31-1
}
