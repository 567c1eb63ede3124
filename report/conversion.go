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
