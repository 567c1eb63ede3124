package mapping

import "github.com/mixbridge/mixbridge/bridge"

// A grid is the pan sub-blocks of a framed target, numbered from 0 through
// the whole scene.
type grid struct {
	frame int64 // samples in a frame
	parts int64 // sub-blocks in a frame
}

func (f *fitter) grid() grid {
	rate := f.scene.FrameRate
	return grid{rate.Samples(1, f.scene.SampleRate), int64(max(f.limits.Objects.Timing.SubBlocks[rate], 1))}
}

// start returns the first sample of sub-block k.
func (g grid) start(k int64) int64 { return (k*g.frame + g.parts - 1) / g.parts }

// index returns the sub-block that holds a sample.
func (g grid) index(sample int64) int64 { return sample * g.parts / g.frame }

func (g grid) aligned(sample int64) bool { return g.start(g.index(sample)) == sample }

// step returns the length of the longest sub-block.
func (g grid) step() int64 { return g.start(1) }

// settle picks the first sub-block that lies wholly in a gap. If there is
// none, the object jumps where it is next heard.
func (g grid) settle(gap stretch) (at, ramp int64) {
	k := g.index(gap.start)
	if !g.aligned(gap.start) {
		k++
	}
	if g.start(k+1) > gap.end {
		return gap.end, 0
	}
	return g.start(k), g.start(k+1) - g.start(k)
}

// sample puts blocks that tile the scene onto the grid. Each sub-block gets
// the state that the source has reached at its end, because a renderer takes
// a pan value as the target for the end of its sub-block.
func (g grid) sample(s stream, losses *tally) stream {
	return func(out sink) error {
		var next int64
		var piece bridge.Block
		var before bridge.State
		emit := func(until int64, state bridge.State) error {
			piece = bridge.Block{Start: g.start(next), End: g.start(until), State: state}
			if next > 0 {
				piece.Ramp = g.start(next+1) - piece.Start
			}
			next = until
			return out(&piece)
		}
		return s.withOrigin(func(b *bridge.Block, from *bridge.State) error {
			if b.End == b.Start {
				return nil
			}
			ramp := rampLength(b, from)
			if !g.keeps(&before, b, from) {
				losses.add(bridge.TimingRounded, "", b, float64(g.step()))
			}
			sampled(b, from, g.step(), losses)
			before = b.State
			for g.start(next+1) < b.Start+ramp {
				if err := emit(next+1, stateAt(b, from, g.start(next+1))); err != nil {
					return err
				}
			}
			if until := g.index(b.End); until > next {
				return emit(until, b.State)
			}
			return nil
		})
	}
}

// keeps reports whether the grid holds the change that b makes exactly.
func (g grid) keeps(before *bridge.State, b *bridge.Block, from *bridge.State) bool {
	ramp := rampLength(b, from)
	switch {
	case b.Start == 0:
		return ramp == 0
	case ramp > 0:
		return !curves(b, from) && *from == *before && g.aligned(b.Start) && g.aligned(b.Start+ramp)
	case *before == b.State:
		return true
	}
	return !glides(before, &b.State) && g.aligned(b.Start)
}
