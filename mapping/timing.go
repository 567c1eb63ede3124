package mapping

import "github.com/mixbridge/mixbridge/bridge"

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
		g := f.grid()
		return g.sample(s.fillGaps(f.scene.Length, g.settle), losses)
	}
	if !timing.Gaps {
		s = s.fillGaps(f.scene.Length, func(gap stretch) (int64, int64) { return gap.start, 0 })
	}
	if timing.Step > 0 {
		return s.events(timing, losses)
	}
	if !limits.Polar {
		s = s.joinInstants().cutArcs(losses)
	}
	if !timing.Instants {
		s = s.withoutInstants(losses)
	}
	return s
}

// fillGaps makes blocks tile a length. During a gap the object moves to where
// it is next heard, at the time and over the ramp that settle chooses, so
// that no renderer glides there afterwards.
func (s stream) fillGaps(length int64, settle func(gap stretch) (at, ramp int64)) stream {
	return func(out sink) error {
		held := bridge.Block{State: bridge.PlainState(bridge.C.Room())}
		holding := false
		err := s.withoutIdleInstants()(func(b *bridge.Block) error {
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

// withoutIdleInstants drops the blocks of no length that no block follows at
// once, since their state is never in force.
func (s stream) withoutIdleInstants() stream {
	return func(out sink) error {
		instant := bridge.Block{Start: -1}
		return s(func(b *bridge.Block) error {
			if b.Start == b.End {
				instant = *b
				return nil
			}
			if instant.Start == b.Start && b.Ramp > 0 {
				leadInto(&instant, b)
				if err := out(&instant); err != nil {
					return err
				}
			}
			return out(b)
		})
	}
}

// leadInto gives a block of no length the place of the ramp that starts from it,
// if that is in the other coordinate system. No ramp joins the two, so its own
// place is never heard, but would be once both were Cartesian.
func leadInto(instant, b *bridge.Block) {
	if instant.Start == b.Start && b.Ramp > 0 && instant.Position.Polar != b.Position.Polar {
		instant.Position, instant.Size, instant.Divergence, instant.Screen = b.Position, b.Size, b.Divergence, b.Screen
	}
}

// joinInstants applies leadInto to every block of no length.
func (s stream) joinInstants() stream {
	return func(out sink) error {
		var instant bridge.Block
		holding := false
		err := s(func(b *bridge.Block) error {
			if holding {
				leadInto(&instant, b)
				if err := out(&instant); err != nil {
					return err
				}
			}
			if holding = b.Start == b.End; holding {
				instant = *b
				return nil
			}
			return out(b)
		})
		if err != nil || !holding {
			return err
		}
		return out(&instant)
	}
}

// cutArcs cuts the ramps that fitting would bend into pieces that are nearly
// straight.
func (s stream) cutArcs(losses *tally) stream {
	return func(out sink) error {
		var piece bridge.Block
		return s.withOrigin(func(b *bridge.Block, from *bridge.State) error {
			start, arrival := b.Start, b.Start+b.Ramp
			cut := curves(b, from)
			if cut {
				losses.add(bridge.TimingRounded, "", b, float64(min(b.Ramp, arcStep)))
				sampled(b, from, arcStep, losses)
			}
			for ; cut && start+arcStep < arrival; start += arcStep {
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
