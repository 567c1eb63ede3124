package pcm

import (
	"encoding/binary"
	"math"

	"github.com/mixbridge/mixbridge/bridge"
)

// tileFrames is how many frames are transposed before moving on in time. At
// 128 channels a tile stays in the second-level cache while every group of
// channels visits it, and each visit is long enough for prefetching to pay.
const tileFrames = 256

// An unpacker holds the working memory for taking frames apart.
type unpacker struct {
	columns []byte
	discard [tileFrames]int32 // takes the silent channels of a group
}

// unpack stores the frames of raw in the channels that are not nil, from
// sample at onwards.
func (u *unpacker) unpack(channels [][]int32, at int, raw []byte, f Format) {
	size := f.Size()
	stride := size * len(channels)
	frames := len(raw) / stride
	if stride == 3 && size == 3 {
		if channels[0] != nil {
			Int24s(channels[0][at:at+frames], raw)
		}
		return
	}
	for done := 0; done < frames; done += tileFrames {
		tile, from, to := raw[done*stride:], at+done, at+min(done+tileFrames, frames)
		c := 0
		for ; size == 3 && c+groupSize <= len(channels); c += groupSize {
			u.unpackGroup(channels[c:c+groupSize], from, to, tile[3*c:], stride)
		}
		for ; c < len(channels); c++ {
			if channels[c] != nil {
				gather(channels[c][from:to], tile[size*c:], stride, f)
			}
		}
	}
}

func (u *unpacker) unpackGroup(channels [][]int32, from, to int, raw []byte, stride int) {
	var g group
	sounding, last := 0, 0
	for i, track := range channels {
		g[i] = u.discard[:to-from]
		if track != nil {
			g[i], sounding, last = track[from:to], sounding+1, i
		}
	}
	switch sounding {
	case 0:
	case 1:
		gather24(g[last], raw[3*last:], stride)
	default:
		split24(&g, raw, stride)
	}
}

// gather reads one channel, whose samples are stride bytes apart, in the
// format's own encoding.
func gather(dst []int32, src []byte, stride int, f Format) {
	le := binary.LittleEndian
	switch f.Bits {
	case 8:
		for i := range dst {
			dst[i] = int32(int8(src[i*stride])) << 16
		}
	case 16:
		for i := range dst {
			dst[i] = int32(int16(le.Uint16(src[i*stride:]))) << 8
		}
	case 24:
		gather24(dst, src, stride)
	case 32:
		for i := range dst {
			dst[i] = int32(le.Uint32(src[i*stride:]))
		}
	default:
		for i := range dst {
			dst[i] = int32(math.Float32bits(float32(math.Float64frombits(le.Uint64(src[i*stride:])))))
		}
	}
}

// widen changes samples to an encoding that is at least as wide.
func widen(samples []int32, from, to bridge.Encoding) {
	if from == to {
		return
	}
	if from == bridge.Int24 {
		for i := range samples {
			samples[i] <<= 8
		}
	}
	if to == bridge.Float32 {
		for i, v := range samples {
			samples[i] = int32(math.Float32bits(float32(v) / (1 << 31)))
		}
	}
}

// vetFloats silences the samples that no finite float32 stands for. It returns
// the index of the first, their number, and the most that rounding to float32
// will change one of the rest.
func vetFloats(raw []byte, size int) (first, count int, rounding float64) {
	le := binary.LittleEndian
	for i := 0; i < len(raw); i += size {
		if size == 4 {
			const exponent = 0xFF << 23
			if le.Uint32(raw[i:])&exponent != exponent {
				continue
			}
		} else if v := math.Float64frombits(le.Uint64(raw[i:])); math.Abs(v) <= math.MaxFloat32 {
			rounding = max(rounding, math.Abs(v-float64(float32(v))))
			continue
		}
		if count++; count == 1 {
			first = i / size
		}
		clear(raw[i : i+size])
	}
	return first, count, rounding
}
