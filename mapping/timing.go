package mapping

import (
	"math"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/coords"
)

// arcStep is the longest straight piece, in samples, of a polar ramp that is
// converted for a target with free ramps. One straight ramp would cut across
// the room where the source goes round it.
const arcStep = 1024

// retime makes an object's blocks follow the target's timing. States stay in
// the source's terms, so ramps are sampled along their true path.
func (f *fitter) retime(s stream, losses *tally) stream {
	limits := f.limits.Objects
	timing := limits.Timing
	if timing.SubBlocks != nil {
		g := newGrid(f.scene, timing.SubBlocks[f.scene.FrameRate])
		return g.sample(s.fillGaps(f.scene.Length, g.settle), losses)
	}
	if !timing.Gaps {
		s = s.fillGaps(f.scene.Length, func(gap stretch) (int64, int64) { return gap.start, 0 })
	}
	if timing.Step > 0 {
		return s.events(timing, losses)
	}
	if !limits.Polar {
		s = s.cutArcs()
	}
	if !timing.Instants {
		s = s.withoutInstants(losses)
	}
	return s
}

// step returns the target's step in time, or 0 if its ramps are free.
func (f *fitter) step() int64 {
	timing := f.limits.Objects.Timing
	if timing.SubBlocks != nil {
		return newGrid(f.scene, timing.SubBlocks[f.scene.FrameRate]).step()
	}
	return timing.Step
}

// fillGaps makes blocks tile a length. During a gap the object moves to where
// it is next heard, at the time and over the ramp that settle chooses, so
// that no renderer glides there afterwards.
func (s stream) fillGaps(length int64, settle func(gap stretch) (at, ramp int64)) stream {
	return func(out sink) error {
		held := bridge.Block{State: bridge.PlainState(bridge.C.Room())}
		holding := false
		err := s(func(b *bridge.Block) error {
			next := *b
			if !holding {
				next.Start, next.Ramp = 0, 0
				held, holding = next, true
				return nil
			}
			if b.Start > held.End {
				next.Start, next.Ramp = settle(stretch{held.End, b.Start})
				held.End = next.Start
			}
			err := out(&held)
			held = next
			return err
		})
		if held.End = length; err != nil || length == 0 {
			return err
		}
		return out(&held)
	}
}

// events turns ramps into steps, each with the target's fixed glide.
func (s stream) events(timing bridge.Timing, losses *tally) stream {
	return func(out sink) error {
		var piece bridge.Block
		before := bridge.Block{End: -1}
		emit := func(start, end int64, state bridge.State) error {
			piece = bridge.Block{Start: start, End: end, State: state}
			if before.End == start {
				piece.Ramp = min(timing.Glide, end-start)
			}
			before = piece
			return out(&piece)
		}
		return s.withOrigin(func(b *bridge.Block, from *bridge.State) error {
			if b.End == b.Start {
				return nil
			}
			ramp, start := rampLength(b, from), b.Start
			if ramp <= max(timing.Step, timing.Glide) {
				losses.measure(bridge.TimingRounded, "", b, float64(glideError(&before, b, from, timing.Glide)))
				return emit(start, b.End, b.State)
			}
			losses.add(bridge.TimingRounded, "", b, float64(max(timing.Step, timing.Glide)))
			sampled(b, from, timing.Step, losses)
			for ; start+timing.Step < b.Start+ramp; start += timing.Step {
				if err := emit(start, start+timing.Step, stateAt(b, from, start+timing.Step)); err != nil {
					return err
				}
			}
			return emit(start, b.End, b.State)
		})
	}
}

// rampLength returns the time for which a block really moves.
func rampLength(b *bridge.Block, from *bridge.State) int64 {
	if from.Toward(b.State, 0) == b.State {
		return 0
	}
	return b.Ramp
}

// glideError returns by how many samples a fixed glide from the block before
// misses the ramp of b.
func glideError(before, b *bridge.Block, from *bridge.State, glide int64) int64 {
	ramp := rampLength(b, from)
	if before.End != b.Start || before.Toward(b.State, 0) == b.State {
		return ramp
	}
	glide = min(glide, b.End-b.Start)
	if *from != before.State {
		return max(ramp, glide)
	}
	return max(ramp-glide, glide-ramp)
}

// sampled reports a ramp that is cut into steps, if it is long enough for its
// path to be heard. The size is the longest way that one step covers.
func sampled(b *bridge.Block, from *bridge.State, step int64, losses *tally) {
	if b.Ramp <= 2*step || from.Position == b.Position {
		return
	}
	var longest float64
	before := coords.Vector(coords.ToCartesian(from.Position).Coordinates)
	for at := b.Start + step; at < b.Start+b.Ramp+step; at += step {
		now := coords.Vector(coords.ToCartesian(stateAt(b, from, at).Position).Coordinates)
		longest, before = math.Max(longest, now.Sub(before).Reach()), now
		if !b.Position.Polar {
			break // a straight line has equal steps
		}
	}
	losses.add(bridge.RampSampled, "", b, longest)
}

// cutArcs cuts polar ramps into pieces that are nearly straight.
func (s stream) cutArcs() stream {
	return func(out sink) error {
		var piece bridge.Block
		return s.withOrigin(func(b *bridge.Block, from *bridge.State) error {
			start, arrival := b.Start, b.Start+b.Ramp
			for ; b.Position.Polar && from.Position != b.Position && start+arcStep < arrival; start += arcStep {
				piece = bridge.Block{Start: start, End: start + arcStep, Ramp: arcStep, State: stateAt(b, from, start+arcStep)}
				if err := out(&piece); err != nil {
					return err
				}
			}
			b.Start, b.Ramp = start, arrival-start
			return out(b)
		})
	}
}

// withoutInstants drops blocks of no length. A ramp that started from one
// starts instead with a step that lasts one sample.
func (s stream) withoutInstants(losses *tally) stream {
	return func(out sink) error {
		afterInstant := false
		return s.withOrigin(func(b *bridge.Block, from *bridge.State) error {
			jumps := afterInstant && b.Ramp > 0
			if afterInstant = b.End == b.Start; afterInstant {
				return nil
			}
			if !jumps {
				return out(b)
			}
			if rampLength(b, from) > 0 {
				losses.add(bridge.TimingRounded, "", b, 1)
			}
			if rampLength(b, from) <= 1 {
				b.Ramp = 0
				return out(b)
			}
			if err := out(&bridge.Block{Start: b.Start, End: b.Start + 1, State: stateAt(b, from, b.Start+1)}); err != nil {
				return err
			}
			b.Start, b.Ramp = b.Start+1, b.Ramp-1
			return out(b)
		})
	}
}
