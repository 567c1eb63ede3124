// Package rpl reads and writes the Dolby Atmos cinema print master of SMPTE
// RDD 28. It is a folder with an XML render playlist (.rpl), which gives the
// start time and names a mono Broadcast Wave file for each of up to ten bed
// channels and 118 objects. Each object also has a text file (.prm) with a
// line for each change of its position, size and render mode. A line is a
// step that holds until the next: the format has no ramps, gains or names.
package rpl

import (
	"slices"
	"strings"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/locate"
	"github.com/mixbridge/mixbridge/internal/xmldoc"
)

// namespaceSetting is the key in [bridge.EncodeOptions.Settings] that says
// whether the playlist is in its XML namespace: "on", the default, or "off".
// RDD 28 section 7 demands the namespace, but its own example has none.
const namespaceSetting = "rpl-namespace"

const (
	name      = "rpl"
	extension = ".rpl"
	namespace = "http://dolby.com/AtmosMasterRpl"

	sampleRate = 48000 // section 4
	maxObjects = 118   // section 5.4
	bedID      = "bed"

	// rampStep is the spacing in samples of the lines that follow a ramp. It is
	// the time of the example in section 6.2.
	rampStep = 256
	// decimals is the precision of every number in a PRM file, as in that example.
	decimals = 6

	// The kinds of extra. That of a chunk goes on with its identifier and, in
	// a bed, its speaker.
	playlistIDKind = "playlistId"
	chunkKind      = "chunk "
)

// bedLabels is the table of section 5.3.2, in the usual order of a bed. Lc and
// Rc are the ceiling arrays.
var (
	bedLabels   = []string{"L", "R", "C", "LFE", "Lss", "Rss", "Lb", "Rb", "Lc", "Rc"}
	bedSpeakers = bridge.LayoutSpeakers("7.1.2")
)

// Format reads and writes print masters.
var Format = bridge.Format{
	Name:       name,
	Summary:    "Dolby Atmos cinema print master (SMPTE RDD 28): a playlist, mono WAV files and PRM files",
	Extensions: []string{extension},
	Settings: []bridge.Setting{{
		Name: namespaceSetting, Usage: "put an RPL playlist in its XML namespace", Values: []string{"on", "off"},
	}},
	Detect: detect,
	Decode: decode,
	Limits: limits,
	Encode: encode,

	Checks:   []string{profile},
	Rules:    rules,
	Validate: validate,
}

func detect(in bridge.Input) bool {
	if in.Folder {
		playlists, _ := locate.Files(in.Path, extension)
		return len(playlists) > 0
	}
	return strings.EqualFold(xmldoc.RootName(in.Head), "playlist")
}

func limits(_ *bridge.Scene, options bridge.EncodeOptions) (bridge.Limits, error) {
	if options.Profile != "" {
		return bridge.Limits{}, bridge.BadOptions("%s has no profiles, so not %q", name, options.Profile)
	}
	if _, err := wantsNamespace(options); err != nil {
		return bridge.Limits{}, err
	}
	return standardLimits(), nil
}

// standardLimits is what RDD 28 allows, at the resolution of its example.
func standardLimits() bridge.Limits {
	const steps = 1e6
	return bridge.Limits{
		SampleRates:  []int{sampleRate},
		Uncompressed: true,
		Beds:         bridge.BedLimits{Max: 1, Layouts: [][]bridge.Speaker{slices.Clone(bedSpeakers)}},
		Objects: bridge.ObjectLimits{
			Max: maxObjects, Timing: bridge.Timing{Step: rampStep},
			XY: steps / 2, // the room is one unit wide here, and two in a scene
			Z:  steps, Size: steps, Diffuse: 1,
		},
		Carries: bridge.CarriesStart,
		Extras:  name,
	}
}

func wantsNamespace(options bridge.EncodeOptions) (bool, error) {
	switch value := options.Settings[namespaceSetting]; value {
	case "", "on":
		return true, nil
	case "off":
		return false, nil
	default:
		return false, bridge.BadOptions("%s is %q, expected on or off", namespaceSetting, value)
	}
}
