// Package picture reads the size and depth of an image from its header, in the
// four formats of dome masters: PNG, JPEG, TIFF and TGA. It decodes no pixels
// and reads only a few bytes, so that a whole film can be checked in seconds.
// TGA has no signature, and is known by the ending of its name.
package picture

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

const (
	// maxSide is the greatest width or height, in pixels.
	maxSide = 1 << 20
	// maxSegments bounds the JPEG segments that come before the frame header.
	maxSegments = 4096
	headSize    = 32
)

var (
	readable = []string{".png", ".jpg", ".jpeg", ".tif", ".tiff", ".tga"}
	others   = []string{".exr", ".dpx", ".bmp", ".dds", ".webp", ".j2c", ".jp2"}
)

// A Header is what an image says of itself.
type Header struct {
	Width, Height int // in pixels
	Depth         int // bits for each colour
}

// String returns a form such as "4096×4096, 8-bit".
func (h Header) String() string { return fmt.Sprintf("%d×%d, %d-bit", h.Width, h.Height, h.Depth) }

// IsImage tells whether a name ends as those of images do, readable or not.
func IsImage(name string) bool {
	return slices.Contains(readable, ending(name)) || slices.Contains(others, ending(name))
}

func ending(name string) string { return strings.ToLower(filepath.Ext(name)) }

// Open reads the header of a file.
func Open(path string) (Header, error) {
	file, err := os.Open(path)
	if err != nil {
		return Header{}, err
	}
	h, err := Read(file, path)
	return h, errors.Join(err, file.Close())
}

// Read reads the header of an image with a name. For an image in another format
// the error is [errors.ErrUnsupported].
func Read(r io.ReaderAt, name string) (h Header, err error) {
	head, err := at(r, 0, headSize)
	switch {
	case err != nil && ending(name) == ".tga" && len(head) >= tgaHeaderSize:
		h, err = tga(head) // the only image that can be so short
	case err != nil:
	case bytes.HasPrefix(head, []byte("\x89PNG\r\n\x1a\n")):
		h, err = png(head)
	case bytes.HasPrefix(head, []byte("\xff\xd8\xff")):
		h, err = jpeg(r)
	case slices.Contains([]string{"II*\x00", "MM\x00*", "II+\x00", "MM\x00+"}, string(head[:4])):
		h, err = tiff(r, head)
	case ending(name) == ".tga":
		h, err = tga(head)
	case slices.Contains(readable, ending(name)):
		err = fmt.Errorf("byte 0: found %+q, expected the start of an image", head[:8])
	default:
		err = errors.ErrUnsupported
	}
	if err == nil && (min(h.Width, h.Height, h.Depth) < 1 || max(h.Width, h.Height) > maxSide || h.Depth > 64) {
		err = fmt.Errorf("found an image of %v, expected 1 to %d pixels a side and 1 to 64 bits", h, maxSide)
	}
	return h, err
}

// at reads n bytes. With an error it returns those that there were.
func at(r io.ReaderAt, offset int64, n int) ([]byte, error) {
	b := make([]byte, n)
	got, err := r.ReadAt(b, offset)
	switch {
	case got == n:
		return b, nil
	case errors.Is(err, io.EOF):
		err = fmt.Errorf("byte %d: found the end of the file, expected an image header", offset+int64(got))
	}
	return b[:got], err
}

// png reads the IHDR chunk (ISO/IEC 15948 section 11.2.2).
func png(head []byte) (Header, error) {
	if string(head[12:16]) != "IHDR" {
		return Header{}, fmt.Errorf("byte 12: found the chunk %+q, expected IHDR", head[12:16])
	}
	h := Header{int(binary.BigEndian.Uint32(head[16:])), int(binary.BigEndian.Uint32(head[20:])), int(head[24])}
	if head[25] == 3 { // the depth is that of an index into a palette
		h.Depth = 8
	}
	return h, nil
}

// jpeg walks the segments to the frame header (ITU-T T.81 section B.2.2).
func jpeg(r io.ReaderAt) (Header, error) {
	offset := int64(2)
	for range maxSegments {
		b, err := at(r, offset, 9)
		if err != nil {
			return Header{}, err
		}
		switch marker := b[1]; {
		case b[0] != 0xff || marker == 0xda || marker == 0xd9:
			return Header{}, fmt.Errorf("byte %d: found %#x, expected a JPEG frame header", offset, b[:2])
		case marker == 0xff: // a fill byte
			offset++
		case marker&0xf0 == 0xc0 && marker != 0xc4 && marker != 0xc8 && marker != 0xcc:
			return Header{int(binary.BigEndian.Uint16(b[7:])), int(binary.BigEndian.Uint16(b[5:])), int(b[4])}, nil
		default:
			offset += 2 + int64(binary.BigEndian.Uint16(b[2:]))
		}
	}
	return Header{}, fmt.Errorf("found over %d JPEG segments, expected a frame header", maxSegments)
}

const tgaHeaderSize = 18

func tga(head []byte) (Header, error) {
	const runLength, mapped, grey = 8, 1, 3
	kind, bits := head[2]&^runLength, head[16]
	if head[1] > 1 || kind < mapped || kind > grey || !slices.Contains([]byte{8, 15, 16, 24, 32}, bits) {
		return Header{}, fmt.Errorf("byte 0: found %#x, expected a TGA header", head[:tgaHeaderSize])
	}
	if kind == mapped {
		bits = head[7]
	}
	h := Header{int(binary.LittleEndian.Uint16(head[12:])), int(binary.LittleEndian.Uint16(head[14:])), 8}
	if kind != grey && (bits == 15 || bits == 16) {
		h.Depth = 5
	}
	return h, nil
}
