package dlc_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/mixbridge/mixbridge/formats/iab/bitstream"
	"github.com/mixbridge/mixbridge/formats/iab/dlc"
)

var (
	cinema   = bitstream.Format{BitDepth: bitstream.Depth24}
	cinema96 = bitstream.Format{SampleRate: bitstream.Rate96k, BitDepth: bitstream.Depth24}
)

const fullScale = 1 << 23

func clip(v int64) int32 { return int32(min(max(v, -fullScale), fullScale-1)) }

// noise is roughly pink noise near -40 dBFS: white noise through four
// one-pole filters. Like the other generators but tone, it uses integers only.
func noise(seed uint64, n int) []int32 {
	random := rand.NewPCG(seed, 1)
	x := make([]int32, n)
	var slow, middle, fast int64
	for i := range x {
		r := random.Uint64()
		white := int64(int16(r)) + int64(int16(r>>16)) + int64(int16(r>>32))
		slow += white/10 - slow/400
		middle += white*3/10 - middle/27
		fast += white - fast*43/100
		x[i] = clip((slow + middle + fast + white/5) * 7 / 8)
	}
	return x
}

// ringing is quiet noise through several sharp resonators, like a held chord.
func ringing(seed uint64, n int) []int32 {
	random := rand.NewPCG(seed, 2)
	x := make([]int32, n)
	var state [6][2]int64
	for i := range x {
		var sum int64
		for j := range state {
			s := &state[j]
			s[0], s[1] = (s[0]*int64(131000-1500*j*j*j/2)-s[1]*65520)>>16+int64(int8(random.Uint64())), s[0]
			sum += s[0]
		}
		x[i] = clip(sum * 3)
	}
	return x
}

// tone is a sine with a frequency in cycles a sample.
func tone(frequency, amplitude float64, n int) []int32 {
	x := make([]int32, n)
	for i := range x {
		x[i] = clip(int64(math.Round(amplitude * math.Sin(1+2*math.Pi*frequency*float64(i)))))
	}
	return x
}

func decode(f bitstream.Format, data []byte) ([]int32, error) {
	samples := make([]int32, f.Samples())
	return samples, new(dlc.Decoder).Decode(f, dlc.Signal{Data: data, Samples: samples})
}

// roundTrip returns the payload for samples, once it has decoded to them.
func roundTrip(tb testing.TB, encoder *dlc.Encoder, f bitstream.Format, samples []int32) []byte {
	tb.Helper()
	data, err := encoder.Append(nil, f, samples)
	must(tb, err)
	got, err := decode(f, data)
	must(tb, err)
	if !slices.Equal(got, samples) {
		tb.Fatalf("%+v: the samples came back changed", f)
	}
	return data
}
