package bridge

import (
	"fmt"
	"slices"
	"strings"
)

// Severity ranks a loss.
type Severity uint8

// The severities, mildest first.
const (
	Note         Severity = iota + 1 // nothing is lost
	Rounded                          // within the target's resolution
	MetadataLost                     // description is lost; speakers play the same
	Approximated                     // all sound is kept, but it may play differently
	Dropped                          // sound or audible behaviour is gone
	// Never is above every loss. As a threshold it refuses nothing.
	Never
)

var severityNames = []string{"none", "note", "rounded", "metadata", "approximated", "dropped", "never"}

// String returns the word that reports and flags use. The zero Severity,
// which is the worst of no losses, is "none".
func (s Severity) String() string { return severityNames[s] }

// MarshalText implements encoding.TextMarshaler.
func (s Severity) MarshalText() ([]byte, error) { return []byte(s.String()), nil }

// UnmarshalText implements encoding.TextUnmarshaler.
func (s *Severity) UnmarshalText(text []byte) error {
	i := slices.Index(severityNames, string(text))
	if i < 0 {
		return fmt.Errorf("%q is not a severity: expected one of %s", text, strings.Join(severityNames[1:], ", "))
	}
	*s = Severity(i)
	return nil
}

// A Unit is what the size of a loss is measured in.
type Unit string

// The units.
const (
	// UnitRoom is the largest difference along one axis, in the units of
	// Cartesian positions and sizes.
	UnitRoom    Unit = "room"
	UnitSamples Unit = "samples"
	UnitDB      Unit = "dB"
	// UnitDBFS is the peak level of the difference in the samples.
	UnitDBFS Unit = "dBFS"
	// UnitCents is a change of pitch in hundredths of a semitone.
	UnitCents Unit = "cents"
	// UnitRatio is a difference in a linear gain, or in a value from 0 to 1.
	UnitRatio Unit = "ratio"
)

// A Loss is every difference of one kind between what went in and what came
// out.
type Loss struct {
	Code     Code     `json:"code"`
	Severity Severity `json:"severity"`
	// Elements holds the labels of the elements touched.
	Elements []string `json:"elements"`
	Count    int64    `json:"count"`
	// FirstSample and LastSample bound the loss, inclusively; they are nil if
	// it has no place in time.
	FirstSample *int64 `json:"firstSample"`
	LastSample  *int64 `json:"lastSample"`
	// MaxError is its largest size in Unit; nil if it has no measure.
	MaxError *float64 `json:"maxError"`
	Unit     Unit     `json:"unit"`
	Message  string   `json:"message"`
	Hint     string   `json:"hint"`
	// Accepted says that the user chose or allowed this loss, so that it is
	// no ground for refusal.
	Accepted bool `json:"accepted"`
}
