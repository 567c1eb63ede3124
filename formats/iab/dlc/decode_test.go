package dlc_test

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/mixbridge/mixbridge/formats/iab/bitstream"
	"github.com/mixbridge/mixbridge/formats/iab/dlc"
)

// fromBits packs the ones and zeros of a text, ignoring all else.
func fromBits(text string) (data []byte) {
	n := 0
	for _, c := range text {
		if c == '0' || c == '1' {
			if n%8 == 0 {
				data = append(data, 0)
			}
			data[n/8] |= byte(c-'0') << (7 - n%8)
			n++
		}
	}
	return data
}

var fps120 = bitstream.Format{BitDepth: bitstream.Depth24, FrameRate: bitstream.FPS120} // four blocks of 100

const (
	plainHead   = "00 01000 " // 48 kHz, ShiftBits 8
	silentBlock = "0 00000 "
)

func TestDecodeByHand(t *testing.T) {
	// Codes 20, 900 and 470, then 1000, -7, 3, 0, -250, 12 as Rice codes with 8 remainder bits.
	data := fromBits(plainHead + "01 0100 00011" + fmt.Sprintf("%010b %010b %010b", 20, 900, 470) + "1 01000" +
		"1110 11101000 0  0 00000111 1  0 00000011 0  0 00000000  0 11111010 1  0 00001100 0" +
		strings.Repeat("0 00000000", 94) + strings.Repeat(silentBlock, 3))
	got, err := decode(fps120, data)
	must(t, err)
	if want := []int32{1000, 1744, 2160, 2301, 1986, 1604}; !slices.Equal(got[:6], want) {
		t.Errorf("got %v, expected %v", got[:6], want)
	}
}

func TestDecoderRefuses(t *testing.T) {
	good := roundTrip(t, new(dlc.Encoder), fps120, noise(1, 400))
	for _, c := range []struct {
		bits, want string
		offset     int
	}{
		{"01 01000 00", "DLCSampleRate code is 1", 0},
		{plainHead + "01 0000 00000", "region 0 has 0 blocks", 1},
		{plainHead + "10 0010 00000 0011 00000", "cover 5 blocks, expected 4", 3},
		{plainHead + "00 1 11111 10" + strings.Repeat("0", 40), "2^31", 5},
		{plainHead + "00 1 00000" + strings.Repeat("1", 800), "expected enough for 400 samples", 102},
		{"00 11111 00 0 00001 10" + strings.Repeat("0", 99) + strings.Repeat(silentBlock, 3), "sample 0 decodes to 1, expected -1 to 0", 0},
	} {
		err := new(dlc.Decoder).Decode(fps120,
			dlc.Signal{Data: good, Samples: make([]int32, 400)}, dlc.Signal{Data: fromBits(c.bits), Samples: make([]int32, 400)})
		if e, ok := errors.AsType[*dlc.Error](err); !ok || e.Signal != 1 || e.Offset != c.offset || !strings.Contains(e.Error(), c.want) {
			t.Errorf("got %v, expected %q at byte %d of signal 1", err, c.want, c.offset)
		}
	}
	if err := new(dlc.Decoder).Decode(fps120, dlc.Signal{Data: good}); err == nil {
		t.Error("a signal with no room for its samples was accepted")
	}
	for n := range good {
		if _, err := decode(fps120, good[:n]); !errors.Is(err, io.ErrUnexpectedEOF) {
			t.Fatalf("cut to %d bytes: got %v", n, err)
		}
	}
}

// Several signals together take another path than one alone.
func FuzzDecode(f *testing.F) {
	for i := range 2 * kinds {
		code := uint8(32 + i%4)
		f.Add(code, roundTrip(f, &dlc.Encoder{MaxOrder: 31}, formatOf(code), signalOf(formatOf(code), i%kinds, 1, i, 0)))
	}
	var decoder dlc.Decoder
	f.Fuzz(func(t *testing.T, code uint8, data []byte) {
		format := formatOf(code)
		a, b := noise(1, format.Samples()), noise(2, format.Samples())
		alone := decoder.Decode(format, dlc.Signal{Data: data, Samples: a})
		together := decoder.Decode(format, dlc.Signal{Data: data, Samples: b}, dlc.Signal{Data: data, Samples: slices.Clone(b)})
		if (alone == nil) != (together == nil) || alone == nil && !slices.Equal(a, b) {
			t.Fatalf("alone: %v; together: %v; or the samples differ", alone, together)
		}
		if alone == nil {
			must(t, format.BitDepth.CheckSamples(a))
		}
	})
}

func Example() {
	format := bitstream.Format{SampleRate: bitstream.Rate48k, BitDepth: bitstream.Depth24, FrameRate: bitstream.FPS24}
	ramp := make([]int32, format.Samples())
	for i := range ramp {
		ramp[i] = int32(3 * i)
	}
	var encoder dlc.Encoder
	data, err := encoder.Append(nil, format, ramp)
	if err != nil {
		panic(err)
	}
	var decoder dlc.Decoder
	signal := dlc.Signal{Data: data, Samples: make([]int32, format.Samples())}
	err = decoder.Decode(format, signal)
	fmt.Println(signal.Samples[:4], err)
	// Output: [0 3 6 9] <nil>
}
