//go:build !purego

package pcm

import "golang.org/x/sys/cpu"

// Each vector kernel does as many samples as fill its registers, and returns
// that number; the plain kernel does the rest. Bounds are checked here, since
// the assembly checks none.

// vectorPart returns how many of n samples the vector kernels take.
func vectorPart(n int) int {
	if !cpu.X86.HasAVX2 {
		return 0
	}
	return n &^ 7
}

func vectorInt24s(dst []int32, src []byte) int {
	n := vectorPart(len(dst))
	if n > 0 {
		_ = src[3*n-1]
		int24sAVX2(&dst[0], &src[0], n)
	}
	return n
}

func vectorPutInt24s(dst []byte, src []int32) int {
	n := vectorPart(len(src))
	if n > 0 {
		_ = dst[3*n-1]
		putInt24sAVX2(&dst[0], &src[0], n)
	}
	return n
}

func vectorSplit24(dst *group, src []byte, stride int) int {
	n := vectorPart(len(dst[0]))
	if n > 0 {
		checkGroup(dst, src, stride, n)
		split24AVX2(dst, &src[0], stride, n)
	}
	return n
}

func vectorJoin24(dst []byte, src *group, stride int) int {
	n := vectorPart(len(src[0]))
	if n > 0 {
		checkGroup(src, dst, stride, n)
		join24AVX2(&dst[0], src, stride, n)
	}
	return n
}

// vectorOrRows takes whole rows, and returns their size in bytes.
func vectorOrRows(sum, b []byte) int {
	count := len(b) / len(sum) &^ 3
	if !cpu.X86.HasAVX2 || len(sum)%32 != 0 || count == 0 {
		return 0
	}
	orRowsAVX2(&sum[0], &b[0], len(sum), count)
	return count * len(sum)
}

func checkGroup(g *group, frames []byte, stride, n int) {
	_ = frames[(n-1)*stride+3*groupSize-1]
	for i := range g {
		_ = g[i][n-1]
	}
}

//go:noescape
func int24sAVX2(dst *int32, src *byte, n int)

//go:noescape
func putInt24sAVX2(dst *byte, src *int32, n int)

//go:noescape
func split24AVX2(dst *group, src *byte, stride, n int)

//go:noescape
func join24AVX2(dst *byte, src *group, stride, n int)

//go:noescape
func orRowsAVX2(sum, rows *byte, width, count int)
