package report

import (
	"math"

	"github.com/mixbridge/mixbridge/bridge"
)

// A Conversion is the account of one conversion.
type Conversion struct {
	Schema  int     `json:"schema"`
	Tool    Tool    `json:"tool"`
	Outcome Outcome `json:"outcome"`
	// Verified says that the output was read back, and that Losses explains
	// every difference from the source.
	Verified bool   `json:"verified"`
	Source   Master `json:"source"`
	Target   Master `json:"target"`
	// Options holds the choices that shaped the output, by their flag names.
	Options map[string]string `json:"options"`
	Worst   bridge.Severity   `json:"worst"`
	Losses  []bridge.Loss     `json:"losses"`
	// Renders holds the measures of each set of rendered feeds.
	Renders []Render `json:"renders,omitempty"`
	// TrackMap says what each signal of the target carries.
	TrackMap []Route `json:"trackMap"`
	// Survey, unless nil, gives WriteHTML its drawings.
	Survey *Survey `json:"-"`
}

// A Render is what was measured of one set of feeds, by ITU-R BS.1770.
type Render struct {
	Layout string `json:"layout"`
	// Gain is the change of level that was applied, in dB.
	Gain float64 `json:"gain"`
	// Loudness is integrated, in LUFS, and TruePeak is in dBTP. They are nil
	// where there is too little sound to measure.
	Loudness *float64 `json:"loudness"`
	TruePeak *float64 `json:"truePeak"`
}

// NewRender takes measures that are -Inf for silence.
func NewRender(layout string, gain, loudness, truePeak float64) Render {
	finite := func(v float64) *float64 {
		if math.IsInf(v, 0) || math.IsNaN(v) {
			return nil
		}
		return &v
	}
	return Render{layout, gain, finite(loudness), finite(truePeak)}
}

// Tool names the program that made a report.
type Tool struct {
	Name    string `json:"name"`
	Version string `json:"version"`
}

// Outcome says what became of the output.
type Outcome string

// The outcomes.
const (
	Written Outcome = "written"
	DryRun  Outcome = "dry-run"
	Refused Outcome = "refused"
)

// A Route is one signal of the target with the signals of the source in it.
type Route struct {
	Target  Signal   `json:"target"`
	Sources []Signal `json:"sources"`
}

// A Signal is a bed channel, an object or a component of a sound field.
type Signal struct {
	Element string `json:"element"`
	Channel string `json:"channel,omitempty"`
	// Track counts from 1; 0 is a silent signal with no track.
	Track int `json:"track"`
}

// String returns a name such as "Bed L" or "Rain".
func (s Signal) String() string {
	if s.Channel == "" {
		return s.Element
	}
	return s.Element + " " + s.Channel
}

// Master is one side of a conversion in brief.
type Master struct {
	Summary
	Beds     int `json:"beds"`
	Channels int `json:"channels"`
	Objects  int `json:"objects"`
	Fields   int `json:"fields"`
	// Files and Tracks hold checksums, where they were asked for.
	Files  []File  `json:"files,omitempty"`
	Tracks []Track `json:"tracks,omitempty"`
}

// A File is a file that was read or written.
type File struct {
	// Name is relative to the folder of the master's main file.
	Name   string `json:"name"`
	Bytes  int64  `json:"bytes"`
	SHA256 string `json:"sha256"`
}

// A Track is the checksum of a whole stored track, before any gain, as 24-bit
// little-endian samples.
type Track struct {
	Track  int    `json:"track"` // from 1
	SHA256 string `json:"sha256"`
}

// NewMaster sums up a scene.
func NewMaster(path string, scene *bridge.Scene) Master {
	m := Master{Summary: summarise(path, scene), Beds: len(scene.Beds), Objects: len(scene.Objects), Fields: len(scene.Fields)}
	for _, bed := range scene.Beds {
		m.Channels += len(bed.Channels)
	}
	return m
}

// Summary is what is said first of any master.
type Summary struct {
	Path        string `json:"path"`
	Format      string `json:"format"`
	Profile     string `json:"profile"`
	SampleRate  int    `json:"sampleRate"`
	Samples     int64  `json:"samples"`
	StartSample int64  `json:"startSample"`
	// FrameRate is "24" or "24000/1001"; nil when unknown.
	FrameRate *string `json:"frameRate"`
}

func summarise(path string, scene *bridge.Scene) Summary {
	return Summary{
		Path: path, Format: scene.Origin.Format, Profile: scene.Origin.Profile,
		SampleRate: scene.SampleRate, Samples: scene.Length, StartSample: scene.Start, FrameRate: rateText(scene.FrameRate),
	}
}

func rateText(rate bridge.Rate) *string {
	if !rate.Known() {
		return nil
	}
	return new(rate.String())
}
