package mapping

import (
	"math"

	"github.com/mixbridge/mixbridge/bridge"
)

// A survey is what one pass over a signal's blocks finds.
type survey struct {
	first         bridge.State
	gaps          bool
	gainVaries    bool
	diffuseVaries bool
	gainRefused   bool // a gain that the limits do not allow
	diverges      bool
	diffuse       float64      // the highest
	importance    float64      // the highest
	scaled        bridge.Event // gains other than 0 and 1
}

// surveyBlocks looks over the blocks of a signal that is so many samples long.
func surveyBlocks(blocks bridge.Blocks, length int64, limits bridge.GainLimits) (survey, error) {
	s := survey{first: bridge.PlainState(bridge.Position{})}
	if blocks == nil {
		return s, nil
	}
	var end int64
	started := false
	err := read(blocks).withOrigin(func(b *bridge.Block, from *bridge.State) error {
		if !started {
			s.first, started = b.State, true
		}
		s.gaps, end = s.gaps || b.Start > end, b.End
		s.gainVaries = s.gainVaries || b.Gain != s.first.Gain
		s.diffuseVaries = s.diffuseVaries || b.Diffuse != s.first.Diffuse
		s.gainRefused = s.gainRefused || !gainAllowed(limits, b.Gain) || from.Gain != b.Gain && !rampAllowed(limits)
		s.diverges = s.diverges || b.Divergence.Amount > 0 && b.Divergence.Range > 0
		s.diffuse, s.importance = max(s.diffuse, b.Diffuse), max(s.importance, b.Importance)
		if b.Gain != 0 && b.Gain != 1 || from.Gain != b.Gain {
			s.scaled.Observe(b.Start, b.End, max(math.Abs(b.Gain-1), math.Abs(from.Gain-1)))
		}
		return nil
	})
	s.gaps = s.gaps || end < length
	return s, err
}

func gainAllowed(l bridge.GainLimits, gain float64) bool {
	if gain == 0 {
		return l.Mute
	}
	return gain == 1 || l.Min <= gain && gain <= l.Max
}

// rampAllowed reports whether a target holds the gains on the way from one to
// another, which one that only mutes does not.
func rampAllowed(l bridge.GainLimits) bool { return l.Max > l.Min }

// roundGain returns the nearest gain that has a code, and the change in dB.
func roundGain(l bridge.GainLimits, gain float64) (rounded, change float64) {
	if l.Steps == 0 || l.Steps == bridge.Exact || gain <= 0 {
		return gain, 0
	}
	rounded = math.Exp2(l.Steps.Round(math.Log2(max(gain, l.Min))))
	return rounded, math.Abs(decibels(rounded / gain))
}

// gainToAudio applies a signal's gains and gaps to its audio. The mix reports
// what that silences, since it matters only where there was sound.
func (f *fitter) gainToAudio(label string, s *bridge.Signal, found survey) {
	if !found.gaps && !found.gainVaries && found.first.Gain == 1 {
		return
	}
	f.applyEnvelope(s, s.Blocks)
	if found.scaled.Count > 0 {
		found.scaled.Element = label
		f.log.Add(bridge.GainApplied, found.scaled)
	}
}

func unityGain(b *bridge.Block) { b.Gain = 1 }
