package dlc_test

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/mixbridge/mixbridge/formats/iab/bitstream"
	"github.com/mixbridge/mixbridge/formats/iab/dlc"
)

// formatOf maps any number to a format that DLC allows.
func formatOf(n uint8) bitstream.Format {
	return bitstream.Format{SampleRate: bitstream.SampleRate(n & 1), BitDepth: bitstream.BitDepth(n >> 1 & 1), FrameRate: bitstream.FrameRate(n >> 2 % 9)}
}

const (
	formats = 36
	kinds   = 9
)

// signalOf makes a signal of one of several awkward kinds, by integer arithmetic alone.
func signalOf(f bitstream.Format, kind int, seed uint64, quieter, unused int) []int32 {
	random, n := rand.New(rand.NewPCG(seed, 3)), f.Samples()
	x, at := make([]int32, n), random.IntN(n)
	white := func() int32 { return random.Int32() << 1 >> 8 }
	switch kind {
	case 0:
		x = noise(seed, n)
	case 1:
		x = ringing(seed, n)
	case 2: // silence, then incompressible
		for i := at; i < n; i++ {
			x[i] = white()
		}
	case 3: // a full-scale square wave
		for i := range x {
			x[i] = int32(i/(1+at%40)%2)*(2*fullScale-1) - fullScale
		}
	case 4: // a click on faint noise
		for i := range x {
			x[i] = white() >> 23
		}
		x[at] = -fullScale
	case 5:
		x = slices.Repeat([]int32{white()}, n)
	case 6: // a pure tone near full scale
		c, s, step := int64(fullScale-1)<<20, int64(0), int64(1+at)
		for i := range x {
			c -= s * step >> 13
			s += c * step >> 13
			x[i] = clip(s >> 20)
		}
	case 7: // a tone, with noise only where the window hides it
		x = signalOf(f, 6, seed, 0, 0)
		for i := range 8 {
			x[i], x[n-1-i] = white(), white()
		}
	}
	unused = max(unused, 24-f.BitDepth.Bits())
	for i := range x {
		x[i] = x[i] >> quieter >> unused << unused
	}
	return x
}

func TestAnyFrameComesBack(t *testing.T) {
	var encoder dlc.Encoder
	var decoder dlc.Decoder
	rapid.Check(t, func(t *rapid.T) {
		f := formatOf(rapid.Uint8Range(0, formats-1).Draw(t, "format"))
		encoder.MaxOrder = rapid.IntRange(0, 31).Draw(t, "order")
		var want [][]int32
		var signals []dlc.Signal
		for range rapid.IntRange(1, 9).Draw(t, "signals") {
			x := signalOf(f, rapid.IntRange(0, kinds-1).Draw(t, "kind"), rapid.Uint64().Draw(t, "seed"),
				rapid.IntRange(0, 23).Draw(t, "quieter"), rapid.IntRange(0, 23).Draw(t, "unused"))
			data, err := encoder.Append(nil, f, x)
			if err != nil {
				t.Fatal(err)
			}
			if f.SampleRate == bitstream.Rate48k && 8*len(data) > 25*len(x)+88 {
				t.Fatalf("%d samples took %d bytes, more than direct blocks would", len(x), len(data))
			}
			want, signals = append(want, x), append(signals, dlc.Signal{Data: data, Samples: noise(0, len(x))})
		}
		if err := decoder.Decode(f, signals...); err != nil {
			t.Fatal(err)
		}
		for i, s := range signals {
			if !slices.Equal(s.Samples, want[i]) {
				t.Fatalf("signal %d came back changed", i)
			}
		}
	})
}

// The hash pins the bytes across processors and the purego tag. It changes
// whenever the encoder is tuned: take the new one from any of them.
func TestSameBytesEverywhere(t *testing.T) {
	const want = "dcaf88de00618bbf7d189baecf4f3062c74b80d88aa3d44062c16f9ae279680d"
	hash := sha256.New()
	var encoder dlc.Encoder
	for i := range formats * kinds {
		f := formatOf(uint8(i / kinds))
		x := signalOf(f, i%kinds, uint64(i), i%4, 0)
		encoder.MaxOrder = i % 5 / 4 * 31
		data := roundTrip(t, &encoder, f, x)
		if !bytes.Equal(data, roundTrip(t, &dlc.Encoder{MaxOrder: encoder.MaxOrder}, f, x)) {
			t.Fatalf("signal %d: a used encoder and a new one differ", i)
		}
		hash.Write(data)
	}
	if got := fmt.Sprintf("%x", hash.Sum(nil)); got != want {
		t.Errorf("hash is %s, expected %s", got, want)
	}
}

