package report

import (
	"fmt"
	"io"

	"github.com/mixbridge/mixbridge/bridge"
)

// WriteHTML writes one self-contained page. It has a timeline and views of the
// room only if there is a Survey.
func (c *Comparison) WriteHTML(w io.Writer) error {
	s := sections{Findings: "Differences", SignOff: true, Tracks: trackTable{
		Title: "Track map", About: "Signals are matched by meaning, not by number.",
		Heads: []string{"Track in A", "A", "Track in B", "B", "Samples"},
	}}
	s.addMaster("A", c.A)
	s.addMaster("B", c.B)
	for _, d := range c.Differences {
		n := note{Message: d.Message, Code: string(d.Kind), Measures: unbracket(c.measures(d)), Elements: d.Elements}
		if d.Sample != nil && c.SampleRate > 0 {
			n.first = new(bridge.Scale(*d.Sample, int64(c.A.SampleRate), int64(c.SampleRate)))
			n.last = n.first
		}
		if d.Heard {
			s.addNote(toneBad, "heard", "These make it another mix", n)
		} else {
			s.addNote(toneInfo, "not heard", "The speakers play the same", n)
		}
	}
	// A note on reading does not say which master it is about.
	s.addLosses(c.Notes, c.A.Summary, func(bridge.Code) bool { return false })
	l := links{}
	for _, p := range c.Pairs {
		a, b, samples := Signal(p.A), Signal(p.B), "equal as heard"
		if p.PeakDifference != nil {
			samples = "differ by up to " + size(*p.PeakDifference, bridge.UnitDBFS)
		} else if p.SamplesEqual {
			samples = "equal"
		}
		s.Tracks.Rows = append(s.Tracks.Rows, []cell{trackCell(a.Track), named(a.String()), trackCell(b.Track), named(b.String()), named(samples)})
		if c.Survey != nil && len(c.Survey.sides) == 2 {
			l.add(c.Survey.sides[0].find(a), c.Survey.sides[1].find(b))
		}
	}
	return s.write(w, c.frame(), c.Survey, l)
}

func (c *Comparison) frame() frame {
	f := frame{
		Kind: "Comparison report", Subject: fileName(c.A.Path) + " and " + fileName(c.B.Path), Tool: c.Tool,
		Tone: toneGood, Headline: "The two masters hold the same mix.",
	}
	const most = 3
	heard := 0
	for _, d := range c.Differences {
		if d.Heard {
			if heard++; heard <= most {
				f.Details = append(f.Details, d.Message)
			}
		}
	}
	switch {
	case !c.Same:
		f.Tone, f.Headline = toneBad, c.verdict()
		f.Details = append(f.Details, fmt.Sprintf("Of %s, %d can be heard on loudspeakers.", count(len(c.Differences), "difference"), heard))
	case len(c.Differences) > 0:
		f.Details = []string{fmt.Sprintf("The list below has %s. None is heard on loudspeakers.", count(len(c.Differences), "difference"))}
	default:
		f.Headline = c.verdict()
	}
	return f
}
