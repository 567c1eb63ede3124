package conform_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/scenegen"
	"github.com/mixbridge/mixbridge/mapping/conform"
)

func narrow() bridge.Limits {
	return bridge.Limits{
		SampleRates: []int{48000}, FrameRates: []bridge.Rate{bridge.NewRate(24, 1)}, MaxSignals: 3,
		Beds:    bridge.BedLimits{Max: 1, Layouts: [][]bridge.Speaker{{bridge.L, bridge.R}}, Whole: true},
		Objects: bridge.ObjectLimits{Max: 1, Size: 100, Diffuse: 1},
	}
}

// A trial is a scene that meets narrow, with the second block of its object to hand.
type trial struct {
	*bridge.Scene
	block  *bridge.Block
	limits bridge.Limits
}

func newTrial() *trial {
	state := bridge.PlainState(bridge.Cartesian(-1, 1, 1))
	blocks := bridge.BlockList{{End: 24000, State: state}, {Start: 24000, End: 48000, State: state}}
	return &trial{&bridge.Scene{
		SampleRate: 48000, Length: 48000, Audio: make(bridge.Samples, 3),
		Beds: []bridge.Bed{{Element: bridge.Element{ID: "bed"}, Channels: []bridge.Channel{
			{Speaker: bridge.R}, {Speaker: bridge.L, Signal: bridge.Signal{Track: 1}},
		}}},
		Objects: []bridge.Object{{Element: bridge.Element{ID: "rain"}, Signal: bridge.Signal{Track: 2, Blocks: blocks}}},
	}, &blocks[1], narrow()}
}

func (c *trial) check(t *testing.T) []bridge.Finding {
	t.Helper()
	var findings bridge.Findings
	if err := conform.Check(t.Context(), c.Scene, c.limits, "a test", &findings); err != nil {
		t.Fatal(err)
	}
	return findings.List()
}

func TestEveryRuleFiresAlone(t *testing.T) {
	if found := newTrial().check(t); len(found) > 0 {
		t.Fatalf("a scene within the limits gave %v", found)
	}
	half := bridge.ZoneGains([9]float64{0.5})
	unity := bridge.PlainState(bridge.Position{})
	changes := map[string][]func(*trial){
		"sample-rate": {func(c *trial) { c.SampleRate = 44100 }},
		"encoding":    {func(c *trial) { c.Audio = &scenegen.Audio{Samples: make(bridge.Samples, 3), Coding: bridge.Float32} }},
		"frame-rate":  {func(c *trial) { c.FrameRate = bridge.NewRate(25, 1) }},
		"programmes": {
			func(c *trial) { c.Programmes = make([]bridge.Programme, 2) },
			func(c *trial) { c.Programmes = []bridge.Programme{{Elements: []string{"bed"}}} },
			func(c *trial) {
				c.Programmes = []bridge.Programme{{Elements: []string{"bed", "rain"}, Switches: make([]bridge.Switch, 1)}}
			},
		},
		"tracks": {
			func(c *trial) { c.Audio = make(bridge.Samples, 4) },
			func(c *trial) { c.Audio, c.Objects[0].Track = make(bridge.Samples, 2), 0 },
			func(c *trial) { c.Audio, c.Objects[0].Track = make(bridge.Samples, 2), bridge.NoTrack },
		},
		"count": {
			func(c *trial) { c.limits.MaxSignals = 2 }, func(c *trial) { c.limits.Beds.Max = 0 }, func(c *trial) { c.limits.Objects.Max = 0 },
		},
		"field": {func(c *trial) { c.Fields = make([]bridge.Field, 1) }},
		"speakers": {
			func(c *trial) { c.Beds[0].Channels[0].Speaker = bridge.L },
			func(c *trial) { c.limits.Beds.Layouts[0] = bridge.LayoutSpeakers("5.1") },
			func(c *trial) { c.limits.Beds.Lead = bridge.LayoutSpeakers("5.1") },
		},
		"timing": {
			func(c *trial) { c.block.Start++ }, func(c *trial) { c.block.End-- },
			func(c *trial) {
				c.Beds[0].Channels[0].Blocks = bridge.BlockList{{End: 9, State: unity}, {Start: 9, End: c.Length, State: unity}}
			},
		},
		"position": {
			func(c *trial) { c.block.Position = bridge.Polar(0, 0, 1) },
			func(c *trial) { c.block.Position = bridge.Cartesian(0, -1.001, 0) },
			func(c *trial) { c.block.Position = bridge.Cartesian(0, 0, -0.001) },
		},
		"size": {
			func(c *trial) { c.block.Size.Width = 0.5 }, func(c *trial) { c.block.Size = bridge.Cube(1.1) },
			func(c *trial) { c.block.Size, c.limits.Objects.Size = bridge.Cube(1), 0 },
		},
		"gain": {
			func(c *trial) { c.block.Gain = 0 },
			func(c *trial) { c.block.Gain, c.limits.Objects.Gain = 0.5, bridge.GainLimits{Mute: true} },
			func(c *trial) { c.block.Gain, c.limits.Objects.Gain = -1, bridge.GainLimits{Max: 2} },
			func(c *trial) {
				c.Beds[0].Channels[0].Blocks = bridge.BlockList{{End: c.Length, State: bridge.State{Importance: 1}}}
			},
		},
		"diffuse": {func(c *trial) { c.block.Diffuse = 0.5 }},
		"zones": {
			func(c *trial) { c.block.Zones = half },
			func(c *trial) { c.block.Zones, c.limits.Objects.ZoneGains = half, 1 },
			func(c *trial) { c.block.Zones = bridge.ExcludeRegions(bridge.Region{}) },
			func(c *trial) {
				c.block.Zones, c.limits.Objects.ZoneGains = bridge.FineZoneGains([9]float64{}, [19]float64{}), 1
			},
		},
		"parameter": {
			func(c *trial) { c.block.Divergence.Amount = 1 }, func(c *trial) { c.block.Importance = 0.5 },
			func(c *trial) { c.block.Screen.Scaled = true }, func(c *trial) { c.block.HeadLocked = true },
			func(c *trial) { c.block.Snap = bridge.Snap{On: true, Limited: true} },
		},
	}
	for _, rule := range conform.Rules() {
		all := changes[strings.TrimPrefix(rule.Code, "limit.")]
		if len(all) == 0 {
			t.Errorf("nothing tests %s", rule.Code)
		}
		for i, change := range all {
			c := newTrial()
			change(c)
			if found := c.check(t); len(found) != 1 || found[0].Code != rule.Code || found[0].Source != "a test" {
				t.Errorf("%s, change %d: found %v", rule.Code, i, found)
			}
		}
	}
}

func TestBlocksOfOneSignalShareAPlace(t *testing.T) {
	c := newTrial()
	blocks := c.Objects[0].Blocks.(bridge.BlockList)
	blocks[0].Gain, blocks[1].Gain = 0.5, 0.25
	want := []bridge.Place{{Where: `object "rain", 00:00:00.000 to 00:00:01.000, the first of 2`, Detail: "found gain 0.5, expected 1"}}
	if found := c.check(t); len(found) != 1 || found[0].Count != 2 || !slices.Equal(found[0].Places, want) {
		t.Errorf("found %v", found)
	}
}
