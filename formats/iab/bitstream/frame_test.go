package bitstream_test

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	bs "github.com/mixbridge/mixbridge/formats/iab/bitstream"
)

// The tests on the corpus are in package dlc, which can also decode its audio.

// Two elements as Dolby's encoder writes them: a silent bed and a still object.
const (
	dolbyBed    = "10 18 00 50 00 04 00 04 00 34 00 28 00 90 00 E0 02 00 05 80 0C 00 0C 00 05 00"
	dolbyObject = "40 12 01 FF 01 2C FF C1 7F FF 7F FF 00 00 20 00 00 00 05 00"
)

func fromHex(text string) []byte {
	data, err := hex.DecodeString(strings.ReplaceAll(text, " ", ""))
	if err != nil {
		panic(err)
	}
	return data
}

// wrapped returns a frame with no preamble. The element starts at byte 10.
func wrapped(element string) []byte {
	body := fromHex(element)
	return append(binary.BigEndian.AppendUint32(fromHex("01 00000000 02"), uint32(len(body))), body...)
}

// holding returns a short frame of 24-bit audio at 24 fps. Its children start at byte 16.
func holding(children ...string) []byte {
	all := strings.Join(children, "")
	return wrapped(fmt.Sprintf("08 %02X 01 10 0A %02X %s", 4+len(fromHex(all)), len(children), all))
}

func TestDolbysElements(t *testing.T) {
	bed := bs.Bed{Description: bs.Description{Content: bs.NotIndicated | bs.Music}}
	for _, id := range []bs.ChannelID{bs.L, bs.R, bs.C, bs.LFE, bs.Lss, bs.Rss, bs.Lrs, bs.Rrs, bs.Lts, bs.Rts} {
		bed.Channels = append(bed.Channels, bs.Channel{ID: id})
	}
	object := bs.Object{
		MetaID: 1, AudioID: 300, Condition: bs.Condition{Conditional: true, UseCase: bs.UseAlways},
		Pans: []bs.Pan{{Position: bs.PositionOf(0, 0, 0), Spread: bs.SpreadOf(0, 0, 0)}}, Description: bed.Description,
	}
	want := bs.Frame{Version: bs.Version, Format: bs.Format{BitDepth: bs.Depth24}, MaxRendered: 10, Elements: []bs.Element{
		{ID: bs.BedDefinition, Offset: 16, Bed: bed}, {ID: bs.ObjectDefinition, Offset: 42, Object: object},
	}}
	data := holding(dolbyBed, dolbyObject)
	if got, err := want.Append(nil); err != nil || !bytes.Equal(got, data) {
		t.Errorf("wrote % X (%v), expected % X", got, err, data)
	}
	var got bs.Frame
	if n, err := got.Parse(append(data, 1, 2, 3)); n != len(data) || err != nil {
		t.Fatalf("read %d of %d bytes: %v", n, len(data), err)
	}
	if diff := cmp.Diff(want, got, cmpopts.IgnoreUnexported(got)); diff != "" {
		t.Errorf("-want +got:\n%s", diff)
	}
}

func TestOddElementsAreKept(t *testing.T) {
	var f bs.Frame
	_, err := f.Parse(holding(
		"20 02 AA BB",              // a remap outside a bed
		"FF0200 05 07 0001 CC DD",  // a byte after the DLC data
		"FF0200 FF0004 07 0001 CC", // a size that needed no escape
		"10 05 00 07 FE 01 00",     // a bed with the wrong reserved bits
	))
	want := []bs.Element{
		{ID: bs.BedRemap, Opaque: true, Offset: 16, Data: []byte{0xAA, 0xBB}, DataOffset: 18},
		{ID: bs.AudioDataDLC, Offset: 20, AudioID: 7, Data: []byte{0xCC}, DataOffset: 27, Trailing: []byte{0xDD}},
		{ID: bs.AudioDataDLC, Offset: 29, AudioID: 7, Data: []byte{0xCC}, DataOffset: 38, Quirks: bs.LongPlex},
		{ID: bs.BedDefinition, Offset: 39, Bed: bs.Bed{Description: bs.Description{Content: 1}}, Quirks: bs.ReservedBits},
	}
	if diff := cmp.Diff(want, f.Elements); err != nil || diff != "" || f.Quirks != 0 {
		t.Errorf("%v, frame quirks %d, -want +got:\n%s", err, f.Quirks, diff)
	}
}

