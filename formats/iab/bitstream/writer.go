package bitstream

import (
	"bytes"
	"fmt"
	"math"
	"slices"
)

const maxPlex = math.MaxUint32 - 1

// writer appends fields, most significant bit first. The first fault sticks.
type writer struct {
	buf     []byte
	start   int    // of the frame in buf
	pending uint64 // its low npend bits are not yet in buf
	npend   int
	element ElementID
	err     *Error
}

func (w *writer) fail(err error) {
	if w.err == nil {
		w.err = &Error{Offset: len(w.buf) - w.start, Element: w.element, Err: err}
	}
}

// bits writes a field of up to 32 bits that v is known to fit.
func (w *writer) bits(n int, v uint32) {
	w.pending = w.pending<<n | uint64(v)
	for w.npend += n; w.npend >= 8; {
		w.npend -= 8
		w.buf = append(w.buf, byte(w.pending>>w.npend))
	}
}

// field writes a value that comes from the caller and may not fit.
func (w *writer) field(n int, v uint16, what string) {
	if v>>n != 0 {
		w.fail(fmt.Errorf("%s is %d, expected at most %d", what, v, 1<<n-1))
	}
	w.bits(n, uint32(v))
}

// flag writes v and returns it.
func (w *writer) flag(v bool) bool {
	var bit uint32
	if v {
		bit = 1
	}
	w.bits(1, bit)
	return v
}

func (w *writer) plex(n int, v uint32) {
	for ; n <= 32; n *= 2 {
		escape := uint32(math.MaxUint32) >> (32 - n)
		if v < escape {
			w.bits(n, v)
			return
		}
		w.bits(n, escape)
	}
	w.fail(fmt.Errorf("a Plex number is 0x%X, expected at most 0x%X", v, uint32(maxPlex)))
}

// count writes a Plex(n) number that Parse would refuse above limit.
func (w *writer) count(n, v int, what string, limit int) {
	if v < 0 || v > limit {
		w.fail(fmt.Errorf("%s is %d, expected 0 to %d", what, v, limit))
	}
	w.plex(n, uint32(v))
}

func (w *writer) align() { w.bits(-w.npend&7, 0) }

func (w *writer) prefixed(n int, prefix uint8, code uint16, what string) {
	if prefix > prefixCoded {
		w.fail(fmt.Errorf("%s prefix is %d, expected 0 to 2", what, prefix))
	}
	w.bits(2, uint32(prefix))
	if prefix == prefixCoded {
		w.field(n, code, what)
	}
}

func (w *writer) bytes(b []byte) { w.buf = append(w.buf, b...) }

func (w *writer) text(b []byte) {
	if i := bytes.IndexByte(b, 0); i >= 0 {
		w.fail(fmt.Errorf("text has a zero at byte %d, expected none", i))
	}
	w.bytes(b)
	w.bits(8, 0)
}

// sizeField is the room left in buf for an ElementSize.
type sizeField struct{ start, end int }

// open starts an element. A good guess at its size saves close from moving it.
func (w *writer) open(id ElementID, guess int) sizeField {
	w.element = id
	w.plex(8, uint32(id))
	start := len(w.buf)
	w.plex(8, uint32(guess))
	return sizeField{start, len(w.buf)}
}

func (w *writer) close(s sizeField) {
	end := len(w.buf)
	w.plex(8, uint32(end-s.end))
	var size [7]byte
	n := copy(size[:], w.buf[end:])
	w.buf = w.buf[:end]
	if n == s.end-s.start {
		copy(w.buf[s.start:], size[:n])
		return
	}
	w.buf = slices.Replace(w.buf, s.start, s.end, size[:n]...)
}
