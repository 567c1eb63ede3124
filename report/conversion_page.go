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
	s := sections{Findings: "Losses", Tracks: c.trackTable(), Options: c.Options, SignOff: c.Outcome == Written}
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
	s.Facts = []fact{{"Outcome", c.Verdict()}}
	return s.write(w, c.frame(), c.Survey, c.Survey.routed(c.TrackMap))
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
	var check string
	switch {
	case c.Outcome == Refused:
		f.Tone, f.Headline = toneBad, "Refused. "+wouldBe
		check = "Nothing was written, because that is more loss than was allowed. To go ahead, mend each cause or accept it with --allow and its code."
	case c.Outcome == DryRun:
		f.Headline, check = "Dry run. "+wouldBe, "Nothing was written. The losses were measured as in a real run."
	case c.Verified:
		f.Headline = "Converted and verified. " + effect
		check = "The result was read back and compared with the source. Every difference that was found is explained below."
	default:
		f.Headline, check = "Converted. "+effect, "The result has not been compared with the source; --verify does that."
	}
	f.Details = append(c.gist(), check)
	return f
}

// gist says what a listener might notice, and counts the rest.
func (c *Conversion) gist() (sentences []string) {
	const most = 4
	for i, l := range c.Losses {
		if l.Severity < min(c.Worst, bridge.Approximated) || l.Severity <= bridge.Rounded || i == most {
			break
		}
		sentence := fmt.Sprintf("%d. %s", i+1, l.Code.Kind().Summary)
		if l.Accepted {
			sentence += " This was asked for or accepted."
		}
		sentences = append(sentences, sentence)
	}
	if rest := len(c.Losses) - len(sentences); rest > 0 && len(sentences) > 0 {
		sentences = append(sentences, fmt.Sprintf("The list below has %s, none more severe.", count(rest, "further change")))
	} else if c.Worst == bridge.Rounded {
		sentences = append(sentences, "Some values are rounded to the resolution of the target format.")
	}
	return sentences
}

func (c *Conversion) trackTable() trackTable {
	t := trackTable{
		Title: "Track map", About: "What each track of the result carries.",
		Heads: []string{"Source track", "Source", "Result track", "Result"},
	}
	for i, r := range c.TrackMap {
		tracks, sources := cell{}, cell{Names: each(r.Sources, Signal.String)}
		for _, from := range r.Sources {
			if from.Track > 0 {
				tracks.Names = append(tracks.Names, trackCell(from.Track).Names...)
			}
		}
		if len(r.Sources) == 0 {
			sources.Remark = "silence"
		} else if i > 0 && len(r.Sources) > 1 && slices.Equal(r.Sources, c.TrackMap[i-1].Sources) {
			tracks, sources = cell{}, cell{Remark: "as above"}
		}
		t.Rows = append(t.Rows, []cell{tracks, sources, trackCell(r.Target.Track), named(r.Target.String())})
	}
	return t
}
