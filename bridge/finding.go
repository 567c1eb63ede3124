package bridge

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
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
	// Places holds the first MaxPlaces of them. One place may stand for a
	// stretch in which the rule is broken many times.
	Places []Place `json:"places"`
	// Unlisted is the part of Count for which Places had no room.
	Unlisted int64 `json:"unlisted"`
}

// A Place is where a rule is broken, and how.
type Place struct {
	Where  string `json:"where"`  // such as "reel.mxf, frame 12"
	Detail string `json:"detail"` // what was found and what was expected
}

// MaxPlaces bounds the places kept for one finding.
const MaxPlaces = 1000

// Findings gathers broken rules and groups them by code. The zero value is
// empty, and a nil *Findings forgets what it is told, so that a decoder can
// serve its format's Validate. It is safe for concurrent use, but places stay
// in the order of their coming: for a repeatable report, add those of one rule
// from one goroutine.
type Findings struct {
	mu     sync.Mutex
	byCode map[string]*Finding
}

// Addf records that a rule is broken at a place.
func (f *Findings) Addf(rule Rule, where, format string, args ...any) {
	f.AddMany(rule, 1, where, format, args...)
}

// AddMany records that a rule is broken count times in a stretch of a master.
// A count of 0 records nothing.
func (f *Findings) AddMany(rule Rule, count int64, where, format string, args ...any) {
	if f == nil || count == 0 {
		return
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	if finding := f.count(rule, count); len(finding.Places) < MaxPlaces {
		finding.Places = append(finding.Places, Place{where, fmt.Sprintf(format, args...)})
	} else {
		finding.Unlisted += count
	}
}

func (f *Findings) count(rule Rule, n int64) *Finding {
	if f.byCode == nil {
		f.byCode = map[string]*Finding{}
	}
	if f.byCode[rule.Code] == nil {
		f.byCode[rule.Code] = &Finding{Rule: rule}
	}
	f.byCode[rule.Code].Count += n
	return f.byCode[rule.Code]
}

// Blame records an error of the kind ErrMalformed as a breach of the rule, and
// returns nil. It returns any other error, and on a nil *Findings every error.
func (f *Findings) Blame(rule Rule, err error) error {
	fault, ok := errors.AsType[*InputError](err)
	if f == nil || !ok || !errors.Is(fault, ErrMalformed) {
		return err
	}
	f.Addf(rule, strings.TrimSuffix(filepath.Base(fault.Path)+", "+fault.Place, ", "), "%v", fault.Err)
	return nil
}

// AddLogged records each detail that a log holds under a code as a breach of
// the rule.
func (f *Findings) AddLogged(rule Rule, where string, log *Log, code Code) {
	if log == nil {
		return
	}
	log.mu.Lock()
	defer log.mu.Unlock()
	if g := log.groups[code]; g != nil {
		for _, detail := range slices.Sorted(slices.Values(g.details)) {
			f.Addf(rule, where, "%s", detail)
		}
	}
}

// Include adds findings that were gathered apart.
func (f *Findings) Include(other *Findings) {
	list := other.List()
	f.mu.Lock()
	defer f.mu.Unlock()
	for _, from := range list {
		to := f.count(from.Rule, from.Count)
		kept := min(len(from.Places), MaxPlaces-len(to.Places))
		to.Places = append(to.Places, from.Places[:kept]...)
		to.Unlisted += from.Unlisted + int64(len(from.Places)-kept)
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
	// Source is the standard that sets those limits.
	Source string

	// Decoded says that Validate has itself decoded the master, and reported
	// all that this met, so that the caller need not.
	Decoded bool
	// Scene is then what could be salvaged, or nil. Its audio fails where it is
	// damaged, instead of being silent there. The caller reads it and closes it.
	Scene *Scene
}
