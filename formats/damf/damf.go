// Package damf reads and writes the Dolby Atmos master file set. A YAML
// manifest (.atmos) lists bed channels and objects by number and names two
// companions: interleaved audio in a CAF file (.atmos.audio), and a YAML list
// of events (.atmos.metadata). An event gives only what changes for one number
// at one sample; position, gain and size then ramp to their new values over
// its ramp length. Dolby publishes no specification, so the reader takes every
// dialect that is known and the writer keeps to the plainest.
package damf

import (
	"bytes"
	"math"
	"regexp"
	"slices"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/locate"
	"github.com/mixbridge/mixbridge/internal/text"
)

const (
	name    = "damf"
	version = "0.5.1"

	usualBed   = "7.1.2"
	maxTracks  = 128
	maxObjects = 118
	// maxGain is the greatest linear gain written, +40 dB.
	maxGain = 100

	// The kinds of extra. That of a key of the manifest goes on with its name.
	encoderSettingsKind = "dbmd"
	keyKind             = "key "
)

var (
	extensions = []string{".atmos", ".damf"}
	// Content decides, since single IAB frames are also named .atmos.
	presentationsKey = regexp.MustCompile(`(?im)(^|[{,])[ \t]*["']?presentations["']?[ \t]*:`)
)

// Format reads and writes master file sets.
var Format = bridge.Format{
	Name:       name,
	Summary:    "Dolby Atmos master file set: .atmos, .atmos.metadata and .atmos.audio",
	Extensions: extensions[:1:1],
	Detect:     detect,
	Decode:     decode,
	Limits:     limits,
	Encode:     encode,
	Rules:      rules,
	Validate:   validate,
}

func detect(in bridge.Input) bool {
	if in.Folder {
		manifests, _ := locate.Files(in.Path, extensions...)
		return len(manifests) > 0
	}
	// A batch asks this of every file, and the pattern is slow to fail.
	head := text.Head(in.Head)
	return bytes.Contains(bytes.ToLower(head), []byte("presentations")) && presentationsKey.Match(head)
}

func limits(_ *bridge.Scene, options bridge.EncodeOptions) (bridge.Limits, error) {
	if options.Profile != "" {
		return bridge.Limits{}, bridge.BadOptions("%s has no profiles, so not %q", name, options.Profile)
	}
	l, bed := formatLimits(), bridge.LayoutSpeakers(usualBed)
	// Readers disagree on which track a number means, unless a whole bed comes
	// first and the numbers have no gaps. They disagree on other speakers too.
	l.Beds.Layouts, l.Beds.Lead = [][]bridge.Speaker{bed}, bed
	l.Objects.BelowFloor = false // only one writer is known to go there
	return l, nil
}

// formatLimits is what some known writer puts in a file set.
func formatLimits() bridge.Limits {
	var rates []bridge.Rate
	for _, r := range frameRates {
		if !r.value.drop {
			rates = append(rates, r.value.rate)
		}
	}
	gain := bridge.GainLimits{Mute: true, Min: math.SmallestNonzeroFloat32, Max: maxGain}
	var known []bridge.Speaker
	for _, s := range speakers {
		if !slices.Contains(known, s.value) {
			known = append(known, s.value)
		}
	}
	return bridge.Limits{
		SampleRates:  []int{48000, 96000},
		FrameRates:   rates,
		Uncompressed: true,
		MaxSignals:   maxTracks,
		Beds: bridge.BedLimits{
			Max: maxTracks, Layouts: [][]bridge.Speaker{known},
			Timed: true, Gain: gain, Importance: bridge.Exact,
		},
		Objects: bridge.ObjectLimits{
			Max: maxObjects, Timing: bridge.Timing{Gaps: true, Instants: true}, BelowFloor: true,
			XY: bridge.Exact, Z: bridge.Exact, Size: bridge.Exact,
			Gain: gain, Diffuse: 1, Importance: bridge.Exact,
		},
		Carries: bridge.CarriesNames | bridge.CarriesGroups | bridge.CarriesStart | bridge.CarriesFrameRate |
			bridge.CarriesFFOA | bridge.CarriesPlayback | bridge.CarriesHeadphones,
		Extras: name,
	}
}
