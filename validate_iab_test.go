package mixbridge_test

import (
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/mixbridge/mixbridge"
	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/formats/iab/bitstream"
	"github.com/mixbridge/mixbridge/internal/mxf"
	"github.com/mixbridge/mixbridge/internal/testenv"
	"github.com/mixbridge/mixbridge/report"
)

// inFrame changes the middle frame of a raw bitstream, and its first bed and object.
func inFrame(change func(f *bitstream.Frame, bed, object *bitstream.Element)) func(*testing.T, string) {
	return func(t *testing.T, path string) {
		t.Helper()
		rewriting("*.iab", func(stream string) string {
			var f bitstream.Frame
			start, _ := f.Parse([]byte(stream))
			size, _ := f.Parse([]byte(stream[start:]))
			first := func(id bitstream.ElementID) *bitstream.Element {
				return &f.Elements[slices.IndexFunc(f.Elements, func(e bitstream.Element) bool { return e.ID == id })]
			}
			change(&f, first(bitstream.BedDefinition), first(bitstream.ObjectDefinition))
			changed, err := f.Append(nil)
			if err != nil {
				t.Fatal(err)
			}
			return stream[:start] + string(changed) + stream[start+size:]
		})(t, path)
	}
}

func inWhole(change func(*bitstream.Frame)) func(*testing.T, string) {
	return inFrame(func(f *bitstream.Frame, _, _ *bitstream.Element) { change(f) })
}

func inBed(change func(*bitstream.Bed)) func(*testing.T, string) {
	return inFrame(func(_ *bitstream.Frame, bed, _ *bitstream.Element) { change(&bed.Bed) })
}

func inObject(change func(*bitstream.Object)) func(*testing.T, string) {
	return inFrame(func(_ *bitstream.Frame, _, object *bitstream.Element) { change(&object.Object) })
}

func withElement(e bitstream.Element) func(*testing.T, string) {
	return inWhole(func(f *bitstream.Frame) { f.Elements = append(f.Elements, e) })
}

// rewrapping puts the frames of a raw bitstream into a track file with this header.
func rewrapping(rate int32, essence mxf.Essence) func(*testing.T, string) {
	return func(t *testing.T, path string) {
		t.Helper()
		stream, _ := os.ReadFile(path)
		file, err := os.Create(path)
		if err != nil {
			t.Fatal(err)
		}
		defer func() { _ = file.Close() }()
		w, err := mxf.NewWriter(file, mxf.Header{AssetID: [16]byte{1}, EditRate: mxf.Rational{Num: rate, Den: 1}}, essence)
		for err == nil && len(stream) > 0 {
			size, _ := new(bitstream.Frame).Parse(stream)
			err, stream = w.WriteFrame(stream[:size]), stream[size:]
		}
		if err != nil || w.Close() != nil {
			t.Fatal("wrapping failed:", err)
		}
	}
}

var damagedDLC = inWhole(func(f *bitstream.Frame) { f.Elements[0].Data = f.Elements[0].Data[:20] })

