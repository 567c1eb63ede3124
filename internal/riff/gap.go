package riff

import (
	"bytes"
	"encoding/binary"
	"fmt"
)

const (
	// maxPadding is the most blank padding, in bytes, skipped in one file.
	maxPadding = 16 << 20
	// maxAlignment is the most blank bytes that are likelier to align a chunk
	// than to be silence which the size of the audio leaves out.
	maxAlignment = 4096
)

// next finds the chunk that follows a payload which ends at end.
func (w *walker) next(end int64) (Chunk, bool, error) {
	padded := end
	if n := len(w.Chunks); n > 0 {
		padded += w.Chunks[n-1].Size & 1
	}
	if c, ok := w.header(padded); ok && w.trusted(c) {
		return c, true, nil
	}
	if c, ok := w.header(end); ok && w.trusted(c) {
		w.repair(end, "found the %q chunk, expected a pad byte before it", c.ID)
		return c, true, nil
	}
	at, err := w.skipPadding(padded)
	if err != nil {
		return Chunk{}, false, err
	}
	if at >= w.size {
		if at > padded && (w.spareFrames(w.size) > 0 || padded < w.statedEnd) {
			w.skipBlank(padded, w.size, "the end of the file")
		}
		return Chunk{}, false, nil
	}
	return w.afterGap(end, padded, at)
}

// afterGap finds the next chunk when it is not plainly in its place. The bytes
// from padded to at are blank.
func (w *walker) afterGap(end, padded, at int64) (Chunk, bool, error) {
	c, ok := w.header(at)
	if unpadded, found := w.header(end); found && end < padded && w.fits(unpadded) && (!ok || !w.fits(c)) {
		c, ok = unpadded, true
	}
	// Past the stated end, only a whole chunk or a cut one that matters counts:
	// tag editors append data of their own there.
	beyond := at >= w.statedEnd && len(w.Chunks) > 0
	ok = ok && (w.fits(c) || !beyond || essential(c.ID))
	// Audio that its size leaves out must not pass for a chunk.
	if ok && w.afterAudio() && !familiar(c.ID) && (beyond || c.Size == 0) {
		ok = w.trusted(c)
	}
	if !ok || !familiar(c.ID) && !w.trusted(c) {
		// Stray letters can look like a header, but a chunk that ends in time is one.
		if near, found := w.searchNear(at); found && (!ok || c.end() > near.start()) {
			return near, true, w.skipStray(padded, near)
		}
	}
	if (!beyond || w.afterAudio() && !w.isTag(at)) && (!ok || !familiar(c.ID) && !w.fits(c)) {
		if w.endsInStray(at) {
			w.repair(padded, "skipped %d stray bytes of padding before the end of the file", w.size-padded)
			return Chunk{}, false, nil
		}
		if far, found := w.searchFar(at); found {
			return far, true, w.skipJunk(padded, far.start())
		}
	}
	switch {
	case !ok:
		return Chunk{}, false, w.stop(at, beyond)
	case c.start() < padded:
		w.repair(end, "found the %q chunk, expected a pad byte before it", c.ID)
	case c.start() > padded:
		w.skipBlank(padded, at, fmt.Sprintf("the %q chunk", c.ID))
	}
	return c, true, nil
}

// spareFrames returns how many samples a track would gain if the last chunk,
// being the audio, ran on to the offset.
func (w *walker) spareFrames(to int64) int64 {
	data, frame := w.lastAudio()
	if frame == 0 {
		return 0
	}
	return (to-data.Offset)/frame - data.Size/frame
}

func (w *walker) afterAudio() bool {
	return len(w.Chunks) > 0 && w.Chunks[len(w.Chunks)-1].ID == DataID
}

// lastAudio returns the last chunk and the size of its frames, or 0 if it is not audio.
func (w *walker) lastAudio() (Chunk, int64) {
	if !w.afterAudio() {
		return Chunk{}, 0
	}
	frame := 1
	if format, err := w.format(); err == nil {
		frame = format.FrameSize()
	}
	return w.Chunks[len(w.Chunks)-1], int64(frame)
}

