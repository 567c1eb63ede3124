package damf_test

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/formats/damf"
	"github.com/mixbridge/mixbridge/internal/caf"
	"github.com/mixbridge/mixbridge/internal/testenv"
)

const (
	manifest = `version: 0.5.1
presentations:
  - type: home
    simplified: false
    metadata: a.atmos.metadata
    audio: a.atmos.audio
    offset: 3598.0
    ffoa: 3600
    fps: 29.97df
    scBedConfiguration: [3]
    bedInstances:
      - channels:
          - channel: LFE
            ID: 3
    objects:
      - description: Café
        ID: 10
`
	events = `sampleRate: 48000
events:
  - ID: 3
    samplePos: 0
    binauralRenderMode: off
  - ID: 10
    pos: [-1, 1, 0]
    rampLength: 0
    rampLength: 100
    dialog: -1
    depthFactor: 0.25
  - samplePos: 100
    pos: [1, 1, 0]
  - samplePos: 125
    snap: true
  - samplePos: 150
    pos: [0, 0, 0.5]
    gain: -20
  - samplePos: 400
    active: false
    pos: [-2001, 2001, 0]
  - samplePos: 500
    active: true
    pos: [0, 0, 0]
  - samplePos: 950
    gain: -inf
`
	length = 1000
)

func block(start, end, ramp int64, x, y, z, gain float64) bridge.Block {
	s := bridge.PlainState(bridge.Cartesian(x, y, z))
	s.Gain, s.Snap.On = gain, start >= 125
	return bridge.Block{Start: start, End: end, Ramp: ramp, State: s}
}

var (
	// The first ramp runs on through the snap, and is cut short half way. The
	// last is cut short by the end of the audio.
	clean = bridge.BlockList{
		block(0, 100, 0, -1, 1, 0, 1), block(100, 125, 25, -0.5, 1, 0, 1), block(125, 150, 25, 0, 1, 0, 1),
		block(150, 400, 100, 0, 0, 0.5, 0.1), block(500, 950, 0, 0, 0, 0, 0.1), block(950, 1000, 50, 0, 0, 0, 0.05),
	}
	audio = string(caf.Format{Channels: 2, SampleRate: 48000, Bits: 24}.Header(length)) + strings.Repeat("\x00\x00\x01\x00\x00\x02", length)

	compareZones = cmp.Comparer(func(a, b bridge.Zones) bool { return a == b })
)

type files = testenv.Files

// master saves the sample master with some of its files replaced.
func master(t *testing.T, changes files) string {
	t.Helper()
	set := files{"a.atmos": manifest, "a.atmos.metadata": events, "a.atmos.audio": audio}
	maps.Copy(set, changes)
	return testenv.Save(t, set)
}

func editManifest(pairs ...string) files {
	return files{"a.atmos": strings.NewReplacer(pairs...).Replace(manifest)}
}

func editEvents(pairs ...string) files {
	return files{"a.atmos.metadata": strings.NewReplacer(pairs...).Replace(events)}
}

func open(t *testing.T, folder string, options bridge.DecodeOptions) (*bridge.Scene, []bridge.Code, error) {
	t.Helper()
	return testenv.Decode(t, damf.Format, folder, options)
}

func TestSameAsClean(t *testing.T) {
	// A file this large is never read as a tree.
	large := "sampleRate: 48000\n" + strings.Repeat("# a comment\n", 100_000)
	old := strings.Split(manifest, "    bedInstances")[0] + "    channels: [{name: LFE, bed: true, ID: 3}, {name: Café, ID: 10}]"
	for name, c := range map[string]struct {
		changes files
		code    bridge.Code
	}{
		"clean":          {},
		"typed events":   {changes: editEvents("sampleRate: 48000", large, "    ", "\t", "\n", " # c\r", "0.5", "0,5", "true", "'Yes'", "-inf", "-.inf", "pos", "POS")},
		"block lists":    {changes: editEvents("sampleRate: 48000", large, "\n  - ", "\n-\n    ", " [1, 1, 0]", "\n    - 1\n    - 1\n    - 0")},
		"flow and alias": {changes: editEvents("samplePos: 100\n    pos: [1, 1, 0]", "{pos: [&a 1, *a, 0], samplePos: 100}")},
		"version 0.3":    {changes: files{"a.atmos": old, "a.atmos.metadata": strings.ReplaceAll(events, "ID", "objectID")}},
		"padded audio":   {changes: files{"a.atmos.audio": audio + strings.Repeat("\x00", 100)}},
		"tabs":           {changes: editManifest("    ", "\t")},
		"Windows-1252":   {editManifest("é", "\xe9"), bridge.InputAssumed},
		"wrong case":     {editManifest("a.atmos.audio", "A.atmos.AUDIO"), bridge.InputRepaired},
		"past the end":   {editEvents("-inf\n", "-inf\n  - samplePos: 2000\n    size: 1\n"), bridge.InputRepaired},
		"open last line": {editEvents("-inf\n", "-inf\n    rampLength: 100"), bridge.InputAssumed},
		"unknown key":    {editEvents("dialog: -1", "later:\n      pos: [0, 0, 0]"), bridge.ExtraLost},
		"list as a key":  {editManifest("    fps", "    [a]: 1\n    fps"), bridge.ExtraLost},
		"dialog":         {editEvents("dialog: -1", "dialog: 1"), bridge.ExtraLost},
		"screen factor":  {editEvents("dialog: -1", "screenFactor: 1"), bridge.ParameterIgnored},
		"mode changes":   {editEvents("gain: -20", "gain: -20\n    binauralRenderMode: far"), bridge.HeadphonesLost},
	} {
		s, codes, err := open(t, master(t, c.changes), bridge.DecodeOptions{})
		if err != nil {
			t.Fatal(name, err)
		}
		if diff := cmp.Diff(clean, testenv.Blocks(t, s.Objects[0].Blocks), compareZones); diff != "" {
			t.Errorf("%s: %s", name, diff)
		}
		if s.Start != 3598*48000 || *s.FFOA != 96000 || !s.DropFrame || s.Objects[0].Name != "Café" || s.Objects[0].Track != 1 ||
			s.Beds[0].Channels[0] != (bridge.Channel{Speaker: bridge.LFE, SourceLabel: "LFE"}) || len(s.Extras) > 0 {
			t.Errorf("%s: read %+v", name, s)
		}
		if len(codes) != min(len(c.code), 1) || c.code != "" && codes[0] != c.code {
			t.Errorf("%s: logged %v, expected %q", name, codes, c.code)
		}
	}
}

