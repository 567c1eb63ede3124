package compare

import (
	"sort"

	"github.com/mixbridge/mixbridge/bridge"
)

// A pose is a state whose gain may be anything from leastGain up to Gain.
type pose struct {
	bridge.State
	leastGain float64
}

func (p *pose) muted() bool { return p.Gain == 0 && p.leastGain == 0 }

// A leg is the ramp of a block, or the rest of it.
type leg struct {
	start, end int64
	from, to   pose
	moving     bool
}

// at returns the pose at a time from start to end.
func (l *leg) at(t int64) pose {
	if !l.moving || t >= l.end {
		return l.to
	}
	fraction := float64(t-l.start) / float64(l.end-l.start)
	return pose{l.from.Toward(l.to.State, fraction), l.from.leastGain + (l.to.leastGain-l.from.leastGain)*fraction}
}

func (l *leg) muted() bool { return l.from.muted() && l.to.muted() }

// curved reports whether the leg is not a straight line through the room.
func (l *leg) curved() bool { return l.moving && l.to.Position.Polar }

// A path holds the legs of a voice around the time reached.
type path struct {
	voice  *voice
	cursor bridge.Cursor
	legs   []leg
	// block is the last that was read, and reached is its pose.
	block   bridge.Block
	reached pose
	ended   bool
}

func newPath(v *voice) *path {
	return &path{voice: v, cursor: v.Blocks.Cursor(), block: bridge.Block{End: -1}}
}

// cover makes the path hold all from one time to another, and the leg before.
// Times never go back.
func (p *path) cover(from, to int64) error {
	p.forget(from)
	for !p.ended && p.block.End <= to {
		joint, origin := p.block.End, p.reached
		if p.ended = !p.cursor.Next(&p.block); p.ended {
			break
		}
		b, start := &p.block, p.block.Start
		p.reached = p.voice.pose(&b.State)
		if start == joint && b.Ramp > 0 && origin != p.reached {
			p.legs = append(p.legs, leg{start, start + b.Ramp, origin, p.reached, true})
			start += b.Ramp
		}
		if start < b.End {
			p.legs = append(p.legs, leg{start, b.End, p.reached, p.reached, false})
		}
		if b.End <= from {
			p.forget(from)
		}
	}
	return p.cursor.Err()
}

func (p *path) forget(before int64) {
	if i := p.find(before) - 1; i > 0 {
		p.legs = p.legs[:copy(p.legs, p.legs[i:])]
	}
}

// find returns the index of the first leg that ends after a time.
func (p *path) find(t int64) int {
	return sort.Search(len(p.legs), func(i int) bool { return p.legs[i].end > t })
}

// legAt returns the leg that holds a time, or nil in a gap, and when that
// changes; limit if that is sooner.
func (p *path) legAt(t, limit int64) (l *leg, until int64) {
	i := p.find(t)
	switch {
	case i == len(p.legs):
		return nil, limit
	case p.legs[i].start > t:
		return nil, min(p.legs[i].start, limit)
	}
	return &p.legs[i], min(p.legs[i].end, limit)
}

// around returns the legs that touch the times from one to another, inclusive.
// A gap stands for the leg before it, since that is where the voice was left.
func (p *path) around(from, to int64) []leg {
	first := p.find(from)
	last := first
	for last < len(p.legs) && p.legs[last].start <= to {
		last++
	}
	if first > 0 && (first == len(p.legs) || p.legs[first].start > from) {
		first--
	}
	return p.legs[first:last]
}

// steadyGain returns the gain if it is the same, with no gap, from one time up
// to another.
func (p *path) steadyGain(from, to int64) (g float64, steady bool) {
	for i, t := p.find(from), from; t < to; i++ {
		if i == len(p.legs) {
			return 0, false
		}
		l := &p.legs[i]
		if t == from {
			g = l.to.Gain
		}
		if l.start > t || l.from.Gain != g || l.to.Gain != g || l.from.leastGain != g || l.to.leastGain != g {
			return 0, false
		}
		t = l.end
	}
	return g, true
}
