// Package caf reads and writes the header of a Core Audio Format file of
// linear PCM. After an eight-byte file header come chunks with big-endian
// 64-bit sizes and no padding: desc describes the samples, and data holds an
// edit count and then the samples, interleaved, in either byte order.
package caf

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"strings"
)

// Limits on a file.
const (
	maxChunks     = 4096
	maxChannels   = 4096
	maxSampleRate = 6_144_000 // hertz
)

const (
	fileHeader      = "caff\x00\x01\x00\x00"
	chunkHeaderSize = 12
	descSize        = 32
	editCountSize   = 4
	sizeToEnd       = -1

	flagFloat        = 1 << 0
	flagLittleEndian = 1 << 1
)

// Format is the content of the desc chunk.
type Format struct {
	Channels     int
	SampleRate   int // in hertz
	Bits         int // 16, 24, 32 or, for float, 64
	Float        bool
	LittleEndian bool
}

// FrameSize is the number of bytes in one sample of every channel.
func (f Format) FrameSize() int { return f.Channels * f.Bits / 8 }

// File says where the audio of a file lies.
type File struct {
	Format
	Offset int64 // of the first sample, in bytes
	Frames int64 // whole samples of each channel that are present
	// Missing counts the samples of each channel that the header promises and
	// the file lacks. Above zero, the file is cut.
	Missing int64
	// Stray counts the bytes at the end that are no chunk. They may be audio
	// whose writer stopped before it could correct the size.
	Stray int64
	// Others lists the types of the chunks that were passed over, padding aside.
	Others []string
}

// Open reads the chunk headers of a file of the given size.
func Open(r io.ReaderAt, size int64) (*File, error) {
	var b [descSize]byte
	if n, _ := r.ReadAt(b[:len(fileHeader)], 0); string(b[:6]) != fileHeader[:6] {
		return nil, fmt.Errorf("byte 0: found %q, expected a CAF file of version 1", b[:n])
	}
	f := &File{}
	at := int64(len(fileHeader))
	for chunks := 0; at <= size-chunkHeaderSize; chunks++ {
		if chunks == maxChunks {
			return nil, fmt.Errorf("byte %d: found more than %d chunks, expected fewer", at, maxChunks)
		}
		length, err := f.readChunk(io.NewSectionReader(r, at, size-at), at)
		if err != nil {
			return nil, fmt.Errorf("byte %d: %w", at, err)
		}
		at += chunkHeaderSize + length
	}
	if f.Offset == 0 {
		return nil, fmt.Errorf("byte %d: found the end of the file, expected a data chunk", size)
	}
	return f, nil
}

// readChunk reads the chunk with which r starts and returns the size of as
// much of its payload as is present.
func (f *File) readChunk(r *io.SectionReader, at int64) (int64, error) {
	var b [descSize]byte
	if _, err := io.ReadFull(r, b[:chunkHeaderSize]); err != nil {
		return 0, err
	}
	kind, length, rest := string(b[:4]), int64(binary.BigEndian.Uint64(b[4:])), r.Size()-chunkHeaderSize
	switch {
	case f.Channels == 0:
		if kind != "desc" || length < descSize || length > rest {
			return 0, fmt.Errorf("found a %q chunk of %d bytes, expected a whole desc chunk", kind, length)
		}
		if _, err := io.ReadFull(r, b[:]); err != nil {
			return 0, err
		}
		return length, f.parse(b[:])
	case kind == "data" && f.Offset == 0:
		if length == sizeToEnd {
			length = rest
		}
		if min(length, rest) < editCountSize {
			return 0, fmt.Errorf("found a data chunk of %d bytes, expected at least %d", min(length, rest), editCountSize)
		}
		frame := int64(f.FrameSize())
		f.Offset = at + chunkHeaderSize + editCountSize
		f.Frames = (min(length, rest) - editCountSize) / frame
		f.Missing = (length-editCountSize)/frame - f.Frames
	case b == [descSize]byte{}: // padding
	case f.Offset != 0 && strings.ContainsFunc(kind, func(r rune) bool { return r < ' ' || r > '~' }):
		f.Stray = r.Size()
		return rest, nil
	case length < 0:
		return 0, fmt.Errorf("found a %q chunk of %d bytes, expected a size of zero or more", kind, length)
	case kind != "free":
		f.Others = append(f.Others, kind)
	}
	return min(length, rest), nil
}

func (f *Format) parse(desc []byte) error {
	be := binary.BigEndian
	rate, codec, flags := math.Float64frombits(be.Uint64(desc)), string(desc[8:12]), be.Uint32(desc[12:])
	frameSize, channels, bits := be.Uint32(desc[16:]), be.Uint32(desc[24:]), be.Uint32(desc[28:])
	float := flags&flagFloat != 0
	switch {
	case codec != "lpcm":
		return fmt.Errorf("found the audio format %q, expected lpcm: %w", codec, errors.ErrUnsupported)
	case !(rate >= 1 && rate <= maxSampleRate):
		return fmt.Errorf("found a sample rate of %g Hz, expected 1 to %d", rate, maxSampleRate)
	case rate != math.Trunc(rate):
		return fmt.Errorf("found a sample rate of %g Hz, expected a whole number: %w", rate, errors.ErrUnsupported)
	case channels < 1 || channels > maxChannels:
		return fmt.Errorf("found %d channels, expected 1 to %d", channels, maxChannels)
	case bits != 32 && (float && bits != 64 || !float && bits != 16 && bits != 24):
		return fmt.Errorf("found %d bits a sample, expected 16, 24, 32 or floating point: %w", bits, errors.ErrUnsupported)
	case frameSize != channels*bits/8:
		return fmt.Errorf("found %d bytes a frame, expected %d for %d packed channels of %d bits: %w",
			frameSize, channels*bits/8, channels, bits, errors.ErrUnsupported)
	}
	*f = Format{Channels: int(channels), SampleRate: int(rate), Bits: int(bits), Float: float, LittleEndian: flags&flagLittleEndian != 0}
	return nil
}

// Header returns all that precedes the samples in a file of so many frames.
func (f Format) Header(frames int64) []byte {
	be := binary.BigEndian
	flags := 0
	if f.Float {
		flags |= flagFloat
	}
	if f.LittleEndian {
		flags |= flagLittleEndian
	}
	b := be.AppendUint64([]byte(fileHeader+"desc"), descSize)
	b = append(be.AppendUint64(b, math.Float64bits(float64(f.SampleRate))), "lpcm"...)
	const framesPerPacket = 1
	for _, v := range []int{flags, f.FrameSize(), framesPerPacket, f.Channels, f.Bits} {
		b = be.AppendUint32(b, uint32(v))
	}
	b = be.AppendUint64(append(b, "data"...), uint64(editCountSize+frames*int64(f.FrameSize())))
	return be.AppendUint32(b, 0)
}
