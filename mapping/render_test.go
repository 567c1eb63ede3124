package mapping_test

import (
	"maps"
	"math"
	"slices"
	"testing"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/mapping"
)

func TestTheLeastImportantSurplusObjectGoesIntoTheBed(t *testing.T) {
	s, limits, minor := newSketch(), cinema(), right
	limits.Objects.Max, limits.Objects.Importance, minor.Importance = 2, 10, 0.5
	s.bed(10, bridge.R)
	s.object("loud but minor", level(5000), whole(minor))
	s.object("a", level(1), whole(left))
	s.object("b", level(2), whole(left))
	s.object("loud but expendable", level(300), whole(right))
	s.Objects[3].Expendable = 0.9
	o := s.fit(t, limits, mapping.Options{})
	if got := o.feeds(0); !maps.Equal(got, feeds{bridge.R: 5310}) || len(o.Objects) != 2 || o.Objects[0].Name != "a" {
		t.Errorf("the bed holds %v beside %d objects", got, len(o.Objects))
	}
	if got := o.losses[bridge.ObjectRendered].Elements; !slices.Equal(got, []string{"loud but expendable", "loud but minor"}) {
		t.Errorf("reported %v", got)
	}
}

func TestAFieldIsDecodedIntoTheBed(t *testing.T) {
	s := newSketch()
	s.Fields = []bridge.Field{{Element: bridge.Element{ID: "hoa"}, Normalization: bridge.SN3D, Components: []bridge.Component{
		{Signal: bridge.Signal{Track: s.track(level(1e6))}},
		{Signal: bridge.Signal{Track: s.track(level(1e6))}, Order: 1, Degree: -1}, // from the left
	}}}
	o := s.fit(t, cinema(), mapping.Options{})
	if got := o.feeds(0); got[bridge.Lss] < 3*got[bridge.Rss] || got[bridge.Lss] < 1e5 || got[bridge.LFE] != 0 || len(o.Fields) > 0 {
		t.Errorf("the bed holds %v", got)
	}
	o.reports(bridge.FieldRendered, bridge.AudioRounded)
}

func feedsOnly(names ...string) bridge.Limits {
	limits := bridge.Limits{FeedsOnly: true, Carries: bridge.CarriesNames | bridge.CarriesFrameRate}
	for _, name := range names {
		layout, _ := bridge.ParseLayout(name)
		limits.Feeds = append(limits.Feeds, layout)
	}
	return limits
}

func TestABedThatIsTheLayoutNeedsNoRender(t *testing.T) {
	s := newSketch()
	s.bed(10, bridge.C, bridge.L, bridge.LFE)
	o := s.fit(t, feedsOnly("5.1"), mapping.Options{})
	if got := o.feeds(0); !maps.Equal(got, feeds{bridge.C: 10, bridge.L: 11, bridge.LFE: 12}) || o.Programmes[0].Layout != "5.1" {
		t.Errorf("got %v in %+v", got, o.Programmes)
	}
	o.reports()

	o = s.fit(t, feedsOnly("2.0"), mapping.Options{})
	if omitted := o.losses[bridge.RenderOmitted]; omitted.Severity != bridge.Dropped || !omitted.Accepted {
		t.Errorf("a stereo render says of the LFE: %+v", omitted)
	}
}

func TestEachFeedGetsItsOwnLoudness(t *testing.T) {
	s, tone := newSketch(), make([]int32, 48000)
	for i := range tone {
		tone[i] = int32((1 << 20) * math.Sin(2*math.Pi*997*float64(i)/48000))
	}
	s.Length = 48000
	s.object("behind", tone, bridge.Block{End: 48000, State: bridge.PlainState(bridge.Polar(110, 0, 1))})
	fitted, err := mapping.Fit(t.Context(), s.Scene, feedsOnly("5.1", "2.0", "ambix1"), mapping.Options{Loudness: -24}, nil)
	if err != nil {
		t.Fatal(err)
	}
	renders, err := fitted.Renders(t.Context())
	if err != nil || len(renders) != 3 || renders[1].Gain-renders[0].Gain < 4 {
		t.Fatalf("got %+v, %v", renders, err)
	}
	for _, r := range renders {
		if math.Abs(r.Loudness+24) > 0.01 {
			t.Errorf("%+v is not at -24 LUFS", r)
		}
	}
	// By BS.1770, a full-scale 997 Hz tone on one front speaker reads -3.01.
	if got := renders[1].TruePeak; math.Abs(got-(-24+3.01)) > 0.1 {
		t.Errorf("the stereo peak is %v dBTP", got)
	}
}

func TestALeaderIsCutForATargetWithNoOffset(t *testing.T) {
	s, limits := newSketch(), feedsOnly("1.0")
	s.Beds = []bridge.Bed{{Element: bridge.Element{ID: "b"}, Channels: []bridge.Channel{{Speaker: bridge.C, Signal: bridge.Signal{Track: s.track(counting())}}}}}
	s.FFOA, limits.StartsAtFFOA = new(int64(2000)), true
	if o := s.fit(t, limits, mapping.Options{}); !slices.Equal(o.tracks[0], counting()[2000:]) {
		t.Errorf("it starts with sample %d", o.tracks[0][0]-1)
	}
}

func TestAVenueWithNoSubwooferKeepsTheLFE(t *testing.T) {
	s, limits := newSketch(), feedsOnly()
	s.bed(8000, bridge.LFE)
	rig := bridge.Layout{Name: "ring"}
	for _, azimuth := range []float64{10, 100, -170, -80} {
		rig.Outputs = append(rig.Outputs, bridge.Loudspeaker{Position: bridge.Polar(azimuth, 0, 1), Gain: 1})
	}
	limits.Feeds = []bridge.Layout{rig}
	o := s.fit(t, limits, mapping.Options{})
	for i, track := range o.tracks {
		if track[100] != 2000 {
			t.Errorf("speaker %d plays %d, want a quarter of 8000", i, track[100])
		}
	}
	o.reports(bridge.MixRendered, bridge.LFESpread)
}

func TestAFallbackHasItsSurroundsWhereTheMixHas(t *testing.T) {
	for _, c := range []struct {
		layout string
		want   bridge.Speaker
	}{{"7.1", bridge.Lss}, {"5.1", bridge.Ls}} {
		s, limits := newSketch(), cinema()
		limits.Feeds = feedsOnly(c.layout).Feeds
		s.bed(10, bridge.Ls)
		o := s.fit(t, limits, mapping.Options{})
		if mix, fallback := o.feeds(0), o.feeds(1); !maps.Equal(mix, feeds{bridge.Lss: 10}) || !maps.Equal(fallback, feeds{c.want: 10}) {
			t.Errorf("%s: the mix has %v and the fallback %v", c.layout, mix, fallback)
		}
	}
}
