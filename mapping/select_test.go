package mapping_test

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/mapping"
)

func languages() sketch {
	s := newSketch()
	for _, name := range []string{"music", "english", "german", "commentary"} {
		s.object(name, level(1), whole(left))
	}
	s.Title, s.Programmes = "Film", []bridge.Programme{
		{ID: "APR_1", Name: "Film", Elements: []string{"music"}, Switches: []bridge.Switch{{Options: []bridge.Option{
			{ID: "en", Elements: []string{"english"}}, {ID: "de", Elements: []string{"german"}},
		}}}},
		{ID: "APR_2", Name: "Talk, with music", Elements: []string{"music", "commentary"}, Language: "pt"},
	}
	return s
}

func TestSelect(t *testing.T) {
	for choice, c := range map[string]struct {
		plays   []string
		title   string
		refuses []bridge.Code
	}{
		"":                 {[]string{"music", "english"}, "Film", []bridge.Code{bridge.AlternativeLeftOut, bridge.ProgrammeLeftOut}},
		"de":               {[]string{"music", "german"}, "Film", []bridge.Code{bridge.ProgrammeLeftOut}},
		"pt":               {[]string{"music", "commentary"}, "Talk, with music", nil},
		"apr_1, de":        {[]string{"music", "german"}, "Film", nil},
		"Talk, with music": {[]string{"music", "commentary"}, "Talk, with music", nil},
	} {
		log := new(bridge.Log)
		scene, err := mapping.Select(languages().Scene, choice, log)
		if err != nil {
			t.Fatal(err)
		}
		var plays, leftOut []string
		var refuses []bridge.Code
		for _, o := range scene.Objects {
			plays = append(plays, o.Name)
		}
		for _, l := range log.Losses() {
			if leftOut = append(leftOut, l.Elements...); !l.Accepted {
				refuses = append(refuses, l.Code)
			}
		}
		if !slices.Equal(plays, c.plays) || scene.Title != c.title || !slices.Equal(refuses, c.refuses) || len(leftOut) != 2 {
			t.Errorf("%q plays %v as %q, leaves out %v and refuses %v; want %+v", choice, plays, scene.Title, leftOut, refuses, c)
		}
	}
	_, err := mapping.Select(languages().Scene, "fr", nil)
	if !errors.Is(err, bridge.ErrOptions) || !strings.Contains(err.Error(), "APR_2") {
		t.Errorf("an unknown choice gave %v", err)
	}
}

func TestTheTracksOfAnAcceptedChoiceAreNotReportedAgain(t *testing.T) {
	selected, err := mapping.Select(languages().Scene, "APR_2", nil)
	if err != nil {
		t.Fatal(err)
	}
	selected.Title, selected.Language = "", ""
	sketch{selected}.fit(t, cinema(), mapping.Options{}).reports()
}

func TestFrameRates(t *testing.T) {
	s := newSketch()
	s.FrameRate = bridge.Rate{}
	if o := s.fit(t, cinema(), mapping.Options{}); o.FrameRate.String() != "24" || o.losses[bridge.FrameRateAssumed].Count != 1 {
		t.Errorf("with none, got %v and %v", o.FrameRate, o.losses)
	}
	s.FrameRate = bridge.NewRate(24000, 1001)
	_, err := mapping.Fit(t.Context(), s.Scene, cinema(), mapping.Options{}, nil)
	if !errors.Is(err, bridge.ErrDoesNotFit) || !strings.Contains(err.Error(), "--frame-rate 24") {
		t.Errorf("23.976 gave %v", err)
	}
	s.fit(t, cinema(), mapping.Options{FrameRate: bridge.NewRate(24, 1)}).reports(bridge.FrameRateChanged)
}

func TestDescriptionWithNoPlaceIsReported(t *testing.T) {
	s := newSketch()
	s.object("a", level(1), whole(left))
	s.Title, s.Language, s.Start, s.FFOA = "Film", "en", 48000, new(int64(0))
	s.Playback.Warp, s.Objects[0].Headphones.Mode, s.Objects[0].Group = bridge.WarpLoRo, bridge.BinauralFar, "Effects"
	s.Extras = []bridge.Extra{{Format: "adm", Description: "the iXML chunk"}}
	s.Unsupported = []bridge.Unsupported{{Element: bridge.Element{ID: "m"}, Kind: "Matrix"}}
	limits := cinema()
	limits.Carries = 0
	s.fit(t, limits, mapping.Options{}).reports(bridge.TitleLost, bridge.LanguageLost, bridge.StartLost, bridge.FFOALost,
		bridge.PlaybackLost, bridge.HeadphonesLost, bridge.ContentLost, bridge.NameLost, bridge.ExtraLost, bridge.ContentUnsupported)
	if s.Title != "Film" || s.Objects[0].Group != "Effects" || len(s.Extras) != 1 {
		t.Error("the source was changed")
	}
}
