package dlc_test

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/mixbridge/mixbridge/formats/iab/bitstream"
	"github.com/mixbridge/mixbridge/formats/iab/dlc"
	"github.com/mixbridge/mixbridge/internal/testenv"
)

// The corpus tests cover package bitstream too, as its values are only whole
// once the audio is decoded.

// summary is an entry of the corpus's expected.json.
type summary struct {
	BitstreamBytes, Frames, SampleRate, BitDepth, Samples, MaxRendered int

	BitstreamSHA256, FrameRate string
	BedChannels, Objects       []*track
	DLC                        *dlcCount
	Decodes                    *bool
}

type dlcCount struct{ Elements, PayloadBytes int }

// payloadHead is the bytes of a short AudioDataID and DLCSize, which the
// corpus counts as payload.
const payloadHead = 3

type track struct {
	MetaID, ChannelID uint32
	SHA256            string
	Peak              int32
	Pans              []pan

	samples []int32
}

type pan struct {
	Sample                                      int
	X, Y, Z, Gain, SnapTolerance, Decorrelation float64
	XYZCodes                                    [3]uint16
	Snap                                        bool
	Spread                                      [3]float64
	Zones, Zones19                              []float64
}

func must(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}

// readStream returns the frames of a raw stream or a track file, end to end.
func readStream(tb testing.TB, path string) []byte {
	data, err := os.ReadFile(path)
	must(tb, err)
	if filepath.Ext(path) != ".mxf" {
		return data
	}
	var stream []byte
	for len(data) > 0 {
		key, size, head := data[:16], int(data[16]), 17
		if size >= 0x80 {
			var wide [8]byte
			head += copy(wide[8-size&0x7F:], data[17:])
			size = int(binary.BigEndian.Uint64(wide[:]))
		}
		if essence := []byte{0x06, 0x0E, 0x2B, 0x34, 0x01, 0x02, 0x01}; bytes.HasPrefix(key, essence) {
			stream = append(stream, data[head:head+size]...)
		}
		data = data[head+size:]
	}
	return stream
}

// eachFrame parses a stream, and checks that writing gives the same bytes.
func eachFrame(tb testing.TB, stream []byte, visit func(*bitstream.Frame)) {
	var frame bitstream.Frame
	for len(stream) > 0 {
		n, err := frame.Parse(stream)
		must(tb, err)
		written, err := frame.Append(nil)
		must(tb, err)
		if !bytes.Equal(written, stream[:n]) {
			tb.Fatalf("the frame %d bytes before the end is written differently", len(stream))
		}
		visit(&frame)
		stream = stream[n:]
	}
}

// audioOf decodes a frame's audio, by AudioDataID.
func audioOf(tb testing.TB, frame *bitstream.Frame) map[uint32][]int32 {
	audio := map[uint32][]int32{}
	var signals []dlc.Signal
	for _, e := range frame.Elements {
		samples := make([]int32, frame.Samples())
		switch e.ID {
		case bitstream.AudioDataPCM:
			must(tb, bitstream.DecodePCM(samples, e.Data, frame.BitDepth))
			audio[e.AudioID] = samples
		case bitstream.AudioDataDLC:
			signals = append(signals, dlc.Signal{Data: e.Data, Samples: samples})
			audio[e.AudioID] = samples
		}
	}
	if len(signals) > 0 {
		must(tb, new(dlc.Decoder).Decode(frame.Format, signals...))
	}
	return audio
}

func (s *summary) add(tb testing.TB, frame *bitstream.Frame) {
	s.FrameRate, s.SampleRate, s.BitDepth = frame.FrameRate.String(), frame.SampleRate.Hz(), frame.BitDepth.Bits()
	s.MaxRendered = max(s.MaxRendered, int(frame.MaxRendered))
	s.addElements(frame.Format, frame.Elements, audioOf(tb, frame))
	s.Frames++
	s.Samples += frame.Samples()
}

