package mapping

import (
	"math"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/mixbridge/mixbridge/bridge"
)

// fitDescription reports and clears what the target has no place for.
func (f *fitter) fitDescription() error {
	s := f.scene
	if lose(f, &s.Title, bridge.CarriesTitle, bridge.TitleLost, bridge.Event{Detail: s.Title}) {
		for i := range s.Programmes {
			s.Programmes[i].Name = ""
		}
	}
	if lose(f, &s.Language, bridge.CarriesLanguage, bridge.LanguageLost, bridge.Event{Detail: s.Language}) {
		for i := range s.Programmes {
			s.Programmes[i].Language = ""
		}
	}
	lose(f, &s.Playback, bridge.CarriesPlayback, bridge.PlaybackLost, bridge.Event{})
	lose(f, &s.Screen, bridge.CarriesScreen, bridge.ScreenLost, bridge.Event{})
	lose(f, &s.Show, bridge.CarriesShow, bridge.ShowLost, bridge.Event{})
	f.mendText(&s.Title, bridge.Event{})
	f.fitTimeline()

	for _, e := range s.Elements() {
		about := bridge.Event{Element: e.Label()}
		f.mendText(&e.Name, about)
		lose(f, new(e.Name), bridge.CarriesNames, bridge.NameLost, about)
		lose(f, &e.Group, bridge.CarriesGroups, bridge.ContentLost, about)
		lose(f, &e.Content, bridge.CarriesContent, bridge.ContentLost, about)
	}
	for e, signal := range s.Signals() {
		about := bridge.Event{Element: e.Label()}
		lose(f, &signal.Headphones, bridge.CarriesHeadphones, bridge.HeadphonesLost, about)
		lose(f, &signal.TrimBypass, bridge.CarriesPlayback, bridge.PlaybackLost, about)
	}
	for _, bed := range s.Beds {
		// Bounds are written back only among the extras of the format that gave them.
		bounded := slices.ContainsFunc(bed.Channels, func(c bridge.Channel) bool { return c.Bounds != nil })
		if bounded && !f.limits.FeedsOnly && s.Origin.Format == "" {
			f.log.Addf(bridge.ExtraLost, bed.Label(), "position bounds")
		}
	}
	s.Extras = slices.DeleteFunc(s.Extras, func(x bridge.Extra) bool {
		if x.Format != f.limits.Extras {
			f.log.Addf(bridge.ExtraLost, "", "%s", x.Description)
		}
		return x.Format != f.limits.Extras
	})
	return nil
}

// mendText replaces bytes that are not text, which no format can hold.
func (f *fitter) mendText(text *string, about bridge.Event) {
	if !utf8.ValidString(*text) {
		about.Detail = "bytes that are not UTF-8 were replaced"
		f.log.Add(bridge.NameChanged, about)
		*text = strings.ToValidUTF8(*text, "\ufffd")
	}
}

// lose clears and reports a value that is set, unless the target carries it.
func lose[T comparable](f *fitter, value *T, kind bridge.Metadata, code bridge.Code, event bridge.Event) bool {
	var unset T
	if *value == unset || f.limits.Carries.Has(kind) {
		return false
	}
	f.log.Add(code, event)
	*value = unset
	return true
}

// fitTimeline fits the frame rate, start time and first frame of action.
func (f *fitter) fitTimeline() {
	s, carries := f.scene, f.limits.Carries
	start := bridge.Event{Detail: s.Clock(s.Start)}
	if s.FrameRate.Known() && !carries.Has(bridge.CarriesStart) && carries.Has(bridge.CarriesStartFrame) && s.Start >= 0 {
		s.Start = f.nearestFrame(s.Start, bridge.StartRounded)
	} else {
		lose(f, &s.Start, bridge.CarriesStart, bridge.StartLost, start)
	}

	if f.limits.StartsAtFFOA && s.FFOA != nil && *s.FFOA == 0 {
		s.FFOA = nil // the target says as much
	}
	if s.FFOA != nil {
		within := *s.FFOA >= 0 && *s.FFOA <= s.Length
		if s.FrameRate.Known() && !carries.Has(bridge.CarriesFFOA) && carries.Has(bridge.CarriesFFOAFrame) && within {
			s.FFOA = new(f.nearestFrame(*s.FFOA, bridge.FFOARounded))
		} else {
			lose(f, &s.FFOA, bridge.CarriesFFOA, bridge.FFOALost, bridge.Event{Detail: s.Clock(*s.FFOA) + " after the start"})
		}
	}

	held := f.limits.Framed || carries.Has(bridge.CarriesFrameRate) && f.holdsRate(s.FrameRate)
	if s.FrameRate.Known() && !held {
		f.log.Addf(bridge.FrameRateLost, "", "%s fps", s.FrameRate.Decimal())
		s.FrameRate, s.DropFrame = bridge.Rate{}, false
	}
}

func (f *fitter) nearestFrame(sample int64, code bridge.Code) int64 {
	s := f.scene
	rounded := s.FrameRate.Samples(s.FrameRate.Frames(sample, s.SampleRate), s.SampleRate)
	if rounded != sample {
		f.log.Add(code, bridge.Event{Error: math.Abs(float64(rounded - sample))})
	}
	return rounded
}
