package mapping

import (
	"math"

	"github.com/mixbridge/mixbridge/bridge"
)

// A quantiser turns computed samples into those of an encoding.
type quantiser struct {
	encoding bridge.Encoding
	// dither adds triangular noise of one step to each sample that the
	// encoding cannot hold exactly. So digital silence stays silent, and short
	// words stored in long ones come back unchanged.
	dither bool
	track  int
}

// quantise fills out from samples that begin at a time. The Error of rounded
// is the largest change, and that of clipped the highest peak, both linear.
func (q quantiser) quantise(out []int32, samples []float64, at int64) (rounded, clipped bridge.Event) {
	var worst float64
	if q.encoding == bridge.Float32 {
		for i, v := range samples {
			short := float32(min(max(v, -math.MaxFloat32), math.MaxFloat32))
			worst = max(worst, math.Abs(float64(short)-v))
			out[i] = int32(math.Float32bits(short))
		}
	} else {
		worst, clipped = q.integers(out, samples, at)
	}
	if worst > 0 {
		rounded.Observe(at, at+int64(len(samples)), worst)
	}
	return rounded, clipped
}

func (q quantiser) integers(out []int32, samples []float64, at int64) (worst float64, clipped bridge.Event) {
	scale := float64(1 << 23)
	if q.encoding == bridge.Int32 {
		scale = 1 << 31
	}
	for i, v := range samples {
		exact := v * scale
		code := math.RoundToEven(exact)
		// Exactly full scale, which float audio can reach, is one step too
		// high: that is rounding, not clipping.
		if code > scale || code < -scale {
			clipped.Observe(at+int64(i), at+int64(i)+1, math.Abs(v))
			out[i] = int32(min(max(code, -scale), scale-1))
			continue
		}
		if q.dither && code != exact {
			code = max(math.RoundToEven(exact+triangular(q.track, at+int64(i))), -scale)
		}
		if code >= scale {
			code = scale - 1
		}
		if change := math.Abs(code - exact); change > worst {
			worst = change
		}
		out[i] = int32(code)
	}
	return worst / scale, clipped
}

// triangular returns noise between -1 and 1 that depends only on the track
// and the time, so that output does not depend on how it is read. It is the
// finaliser of the SplitMix64 generator.
func triangular(track int, at int64) float64 {
	z := (uint64(at) + uint64(track)<<44 + 1) * 0x9e3779b97f4a7c15
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	z ^= z >> 31
	return float64(int64(z>>32)-int64(uint32(z))) / (1 << 32)
}
