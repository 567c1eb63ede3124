package bitstream

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
)

// reader takes fields from one element's payload, most significant bit first.
// The first fault sticks, and from then on every field reads as zero.
type reader struct {
	frame    []byte
	pos, end int // in bits from the start of the frame
	element  ElementID
	quirks   Quirks
	err      *Error
}

func (r *reader) offset() int    { return r.pos >> 3 }
func (r *reader) bytesLeft() int { return (r.end - r.pos) >> 3 }

func (r *reader) fail(offset int, err error) {
	if r.err == nil {
		r.err = &Error{Offset: offset, Element: r.element, Err: err}
	}
	r.pos = r.end
}

// bits reads a field of up to 32 bits.
func (r *reader) bits(n int) uint32 {
	if n > r.end-r.pos {
		r.fail(r.offset(), fmt.Errorf("%d bits are left in the element, expected a field of %d", r.end-r.pos, n))
		return 0
	}
	rest := r.frame[r.offset():]
	if len(rest) < 8 {
		var padded [8]byte
		copy(padded[:], rest)
		rest = padded[:]
	}
	v := binary.BigEndian.Uint64(rest) << (r.pos & 7) >> (64 - n)
	r.pos += n
	return uint32(v)
}

func (r *reader) flag() bool { return r.bits(1) == 1 }

// plex reads a Plex(n) number: a field of all ones announces one twice as wide.
func (r *reader) plex(n int) uint32 {
	start := r.offset()
	for least := uint32(0); n <= 32; n *= 2 {
		v, escape := r.bits(n), uint32(math.MaxUint32)>>(32-n)
		if v != escape {
			if v < least {
				r.quirks |= LongPlex
			}
			return v
		}
		least = escape
	}
	r.fail(start, fmt.Errorf("a Plex number is 0xFFFFFFFF, expected at most 0x%X", uint32(maxPlex)))
	return 0
}

// count reads a Plex(n) number that sizes an allocation.
func (r *reader) count(n int, what string, limit int) int {
	start, v := r.offset(), r.plex(n)
	if int64(v) > int64(limit) {
		r.fail(start, fmt.Errorf("%s is %d, expected at most %d", what, v, limit))
		return 0
	}
	return int(v)
}

func (r *reader) reserved(n int, want uint32) {
	if r.bits(n) != want {
		r.quirks |= ReservedBits
	}
}

func (r *reader) align() { r.reserved(-r.pos&7, 0) }

// prefixed reads a two-bit prefix and, if it announces one, a code of n bits.
func (r *reader) prefixed(n int, what string) (prefix uint8, code uint16) {
	start := r.offset()
	switch prefix = uint8(r.bits(2)); {
	case prefix == prefixCoded:
		code = uint16(r.bits(n))
	case prefix > prefixCoded:
		r.fail(start, fmt.Errorf("%s prefix is 3 (reserved), expected 0 to 2", what))
	}
	return prefix, code
}

// bytes returns the next n whole bytes, or nil if n is 0.
func (r *reader) bytes(n int, what string) []byte {
	start := r.offset()
	if n > r.bytesLeft() {
		r.fail(start, fmt.Errorf("%d bytes are left in the element, expected %d of %s", r.bytesLeft(), n, what))
		return nil
	}
	if n == 0 {
		return nil
	}
	r.pos += 8 * n
	return r.frame[start : start+n : start+n]
}

func (r *reader) rest() []byte { return r.bytes(r.bytesLeft(), "") }

// text reads a string and the zero that closes it.
func (r *reader) text() []byte {
	n := bytes.IndexByte(r.frame[r.offset():r.end>>3], 0)
	if n < 0 {
		r.fail(r.offset(), fmt.Errorf("text runs for %d bytes to the end of the element, expected a closing zero", r.bytesLeft()))
		return nil
	}
	text := r.bytes(n, "text")
	r.pos += 8
	return text
}
