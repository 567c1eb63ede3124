package adm

import (
	"context"
	"errors"
	"slices"

	"github.com/mixbridge/mixbridge/bridge"
)

// changes tells how a scene differs from the file that it was read from.
type changes struct {
	before, after *bridge.Scene
	// Once listen has run, same holds the elements that sound as they did, and
	// mute the new ones that make no sound.
	same, mute map[string]bool
}

func (c *changes) sameTime() bool {
	return c.before.SampleRate == c.after.SampleRate && c.before.Length == c.after.Length
}

func (c *changes) sameTimeline() bool {
	return c.sameTime() && c.before.Start == c.after.Start && (!c.before.FrameRate.Known() || c.before.FrameRate == c.after.FrameRate)
}

type signalKey struct{ element, slot string }

func signalsOf(s *bridge.Scene) map[signalKey]bridge.Signal {
	all := map[signalKey]bridge.Signal{}
	for _, bed := range s.Beds {
		for i, slot := range bedSlots(&bed) {
			all[signalKey{bed.ID, slot}] = bed.Channels[i].Signal
		}
	}
	for _, o := range s.Objects {
		all[signalKey{element: o.ID}] = o.Signal
	}
	for _, f := range s.Fields {
		for _, c := range f.Components {
			all[signalKey{f.ID, componentName(c)}] = c.Signal
		}
	}
	return all
}

// sameTracks reports whether every signal is on the track that it was on.
func (c *changes) sameTracks() bool {
	before, after := signalsOf(c.before), signalsOf(c.after)
	for key, signal := range before {
		if now, ok := after[key]; !ok || now.Track != signal.Track {
			return false
		}
	}
	return c.before.Audio.Tracks() == c.after.Audio.Tracks()
}

// soundsSame reports whether two sets of elements are known to sound alike.
func (c *changes) soundsSame(before, after []string) bool {
	left := map[string]bool{}
	for _, id := range before {
		left[id] = true
	}
	for _, id := range after {
		if !c.mute[id] && (!left[id] || !c.same[id]) {
			return false
		}
		delete(left, id)
	}
	return c.same != nil && len(left) == 0
}

// allSoundsSame is soundsSame for the whole file.
func (c *changes) allSoundsSame() bool {
	ids := func(s *bridge.Scene) (all []string) {
		for _, e := range s.Elements() {
			all = append(all, e.ID)
		}
		return all
	}
	return c.soundsSame(ids(c.before), ids(c.after))
}

// A trackPair is a signal's track in the file and in the scene.
type trackPair struct {
	element       string
	before, after int
}

// listen compares every signal with its source. That may mean reading all the
// audio, so it is done only for remnants that hold a measurement.
func (c *changes) listen(ctx context.Context) error {
	if c.same != nil {
		return nil
	}
	c.same, c.mute = map[string]bool{}, map[string]bool{}
	if !c.sameTime() || c.before.Audio.Encoding() != c.after.Audio.Encoding() {
		return nil
	}
	before, after := signalsOf(c.before), signalsOf(c.after)
	differs, known := map[string]bool{}, map[string]bool{}
	for key := range before {
		_, kept := after[key]
		known[key.element], differs[key.element] = true, differs[key.element] || !kept
	}
	var pairs []trackPair
	for key, now := range after {
		was, ok := before[key]
		if !ok {
			was = bridge.Signal{Track: bridge.NoTrack, Blocks: now.Blocks}
		}
		equal, err := sameBlocks(was.Blocks, now.Blocks)
		if err != nil {
			return err
		}
		differs[key.element] = differs[key.element] || !equal
		if c.before.Audio != c.after.Audio || was.Track != now.Track {
			pairs = append(pairs, trackPair{key.element, was.Track, now.Track})
		}
	}
	err := c.compareAudio(ctx, pairs, differs)
	for id, different := range differs {
		c.same[id], c.mute[id] = known[id] && !different, !known[id] && !different
	}
	return err
}

func sameBlocks(a, b bridge.Blocks) (bool, error) {
	if a == nil || b == nil || a.Len() != b.Len() {
		return a == nil && b == nil, nil
	}
	var x, y bridge.Block
	first, second := a.Cursor(), b.Cursor()
	for first.Next(&x) && second.Next(&y) {
		if x.Start != y.Start || x.End != y.End || x.State != y.State {
			return false, nil
		}
	}
	return true, errors.Join(first.Err(), second.Err())
}

// compareSpan is the number of samples that are compared at once.
const compareSpan = 4096

func (c *changes) compareAudio(ctx context.Context, pairs []trackPair, differs map[string]bool) (err error) {
	var readers [2]bridge.AudioReader
	for i, s := range []*bridge.Scene{c.before, c.after} {
		if readers[i], err = s.Audio.Reader(0); err != nil {
			return err
		}
		defer func() { err = errors.Join(err, readers[i].Close()) }()
	}
	var was, now bridge.Span
	for left := c.after.Length; left > 0 && len(pairs) > 0; left -= compareSpan {
		n := int(min(left, compareSpan))
		if err := errors.Join(ctx.Err(), readers[0].Read(&was, n), readers[1].Read(&now, n)); err != nil {
			return err
		}
		pairs = slices.DeleteFunc(pairs, func(p trackPair) bool {
			if !sameSamples(was.Track(p.before), now.Track(p.after)) {
				differs[p.element] = true
			}
			return differs[p.element]
		})
	}
	return nil
}

func sameSamples(a, b []int32) bool {
	if a != nil && b != nil {
		return slices.Equal(a, b)
	}
	sounds := func(v int32) bool { return v != 0 }
	return !slices.ContainsFunc(a, sounds) && !slices.ContainsFunc(b, sounds)
}
