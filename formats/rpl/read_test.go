package rpl_test

import (
	"errors"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/formats/rpl"
	"github.com/mixbridge/mixbridge/internal/riff"
	"github.com/mixbridge/mixbridge/internal/testenv"
)

const (
	playlist = `<playlist><offset>3597.95833</offset>
<bed><channel><audioPath>bed.wav</audioPath><id>Lc</id></channel></bed>
<objectStream><id>33</id><audioPath>obj.wav</audioPath><metadataPath>obj.prm</metadataPath></objectStream></playlist>`
	prm    = "0.000000 0.000000 1.000000 0.000000 66 0.250000 0 0\n0.005333 0.500000 0.329787 0.451000 81 0.000000 0 1\n"
	length = 1000
)

var (
	corner = bridge.State{
		Position: bridge.Cartesian(-1, -1, 0), Size: bridge.Cube(0.25), Gain: 1, Importance: 1,
		Zones: bridge.ZonePreset{Mode: bridge.CentreBack, NoElevation: true}.Zones(),
	}
	// example is the line of RDD 28 section 6.2.
	example = bridge.State{Position: bridge.Cartesian(0, 0.340426, 0.451), Gain: 1, Importance: 1, Diffuse: 1, Snap: bridge.Snap{On: true}}
	clean   = bridge.BlockList{{End: 256, State: corner}, {Start: 256, End: length, State: example}}

	compareZones = cmp.Comparer(func(a, b bridge.Zones) bool { return a == b })
)

type files = testenv.Files

// mono returns a 16-bit file, with further chunks as pairs of identifier and payload.
func mono(frames int, chunks ...string) string {
	var m testenv.Memory
	w := riff.NewWriter(&m, riff.RIFF)
	_ = w.Format(riff.Format{Channels: 1, SampleRate: 48000, Bits: 16})
	for pair := range slices.Chunk(chunks, 2) {
		_ = w.Chunk(pair[0], []byte(pair[1]))
	}
	_ = w.Chunk(riff.DataID, []byte(strings.Repeat("\x01\x02", frames)))
	_ = w.Close()
	return string(m)
}

// master saves the sample master with some of its files replaced.
func master(t *testing.T, changes files) string {
	t.Helper()
	set := files{"a.rpl": playlist, "obj.prm": prm, "bed.wav": mono(length), "obj.wav": mono(length)}
	maps.Copy(set, changes)
	return testenv.Save(t, set)
}

func edit(pairs ...string) files {
	return files{"a.rpl": strings.NewReplacer(pairs...).Replace(playlist)}
}

func open(t *testing.T, folder string, options bridge.DecodeOptions) (*bridge.Scene, []bridge.Code, error) {
	t.Helper()
	return testenv.Decode(t, rpl.Format, folder, options)
}

func TestSameAsClean(t *testing.T) {
	stamped := string((&riff.Bext{TimeReference: 5}).Marshal())
	for name, c := range map[string]struct {
		changes files
		code    bridge.Code
	}{
		"clean":           {},
		"prefixed":        {changes: edit("<playlist", `<r:playlist xmlns:r="http://dolby.com/AtmosMasterRpl"`, "</", "</r:", "<", "<r:")},
		"case and commas": {changes: edit(">Lc<", "> LC\n<", "offset", "Offset", "3597.95833", "3,59795833e3")},
		"typed PRM":       {changes: files{"obj.prm": "\ufeff# x\r\r" + strings.NewReplacer(" ", " \t", ".", ",", "\n", " \r").Replace(prm)}},
		"equal times":     {changes: files{"obj.prm": "0 1 1 1 61 0 0 0\n" + prm}},
		"paths":           {edit("bed.wav", `.\BED.wav`), bridge.InputRepaired},
		"short file":      {files{"bed.wav": mono(10)}, bridge.InputRepaired},
		"past the end":    {files{"obj.prm": prm + "9 1 1 1 61 0 0 0"}, bridge.InputRepaired},
		"late first line": {files{"obj.prm": "0.001" + prm[8:]}, bridge.InputAssumed},
		"other stamp":     {files{"bed.wav": mono(length, "bext", stamped)}, bridge.InputAssumed},
		"extra column":    {files{"obj.prm": strings.ReplaceAll(prm, "\n", " 7\n")}, bridge.ExtraLost},
		"extra element":   {edit("<bed>", "<fps>24</fps><bed>"), bridge.ExtraLost},
	} {
		folder := master(t, c.changes)
		scene, codes, err := open(t, folder, bridge.DecodeOptions{})
		if err != nil {
			t.Fatal(name, err)
		}
		if diff := cmp.Diff(clean, testenv.Blocks(t, scene.Objects[0].Blocks), compareZones); diff != "" {
			t.Errorf("%s: %s", name, diff)
		}
		if scene.Start != 172702000 || scene.Beds[0].Channels[0].Speaker != bridge.Lts || scene.Objects[0].ID != "33" || len(scene.Extras) > 0 {
			t.Errorf("%s: read %+v", name, scene)
		}
		if len(codes) != min(len(c.code), 1) || c.code != "" && codes[0] != c.code {
			t.Errorf("%s: logged %v, expected %q", name, codes, c.code)
		}
		head, _ := os.ReadFile(filepath.Join(folder, "a.rpl"))
		if !rpl.Format.Detect(bridge.Input{Head: head}) || !rpl.Format.Detect(bridge.Input{Path: folder, Folder: true}) {
			t.Errorf("%s: not recognised", name)
		}
	}
}

