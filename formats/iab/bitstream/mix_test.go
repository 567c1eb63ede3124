package bitstream_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/mixbridge/mixbridge/formats/iab/bitstream"
)

func TestMixAtEveryLength(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for n := range 70 {
		sum, samples := slices.Repeat([]int32{-7}, n+20), make([]int32, n)
		want := slices.Clone(sum)
		for i := range samples {
			samples[i] = random.Int32() >> 7
			want[i] += samples[i]
		}
		if bitstream.Mix(sum, samples); !slices.Equal(sum, want) {
			t.Fatalf("%d samples give %v, expected %v", n, sum, want)
		}
	}
}