var cinemaSpoilings = []spoiling{
	{"iab.container", "", "after frame 1", rewriting("*.iab", cutting(10))},
	{"iab.wrapper", "", "edit rate 25/1", rewrapping(25, mxf.CinemaIAB{})},
	{"iab.wrapper", "", "Sample Rate", rewrapping(24, mxf.CinemaIAB{SampleRate: mxf.Rational{Num: 96000, Den: 1}})},
	{"iab.wrapper", "", "Version 2", rewrapping(24, mxf.CinemaIAB{Version: 2})},
	{"iab.wrapper", "st429-18", "found IMF", rewrapping(24, mxf.IMFIAB{SampleRate: mxf.Rational{Num: 48000, Den: 1}, Bits: 24})},
	{"iab.wrapper-counts", "", "0 objects", rewrapping(24, mxf.CinemaIAB{MaxChannels: 10})},
	{"iab.frame", "", "frame 1", inObject(func(o *bitstream.Object) { o.AudioID = 7 })},
	{"iab.version", "", "version 2", inWhole(func(f *bitstream.Frame) { f.Version = 2 })},
	{"iab.version", "", "version 9", inWhole(func(f *bitstream.Frame) { f.Version = 9 })},
	{"iab.format-change", "", "25 frames", inWhole(func(f *bitstream.Frame) { f.FrameRate = bitstream.FPS25 })},
	{"iab.format-change", "", "16 bits", inWhole(func(f *bitstream.Frame) { f.BitDepth = bitstream.Depth16 })},
	{"iab.too-many", "", "129", inWhole(func(f *bitstream.Frame) { f.MaxRendered = 129 })},
	{"iab.max-rendered", "", "expected 12", inWhole(func(f *bitstream.Frame) { f.MaxRendered = 3 })},
	{"iab.syntax", "", "ASCII", inObject(func(o *bitstream.Object) { o.Description.Text = []byte("é") })},
	{"iab.syntax", "st429-18", "0x40", inBed(func(b *bitstream.Bed) { b.Channels[0].ID = 0x40 })},
	{"iab.unknown-element", "st429-18", "frame 1", withElement(bitstream.Element{ID: 0x333, Opaque: true})},
	{"iab.frame-size", "", "781000 of them preamble", inWhole(func(f *bitstream.Frame) { f.Preamble = make([]byte, 781000) })},
	{"iab.audio-coding", "st2067-201", "expected PCM", nil},
	{"iab.element", "st429-18", "UserData", withElement(bitstream.Element{ID: bitstream.UserData})},
	{"iab.code", "st429-18", "0x80", inBed(func(b *bitstream.Bed) { b.Channels[0].ID = bitstream.Ltf })},
	{"iab.code", "st429-18", "0x31", inObject(func(o *bitstream.Object) { o.UseCase = bitstream.UseSystemD })},
	{"iab.field-coding", "rdd57", "spread mode 1", inObject(func(o *bitstream.Object) { o.Pans[0].Spread.Mode = bitstream.SpreadNone })},
	{"iab.field-coding", "", "gain", inObject(func(o *bitstream.Object) { o.Pans[0].Gain.Prefix = 2 })},
	{"iab.field-coding", "rdd29", "0x7fe", inObject(func(o *bitstream.Object) { o.Conditional = false })},
	{"iab.field-coding", "rdd29", "9 channels", inBed(func(b *bitstream.Bed) { b.Channels = b.Channels[:9] })},
	{"iab.meta-id", "", "no gaps", inObject(func(o *bitstream.Object) { o.MetaID = 3 })},
	{"iab.meta-id", "rdd57", "119", inObject(func(o *bitstream.Object) { o.MetaID = 119 })},
	{"iab.bed-change", "", "frame 1", inBed(func(b *bitstream.Bed) { b.Channels = b.Channels[:8] })},
	{"iab.preamble", "", "0 bytes", inWhole(func(f *bitstream.Frame) { f.Preamble = nil })},
	{"input.audio", "", "00:00:00.042 to 00:00:00.083", damagedDLC},
	{"limit.gain", "rdd57", "object-1", inObject(func(o *bitstream.Object) { o.Pans[0].Gain.Prefix = 1 })},
	{"limit.position", "st2098-2", "within the room", inObject(func(o *bitstream.Object) { o.Pans[0].Position.X = 0 })},
}

var imfSpoilings = []spoiling{
	{"iab.wrapper", "", "16 bits", rewrapping(24, mxf.IMFIAB{SampleRate: mxf.Rational{Num: 48000, Den: 1}, Bits: 16})},
	{"iab.object-change", "", "frame 1", inObject(func(o *bitstream.Object) { o.Description.Content = bitstream.Music })},
	{"iab.order", "", "out of place", inObject(func(o *bitstream.Object) { o.AudioID = 0 })},
	{"iab.order", "", "sequence", inObject(func(o *bitstream.Object) { o.MetaID = 5 })},
	{"iab.zone-pattern", "", "sub-block 0", inObject(func(o *bitstream.Object) { o.Pans[0].ZoneControl, o.Pans[0].Zones[0].Prefix = true, 1 })},
	// One bit of PCM turns, which only the preamble can show.
	{"iab.preamble", "", "other audio", inWhole(func(f *bitstream.Frame) { f.Elements[0].Data[302] ^= 0x10 })},
}

var wrapperSpoilings = []spoiling{
	{"iab.container", "", "cut short", rewriting("*.mxf", cutting(3000))},
	{"iab.wrapper", "", "follow the end", rewriting("*.mxf", func(s string) string { return s + "more" })},
}

func TestValidateFindsFaultsInFrames(t *testing.T) {
	t.Parallel()
	trySpoilings(t, "a.iab", mixbridge.Options{}, cinemaSpoilings)
	trySpoilings(t, "a.iab", mixbridge.Options{To: "imf-iab"}, imfSpoilings)
	trySpoilings(t, "a.mxf", mixbridge.Options{}, wrapperSpoilings)
}

func TestValidateReadsOnPastDamage(t *testing.T) {
	path := write(t, soundScene(), "a.iab", mixbridge.Options{})
	damagedDLC(t, path)
	if got := validated(t, path, "").Audio; got != (report.AudioRead{SampleRate: 48000, Tracks: 12, Samples: 6000, Readable: 4000}) {
		t.Errorf("read %+v", got)
	}
}

func TestRDD57StopsAt60FramesASecond(t *testing.T) {
	for rate, valid := range map[int64]bool{60: true, 96: false} {
		path := write(t, soundScene(), "a.mxf", mixbridge.Options{FrameRate: bridge.NewRate(rate, 1)})
		if result := validated(t, path, "rdd57"); result.Valid != valid {
			t.Error(verdictText(result))
		}
	}
}

