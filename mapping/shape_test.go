package mapping_test

import (
	"math"
	"testing"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/mapping"
)

func TestEachParameterIsFittedAndMeasured(t *testing.T) {
	type change = func(*bridge.State)
	same := func(*bridge.State) {}
	noBack := bridge.ZonePreset{Mode: bridge.NoBack}.Zones()
	for name, c := range map[string]struct {
		in, want change
		code     bridge.Code
		size     float64
	}{
		"below the floor": {func(s *bridge.State) { s.Position.Coordinates[2] = -0.5 }, same, bridge.PositionBelowFloor, 0.5},
		"outside":         {func(s *bridge.State) { s.Position.Coordinates[0] = -1.25 }, same, bridge.PositionOutside, 0.25},
		"between codes":   {func(s *bridge.State) { s.Position.Coordinates[1] = 1 - 1e-5 }, same, bridge.PositionRounded, 1e-5},
		"far away":        {func(s *bridge.State) { s.Position = bridge.Polar(30, 0, 20) }, same, bridge.PositionOutside, 19},
		"uneven size": {
			func(s *bridge.State) { s.Size = bridge.Size{Width: 0.3} },
			func(s *bridge.State) { s.Size = bridge.Cube(0.2) }, bridge.SizeApproximated, 0.2,
		},
		"partly diffuse": {
			func(s *bridge.State) { s.Diffuse = 0.75 }, func(s *bridge.State) { s.Diffuse = 1 }, bridge.DiffuseApproximated, 0.25,
		},
		"unimportant": {func(s *bridge.State) { s.Importance = 0.25 }, same, bridge.ImportanceLost, 0.75},
		"rear excluded": {
			func(s *bridge.State) {
				s.Zones = bridge.ExcludeRegions(bridge.Region{Polar: true, Min: [3]float64{120, -90}, Max: [3]float64{-120, 90}})
			},
			func(s *bridge.State) { s.Zones = noBack }, bridge.ZoneApproximated, 0,
		},
		"rear turned down": {
			func(s *bridge.State) { s.Zones = bridge.ZoneGains([9]float64{1, 1, 1, 1, 1, 0.25, 0, 1, 1}) },
			func(s *bridge.State) { s.Zones = noBack }, bridge.ZoneApproximated, 0.25,
		},
	} {
		t.Run(name, func(t *testing.T) {
			in, want, s := left, left, newSketch()
			c.in(&in)
			c.want(&want)
			s.object("a", level(7), whole(in))
			o := s.fit(t, cinema(), mapping.Options{})
			equalBlocks(t, o.blocks(0), whole(want))
			o.measures(c.code, c.size, 1e-9)
		})
	}
}

func TestALimitedSnapStaysOnlyNearASpeaker(t *testing.T) {
	s, near, far := newSketch(), left, bridge.PlainState(bridge.Cartesian(0, 0, 0))
	near.Snap = bridge.Snap{On: true, Limited: true, Distance: 0.1}
	far.Snap = near.Snap
	s.object("near", level(1), whole(near))
	s.object("far", level(2), whole(far))
	o := s.fit(t, cinema(), mapping.Options{})
	if a, b := o.blocks(0)[0].Snap, o.blocks(1)[0].Snap; a != (bridge.Snap{On: true}) || b.On {
		t.Errorf("got %+v and %+v", a, b)
	}
	o.reports(bridge.SnapApproximated)
}

func TestAnEdgeLockIsResolvedOnTheReferenceScreen(t *testing.T) {
	s, state := newSketch(), left
	state.Screen.Horizontal = bridge.RightEdge
	s.object("a", level(1), whole(state))
	o := s.fit(t, cinema(), mapping.Options{})
	if x := o.blocks(0)[0].Position.Coordinates[0]; x < 0.95 || x >= 1 {
		t.Errorf("X is %v, want the edge at azimuth -29", x)
	}
	o.reports(bridge.ScreenFixed, bridge.PositionRounded)
}

func TestDivergenceBecomesThreeObjectsOrElseSize(t *testing.T) {
	s, state, limits := newSketch(), bridge.PlainState(bridge.C.Room()), cinema()
	state.Divergence = bridge.Divergence{Amount: 0.5, Range: 1}
	s.object("voice", level(1e6), whole(state))
	o := s.fit(t, limits, mapping.Options{})
	for i, x := range []float64{0, -1, 1} {
		got, want := o.tracks[o.Objects[i].Track][0], int32(math.Round(1e6/math.Sqrt(3)))
		if at := o.blocks(i)[0].Position; at != bridge.Cartesian(x, 1, 0) || got != want {
			t.Errorf("%s is at %v with level %d, want X %v and %d", o.Objects[i].Name, at, got, x, want)
		}
	}
	o.reports(bridge.DivergenceSplit, bridge.GainApplied, bridge.AudioRounded)

	limits.Objects.Max = 2
	if o = s.fit(t, limits, mapping.Options{}); len(o.Objects) != 1 || o.blocks(0)[0].Size.Width == 0 {
		t.Errorf("with no room, got %d objects and %+v", len(o.Objects), o.blocks(0))
	}
	o.measures(bridge.DivergenceWidened, 0.5, 0)
}
