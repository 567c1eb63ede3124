// Package conform checks a scene against [bridge.Limits]. Where the fitter
// changes a scene to meet the limits, this package only says where it does not,
// so one table serves both conversion and validation.
//
// It leaves aside the parts of the limits that say how a writer works and not
// what is valid: grids of time, the rounding of numbers, the order of channels,
// feeds, and the description that is carried.
package conform

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/mixbridge/mixbridge/bridge"
)

type checker struct {
	scene    *bridge.Scene
	limits   bridge.Limits
	source   string
	findings *bridge.Findings
}

// Check adds to findings every way in which a scene exceeds limits. It reads
// every block, and no audio. The findings cite source as the origin of the limits.
func Check(ctx context.Context, scene *bridge.Scene, limits bridge.Limits, source string, findings *bridge.Findings) error {
	c := checker{scene, limits, source, findings}
	c.checkRates()
	c.checkProgrammes()
	c.checkCounts()
	c.checkTracks()
	for i, bed := range scene.Beds {
		c.checkSpeakers(bed, i == 0)
		for _, channel := range bed.Channels {
			name := fmt.Sprintf("channel %s of bed %q", channel.Label(), bed.Label())
			if err := c.follow(ctx, name, channel.Blocks, false); err != nil {
				return err
			}
		}
	}
	for _, o := range scene.Objects {
		if err := c.follow(ctx, fmt.Sprintf("object %q", o.Label()), o.Blocks, true); err != nil {
			return err
		}
	}
	return nil
}

func (c *checker) cite(rule bridge.Rule) bridge.Rule {
	rule.Source = cmp.Or(c.source, rule.Source)
	return rule
}

func (c *checker) addf(rule bridge.Rule, where, format string, args ...any) {
	c.findings.Addf(c.cite(rule), where, format, args...)
}

func (c *checker) checkRates() {
	s, l := c.scene, &c.limits
	if l.SampleRates != nil && !slices.Contains(l.SampleRates, s.SampleRate) {
		c.addf(ruleSampleRate, "the audio", "found %d Hz, expected one of %v", s.SampleRate, l.SampleRates)
	}
	if e := s.Audio.Encoding(); e != bridge.Int24 && !slices.Contains(l.Encodings, e) {
		c.addf(ruleEncoding, "the audio", "found %v samples, expected %v", e, bridge.Int24)
	}
	if l.FrameRates != nil && s.FrameRate.Known() && !slices.Contains(l.FrameRates, s.FrameRate) {
		c.addf(ruleFrameRate, "the master", "found %v frames a second, expected one of %v", s.FrameRate, l.FrameRates)
	}
}

func (c *checker) checkProgrammes() {
	all := c.scene.Programmes
	if c.limits.Programmes || len(all) == 0 {
		return
	}
	if len(all) > 1 {
		c.addf(ruleProgrammes, "the master", "found %d programmes, expected one", len(all))
		return
	}
	if n := len(all[0].Switches); n > 0 {
		c.addf(ruleProgrammes, "programme "+all[0].ID, "found %d sets of alternatives, expected none", n)
	}
	played := map[string]bool{}
	for _, id := range all[0].AllElements() {
		played[id] = true
	}
	for _, e := range c.scene.Elements() {
		if !played[e.ID] {
			c.addf(ruleProgrammes, fmt.Sprintf("element %q", e.Label()), "found it in no programme, expected it in %s", all[0].ID)
		}
	}
}

func (c *checker) checkCounts() {
	s, l := c.scene, &c.limits
	atMost := func(what string, found, most int) {
		if found > most {
			c.addf(ruleCount, "the master", "found %d %s, expected at most %d", found, what, most)
		}
	}
	signals := len(s.Objects)
	for _, bed := range s.Beds {
		signals += len(bed.Channels)
	}
	atMost("beds", len(s.Beds), l.Beds.Max)
	atMost("objects", len(s.Objects), l.Objects.Max)
	atMost("bed channels and objects", signals, cmp.Or(l.MaxSignals, bridge.Unlimited))
	for _, f := range s.Fields {
		if !l.Fields {
			c.addf(ruleField, fmt.Sprintf("field %q", f.Label()), "found %d Ambisonic components, expected beds and objects alone", len(f.Components))
		}
	}
}

func (c *checker) checkTracks() {
	if c.limits.SharedTracks {
		return
	}
	owners := map[int]*bridge.Element{}
	for e, signal := range c.scene.Signals() {
		switch first := owners[signal.Track]; {
		case signal.Track == bridge.NoTrack:
			c.addf(ruleTracks, fmt.Sprintf("element %q", e.Label()), "found a signal with no track, expected one")
		case first != nil:
			c.addf(ruleTracks, fmt.Sprint("track ", signal.Track+1), "found it played by %q and by %q, expected one", first.Label(), e.Label())
		default:
			owners[signal.Track] = e
		}
	}
	for _, track := range c.scene.SpareTracks() {
		c.addf(ruleTracks, fmt.Sprint("track ", track+1), "found nothing that plays it, expected a bed channel or an object")
	}
}

func (c *checker) checkSpeakers(bed bridge.Bed, first bool) {
	layouts, whole := c.limits.Beds.Layouts, c.limits.Beds.Whole
	if lead := c.limits.Beds.Lead; first && lead != nil {
		layouts, whole = [][]bridge.Speaker{lead}, true
	}
	seats := func(layout []bridge.Speaker) bool {
		free := slices.Clone(layout)
		for _, channel := range bed.Channels {
			i := slices.Index(free, channel.Speaker)
			if i < 0 {
				return false
			}
			free = slices.Delete(free, i, i+1)
		}
		return !whole || len(free) == 0
	}
	if layouts == nil || slices.ContainsFunc(layouts, seats) {
		return
	}
	var labels []string
	for _, channel := range bed.Channels {
		labels = append(labels, cmp.Or(channel.Label(), "?"))
	}
	expected := "speakers, each once, from"
	if whole {
		expected = "exactly"
	}
	c.addf(ruleSpeakers, fmt.Sprintf("bed %q", bed.Label()), "found %v, expected %s one of %v", labels, expected, layouts)
}
