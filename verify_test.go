package mixbridge

import (
	"context"
	"errors"
	"path/filepath"
	"slices"
	"strconv"
	"testing"

	"github.com/mixbridge/mixbridge/bridge"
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
			faulty := format
			faulty.Encode = func(ctx context.Context, s *bridge.Scene, out bridge.Output, o bridge.EncodeOptions, log *bridge.Log) error {
				if s = s.Derive(); wrong {
					left, right := &s.Beds[0].Channels[0], &s.Beds[0].Channels[1]
					left.Track, right.Track = right.Track, left.Track
				}
				return format.Encode(ctx, s, out, o, log)
			}
			c := &conversion{format: faulty, out: filepath.Join(t.TempDir(), name), source: scene, options: options, log: new(bridge.Log)}
			if _, err := c.run(t.Context()); errors.Is(err, ErrUnverified) != wrong || !wrong && err != nil {
				t.Errorf("%s, with left and right crossed %v: %v", name, wrong, err)
			}
		}
	}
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
