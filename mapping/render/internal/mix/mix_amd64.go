//go:build !purego

package mix

import "golang.org/x/sys/cpu"

// Each vector kernel does as many samples as fill its registers, and returns
// that number. Bounds are checked here, since the assembly checks none.

func vectorPart(dst []float32, samples int) int {
	if !cpu.X86.HasAVX2 || len(dst) < samples {
		return 0
	}
	return samples &^ 15
}

func vectorScaled(dst []float32, src []int32, step float32) int {
	n := vectorPart(dst, len(src))
	if n > 0 {
		scaledAVX2(&dst[0], &src[0], n, step)
	}
	return n
}

func vectorAdd(dst, src []float32, gain float32) int {
	n := vectorPart(dst, len(src))
	if n > 0 {
		addAVX2(&dst[0], &src[0], n, gain)
	}
	return n
}

func vectorAddRamp(dst, src []float32, gain, slope float32) int {
	n := vectorPart(dst, len(src))
	if n > 0 {
		addRampAVX2(&dst[0], &src[0], n, gain, slope)
	}
	return n
}

//go:noescape
func scaledAVX2(dst *float32, src *int32, n int, step float32)

//go:noescape
func addAVX2(dst, src *float32, n int, gain float32)

//go:noescape
func addRampAVX2(dst, src *float32, n int, gain, slope float32)