func (s *summary) addElements(f bitstream.Format, elements []bitstream.Element, audio map[uint32][]int32) {
	// find returns a track, and whether it was absent from the frame before.
	find := func(tracks *[]*track, metaID, channelID, audioID uint32) (*track, bool) {
		i := slices.IndexFunc(*tracks, func(t *track) bool { return t.MetaID == metaID && t.ChannelID == channelID })
		if i < 0 {
			i, *tracks = len(*tracks), append(*tracks, &track{MetaID: metaID, ChannelID: channelID})
		}
		t := (*tracks)[i]
		absent := len(t.samples) < s.Samples || s.Samples == 0
		t.samples = append(t.samples, make([]int32, s.Samples+f.Samples()-len(t.samples))...)
		copy(t.samples[s.Samples:], audio[audioID])
		return t, absent
	}
	for _, e := range elements {
		switch e.ID {
		case bitstream.BedDefinition:
			for _, ch := range e.Bed.Channels {
				find(&s.BedChannels, e.Bed.MetaID, uint32(ch.ID), ch.AudioID)
			}
		case bitstream.ObjectDefinition:
			t, fresh := find(&s.Objects, e.Object.MetaID, 0, e.Object.AudioID)
			for i := range f.FrameRate.SubBlocks() {
				p := panAt(&e, i)
				if p.Sample = s.Samples + f.SubBlockStart(i); fresh && i == 0 || !sameState(p, t.Pans[len(t.Pans)-1]) {
					t.Pans = append(t.Pans, p)
				}
			}
		case bitstream.AudioDataDLC:
			s.DLC.Elements++
			s.DLC.PayloadBytes += payloadHead + len(e.Data)
		}
		s.addElements(f, e.Children, audio)
	}
}

func sameState(a, b pan) bool {
	a.Sample = b.Sample
	return fmt.Sprint(a) == fmt.Sprint(b)
}

// panAt resolves an object's state in a sub-block.
func panAt(e *bitstream.Element, subBlock int) pan {
	var raw bitstream.Pan
	for _, p := range e.Object.Pans {
		if int(p.SubBlock) <= subBlock {
			raw = p
		}
	}
	p := pan{
		XYZCodes: [3]uint16{raw.Position.X, raw.Position.Y, raw.Position.Z},
		Gain:     raw.Gain.Value(), Snap: raw.Snap, Decorrelation: raw.Decorrelation.Value(),
		Zones: slices.Repeat([]float64{1}, 9),
	}
	p.X, p.Y, p.Z = raw.Position.Value()
	p.Spread[0], p.Spread[1], p.Spread[2] = raw.Spread.Value()
	if raw.Snap {
		p.SnapTolerance = raw.Tolerance()
	}
	if raw.ZoneControl {
		p.Zones = zoneValues(raw.Zones[:])
	}
	for _, child := range e.Children {
		for _, z := range child.Zones19 {
			if int(z.SubBlock) <= subBlock {
				p.Zones19 = zoneValues(z.Gains[:])
			}
		}
	}
	return p
}

func zoneValues(gains []bitstream.ZoneGain) (values []float64) {
	for _, g := range gains {
		values = append(values, g.Value())
	}
	return values
}

func summarise(tb testing.TB, stream []byte) summary {
	s := summary{BitstreamBytes: len(stream), BitstreamSHA256: fmt.Sprintf("%x", sha256.Sum256(stream)), DLC: &dlcCount{}}
	eachFrame(tb, stream, func(frame *bitstream.Frame) { s.add(tb, frame) })
	for _, t := range slices.Concat(s.BedChannels, s.Objects) {
		pcm := make([]byte, 3*s.Samples)
		for i, v := range t.samples {
			t.Peak = max(t.Peak, v, -v)
			pcm[3*i], pcm[3*i+1], pcm[3*i+2] = byte(v), byte(v>>8), byte(v>>16)
		}
		t.SHA256 = fmt.Sprintf("%x", sha256.Sum256(pcm))
	}
	return s
}

func TestCorpusValues(t *testing.T) {
	for _, folder := range []string{"iab", "iab-made"} {
		text, err := os.ReadFile(testenv.Corpus(t, folder, "expected.json"))
		must(t, err)
		var expected struct{ Files map[string]summary }
		must(t, json.Unmarshal(text, &expected))
		if len(expected.Files) == 0 {
			t.Fatalf("%s lists no files", folder)
		}
		for name, want := range expected.Files {
			t.Run(name, func(t *testing.T) { checkFile(t, testenv.Corpus(t, folder, name), want) })
		}
	}
}

func checkFile(t *testing.T, path string, want summary) {
	stream := readStream(t, path)
	if want.Decodes != nil {
		// The one such file has a forbidden version, which is for callers to refuse.
		eachFrame(t, stream, func(frame *bitstream.Frame) {
			if frame.Version == bitstream.Version {
				t.Error("the forbidden version was not kept")
			}
		})
		return
	}
	got := summarise(t, stream)
	if want.DLC == nil {
		got.DLC = nil
	}
	if diff := cmp.Diff(want, got, cmpopts.IgnoreUnexported(track{}), cmpopts.EquateEmpty(), cmpopts.EquateApprox(1e-12, 0)); diff != "" {
		t.Errorf("-want +got:\n%s", diff)
	}
}
