package mixbridge

import (
	"maps"
	"time"

	"github.com/mixbridge/mixbridge/bridge"
)

// Options says how to convert. The zero value takes the format from the
// output's name, and refuses to drop any sound.
type Options struct {
	// Input tells the decoder what the source cannot.
	Input bridge.DecodeOptions

	// To names the target format, and Profile one of its dialects.
	To, Profile string
	// Settings holds values for the Settings of the target format.
	Settings map[string]string

	// Programme chooses a programme and its alternatives; see mapping.Select.
	Programme string
	// FrameRate, unless zero, replaces that of the source.
	FrameRate bridge.Rate
	// Start and FFOA, unless empty, set the start time and the first frame of
	// action, both on the timeline of the picture. Times are in any form that
	// bridge.Scene.ParseTime reads.
	Start, FFOA string
	// Title and Language, unless empty, replace those of the source.
	Title, Language string

	// FailOn is the severity from which losses refuse the conversion. Zero is
	// bridge.Dropped.
	FailOn bridge.Severity
	// Allow lists kinds of loss that never refuse it.
	Allow []bridge.Code
	// DryRun does all the work, measures every loss, and writes nothing.
	DryRun bool
	// Force allows existing output to be replaced. Input never is.
	Force bool
	// Verify reads the finished output afresh and compares it with the source.
	// A difference that the report does not explain fails the conversion.
	Verify bool
	// Checksums adds those of every file and track, in and out, to the report.
	// That reads both masters again.
	Checksums bool

	// Time, unless zero, is written in place of the present, and makes the
	// output repeatable: the same input and options give the same bytes.
	Time time.Time
	// Threads bounds the work done at once; 0 uses every processor.
	Threads int
	// Progress, unless nil, is called as audio is read, never twice at once.
	Progress func(Progress)
}

// Progress says how far a step has come.
type Progress struct {
	Step        string // such as "converting"
	Done, Total int64
}

// Choices returns the options that shape the output or decide whether there
// is any, by the names of their flags. Those left at their default are absent.
func (o Options) Choices() map[string]string {
	choices := map[string]string{
		"input-layout": o.Input.Layout, "to": o.To, "profile": o.Profile, "programme": o.Programme,
		"start": o.Start, "ffoa": o.FFOA, "title": o.Title, "language": o.Language,
	}
	maps.Copy(choices, o.Settings)
	for name, set := range map[string]bool{"allow-outside": o.Input.AllowOutside, "salvage": o.Input.Salvage} {
		if set {
			choices[name] = "true"
		}
	}
	if o.FrameRate.Known() {
		choices["frame-rate"] = o.FrameRate.String()
	}
	if o.FailOn != 0 {
		choices["fail-on"] = o.FailOn.String()
	}
	for i, code := range o.Allow {
		if i > 0 {
			choices["allow"] += ","
		}
		choices["allow"] += string(code)
	}
	maps.DeleteFunc(choices, func(_, value string) bool { return value == "" })
	return choices
}
