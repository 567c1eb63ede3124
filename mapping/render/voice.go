package render

import (
	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/mapping/render/internal/mix"
)

// A voice is a reader's place in the blocks of one part. Gains are worked out
// only for blocks that are heard, so a silent track costs no panning.
type voice struct {
	*part
	cursor      bridge.Cursor
	block, next bridge.Block
	// before is the state from which block ramps, if its Ramp is not 0.
	before   bridge.State
	from, to gains
}

// gains holds a gain for each bus, once known.
type gains struct {
	buses []float64
	known bool
}

// seek moves on to the first block that ends after a sample, if there is one.
func (v *voice) seek(at int64) bool {
	for v.block.End <= at {
		if !v.cursor.Next(&v.next) {
			return false
		}
		changed := v.next.State != v.block.State
		if !changed || v.next.Start != v.block.End {
			v.next.Ramp = 0
		}
		if changed {
			v.before, v.from, v.to = v.block.State, v.to, gains{buses: v.from.buses}
		}
		v.block = v.next
	}
	return true
}

// play adds a part's samples, the first of which is at start, to the buses.
func (r *reader) play(v *voice, samples []float32, start int64) error {
	end := start + int64(len(samples))
	for at := start; at < end; {
		if !v.seek(at) {
			return v.cursor.Err()
		}
		b := &v.block
		stop := min(b.End, end)
		switch {
		case at < b.Start:
			stop = min(b.Start, end)
		case v.loss != "":
			if b.Gain != 0 || b.Ramp > 0 && v.before.Gain != 0 {
				r.reportLost(v.part, samples[at-start:stop-start])
			}
		case at < b.Start+b.Ramp:
			stop = min(b.Start+b.Ramp, stop)
			r.ramp(v, samples[at-start:stop-start], int(at-start), at-b.Start)
		default:
			r.hold(v, samples[at-start:stop-start], int(at-start))
		}
		at = stop
	}
	return nil
}

func (r *reader) hold(v *voice, samples []float32, offset int) {
	for i, g := range r.gains(v, &v.to, &v.block.State) {
		if g != 0 {
			mix.Add(r.buses[i].input()[offset:], samples, float32(g))
		}
	}
}

// ramp plays samples that begin some way into the block's ramp.
func (r *reader) ramp(v *voice, samples []float32, offset int, elapsed int64) {
	from := r.gains(v, &v.from, &v.before)
	for i, g := range r.gains(v, &v.to, &v.block.State) {
		if g != 0 || from[i] != 0 {
			slope := (g - from[i]) / float64(v.block.Ramp)
			mix.AddRamp(r.buses[i].input()[offset:], samples, float32(from[i]+float64(slope*float64(elapsed))), float32(slope))
		}
	}
}

func (r *reader) gains(v *voice, g *gains, s *bridge.State) []float64 {
	if g.known {
		return g.buses
	}
	if g.buses == nil {
		g.buses = make([]float64, len(r.buses))
	}
	if v.route != nil {
		v.route.Gains(g.buses, s)
	} else {
		r.panner.Gains(g.buses, s)
	}
	r.reportState(v.part, s)
	g.known = true
	return g.buses
}
