package bitstream_test

import (
	"bytes"
	"fmt"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	bs "github.com/mixbridge/mixbridge/formats/iab/bitstream"
)

func TestEveryCodeComesBack(t *testing.T) {
	for c := range uint16(math.MaxUint16) {
		p := bs.Position{X: max(c+1, bs.MinXY), Y: max(c, bs.MinXY), Z: c + 1}
		g, z := bs.Gain{Prefix: 2, Code: 1 + c%1022}, bs.ZoneGain{Prefix: 2, Code: 1 + c%1022}
		d := bs.Decorrelation{Prefix: 2, Code: uint8(1 + c%254)}
		s := bs.Spread{Mode: bs.Spread3D, Codes: [3]uint16{c % 4096, (c + 1) % 4096, 7}}
		pan := bs.Pan{HasSnapTolerance: true, SnapTolerance: c % 4096}
		if bs.PositionOf(p.Value()) != p || bs.GainOf(g.Value()) != g || bs.ZoneGainOf(z.Value()) != z ||
			bs.DecorrelationOf(d.Value()) != d || bs.SpreadOf(s.Value()) != s || bs.SnapToleranceOf(pan.Tolerance()) != pan.SnapTolerance {
			t.Fatalf("one of %v %v %v %v %v %v changed", p, g, z, d, s, pan.SnapTolerance)
		}
	}
}

func TestKnownValues(t *testing.T) {
	for _, c := range [][2]string{
		{fmt.Sprint(bs.GainOf(1), bs.GainOf(2), bs.GainOf(0.5), bs.GainOf(0), bs.GainOf(1e-5), bs.GainOf(math.NaN())), "{0 0} {0 0} {2 64} {1 0} {1 0} {1 0}"},
		{fmt.Sprint(bs.Gain{}.Value(), bs.Gain{Prefix: 1}.Value(), bs.Gain{Prefix: 2, Code: 128}.Value(), bs.Gain{Prefix: 2, Code: 1023}.Value()), "1 0 0.25 0"},
		{fmt.Sprint(bs.ZoneGainOf(0), bs.ZoneGainOf(1), bs.DecorrelationOf(0), bs.DecorrelationOf(1)), "{0 0} {1 0} {0 0} {1 0}"},
		{fmt.Sprint(bs.PositionOf(0.5, 1, 1), bs.PositionOf(-1, 9, math.NaN())), "{49151 65535 65535} {32767 65535 0}"},
		{fmt.Sprint(bs.Spread{Codes: [3]uint16{51}}.Value()), "0.2 0.2 0.2"},
		{fmt.Sprint(bs.Lrs, bs.Ts, bs.Rw, bs.ChannelID(0x18), bs.ChannelID(0x8A)), "Lrs Ts Rw reserved channel 0x18 reserved channel 0x8A"},
		{fmt.Sprintf("%X %X %X", uint32(bs.LFE), uint32(bs.Ts), uint32(bs.Rw)), "D 17 89"},
		{fmt.Sprint(bs.Use91OH, bs.UseCase(7), bs.ElementID(0x333), bs.FrameRate(15)), "9.1OH reserved use case 0x07 element 0x333 reserved code 15"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %s, expected %s", c[0], c[1])
		}
	}
}

func TestFrameRates(t *testing.T) {
	for rate := bs.FPS24; rate <= bs.FPS120; rate++ {
		f := bs.Format{FrameRate: rate}
		fps, _ := rate.Fraction()
		// ST 429-18 allows 150 Mbit/s.
		if code, ok := bs.FrameRateOf(3*fps, 3); !ok || code != rate || f.Samples()*int(fps) != 48000 ||
			f.Samples()%(4*rate.DLCBlocks()) != 0 || rate.CinemaBytes() != int(math.Ceil(150e6/8/float64(fps))) {
			t.Errorf("the row of %v fps is wrong", rate)
		}
	}
	if _, ok := bs.FrameRateOf(30000, 1001); ok {
		t.Error("a draft rate was offered")
	}
	for rate, want := range [][]int{{0, 251, 501, 751, 1001, 1252, 1502, 1752, 2002}, {0, 501, 1001, 1502, 2002, 2503, 3003, 3504, 4004}} {
		for i, start := range want {
			if got := (bs.Format{SampleRate: bs.SampleRate(rate), FrameRate: bs.FPS23976}).SubBlockStart(i); got != start {
				t.Errorf("sub-block %d starts at %d, expected %d", i, got, start)
			}
		}
	}
}

func TestPCM(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		depth := bs.BitDepth(rapid.IntRange(0, 1).Draw(t, "depth"))
		samples := rapid.SliceOfN(rapid.Int32Range(-1<<23, 1<<23-1), 1, 30).Draw(t, "samples")
		var want []byte
		for i, s := range samples {
			if depth == bs.Depth24 {
				want = append(want, byte(s))
			} else {
				samples[i] &^= 0xFF
			}
			want = append(want, byte(s>>8), byte(s>>16))
		}
		if got, err := bs.AppendPCM(nil, samples, depth); err != nil || !bytes.Equal(got, want) {
			t.Fatalf("wrote % X (%v), expected % X", got, err, want)
		}
		got := make([]int32, len(samples))
		if err := bs.DecodePCM(got, want, depth); err != nil || !slices.Equal(got, samples) || bs.DecodePCM(got, want[1:], depth) == nil {
			t.Fatalf("read %v (%v), or accepted short data", got, err)
		}
		bad := []int32{1 << 23, -1<<23 - 1, math.MaxInt32, 1}[:4-depth]
		samples[rapid.IntRange(0, len(samples)-1).Draw(t, "at")] = rapid.SampledFrom(bad).Draw(t, "bad")
		if _, err := bs.AppendPCM(nil, samples, depth); err == nil {
			t.Fatal("a sample that does not fit was accepted")
		}
	})
}

func TestPreamble(t *testing.T) {
	// The third sample is clipped before it is weighted.
	sum := []int32{8192, -16384, 1 << 25, 0, 8192}
	doubled := []int32{8192, 8192, -16384, -16384, 1 << 25, 1 << 25, 0, 0, 8192, 8192}
	want := append(fromHex("11 01 0E E3 0B 09 0C"), make([]byte, 1596)...)
	for rate, sum := range [][]int32{sum, doubled} {
		dirty := bytes.Repeat([]byte{1}, 2000)
		if got := bs.AppendPreamble(dirty[:0], bs.Format{SampleRate: bs.SampleRate(rate)}, sum); !bytes.Equal(got, want) {
			t.Errorf("got %d bytes from % X, expected %d from % X", len(got), got[:9], len(want), want[:9])
		}
	}
	if n := len(bs.AppendPreamble(nil, bs.Format{FrameRate: bs.FPS100}, nil)); n != 3+38400/100 {
		t.Errorf("got %d bytes at 100 fps", n)
	}
}
