package mixbridge

import (
	"fmt"
	"maps"
	"strings"
	"time"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/report"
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
	// Layouts lists the feeds for a target that holds rendered sound: names that
	// bridge.ParseLayout knows, or paths of a venue's layout files.
	Layouts []string
	// InputFrameRate, unless zero, is the rate that the source was made at.
	InputFrameRate bridge.Rate
	// FrameRate, Retime, SampleRate, Gain and Loudness are as in mapping.Options.
	FrameRate      bridge.Rate
	Retime         bool
	SampleRate     int
	Gain, Loudness float64
	// Start and FFOA, unless empty, set the start time and the first frame of
	// action, both on the timeline of the picture. Times are in any form that
	// bridge.Scene.ParseTime reads.
	Start, FFOA string
	// TrimStart and TrimEnd, unless empty, are the first sample to keep and the
	// first to cut. Timecode is on the timeline; other times count from the
	// first sample or, behind a minus sign, from the end; "ffoa" is the first
	// frame of action.
	TrimStart, TrimEnd string
	// PadStart and PadEnd, unless empty, are lengths of silence to add after
	// any trim.
	PadStart, PadEnd string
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
	// Survey gathers what the drawings of the report's HTML page need. That
	// reads both masters again.
	Survey bool

	// Time, unless zero, is written in place of the present, and makes the
	// output repeatable: the same input and options give the same bytes.
	Time time.Time
	// Threads bounds the work that the encoder does at once; 0 uses every
	// processor. All other work follows runtime.GOMAXPROCS.
	Threads int
	// Approve, unless nil, is given the finished report just before the output
	// appears. If it fails, the output is abandoned.
	Approve func(*report.Conversion) error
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
		"input-layout": o.Input.Layout, "allow-outside": word(o.Input.AllowOutside), "salvage": word(o.Input.Salvage),
		"input-ov": strings.Join(o.Input.OV, "\n"), "input-cpl": o.Input.CPL,
		"to": o.To, "profile": o.Profile, "programme": o.Programme, "layout": strings.Join(o.Layouts, "\n"),
		"input-frame-rate": word(o.InputFrameRate), "frame-rate": word(o.FrameRate), "retime": word(o.Retime),
		"sample-rate": word(o.SampleRate), "gain": word(o.Gain), "loudness": word(o.Loudness),
		"start": o.Start, "ffoa": o.FFOA, "title": o.Title, "language": o.Language,
		"trim-start": o.TrimStart, "trim-end": o.TrimEnd, "pad-start": o.PadStart, "pad-end": o.PadEnd,
		"fail-on": word(o.FailOn), "allow": strings.Trim(fmt.Sprint(o.Allow), "[]"),
	}
	maps.Copy(choices, o.Settings)
	maps.DeleteFunc(choices, func(_, value string) bool { return value == "" })
	return choices
}

// word returns a value as text, or "" for the default.
func word[T comparable](value T) string {
	var unset T
	if value == unset {
		return ""
	}
	return fmt.Sprint(value)
}
