package bridge

import (
	"errors"
	"fmt"
	"math"
)

// Check reports the first way in which a scene breaks the rules of this
// package. It reads every block, and no audio.
func (s *Scene) Check() error {
	switch {
	case s.SampleRate <= 0:
		return fmt.Errorf("the sample rate is %d, expected a positive one", s.SampleRate)
	case s.Length < 0:
		return fmt.Errorf("the length is %d samples, expected 0 or more", s.Length)
	case s.Audio == nil:
		return errors.New("the scene has no audio")
	}
	if err := s.checkIDs(); err != nil {
		return err
	}
	for _, o := range s.Objects {
		if o.Blocks == nil {
			return fmt.Errorf("object %s has no blocks", o.ID)
		}
	}
	for element, signal := range s.Signals() {
		if err := s.checkSignal(signal); err != nil {
			return fmt.Errorf("element %s: %w", element.ID, err)
		}
	}
	return nil
}

func (s *Scene) checkIDs() error {
	known := map[string]bool{}
	for _, e := range s.Elements() {
		if e.ID == "" || known[e.ID] {
			return fmt.Errorf("element %q has the ID %q, expected one of its own", e.Name, e.ID)
		}
		known[e.ID] = true
	}
	for _, p := range s.Programmes {
		for _, id := range p.AllElements() {
			if !known[id] {
				return fmt.Errorf("programme %s names the element %q, which the scene lacks", p.ID, id)
			}
		}
	}
	return nil
}

func (s *Scene) checkSignal(signal *Signal) error {
	if signal.Track < NoTrack || signal.Track >= s.Audio.Tracks() {
		return fmt.Errorf("track %d is not one of the %d in the audio", signal.Track+1, s.Audio.Tracks())
	}
	if signal.Blocks == nil {
		return nil
	}
	var end int64
	return EachBlock(signal.Blocks, func(b *Block) error {
		switch {
		case b.Start < end || b.End < b.Start || b.End > s.Length:
			return fmt.Errorf("a block covers samples %d to %d, expected it within %d to %d", b.Start, b.End, end, s.Length)
		case b.Ramp < 0 || b.Ramp > b.End-b.Start:
			return fmt.Errorf("the block at sample %d ramps for %d samples, expected at most %d", b.Start, b.Ramp, b.End-b.Start)
		case !b.finite():
			return fmt.Errorf("the block at sample %d holds a value that is not a finite number", b.Start)
		}
		end = b.End
		return nil
	})
}

func (s *State) finite() bool {
	c := s.Position.Coordinates
	sum := c[0] + c[1] + c[2] + s.Size.Width + s.Size.Depth + s.Size.Height + s.Gain + s.Diffuse +
		s.Importance + s.Divergence.Amount + s.Divergence.Range + s.Snap.Distance
	return !math.IsNaN(sum) && !math.IsInf(sum, 0)
}
