package damf_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"go.yaml.in/yaml/v3"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/formats/damf"
	"github.com/mixbridge/mixbridge/internal/testenv"
)

func write(t *testing.T, scene *bridge.Scene) files {
	t.Helper()
	return testenv.Encode(t, damf.Format, scene, bridge.EncodeOptions{Name: "a.atmos"})
}

const randomLength = 60

// randomBlocks has gaps, blocks of no length, and repeated states.
func randomBlocks(r *rand.Rand, object bool) bridge.BlockList {
	list := bridge.BlockList{}
	s := bridge.PlainState(bridge.Position{})
	for at := r.Int64N(2); at < randomLength && r.IntN(20) > 0; {
		switch pick := r.IntN(8); {
		case pick == 0:
			s.Gain = []float64{0, 1, r.Float64(), 100 * r.Float64()}[r.IntN(4)]
		case pick == 1:
			s.Importance = r.Float64()
		case pick == 2:
			at = min(at+r.Int64N(3), randomLength)
		case pick == 3 && object:
			s.Zones, s.Snap.On, s.Diffuse = bridge.ZonePresets()[r.IntN(12)].Zones(), r.IntN(2) == 0, float64(r.IntN(2))
		case pick < 7 && object:
			s.Position, s.Size = bridge.Cartesian(2*r.Float64()-1, 2*r.Float64()-1, r.Float64()), bridge.Cube(r.Float64())
		}
		end := min(at+r.Int64N(5), randomLength)
		list, at = append(list, bridge.Block{Start: at, End: end, Ramp: r.Int64N(end - at + 1), State: s}), end
	}
	return list
}

func randomScene(r *rand.Rand) *bridge.Scene {
	s := &bridge.Scene{
		SampleRate: 96000, Length: randomLength, Start: r.Int64N(1 << 32), FFOA: new(r.Int64N(1 << 20)),
		FrameRate: bridge.NewRate(24000, 1001), Audio: bridge.Samples{{1}, {2}, {3}, {-4}},
		Playback: bridge.Playback{Downmix: bridge.DownmixProLogicII, PhaseShift: bridge.Off, Warp: bridge.WarpLoRo},
		Beds: []bridge.Bed{{Element: bridge.Element{ID: "bed1", Group: "Music"}, Channels: []bridge.Channel{
			{Speaker: bridge.LFE}, {Speaker: bridge.Lts, Signal: bridge.Signal{Track: 1, Blocks: randomBlocks(r, false), TrimBypass: true}},
		}}},
	}
	s.Playback.Trims[r.IntN(9)] = bridge.Trim{Manual: true, Surround: -r.Float64()}
	for track := 2; track < 4; track++ {
		s.Objects = append(s.Objects, bridge.Object{
			Element: bridge.Element{ID: fmt.Sprint(track), Name: []string{"", "No", "1.0", "a:  'b' - \"c\"\n#\\", " 雨\u0085"}[r.IntN(5)]},
			Signal:  bridge.Signal{Track: track, Blocks: randomBlocks(r, true), Headphones: bridge.Headphones{Mode: bridge.BinauralOff, Tracking: bridge.HeadRelative}},
		})
	}
	return s
}

// play returns the state at each sample, which is zero in silence.
func play(t *testing.T, blocks bridge.Blocks) (states [randomLength]bridge.State) {
	t.Helper()
	if blocks == nil {
		blocks = bridge.BlockList{{End: randomLength, State: bridge.PlainState(bridge.Position{})}}
	}
	before := bridge.Block{End: -1}
	for _, b := range testenv.Blocks(t, blocks) {
		for at := b.Start; at < b.End; at++ {
			if states[at] = b.State; before.End == b.Start && at < b.Start+b.Ramp {
				states[at] = before.Toward(b.State, float64(at-b.Start)/float64(b.Ramp))
			}
		}
		before = b
	}
	return states
}

func TestWriteReadWrite(t *testing.T) {
	// What a signal plays is compared, and not how it is cut into blocks.
	type played struct {
		Track      int
		Headphones bridge.Headphones
		TrimBypass bool
		Element    bridge.Element
		States     [randomLength]bridge.State
	}
	summary := func(s *bridge.Scene) (all []played) {
		for e, signal := range s.Signals() {
			all = append(all, played{signal.Track, signal.Headphones, signal.TrimBypass, *e, play(t, signal.Blocks)})
		}
		return all
	}
	for seed := range uint64(150) {
		source := randomScene(rand.New(rand.NewPCG(seed, 0)))
		first := write(t, source)
		scene, codes, err := open(t, master(t, first), bridge.DecodeOptions{})
		if err != nil || len(codes) > 0 || len(scene.Extras) > 0 {
			t.Fatalf("seed %d: %v, %v", seed, codes, err)
		}
		if scene.Start != source.Start || *scene.FFOA != *source.FFOA || scene.FrameRate != source.FrameRate || scene.Playback != source.Playback {
			t.Fatalf("seed %d: read %+v", seed, scene)
		}
		want, got := summary(source), summary(scene)
		for i := range want {
			for at := range want[i].States {
				if w, g := want[i].States[at], &got[i].States[at]; math.Abs(w.Gain-g.Gain) < 1e-9 {
					g.Gain = w.Gain
				}
			}
			if want[i] != got[i] {
				t.Fatalf("seed %d: %s", seed, cmp.Diff(want[i], got[i], compareZones))
			}
		}
		if diff := cmp.Diff(first, write(t, scene)); diff != "" {
			t.Fatalf("seed %d: %s", seed, diff)
		}
	}
}

func TestCopyKeepsWhatTheSceneLacks(t *testing.T) {
	const keys = "    scNumberOfElements: 14\n    room:\n      size: [1, 2]\n"
	changes := editManifest("home", "cinema", "    bedInstances", keys+"    bedInstances")
	changes["a.atmos.dbmd"] = "ddplus: {compr1: speech}"
	scene, _, err := open(t, master(t, changes), bridge.DecodeOptions{})
	if err != nil {
		t.Fatal(err)
	}
	got := write(t, scene)
	if m := got["a.atmos"]; !strings.Contains(m, "  - type: cinema\n") || !strings.Contains(m, keys) || got["a.atmos.dbmd"] != changes["a.atmos.dbmd"] {
		t.Errorf("wrote %s", m)
	}
}

// A strict YAML parser and FFmpeg read what is written.
func TestOtherReaders(t *testing.T) {
	set := write(t, randomScene(rand.New(rand.NewPCG(1, 0))))
	var metadata struct {
		Events []struct {
			ID int   `yaml:"ID"`
			At int64 `yaml:"samplePos"`
		}
	}
	if err := yaml.Unmarshal([]byte(set["a.atmos.metadata"]), &metadata); err != nil || len(metadata.Events) < 5 {
		t.Fatal(metadata, err)
	}
	for i, e := range metadata.Events[1:] {
		if e.At < metadata.Events[i].At || e.ID > 3 {
			t.Errorf("event %d is %+v", i+1, e)
		}
	}
	samples := testenv.Run(t, "ffmpeg", "-v", "error", "-i", filepath.Join(master(t, set), "a.atmos.audio"), "-f", "s24be", "-")
	if len(samples) != 12*randomLength || !strings.HasPrefix(samples, "\x00\x00\x01\x00\x00\x02\x00\x00\x03\xff\xff\xfc") {
		t.Errorf("FFmpeg reads %x", samples)
	}
}
