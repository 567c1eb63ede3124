package iab_test

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/formats/iab"
	"github.com/mixbridge/mixbridge/formats/iab/bitstream"
	"github.com/mixbridge/mixbridge/internal/testenv"
)

type expectedPan struct {
	Sample        int64
	X, Y, Z, Gain float64
	Snap          bool
	SnapTolerance *float64
	Spread        [3]float64
	Zones         [9]float64
	Zones19       [19]float64
	Decorrelation float64
}

type expectedFile struct {
	FrameRate            string
	SampleRate, BitDepth int
	Samples              int64
	BedChannels          []struct {
		MetaID          int
		Channel, SHA256 string
	}
	Objects []struct {
		MetaID int
		SHA256 string
		Pans   []expectedPan
	}
}

func readCorpus(t *testing.T, elem ...string) []byte {
	t.Helper()
	data, err := os.ReadFile(testenv.Corpus(t, elem...))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func hash(samples []int32) string {
	data := make([]byte, 0, 3*len(samples))
	for _, s := range samples {
		data = append(data, byte(s), byte(s>>8), byte(s>>16))
	}
	sum := sha256.Sum256(data)
	return hex.EncodeToString(sum[:])
}

func TestCorpus(t *testing.T) {
	refusals := map[string]string{"bad-missing-audio.iab": "no such audio", "bad-version-2.iab": "version 2"}
	notes := map[string][]bridge.Code{"bad-max-rendered.iab": {bridge.InputRepaired}, "bad-119-objects.iab": {bridge.InputRepaired}}
	for _, folder := range []string{"iab", "iab-made"} {
		var expected struct{ Files map[string]expectedFile }
		if err := json.Unmarshal(readCorpus(t, folder, "expected.json"), &expected); err != nil || len(expected.Files) == 0 {
			t.Fatal("no expected values: ", err)
		}
		for name, want := range expected.Files {
			t.Run(name, func(t *testing.T) {
				path := testenv.Corpus(t, folder, name)
				wantIMF := strings.HasPrefix(name, "imf-") || strings.HasPrefix(name, "pcm-") || strings.HasPrefix(name, "meridian")
				checkDetected(t, path, wantIMF)
				scene, log, err := open(t, path, bridge.DecodeOptions{})
				if reason := refusals[name]; reason != "" {
					checkError(t, err, bridge.ErrMalformed, name, "frame ", reason)
					return
				}
				if err != nil {
					t.Fatal(err)
				}
				if (scene.Origin.Format == iab.IMF.Name) != wantIMF {
					t.Errorf("origin %+v", scene.Origin)
				}
				checkCodes(t, log, notes[name]...)
				checkExpected(t, scene, want)
			})
		}
	}
}

func checkDetected(t *testing.T, path string, wantIMF bool) {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	in := bridge.Input{Path: path, Head: data[:min(len(data), bridge.HeadSize)]}
	if cinema, imf := iab.Cinema.Detect(in), iab.IMF.Detect(in); imf != wantIMF || cinema == wantIMF {
		t.Errorf("detected as cinema %v, as IMF %v", cinema, imf)
	}
}

func checkError(t *testing.T, err, kind error, phrases ...string) {
	t.Helper()
	if !errors.Is(err, kind) {
		t.Fatalf("got %v, want %v", err, kind)
	}
	for _, phrase := range phrases {
		if !strings.Contains(err.Error(), phrase) {
			t.Errorf("%q does not say %q", err, phrase)
		}
	}
}

func checkExpected(t *testing.T, scene *bridge.Scene, want expectedFile) {
	t.Helper()
	if scene.FrameRate.String() != want.FrameRate || scene.SampleRate != want.SampleRate ||
		scene.Length != want.Samples || scene.Origin.BitDepth != want.BitDepth {
		t.Errorf("%d samples at %d Hz and %v fps, %+v", scene.Length, scene.SampleRate, scene.FrameRate, scene.Origin)
	}
	audio := samplesOf(t, scene)
	got, wanted := map[string]string{}, map[string]string{}
	for _, bed := range scene.Beds {
		for _, c := range bed.Channels {
			got[bed.ID+" "+string(c.Speaker)] = hash(audio[c.Track])
		}
	}
	for _, c := range want.BedChannels {
		wanted[fmt.Sprintf("bed-%d %s", c.MetaID, c.Channel)] = c.SHA256
	}
	pans := map[string][]expectedPan{}
	for _, o := range scene.Objects {
		got[o.ID] = hash(audio[o.Track])
		for _, b := range blocksOf(t, o.Blocks) {
			pans[o.ID] = append(pans[o.ID], panOf(b))
		}
	}
	for _, o := range want.Objects {
		id := fmt.Sprint("object-", o.MetaID)
		wanted[id] = o.SHA256
		for i, p := range o.Pans {
			if p.SnapTolerance != nil && *p.SnapTolerance == 1 {
				o.Pans[i].SnapTolerance = nil
			}
		}
		if diff := cmp.Diff(o.Pans, pans[id], cmpopts.EquateApprox(0, 1e-9)); diff != "" {
			t.Errorf("%s: %s", id, diff)
		}
	}
	if diff := cmp.Diff(wanted, got); diff != "" {
		t.Error(diff)
	}
}

func panOf(b bridge.Block) expectedPan {
	c := b.Position.Coordinates
	p := expectedPan{
		Sample: b.Start, X: (c[0] + 1) / 2, Y: (1 - c[1]) / 2, Z: c[2], Gain: b.Gain, Snap: b.Snap.On,
		Spread: [3]float64{b.Size.Width, b.Size.Depth, b.Size.Height}, Decorrelation: b.Diffuse,
	}
	if b.Snap.Limited {
		p.SnapTolerance = new(b.Snap.Distance / 2)
	}
	p.Zones, _ = b.Zones.Gains()
	p.Zones19, _ = b.Zones.FineGains()
	return p
}

// withoutAudio returns a frame's bytes with every DLC element emptied, and what they held.
func withoutAudio(t *testing.T, f *bitstream.Frame) (data []byte, dlcBytes int) {
	t.Helper()
	for i := range f.Elements {
		if e := &f.Elements[i]; e.ID == bitstream.AudioDataDLC {
			dlcBytes, e.Data = dlcBytes+len(e.Data), nil
		}
	}
	return join(t, []*bitstream.Frame{f}), dlcBytes
}

func TestRealCinemaFileEncodedAgain(t *testing.T) {
	source, _ := decode(t, testenv.Corpus(t, "iab", "atmos.mxf"))
	data, log := encode(t, iab.Cinema, source, options("a.mxf", ""))
	checkCodes(t, log)
	again, _ := decode(t, save(t, data))
	checkSameMix(t, source, again)
	if *again.FFOA != 192*2000 || !bytes.Contains(data, []byte("\xe9\x8d\x8b\xf5\x99\xdd\x47\x47\x8c\xab\xf1\xec\x82\x32\xf7\xb4")) {
		t.Error("First Frame or the Immersive Audio ID was not kept")
	}
	dolby, ours := framesOf(t, readCorpus(t, "iab", "atmos.mxf")), framesOf(t, data)
	size := 0
	for i := range dolby {
		want, _ := withoutAudio(t, dolby[i])
		got, n := withoutAudio(t, ours[i])
		if size += n; !bytes.Equal(want, got) {
			t.Fatalf("frame %d differs from Dolby's in its preamble, order, IDs or metadata", i)
		}
	}
	const dolbySize = 1506534
	t.Logf("%d bytes of DLC, %.1f%% of Dolby's", size, 100*float64(size)/dolbySize)
	if float64(size) > math.Floor(0.72*dolbySize) {
		t.Error("that is over 72%")
	}
}

func TestRealIMFFileEncodedAgain(t *testing.T) {
	const name = "meridian_2398_IAB_5f.mxf"
	source, _ := decode(t, testenv.Corpus(t, "iab", name))
	if source.Title != "Atmos_Master" || source.Language != "en" || source.Beds[0].Name != "Atmos_Bed_1" ||
		source.Objects[47].Name != "Atmos_Obj_48" || source.Objects[47].Group != "" || *source.FFOA != 0 || len(source.Extras) != 2 {
		t.Errorf("read %+v", source)
	}
	data, log := encode(t, iab.IMF, source, options("a.mxf", ""))
	checkCodes(t, log, bridge.ExtraLost) // the rest of the ADM document
	if !bytes.Equal(join(t, framesOf(t, readCorpus(t, "iab", name))), join(t, framesOf(t, data))) {
		t.Error("the bitstream is not Dolby's, byte for byte")
	}
	again, _ := decode(t, save(t, data))
	checkSameDescription(t, source, again)
}

func TestOtherTrackFilesAreRefusedByName(t *testing.T) {
	for name, phrase := range map[string]string{
		"encrypted/iab_encrypted.mxf": "encrypted by SMPTE ST 429-6",
		"tiny-ov/picture_r1.mxf":      "holds picture",
		"tiny-ov/sound_r1.mxf":        "holds PCM sound",
	} {
		_, _, err := open(t, testenv.Corpus(t, "dcp", name), bridge.DecodeOptions{})
		checkError(t, err, bridge.ErrUnsupported, phrase)
	}
}

func TestCorpusStructure(t *testing.T) {
	made := func(name string) *bridge.Scene {
		scene, _ := decode(t, testenv.Corpus(t, "iab-made", name+".iab"))
		return scene
	}
	for name, want := range map[string][2]string{"bed-conditional-child": {"bed-0", "bed-1"}, "object-conditional-child": {"object-1", "object-2"}} {
		wanted := []bridge.Switch{{Options: []bridge.Option{
			{ID: "other", Name: "other rooms", Elements: want[:1]}, {ID: "5.1", Name: "5.1", Elements: want[1:]},
		}}}
		if diff := cmp.Diff(wanted, made(name).Programmes[0].Switches); diff != "" {
			t.Errorf("%s: %s", name, diff)
		}
	}
	if s := made("bed-remap"); len(s.Unsupported) != 1 || len(s.Unsupported[0].Tracks) != 10 || s.Programmes != nil {
		t.Errorf("bed-remap: %+v", s)
	}
	if !slices.ContainsFunc(made("bed-gain-decorrelation").Beds[0].Channels, func(c bridge.Channel) bool { return c.Blocks != nil }) {
		t.Error("bed-gain-decorrelation: no channel has blocks")
	}
	for name, want := range map[string]int{"tool-and-user-data": 2, "unknown-element": 1, "cinema-25": 0} {
		if extras := made(name).Extras; len(extras) != want {
			t.Errorf("%s: extras %+v", name, extras)
		}
	}
	if s := made("wide-ids-and-text"); s.Objects[0].Name == "" {
		t.Error("wide-ids-and-text: no name")
	}
}
