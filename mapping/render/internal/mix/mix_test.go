package mix

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func noise(n int) []float32 {
	out := make([]float32, n)
	for i := range out {
		out[i] = float32(rand.NormFloat64())
	}
	return out
}

func TestKernelsGiveTheSameBits(t *testing.T) {
	for _, n := range []int{0, 1, 3, 4, 7, 8, 9, 12, 15, 16, 17, 24, 31, 32, 250, 1535, 1536} {
		src, gain, slope := noise(n), rand.Float32(), rand.Float32()/1000
		ints := make([]int32, n)
		for i := range ints {
			ints[i] = int32(rand.Uint32())
		}
		for name, pair := range map[string][2]func([]float32){
			"Scaled":  {func(d []float32) { Scaled(d, ints, gain) }, func(d []float32) { plainScaled(d, ints, gain) }},
			"Add":     {func(d []float32) { Add(d, src, gain) }, func(d []float32) { plainAdd(d, src, gain) }},
			"AddRamp": {func(d []float32) { AddRamp(d, src, gain, slope) }, func(d []float32) { plainAddRamp(d, src, gain, slope, 0) }},
		} {
			// The samples on either side must be left alone too.
			got := noise(n + 10)
			want := slices.Clone(got)
			pair[0](got[1:])
			pair[1](want[1:])
			if !slices.EqualFunc(got, want, func(a, b float32) bool { return math.Float32bits(a) == math.Float32bits(b) }) {
				t.Errorf("%s of %d samples differs from the plain kernel", name, n)
			}
		}
	}
}

func TestAddRamp(t *testing.T) {
	dst := slices.Repeat([]float32{1}, 23)
	AddRamp(dst, slices.Repeat([]float32{2}, len(dst)), 3, 0.25)
	for i, got := range dst {
		if want := 7 + float32(i)/2; got != want {
			t.Errorf("sample %d is %g, want %g", i, got, want)
		}
	}
}

func BenchmarkAddRamp(b *testing.B) {
	dst, src := noise(1536), noise(1536)
	b.SetBytes(int64(4 * len(src)))
	for b.Loop() {
		AddRamp(dst, src, 0.5, 1e-4)
	}
}
