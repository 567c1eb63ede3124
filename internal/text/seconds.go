package text

import (
	"math"
	"math/bits"
)

// Samples reads decimal seconds, in any form that [Float] takes, as the
// nearest sample at rate; a half rounds away from zero. The arithmetic is
// exact however many digits there are.
func Samples(seconds []byte, rate int) (int64, error) {
	d, ok := scanDecimal(seconds)
	if !ok {
		return 0, unexpected(seconds, "a time in seconds")
	}
	whole, ok := d.integer()
	if !ok || whole >= math.MaxInt64/int64(max(rate, 1))-1 {
		return 0, unexpected(seconds, "a smaller time")
	}
	// Long multiplication from the last digit leaves ⌊2 × rate × fraction⌋.
	var halves int64
	for i := len(d.whole) + len(d.fraction) - 1; i >= d.point(); i-- {
		halves = (halves + d.digit(i)*2*int64(rate)) / 10
	}
	n := whole*int64(rate) + (halves+1)/2
	if d.negative {
		n = -n
	}
	return n, nil
}

// AppendSeconds appends a number of samples at rate as seconds, rounded to
// the given number of decimals, at most 15. [Samples] recovers the sample if
// 10^decimals is above the rate.
func AppendSeconds(dst []byte, samples int64, rate, decimals int) []byte {
	if samples < 0 {
		dst, samples = append(dst, '-'), -samples
	}
	unit := uint64(powersOfTen[decimals])
	whole := samples / int64(rate)
	high, low := bits.Mul64(uint64(samples%int64(rate)), unit)
	fraction, remainder := bits.Div64(high, low, uint64(rate))
	if 2*remainder >= uint64(rate) {
		fraction++
	}
	if fraction == unit {
		whole, fraction = whole+1, 0
	}
	return appendParts(dst, whole, int64(fraction), decimals)
}
