package mixbridge

import (
	"regexp"
	"strings"

	"github.com/mixbridge/mixbridge/bridge"
)

// A clock reads the times in options against a scene.
type clock struct {
	*bridge.Scene
	log *bridge.Log
}

// clock counts timecode at the source's frame rate or, if it has none, at the
// one asked for.
func (c *conversion) clock() clock {
	scene := c.edited.Derive()
	if !scene.FrameRate.Known() {
		scene.FrameRate = c.options.FrameRate
	}
	return clock{scene, c.log}
}

var (
	timecode = regexp.MustCompile(`^\d+:\d\d:\d\d[:;]\d+$`)
	// wholeSecond is timecode that means the same at every whole frame rate.
	wholeSecond = regexp.MustCompile(`^\d+:\d\d:\d\d:00$`)
)

// length reads the value of a flag as a number of samples.
func (c clock) length(flag, text string) (int64, error) {
	scene := *c.Scene
	if !scene.FrameRate.Known() && wholeSecond.MatchString(text) {
		scene.FrameRate = bridge.NewRate(24, 1)
		c.log.Addf(bridge.InputAssumed, "", "with no frame rate, a second of timecode in %s is a second", flag)
	}
	n, err := scene.ParseTime(text)
	if err != nil {
		return 0, bridge.BadOptions("%s: %w", flag, err)
	}
	return n, nil
}

// place reads the value of a flag as a sample of the scene. Timecode, and with
// onTimeline any time, is on the timeline of the picture; other times count
// from the first sample. A time that can only have been meant the other way is
// read that way, with a note.
func (c clock) place(flag, text string, onTimeline bool) (int64, error) {
	if strings.EqualFold(text, "ffoa") {
		if c.FFOA == nil {
			return 0, bridge.BadOptions("%s ffoa: the source has no first frame of action; pass --ffoa, or give a time", flag)
		}
		return *c.FFOA, nil
	}
	amount, fromEnd := strings.CutPrefix(text, "-")
	n, err := c.length(flag, amount)
	if err != nil {
		return 0, err
	}
	readings := []int64{n, n - c.Start}
	if fromEnd {
		readings = []int64{c.Length - n}
	} else if onTimeline || timecode.MatchString(text) {
		// 00:59:52:00 is just before a master at 01:00:00:00, not an hour into it.
		if readings = []int64{n - c.Start}; n < c.Start/2 {
			readings = append(readings, n)
		}
	}
	for i, at := range readings {
		if at >= 0 && at <= c.Length {
			if i > 0 {
				c.log.Addf(bridge.InputAssumed, "", "%s %s was taken to mean %s after the first sample", flag, text, c.Clock(at))
			}
			return at, nil
		}
	}
	return 0, bridge.BadOptions("%s %s lies outside the master, which runs from %s to %s",
		flag, text, c.Clock(c.Start), c.Clock(c.Start+c.Length))
}
