//go:build !amd64 || purego

package bitstream

func vectorMix(_, _ []int32) int { return 0 }