func nestedBeds(depth int) string {
	if depth == 1 {
		return "10 05 00 03 00 01 00"
	}
	child := nestedBeds(depth - 1)
	return fmt.Sprintf("10 %02X 00 03 00 01 01 %s", 5+len(fromHex(child)), child)
}

var broken = map[string][]byte{
	"byte 0 of the frame: found 0x52, expected the preamble tag":      []byte("RIFF...."),
	"byte 5 of the frame: found 0x03, expected the IAFrame tag":       fromHex("01 00000000 03"),
	"byte 1 of the frame: preamble length is 4294967295":              fromHex("01 FFFFFFFF"),
	"byte 10 of the frame: found BedDefinition, expected IAFrame":     wrapped(dolbyBed),
	"byte 11 of the frame, in IAFrame: ElementSize is 9, expected":    wrapped("08 09 01 10 00 00"),
	"byte 13 of the frame, in IAFrame: sample rate code is 2":         wrapped("08 04 01 90 00 00"),
	"byte 13 of the frame, in IAFrame: bit depth code is 3":           wrapped("08 04 01 30 00 00"),
	"byte 13 of the frame, in IAFrame: frame rate code is 12":         wrapped("08 04 01 1C 00 00"),
	"byte 14 of the frame, in IAFrame: a Plex number is 0xFFFFFFFF":   wrapped("08 0A 01 10 FFFFFFFFFFFFFF 00"),
	"byte 15 of the frame, in IAFrame: SubElementCount is 200":        wrapped("08 04 01 10 00 C8"),
	"SubElementCount is 16384, expected at most 8192":                 wrapped("08 06 01 10 00 FF4000"),
	"byte 16 of the frame, in IAFrame: BedDefinition has ElementSize": holding("10 20 00"),
	"byte 19 of the frame, in BedDefinition: ChannelCount is 8192":    holding("10 05 00 7FF9 0000"),
	"byte 20 of the frame, in ObjectDefinition: gain prefix is 3":     holding("40 04 01 00 30 00"),
	"byte 19 of the frame, in ObjectDefinition: 0 bits are left":      holding("40 01 01", dolbyBed),
	"byte 20 of the frame, in AuthoringToolInfo: text runs for 2":     holding("FF0100 02 41 42"),
	"in UserData: 1 bytes are left in the element, expected 16":       holding("FF0101 01 00"),
	"in AudioDataDLC: 1 bytes are left in the element, expected 9":    holding("FF0200 04 07 0009 00"),
	"in AudioDataPCM: 1 bytes are left in the element, expected 6000": holding("FF0400 02 07 00"),
	"nested 9 deep": holding(nestedBeds(9)),
}

func TestBrokenFrames(t *testing.T) {
	for want, data := range broken {
		_, err := new(bs.Frame).Parse(data)
		if _, ok := errors.AsType[*bs.Error](err); !ok || !strings.Contains(err.Error(), want) || errors.Is(err, errors.ErrUnsupported) {
			t.Errorf("got %v, expected %q", err, want)
		}
	}
	whole := holding(dolbyBed)
	for n := range whole {
		if _, err := new(bs.Frame).Parse(whole[:n]); !errors.Is(err, io.ErrUnexpectedEOF) {
			t.Errorf("cut to %d bytes: got %v", n, err)
		}
	}
}

func TestDraftRatesAreUnsupported(t *testing.T) {
	for code, name := range map[string]string{"1A": "30000/1001", "1B": "60000/1001"} {
		_, err := new(bs.Frame).Parse(wrapped("08 04 01" + code + "00 00"))
		if !errors.Is(err, errors.ErrUnsupported) || !strings.Contains(err.Error(), name) {
			t.Errorf("got %v, expected %s to be unsupported", err, name)
		}
	}
}

