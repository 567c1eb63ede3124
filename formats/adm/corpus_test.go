package adm_test

import (
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"math/big"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/formats/adm"
	"github.com/mixbridge/mixbridge/internal/pcm"
	"github.com/mixbridge/mixbridge/internal/testenv"
)

type expectedElement struct {
	ID, Name, Start, Duration, Normalization string
	Labels                                   []string
	Tracks, ACN                              []int
	Track                                    int
	Blocks                                   int64
	First                                    map[string]float64 `json:"first_position"`
	Last                                     map[string]float64 `json:"last_position"`
}

type expectedFile struct {
	Rate, Bits, Channels int
	Frames               int64
	Chunks               []string
	Programmes           []struct{ ID, Name string }
	Beds, Objects, HOA   []expectedElement
	Hashes               []string `json:"track_sha256"`
	DBMD                 *struct {
		Tool      string
		Version   string `json:"tool_version"`
		FrameRate string `json:"frame_rate"`
		FFOA      bool   `json:"ffoa_present"`
		Warp      int    `json:"warp_mode"`
		AutoTrim  []int  `json:"auto_trim"`
		Binaural  []int  `json:"binaural_mode"`
	}
}

func corpus(t *testing.T) map[string]expectedFile {
	t.Helper()
	data, err := os.ReadFile(testenv.Corpus(t, "adm", "expected.json"))
	if err != nil {
		t.Fatal(err)
	}
	var all struct{ Files map[string]expectedFile }
	if err := json.Unmarshal(data, &all); err != nil || len(all.Files) == 0 {
		t.Fatalf("expected.json lists %d files: %v", len(all.Files), err)
	}
	return all.Files
}

func TestCorpus(t *testing.T) {
	for name, want := range corpus(t) {
		t.Run(name, func(t *testing.T) {
			path := testenv.Corpus(t, "adm", name)
			unusable, hasADM := name == "plain/odd_data_size.wav", slices.Contains(want.Chunks, "axml")
			if got := detected(t, path); got != (hasADM || unusable) {
				t.Fatalf("detected: %v", got)
			}
			if !hasADM {
				if _, err := adm.Format.Decode(t.Context(), path, bridge.DecodeOptions{}, nil); !errors.Is(err, bridge.ErrMalformed) {
					t.Fatalf("got %v, want a refusal", err)
				}
				return
			}
			s, log := decode(t, path)
			for _, loss := range log.Losses() {
				if t.Log(loss.Message); loss.Severity > bridge.Note {
					t.Errorf("reading lost something: %s", loss.Code)
				}
			}
			same(t, "format", fmt.Sprint(s.SampleRate, s.Origin.BitDepth, s.Audio.Tracks(), s.Length, s.Start),
				fmt.Sprint(want.Rate, want.Bits, want.Channels, want.Frames, 0))
			same(t, "hashes", hashes(t, s), want.Hashes)
			same(t, "programmes", len(s.Programmes), len(want.Programmes))
			for i, p := range s.Programmes {
				same(t, "programme", p.ID+p.Name, want.Programmes[i].ID+want.Programmes[i].Name)
			}
			checkDolby(t, s, want)
			if want.Objects == nil { // the reference renderer refuses the pack, which lists no channels
				same(t, "repaired objects", summary(t, s), "AO_1001 Main 1: 0-48000/0 (-45 0 1)\nAO_1001#2 Main 2: 0-48000/0 (45 0 1)\n")
				return
			}
			checkElements(t, s, want)
		})
	}
}

