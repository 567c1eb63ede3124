// Package pcm moves linear audio between files, where it is interleaved bytes,
// and spans, where it is planar and silence takes no room. [NewAudio] presents
// stretches of files as the audio of a scene, and [WriteInterleaved] and
// [WriteMono] pump a scene's audio out again.
//
// Every sample of a master passes through here, nearly always as 24-bit
// little-endian. That case has kernels of its own, which transpose eight
// channels at a time in tiles that fit the processor's cache.
package pcm

import (
	"fmt"
	"slices"

	"github.com/mixbridge/mixbridge/bridge"
)

// Format says how one sample is stored.
type Format struct {
	Bits      int // 8 (unsigned, as in WAV), 16, 24, 32 or, for float, 64
	Float     bool
	BigEndian bool
}

// FormatOf returns the little-endian format that holds an encoding exactly.
func FormatOf(e bridge.Encoding) Format {
	if e == bridge.Int24 {
		return Format{Bits: 24}
	}
	return Format{Bits: 32, Float: e == bridge.Float32}
}

// Size returns the number of bytes in a sample.
func (f Format) Size() int { return f.Bits / 8 }

// Encoding returns the narrowest encoding that holds the format's samples;
// for 64-bit float, the nearest.
func (f Format) Encoding() bridge.Encoding {
	switch {
	case f.Float:
		return bridge.Float32
	case f.Bits == 32:
		return bridge.Int32
	}
	return bridge.Int24
}

// String returns a name such as "24-bit" or "32-bit float".
func (f Format) String() string {
	if f.Float {
		return fmt.Sprintf("%d-bit float", f.Bits)
	}
	return fmt.Sprintf("%d-bit", f.Bits)
}

// swap changes stored samples, in place, to or from the signed little-endian
// form that the kernels work on, in which silence is zero bytes.
func (f Format) swap(b []byte) {
	switch size := f.Size(); {
	case size == 1:
		for i := range b {
			b[i] ^= 0x80
		}
	case !f.BigEndian:
	case size == 3:
		for ; len(b) >= 3; b = b[3:] {
			b[0], b[2] = b[2], b[0]
		}
	default:
		for ; len(b) >= size; b = b[size:] {
			slices.Reverse(b[:size])
		}
	}
}
