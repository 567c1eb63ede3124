package bitstream

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
)

// The preamble and the IAFrame element each follow a tag and a 32-bit length.
const (
	preambleTag = 0x01
	iaFrameTag  = 0x02
	wrapperSize = 5
)

// FrameSize returns the length of the frame at off from its two wrappers
// alone, and so does not notice if r ends inside the IAFrame. It returns
// io.EOF if r ends exactly at off.
func FrameSize(r io.ReaderAt, off int64) (int, error) {
	var head [wrapperSize]byte
	size := 0
	for _, tag := range [...]byte{preambleTag, iaFrameTag} {
		n, err := r.ReadAt(head[:], off+int64(size))
		switch {
		case n < wrapperSize && !errors.Is(err, io.EOF):
			return 0, &Error{Offset: size, Err: err}
		case n == 0 && size == 0:
			return 0, io.EOF
		}
		if size, err = wrapperEnd(head[:n], size, tag); err != nil {
			return 0, err
		}
	}
	return size, nil
}

// wrapperEnd returns the offset of the end of what the wrapper in head, which
// stands at the given offset, holds.
func wrapperEnd(head []byte, offset int, tag byte) (int, error) {
	name := "preamble"
	if tag == iaFrameTag {
		name = "IAFrame"
	}
	if len(head) > 0 && head[0] != tag {
		return 0, &Error{Offset: offset, Err: fmt.Errorf("found 0x%02X, expected the %s tag 0x%02X", head[0], name, tag)}
	}
	if len(head) < wrapperSize {
		return 0, &Error{Offset: offset, Err: fmt.Errorf("%w: found %d bytes, expected the %d of the %s tag and length",
			io.ErrUnexpectedEOF, len(head), wrapperSize, name)}
	}
	length := binary.BigEndian.Uint32(head[1:])
	if int64(offset)+wrapperSize+int64(length) > MaxFrameBytes {
		return 0, &Error{Offset: offset + 1, Err: fmt.Errorf("%s length is %d, expected a frame of at most %d bytes",
			name, length, MaxFrameBytes)}
	}
	return offset + wrapperSize + int(length), nil
}

// unwrap is wrapperEnd for a frame in memory, which must hold all the content.
func unwrap(data []byte, offset int, tag byte) (int, error) {
	end, err := wrapperEnd(data[offset:], offset, tag)
	if err == nil && end > len(data) {
		return 0, &Error{Offset: offset + 1, Err: fmt.Errorf("%w: found %d bytes after the length field, expected %d",
			io.ErrUnexpectedEOF, len(data)-offset-wrapperSize, end-offset-wrapperSize)}
	}
	return end, err
}