func TestAppendRefuses(t *testing.T) {
	object := func(pans ...bs.Pan) bs.Element {
		return bs.Element{ID: bs.ObjectDefinition, Object: bs.Object{Pans: pans}}
	}
	remap := bs.Element{ID: bs.BedRemap, Remap: bs.Remap{Sources: 2, Destinations: 1, Updates: []bs.RemapUpdate{{}}}}
	for want, e := range map[string]bs.Element{
		"found no record":                  object(),
		"first record is at sub-block 1":   object(bs.Pan{SubBlock: 1}),
		"a record is at sub-block 0":       object(bs.Pan{}, bs.Pan{}),
		"a record is at sub-block 8":       object(bs.Pan{}, bs.Pan{SubBlock: 8}),
		"gain prefix is 3":                 object(bs.Pan{Gain: bs.Gain{Prefix: 3}}),
		"gain is 1024":                     object(bs.Pan{Gain: bs.Gain{Prefix: 2, Code: 1024}}),
		"spread is 256":                    object(bs.Pan{Spread: bs.Spread{Codes: [3]uint16{256}}}),
		"spread mode is 4":                 object(bs.Pan{Spread: bs.Spread{Mode: 4}}),
		"found BedRemap":                   remap,
		"0 channels and 0 gains":           {ID: bs.BedDefinition, Children: []bs.Element{remap}},
		"ChannelCount is 256":              {ID: bs.BedDefinition, Bed: bs.Bed{Channels: make([]bs.Channel, 256)}},
		"a zero at byte 1":                 {ID: bs.AuthoringToolInfo, Data: []byte("a\x00b")},
		"DLCSize is 65536":                 {ID: bs.AudioDataDLC, Data: make([]byte, 65536)},
		"Plex number is 0xFFFFFFFF":        {ID: bs.AudioDataDLC, AudioID: 1<<32 - 1},
		"0 bytes of samples, expected 400": {ID: bs.AudioDataPCM},
		"found 1 children":                 {ID: bs.UserData, Children: []bs.Element{{}}},
		"expected at most 16777216":        {ID: bs.UserData, Data: make([]byte, bs.MaxFrameBytes)},
	} {
		f := bs.Frame{Elements: []bs.Element{e}}
		if got, err := f.Append([]byte{9}); err == nil || !strings.Contains(err.Error(), want) || len(got) != 1 {
			t.Errorf("got %d bytes and %v, expected %q", len(got), err, want)
		}
	}
}

func TestFrameSize(t *testing.T) {
	first, second := holding(dolbyBed), holding(dolbyBed, dolbyObject)
	stream := slices.Concat(first, second)
	if n, err := bs.FrameSize(bytes.NewReader(stream), int64(len(first))); n != len(second) || err != nil {
		t.Errorf("got %d, %v, expected %d", n, err, len(second))
	}
	if _, err := bs.FrameSize(bytes.NewReader(stream), int64(len(stream))); !errors.Is(err, io.EOF) {
		t.Errorf("at the end: got %v", err)
	}
	for n := 1; n < 10; n++ {
		if _, err := bs.FrameSize(bytes.NewReader(first[:n]), 0); !errors.Is(err, io.ErrUnexpectedEOF) {
			t.Errorf("cut to %d bytes: got %v", n, err)
		}
	}
}

func ExampleFrame_Parse() {
	var frame bs.Frame
	if _, err := frame.Parse(holding(dolbyBed, dolbyObject)); err != nil {
		panic(err)
	}
	for _, e := range frame.Elements {
		if e.ID == bs.ObjectDefinition {
			x, y, z := e.Object.Pans[0].Position.Value()
			fmt.Printf("object %d is at %v, %v, %v at %v fps\n", e.Object.MetaID, x, y, z, frame.FrameRate)
		}
	}
	// Output: object 1 is at 0, 0, 0 at 24 fps
}
