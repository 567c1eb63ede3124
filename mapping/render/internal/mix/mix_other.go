//go:build !amd64 || purego

package mix

// Without vector kernels, the plain ones are left every sample.

func vectorScaled([]float32, []int32, float32) int   { return 0 }
func vectorAdd(_, _ []float32, _ float32) int        { return 0 }
func vectorAddRamp(_, _ []float32, _, _ float32) int { return 0 }
