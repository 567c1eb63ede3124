package dml

import (
	"cmp"
	"errors"
	"html"
	"math"
	"slices"
	"strings"

	"github.com/beevik/etree"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/locate"
	"github.com/mixbridge/mixbridge/internal/xmldoc"
)

// perColour gives the depth that is meant by one for a whole pixel.
var perColour = map[int]int{24: 8, 32: 8, 30: 10, 36: 12, 48: 16, 64: 16}

func (p *parser) readVideo(e *etree.Element) {
	p.expect(e, "videoname", "framerate", "framecount", "resolution", "colorbitdepth", "preview", "frames")
	v := bridge.Video{
		Name: p.value(e, "videoname").text, FrameRate: p.rate(p.required(ruleSyntax, e, "framerate")),
		Resolution: int(max(p.number(p.value(e, "resolution"), math.MaxInt32), 0)),
		BitDepth:   int(max(p.number(p.value(e, "colorbitdepth"), math.MaxInt32), 0)),
	}
	if len(xmldoc.Children(e, "videoname")) == 0 {
		p.report(ruleIncomplete, p.xml.Place(e), "found no <videoname>, expected one")
	}
	if depth, ok := perColour[v.BitDepth]; ok {
		p.log.Addf(bridge.InputAssumed, "", "a colour depth of %d bits was taken to be for a whole pixel", v.BitDepth)
		v.BitDepth = depth
	}
	for _, child := range xmldoc.Children(e, "preview") {
		if preview := p.valueOf(child); preview.text != "" {
			name, _ := p.file(ruleFile, preview)
			addPreview(&v, name)
		}
	}
	stated := p.value(e, "framecount")
	count := p.number(stated, maxFrameNumber)
	for _, frames := range xmldoc.Children(e, "frames") {
		v.Sequences = append(v.Sequences, p.readFrames(frames, count)...)
	}
	if v.Sequences == nil {
		p.report(ruleIncomplete, p.xml.Place(e), "found no <framesequence>, expected at least one")
		p.unknown = append(p.unknown, "a video with no frames")
		return
	}
	slices.SortStableFunc(v.Sequences, func(a, b bridge.Sequence) int { return cmp.Compare(a.Eye, b.Eye) })
	total := frameCount(v, "") + frameCount(v, leftEye) + frameCount(v, rightEye)
	if count != absent && count != total && count != duration(v) {
		p.report(ruleFrameCount, stated.place, "found %d, expected %d", count, total)
	}
	p.Videos = append(p.Videos, v)
}

func addPreview(v *bridge.Video, name string) {
	if v.Preview == "" {
		v.Preview = name
	} else {
		v.OtherPreviews = append(v.OtherPreviews, name)
	}
}

func (p *parser) readFrames(e *etree.Element, count int64) (sequences []bridge.Sequence) {
	p.expect(e, "stereoscopic", "framesequence")
	side := p.value(e, "stereoscopic")
	eye := strings.ToLower(side.text)
	if !slices.Contains(eyes, eye) {
		p.report(ruleSyntax, side.place, "found %.80q, expected left or right", side.text)
		return nil
	}
	for _, child := range xmldoc.Children(e, "framesequence") {
		if p.sequences++; p.sequences > maxSequences {
			p.report(ruleSyntax, p.xml.Place(child), "found over %d frame sequences, expected fewer", maxSequences)
			break
		}
		if s, ok := p.readSequence(child, count); ok {
			s.Eye = eye
			sequences = append(sequences, s)
		}
	}
	return sequences
}

// readSequence takes absent bounds from the files that are present.
func (p *parser) readSequence(e *etree.Element, count int64) (s bridge.Sequence, ok bool) {
	p.expect(e, "path", "firstframe", "lastframe")
	s.First, s.Last = p.number(p.value(e, "firstframe"), maxFrameNumber), p.number(p.value(e, "lastframe"), maxFrameNumber)
	found, ok := p.series(p.required(ruleSyntax, e, "path"))
	if !ok {
		return s, false
	}
	s.Pattern = found.pattern.String()
	frames := found.frames
	if s.First == 0 && s.Last == 0 && count != 1 && len(frames) > 1 {
		p.repaired("frames 0 to 0, which DML Creator writes for no bounds, were read as all that are present")
		s.First, s.Last = absent, absent
	}
	if len(frames) == 0 && (s.First == absent || s.Last == absent) {
		p.log.Addf(bridge.InputAssumed, "", "%s has neither bounds nor files, so its range is a guess", s.Pattern)
		s.First = max(s.First, 0)
		frames = []frame{{number: s.First + max(count, 1) - 1}}
	}
	if s.First == absent {
		s.First = frames[0].number
	}
	if s.Last == absent {
		s.Last = max(frames[len(frames)-1].number, s.First)
	}
	if s.Last < s.First {
		p.report(ruleSyntax, p.xml.Place(e), "found frames %d to %d, expected the first to come before the last", s.First, s.Last)
		return s, false
	}
	return s, true
}

func (p *parser) series(v value) (*series, bool) {
	if v.text == "" {
		return nil, false
	}
	pat, err := parsePattern(slashed(v.text))
	if err != nil {
		p.report(ruleSyntax, v.place, "%v", err)
		return nil, false
	}
	if strings.Contains(v.text, `\`) {
		p.repaired("backslashes in paths were read as slashes")
	}
	if pat.mended {
		p.repaired("frame paths lack the d of %%05d, as DML Creator writes them")
	}
	found, err := p.folder.list(pat)
	if again, againErr := parsePattern(html.UnescapeString(pat.String())); err == nil && len(found.frames) == 0 && againErr == nil {
		if other, err := p.folder.list(again); err == nil && len(other.frames) > 0 {
			found = other
			p.repaired(escapedTwice)
		}
	}
	switch {
	case errors.Is(err, locate.ErrOutside):
		p.report(ruleOutside, v.place, "%v", err)
	case err != nil:
		p.report(ruleSyntax, v.place, "%v", err)
	default:
		p.checkPath(found.pattern.name(0), v)
	}
	return found, err == nil
}
