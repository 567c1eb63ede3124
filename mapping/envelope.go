package mapping

import (
	"math"

	"github.com/mixbridge/mixbridge/bridge"
)

// An envelope follows the gain of blocks through time, forwards only.
type envelope struct {
	cursor bridge.Cursor
	// block is the first that ends after the time reached. Past the last, it
	// lies at the end of time.
	block bridge.Block
	from  float64 // the gain from which block ramps
}

func newEnvelope(blocks bridge.Blocks) *envelope {
	return &envelope{cursor: blocks.Cursor(), block: bridge.Block{Start: -1, End: -1}}
}

func (e *envelope) seek(at int64) {
	for e.block.End <= at {
		end, gain := e.block.End, e.block.Gain
		if !e.cursor.Next(&e.block) {
			e.block = bridge.Block{Start: math.MaxInt64, End: math.MaxInt64}
		}
		if e.from = gain; e.block.Start != end {
			e.from = e.block.Gain
		}
	}
}

// unity reports whether one block holds a gain of 1 from start to end.
func (e *envelope) unity(start, end int64) bool {
	e.seek(start)
	b := &e.block
	return b.Start <= start && end <= b.End && b.Gain == 1 && (e.from == 1 || b.Start+b.Ramp <= start)
}

// apply scales samples that begin at a time. It returns what it silenced
// outright, with the linear peak as its Error.
func (e *envelope) apply(samples []float64, at int64) (silenced bridge.Event, err error) {
	for len(samples) > 0 {
		e.seek(at)
		b := &e.block
		until, gain, ramping := b.End, b.Gain, false
		if at < b.Start {
			until, gain = b.Start, 0
		} else if at < b.Start+b.Ramp && e.from != b.Gain {
			until, ramping = b.Start+b.Ramp, true
		}
		run := samples[:min(until-at, int64(len(samples)))]
		switch {
		case ramping:
			slope := (b.Gain - e.from) / float64(b.Ramp)
			for i := range run {
				run[i] *= e.from + float64(slope*float64(at-b.Start+int64(i)))
			}
		case gain == 0:
			if level := peak(run); level > 0 {
				silenced.Observe(at, at+int64(len(run)), level)
			}
			clear(run)
		case gain != 1:
			for i := range run {
				run[i] *= gain
			}
		}
		samples, at = samples[len(run):], at+int64(len(run))
	}
	return silenced, e.cursor.Err()
}
