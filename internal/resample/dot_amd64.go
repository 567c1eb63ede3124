//go:build !purego

package resample

import "golang.org/x/sys/cpu"

func dot(a, b []float64) float64 {
	if cpu.X86.HasAVX2 {
		return dotAVX2(&a[0], &b[:len(a)][0], len(a))
	}
	return dotPlain(a, b)
}

// dotAVX2 is dotPlain for n values, a positive multiple of lanes.
//
//go:noescape
func dotAVX2(a, b *float64, n int) float64
