package riff

import (
	"bytes"
	"encoding/binary"
)

// chainTo returns the first of a row of chunks that leads exactly to one of the
// ends, and starts at from or later. It reads backwards, and so finds chunks
// whose identifiers it does not know. It gives up reach bytes before the
// last that it found, unless it is in XML, since ADM's can be far longer.
func (w *walker) chainTo(from, reach int64, ends ...int64) (first Chunk, found bool) {
	starts, nearest, to := map[int64]bool{}, w.size, from
	for _, end := range ends {
		starts[end], nearest, to = true, min(nearest, end), max(to, end)
	}
	for text := true; to > from && (text || nearest-to < reach) && len(starts) <= maxChunks; to -= searchStep {
		at := max(from, to-searchStep)
		b := w.window(at, to-at+chunkHeaderSize-1)
		for i := len(b) - chunkHeaderSize; i >= 0; i-- {
			if !nameLike(b[i : i+4]) {
				continue
			}
			c := Chunk{Offset: at + int64(i) + chunkHeaderSize, Size: int64(binary.LittleEndian.Uint32(b[i+4:]))}
			// Any loud sample before silence would pass for an empty chunk.
			if c.Size > 0 && w.fits(c) && (starts[c.end()] || starts[c.paddedEnd()]) {
				c.ID = string(b[i : i+4])
				first, found, starts[c.start()], nearest = c, true, true, min(nearest, c.start())
			}
		}
		text = bytes.IndexByte(b, 0) < 0 && bytes.IndexByte(b, '<') >= 0
	}
	return first, found
}

// nameLike is stricter than validID, so that audio seldom passes.
func nameLike(id []byte) bool {
	for i, c := range id {
		letter := 'a' <= c|0x20 && c|0x20 <= 'z'
		if !letter && c != '_' && (i == 0 || c != ' ' && (c < '0' || c > '9')) {
			return false
		}
	}
	return true
}
