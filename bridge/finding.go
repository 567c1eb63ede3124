package bridge

import (
	"cmp"
	"fmt"
	"slices"
	"sync"
)

// A Level says how much a broken rule matters.
type Level string

// The levels.
const (
	// Fault makes a master invalid.
	Fault Level = "error"
	// Warning marks what is allowed or can be read, but may cause trouble.
	Warning Level = "warning"
)

// A Rule is something that a valid master obeys.
type Rule struct {
	// Code is stable, and starts with the format's name: "dml.frame-missing".
	Code  string `json:"code"`
	Level Level  `json:"level"`
	// Summary says, as a sentence, what is wrong when the rule is broken.
	Summary string `json:"message"`
	// Source is the standard, and the clause where known, that makes the rule.
	Source string `json:"source"`
	// Mend says, as a sentence, what to do about it.
	Mend string `json:"mend"`
}

// A Finding is every place at which one rule is broken.
type Finding struct {
	Rule
	Count int64 `json:"count"`
	// Places holds the first MaxPlaces of them.
	Places []Place `json:"places"`
}

// A Place is where a rule is broken, and how.
type Place struct {
	Where  string `json:"where"`  // such as "reel.mxf, frame 12"
	Detail string `json:"detail"` // what was found and what was expected
}

// MaxPlaces bounds the places kept for one finding.
const MaxPlaces = 1000

// Findings gathers broken rules and groups them by code. It is safe for
// concurrent use, and the zero value is empty.
type Findings struct {
	mu     sync.Mutex
	byCode map[string]*Finding
}

// Addf records that a rule is broken at a place.
func (f *Findings) Addf(rule Rule, where, format string, args ...any) {
	f.mu.Lock()
	defer f.mu.Unlock()
	finding := f.byCode[rule.Code]
	if finding == nil {
		if f.byCode == nil {
			f.byCode = map[string]*Finding{}
		}
		finding = &Finding{Rule: rule}
		f.byCode[rule.Code] = finding
	}
	if finding.Count++; len(finding.Places) < MaxPlaces {
		finding.Places = append(finding.Places, Place{where, fmt.Sprintf(format, args...)})
	}
}

// List returns the findings so far, faults first.
func (f *Findings) List() []Finding {
	f.mu.Lock()
	defer f.mu.Unlock()
	list := []Finding{}
	for _, finding := range f.byCode {
		list = append(list, *finding)
	}
	slices.SortFunc(list, func(a, b Finding) int { return cmp.Or(cmp.Compare(a.Level, b.Level), cmp.Compare(a.Code, b.Code)) })
	return list
}

// ValidateOptions says what a master is checked against.
type ValidateOptions struct {
	DecodeOptions
	// Profile is one of the format's Checks, or empty for the one that the
	// master itself appears to follow.
	Profile string
}

// Checked says what a format's Validate went by.
type Checked struct {
	// Profile is the one that was applied.
	Profile string
	// Limits, unless nil, gives the profile's limits for the decoded scene. The
	// caller reports whatever exceeds them, so that the table which drives the
	// fitter drives validation too.
	Limits func(*Scene) (Limits, error)
}
