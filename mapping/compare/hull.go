package compare

import (
	"math"
	"math/bits"

	"github.com/mixbridge/mixbridge/bridge"
)

// A paramSet has one bit for each param.
type paramSet uint32

const (
	gainOnly   paramSet = 1 << gain
	allButGain paramSet = (1<<params - 1) &^ gainOnly
	// placing is what says nothing about a channel that feeds a named speaker.
	placing paramSet = 1<<posX | 1<<posY | 1<<posZ | 1<<madeCartesian | 1<<madePolar
)

func (s paramSet) has(p param) bool { return s>>p&1 == 1 }

func (s paramSet) size() int { return bits.OnesCount32(uint32(s)) }

// A hull measures how far a state of the output lies from all that the source
// passes through in some stretch of time.
type hull struct {
	terms *terms
	got   bridge.State
	// exact follows curved legs sample by sample.
	exact bool

	empty, curved bool
	low, high     [gliding]float64
	// errors holds the result; extra is what the source's own states add to the
	// limits.
	errors, extra [params]float64
}

func (h *hull) reset(t *terms, got *bridge.State, exact bool) {
	*h = hull{terms: t, got: *got, exact: exact, empty: true}
	for p := range gliding {
		h.low[p], h.high[p] = math.Inf(1), math.Inf(-1)
	}
}

// include adds what a path does from one time to another, inclusive.
func (h *hull) include(p *path, from, to int64) {
	legs := p.around(from, to)
	for i := range legs {
		l := &legs[i]
		first, last := min(max(from, l.start), l.end), min(to, l.end)
		h.stretchTo(l.at(first))
		if l.moving && last > first {
			h.stretchTo(l.at(last))
			h.curved = h.curved || l.curved()
			for t := first + 1; h.exact && l.curved() && t < last; t++ {
				h.stretchTo(l.at(t))
			}
		}
		h.allowFor(&l.to.State, l.curved())
		if l.moving {
			h.allowFor(&l.from.State, l.curved())
		}
		h.tryStep(&l.to.State)
	}
}

func (h *hull) stretchTo(p pose) {
	for i, v := range glidingValues(&p.State, h.got.Position.Polar) {
		if v < h.low[i] { // faster than min and max, which must look for NaN
			h.low[i] = v
		}
		if v > h.high[i] {
			h.high[i] = v
		}
	}
	h.low[gain] = min(h.low[gain], p.leastGain)
	if h.terms.limit[screenLost] > 0 && p.Position.Polar && !h.got.Position.Polar {
		// A polar size is converted where the object ends up.
		p.Position = h.terms.edges.Lock(p.Position, p.Screen)
		values := glidingValues(&p.State, false)
		for i := width; i <= height; i++ {
			h.low[i], h.high[i] = min(h.low[i], values[i]), max(h.high[i], values[i])
		}
	}
}

// allowFor admits the reported moves that a state of the source gives cause
// for, and no further than it does: raising an object to ear level is no
// excuse for moving it sideways, or for moving one that was never below.
func (h *hull) allowFor(s *bridge.State, curved bool) {
	t := h.terms
	if t.widened > 0 && s.Divergence.Amount > 0 {
		h.extra[width] = max(h.extra[width], t.widened*max(1, count(!s.Position.Polar)*s.Divergence.Range))
	}
	if t.below == 0 && t.outside == 0 && t.screen == 0 {
		return
	}
	locked := s.Screen.Horizontal != bridge.NoEdge || s.Screen.Vertical != bridge.NoEdge
	// On these routes the point that is moved is not the one that is at hand.
	indirect := locked || curved || s.Position.Polar && s.Position.Coordinates[2] > 1
	for axis, v := range room(s.Position) {
		outside, below := max(math.Abs(v)-1, 0), max(-v, 0)
		if indirect {
			outside, below = t.outside, t.below
		}
		move := min(outside, t.outside)
		if param(axis) == posZ {
			move += min(below, t.below)
		}
		if locked {
			move += t.screen
		}
		h.extra[axis] = max(h.extra[axis], move)
	}
}

// tryStep keeps, for each family of params, the state that comes nearest.
func (h *hull) tryStep(want *bridge.State) {
	if sameSteps(want, &h.got) { // nothing can come nearer
		clear(h.errors[gliding:])
		h.empty = false
		return
	}
	var e [params]float64
	steppedErrors(&e, want, &h.got)
	for i := range len(families) - 1 {
		first, end := families[i], families[i+1]
		if h.empty || h.weigh(&e, first, end) < h.weigh(&h.errors, first, end) {
			copy(h.errors[first:end], e[first:end])
		}
	}
	h.empty = false
}

func (h *hull) weigh(e *[params]float64, first, end param) (weight float64) {
	const overLimit = 1e6
	for p := first; p < end; p++ {
		weight += e[p] + overLimit*count(e[p] > h.limit(p))
	}
	return weight
}

func (h *hull) limit(p param) float64 { return h.terms.limit[p] + h.extra[p] + slack }

// finish completes errors, and returns which of some params exceed their limits.
func (h *hull) finish(asked paramSet) (over paramSet) {
	for p, v := range glidingValues(&h.got, h.got.Position.Polar) {
		if h.errors[p] = 0; v < h.low[p] || v > h.high[p] {
			h.errors[p] = max(h.low[p]-v, v-h.high[p])
		}
	}
	if h.got.Divergence.Amount == 0 || h.high[divergence] == 0 {
		h.errors[divergenceRange] = 0
	}
	if h.errors[gain] > slack {
		h.errors[gain] = math.Inf(1) // a mute or an inversion has no size in dB
		if ratio := h.got.Gain / min(max(h.got.Gain, h.low[gain]), h.high[gain]); ratio > 0 {
			h.errors[gain] = math.Abs(decibels(ratio))
		}
	}
	for p := range params {
		if !asked.has(p) {
			h.errors[p] = 0
		} else if h.errors[p] > h.limit(p) {
			over |= 1 << p
		}
	}
	return over
}
