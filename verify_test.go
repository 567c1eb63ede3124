package mixbridge

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/dcpgen"
	"github.com/mixbridge/mixbridge/internal/synth"
	"github.com/mixbridge/mixbridge/mapping"
)

// The energy of a render is the same whichever speaker has it.
func TestVerifyCatchesARenderOnTheWrongSpeaker(t *testing.T) {
	scene, err := mapping.Trim(t.Context(), synth.Demo(), 48000, 58000, nil)
	if err != nil {
		t.Fatal(err)
	}
	for name, options := range map[string]Options{
		"feeds.wav": {To: "wav", Layouts: []string{"5.1"}},
		"sky.dml":   {Layouts: []string{"5.1", "2.0"}},
	} {
		format, err := Target(name, options)
		if err != nil {
			t.Fatal(err)
		}
		options.Verify = true
		for _, wrong := range []bool{false, true} {
			c := &conversion{format: crossing(format, wrong), out: filepath.Join(t.TempDir(), name), source: scene, options: options, log: new(bridge.Log)}
			if _, err := c.run(t.Context()); errors.Is(err, ErrUnverified) != wrong || !wrong && err != nil {
				t.Errorf("%s, with left and right crossed %v: %v", name, wrong, err)
			}
		}
	}
}

func TestVerifyCatchesCrossedChannelsInADCPsFallback(t *testing.T) {
	scene, err := mapping.Trim(t.Context(), synth.Demo(), 48000, 3*48000, nil)
	if err != nil {
		t.Fatal(err)
	}
	options := Options{To: "dcp", Verify: true, Settings: map[string]string{"ov": dcpgen.OV{}.Write(t), "fallback": "5.1"}}
	format, err := Target("vf", options)
	if err != nil {
		t.Fatal(err)
	}
	for _, wrong := range []bool{false, true} {
		c := &conversion{format: crossing(format, wrong), out: filepath.Join(t.TempDir(), "vf"), source: scene, options: options, log: new(bridge.Log)}
		if _, err := c.run(t.Context()); wrong != (errors.Is(err, ErrUnverified) && strings.Contains(err.Error(), "fallback")) || !wrong && err != nil {
			t.Errorf("with left and right crossed %v: %v", wrong, err)
		}
	}
}

// crossing returns a format whose encoder, if wrong, exchanges the first two
// channels of the last bed.
func crossing(format bridge.Format, wrong bool) bridge.Format {
	faulty := format
	faulty.Encode = func(ctx context.Context, s *bridge.Scene, out bridge.Output, o bridge.EncodeOptions, log *bridge.Log) error {
		if s = s.Derive(); wrong {
			channels := s.Beds[len(s.Beds)-1].Channels
			channels[0].Track, channels[1].Track = channels[1].Track, channels[0].Track
		}
		return format.Encode(ctx, s, out, o, log)
	}
	return faulty
}

func TestLimitsAreThoseOfTheChosenSampleRate(t *testing.T) {
	const length, jump = 4000, 2000
	scene := &bridge.Scene{SampleRate: 48000, Length: length, Audio: bridge.Samples{slices.Repeat([]int32{1000}, length)}}
	for i := range 70 { // IAB has room for 64 at 96 kHz
		scene.Objects = append(scene.Objects, bridge.Object{Element: bridge.Element{ID: strconv.Itoa(i)}, Signal: bridge.Signal{Blocks: bridge.BlockList{
			{End: jump, State: bridge.PlainState(bridge.L.Room())}, {Start: jump, End: length, State: bridge.PlainState(bridge.R.Room())},
		}}})
	}
	for name, profile := range map[string]string{"master.wav": "dolby", "reel.mxf": "st429-18"} {
		options := Options{Profile: profile, SampleRate: 96000, Verify: true}
		if _, err := Write(t.Context(), scene, filepath.Join(t.TempDir(), name), options); err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestVerifyAllowsForAVenuesTrims(t *testing.T) {
	scene, err := mapping.Trim(t.Context(), synth.Demo(), 48000, 68000, nil)
	if err != nil {
		t.Fatal(err)
	}
	for _, trims := range [][]float64{{0.1}, {6}, {0.001}, {1, 0.02, 0, 5}} {
		var speakers []string
		for i := range 8 {
			speakers = append(speakers, fmt.Sprintf(`{"Azimuth": %d, "Elevation": %d, "Radius": 1, "Channel": %d, "Gain": %v}`,
				45*i, 45*(i%2), i+1, trims[i%len(trims)]))
		}
		venue := filepath.Join(t.TempDir(), "venue.json")
		if err := os.WriteFile(venue, []byte(`{"LoudspeakerLayout": {"Loudspeakers": [`+strings.Join(speakers, ",")+`]}}`), 0o600); err != nil {
			t.Fatal(err)
		}
		for name, options := range map[string]Options{
			"feeds.wav": {To: "wav", Layouts: []string{venue}},
			"sky.dml":   {Layouts: []string{"5.1", "ambix1", venue}},
		} {
			options.Verify, options.FailOn = true, bridge.Never
			if _, err := Write(t.Context(), scene, filepath.Join(t.TempDir(), name), options); err != nil {
				t.Errorf("%s with trims of %v: %v", name, trims, err)
			}
		}
	}
}

func TestVerifyPassesALowRateUpsampled(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	noise, tone := make([]int32, 2000), make([]int32, 2000)
	for i := range noise {
		noise[i], tone[i] = random.Int32N(1<<22)-1<<21, int32(2e6*math.Sin(2*math.Pi*0.425*float64(i)))
	}
	for _, from := range []int{8000, 11025, 16000} {
		for _, to := range []int{48000, 96000} {
			scene := &bridge.Scene{SampleRate: from, Length: int64(len(noise)), Audio: bridge.Samples{noise, tone}, Beds: []bridge.Bed{{
				Element:  bridge.Element{ID: "bed"},
				Channels: []bridge.Channel{{Speaker: bridge.L}, {Speaker: bridge.R, Signal: bridge.Signal{Track: 1}}},
			}}}
			if _, err := Write(t.Context(), scene, filepath.Join(t.TempDir(), "reel.mxf"), Options{Profile: "st429-18", SampleRate: to, Verify: true}); err != nil {
				t.Errorf("from %d to %d Hz: %v", from, to, err)
			}
		}
	}
}
