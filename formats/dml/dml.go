// Package dml reads and writes fulldome packages in the dome master markup
// language of the Association of Fulldome Innovators (AFDI standard 1.0).
//
// A package is a folder with a small XML file that lists its other files: runs
// of numbered square frames, one sound file for each speaker of each audio
// version, and subtitles. Each audio version is a programme of one bed, and the
// rest is the scene's [bridge.Show]. DML has no objects, no speaker angles and
// no offset: the first sample belongs with the first frame. Layouts that its
// thirteen speakers cannot name are written beside the listed versions, and
// recorded in a processing instruction that other readers pass over.
package dml

import (
	"slices"
	"strings"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/locate"
	"github.com/mixbridge/mixbridge/internal/xmldoc"
)

const (
	name       = "dml"
	extension  = ".dml"
	sampleRate = 48000
	// usualLayout is rendered when none is asked for.
	usualLayout = "5.1"
)

// Limits on a package.
const (
	maxAudioFiles  = 4096
	maxSubtitles   = 1000
	maxSequences   = 10_000
	maxFrameNumber = 999_999_999_999
)

// Format reads, writes and checks packages. Its encoder needs an output that is
// a [bridge.Packager].
var Format = bridge.Format{
	Name:       name,
	Summary:    "Fulldome package (AFDI DML 1.0): frames, speaker feeds and subtitles",
	Extensions: []string{extension},
	Settings:   settings,
	Detect:     detect,
	Decode:     decode,
	Limits:     limits,
	Encode:     encode,
	Rules:      rules,
	Validate:   validate,
}

func detect(in bridge.Input) bool {
	if in.Folder {
		found, _ := locate.Files(in.Path, extension)
		return len(found) > 0
	}
	return strings.EqualFold(xmldoc.RootName(in.Head), "show")
}

func limits(scene *bridge.Scene, options bridge.EncodeOptions) (bridge.Limits, error) {
	if _, err := readRequest(options); err != nil {
		return bridge.Limits{}, err
	}
	l := bridge.Limits{
		SampleRates: []int{sampleRate}, Uncompressed: true, StartsAtFFOA: true,
		Carries: bridge.CarriesTitle | bridge.CarriesLanguage | bridge.CarriesFrameRate | bridge.CarriesShow,
	}
	switch {
	case len(options.Layouts) > 0 && len(scene.Elements()) == 0:
		return l, bridge.DoesNotFit("there is no sound to render")
	case len(options.Layouts) > 0:
		l.Feeds, l.FeedsOnly = options.Layouts, true
	case alreadyVersions(scene):
		l.Programmes, l.Fields, l.Beds.Max = true, true, bridge.Unlimited
	default:
		layout, _ := bridge.ParseLayout(usualLayout)
		l.Feeds, l.FeedsOnly = []bridge.Layout{layout}, true
	}
	return l, nil
}

// alreadyVersions tells whether each programme is one plain bed that DML can
// name, or came from a package, so that nothing needs rendering.
func alreadyVersions(scene *bridge.Scene) bool {
	for _, bed := range scene.Beds {
		shaped := slices.ContainsFunc(bed.Channels, func(c bridge.Channel) bool { return c.Blocks != nil })
		if shaped || scene.Origin.Format != name && wordsFor(bed) == nil {
			return false
		}
	}
	if len(scene.Objects) > 0 || len(scene.Fields) > 0 && scene.Origin.Format != name {
		return false
	}
	played := map[string]bool{}
	for _, p := range scene.Programmes {
		if len(p.Elements) != 1 || len(p.Switches) > 0 || played[p.Elements[0]] {
			return false
		}
		played[p.Elements[0]] = true
	}
	return len(scene.Elements()) <= max(len(played), 1)
}
