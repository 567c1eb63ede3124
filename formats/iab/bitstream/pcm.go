package bitstream

import (
	"encoding/binary"
	"fmt"
	"slices"
)

// The range of a sample in 24-bit units.
const (
	minSample = -1 << 23
	maxSample = 1<<23 - 1
)

func (f Format) pcmBytes() int { return f.Samples() * f.BitDepth.Bits() / 8 }

// DecodePCM fills dst from the Data of an AudioDataPCM element. Samples are
// in right-justified 24-bit units, so 16-bit audio is multiplied by 256.
func DecodePCM(dst []int32, data []byte, depth BitDepth) error {
	if err := (Format{BitDepth: depth}).Check(); err != nil {
		return err
	}
	if want := len(dst) * depth.Bits() / 8; len(data) != want {
		return fmt.Errorf("found %d bytes of PCM, expected %d", len(data), want)
	}
	if depth == Depth16 {
		for i := range dst {
			dst[i] = int32(int16(binary.LittleEndian.Uint16(data[2*i:]))) << 8
		}
		return nil
	}
	for ; len(dst) >= 4 && len(data) >= 12; dst, data = dst[4:], data[12:] {
		dst[0] = int32(binary.LittleEndian.Uint32(data)) << 8 >> 8
		dst[1] = int32(binary.LittleEndian.Uint32(data[2:])) >> 8
		dst[2] = int32(binary.LittleEndian.Uint32(data[5:])) >> 8
		dst[3] = int32(binary.LittleEndian.Uint32(data[8:])) >> 8
	}
	for i := range dst {
		dst[i] = int32(data[3*i]) | int32(data[3*i+1])<<8 | int32(int8(data[3*i+2]))<<16
	}
	return nil
}

// AppendPCM appends samples, in 24-bit units, as the Data of an AudioDataPCM
// element. It refuses a sample that the depth cannot hold exactly.
func AppendPCM(dst []byte, samples []int32, depth BitDepth) ([]byte, error) {
	if err := (Format{BitDepth: depth}).Check(); err != nil {
		return dst, err
	}
	size := len(samples) * depth.Bits() / 8
	grown := slices.Grow(dst, size)[:len(dst)+size]
	out, rest := grown[len(dst):], samples
	var seen int32 // every bit set in a sample, once offset to be unsigned
	if depth == Depth16 {
		for i, s := range samples {
			seen |= s - minSample
			binary.LittleEndian.PutUint16(out[2*i:], uint16(s>>8))
		}
		rest = nil
	}
	for ; len(rest) >= 4 && len(out) >= 12; rest, out = rest[4:], out[12:] {
		a, b, c, d := rest[0], rest[1], rest[2], rest[3]
		seen |= (a - minSample) | (b - minSample) | (c - minSample) | (d - minSample)
		binary.LittleEndian.PutUint32(out, uint32(a&0xFFFFFF|b<<24))
		binary.LittleEndian.PutUint32(out[4:], uint32(b>>8&0xFFFF|c<<16))
		binary.LittleEndian.PutUint32(out[8:], uint32(c>>16&0xFF|d<<8))
	}
	for i, s := range rest {
		seen |= s - minSample
		out[3*i], out[3*i+1], out[3*i+2] = byte(s), byte(s>>8), byte(s>>16)
	}
	if seen&^depth.mask() != 0 {
		return dst, depth.CheckSamples(samples)
	}
	return grown, nil
}

// mask has the bits that a sample of this depth may use, once offset to be unsigned.
func (d BitDepth) mask() int32 { return 1<<24 - 1<<(24-d.Bits()) }

// CheckSamples names the first sample, in 24-bit units, that the depth cannot
// hold exactly.
func (d BitDepth) CheckSamples(samples []int32) error {
	mask := d.mask()
	for i, s := range samples {
		switch {
		case s < minSample || s > maxSample:
			return fmt.Errorf("sample %d is %d, expected %d to %d", i, s, minSample, maxSample)
		case (s-minSample)&^mask != 0:
			return fmt.Errorf("sample %d is %d, expected a multiple of 256 in 16-bit audio", i, s)
		}
	}
	return nil
}
