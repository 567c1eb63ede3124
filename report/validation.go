package report

import (
	"io"
	"slices"
	"strings"

	"github.com/mixbridge/mixbridge/bridge"
)

// A Validation says which rules a master breaks.
type Validation struct {
	Schema  int    `json:"schema"`
	Path    string `json:"path"`
	Format  string `json:"format"`
	Profile string `json:"profile"`
	// ProfileInferred says that none was asked for, so that Profile is the one
	// which the master appears to follow.
	ProfileInferred bool `json:"profileInferred"`
	// Valid says that no finding is a fault. There may be warnings.
	Valid bool      `json:"valid"`
	Audio AudioRead `json:"audio"`
	// Findings holds faults and then warnings, each in order of code.
	Findings []bridge.Finding `json:"findings"`
}

// AudioRead says how much audio a validation read. It is zero if the master is
// too damaged for any to be found.
type AudioRead struct {
	SampleRate int `json:"sampleRate"`
	Tracks     int `json:"tracks"`
	// Samples is the length that is present, which in a cut file is less than
	// was meant. Readable is how many of them could be decoded.
	Samples  int64 `json:"samples"`
	Readable int64 `json:"readable"`
}

// NewValidation sums up findings.
func NewValidation(path, format, profile string, findings []bridge.Finding) *Validation {
	faulty := slices.ContainsFunc(findings, func(f bridge.Finding) bool { return f.Level == bridge.Fault })
	return &Validation{Schema: Schema, Path: path, Format: format, Profile: profile, Valid: !faulty, Findings: findings}
}

// WriteJSON implements Finding.
func (v *Validation) WriteJSON(w io.Writer) error { return writeJSON(w, v) }

// shownPlaces is how many places of a finding the text lists.
const shownPlaces = 20

// WriteText implements Finding.
func (v *Validation) WriteText(w io.Writer) error {
	var p page
	p.linef("%s: %s", v.Path, Summary{Format: v.Format, Profile: v.Profile}.kind())
	if v.ProfileInferred {
		p.linef("The master appears to follow this profile; --profile chooses another.")
	}
	v.Audio.write(&p)
	faults := 0
	for _, f := range v.Findings {
		writeBreach(&p, f)
		if f.Level == bridge.Fault {
			faults++
		}
	}
	p.linef("")
	switch {
	case !v.Valid:
		p.linef("Not valid. It breaks %s.", count(faults, "rule"))
	case len(v.Findings) > 0:
		p.linef("Valid, with warnings.")
	default:
		p.linef("Valid.")
	}
	return p.flush(w)
}

func (a AudioRead) write(p *page) {
	clock := Summary{SampleRate: a.SampleRate}.clock
	switch {
	case a.SampleRate == 0:
		p.linef("No audio could be read.")
	case a.Readable < a.Samples:
		p.linef("Read %s of audio on %s; another %s is damaged.", clock(a.Readable), count(a.Tracks, "track"), clock(a.Samples-a.Readable))
	default:
		p.linef("Read %s of audio on %s.", clock(a.Readable), count(a.Tracks, "track"))
	}
}

func writeBreach(p *page, f bridge.Finding) {
	p.linef("")
	p.linef("%-13s %s (%s)", f.Level, f.Code, count(f.Count, "time"))
	p.paragraph(indent, f.Summary)
	shown := f.Places[:min(len(f.Places), shownPlaces)]
	for _, place := range shown {
		p.paragraph(indent+"  ", strings.Trim(place.Where+": "+place.Detail, ": "))
	}
	if more := int64(len(f.Places)-len(shown)) + f.Unlisted; more > 0 {
		p.linef("%s  and %d more; --json lists up to %d", indent, more, bridge.MaxPlaces)
	}
	p.paragraph(indent, "Rule: "+f.Source+".")
	p.paragraph(indent, "Mend: "+f.Mend)
}
