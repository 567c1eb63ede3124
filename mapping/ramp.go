package mapping

import (
	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/coords"
)

// rampLength returns the time for which a block really moves.
func rampLength(b *bridge.Block, from *bridge.State) int64 {
	if from.Toward(b.State, 0) == b.State {
		return 0
	}
	return b.Ramp
}

// glides reports whether a target that ramps from one fitted state to another
// would be heard to move. Fitting turns a change of coordinate system or of
// screen lock into a change of position.
func glides(from, to *bridge.State) bool {
	return from.Toward(*to, 0) != *to || from.Position.Polar != to.Position.Polar || from.Screen != to.Screen
}

// curves reports whether a ramp that is straight in its own terms is not so
// once its ends are fixed in the room.
func curves(b *bridge.Block, from *bridge.State) bool {
	plain := func(s *bridge.State) bool { return !s.Position.Polar && s.Screen == bridge.ScreenLink{} }
	return b.Ramp > 0 && glides(from, &b.State) && (!plain(from) || !plain(&b.State))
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
		longest, before = max(longest, now.Sub(before).Reach()), now
		if !b.Position.Polar && !from.Position.Polar {
			break // a straight line has equal steps
		}
	}
	losses.add(bridge.RampSampled, "", b, longest)
}
