package report

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/mixbridge/mixbridge/bridge"
)

// WriteHTML writes one self-contained page. It has a timeline and views of the
// room only if there is a Survey.
func (c *Conversion) WriteHTML(w io.Writer) error {
	survey, routes, l := c.joined()
	s := sections{Findings: "Losses", Tracks: routeTable(routes), Options: c.Options, SignOff: c.Outcome == Written}
	s.addMaster("Source", c.Source)
	if c.Outcome == Written {
		s.addMaster("Result", c.Target)
	} else {
		s.addMaster("Result", c.Target, fact{"State", "not written"})
	}
	// After a cut, what was logged before it is on another clock.
	cut := c.Survey != nil && c.Survey.length != c.Source.Samples
	s.addLosses(c.Losses, c.Source.Summary, func(code bridge.Code) bool {
		return !cut || !strings.HasPrefix(string(code), "input.") && !strings.HasPrefix(string(code), "edit.")
	})
	s.Renders = each(c.Renders, func(r Render) [4]string {
		return [4]string{r.Layout, level(r.Loudness, "LUFS"), level(r.TruePeak, "dBTP"), fmt.Sprintf("%+.1f dB", r.Gain)}
	})
	s.Facts = []fact{{"Outcome", c.verdict()}}
	return s.write(w, c.frame(), survey, l)
}

// joined follows the track map through the survey, and gives the two the same
// name for each signal of the result: the one that it reads back with or, in a
// render, that of its layout.
func (c *Conversion) joined() (*Survey, []Route, links) {
	if c.Survey == nil || len(c.Survey.sides) < 2 {
		return c.Survey, c.TrackMap, nil
	}
	survey, routes, l := *c.Survey, slices.Clone(c.TrackMap), links{}
	survey.sides = slices.Clone(survey.sides)
	source, result := &survey.sides[0], &survey.sides[1]
	result.signals = slices.Clone(result.signals)
	for i, lane := range c.Survey.targets(routes) {
		if lane < 0 {
			continue
		}
		if len(c.Renders) > 0 {
			result.signals[lane] = routes[i].Target
		}
		routes[i].Target = result.signals[lane]
		for _, from := range routes[i].Sources {
			l.add(source.find(from), lane)
		}
	}
	return &survey, routes, l
}

func (c *Conversion) frame() frame {
	f := frame{
		Kind: "Conversion report", Subject: fileName(c.Source.Path) + " → " + fileName(c.Target.Path),
		Tool: c.Tool, Tone: severityTone(c.Worst),
	}
	effect, wouldBe := "Nothing is lost.", "Nothing would be lost."
	switch c.Worst {
	case bridge.Rounded:
		effect, wouldBe = "The mix is the same.", "The mix would be the same."
	case bridge.MetadataLost:
		effect, wouldBe = "It plays the same, but some description is lost.", "It would play the same, but lose some description."
	case bridge.Approximated:
		effect, wouldBe = "All the sound is kept, but some may play differently.", "All the sound would be kept, but some might play differently."
	case bridge.Dropped:
		effect, wouldBe = "Part of the mix is not in the result.", "Part of the mix would not be in the result."
	}
	if !slices.ContainsFunc(c.Losses, func(l bridge.Loss) bool { return l.Severity == bridge.Dropped && !l.Accepted }) && f.Tone == toneBad {
		f.Tone = toneWarn
		effect, wouldBe = "Part of the mix is not kept, and that was accepted.", "Part of the mix would not be kept, and that was accepted."
	}
	var check string
	switch {
	case c.Outcome == Refused:
		f.Tone, f.Headline = toneBad, "Refused. Nothing was written."
		f.Details = []string{"This conversion would lose more than was allowed."}
		check = "To go ahead, mend each cause, or accept it with --allow and its code."
	case c.Outcome == DryRun:
		f.Headline, check = "Dry run. "+wouldBe, "Nothing was written. The losses were measured as in a real run."
	case c.Verified:
		f.Headline = "Converted and verified. " + effect
		check = "The result was read back and compared with the source. Every difference that was found is explained below."
	default:
		f.Headline, check = "Converted. "+effect, "The result has not been compared with the source; --verify does that."
	}
	f.Details = slices.Concat(f.Details, c.gist(), []string{check})
	return f
}

// gist says what a listener might notice, or what caused a refusal, and counts
// the rest.
func (c *Conversion) gist() (sentences []string) {
	const most = 4
	least := max(bridge.MetadataLost, min(c.Worst, bridge.Approximated))
	if c.Outcome == Refused && least.UnmarshalText([]byte(c.Options["fail-on"])) != nil {
		least = bridge.Dropped
	}
	for _, l := range c.Losses {
		if l.Severity < least || len(sentences) == most || c.Outcome == Refused && l.Accepted {
			continue
		}
		sentence := l.Code.Kind().Summary
		if n := len(l.Elements); n > 3 {
			sentence += fmt.Sprintf(" This touches %d beds and objects.", n)
		} else if n > 0 {
			sentence += " This touches " + strings.Join(l.Elements, ", ") + "."
		}
		if l.Accepted {
			sentence += " It was asked for or accepted."
		}
		sentences = append(sentences, sentence)
	}
	if rest := len(c.Losses) - len(sentences); rest > 0 && len(sentences) > 0 {
		sentences = append(sentences, fmt.Sprintf("The list below has %s.", count(rest, "further change")))
	} else if c.Worst == bridge.Rounded {
		sentences = append(sentences, "Some values are rounded to the resolution of the target format.")
	}
	return sentences
}

// routeTable gives one row to the feeds of a render, which all carry the same.
func routeTable(routes []Route) trackTable {
	t := trackTable{
		Title: "Track map", About: "What each track of the result carries.", Signals: len(routes),
		Heads: []string{"Source track", "Source", "Result track", "Result"},
	}
	for i, r := range routes {
		if i == 0 || len(r.Sources) < 2 || !slices.Equal(r.Sources, routes[i-1].Sources) || r.Target.Element != routes[i-1].Target.Element {
			t.Rows = append(t.Rows, append(sourceCells(r.Sources), trackCell(r.Target.Track), named(r.Target.String())))
			continue
		}
		row := t.Rows[len(t.Rows)-1]
		row[2].Names = append(row[2].Names, trackCell(r.Target.Track).Names...)
		row[3].Names = append(row[3].Names, r.Target.Channel)
	}
	return t
}

func sourceCells(sources []Signal) []cell {
	tracks, names := cell{}, cell{Names: each(sources, Signal.String)}
	for _, from := range sources {
		if from.Track > 0 {
			tracks.Names = append(tracks.Names, trackCell(from.Track).Names...)
		}
	}
	if len(sources) == 0 {
		names.Remark = "silence"
	}
	return []cell{tracks, names}
}
