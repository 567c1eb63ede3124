package dcp

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/mixbridge/mixbridge/bridge"
)

// A soundCheck holds the main sound of a finished package to the OV's and to
// the fallback. It takes no layout from the writer.
type soundCheck struct {
	plan *plan
	feed []bridge.Channel
	mix  bridge.AudioReader // nil with no feed
	span bridge.Span
	// unused names the channels of the OV that the report says are left out.
	unused      []string
	differences []string
}

// A part is a frame of sound that belongs on a channel of the new main sound.
type part struct {
	name     string
	channel  int // from 0; noChannel if it has none
	samples  []int32
	optional bool
}

func verify(ctx context.Context, path string, scene *bridge.Scene, options bridge.EncodeOptions, losses []bridge.Loss) (_ []string, err error) {
	p := &plan{fallback: chosenFallback(options)}
	if err := p.openOV(options, nil); err != nil {
		return nil, err
	}
	made, err := openComposition(path, bridge.DecodeOptions{Keys: options.Settings[bridge.EncryptSetting]}, sourceFlags, nil)
	if err != nil {
		return nil, err
	}
	sounds, _, err := made.sounds(func(*reel) bool { return true })
	if err != nil {
		return nil, err
	}
	v := &soundCheck{plan: p}
	for _, l := range losses {
		if l.Code == bridge.TrackUnused {
			v.unused = l.Elements
		}
	}
	if v.feed, err = p.feed(scene); err != nil {
		return nil, err
	}
	if v.feed != nil {
		if v.mix, err = scene.Audio.Reader(0); err != nil {
			return nil, err
		}
		defer func() { err = errors.Join(err, v.mix.Close()) }()
	}
	if len(sounds) != len(p.sounds) {
		return []string{fmt.Sprintf("The output has %d reels, and the OV %d.", len(sounds), len(p.sounds))}, nil
	}
	for i, r := range made.reels {
		if frames := p.ov.reels[i].lead.duration; sounds[i] == nil || sounds[i].duration != frames {
			return []string{fmt.Sprintf("Reel %d has no main sound of %d frames.", r.number, frames)}, nil
		}
		old := p.sounds[i]
		if !p.reads(old) {
			old = nil
		}
		if err := v.checkReel(ctx, r, sounds[i], old); err != nil {
			return nil, err
		}
	}
	return v.differences, nil
}

// checkReel notes the first frame whose sound differs, and the first whose sync
// signal does, since the rest would mostly repeat them. Old is nil if nothing is due from the OV.
func (v *soundCheck) checkReel(ctx context.Context, r *reel, made, old *soundFile) (err error) {
	var from *soundReader
	if old != nil {
		if err := old.confirmSync(); err != nil {
			return err
		}
		if from, err = old.open(); err != nil {
			return err
		}
		defer func() { err = errors.Join(err, from.close()) }()
	}
	sync, err := made.newSyncReader()
	if err != nil {
		return err
	}
	parts, got := v.parts(old, made.frameSamples), make([]int32, made.frameSamples)
	var differs, syncLost bool
	damage, err := made.eachFrame(ctx, func(n int64, data []byte, err error) error {
		if err = cmp.Or(err, v.load(parts, from, n-made.entry, len(got))); err != nil {
			return err
		}
		if !differs {
			if fault := compareFrame(parts, made, data, got); fault != "" {
				v.differences, differs = append(v.differences, fmt.Sprintf("In reel %d, frame %d, %s.", r.number, n, fault)), true
			}
		}
		if !syncLost {
			if fault := sync.check(n, data); fault != nil {
				v.differences, syncLost = append(v.differences, fmt.Sprintf("The sync signal is wrong in %s, frame %d: %v.", r.where(r.sound), n, fault)), true
			}
		}
		return nil
	})
	return cmp.Or(err, damage)
}

// parts lists the channels of the fallback, and then every one of the OV's. Those
// that are replaced on request have no samples.
func (v *soundCheck) parts(old *soundFile, frameSamples int) (parts []part) {
	for _, c := range v.feed {
		parts = append(parts, part{fmt.Sprintf("%s of the %s fallback", c.Speaker, v.plan.fallback), uses[role(c.Speaker)].channel, make([]int32, frameSamples), false})
	}
	if old == nil {
		return parts
	}
	for i, c := range old.channels {
		p := part{name: ovChannel(i), channel: noChannel, optional: slices.Contains(v.unused, ovChannel(i))}
		if u, known := uses[c.role]; known {
			p.channel = u.channel
		}
		if v.plan.takes(c) {
			p.samples = make([]int32, frameSamples)
		}
		parts = append(parts, p)
	}
	return parts
}

// load fills the parts with a frame of the reel.
func (v *soundCheck) load(parts []part, from *soundReader, frame int64, length int) error {
	if v.mix != nil {
		if err := v.mix.Read(&v.span, length); err != nil {
			return err
		}
	}
	for i, c := range v.feed {
		clear(parts[i].samples)
		copy(parts[i].samples, v.span.Track(c.Track))
	}
	if from == nil {
		return nil
	}
	data, err := from.frame(from.entry + frame)
	if err != nil {
		return err
	}
	for i, p := range parts[len(v.feed):] {
		if p.samples != nil {
			from.unpack(p.samples, data, i)
		}
	}
	return nil
}

// compareFrame says how a frame of the new main sound departs from the parts,
// if it does. Got has room for one of its channels.
func compareFrame(parts []part, made *soundFile, data []byte, got []int32) string {
	due := func(p part) bool {
		return !p.optional && slices.ContainsFunc(p.samples, func(s int32) bool { return s != 0 })
	}
	for _, p := range parts {
		if (p.channel == noChannel || p.channel >= len(made.channels)) && due(p) {
			return p.name + " is not in the main sound"
		}
	}
	for at, c := range made.channels {
		if at == syncChannel {
			continue
		}
		sounds, expected := made.unpack(got, data, at) > 0, false
		for _, p := range parts {
			switch {
			case p.channel != at:
			case slices.Equal(p.samples, got):
				expected = true
			case due(p):
				return fmt.Sprintf("channel %d of the main sound does not hold %s", at+1, p.name)
			}
		}
		if sounds && !expected {
			return fmt.Sprintf("channel %d of the main sound holds sound, and should be silent", at+1)
		}
		if u, known := uses[c.role]; sounds && c.used && known && u.channel != at {
			return fmt.Sprintf("channel %d of the main sound is labelled %v", at+1, c.role)
		}
	}
	return ""
}
