package mixbridge_test

import (
	"bytes"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/mixbridge/mixbridge"
	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/synth"
	"github.com/mixbridge/mixbridge/internal/testenv"
	"github.com/mixbridge/mixbridge/mapping"
)

var film = bridge.NewRate(24, 1)

// halfACode is that of X and Y, whose 32,768 codes span the room's 2 units,
// and that of Z.
var halfACode = [3]float64{1.0 / 32768, 1.0 / 32768, 0.5 / 65535}

// positionAt follows Cartesian blocks that tile, up to the instant before a sample.
func positionAt(blocks []bridge.Block, sample int64) [3]float64 {
	i := slices.IndexFunc(blocks, func(b bridge.Block) bool { return b.End >= sample })
	b := blocks[i]
	if i == 0 || sample >= b.Start+b.Ramp {
		return b.Position.Coordinates
	}
	at := blocks[i-1].Position.Coordinates
	for axis := range at {
		at[axis] += (b.Position.Coordinates[axis] - at[axis]) * float64(sample-b.Start) / float64(b.Ramp)
	}
	return at
}

// samePaths checks each object at the end of every 250-sample sub-block.
func samePaths(t *testing.T, source, output *bridge.Scene) {
	t.Helper()
	for i, object := range source.Objects {
		want, got := blocksOf(t, object), blocksOf(t, output.Objects[i])
		for sample := int64(250); sample <= source.Length; sample += 250 {
			a, b := positionAt(want, sample), positionAt(got, sample)
			for axis := range a {
				if math.Abs(a[axis]-b[axis]) > halfACode[axis]+1e-12 {
					t.Fatalf("%s at sample %d is at %v, want %v", object.Label(), sample, b, a)
				}
			}
		}
	}
}

func TestEveryOneOf128TracksArrivesExactly(t *testing.T) {
	made := synth.Dense(1).Scene()
	reel, result := convert(t, write(t, made, "master.wav", mixbridge.Options{}), "reel.mxf", mixbridge.Options{Verify: true})
	output := open(t, reel)
	want, got := tracksOf(t, made), tracksOf(t, output)
	wanted := mapping.Signals(made)
	for i, signal := range mapping.Signals(output) {
		if signal.Channel != wanted[i].Channel || !slices.Equal(got[signal.Track], want[wanted[i].Track]) {
			t.Errorf("%+v does not hold %+v", signal, wanted[i])
		}
		if i > 0 && slices.Equal(want[i], want[i-1]) {
			t.Fatal("the tracks of the workload cannot be told apart")
		}
	}
	if len(got) != 128 || result.Worst > bridge.MetadataLost {
		t.Errorf("got %d tracks, and losses up to %v", len(got), result.Worst)
	}
	samePaths(t, made, output)
	if info := testenv.Run(t, "mediainfo", reel); !strings.Contains(info, "MXF") || !strings.Contains(info, "OP-Atom") {
		t.Errorf("mediainfo says:\n%s", info)
	}
}

func admMasters(t *testing.T) []string {
	t.Helper()
	masters, err := filepath.Glob(filepath.Join(testenv.Corpus(t, "adm"), "*", "*.wav"))
	masters = slices.DeleteFunc(masters, func(path string) bool {
		return strings.HasSuffix(path, "_0_5_0.wav") || filepath.Base(filepath.Dir(path)) == "plain"
	})
	if err != nil || len(masters) < 30 {
		t.Fatalf("found %d masters: %v", len(masters), err)
	}
	return masters
}

func TestEveryCorpusMasterBecomesEveryFormatWithNoSilentLoss(t *testing.T) {
	others, err := filepath.Glob(filepath.Join(testenv.Corpus(t), "iab*", "*.[im][ax][bf]"))
	if err != nil || len(others) < 40 {
		t.Fatalf("found %d IAB files: %v", len(others), err)
	}
	for _, master := range append(admMasters(t), others...) {
		if name := filepath.Base(master); name == "bad-version-2.iab" || name == "bad-missing-audio.iab" {
			continue
		}
		t.Run(filepath.Base(master), func(t *testing.T) {
			t.Parallel()
			for name, options := range targets {
				options.FrameRate, options.Verify, options.FailOn = film, true, bridge.Never
				if _, err := mixbridge.Convert(t.Context(), master, filepath.Join(t.TempDir(), name), options); err != nil {
					t.Errorf("to %s: %v", name, err)
				}
			}
		})
	}
}

func TestEveryCorpusMasterBecomesCinemaIAB(t *testing.T) {
	for _, master := range admMasters(t) {
		t.Run(filepath.Base(master), func(t *testing.T) {
			reel, result := convert(t, master, "reel.mxf", mixbridge.Options{
				FrameRate: film, Verify: true, Allow: []bridge.Code{bridge.ProgrammeLeftOut, bridge.TrackUnused},
			})
			source, output := open(t, master), open(t, reel)
			want, got, outputs := tracksOf(t, source), tracksOf(t, output), mapping.Signals(output)
			silenced, _ := lossOf(result, bridge.GapSilenced)
			for i, route := range result.TrackMap {
				if len(route.Sources) != 1 || route.Sources[0].Track == 0 || slices.Contains(silenced.Elements, route.Sources[0].Element) {
					continue
				}
				if !slices.Equal(got[outputs[i].Track][:source.Length], want[route.Sources[0].Track-1]) {
					t.Errorf("%v does not hold the samples of %v", route.Target, route.Sources[0])
				}
			}
			if source.Origin.Profile == "dolby" {
				samePaths(t, source, output)
			}
		})
	}
}

func TestUltrasoundDoesNotFailTheVerificationOfAResample(t *testing.T) {
	tone := make([]int32, 48000)
	for i := range tone {
		tone[i] = int32((1 << 22) * math.Sin(2*math.Pi*27000*float64(i)/96000))
	}
	scene := &bridge.Scene{SampleRate: 96000, Length: 48000, Audio: bridge.Samples{tone}, Beds: []bridge.Bed{
		{Element: bridge.Element{ID: "bed"}, Channels: []bridge.Channel{{Speaker: bridge.L}}},
	}}
	left := tracksOf(t, open(t, write(t, scene, "reel.mxf", mixbridge.Options{Verify: true})))[0]
	if alias := slices.Max(left[500:23500]); alias > 4 { // 120 dB under the tone
		t.Errorf("the alias peaks at %d", alias)
	}
}

func TestAStereoMasterCutBeforeItsMetadataIsNoBed(t *testing.T) {
	scene := short(t)
	scene.Beds, scene.Objects = nil, scene.Objects[:2]
	scene.Audio, scene.Objects[0].Track, scene.Objects[1].Track = bridge.Samples{{1}, {2}}, 0, 1
	path := write(t, scene, "master.wav", mixbridge.Options{Profile: "bs2076"})
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	if err := os.Truncate(path, int64(min(bytes.Index(data, []byte("axml")), bytes.Index(data, []byte("chna"))))); err != nil {
		t.Fatal(err)
	}
	if _, err := mixbridge.Open(t.Context(), path, bridge.DecodeOptions{}, nil); err == nil || !strings.Contains(err.Error(), "--salvage") {
		t.Errorf("got %v", err)
	}
}
