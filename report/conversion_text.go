package report

import (
	"fmt"
	"io"
	"strings"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/text"
)

// WriteJSON implements Finding.
func (c *Conversion) WriteJSON(w io.Writer) error { return writeJSON(w, c) }

// WriteText implements Finding.
func (c *Conversion) WriteText(w io.Writer) error {
	var p page
	p.master("From", c.Source)
	p.master("To", c.Target)
	for _, r := range c.Renders {
		p.linef("      %s: loudness %s, true peak %s", r.Layout, level(r.Loudness, "LUFS"), level(r.TruePeak, "dBTP"))
	}
	p.losses(c.Losses, c.Source.Summary)
	p.linef("")
	p.paragraph("", c.verdict())
	return p.flush(w)
}

// verdict says in plain words what became of the mix.
func (c *Conversion) verdict() string {
	verdict := map[Outcome]string{
		Written: "Written.", DryRun: "Dry run: nothing was written.", Refused: "Refused: nothing was written.",
	}[c.Outcome]
	if c.Verified {
		verdict = "Written, read back and verified."
	}
	switch c.Worst {
	case bridge.Rounded:
		return verdict + " The mix is the same, to the resolution of the target."
	case bridge.MetadataLost:
		return verdict + " The speakers play the same, but some description is lost."
	case bridge.Approximated:
		return verdict + " All the sound is kept, but some of it may play differently."
	case bridge.Dropped:
		return verdict + " Some of the source's sound or behaviour is not in the target."
	}
	return verdict + " Nothing is lost."
}

func (p *page) master(role string, m Master) {
	p.linef("%-5s %s", role, m.Path)
	p.linef("      %s", m.describe())
}

// indent clears the column of severities.
const indent = "              "

func (p *page) losses(losses []bridge.Loss, source Summary) {
	if len(losses) > 0 {
		p.linef("")
	}
	for _, l := range losses {
		p.linef("%-13s %s%s", l.Severity, l.Code, measures(l, source))
		p.paragraph(indent, l.Message)
		if len(l.Elements) > 0 {
			p.paragraph(indent, "In: "+text.Some(l.Elements))
		}
		if !l.Accepted {
			p.paragraph(indent, l.Hint)
		}
	}
}

// measures returns " (412 times, up to 0.5 room, 00:00:02.000 to 00:00:10.000)".
func measures(l bridge.Loss, source Summary) string {
	var parts []string
	if l.Count > 1 {
		parts = append(parts, count(l.Count, "time"))
	}
	if l.MaxError != nil {
		parts = append(parts, "up to "+size(*l.MaxError, l.Unit))
	}
	if l.FirstSample != nil && l.LastSample != nil {
		parts = append(parts, source.clock(*l.FirstSample)+" to "+source.clock(*l.LastSample+1))
	}
	if l.Accepted {
		parts = append(parts, "accepted")
	}
	return brackets(parts)
}

func level(v *float64, unit string) string {
	if v == nil {
		return "too low to measure"
	}
	return fmt.Sprintf("%.1f %s", *v, unit)
}

func brackets(parts []string) string {
	if len(parts) == 0 {
		return ""
	}
	return " (" + strings.Join(parts, ", ") + ")"
}

func size(v float64, unit bridge.Unit) string {
	switch unit {
	case bridge.UnitSamples:
		return count(int64(v), "sample")
	case bridge.UnitDBFS:
		return fmt.Sprintf("%.1f dBFS", v)
	case bridge.UnitRatio:
		return fmt.Sprintf("%.3g", v)
	case bridge.UnitRoom:
		return fmt.Sprintf("%.3g room units", v)
	}
	return fmt.Sprintf("%.3g %s", v, unit)
}
