package mapping

import "github.com/mixbridge/mixbridge/bridge"

// A sink takes blocks in order. It may change the block that it is given, and
// must not keep it.
type sink func(*bridge.Block) error

// A stream pushes the blocks of one signal into a sink. Steps that change
// blocks are functions from streams to streams.
type stream func(sink) error

func read(blocks bridge.Blocks) stream {
	return func(out sink) error { return bridge.EachBlock(blocks, out) }
}

// each changes every block in place.
func (s stream) each(change func(*bridge.Block)) stream {
	return func(out sink) error {
		return s(func(b *bridge.Block) error {
			change(b)
			return out(b)
		})
	}
}

// withOrigin visits every block with the state that it starts from: its own,
// unless it ramps from the block before.
func (s stream) withOrigin(visit func(b *bridge.Block, from *bridge.State) error) error {
	before := bridge.Block{End: -1}
	var from bridge.State
	return s(func(b *bridge.Block) error {
		if from = b.State; before.End == b.Start && b.Ramp > 0 {
			from = before.State
		}
		before = *b
		return visit(b, &from)
	})
}

// stateAt returns the state that a block has reached at a time within it.
func stateAt(b *bridge.Block, from *bridge.State, at int64) bridge.State {
	if at >= b.Start+b.Ramp || *from == b.State {
		return b.State
	}
	return from.Toward(b.State, float64(at-b.Start)/float64(b.Ramp))
}

// joinEqual merges each block into the one before if it changes nothing.
func (s stream) joinEqual() stream {
	return func(out sink) error {
		var held bridge.Block
		holding := false
		err := s(func(b *bridge.Block) error {
			if holding && held.End == b.Start && held.State == b.State {
				held.End = b.End
				return nil
			}
			if holding {
				if err := out(&held); err != nil {
					return err
				}
			}
			held, holding = *b, true
			return nil
		})
		if err != nil || !holding {
			return err
		}
		return out(&held)
	}
}

// within keeps the parts of blocks that lie in stretches, which are in order.
// A cut in mid-ramp keeps the movement: a block of no length marks the point
// reached, and the rest of the ramp follows.
func (s stream) within(stretches []stretch) stream {
	return func(out sink) error {
		rest, joined := stretches, int64(-1)
		var piece bridge.Block
		return s.withOrigin(func(b *bridge.Block, from *bridge.State) error {
			for len(rest) > 0 && rest[0].end <= b.Start {
				rest = rest[1:]
			}
			for _, w := range rest {
				if w.start > b.End || w.start == b.End && b.End > b.Start {
					break
				}
				start, end := max(b.Start, w.start), min(b.End, w.end)
				ramp := max(min(b.Start+b.Ramp, end)-start, 0)
				if ramp > 0 && joined != start && *from != b.State {
					piece = bridge.Block{Start: start, End: start, State: stateAt(b, from, start)}
					if err := out(&piece); err != nil {
						return err
					}
				}
				piece = bridge.Block{Start: start, End: end, Ramp: ramp, State: stateAt(b, from, end)}
				joined = end
				if err := out(&piece); err != nil {
					return err
				}
			}
			return nil
		})
	}
}
