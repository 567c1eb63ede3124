package dlc

import (
	"encoding/binary"
	"math"
	"math/bits"
)

// bitReader reads most significant bit first. Past the end it reads zeros,
// and the caller asks overrun once in a while.
type bitReader struct {
	data []byte
	pos  int // in bits
}

func (r *bitReader) overrun() bool { return r.pos > 8*len(r.data) }

// peek returns at least the next 57 bits, left-justified.
func (r *bitReader) peek() uint64 {
	rest := r.data[min(r.pos>>3, len(r.data)):]
	if len(rest) < 8 {
		var padded [8]byte
		copy(padded[:], rest)
		rest = padded[:]
	}
	return binary.BigEndian.Uint64(rest) << (r.pos & 7)
}

// bits reads a field of 0 to 31 bits.
func (r *bitReader) bits(n uint) int {
	v := r.peek() >> (64 - n)
	r.pos += int(n)
	return int(v)
}

// direct reads a block of magnitudes of w bits. As in a Rice block, a sign
// follows every magnitude but zero.
func (r *bitReader) direct(dst []int32, w uint) {
	if w == 0 {
		clear(dst)
		return
	}
	for i := range dst {
		v := uint32(r.peek() >> ((63 - w) & 63))
		dst[i] = signed(v)
		r.pos += int(w + uint(min(v>>1, 1)))
	}
}

// rice reads a block of Rice codes with w remainder bits, and reports whether
// every magnitude fits 31 bits.
func (r *bitReader) rice(dst []int32, w uint) bool {
	for {
		if w <= maxPairWidth {
			dst = dst[readRicePairs(r, dst, w):]
		}
		if len(dst) == 0 {
			return true
		}
		const step = 56
		quotient := uint64(0)
		for ones := step; ones == step; r.pos += ones {
			ones = min(bits.LeadingZeros64(^r.peek()), step)
			quotient += uint64(ones)
		}
		r.pos++
		magnitude := quotient<<w | uint64(r.bits(w))
		if magnitude > math.MaxInt32 {
			return false
		}
		dst[0] = signed(uint32(magnitude)<<1 | uint32(r.bits(uint(min(magnitude, 1)))))
		dst = dst[1:]
	}
}

// signed returns the value of a magnitude followed by a sign bit.
func signed(v uint32) int32 {
	sign := -int32(v & 1)
	return int32(v>>1) ^ sign - sign
}

const (
	// pairBits is how much of a 64-bit word is sure to be usable at any bit position.
	pairBits = 56
	// maxPairWidth keeps the magnitude of any code within pairBits below 2^31.
	maxPairWidth = 25
)

// readRicePairsGo reads Rice codes two at a time and returns how many. It
// stops before a pair longer than pairBits and near the end of the data.
func readRicePairsGo(r *bitReader, dst []int32, w uint) int {
	data, next := r.data, r.pos>>3+7
	if next+8 > len(data) {
		return 0
	}
	// The top have bits of word are unread, and end where byte next starts.
	word := binary.BigEndian.Uint64(data[next-7:]) << (r.pos & 7)
	have := uint(56 - r.pos&7)
	n := 0
	for ; n < len(dst)-1 && next+8 <= len(data); n += 2 {
		word |= binary.BigEndian.Uint64(data[next:next+8]) >> (have & 63)
		next += int(63-have) >> 3
		have |= 56
		a, sizeA := riceCode(word, w)
		word <<= sizeA & 63
		b, sizeB := riceCode(word, w)
		word <<= sizeB & 63
		if sizeA+sizeB > pairBits {
			break
		}
		have -= sizeA + sizeB
		dst[n], dst[n+1] = signed(a), signed(b)
	}
	r.pos = 8*next - int(have)
	return n
}

// riceCode returns the magnitude and sign bit at the top of word, and their size.
func riceCode(word uint64, w uint) (v uint32, size uint) {
	quotient := uint(bits.LeadingZeros64(^word | 1))
	size = w + 1
	if word>>(^w&63) != 0 {
		size++
	}
	return uint32(uint64(2*quotient)<<(w&63) | word<<(quotient&63)>>((62-w)&63)), size + quotient
}