func TestSizes(t *testing.T) {
	loud := noise(1, 2000)
	shifted := make([]int32, 2000)
	for i, s := range loud {
		shifted[i] = s >> 8 << 8
	}
	for _, c := range []struct {
		name    string
		samples []int32
		most    float64 // bits a sample
	}{
		{"silence", make([]int32, 2000), 0.04},
		{"noise", loud, 18},
		{"noise with 8 unused bits", shifted, 10},
		{"a tone at -20 dBFS", tone(997.0/48000, fullScale/10, 2000), 5.5},
	} {
		if got := 8 * float64(len(roundTrip(t, new(dlc.Encoder), cinema, c.samples))) / 2000; got > c.most {
			t.Errorf("%s takes %.2f bits a sample, expected at most %v", c.name, got, c.most)
		}
	}
}

func TestEncoderRefuses(t *testing.T) {
	with := func(v int32) []int32 { return append(make([]int32, 1999), v) }
	for _, c := range []struct {
		format  bitstream.Format
		order   int
		samples []int32
		want    string
	}{
		{cinema, 0, with(fullScale), "sample 1999 is 8388608"},
		{cinema, 0, with(math.MinInt32), "sample 1999 is -2147483648"},
		{bitstream.Format{}, 0, with(128), "multiple of 256"},
		{cinema, 0, nil, "found 0 samples, expected 2000"},
		{cinema, 32, with(0), "MaxOrder is 32"},
		{bitstream.Format{FrameRate: bitstream.FPS23976}, 0, make([]int32, 2002), "24000/1001"},
		{bitstream.Format{SampleRate: 2}, 0, nil, "sample rate code is 2"},
	} {
		encoder := dlc.Encoder{MaxOrder: c.order}
		if data, err := encoder.Append([]byte{1}, c.format, c.samples); err == nil || !strings.Contains(err.Error(), c.want) || len(data) != 1 {
			t.Errorf("got %d bytes and %v, expected %q", len(data), err, c.want)
		}
	}
}

// baseLayer decodes only what a 48 kHz player would, by relabelling the payload.
func baseLayer(t *testing.T, data []byte) []int32 {
	data[0] &^= 0xC0
	base, err := decode(cinema, data)
	must(t, err)
	return base
}

func TestBaseLayerIsLowPassed(t *testing.T) {
	const amplitude, ahead = fullScale / 4, 16
	audible, ultrasonic := tone(5000.0/96000, amplitude, 12000), tone(31000.0/96000, amplitude, 12000)
	x := slices.Clone(audible)
	bitstream.Mix(x, ultrasonic)
	for name, context := range map[string][2][]int32{"given": {x[:4000], x[8000:]}, "short": {x[3995:4000], x[8000:8003]}, "predicted": {}} {
		data, err := new(dlc.Encoder).AppendBetween(nil, cinema96, context[0], x[4000:8000], context[1])
		must(t, err)
		if got, err := decode(cinema96, data); err != nil || !slices.Equal(got, x[4000:8000]) {
			t.Fatalf("context %s: the samples came back changed (%v)", name, err)
		}
		for i, got := range baseLayer(t, data) {
			if want := audible[4000+2*i+ahead]; math.Abs(float64(got-want)) > amplitude/5000 {
				t.Fatalf("context %s: base sample %d is %d, expected about %d", name, i, got, want)
			}
		}
	}
}

func TestNoAllocationPerFrame(t *testing.T) {
	var encoder dlc.Encoder
	var decoder dlc.Decoder
	for _, f := range []bitstream.Format{cinema, cinema96} {
		x, a, b := ringing(1, f.Samples()), make([]int32, f.Samples()), make([]int32, f.Samples())
		var data []byte
		if n := testing.AllocsPerRun(5, func() {
			var err error
			data, err = encoder.Append(data[:0], f, x)
			must(t, err)
			must(t, decoder.Decode(f, dlc.Signal{Data: data, Samples: a}, dlc.Signal{Data: data, Samples: b}))
		}); n != 0 {
			t.Errorf("%+v: %v allocations", f, n)
		}
	}
}

func FuzzEncode(f *testing.F) {
	f.Add(uint8(2), uint8(0), []byte{0, 0, 0x80, 0xFF, 0xFF, 0x7F})
	f.Add(uint8(35), uint8(31), []byte("a short loop of samples"))
	var encoder dlc.Encoder
	f.Fuzz(func(t *testing.T, code, order uint8, loop []byte) {
		format := formatOf(code)
		x := make([]int32, format.Samples())
		size := len(x) * format.BitDepth.Bits() / 8
		must(t, bitstream.DecodePCM(x, bytes.Repeat(append(loop, 0), size/(len(loop)+1)+1)[:size], format.BitDepth))
		encoder.MaxOrder = int(order % 32)
		roundTrip(t, &encoder, format, x)
	})
}
