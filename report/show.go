package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/text"
)

// A Show is what a fulldome package lists besides sound. Its paths are those of
// the package, and the files need not be present. Text is empty when unknown.
type Show struct {
	Videos      []Video    `json:"videos"`
	Subtitles   []Subtitle `json:"subtitles"`
	Producer    string     `json:"producer"`
	Copyright   string     `json:"copyright"`
	Description string     `json:"description"`
	// Published is a date such as 2026-03-14.
	Published string `json:"published"`
}

// A Video is one version of the picture.
type Video struct {
	Name string `json:"name"`
	// FrameRate is for each eye, and as in Summary.
	FrameRate  *string `json:"frameRate"`
	Resolution int     `json:"resolution"` // pixels along a side; 0 when unknown
	BitDepth   int     `json:"bitDepth"`   // for each colour; 0 when unknown
	// Frames counts the frames by eye: "both", or "left" and "right" in 3D.
	Frames   map[string]int64 `json:"frames"`
	Previews []string         `json:"previews"`
}

// A Subtitle is a file of subtitles in one language.
type Subtitle struct {
	Language string `json:"language"`
	Path     string `json:"path"`
}

const bothEyes = "both"

// newShow returns nil if there is nothing besides sound.
func newShow(s *bridge.Show) *Show {
	if s == nil || len(s.Videos) == 0 && len(s.Subtitles) == 0 && s.Credits == (bridge.Credits{}) {
		return nil
	}
	return &Show{
		Videos:    each(s.Videos, newVideo),
		Subtitles: each(s.Subtitles, func(t bridge.Subtitle) Subtitle { return Subtitle{t.Language, t.Path} }),
		Producer:  s.Credits.Producer, Copyright: s.Credits.Copyright, Description: s.Credits.Description, Published: s.Credits.Published,
	}
}

func newVideo(v bridge.Video) Video {
	out := Video{
		Name: v.Name, FrameRate: rateText(v.FrameRate), Resolution: v.Resolution, BitDepth: v.BitDepth,
		Frames: map[string]int64{}, Previews: slices.DeleteFunc(append([]string{v.Preview}, v.OtherPreviews...), isEmpty),
	}
	for _, s := range v.Sequences {
		out.Frames[cmp.Or(s.Eye, bothEyes)] += s.Last - s.First + 1
	}
	return out
}

func (s *Show) facts() (facts []fact) {
	if s == nil {
		return nil
	}
	for _, v := range s.Videos {
		facts = append(facts, fact{"Video", v.describe()})
	}
	subtitles := each(s.Subtitles, func(t Subtitle) string { return fmt.Sprintf("%s (%s)", t.Language, t.Path) })
	oneLine := func(credit string) string { return strings.Join(strings.Fields(credit), " ") }
	return append(facts,
		fact{"Subtitles", text.Some(subtitles)}, fact{"Producer", oneLine(s.Producer)}, fact{"Copyright", oneLine(s.Copyright)},
		fact{"Published", s.Published}, fact{"Description", oneLine(s.Description)})
}

// describe returns "Sky, 3D, 900 frames for each eye, 30 fps, 4096 × 4096, 8-bit".
func (v Video) describe() string {
	parts := []string{v.Name}
	both, left, right := v.Frames[bothEyes], v.Frames["left"], v.Frames["right"]
	if both > 0 || left+right == 0 {
		parts = append(parts, "2D", count(both, "frame"))
	}
	if left != right {
		parts = append(parts, "3D", fmt.Sprintf("%s for the left eye and %d for the right", count(left, "frame"), right))
	} else if left > 0 {
		parts = append(parts, "3D", count(left, "frame")+" for each eye")
	}
	parts = append(parts, fps(v.FrameRate))
	if v.Resolution > 0 {
		parts = append(parts, fmt.Sprintf("%d × %[1]d", v.Resolution))
	}
	parts = append(parts, bits(v.BitDepth))
	if len(v.Previews) > 0 {
		parts = append(parts, count(len(v.Previews), "preview"))
	}
	return commas(parts...)
}