func checkDolby(t *testing.T, s *bridge.Scene, want expectedFile) {
	t.Helper()
	m := want.DBMD
	if same(t, "Dolby profile", s.Origin.Profile == "dolby", m != nil); m == nil {
		return
	}
	warps := []bridge.Warp{bridge.WarpNormal, bridge.WarpWarping, bridge.WarpProLogicIIx, bridge.WarpLoRo, ""}
	same(t, "dbmd", fmt.Sprintln(s.Origin.Tool, s.FrameRate.Decimal(), s.FFOA != nil, s.Playback.Warp),
		fmt.Sprintln(m.Tool, m.Version, m.FrameRate, m.FFOA, warps[m.Warp]))
	for i, trim := range s.Playback.Trims {
		same(t, "manual trim", trim.Manual, m.AutoTrim[i] == 0)
	}
	modes := []bridge.BinauralMode{bridge.BinauralOff, bridge.BinauralNear, bridge.BinauralFar, bridge.BinauralMid, ""}
	for _, signal := range s.Signals() {
		if isLFE := len(s.Beds) > 0 && signal.Track == 3; !isLFE {
			same(t, "binaural mode", signal.Headphones.Mode, modes[m.Binaural[signal.Track]])
		}
	}
	same(t, "extras", len(s.Extras), 1) // the origin text
}

func checkElements(t *testing.T, s *bridge.Scene, want expectedFile) {
	t.Helper()
	var beds, objects, fields []expectedElement
	head := func(e bridge.Element, signal bridge.Signal, want []expectedElement, i int) expectedElement {
		id, _, _ := strings.Cut(e.ID, "#")
		got := expectedElement{ID: id, Name: e.Name}
		if i < len(want) && want[i].Start != "" {
			first, last := int64(0), s.Length
			if blocks := blocksOf(t, signal); blocks != nil {
				first, last = blocks[0].Start, blocks[len(blocks)-1].End
			}
			got.Start = big.NewRat(first, int64(s.SampleRate)).RatString()
			got.Duration = big.NewRat(last-first, int64(s.SampleRate)).RatString()
		}
		return got
	}
	for i, bed := range s.Beds {
		got := head(bed.Element, bed.Channels[0].Signal, want.Beds, i)
		for _, c := range bed.Channels {
			got.Labels, got.Tracks = append(got.Labels, c.SourceLabel), append(got.Tracks, c.Track+1)
			if !strings.HasSuffix(c.SourceLabel, c.Speaker.BS2051()) && c.SourceLabel != "RC_"+string(c.Speaker) || c.Speaker == "" {
				t.Errorf("%s became %q", c.SourceLabel, c.Speaker)
			}
		}
		beds = append(beds, got)
	}
	for i, o := range s.Objects {
		got, blocks := head(o.Element, o.Signal, want.Objects, i), blocksOf(t, o.Signal)
		got.Track, got.Blocks = o.Track+1, o.Blocks.Len()
		got.First, got.Last = named(blocks[0].Position), named(blocks[len(blocks)-1].Position)
		objects = append(objects, got)
	}
	for i, f := range s.Fields {
		got := head(f.Element, f.Components[0].Signal, want.HOA, i)
		got.Normalization = string(f.Normalization)
		for _, c := range f.Components {
			got.ACN, got.Tracks = append(got.ACN, c.ACN()), append(got.Tracks, c.Track+1)
		}
		fields = append(fields, got)
	}
	same(t, "elements", slices.Concat(beds, objects, fields), slices.Concat(want.Beds, want.Objects, want.HOA))
}

func named(p bridge.Position) map[string]float64 {
	c := p.Coordinates
	if p.Polar {
		return map[string]float64{"azimuth": c[0], "elevation": c[1], "distance": c[2]}
	}
	return map[string]float64{"X": c[0], "Y": c[1], "Z": c[2]}
}

func hashes(t *testing.T, s *bridge.Scene) (sums []string) {
	t.Helper()
	for track := range s.Audio.Tracks() {
		h := sha256.New()
		if err := pcm.WriteInterleaved(t.Context(), h, pcm.Job{Audio: s.Audio, Length: s.Length, Tracks: []int{track}}); err != nil {
			t.Fatal(err)
		}
		sums = append(sums, fmt.Sprintf("%x", h.Sum(nil)))
	}
	return sums
}

func same[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got, cmpopts.EquateComparable(bridge.Zones{})); diff != "" {
		t.Errorf("%s (-want +got):\n%s", what, diff)
	}
}