func TestParkedIsAGap(t *testing.T) {
	changes := edit("<id>33</id>", "")
	changes["obj.prm"] = "0 -1000 -1000 0 0 0 0 0\n" + strings.Split(prm, "\n")[1]
	scene, codes, err := open(t, master(t, changes), bridge.DecodeOptions{})
	if err != nil || !slices.Equal(testenv.Blocks(t, scene.Objects[0].Blocks), clean[1:]) || scene.Objects[0].ID != "0" || len(codes) != 2 {
		t.Errorf("read %+v, %v, %v", scene, codes, err)
	}
}

func TestSalvageKeepsTheSoundOfAnObjectWithNoPRM(t *testing.T) {
	scene, codes, err := open(t, master(t, edit("obj.prm", "absent.prm")), bridge.DecodeOptions{Salvage: true})
	if err != nil || !slices.Equal(codes, []bridge.Code{bridge.InputDamaged}) {
		t.Fatalf("logged %v, %v", codes, err)
	}
	want := bridge.BlockList{{End: length, State: bridge.PlainState(bridge.Cartesian(0, 1, 0))}}
	if diff := cmp.Diff(want, testenv.Blocks(t, scene.Objects[0].Blocks), compareZones); diff != "" {
		t.Error(diff)
	}
}

func TestUnusedObjectNeedsNoLines(t *testing.T) {
	_, codes, err := open(t, master(t, files{"obj.prm": "", "obj.wav": strings.ReplaceAll(mono(length), "\x01\x02", "\x00\x00")}), bridge.DecodeOptions{})
	if err != nil || !slices.Equal(codes, []bridge.Code{bridge.InputAssumed}) {
		t.Errorf("logged %v, %v", codes, err)
	}
}

func TestRefusals(t *testing.T) {
	for want, c := range map[string]struct {
		changes     files
		salvageable bool
	}{
		`obj.prm: line 3: render mode: found "72"`:   {files{"obj.prm": prm + "0.01 0 0 0 72 0 0 0"}, true},
		`obj.prm: line 3: found the time "0.001"`:    {files{"obj.prm": prm + "0.001 0 0 0 61 0 0 0"}, true},
		`obj.prm: line 3: x: found "NaN"`:            {files{"obj.prm": prm + "0.01 NaN 0 0 61 0 0 0"}, true},
		"obj.prm: line 3: found 2 fields":            {files{"obj.prm": prm + "0.01 0"}, true},
		"obj.prm: line 1: found no position":         {files{"obj.prm": ""}, true},
		"of 1000 samples a track are readable":       {files{"obj.wav": mono(length)[:500]}, true},
		`line 3, <audioPath>: expected "absent.wav"`: {edit("obj.wav", "absent.wav"), true},
		"within the playlist's folder":               {edit("obj.wav", "../obj.wav"), false},
		`found the id "Lw"`:                          {edit("Lc", "Lw"), false},
		"line 2, <channel>: found no <id>":           {edit("<id>Lc</id>", ""), false},
		`<offset>: found "-1"`:                       {edit("3597.95833", "-1"), false},
		"found a sample rate of 44100":               {files{"obj.wav": strings.Replace(mono(1), "\x80\xbb", "\x44\xac", 1)}, false},
	} {
		folder := master(t, c.changes)
		if _, _, err := open(t, folder, bridge.DecodeOptions{}); !errors.Is(err, bridge.ErrMalformed) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, expected %s", err, want)
		}
		if _, codes, err := open(t, folder, bridge.DecodeOptions{Salvage: true}); slices.Contains(codes, bridge.InputDamaged) != c.salvageable {
			t.Errorf("%s: salvage gives %v, %v", want, codes, err)
		}
	}
}

func FuzzDecode(f *testing.F) {
	f.Add(playlist, prm)
	f.Add(strings.ReplaceAll(playlist, "<id>33</id>", ""), "-1 -1000 1e3 0 0 0 0 0 # off\r1e-2 0,5 0 0 91 1 1 1 1")
	testenv.MinimiseBriefly(f)
	f.Fuzz(func(t *testing.T, playlist, prm string) {
		_, _, err := open(t, master(t, files{"a.rpl": playlist, "obj.prm": prm}), bridge.DecodeOptions{})
		if placed := (*bridge.InputError)(nil); err != nil && !errors.As(err, &placed) {
			t.Errorf("the error names no file: %v", err)
		}
	})
}
