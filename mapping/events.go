package mapping

import "github.com/mixbridge/mixbridge/bridge"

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

// glideError returns by how many samples a fixed glide from the block before
// misses the ramp of b.
func glideError(before, b *bridge.Block, from *bridge.State, glide int64) int64 {
	ramp := rampLength(b, from)
	if before.End != b.Start || !glides(&before.State, &b.State) {
		return ramp
	}
	glide = min(glide, b.End-b.Start)
	if *from != before.State || curves(b, from) {
		return max(ramp, glide)
	}
	return max(ramp-glide, glide-ramp)
}
