package mapping_test

import (
	"math"
	"testing"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/mapping"
)

func equalBlocks(t *testing.T, got []bridge.Block, want ...bridge.Block) {
	t.Helper()
	if len(got) != len(want) {
		t.Fatalf("got %d blocks, want %d: %+v", len(got), len(want), got)
	}
	for i := range got {
		if got[i] != want[i] {
			t.Errorf("block %d is %+v, want %+v", i, got[i], want[i])
		}
	}
}

func TestBlocksOnTheGridAreUntouched(t *testing.T) {
	s := newSketch()
	blocks := []bridge.Block{{End: 500, State: left}, {Start: 500, End: length, Ramp: 250, State: right}}
	s.object("a", level(7), blocks...)
	o := s.fit(t, cinema(), mapping.Options{})
	equalBlocks(t, o.blocks(0), blocks...)
	o.reports()
}

func TestAJumpLandsInItsOwnSubBlock(t *testing.T) {
	s := newSketch()
	s.object("a", level(7), bridge.Block{End: 1100, State: left}, bridge.Block{Start: 1100, End: length, State: right})
	o := s.fit(t, cinema(), mapping.Options{})
	equalBlocks(t, o.blocks(0), bridge.Block{End: 1000, State: left}, bridge.Block{Start: 1000, End: length, Ramp: 250, State: right})
	o.reports(bridge.TimingRounded)
}

func TestARampIsSampledAtTheEndOfEachSubBlock(t *testing.T) {
	s := newSketch()
	s.object("a", level(7), bridge.Block{State: left}, bridge.Block{End: length, Ramp: length, State: right})
	o := s.fit(t, cinema(), mapping.Options{})
	blocks := o.blocks(0)
	for _, b := range blocks {
		if want := -1 + 2*float64(b.End)/length; b.Position.Coordinates[0] != want {
			t.Errorf("at %d X is %v, want %v", b.End, b.Position.Coordinates[0], want)
		}
	}
	if len(blocks) != length/250 {
		t.Errorf("got %d blocks, want one a sub-block", len(blocks))
	}
	o.measures(bridge.RampSampled, 2.0*250/length, 1e-9)
}

func TestUnevenSubBlocks(t *testing.T) {
	s, limits, video := newSketch(), cinema(), bridge.NewRate(24000, 1001)
	s.FrameRate, limits.FrameRates, limits.Objects.Timing.SubBlocks = video, []bridge.Rate{video}, map[bridge.Rate]int{video: 8}
	s.object("a", level(7), bridge.Block{End: 2300, State: left}, bridge.Block{Start: 2300, End: length, State: right})
	o := s.fit(t, limits, mapping.Options{})
	equalBlocks(t, o.blocks(0), bridge.Block{End: 2253, State: left}, bridge.Block{Start: 2253, End: 8008, Ramp: 250, State: right})
	o.measures(bridge.LengthPadded, 8, 0)
}

func TestAGapIsSilencedToTheSampleAndTheObjectMovesInIt(t *testing.T) {
	s := newSketch()
	s.object("a", level(1<<22), bridge.Block{Start: 10, End: 1100, State: left}, bridge.Block{Start: 5010, End: 6000, State: right})
	o := s.fit(t, cinema(), mapping.Options{})
	for at, got := range o.tracks[o.Objects[0].Track] {
		if plays := at >= 10 && at < 1100 || at >= 5010 && at < 6000; plays != (got == 1<<22) || !plays && got != 0 {
			t.Fatalf("sample %d is %d", at, got)
		}
	}
	equalBlocks(t, o.blocks(0), bridge.Block{End: 1250, State: left}, bridge.Block{Start: 1250, End: length, Ramp: 250, State: right})
	o.reports(bridge.GapSilenced)
	o.measures(bridge.GapSilenced, -6.02, 0.01)
}

func TestEventsCutOnlyLongRamps(t *testing.T) {
	s, limits := newSketch(), cinema()
	limits.Objects.Timing = bridge.Timing{Step: 256, Glide: 250, Gaps: true}
	s.object("a", level(7),
		bridge.Block{End: 100, State: left}, bridge.Block{Start: 100, End: 1000, Ramp: 250, State: right},
		bridge.Block{Start: 1000, End: 3000, Ramp: 1024, State: left})
	at := func(x float64) bridge.State { return bridge.PlainState(bridge.Cartesian(x, 1, 0)) }
	o := s.fit(t, limits, mapping.Options{})
	equalBlocks(t, o.blocks(0),
		bridge.Block{End: 100, State: left}, bridge.Block{Start: 100, End: 1000, Ramp: 250, State: right},
		bridge.Block{Start: 1000, End: 1256, Ramp: 250, State: at(0.5)}, bridge.Block{Start: 1256, End: 1512, Ramp: 250, State: at(0)},
		bridge.Block{Start: 1512, End: 1768, Ramp: 250, State: at(-0.5)}, bridge.Block{Start: 1768, End: 3000, Ramp: 250, State: left})
	o.reports(bridge.RampSampled, bridge.TimingRounded)
}

func TestAPolarRampGoesRoundTheWalls(t *testing.T) {
	s := newSketch()
	s.object("a", level(7),
		bridge.Block{State: bridge.PlainState(bridge.Polar(30, 0, 1))},
		bridge.Block{End: length, Ramp: length, State: bridge.PlainState(bridge.Polar(180, 0, 1))})
	free := cinema()
	free.Objects.Timing = bridge.Timing{Gaps: true}
	for _, limits := range []bridge.Limits{cinema(), free} {
		blocks := s.fit(t, limits, mapping.Options{}).blocks(0)
		for _, b := range blocks {
			if c := b.Position.Coordinates; b.Position.Polar || max(math.Abs(c[0]), math.Abs(c[1])) != 1 {
				t.Errorf("at %d the object is at %v, off the walls", b.End, c)
			}
		}
		if len(blocks) < 8 {
			t.Errorf("got only %d blocks", len(blocks))
		}
	}
}

func TestDiffusenessThatTurnsAlongAnArcIsReported(t *testing.T) {
	s, limits := newSketch(), cinema()
	limits.Objects.Timing = bridge.Timing{}
	from, to := bridge.PlainState(bridge.Polar(30, 0, 1)), bridge.PlainState(bridge.Polar(-110, 0, 1))
	to.Diffuse = 1
	s.object("a", level(1), bridge.Block{End: 100, State: from}, bridge.Block{Start: 100, End: length, Ramp: 6000, State: to})
	if loss, ok := s.fit(t, limits, mapping.Options{}).losses[bridge.DiffuseApproximated]; !ok || *loss.MaxError < 0.5 {
		t.Errorf("a fade became a flag, and the report has %+v", loss)
	}
}

// No ramp joins a polar state to a Cartesian one, so the source jumps.
func TestAPolarInstantIsNotHeardBeforeACartesianRamp(t *testing.T) {
	s, limits := newSketch(), cinema()
	limits.Objects.Timing = bridge.Timing{Gaps: true, Instants: true}
	behind := bridge.PlainState(bridge.Polar(180, 0, 1))
	behind.Size.Width = 300
	s.object("a", level(7), bridge.Block{End: 1000, State: left}, bridge.Block{Start: 1000, End: 1000, State: behind},
		bridge.Block{Start: 1000, End: length, Ramp: 250, State: right})
	o := s.fit(t, limits, mapping.Options{})
	equalBlocks(t, o.blocks(0), bridge.Block{End: 1000, State: left}, bridge.Block{Start: 1000, End: 1000, State: right},
		bridge.Block{Start: 1000, End: length, Ramp: 250, State: right})
	o.reports()
}
