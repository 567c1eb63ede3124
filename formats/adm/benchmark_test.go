package adm_test

import (
	"math"
	"strconv"
	"testing"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/formats/adm"
)

// busy returns a short scene of 200,000 blocks.
func busy() *bridge.Scene {
	const objects, blocks = 10, 20_000
	s := &bridge.Scene{SampleRate: 48000, Length: blocks, Audio: make(bridge.Samples, objects)}
	list := make(bridge.BlockList, blocks)
	for i := range list {
		sin, cos := math.Sincos(float64(i))
		list[i] = bridge.Block{Start: int64(i), End: int64(i + 1), Ramp: 1, State: bridge.PlainState(bridge.Cartesian(sin, cos, sin*sin))}
	}
	for i := range objects {
		s.Objects = append(s.Objects, bridge.Object{Element: bridge.Element{ID: strconv.Itoa(i)}, Signal: bridge.Signal{Track: i, Blocks: list}})
	}
	return s
}

func BenchmarkDecodeBlocks(b *testing.B) {
	path, _ := convert(b, busy(), "dolby")
	b.ReportAllocs()
	for b.Loop() {
		s, err := adm.Format.Decode(b.Context(), path, bridge.DecodeOptions{}, nil)
		if err != nil {
			b.Fatal(err)
		}
		_ = s.Close()
	}
}

func BenchmarkEncodeBlocks(b *testing.B) {
	s := busy()
	b.ReportAllocs()
	for b.Loop() {
		if err := encode(b, s, bridge.EncodeOptions{Profile: "dolby"}, &failingFile{math.MaxInt}, nil); err != nil {
			b.Fatal(err)
		}
	}
}
