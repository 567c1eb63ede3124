package proof

import (
	"cmp"
	"slices"
	"strings"

	"github.com/mixbridge/mixbridge"
	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/formats/iab"
	"github.com/mixbridge/mixbridge/internal/dcpgen"
	"github.com/mixbridge/mixbridge/internal/scenegen"
)

// A target is a format in one of its profiles, under one of its endings.
// A setting, unless empty, is one of its own as name=value.
type target struct{ format, profile, ending, setting string }

func (t target) String() string {
	return strings.Join(slices.DeleteFunc([]string{t.format, t.profile, t.setting}, func(s string) bool { return s == "" }), "-") + t.ending
}

// limits returns what the target holds of a plain scene: nothing for a DCP,
// whose limits depend on its picture.
func (t target) limits() bridge.Limits {
	format, err := mixbridge.Target("", mixbridge.Options{To: t.format})
	if err != nil {
		return bridge.Limits{}
	}
	layout, _ := bridge.ParseLayout("5.1")
	limits, _ := format.Limits(scenegen.Plain().Example(0), bridge.EncodeOptions{Name: "mix" + t.ending, Profile: t.profile, Layouts: []bridge.Layout{layout}})
	return limits
}

// targets lists all that can be written, so that a new format is tested as soon
// as it is listed.
func targets() (all []target) {
	orNone := func(list []string) []string {
		if len(list) == 0 {
			return []string{""}
		}
		return list
	}
	for _, f := range mixbridge.Formats() {
		if f.Encode == nil {
			continue
		}
		for _, profile := range orNone(f.Profiles) {
			for _, ending := range orNone(f.Extensions) {
				all = append(all, target{f.Name, profile, ending, ""})
			}
		}
	}
	return append(all, target{"adm", "bs2076", ".wav", "adm-version=1"})
}

// complete adds to a request all that writing a scene to the target takes. It
// may use a folder for that.
func (t target) complete(test tester, request mixbridge.Options, scene *bridge.Scene, folder string) mixbridge.Options {
	request.To, request.Profile, request.FailOn, request.Settings = t.format, t.profile, bridge.Never, map[string]string{}
	if name, value, ok := strings.Cut(t.setting, "="); ok {
		request.Settings[name] = value
	}
	if t.limits().FeedsOnly {
		request.Layouts = []string{"5.1.4"}
	}
	if t.format == "dcp" {
		request.Settings["ov"] = t.pictureFor(test, request, scene).WriteIn(test, folder)
	}
	return request
}

// pictureFor returns an original version that the scene fills, at the scene's
// own rates if a cinema has them. It has two reels where there are two frames.
func (t target) pictureFor(test tester, request mixbridge.Options, scene *bridge.Scene) dcpgen.OV {
	cinema, err := iab.Cinema.Limits(scene, bridge.EncodeOptions{Profile: t.profile})
	if err != nil {
		test.Fatalf("%v", err)
	}
	rate, sampleRate := cmp.Or(request.FrameRate, scene.FrameRate), scene.SampleRate
	if !slices.Contains(cinema.FrameRates, rate) {
		rate = cinema.FrameRates[0]
	}
	if !slices.Contains(cinema.SampleRates, sampleRate) {
		sampleRate = cinema.SampleRates[0]
	}
	counted := rate
	if request.Retime {
		counted = scene.FrameRate
	}
	frames := int((scene.Length*counted.Num-1)/(counted.Den*int64(scene.SampleRate))) + 1
	ov := dcpgen.OV{Rate: int(rate.Num), SampleRate: sampleRate, Reels: []int{frames}}
	if frames > 1 {
		ov.Reels = []int{frames / 2, frames - frames/2}
	}
	return ov
}
