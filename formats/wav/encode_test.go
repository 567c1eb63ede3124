package wav_test

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/mixbridge/mixbridge"
	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/formats/wav"
	"github.com/mixbridge/mixbridge/internal/testenv"
)

// numbered is a bed whose n-th channel holds the value n, for an odd length.
func numbered(layout string) *bridge.Scene {
	scene := &bridge.Scene{SampleRate: 48000, Length: 9001, Start: 172800000, Title: "Sky", Beds: []bridge.Bed{{Element: bridge.Element{ID: "bed"}}}}
	var audio bridge.Samples
	for i, s := range bridge.LayoutSpeakers(layout) {
		audio = append(audio, slices.Repeat([]int32{int32(i+1) << 12}, int(scene.Length)))
		scene.Beds[0].Channels = append(scene.Beds[0].Channels, bridge.Channel{Signal: bridge.Signal{Track: i}, Speaker: s})
	}
	scene.Audio = audio
	return scene
}

func render(t *testing.T, scene *bridge.Scene, layout string, stems bool) string {
	t.Helper()
	options := mixbridge.Options{To: "wav", Layouts: []string{layout}, Verify: true, Checksums: true}
	path := filepath.Join(t.TempDir(), "left")
	if stems {
		options.Settings = map[string]string{wav.StemsSetting: "true"}
	}
	if _, err := mixbridge.Write(t.Context(), scene, path, options); err != nil {
		t.Fatalf("%s: %v", layout, err)
	}
	return path
}

func reopen(t *testing.T, path string) *bridge.Scene {
	t.Helper()
	scene, err := mixbridge.Open(t.Context(), path, bridge.DecodeOptions{}, nil)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = scene.Close() })
	return scene
}

func TestEveryLayoutReadsBack(t *testing.T) {
	for _, name := range bridge.LayoutNames() {
		layout, _ := bridge.ParseLayout(name)
		for _, stems := range []bool{false, true} {
			if layout.Order > 0 {
				if got := reopen(t, render(t, numbered("2.0"), name, stems)); len(got.Fields) != 1 || len(got.Fields[0].Components) != layout.Channels() {
					t.Errorf("%s came back as %+v", name, got.Fields)
				}
				continue
			}
			want := numbered(name)
			got := reopen(t, render(t, want, name, stems))
			sums, wanted := hashes(t, got), hashes(t, want)
			order := layout.Speakers()
			if rears := slices.Index(order, bridge.Lrs); slices.Contains([]string{"7.0", "7.1", "7.1.4"}, name) { // as in their masks
				copy(order[rears-2:], []bridge.Speaker{bridge.Lrs, bridge.Rrs, bridge.Lss, bridge.Rss})
			}
			for i, c := range got.Beds[0].Channels {
				if c.Speaker != order[i] || sums[c.Track] != wanted[slices.Index(layout.Speakers(), c.Speaker)] {
					t.Errorf("%s: channel %d is %s, or has other samples", name, i+1, c.Speaker)
				}
			}
			if got.Start != want.Start || got.Title != want.Title || len(got.Extras) > 0 {
				t.Errorf("%s: got start %d, title %q and extras %v", name, got.Start, got.Title, got.Extras)
			}
		}
	}
}

func TestAVenueRigReadsBack(t *testing.T) {
	rig := filepath.Join(t.TempDir(), "dome.json")
	if err := os.WriteFile(rig, []byte(`{"Decoder": {"SubwooferChannel": 5}, "LoudspeakerLayout": {"Loudspeakers": [
		{"Channel": 1, "Azimuth": 60, "Elevation": 10}, {"Channel": 2, "Azimuth": -60, "Elevation": 10},
		{"Channel": 3, "Azimuth": 180, "Elevation": 10}, {"Channel": 4, "Azimuth": 0, "Elevation": 90}]}}`), 0o666); err != nil {
		t.Fatal(err)
	}
	for _, stems := range []bool{false, true} {
		got := reopen(t, render(t, numbered("5.1"), rig, stems)).Beds[0].Channels
		if len(got) != 5 || got[1].Position != bridge.Polar(-60, 10, 1) || got[4].Speaker != bridge.LFE {
			t.Errorf("got %+v", got)
		}
	}
}

func TestRenamedStemsFollowTheirNames(t *testing.T) {
	folder := render(t, numbered("2.0"), "2.0", true)
	for from, to := range map[string]string{"left_L.wav": "mix_L.wav", "left_R.wav": "mix_C.wav"} {
		if err := os.Rename(filepath.Join(folder, from), filepath.Join(folder, to)); err != nil {
			t.Fatal(err)
		}
	}
	if got := reopen(t, folder).Beds[0].Channels[1].Speaker; got != bridge.C {
		t.Errorf("the renamed stem feeds %s", got)
	}
}

func TestFFmpegSeesAMaskOnlyWhereItIsTrue(t *testing.T) {
	want := map[string]string{"2.0": "stereo", "5.1": "5.1", "7.1": "7.1", "0+7+0": "unknown", "22.2": "unknown"}
	got := map[string]string{}
	for layout := range want {
		out := testenv.Run(t, "ffprobe", "-v", "error", "-show_entries", "stream=channel_layout,duration_ts", "-of", "csv", render(t, numbered(layout), layout, false))
		got[layout] = strings.TrimSuffix(strings.TrimPrefix(out, "stream,"), ",9001\n")
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestWritingNeedsOneLayout(t *testing.T) {
	for _, layouts := range [][]string{nil, {"2.0", "5.1"}} {
		_, err := mixbridge.Write(t.Context(), numbered("2.0"), filepath.Join(t.TempDir(), "a.wav"), mixbridge.Options{To: "wav", Layouts: layouts})
		if !errors.Is(err, bridge.ErrOptions) {
			t.Errorf("%q gave %v", layouts, err)
		}
	}
}
