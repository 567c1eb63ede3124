package text

import "math"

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
