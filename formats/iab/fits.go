package iab

import (
	"math"
	"slices"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/formats/iab/bitstream"
)

// formatOf returns the shape of the frames for a scene, or refuses a scene
// that breaks the limits. Blocks are checked later, as they are written.
func formatOf(scene *bridge.Scene, l *bridge.Limits) (bitstream.Format, error) {
	f := bitstream.Format{BitDepth: bitstream.Depth24}
	if !slices.Contains(l.SampleRates, scene.SampleRate) {
		return f, bridge.DoesNotFit("the sample rate is %d Hz, expected one of %v", scene.SampleRate, l.SampleRates)
	}
	if !slices.Contains(l.FrameRates, scene.FrameRate) {
		return f, bridge.DoesNotFit("the frame rate is %v, expected one of %v", scene.FrameRate, l.FrameRates)
	}
	f.FrameRate, _ = bitstream.FrameRateOf(scene.FrameRate.Num, scene.FrameRate.Den)
	if scene.SampleRate == bitstream.Rate96k.Hz() {
		f.SampleRate = bitstream.Rate96k
	}
	if scene.Length <= 0 || scene.Length%int64(f.Samples()) != 0 {
		return f, bridge.DoesNotFit("the length is %d samples, expected one or more whole frames of %d", scene.Length, f.Samples())
	}
	for _, check := range []func(*bridge.Scene, *bridge.Limits) error{checkContent, checkTracks, checkBeds, checkDescription} {
		if err := check(scene, l); err != nil {
			return f, err
		}
	}
	return f, nil
}

func checkContent(scene *bridge.Scene, l *bridge.Limits) error {
	switch {
	case len(scene.Fields) > 0:
		return bridge.DoesNotFit("%s is a sound field, expected only beds and objects", scene.Fields[0].Label())
	case len(scene.Unsupported) > 0:
		return bridge.DoesNotFit("%s is %s content, expected only beds and objects", scene.Unsupported[0].Label(), scene.Unsupported[0].Kind)
	case len(scene.Objects) > l.Objects.Max:
		return bridge.DoesNotFit("there are %d objects, expected at most %d", len(scene.Objects), l.Objects.Max)
	case len(scene.Programmes) > 1:
		return bridge.DoesNotFit("there are %d programmes, expected one", len(scene.Programmes))
	}
	for _, p := range scene.Programmes {
		for _, e := range scene.Elements() {
			if !slices.Contains(p.Elements, e.ID) {
				return bridge.DoesNotFit("%s does not always play, expected no alternatives", e.Label())
			}
		}
	}
	return nil
}

func checkTracks(scene *bridge.Scene, l *bridge.Limits) error {
	if encoding := scene.Audio.Encoding(); encoding != bridge.Int24 {
		return bridge.DoesNotFit("the audio is %v, expected %v", encoding, bridge.Int24)
	}
	signals, played := 0, make([]bool, scene.Audio.Tracks())
	for element, signal := range scene.Signals() {
		signals++
		if signal.Track < bridge.NoTrack || signal.Track >= len(played) {
			return bridge.DoesNotFit("%s plays track %d, expected one of the %d in the audio", element.Label(), signal.Track+1, len(played))
		}
		if signal.Track != bridge.NoTrack {
			played[signal.Track] = true
		}
	}
	if i := slices.Index(played, false); i >= 0 {
		return bridge.DoesNotFit("nothing plays track %d, expected every track in a bed or an object", i+1)
	}
	if signals > l.MaxSignals {
		return bridge.DoesNotFit("there are %d bed channels and objects, expected at most %d", signals, l.MaxSignals)
	}
	return nil
}

func checkBeds(scene *bridge.Scene, l *bridge.Limits) error {
	if len(scene.Beds) > l.Beds.Max {
		return bridge.DoesNotFit("there are %d beds, expected at most %d", len(scene.Beds), l.Beds.Max)
	}
	if l.Beds.Lead != nil && len(scene.Beds) == 0 {
		return bridge.DoesNotFit("there is no bed, expected one of %v", l.Beds.Lead)
	}
	for _, bed := range scene.Beds {
		var have []bridge.Speaker
		for _, c := range bed.Channels {
			have = append(have, c.Speaker)
		}
		fits := func(layout []bridge.Speaker) bool {
			shared := slices.DeleteFunc(slices.Clone(layout), func(s bridge.Speaker) bool { return !slices.Contains(have, s) })
			return len(shared) == len(have) && (!l.Beds.Whole || slices.Equal(have, layout))
		}
		if len(have) == 0 || !slices.ContainsFunc(l.Beds.Layouts, fits) {
			return bridge.DoesNotFit("%s has the channels %v, expected those of one of %v", bed.Label(), have, l.Beds.Layouts)
		}
	}
	return nil
}

