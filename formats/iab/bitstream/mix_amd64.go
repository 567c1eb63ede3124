//go:build !purego

package bitstream

import "golang.org/x/sys/cpu"

// vectorMix adds as many samples as fill its registers, and returns that number.
func vectorMix(sum, samples []int32) int {
	n := len(samples) &^ 15
	if n == 0 || !cpu.X86.HasAVX2 {
		return 0
	}
	_ = sum[n-1] // the assembly checks no bounds
	mixAVX2(&sum[0], &samples[0], n)
	return n
}

//go:noescape
func mixAVX2(sum, samples *int32, n int)
