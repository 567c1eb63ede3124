package rpl_test

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/formats/rpl"
	"github.com/mixbridge/mixbridge/internal/riff"
	"github.com/mixbridge/mixbridge/internal/testenv"
)

func write(t *testing.T, scene *bridge.Scene, options bridge.EncodeOptions) files {
	t.Helper()
	options.Time = time.Date(2026, 1, 2, 3, 4, 5, 0, time.UTC)
	return testenv.Encode(t, rpl.Format, scene, options)
}

// full has every track, each with samples of its own, and every render mode.
func full() *bridge.Scene {
	scene := &bridge.Scene{SampleRate: 48000, Length: 25, Start: 172800001, Beds: []bridge.Bed{{Element: bridge.Element{ID: "bed"}}}}
	audio := make(bridge.Samples, 128)
	for track := range audio {
		audio[track] = []int32{int32(track), -1 << 23, int32(-track)}
		if track < 10 {
			scene.Beds[0].Channels = append(scene.Beds[0].Channels, bridge.Channel{Signal: bridge.Signal{Track: track}, Speaker: bridge.LayoutSpeakers("7.1.2")[track]})
			continue
		}
		var blocks bridge.BlockList
		for i := range int64(25) {
			s := bridge.PlainState(bridge.Cartesian(float64(track)/500, -float64(i)/5e5, 0.999999))
			s.Zones, s.Snap.On = bridge.ZonePresets()[i%12].Zones(), i >= 12
			blocks = append(blocks, bridge.Block{Start: i, End: i + 1, State: s})
		}
		scene.Objects = append(scene.Objects, bridge.Object{Element: bridge.Element{ID: fmt.Sprint("AO_", track)}, Signal: bridge.Signal{Track: track, Blocks: blocks}})
	}
	scene.Audio = audio
	return scene
}

func TestWriteReadWrite(t *testing.T) {
	source := full()
	for _, setting := range []string{"on", "off"} {
		options := bridge.EncodeOptions{Name: "a.rpl", Settings: map[string]string{"rpl-namespace": setting}}
		first := write(t, source, options)
		if len(first) != 1+128+118 || strings.Contains(first["a.rpl"], "xmlns") != (setting == "on") {
			t.Fatalf("wrote %d files, and %s", len(first), first["a.rpl"])
		}
		if !strings.Contains(first["a_Obj_117.wav"], "\x7f\x00\x00\x00\x00\x80\x81\xff\xff") {
			t.Error("the last object does not have the last track")
		}
		scene, codes, err := open(t, testenv.Save(t, first), bridge.DecodeOptions{})
		if err != nil || len(codes) > 0 || len(scene.Extras) > 0 || scene.Start != source.Start {
			t.Fatalf("read %+v, %v, %v", scene, codes, err)
		}
		for i, o := range scene.Objects {
			if !slices.Equal(testenv.Blocks(t, o.Blocks), testenv.Blocks(t, source.Objects[i].Blocks)) {
				t.Fatalf("object %d reads back as %v", i, testenv.Blocks(t, o.Blocks))
			}
		}
		if diff := cmp.Diff(first, write(t, scene, options)); diff != "" {
			t.Error(diff)
		}
	}
}

const id = "<playlistId>urn:uuid:0b7a5e3c-1f6d-4c0e-9a55-2f1d3c4b5a69</playlistId>"

func TestCopyKeepsWhatTheSceneLacks(t *testing.T) {
	changes := edit("<bed>", id+"<bed>")
	changes["bed.wav"] = mono(length, "iXML", "<take/>", "bext", string((&riff.Bext{Description: "Reel 1"}).Marshal()))
	scene, _, err := open(t, master(t, changes), bridge.DecodeOptions{})
	if err != nil {
		t.Fatal(err)
	}
	got := write(t, scene, bridge.EncodeOptions{Name: "b.rpl"})
	if got["b_Obj_33.prm"] != prm || !strings.Contains(got["b.rpl"], id) || !strings.Contains(got["b.rpl"], ">3597.95833<") {
		t.Errorf("wrote %s and %s", got["b.rpl"], got["b_Obj_33.prm"])
	}
	if bed := got["b_Bed.Lc.wav"]; !strings.Contains(bed, "<take/>") || !strings.Contains(bed, "Reel 1") || strings.Contains(got["b_Obj_33.wav"], "Reel 1") {
		t.Error("the chunks did not stay with their file")
	}
}

func TestOutsideTools(t *testing.T) {
	schema := testenv.Corpus(t, "..", "formats", "rpl.xsd")
	scene := full()
	scene.Extras = []bridge.Extra{{Format: "rpl", Kind: "playlistId", Data: strings.NewReader("0B7A5E3C-1F6D-4C0E-9A55-2F1D3C4B5A69")}}
	name := "été " + strings.Repeat("long", 40) + ".rpl"
	folder := testenv.Save(t, write(t, scene, bridge.EncodeOptions{Name: name}))
	testenv.Run(t, "xmllint", "--nonet", "--noout", "--schema", schema, filepath.Join(folder, name))
	lfe, _ := filepath.Glob(filepath.Join(folder, "*.LFE.wav"))
	probe := testenv.Run(t, "ffprobe", append([]string{"-show_streams", "-show_format"}, lfe...)...)
	for _, want := range []string{"codec_name=pcm_s24le", "channels=1", "duration_ts=25", "time_reference=172800001", "encoded_by=mixbridge"} {
		if !strings.Contains(probe, want) {
			t.Errorf("ffprobe does not say %s", want)
		}
	}
}
