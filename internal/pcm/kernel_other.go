//go:build !amd64 || purego

package pcm

// Without vector kernels, the plain ones are left every sample.

func vectorInt24s([]int32, []byte) int      { return 0 }
func vectorPutInt24s([]byte, []int32) int   { return 0 }
func vectorSplit24(*group, []byte, int) int { return 0 }
func vectorJoin24([]byte, *group, int) int  { return 0 }
func vectorOrRows([]byte, []byte) int       { return 0 }
