package pcm

import (
	"bytes"
	"encoding/binary"
	"slices"
)

// zeroBytes and zeroSamples are never written to.
var (
	zeroBytes   [16 << 10]byte
	zeroSamples [tileFrames]int32
)

func allZero(b []byte) bool {
	for len(b) > len(zeroBytes) {
		if !bytes.Equal(b[:len(zeroBytes)], zeroBytes[:]) {
			return false
		}
		b = b[len(zeroBytes):]
	}
	return bytes.Equal(b, zeroBytes[:len(b)])
}

func isNil(track []int32) bool { return track == nil }

// findSound calls wake for each channel that is nil in channels and has a
// sample other than zero in raw. Wake must set it.
func (u *unpacker) findSound(raw []byte, sampleSize int, channels [][]int32, wake func(channel int)) {
	if !slices.ContainsFunc(channels, isNil) || allZero(raw) {
		return
	}
	if len(channels) == 1 {
		wake(0)
		return
	}
	// A row is a few frames that make whole vectors, and keeps each channel in its columns.
	frameSize := sampleSize * len(channels)
	frames := 32
	for frames > 1 && frames/2*frameSize%32 == 0 && frames*frameSize > 512 {
		frames /= 2
	}
	u.columns = sized(u.columns, frames*frameSize)
	// In dense audio the first rows settle every channel.
	for _, part := range [...][]byte{raw[:min(len(raw), 4*len(u.columns))], raw} {
		clear(u.columns)
		orRows(u.columns, part)
		frame := u.columns[:frameSize]
		orRows(frame, u.columns[frameSize:])
		silent := false
		for c, track := range channels {
			switch {
			case track != nil:
			case allZero(frame[c*sampleSize:][:sampleSize]):
				silent = true
			default:
				wake(c)
			}
		}
		if !silent {
			return
		}
	}
}

// orRows cuts b into rows as long as sum, and ORs each into sum.
func orRows(sum, b []byte) { plainOrRows(sum, b[vectorOrRows(sum, b):]) }

func plainOrRows(sum, b []byte) {
	le, n := binary.LittleEndian, len(sum)
	for ; n%8 == 0 && len(b) >= 4*n; b = b[4*n:] {
		r0, r1, r2, r3 := b[:n:n], b[n:][:n:n], b[2*n:][:n:n], b[3*n:][:n:n]
		for i := 0; i <= n-8; i += 8 {
			word := sum[i : i+8 : n]
			le.PutUint64(word, le.Uint64(word)|le.Uint64(r0[i:i+8])|le.Uint64(r1[i:i+8])|le.Uint64(r2[i:i+8])|le.Uint64(r3[i:i+8]))
		}
	}
	for ; len(b) > 0; b = b[min(n, len(b)):] {
		for i, v := range b[:min(n, len(b))] {
			sum[i] |= v
		}
	}
}
