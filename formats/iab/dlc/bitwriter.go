package dlc

import "encoding/binary"

// bitWriter writes most significant bit first. It stores whole words, so buf
// must have eight bytes to spare.
type bitWriter struct {
	buf     []byte
	pos     uint   // in bits
	pending uint64 // ends with the bits of the last, unfinished byte
}

// bytes returns what was written, padded with zeros to a whole byte.
func (b *bitWriter) bytes() []byte { return b.buf[:(b.pos+7)>>3] }

// put writes v as a field of 1 to pairBits bits.
func (b *bitWriter) put(n uint, v uint64) {
	b.pending = b.pending<<(n&63) | v
	binary.BigEndian.PutUint64(b.buf[b.pos>>3:], b.pending<<(-(b.pos&7+n)&63))
	b.pos += n
}

// folded returns a residual's magnitude followed by its sign bit, and 1 if
// that sign is to be written.
func folded(e int32) (v uint64, signBits uint) {
	sign := e >> 31
	magnitude := uint32(e ^ sign - sign)
	return uint64(magnitude<<1 - uint32(sign)), uint(-magnitude >> 31)
}

func (b *bitWriter) direct(residuals []int32, w uint) {
	if w == 0 {
		return
	}
	for _, e := range residuals {
		v, signBits := folded(e)
		b.put(w+signBits, v)
	}
}

func (b *bitWriter) rice(residuals []int32, w uint) {
	for {
		residuals = residuals[writeRiceRun(b, residuals, w):]
		if len(residuals) == 0 {
			return
		}
		v, signBits := folded(residuals[0])
		for ones := uint(v >> (w + 1)); ones > 0; {
			n := min(ones, pairBits)
			b.put(n, 1<<n-1)
			ones -= n
		}
		b.put(1+w+signBits, v&(2<<w-1))
		residuals = residuals[1:]
	}
}

// writeRiceRunGo writes Rice codes and returns how many. It stops before a
// pair longer than pairBits.
func writeRiceRunGo(b *bitWriter, residuals []int32, w uint) int {
	buf, pos, pending := b.buf, b.pos, b.pending
	w &= 31
	n := 0
	for ; n < len(residuals)-1; n += 2 {
		v, signBits := folded(residuals[n])
		first, size := riceWord(v, w)
		size += signBits
		v, signBits = folded(residuals[n+1])
		second, secondSize := riceWord(v, w)
		secondSize += signBits
		if size += secondSize; size > pairBits {
			break
		}
		pending = pending<<(size&63) | first<<(secondSize&63) | second
		at := pos >> 3
		binary.BigEndian.PutUint64(buf[at:at+8], pending<<(-(pos&7+size)&63))
		pos += size
	}
	b.pos, b.pending = pos, pending
	return n
}

// riceWord returns the code of a folded residual, if that fits 64 bits, and
// its size without the sign. A zero has no sign, but its code is 0 at any length.
func riceWord(v uint64, w uint) (code uint64, size uint) {
	quotient := v >> (w + 1)
	return (1<<(quotient&63)-1)*(4<<w) | v&(2<<w-1), uint(quotient) + w + 1
}
