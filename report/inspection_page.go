package report

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/mixbridge/mixbridge/bridge"
)

// WriteHTML writes one self-contained page. It has a timeline and views of the
// room only if there is a Survey, and never lists blocks.
func (in *Inspection) WriteHTML(w io.Writer) error {
	s := sections{Findings: "Notes on reading", Tracks: trackTable{
		Title: "Tracks", About: "What each stored track plays.", Heads: []string{"Track", "Signal", "Kind", "Group"},
	}}
	m := Master{Summary: in.Summary, Beds: len(in.Beds), Objects: len(in.Objects), Fields: len(in.Fields), Files: in.Files}
	add := func(e Element, channel, kind string, stored Stored) {
		name := Signal{Element: bridge.Element{ID: e.ID, Name: e.Name}.Label(), Channel: channel}.String()
		s.Tracks.Rows = append(s.Tracks.Rows, []cell{trackCell(stored.Track), named(name), named(kind), named(e.Group)})
		if stored.SHA256 != "" && stored.Track > 0 {
			m.Tracks = append(m.Tracks, Track{stored.Track, stored.SHA256})
		}
	}
	for _, bed := range in.Beds {
		m.Channels += len(bed.Channels)
		for _, c := range bed.Channels {
			add(bed.Element, c.Label, "bed channel", c.Stored)
		}
	}
	for _, o := range in.Objects {
		add(o.Element, "", "object, "+count(o.BlockCount, "block"), o.Stored)
	}
	for _, f := range in.Fields {
		for _, c := range f.Components {
			add(f.Element, fmt.Sprintf("ACN %d", c.ACN), "sound field, "+string(f.Normalization), c.Stored)
		}
	}
	slices.SortFunc(m.Tracks, func(a, b Track) int { return a.Track - b.Track })
	m.Tracks = slices.Compact(m.Tracks)
	s.addMaster("Master", m, in.facts()...)
	s.addLosses(in.Notes, in.Summary, func(bridge.Code) bool { return true })
	return s.write(w, in.frame(m), in.Survey, nil)
}

func (in *Inspection) facts() []fact {
	facts := []fact{
		{"Audio", commas(count(in.Tracks, "track"), bits(in.BitDepth))},
		{"Title", in.Title}, {"Language", in.Language}, {"Written by", in.WrittenBy},
	}
	if in.FFOASample != nil {
		facts = append(facts, fact{"First frame of action", in.clock(*in.FFOASample) + " after the start"})
	}
	return slices.Concat(facts, in.choices(), in.Show.facts(), []fact{{"Also holds", strings.Join(in.Extras, ", ")}})
}

func (in *Inspection) frame(m Master) frame {
	f := frame{
		Kind: "Inspection report", Subject: fileName(in.Path), Tool: in.Tool, Tone: toneInfo,
		Headline: "This master holds " + m.holds() + ".",
	}
	if len(in.Notes) > 0 {
		f.Details = []string{fmt.Sprintf("Reading it gave %s, listed below.", count(len(in.Notes), "note"))}
		if worst := in.Notes[0].Severity; worst >= bridge.Approximated {
			f.Tone = severityTone(worst)
		}
	} else {
		f.Details = []string{"Nothing had to be repaired or assumed in reading it."}
	}
	for _, u := range in.Unsupported {
		if f.Tone == toneInfo {
			f.Tone = toneWarn
		}
		f.Details = append(f.Details, fmt.Sprintf("Cannot be converted: %s, %s.", u.title(), u.Kind))
	}
	f.Details = append(f.Details, "This is a description. To check it against the rules of its format, use mixbridge validate.")
	return f
}
