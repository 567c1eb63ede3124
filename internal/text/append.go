package text

import (
	"math"
	"math/bits"
	"strconv"
)

// AppendFixed appends v with the given number of decimals, at most 15. It is
// much faster than strconv for values near the unit range, and never writes a
// negative zero.
func AppendFixed(dst []byte, v float64, decimals int) []byte {
	scaled := math.Round(math.Abs(v) * powersOfTen[decimals])
	if !(scaled < powersOfTen[exactDigits]) {
		return strconv.AppendFloat(dst, v, 'f', decimals, 64)
	}
	if v < 0 && scaled != 0 {
		dst = append(dst, '-')
	}
	// The digits are written from the last, which needs no division by a variable.
	var digits [exactDigits + 2]byte
	i, n := len(digits), uint64(scaled)
	for point := len(digits) - decimals; n > 0 || i >= point; n /= 10 {
		if i == point && decimals > 0 {
			i--
			digits[i] = '.'
		}
		i--
		digits[i] = byte('0' + n%10)
	}
	return append(dst, digits[i:]...)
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

func appendParts(dst []byte, whole, fraction int64, decimals int) []byte {
	dst = strconv.AppendInt(dst, whole, 10)
	if decimals == 0 {
		return dst
	}
	dst = append(dst, ".000000000000000"[:1+decimals]...)
	for i := len(dst) - 1; fraction > 0; i, fraction = i-1, fraction/10 {
		dst[i] = byte('0' + fraction%10)
	}
	return dst
}