// skipBlank passes zeros and blanks. A long run that would complete the audio
// to the sample is damage.
func (w *walker) skipBlank(from, to int64, before string) {
	spare := w.spareFrames(to)
	if spare == 0 {
		w.repair(from, "skipped %d stray bytes of padding before %s", to-from, before)
		return
	}
	data, frame := w.lastAudio()
	if to-from > maxAlignment && from < w.statedEnd && (to-data.Offset)%frame <= frame&1 {
		w.junk = append(w.junk, &CutError{Offset: from, Have: chunkHeaderSize, found: "only blank bytes", skipped: to - from, spare: spare})
		return
	}
	w.repair(from, "skipped %d stray bytes of padding before %s; if they are audio, it is %d silent samples longer than its stated size",
		to-from, before, spare)
}

// mayMatter tells whether a few bytes could be audio, or have the size field of
// a small chunk whose identifier is corrupt.
func (w *walker) mayMatter(from, to int64) bool {
	b, payload := w.window(from, chunkHeaderSize), to-from-chunkHeaderSize
	return w.spareFrames(to) > 0 ||
		payload > 0 && len(b) == chunkHeaderSize && (int64(binary.LittleEndian.Uint32(b[4:]))+1)&^1 == payload
}

// endsInStray tells whether a file that is as long as it states has only padding left.
func (w *walker) endsInStray(at int64) bool {
	return w.statedEnd == w.size && w.size-at <= maxStray && !familiar(string(w.window(at, 4))) && !w.mayMatter(at, w.size)
}

// skipStray passes a few bytes of any value.
func (w *walker) skipStray(from int64, c Chunk) error {
	if w.mayMatter(from, c.start()) {
		return w.skipJunk(from, c.start())
	}
	w.repair(from, "skipped %d stray bytes of padding before the %q chunk", c.start()-from, c.ID)
	return nil
}

// skipJunk records damage after which the chunks go on.
func (w *walker) skipJunk(from, to int64) error {
	cut, err := w.damage(from, to)
	if err != nil {
		return err
	}
	cut.skipped, w.junk = to-from, append(w.junk, cut)
	return nil
}

// stop ends the walk at bytes that lead to no chunk.
func (w *walker) stop(at int64, beyond bool) error {
	cut, err := w.damage(at, w.size)
	switch {
	case err != nil:
		return err
	case beyond && (cut.spare == 0 || w.isTag(at)):
		w.repair(at, "ignored %d bytes after the last chunk", w.size-at)
		return nil
	case w.statedEnd > w.size && cut.Have < chunkHeaderSize: // a header that is cut
		cut.spare = 0
	}
	return cut
}

func (w *walker) damage(from, to int64) (*CutError, error) {
	found := make([]byte, min(w.size-from, chunkHeaderSize))
	err := w.readAt(found, from)
	return &CutError{Offset: from, Have: int64(len(found)), found: fmt.Sprintf("%q", found), spare: w.spareFrames(to)}, err
}

// isTag recognises what tag editors append: ID3 in either version, and APE.
func (w *walker) isTag(at int64) bool {
	b := make([]byte, min(w.size-at, chunkHeaderSize))
	return w.readAt(b, at) == nil &&
		(bytes.HasPrefix(b, []byte("TAG")) || bytes.HasPrefix(b, []byte("ID3")) || bytes.HasPrefix(b, []byte("APETAGEX")))
}

// skipPadding returns the first offset from at that holds no zero or blank.
func (w *walker) skipPadding(at int64) (int64, error) {
	var buffer [4096]byte
	for at < w.size && w.padding < maxPadding {
		b := buffer[:min(int64(len(buffer)), w.size-at)]
		if err := w.readAt(b, at); err != nil {
			return 0, err
		}
		for _, c := range b {
			if c != 0 && c != ' ' && c != '\n' && c != '\r' {
				return at, nil
			}
			at++
			w.padding++
		}
	}
	return at, nil
}
