package picture

import (
	"encoding/binary"
	"fmt"
	"io"
	"math"
)

// maxTags bounds the entries of a TIFF directory.
const maxTags = 4096

// The tags and types of TIFF 6.0 sections 2 and 8.
const (
	tagWidth, tagHeight, tagBits   = 256, 257, 258
	typeShort, typeLong, typeLong8 = 3, 4, 16
)

// tiffFile reads TIFF, or BigTIFF, which has words of eight bytes.
type tiffFile struct {
	io.ReaderAt
	order binary.ByteOrder
	word  int
}

func (t tiffFile) number(b []byte, size int) int64 {
	switch size {
	case 2:
		return int64(t.order.Uint16(b))
	case 4:
		return int64(t.order.Uint32(b))
	}
	return int64(min(t.order.Uint64(b), math.MaxInt64/2))
}

// tiff reads the first directory.
func tiff(r io.ReaderAt, head []byte) (Header, error) {
	t, countSize := tiffFile{r, binary.LittleEndian, 4}, 2
	if head[0] == 'M' {
		t.order = binary.BigEndian
	}
	if t.order.Uint16(head[2:]) == '+' {
		t.word, countSize = 8, 8
	}
	offset := t.number(head[t.word:], t.word)
	b, err := at(r, offset, countSize)
	if err != nil {
		return Header{}, err
	}
	count, entrySize := t.number(b, countSize), 4+2*t.word
	if count < 1 || count > maxTags {
		return Header{}, fmt.Errorf("byte %d: found %d TIFF tags, expected 1 to %d", offset, count, maxTags)
	}
	h := Header{Depth: 1}
	fields := map[uint16]*int{tagWidth: &h.Width, tagHeight: &h.Height, tagBits: &h.Depth}
	for b, err = at(r, offset+int64(countSize), int(count)*entrySize); len(b) > 0 && err == nil; b = b[entrySize:] {
		if field := fields[t.order.Uint16(b)]; field != nil {
			*field, err = t.firstValue(b)
		}
	}
	return h, err
}

func (t tiffFile) firstValue(entry []byte) (_ int, err error) {
	kind := t.order.Uint16(entry[2:])
	size := map[uint16]int{typeShort: 2, typeLong: 4, typeLong8: 8}[kind]
	count, value := t.number(entry[4:], t.word), entry[4+t.word:]
	if size == 0 || count == 0 {
		return 0, fmt.Errorf("TIFF tag %d: found %d values of type %d, expected a whole number", t.order.Uint16(entry), count, kind)
	}
	if count > int64(t.word/size) { // the values lie elsewhere
		if value, err = at(t, t.number(value, t.word), size); err != nil {
			return 0, err
		}
	}
	return int(min(t.number(value, size), math.MaxInt32)), nil
}
