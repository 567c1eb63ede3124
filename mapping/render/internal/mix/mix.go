// Package mix holds the inner loops of the renderer. On processors with AVX2
// vector kernels do most of the work, and give the same bits as the plain ones:
// every product is rounded before it is added, which the conversions to float32
// below demand of compilers that would fuse the two.
package mix

// Scaled stores integer samples in dst, times step.
func Scaled(dst []float32, src []int32, step float32) {
	n := vectorScaled(dst, src, step)
	plainScaled(dst[n:], src[n:], step)
}

// Add adds src to dst at a steady gain.
func Add(dst, src []float32, gain float32) {
	n := vectorAdd(dst, src, gain)
	plainAdd(dst[n:], src[n:], gain)
}

// AddRamp adds src to dst, sample i at gain + i·slope. There are fewer than 2²⁴
// samples.
func AddRamp(dst, src []float32, gain, slope float32) {
	plainAddRamp(dst, src, gain, slope, vectorAddRamp(dst, src, gain, slope))
}

func plainScaled(dst []float32, src []int32, step float32) {
	dst = dst[:len(src)]
	for i, v := range src {
		dst[i] = float32(v) * step
	}
}

func plainAdd(dst, src []float32, gain float32) {
	dst = dst[:len(src)]
	i := 0
	for ; i+4 <= len(src); i += 4 {
		d, s := dst[i:i+4:i+4], src[i:i+4:i+4]
		d[0] += float32(s[0] * gain)
		d[1] += float32(s[1] * gain)
		d[2] += float32(s[2] * gain)
		d[3] += float32(s[3] * gain)
	}
	for ; i < len(src); i++ {
		dst[i] += float32(src[i] * gain)
	}
}

// plainAddRamp starts at sample i, a multiple of four. The gain is worked out
// afresh for every fourth sample, so errors do not build up along the ramp.
func plainAddRamp(dst, src []float32, gain, slope float32, i int) {
	dst = dst[:len(src)]
	two, three := float32(2*slope), float32(3*slope)
	at := float32(i)
	for ; i+4 <= len(src); i, at = i+4, at+4 {
		d, s := dst[i:i+4:i+4], src[i:i+4:i+4]
		g := gain + float32(at*slope)
		d[0] += float32(s[0] * g)
		d[1] += float32(s[1] * (g + slope))
		d[2] += float32(s[2] * (g + two))
		d[3] += float32(s[3] * (g + three))
	}
	for ; i < len(src); i, at = i+1, at+1 {
		dst[i] += float32(src[i] * (gain + float32(at*slope)))
	}
}
