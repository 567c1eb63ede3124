package dcp

import (
	"fmt"
	"slices"
	"strings"

	"github.com/mixbridge/mixbridge/bridge"
)

// A window is the lengths, in samples of the source, that fill the picture:
// over least and up to most. The fitter pads the last frame.
type window struct{ least, most int64 }

// windowAt returns the window for a source whose samples last as long as
// frames of the picture do at a rate.
func (p *plan) windowAt(rate bridge.Rate, sampleRate int) window {
	samples := func(frames int64) int64 { return frames * rate.Den * int64(sampleRate) / rate.Num }
	return window{samples(p.ov.frames - 1), samples(p.ov.frames)}
}

func (w window) holds(length int64) bool { return length > w.least && length <= w.most }

// checkSourceLength fails unless the mix can fill the picture exactly. It looks
// at the source, before any change of rate, since that is what trims apply to.
func (p *plan) checkSourceLength(scene *bridge.Scene) error {
	rate, picture := scene.FrameRate, p.ov.rate
	kept := p.windowAt(picture, scene.SampleRate)
	if kept.holds(scene.Length) {
		return nil
	}
	lengths := fmt.Sprintf("the mix lasts %s (%d samples) and the picture %s (%d frames at %s fps, %d samples)",
		scene.Clock(scene.Length), scene.Length, scene.Clock(kept.most), p.ov.frames, picture.Decimal(), kept.most)
	const advice = "Amounts are in addition to any trim or padding already given"
	switch {
	case !rate.Known() || rate == picture:
		return bridge.DoesNotFit("%s: pass %s. %s", lengths, kept.mend(scene), advice)
	case !nearInSpeed(rate, picture):
		return bridge.DoesNotFit("%s: pass --frame-rate %s %s. %s", lengths, picture.Decimal(), kept.mend(scene), advice)
	}
	retimed := p.windowAt(rate, scene.SampleRate)
	if retimed.holds(scene.Length) {
		return nil
	}
	return bridge.DoesNotFit("%s, and the source is at %s fps. To keep the running time, pass --frame-rate %s %s. "+
		"To keep the frames, for a picture that is played at that speed, pass --frame-rate %[3]s --retime %[5]s. %s",
		lengths, rate.Decimal(), picture.Decimal(), kept.mend(scene), retimed.mend(scene), advice)
}

// nearInSpeed reports whether frames made at one rate may be played at the other.
func nearInSpeed(a, b bridge.Rate) bool {
	x, y := a.Num*b.Den, b.Num*a.Den
	return 20*max(x, y) <= 21*min(x, y)
}

// mend returns the flags that bring a scene within the window.
func (w window) mend(scene *bridge.Scene) string {
	var flags []string
	leader, flag := w.leader(scene)
	if leader > 0 {
		flags = append(flags, "--trim-start "+flag)
	}
	switch rest := scene.Length - leader; {
	case rest > w.most:
		flags = append(flags, fmt.Sprintf("--trim-end -%dsamples", rest-w.most))
	case rest <= w.least:
		flags = append(flags, fmt.Sprintf("--pad-end %dsamples", w.most-rest))
	}
	return strings.Join(flags, " ")
}

// leader returns how much of a scene comes before the picture, and how to say so.
// With no first frame of action, a start just short of an hour means a leader.
func (w window) leader(scene *bridge.Scene) (samples int64, flag string) {
	if scene.FFOA != nil {
		if *scene.FFOA >= scene.Length {
			return 0, ""
		}
		return max(*scene.FFOA, 0), "ffoa"
	}
	rate := scene.FrameRate
	if !rate.Known() || scene.DropFrame {
		rate = bridge.NewRate(1, 1)
	}
	const longest = 60 // seconds
	hour := rate.Samples(3600*rate.Nominal(), scene.SampleRate)
	samples = hour - scene.Start%hour
	if samples > longest*int64(scene.SampleRate) || scene.Length-samples <= w.least {
		return 0, ""
	}
	return samples, fmt.Sprintf("%dsamples", samples)
}

// checkFittedLength catches the wrong one of the two ways to change frame rate.
func (p *plan) checkFittedLength(scene *bridge.Scene, log *bridge.Log) error {
	want := p.ov.rate.Samples(p.ov.frames, p.sampleRate)
	if scene.Length == want && scene.FrameRate == p.ov.rate && scene.SampleRate == p.sampleRate {
		return nil
	}
	advice := "the source has the picture's number of frames, so add --retime"
	if slices.ContainsFunc(log.Losses(), func(l bridge.Loss) bool { return l.Code == bridge.AudioRetimed }) {
		advice = "the source has the picture's running time, so leave out --retime"
	}
	return bridge.DoesNotFit("the mix lasts %s (%d samples) and the picture %s (%d frames at %s fps, %d samples): %s",
		scene.Clock(scene.Length), scene.Length, scene.Clock(want), p.ov.frames, p.ov.rate.Decimal(), want, advice)
}
