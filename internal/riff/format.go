package riff

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
)

const (
	// MaxChannels is the greatest number of channels in a file.
	MaxChannels = 4096
	// maxSampleRate is the greatest sample rate, in hertz.
	maxSampleRate = 6_144_000

	tagInteger    = 1
	tagFloat      = 3
	tagExtensible = 0xFFFE

	plainFormatSize      = 16
	extensibleFormatSize = 40
	maxFormatSize        = 1 << 17

	// An extensible format's GUID is the true tag followed by one of these.
	guidPlain   = "\x00\x00\x00\x00\x10\x00\x80\x00\x00\xAA\x00\x38\x9B\x71"
	guidBFormat = "\x00\x00\x21\x07\xD3\x11\x86\x44\xC8\xC1\xCA\x00\x00\x00"
)

// Format is the content of the fmt chunk.
type Format struct {
	Channels   int
	SampleRate int  // in hertz
	Bits       int  // that a sample takes up: 8 (unsigned), 16, 24, 32 or, for float, 64
	Float      bool // IEEE floating point rather than integer
	// ValidBits is how many of the top bits are in use; zero means all.
	ValidBits int
	// Mask has a bit for each channel's speaker, as in WAVE_FORMAT_EXTENSIBLE;
	// zero means not stated.
	Mask uint32
	// BFormat marks first- to third-order Furse-Malham Ambisonics (.amb).
	BFormat bool
}

// FrameSize is the number of bytes in one sample of every channel.
func (f Format) FrameSize() int { return f.Channels * f.Bits / 8 }

// Sound is a file's audio: its form and where it lies.
type Sound struct {
	Format
	Offset int64 // of the first sample, in bytes from the start of the file
	Frames int64 // whole samples in each channel
}

// Sound reads the fmt chunk and finds the data chunk. It may add to
// [File.Repairs], so call it once. Compressed audio gives an error that wraps
// [errors.ErrUnsupported].
func (f *File) Sound() (Sound, error) {
	format, err := f.format()
	if err != nil {
		return Sound{}, err
	}
	data, ok := f.Find(DataID)
	if !ok {
		return Sound{}, errors.New("found no data chunk, expected one with the audio")
	}
	frame := int64(format.FrameSize())
	if odd := data.Size % frame; odd != 0 {
		f.repair(data.Offset+data.Size-odd, "ignored %d bytes at the end of the audio, less than one sample of every track", odd)
	}
	return Sound{Format: format, Offset: data.Offset, Frames: data.Size / frame}, nil
}

func (f *File) format() (Format, error) {
	c, ok := f.Find(FormatID)
	if !ok {
		return Format{}, errors.New("found no fmt chunk, expected one that describes the audio")
	}
	b, err := f.Bytes(c, maxFormatSize)
	if err != nil {
		return Format{}, err
	}
	format, err := parseFormat(b)
	if err != nil {
		return Format{}, fmt.Errorf("byte %d: fmt chunk: %w", c.Offset, err)
	}
	return format, nil
}

func parseFormat(b []byte) (Format, error) {
	if len(b) < plainFormatSize {
		return Format{}, fmt.Errorf("found %d bytes, expected at least %d", len(b), plainFormatSize)
	}
	le := binary.LittleEndian
	tag, align, bits := le.Uint16(b), int(le.Uint16(b[12:])), int(le.Uint16(b[14:]))
	f := Format{
		Channels:   int(le.Uint16(b[2:])),
		SampleRate: int(min(le.Uint32(b[4:]), math.MaxInt32)),
		Bits:       (bits + 7) &^ 7,
	}
	valid := bits
	// Pro Tools pads a plain chunk to the extensible size, so only the tag counts.
	if tag == tagExtensible {
		if len(b) < extensibleFormatSize {
			return Format{}, fmt.Errorf("found %d bytes, expected %d for an extensible format", len(b), extensibleFormatSize)
		}
		guid := string(b[26:extensibleFormatSize])
		if guid != guidPlain && guid != guidBFormat {
			return Format{}, fmt.Errorf("found the sub-format %x, expected PCM: %w", b[24:extensibleFormatSize], errors.ErrUnsupported)
		}
		tag, valid, f.Mask, f.BFormat = le.Uint16(b[24:]), int(le.Uint16(b[18:])), le.Uint32(b[20:]), guid == guidBFormat
	}
	if tag != tagInteger && tag != tagFloat {
		return Format{}, fmt.Errorf("found the format tag %#04x, expected integer or floating-point PCM: %w", tag, errors.ErrUnsupported)
	}
	f.Float = tag == tagFloat
	if valid < f.Bits {
		f.ValidBits = valid
	}
	if err := f.check(); err != nil {
		return Format{}, err
	}
	if align != f.FrameSize() {
		return Format{}, fmt.Errorf("found %d bytes a frame, expected %d for %d channels of %d bits", align, f.FrameSize(), f.Channels, bits)
	}
	return f, nil
}

func (f Format) check() error {
	switch {
	case f.Channels < 1 || f.Channels > MaxChannels:
		return fmt.Errorf("found %d channels, expected 1 to %d", f.Channels, MaxChannels)
	case f.SampleRate < 1 || f.SampleRate > maxSampleRate:
		return fmt.Errorf("found a sample rate of %d Hz, expected 1 to %d", f.SampleRate, maxSampleRate)
	case f.Bits < 8 || f.Bits%8 != 0:
		return fmt.Errorf("found %d bits a sample, expected a whole number of bytes", f.Bits)
	case f.Float && f.Bits != 32 && f.Bits != 64:
		return fmt.Errorf("found %d-bit floating point, expected 32 or 64: %w", f.Bits, errors.ErrUnsupported)
	case !f.Float && f.Bits > 32:
		return fmt.Errorf("found %d-bit integers, expected at most 32: %w", f.Bits, errors.ErrUnsupported)
	}
	return nil
}

// marshal gives the plain form, which every ADM tool reads, unless a field
// needs the extensible one.
func (f Format) marshal() []byte {
	le := binary.LittleEndian
	tag := uint16(tagInteger)
	if f.Float {
		tag = tagFloat
	}
	b := le.AppendUint16(make([]byte, 0, extensibleFormatSize), tag)
	b = le.AppendUint16(b, uint16(f.Channels))
	b = le.AppendUint32(b, uint32(f.SampleRate))
	b = le.AppendUint32(b, uint32(f.SampleRate*f.FrameSize()))
	b = le.AppendUint16(b, uint16(f.FrameSize()))
	b = le.AppendUint16(b, uint16(f.Bits))
	if f.Mask == 0 && f.ValidBits == 0 && !f.BFormat {
		return b
	}
	le.PutUint16(b, tagExtensible)
	b = le.AppendUint16(b, extensibleFormatSize-plainFormatSize-2)
	b = le.AppendUint16(b, uint16(cmp.Or(f.ValidBits, f.Bits)))
	b = le.AppendUint32(b, f.Mask)
	b = le.AppendUint16(b, tag)
	if f.BFormat {
		return append(b, guidBFormat...)
	}
	return append(b, guidPlain...)
}
