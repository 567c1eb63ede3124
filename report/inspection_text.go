package report

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/text"
)

// flushAt is how many bytes of a long listing are gathered before writing.
const flushAt = 32 << 10

// WriteText writes the inspection for a terminal.
func (in *Inspection) WriteText(w io.Writer) error {
	var p page
	in.head(&p)
	for _, bed := range in.Beds {
		p.linef("")
		p.linef("Bed %s", bed.title())
		for _, c := range bed.Channels {
			p.linef("  %s  %-5s %-10s %s", c.place(), c.Label, c.SourceLabel, c.SHA256)
		}
	}
	if len(in.Objects) > 0 {
		p.linef("")
		p.linef("%s", count(len(in.Objects), "object"))
	}
	for _, o := range in.Objects {
		p.linef("  %s  %s, %s  %s", o.place(), o.title(), count(o.BlockCount, "block"), o.SHA256)
		if err := o.Blocks.writeText(w, &p); err != nil {
			return err
		}
	}
	for _, f := range in.Fields {
		p.linef("")
		p.linef("Sound field %s, %s", f.title(), f.Normalization)
		for _, c := range f.Components {
			p.linef("  %s  ACN %-3d %s", c.place(), c.ACN, c.SHA256)
		}
	}
	for _, u := range in.Unsupported {
		p.linef("")
		p.linef("Cannot be converted: %s, %s", u.title(), u.Kind)
	}
	p.losses(in.Notes, in.Summary)
	return p.flush(w)
}

func (in *Inspection) head(p *page) {
	row := func(name, value string) {
		if value != "" {
			p.linef("%-12s %s", name, value)
		}
	}
	row("File", in.Path)
	row("Format", in.kind())
	row("Written by", in.WrittenBy)
	row("Title", in.Title)
	row("Language", in.Language)
	row("Audio", commas(count(in.Tracks, "track"), fmt.Sprintf("%d Hz", in.SampleRate), bits(in.BitDepth)))
	row("Length", fmt.Sprintf("%s (%s)", in.clock(in.Samples), count(in.Samples, "sample")))
	row("Start", in.clock(in.StartSample))
	if in.DropFrame {
		row("Frame rate", fps(in.FrameRate)+", drop-frame")
	} else if in.FrameRate != nil {
		row("Frame rate", fps(in.FrameRate))
	}
	if in.FFOASample != nil {
		row("FFOA", in.clock(*in.FFOASample)+" after the start")
	}
	if pb := in.Playback; pb != nil {
		row("Playback", fmt.Sprintf("downmix %s, warp %s, %s", cmp.Or(pb.Downmix, "not set"), cmp.Or(pb.Warp, "not set"),
			count(pb.ManualTrims, "manual trim")))
	}
	for _, f := range slices.Concat(in.choices(), in.Show.facts()) {
		row(f.Name, f.Value)
	}
	row("Also holds", text.Some(in.Extras))
}

// choices lists the programmes and their alternatives. A lone programme is left
// out, unless it has a layout to tell.
func (in *Inspection) choices() (facts []fact) {
	several := len(in.Programmes) > 1
	for _, p := range in.Programmes {
		parts := []string{Element{ID: p.ID, Name: p.Name}.title(), p.Language, p.Layout}
		if p.FrameRate != nil {
			parts = append(parts, "for "+fps(p.FrameRate))
		}
		if several && p.Shown {
			parts = append(parts, "shown here")
		}
		if several || p.Layout != "" {
			facts = append(facts, fact{"Programme", commas(parts...)})
		}
		for _, options := range p.Switches {
			titles := each(options, func(o Option) string { return Element{ID: o.ID, Name: o.Name}.title() })
			facts = append(facts, fact{"Alternatives", strings.Join(titles, " or ")})
		}
	}
	return facts
}

func (l *BlockList) writeText(w io.Writer, p *page) error {
	if l == nil {
		return nil
	}
	return bridge.EachBlock(l.blocks, func(b *bridge.Block) error {
		if p.linef("    %s", describeBlock(b)); p.Len() < flushAt {
			return nil
		}
		return p.flush(w)
	})
}

func (e Element) title() string {
	if e.Name == "" || e.Name == e.ID {
		return e.ID
	}
	return fmt.Sprintf("%s (%s)", e.Name, e.ID)
}

func (s Stored) place() string {
	if s.Track == 0 {
		return "silent   "
	}
	return fmt.Sprintf("track %3d", s.Track)
}
