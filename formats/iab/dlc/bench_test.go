package dlc_test

import (
	"testing"

	"github.com/mixbridge/mixbridge/formats/iab/bitstream"
	"github.com/mixbridge/mixbridge/formats/iab/dlc"
)

const benchSignals = 128

// benchmark times step on one frame of signals of each kind.
func benchmark(b *testing.B, step func(bitstream.Format, []dlc.Signal) error) {
	for _, c := range []struct {
		name     string
		format   bitstream.Format
		generate func(seed uint64, n int) []int32
	}{
		{"noise", cinema, noise},
		{"ringing", cinema, ringing},
		{"silence", cinema, func(_ uint64, n int) []int32 { return make([]int32, n) }},
		{"96k", cinema96, noise},
	} {
		b.Run(c.name, func(b *testing.B) {
			var encoder dlc.Encoder
			n, size := c.format.Samples(), 0
			signals := make([]dlc.Signal, benchSignals)
			for i := range signals {
				samples := c.generate(uint64(i), 2*n)[n:]
				signals[i] = dlc.Signal{Data: roundTrip(b, &encoder, c.format, samples), Samples: samples}
				size += len(signals[i].Data)
			}
			b.ReportAllocs()
			for b.Loop() {
				must(b, step(c.format, signals))
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*benchSignals*n), "ns/sample")
			b.ReportMetric(8*float64(size)/float64(benchSignals*n), "bits/sample")
		})
	}
}

func BenchmarkEncode(b *testing.B) {
	var encoder dlc.Encoder
	var data []byte
	benchmark(b, func(f bitstream.Format, signals []dlc.Signal) (err error) {
		for i := 0; i < len(signals) && err == nil; i++ {
			data, err = encoder.Append(data[:0], f, signals[i].Samples)
		}
		return err
	})
}

func BenchmarkDecode(b *testing.B) {
	var decoder dlc.Decoder
	benchmark(b, func(f bitstream.Format, signals []dlc.Signal) error { return decoder.Decode(f, signals...) })
}
