package venue

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/mixbridge/mixbridge/bridge"
)

// Each sample is the same rig: a speaker on the left, one raised on the right
// at half gain, an unused output and a subwoofer.
const (
	iem = `{"Name": "Hall", "LoudspeakerLayout": {"Loudspeakers": [
	{"Azimuth": 270, "Elevation": 45.0, "Radius": 1.0, "IsImaginary": false, "Channel": 2, "Gain": 0.5},
	{"Azimuth": 0, "Elevation": -90, "Radius": 1, "IsImaginary": true, "Channel": 2, "Gain": 0},
	{"Azimuth": "45", "Elevation": 0, "Channel": 1}
]}, "Decoder": {"SubwooferChannel": 4}}`

	gris3 = `<?xml version="1.0" encoding="UTF-8"?>
<SPEAKER_SETUP VERSION="3.3.0" SPAT_MODE="Dome">
  <SPEAKER_4 STATE="normal" GAIN="0.0" DIRECT_OUT_ONLY="1"><POSITION X="0" Y="0" Z="0"/></SPEAKER_4>
  <SPEAKER_1 STATE="normal" GAIN="0.0" DIRECT_OUT_ONLY="0"><POSITION X="-0.7" Y="0.7" Z="0"/></SPEAKER_1>
  <SPEAKER_2 STATE="normal" GAIN="-6.0206" DIRECT_OUT_ONLY="0"><POSITION X="0.7" Y="0" Z="0.7"/><HIGHPASS FREQ="60"/></SPEAKER_2>
  <SPEAKER_3 STATE="muted" GAIN="0.0" DIRECT_OUT_ONLY="0"><POSITION X="0" Y="1" Z="0"/></SPEAKER_3>
</SPEAKER_SETUP>`

	gris4 = `<SPEAKER_SETUP SPEAKER_SETUP_VERSION="4.0.0" SPAT_MODE="Cube">
  <SPEAKER_GROUP CARTESIAN_POSITION="(0, 0, 0)">
    <SPEAKER SPEAKER_PATCH_ID="1" IO_STATE="normal" GAIN="0.0" DIRECT_OUT_ONLY="0" CARTESIAN_POSITION="(-1, 1, 0)"/>
    <SPEAKER_GROUP CARTESIAN_POSITION="(0.5, 0.5, 0.5)" YAW="0">
      <SPEAKER SPEAKER_PATCH_ID="2" GAIN="-6.0206" CARTESIAN_POSITION="(0, -0.5, 0)"/>
    </SPEAKER_GROUP>
    <SPEAKER SPEAKER_PATCH_ID="4" DIRECT_OUT_ONLY="1" CARTESIAN_POSITION="(0, 1, 0)"/>
  </SPEAKER_GROUP>
</SPEAKER_SETUP>`

	grisLegacy = `<SpeakerSetup Name="Hall" Dimension="3"><Ring>
  <Speaker Azimuth="315" Zenith="0" Radius="1" OutputPatch="1" Gain="0" DirectOut="0"/>
  <Speaker Azimuth="90" Zenith="45" Radius="1" OutputPatch="2" Gain="-6.0206" DirectOut="0"/>
  <Speaker Azimuth="0" Zenith="0" Radius="1" OutputPatch="4" Gain="0" DirectOut="1"/>
</Ring><triplet id1="1" id2="2" id3="0"/></SpeakerSetup>`

	ear = `speakers:
  - {channel: 0, names: M+045}
  - {channel: 1, names: [U-090, UH-090], position: {az: -90, el: 45, r: 1}, gain_linear: 0.5}
  - {channel: 3, names: LFE1}
`
)

func describe(layout bridge.Layout) string {
	var parts []string
	for _, o := range layout.Outputs {
		switch c := o.Position.Coordinates; {
		case o.Gain == 0:
			parts = append(parts, "unused")
		case o.LFE:
			parts = append(parts, "sub")
		default:
			parts = append(parts, fmt.Sprintf("%.2f/%.2f/%g at %.3f", c[0], c[1], c[2], o.Gain))
		}
	}
	return strings.Join(parts, ", ")
}

func utf16(s string) string {
	out := []byte{0xff, 0xfe}
	for _, c := range []byte(strings.ReplaceAll(s, "\n", "\r\n")) {
		out = append(out, c, 0)
	}
	return string(out)
}

func TestForms(t *testing.T) {
	const want = "45.00/0.00/1 at 1.000, -90.00/45.00/1 at 0.500, unused, sub"
	for sample, note := range map[string]string{
		iem: "decoder matrix", gris3: "high-pass", gris4: "different distances", grisLegacy: "subwoofers", ear: "several names",
	} {
		for _, content := range []string{sample, "\xef\xbb\xbf" + sample, utf16(sample)} {
			path := filepath.Join(t.TempDir(), "hall.txt")
			if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
				t.Fatal(err)
			}
			var log bridge.Log
			layout, err := Load(path, &log)
			if got := describe(layout); err != nil || got != want || layout.Name != "hall" {
				t.Fatalf("%.40q: got %q named %q and %v, want %q", content, got, layout.Name, err, want)
			}
			if l := log.Losses(); len(l) != 1 || !strings.Contains(l[0].Message, note) || !strings.Contains(l[0].Message, "from 1: 3") {
				t.Errorf("%.40q: got %+v, want notes of %q and the unused output", content, l, note)
			}
		}
	}
}