func TestTracksFollowIDs(t *testing.T) {
	changes := editManifest("ID: 3", "ID: 136")
	changes["a.atmos.metadata"] = "events: []"
	s, codes, err := open(t, master(t, changes), bridge.DecodeOptions{})
	if err != nil || !slices.Equal(codes, []bridge.Code{bridge.InputAssumed}) {
		t.Fatal(codes, err)
	}
	reader, _ := s.Audio.Reader(0)
	var span bridge.Span
	if err := reader.Read(&span, 1); err != nil || span.Track(s.Objects[0].Track)[0] != 1 || span.Track(s.Beds[0].Channels[0].Track)[0] != 2 {
		t.Errorf("read %+v, %v", span, err)
	}
}

func TestDetect(t *testing.T) {
	if !damf.Format.Detect(bridge.Input{Head: []byte("\ufeff" + manifest)}) || damf.Format.Detect(bridge.Input{Path: "a.atmos", Head: []byte("\x01\x00\x00")}) {
		t.Error("content does not decide")
	}
}

func TestRefusals(t *testing.T) {
	bomb := "a0: &a0 [x, x]\n"
	for i := range 25 {
		bomb += fmt.Sprintf("a%d: &a%[1]d [*a%d, *a%[2]d, *a%[2]d]\n", i+1, i)
	}
	for want, c := range map[string]struct {
		changes     files
		salvageable bool
	}{
		"once aliases are followed":                 {files{"a.atmos": bomb + manifest}, false},
		"levels once aliases":                       {files{"a.atmos": "a: &a [*a]\n" + manifest}, false},
		`metadata: line 1: found "a0: &a0`:          {files{"a.atmos.metadata": bomb + events}, true},
		"keys and items":                            {files{"a.atmos": "a: {" + strings.Repeat("b,", 200_000) + "}"}, false},
		"encrypted":                                 {editManifest("ffoa", "salt"), false},
		"within the playlist's folder":              {editManifest("a.atmos.audio", "../b"), false},
		`line 13: channel: found "Lc"`:              {editManifest("LFE", "Lc"), false},
		"the ID 10 a second time":                   {editManifest("ID: 3", "ID: 10"), false},
		"found 2 channels, expected the 3":          {editManifest("ID: 10\n", "ID: 10\n      - ID: 11"), false},
		"998 of 1000 samples":                       {files{"a.atmos.audio": audio[:len(audio)-7]}, true},
		"byte 6068: found 600 bytes that may be":    {files{"a.atmos.audio": audio + audio[len(audio)-600:]}, true},
		`line 6: ID: found "11"`:                    {editEvents("ID: 10", "ID: 11"), true},
		"line 14: found an event for ID 10 at":      {editEvents("125", "99"), true},
		`line 13: pos: found "[1, 1]"`:              {editEvents("[1, 1, 0]", "[1, 1]"), true},
		`line 26: found "    ga"`:                   {editEvents("gain: -inf\n", "ga"), true},
		`sampleRate: found "96000", expected 48000`: {editEvents("48000", "96000"), true},
	} {
		folder := master(t, c.changes)
		if _, _, err := open(t, folder, bridge.DecodeOptions{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, expected %s", err, want)
		}
		if _, codes, err := open(t, folder, bridge.DecodeOptions{Salvage: true}); slices.Contains(codes, bridge.InputDamaged) != c.salvageable {
			t.Errorf("%s: salvage gives %v, %v", want, codes, err)
		}
	}
}
