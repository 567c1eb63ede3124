package report

import (
	"io"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/mapping/compare"
)

// A Comparison says whether two masters hold the same mix.
type Comparison struct {
	compare.Result
	Same bool   `json:"same"`
	A    Master `json:"a"`
	B    Master `json:"b"`
	// Notes lists what was repaired or assumed in reading the two.
	Notes []bridge.Loss `json:"notes"`
	Tool  Tool          `json:"tool"`
	// Survey, unless nil, gives WriteHTML its drawings.
	Survey *Survey `json:"-"`
}

// WriteJSON implements Finding.
func (c *Comparison) WriteJSON(w io.Writer) error { return writeJSON(w, c) }

// WriteText implements Finding.
func (c *Comparison) WriteText(w io.Writer) error {
	var p page
	p.master("A", c.A)
	p.master("B", c.B)
	p.linef("")
	equal := 0
	for _, pair := range c.Pairs {
		if pair.SamplesEqual {
			equal++
		}
	}
	p.linef("%s of signals, %d with equal samples", count(len(c.Pairs), "pair"), equal)
	for _, pair := range c.Pairs {
		if pair.PeakDifference != nil {
			p.linef("  %s and %s differ by up to %s", Signal(pair.A), Signal(pair.B), size(*pair.PeakDifference, bridge.UnitDBFS))
		}
	}
	if len(c.Differences) > 0 {
		p.linef("")
	}
	for _, d := range c.Differences {
		p.linef("%-13s %s%s", map[bool]string{true: "heard", false: "not heard"}[d.Heard], d.Kind, c.measures(d))
		p.paragraph(indent, d.Message)
	}
	p.losses(c.Notes, c.A.Summary)
	p.linef("")
	p.paragraph("", c.verdict())
	return p.flush(w)
}

// verdict gives the verdict in plain words.
func (c *Comparison) verdict() string {
	switch {
	case !c.Same:
		return "The two masters hold different mixes."
	case len(c.Differences) > 0:
		return "The two masters hold the same mix. None of their differences is heard on loudspeakers."
	}
	return "The two masters are identical in sound and description."
}

func (c *Comparison) measures(d compare.Difference) string {
	var parts []string
	if d.Size != nil {
		parts = append(parts, "up to "+size(*d.Size, d.Unit))
	}
	if d.Sample != nil {
		parts = append(parts, "at "+Summary{SampleRate: c.SampleRate}.clock(*d.Sample))
	}
	return brackets(parts)
}
