package dml

import (
	"fmt"
	"strings"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/feeds"
)

// noteFiles reports how the files of a version differ from their tracks.
func (d *decoder) noteFiles(element string, o *opened) {
	scene := d.scene
	if o.joined {
		d.log.Addf(bridge.InputAssumed, element, "%s beside other channels was taken as a version of its own", o.channels[0].word)
	}
	if o.length.rate != 0 && o.samples < scene.Length {
		d.log.Add(bridge.InputAssumed, bridge.Event{
			Element: element, Detail: "versions shorter than the longest end in silence", Start: o.samples, End: scene.Length,
		})
	}
	for i, w := range o.files {
		if w == nil {
			continue
		}
		scene.Origin.BitDepth = max(scene.Origin.BitDepth, w.Sound.Bits)
		if short := o.samples - w.Sound.Frames; short > 0 {
			d.log.Add(bridge.InputRepaired, bridge.Event{
				Detail: fmt.Sprintf("%s is %d samples shorter than the longest file, and ends in silence", o.channels[i].path, short),
				Start:  w.Sound.Frames, End: o.samples,
			})
		}
		for _, c := range w.Others() {
			if c.ID != feeds.ChunkID || feeds.Read(w) == nil {
				scene.Extras = append(scene.Extras, bridge.Extra{
					Format: name, Kind: c.ID, Element: element, Description: fmt.Sprintf("the %s chunk", c.ID), Data: w.File.Section(c),
				})
			}
		}
	}
}

// describe gives the scene all that is not sound.
func (d *decoder) describe(all []*opened) {
	scene := d.scene
	if len(all) > 0 {
		scene.Title, scene.Language, scene.FrameRate = all[0].name, all[0].language, all[0].audio.rate
	}
	if !scene.FrameRate.Known() && len(d.Videos) > 0 {
		scene.FrameRate = d.Videos[0].FrameRate
	}
	plain := len(d.Videos) == 0 && len(d.Subtitles) == 0 && d.Credits == bridge.Credits{}
	for _, v := range d.Versions {
		if v.FrameRate.Known() && v.FrameRate != scene.FrameRate {
			d.log.Addf(bridge.InputAssumed, "", "version %s is for %s fps, but outside DML the first version's %s holds unless --frame-rate is given",
				v.Programme, v.FrameRate.Decimal(), scene.FrameRate.Decimal())
		}
		plain = plain && !v.Joined && v.FrameRate == scene.FrameRate
	}
	if !plain {
		scene.Show = &d.Show
	}
	for _, what := range d.unknown {
		scene.Extras = append(scene.Extras, bridge.Extra{Format: name, Kind: "element", Description: what, Data: strings.NewReader(what)})
	}
}
