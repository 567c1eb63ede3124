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
	// Valid says that no finding is a fault. There may be warnings.
	Valid    bool             `json:"valid"`
	Findings []bridge.Finding `json:"findings"`
}

// NewValidation sums up findings.
func NewValidation(path, format, profile string, findings []bridge.Finding) *Validation {
	faulty := slices.ContainsFunc(findings, func(f bridge.Finding) bool { return f.Level == bridge.Fault })
	return &Validation{Schema, path, format, profile, !faulty, findings}
}

// WriteJSON implements Finding.
func (v *Validation) WriteJSON(w io.Writer) error { return writeJSON(w, v) }

// shownPlaces is how many places of a finding the text lists.
const shownPlaces = 20

// WriteText implements Finding.
func (v *Validation) WriteText(w io.Writer) error {
	var p page
	p.linef("%s: %s", v.Path, Summary{Format: v.Format, Profile: v.Profile}.kind())
	for _, f := range v.Findings {
		p.linef("")
		p.linef("%-13s %s (%s)", f.Level, f.Code, count(f.Count, "time"))
		p.paragraph(indent, f.Summary)
		shown := f.Places[:min(len(f.Places), shownPlaces)]
		for _, place := range shown {
			p.paragraph(indent+"  ", strings.Trim(place.Where+": "+place.Detail, ": "))
		}
		if more := f.Count - int64(len(shown)); more > 0 {
			p.linef("%s  and %d more; --json lists up to %d", indent, more, bridge.MaxPlaces)
		}
		p.paragraph(indent, "Rule: "+f.Source+". "+f.Mend)
	}
	p.linef("")
	switch {
	case !v.Valid:
		p.linef("Not valid.")
	case len(v.Findings) > 0:
		p.linef("Valid, with warnings.")
	default:
		p.linef("Valid.")
	}
	return p.flush(w)
}
