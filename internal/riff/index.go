package riff

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
)

// maxChunks is the greatest number of chunks in a file.
const maxChunks = 4096

// Open indexes a file of the given size. If the error is a [*CutError], the
// File is returned too and holds what is readable.
func Open(r io.ReaderAt, size int64) (*File, error) {
	f := &File{r: r}
	head := make([]byte, min(size, fileHeaderSize))
	if err := f.readAt(head, 0); err != nil {
		return nil, err
	}
	if !Sniff(head) {
		return nil, fmt.Errorf("byte 0: found %q, expected RIFF, RF64 or BW64, a size and WAVE", head)
	}
	f.Signature = Signature(head[:4])
	w := walker{File: f, size: size, statedEnd: int64(binary.LittleEndian.Uint32(head[4:])) + chunkHeaderSize}
	err := w.walk()
	cut, isCut := errors.AsType[*CutError](err)
	switch {
	case isCut:
		cut.earlier = w.junk
	case err != nil:
		return nil, err
	case len(w.junk) == 0:
		return f, nil
	default:
		last := len(w.junk) - 1
		cut = w.junk[last]
		cut.earlier = w.junk[:last]
	}
	for _, id := range []string{FormatID, DataID} {
		if _, ok := f.Find(id); !ok {
			return nil, fmt.Errorf("%s; with no %q chunk, nothing can be salvaged", cut.Error(), id)
		}
	}
	f.Doubt = cut
	return f, cut
}

// walker finds chunks by the file's true length, since the stated one is often wrong.
type walker struct {
	*File
	size      int64
	statedEnd int64
	wide      map[string]int64 // sizes from ds64
	padding   int64            // stray bytes skipped so far
	searched  int64            // bytes of junk searched so far
	probes    int              // would-be chunks tried so far
	junk      []*CutError      // damage after which the chunks went on
}

func (w *walker) walk() error {
	end := int64(fileHeaderSize)
	for {
		c, found, err := w.next(end)
		if err != nil {
			return err
		}
		if !found {
			break
		}
		if len(w.Chunks) == maxChunks {
			return fmt.Errorf("byte %d: found more than %d chunks, expected fewer", end, maxChunks)
		}
		if err := w.add(c); err != nil {
			return err
		}
		c = w.Chunks[len(w.Chunks)-1]
		end = c.Offset + c.Size
	}
	switch {
	case w.statedEnd > w.size+chunkHeaderSize:
		if w.statedEnd != sizeElsewhere+chunkHeaderSize { // which states no size
			w.Missing = w.statedEnd - w.size
		}
		w.Doubt = fmt.Errorf("byte %d: the file ends after a whole chunk: %d of %d bytes are readable", w.size, w.size, w.statedEnd)
		w.repair(4, "the header gives a file of %d bytes but it has %d; every chunk present is whole, but later ones may be missing",
			w.statedEnd, w.size)
	case w.statedEnd != w.size && w.statedEnd != end && w.statedEnd != end+1:
		w.repair(4, "the header gives a file of %d bytes but it has %d; it was read to its true end", w.statedEnd, w.size)
	}
	return nil
}

func (w *walker) add(c Chunk) error {
	if c.ID == DataID {
		c = w.mendData(c)
	}
	if have := w.size - c.Offset; c.Size > have {
		cut := &CutError{Offset: w.size, ID: c.ID, Have: have, Want: c.Size}
		c.Size = have
		w.Chunks = append(w.Chunks, c)
		if format, err := w.format(); err == nil && c.ID == DataID {
			cut.HaveFrames, cut.WantFrames = cut.Have/int64(format.FrameSize()), cut.Want/int64(format.FrameSize())
		}
		return cut
	}
	w.Chunks = append(w.Chunks, c)
	if c.ID == ds64ID && w.wide == nil && w.Signature != RIFF {
		return w.readDS64(c)
	}
	return nil
}

func (w *walker) fits(c Chunk) bool { return c.Size <= w.size-c.Offset }

// header reads what may be a chunk header. A read error shows when the caller
// goes on to look at the same bytes.
func (w *walker) header(at int64) (Chunk, bool) {
	var b [chunkHeaderSize]byte
	if at > w.size-chunkHeaderSize || w.readAt(b[:], at) != nil || !validID(string(b[:4])) {
		return Chunk{}, false
	}
	c := Chunk{ID: string(b[:4]), Offset: at + chunkHeaderSize, Size: int64(binary.LittleEndian.Uint32(b[4:]))}
	if size, ok := w.wide[c.ID]; ok && (c.Size == sizeElsewhere || c.ID == DataID && size > sizeElsewhere) {
		c.Size = size
	}
	return c, true
}

func validID(id string) bool {
	for _, c := range []byte(id) {
		if c < ' ' || c > '~' {
			return false
		}
	}
	return len(id) == 4 && id[0] != ' '
}

func (w *walker) readDS64(c Chunk) error {
	b, err := w.Bytes(c, ds64FixedSize+maxChunks*ds64RowSize)
	if err != nil {
		return err
	}
	if len(b) < ds64FixedSize-4 { // some writers leave out the empty table
		return fmt.Errorf("byte %d: found a ds64 chunk of %d bytes, expected at least %d", c.Offset, len(b), ds64FixedSize)
	}
	// Half the range leaves room to add an offset.
	size := func(b []byte) int64 { return int64(min(binary.LittleEndian.Uint64(b), math.MaxInt64/2)) }
	if w.statedEnd == sizeElsewhere+chunkHeaderSize || size(b) > sizeElsewhere {
		w.statedEnd = size(b) + chunkHeaderSize
	}
	w.wide = map[string]int64{DataID: size(b[8:])}
	if len(b) < ds64FixedSize {
		return nil
	}
	rows := binary.LittleEndian.Uint32(b[ds64FixedSize-4:])
	for b = b[ds64FixedSize:]; rows > 0 && len(b) >= ds64RowSize; rows, b = rows-1, b[ds64RowSize:] {
		w.wide[string(b[:4])] = size(b[4:])
	}
	return nil
}