func TestTypedFormsReadAsTheCleanOne(t *testing.T) {
	const yamlComment, xmlComment = " # caf\xe9\r\r", "<!-- caf\xe9 -->\r\r\t"
	for sample, changes := range map[string][]string{
		iem:        {"45.0", "4,5e1", "0.5", "0,5", "1}\n", "1}, // \"caf\xe9\r", "Hall", `\" // a`, `"Channel"`, `/* , */ "CHANNEL"`},
		gris3:      {"-0.7", " -7,0e-1 ", "\n", xmlComment, "normal", "Normal", "<SPEAKER_", "<g:speaker_", "</SPEAKER_", "</g:speaker_"},
		gris4:      {"0.5", "0,5", "(-1, 1, 0)", "(-1,1,0)", "\n", xmlComment},
		grisLegacy: {"6.0206", "6,0206", "\n", xmlComment, "Zenith", "zenith"},
		ear:        {"speakers:", "%YAML 1.2\n---\nSpeakers:", "  -", "\t-", "0.5", "0,5", "45,", "4.5e1,", "M+", "m+", "\n", yamlComment},
	} {
		clean, _ := parse("f", []byte(sample), nil)
		typed, err := parse("f", []byte(strings.NewReplacer(changes...).Replace(sample)), nil)
		if err != nil || describe(typed) != describe(clean) {
			t.Errorf("%.40q: got %q and %v, want %q", sample, describe(typed), err, describe(clean))
		}
	}
}

func TestEARKeepsNames(t *testing.T) {
	layout, err := parse("f", []byte(ear), nil)
	if got := fmt.Sprint(layout.Speakers()); err != nil || got != "[Lo Rts  LFE]" {
		t.Errorf("got %s and %v", got, err)
	}
}

func TestFaults(t *testing.T) {
	broken, unsupported := bridge.ErrMalformed, bridge.ErrUnsupported
	for _, c := range []struct {
		sample, from, to string
		kind             error
		want             string
	}{
		{iem, `"Channel": 1`, `"Channel": 2`, broken, "loudspeaker 3: found channel 2 again, after loudspeaker 1"},
		{iem, `"Channel": 1`, `"Channel": 0`, broken, "expected 1 or more"},
		{iem, `"Channel": 1`, `"Channel": 2000000000`, unsupported, "at most 1024"},
		{iem, `"Elevation": 0,`, ``, broken, "found no Elevation"},
		{iem, `"Elevation": 0,`, `"Elevation": 0, "elevation": 9,`, broken, "twice"},
		{iem, `45.0`, `135`, broken, "elevation of 135"},
		{iem, `45.0`, `45.0.`, broken, "line 2"},
		{iem, `{"Name"`, `# ours {"Name"`, broken, "line 1: invalid character '#'"},
		{iem, `"Hall"`, "[" + strings.Repeat("1,", maxJSONValues) + "1]", unsupported, "values of JSON"},
		{iem, `"Hall"`, strings.Repeat("[", 20_000), broken, "depth"},
		{ear, `M+045`, "[" + strings.Repeat("a,", 100_000) + "]", broken, "keys and items"},
		{ear, `speakers:`, "a: &a [*a, *a]\nspeakers:\n  - *a", broken, "expected a mapping"},
		{iem, `"Loudspeakers"`, `"Other"`, unsupported, "export the layout"},
		{gris3, `X="-0.7" Y="0.7"`, `X="0" Y="0"`, broken, "line 4, <SPEAKER_1>: found a speaker at a distance of 0"},
		{gris3, `X="0.7"`, `X="NaN"`, broken, "line 5"},
		{gris3, `normal`, `muted`, broken, "no loudspeaker to pan to"},
		{gris3, `SPEAKER_SETUP`, `PROJECT`, unsupported, "PROJECT"},
		{gris4, `YAW="0"`, `YAW="30"`, unsupported, "rotated group"},
		{gris4, `(-1, 1, 0)`, `(-1, 1)`, broken, "expected (x, y, z)"},
		{grisLegacy, `Gain="0"`, `Gain="9000"`, broken, "gain"},
		{ear, `gain_linear`, `gain`, broken, "line 3: found the key"},
		{ear, `M+045`, `front`, broken, "no position"},
		{ear, `speakers`, `things`, unsupported, "no list of speakers"},
	} {
		_, err := parse("hall", []byte(strings.ReplaceAll(c.sample, c.from, c.to)), nil)
		if !errors.Is(err, c.kind) || !strings.HasPrefix(err.Error(), "hall: ") || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s as %s: got %v, want %v with %q", c.from, c.to, err, c.kind, c.want)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, sample := range []string{iem, gris3, gris4, grisLegacy, ear, "speakers: &a [*a]"} {
		f.Add([]byte(sample))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		layout, err := parse("f", data, nil)
		if err != nil && !errors.Is(err, bridge.ErrMalformed) && !errors.Is(err, bridge.ErrUnsupported) {
			t.Errorf("the error has no kind: %v", err)
		}
		for _, o := range layout.Outputs {
			if c := o.Position.Coordinates; !(math.Abs(c[0]) <= 180 && math.Abs(c[1]) <= 90 && math.Abs(o.Gain) <= maxGain) {
				t.Errorf("got the speaker %+v", o)
			}
		}
	})
}
