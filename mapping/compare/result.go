package compare

import "github.com/mixbridge/mixbridge/bridge"

// A Verdict sums up a comparison.
type Verdict string

// The verdicts.
const (
	// Identical says that no difference of any kind was found.
	Identical Verdict = "identical"
	// SameMix says that there are differences, and that none is heard.
	SameMix Verdict = "same-mix"
	// Different says that at least one difference is heard.
	Different Verdict = "different"
)

// schema numbers the JSON form of a Result.
const schema = 1

// A Result is what a comparison of scenes A and B found.
type Result struct {
	Schema  int     `json:"schema"`
	Verdict Verdict `json:"verdict"`
	// SampleRate is that of every time in the result.
	SampleRate int    `json:"sampleRate"`
	Pairs      []Pair `json:"pairs"`
	// Differences lists those that are heard first.
	Differences []Difference `json:"differences"`
}

// Same reports whether the scenes hold the same mix.
func (r *Result) Same() bool { return r.Verdict != Different }

// A Pair is a signal of A and the signal of B that was matched with it. Where
// one signal carries several of the other scene's, it is in several pairs.
type Pair struct {
	A Signal `json:"a"`
	B Signal `json:"b"`
	// SamplesEqual says that the stored samples are equal wherever they play.
	SamplesEqual bool `json:"samplesEqual"`
	// PeakDifference is the largest difference in dBFS between the samples as
	// they are heard, after their gains; nil is none.
	PeakDifference *float64 `json:"peakDifference"`
}

// A Signal names a bed channel, an object or a component of a sound field.
type Signal struct {
	Element string `json:"element"` // its element's label
	Channel string `json:"channel"` // its speaker or ACN; empty for an object
	Track   int    `json:"track"`   // counted from 1; 0 if it has none
}

// A Difference is one way in which two scenes differ.
type Difference struct {
	Kind Kind `json:"kind"`
	// Heard says that the difference makes this another mix on loudspeakers.
	Heard bool `json:"heard"`
	// Elements holds the labels of the elements touched.
	Elements []string `json:"elements"`
	// Size is the largest size in Unit; nil if there is no measure.
	Size *float64    `json:"size"`
	Unit bridge.Unit `json:"unit"`
	// Sample is when it is largest; nil if it has no place in time.
	Sample  *int64 `json:"sample"`
	Message string `json:"message"`
}

// String returns the message.
func (d Difference) String() string { return d.Message }

// A Kind says what differs. Kinds are stable: programs may depend on them.
type Kind string

// The kinds of difference in the sound.
const (
	Samples       Kind = "samples"
	Clipping      Kind = "clipping"
	Level         Kind = "level"          // the energy of sound that was rendered or resampled
	GainInAudio   Kind = "gain-in-audio"  // a gain is metadata on one side and in the samples on the other
	UnplayedAudio Kind = "unplayed-audio" // samples under a gap or a mute, or on a track that nothing plays
	SampleRate    Kind = "sample-rate"
	Length        Kind = "length"
)

// The kinds of difference in what signals there are, and what they feed.
const (
	Missing   Kind = "missing" // in A alone
	Added     Kind = "added"   // in B alone
	Routing   Kind = "routing" // another speaker, component or kind of signal
	Summed    Kind = "summed"  // several signals on one side are one on the other
	Structure Kind = "structure"
)

// The kinds of difference in state.
const (
	Position    Kind = "position"
	Coordinates Kind = "coordinates" // polar against Cartesian
	Size        Kind = "size"
	Gain        Kind = "gain"
	Diffuse     Kind = "diffuse"
	Importance  Kind = "importance"
	Divergence  Kind = "divergence"
	Snap        Kind = "snap"
	Zones       Kind = "zones"
	Screen      Kind = "screen"
	Timing      Kind = "timing"
	Ramp        Kind = "ramp" // one ramp against many short ones along its path
)

// The kinds of difference in description.
const (
	Start      Kind = "start"
	FFOA       Kind = "ffoa"
	FrameRate  Kind = "frame-rate"
	Title      Kind = "title"
	Language   Kind = "language"
	Name       Kind = "name"
	Content    Kind = "content"
	Playback   Kind = "playback"
	Headphones Kind = "headphones"
	Programmes Kind = "programmes"
	Show       Kind = "show"
	Extras     Kind = "extras"
)
