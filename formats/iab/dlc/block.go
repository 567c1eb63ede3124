package dlc

import "math/bits"

// blockCode is how one block of residuals is written.
type blockCode struct {
	rice  bool
	width uint // of a Rice remainder, or of a direct magnitude
}

// cheapestCode returns the code that takes the fewest bits, and that number.
func cheapestCode(residuals []int32) (blockCode, int) {
	sum, union, nonZero := magnitudes(residuals)
	n := len(residuals)
	best := blockCode{width: uint(bits.Len32(union))}
	size := n * int(best.width)
	if sum > 0 {
		// Widening the remainder from w costs n bits and saves, to within n/2,
		// sum/2^(w+1). So the best width is the first for which 2^w reaches
		// the mean magnitude, or one of the two below.
		low := uint(max(bits.Len64((sum-1)/uint64(n))-2, 0))
		for i, ones := range quotients(residuals, low) {
			w := low + uint(i)
			if s := int(ones) + n*int(w+1); s < size {
				best, size = blockCode{rice: true, width: w}, s
			}
		}
	}
	return best, 1 + widthBits + size + nonZero
}

func magnitude(e int32) uint32 { return uint32(e ^ e>>31 - e>>31) }

// magnitudesGo returns the sum and the bitwise union of the magnitudes, and
// how many are not zero.
func magnitudesGo(residuals []int32) (sum uint64, union uint32, nonZero int) {
	for _, e := range residuals {
		m := magnitude(e)
		sum += uint64(m)
		union |= m
		nonZero += int(-m >> 31)
	}
	return sum, union, nonZero
}

// quotientsGo returns the sums of the Rice quotients for widths w, w+1 and w+2.
func quotientsGo(residuals []int32, w uint) [3]uint32 {
	var a, b, c uint32
	for _, e := range residuals {
		q := magnitude(e) >> (w & 31)
		a += q
		b += q >> 1
		c += q >> 2
	}
	return [3]uint32{a, b, c}
}

// extentGo returns the bitwise union of the samples, and the same with the
// negative ones inverted. The first shows unused low bits, the second unused
// high bits.
func extentGo(x []int32) (low, high uint32) {
	for ; len(x) >= 4; x = x[4:] {
		a, b, c, d := x[0], x[1], x[2], x[3]
		low |= uint32(a | b | c | d)
		high |= uint32((a ^ a>>31) | (b ^ b>>31) | (c ^ c>>31) | (d ^ d>>31))
	}
	return low, high
}