// checkDescription keeps a caller who skips the fitter from losing description
// unawares. Names may remain in any fitted scene.
func checkDescription(scene *bridge.Scene, l *bridge.Limits) error {
	var groups, content, trims, headphones bool
	for e, s := range scene.Signals() {
		groups, content = groups || e.Group != "", content || e.Content != 0
		trims, headphones = trims || s.TrimBypass, headphones || s.Headphones != bridge.Headphones{}
	}
	onFrame := func(sample int64) bool {
		return scene.FrameRate.Samples(scene.FrameRate.Frames(sample, scene.SampleRate), scene.SampleRate) == sample
	}
	for _, d := range []struct {
		what    string
		present bool
		needs   bridge.Metadata
	}{
		{"a title", scene.Title != "", bridge.CarriesTitle},
		{"a language", scene.Language != "", bridge.CarriesLanguage},
		{"stem groups", groups, bridge.CarriesGroups},
		{"kinds of content", content, bridge.CarriesContent},
		{"a start time", scene.Start != 0, bridge.CarriesStart | bridge.CarriesStartFrame},
		{"a start time between frames", !onFrame(scene.Start), bridge.CarriesStart},
		{"a first frame of action", scene.FFOA != nil, bridge.CarriesFFOA | bridge.CarriesFFOAFrame},
		{"a first frame of action between frames", scene.FFOA != nil && !onFrame(*scene.FFOA), bridge.CarriesFFOA},
		{"playback settings", trims || scene.Playback != bridge.Playback{}, bridge.CarriesPlayback},
		{"headphone settings", headphones, bridge.CarriesHeadphones},
		{"a reference screen", scene.Screen != nil, bridge.CarriesScreen},
		{"a show", scene.Show != nil, bridge.CarriesShow},
	} {
		if d.present && !l.Carries.Has(d.needs) {
			return bridge.DoesNotFit("the scene has %s, for which the target has no place", d.what)
		}
	}
	return nil
}

// near allows for the last bits in which two ways of computing a code's value differ.
func near(a, b float64) bool { return math.Abs(a-b) <= 1e-9 }

func onStep(v float64, steps bridge.Steps) bool { return near(v, steps.Round(v)) }

func gainFits(gain float64, l bridge.GainLimits) bool {
	return gain == 1 || gain == 0 && l.Mute || gain > 0 && l.Max > 0 && near(bitstream.GainOf(gain).Value()/gain, 1)
}

// misfit names the part of a state that its pan record, which reads back as
// coded, does not hold within the limits. It returns "" if there is none.
func misfit(s, coded *bridge.State, l *bridge.ObjectLimits) string {
	same := func(a, b [3]float64) bool { return near(a[0], b[0]) && near(a[1], b[1]) && near(a[2], b[2]) }
	axes := func(s bridge.Size) [3]float64 { return [3]float64{s.Width, s.Depth, s.Height} }
	switch {
	case s.Position.Polar || !same(s.Position.Coordinates, coded.Position.Coordinates):
		return "position"
	case !same(axes(s.Size), axes(coded.Size)) || !l.SizePerAxis && coded.Size != bridge.Cube(coded.Size.Width):
		return "size"
	case !gainFits(s.Gain, l.Gain):
		return "gain"
	case !near(s.Diffuse, coded.Diffuse) || !onStep(s.Diffuse, l.Diffuse):
		return "diffuseness"
	case s.Snap.On && s.Snap.Limited && (l.SnapDistance == 0 || !coded.Snap.Limited || !near(s.Snap.Distance, coded.Snap.Distance)):
		return "snap distance"
	case s.Divergence.Amount != 0:
		return "divergence"
	case s.Screen != bridge.ScreenLink{}:
		return "link to the screen"
	}
	return sharedMisfit(s)
}

// sharedMisfit is misfit for what neither objects nor bed channels hold.
func sharedMisfit(s *bridge.State) string {
	switch {
	case s.Importance != 1:
		return "importance"
	case s.HeadLocked:
		return "head lock"
	}
	return ""
}

func zonesFit(zones bridge.Zones, l *bridge.ObjectLimits) bool {
	if _, preset := zones.Preset(); preset {
		return true
	}
	gains, ok := zones.Gains()
	fine, hasFine := zones.FineGains()
	offStep := func(g float64) bool { return g < 0 || g > 1 || !onStep(g, l.ZoneGains) }
	return ok && l.ZoneGains > 0 && (l.FineZones || !hasFine) &&
		!slices.ContainsFunc(gains[:], offStep) && !slices.ContainsFunc(fine[:], offStep)
}