// dtsSets gives our profile for each of DTS's constraint sets, and the set that it builds on.
var dtsSets = map[string]struct{ profile, base string }{
	"cinema-2098-2": {"st2098-2", ""}, "st429-18": {"st429-18", "cinema-2098-2"}, "dolby-cinema": {"dolby-cinema", "st429-18"},
	"imf-2098-2": {"st2098-2", ""}, "st2067-201": {"st2067-201", "imf-2098-2"}, "dolby-imf": {"dolby-imf", "st2067-201"},
}

// dtsDifferences lists our verdict wherever it is not DTS's.
var dtsDifferences = map[string]string{
	// DTS's cinema base set lacks 24000/1001 and the channels of BS.2051. ST 2098-2
	// has them, as its IMF base set agrees; it is ST 429-18 that bars them.
	"meridian_2398_IAB_5f.mxf cinema-2098-2": "Valid",
	"imf-23976.iab cinema-2098-2":            "Valid",
	"imf-23976-96k.iab cinema-2098-2":        "Valid",
	"imf-itu-channels.iab cinema-2098-2":     "Valid",
	// Nothing in clause 7.2 of ST 429-18 bars an unknown element, and RDD 29
	// section 4.1 has players skip it. Under Dolby's rules we agree on an error.
	"unknown-element.iab st429-18": "ValidWithWarning",
}

// dtsReasons gives, for words in DTS's messages, the codes of which we must report one.
var dtsReasons = [][]string{
	{"order not meeting", "iab.order"}, {"AudioData", "iab.audio-coding"}, {"bit depth", "iab.audio-coding"},
	{"frame rate", "limit.frame-rate"}, {"Sample rate", "limit.sample-rate"}, {"meta ID", "iab.meta-id"},
	{"channel ID", "iab.code", "limit.speakers"}, {"channel count", "limit.speakers"}, {"use case", "iab.code"},
	{"zone gain", "limit.zones", "iab.zone-pattern"}, {"gain prefix", "limit.gain"}, {"DecorInfoExist", "limit.diffuse"},
	{"decorrelation", "limit.diffuse"}, {"spread mode", "iab.field-coding"}, {"SnapTolExist", "limit.parameter"},
	{"Multiple Bed", "limit.count"}, {"BedDefinition count", "limit.count"}, {"ObjectDefinition count", "limit.count"},
	{"MaxRendered limit", "iab.too-many"}, {"MaxRendered not", "iab.max-rendered"}, {"is missing", "iab.frame"},
	{"ndefined", "iab.element", "iab.unknown-element"}, {"sub-element", "iab.element"}, {"not allowed", "iab.element"},
}

type dtsVerdict struct {
	State            string
	Errors, Warnings map[string]int
}

func TestVerdictsAgreeWithDTS(t *testing.T) {
	t.Parallel()
	compared := 0
	for _, folder := range []string{"iab", "iab-made"} {
		data, _ := os.ReadFile(testenv.Corpus(t, folder, "expected.json"))
		var expected struct {
			Files map[string]struct{ Validator map[string]dtsVerdict }
		}
		if err := json.Unmarshal(data, &expected); err != nil {
			t.Fatal(err)
		}
		for name, file := range expected.Files {
			for set := range dtsSets {
				compareWithDTS(t, testenv.Corpus(t, folder, name), set, file.Validator)
				compared++
			}
		}
	}
	if compared != 42*6 {
		t.Errorf("%d verdicts were compared", compared)
	}
}

func compareWithDTS(t *testing.T, path, set string, verdicts map[string]dtsVerdict) {
	t.Helper()
	key, result := filepath.Base(path)+" "+set, validated(t, path, dtsSets[set].profile)
	ours, codes := "Valid", brokenCodes(result)
	if !result.Valid {
		ours = "Invalid"
	} else if len(codes) > 0 {
		ours = "ValidWithWarning"
	}
	theirs := verdicts[set].State
	if _, failed := verdicts["ParserState"]; failed {
		theirs = "Invalid"
	}
	if explained, ok := dtsDifferences[key]; ok {
		if ours != explained || ours == theirs {
			t.Errorf("%s: we say %s and DTS %s, which is not the difference explained", key, ours, theirs)
		}
		return
	}
	if ours != theirs {
		t.Errorf("%s: DTS says %s\n%s", key, theirs, verdictText(result))
	}
	for ; set != ""; set = dtsSets[set].base {
		for _, messages := range []map[string]int{verdicts[set].Errors, verdicts[set].Warnings} {
			for message := range messages {
				i := slices.IndexFunc(dtsReasons, func(r []string) bool { return strings.Contains(message, r[0]) })
				if i < 0 || !slices.ContainsFunc(dtsReasons[i][1:], func(code string) bool { return slices.Contains(codes, code) }) {
					t.Errorf("%s: DTS reports %q, and we %v", key, message, codes)
				}
			}
		}
	}
}
