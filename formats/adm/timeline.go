package adm

import (
	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/admxml"
)

// A placement is what an object, and those above it, lay over a channel's blocks.
type placement struct {
	zero       int64 // the sample from which rtime counts
	start, end int64 // the object plays between these
	gain       float64
	offset     [6]float64 // by admxml.Axis
	headLocked bool
}

// A timeline is a channel's blocks as one object plays them. It works them
// out as they are read, so objects that share a channel share its storage.
type timeline struct {
	placement
	channel *channel
	dolby   bool
	loose   bool // a gap of one sample is a slip, and not meant
	count   int64
}

// timeFaults counts what a pass over a timeline had to mend.
type timeFaults struct {
	missed, overlapped, overran, longRamp, unmoved bridge.Event
}

func (t *timeline) Len() int64 { return t.count }

func (t *timeline) Cursor() bridge.Cursor { return t.cursor() }

func (t *timeline) cursor() *timeCursor {
	c := &timeCursor{timeline: t, source: t.channel.blocks.Cursor()}
	c.previous.End = -1
	if c.advance(); c.more && t.loose && c.ahead.Start == t.zero+1 && c.ahead.End != c.ahead.Start {
		c.faults.missed.Observe(t.zero, t.zero, 0)
		c.ahead.Start--
	}
	return c
}

type timeCursor struct {
	*timeline
	source          bridge.Cursor
	previous, ahead bridge.Block
	more            bool // ahead holds a block
	faults          timeFaults
}

func (c *timeCursor) advance() {
	if c.more = c.source.Next(&c.ahead); c.more {
		c.ahead.Start += c.zero
		if c.ahead.End != openEnd {
			c.ahead.End += c.zero
		}
	}
}

func (c *timeCursor) Err() error { return c.source.Err() }

func (c *timeCursor) Next(out *bridge.Block) bool {
	for c.more {
		b := c.ahead
		c.advance()
		c.join(&b)
		c.fold(&b)
		if b.Start != c.previous.End {
			b.Ramp = 0 // there is nothing to ramp from
		}
		plays := !c.spellsGap(&b) && c.clip(&b)
		c.previous = b
		if plays {
			*out = b
			return true
		}
	}
	return false
}

// resting returns the state with which the encoder fills a gap after s.
func resting(s bridge.State) bridge.State {
	s.Gain, s.Importance = 0, 0
	return s
}

// spellsGap reports whether a block is a mute that stands for a gap: it only
// silences the block before, and no ramp leads into it or out of it.
func (c *timeCursor) spellsGap(b *bridge.Block) bool {
	return b.Gain == 0 && c.channel.Type == admxml.Objects && b.Ramp == 0 && b.End > b.Start && b.Start == c.previous.End &&
		c.more && (c.ahead.Ramp == 0 || c.ahead.End == c.ahead.Start) && b.State == resting(c.previous.State)
}

// join settles where a block ends, and how long it ramps.
func (c *timeCursor) join(b *bridge.Block) {
	next := c.end
	if c.more {
		next = c.ahead.Start
	}
	switch miss := next - b.End; {
	case b.End == openEnd:
		b.End = max(next, b.Start)
	case miss == -1 && next >= b.Start, miss == 1 && c.loose && b.End > b.Start:
		c.faults.missed.Observe(min(next, b.End), max(next, b.End), 0)
		b.End = next
	case miss < 0 && c.more:
		c.faults.overlapped.Observe(next, b.End, 0)
		b.End = next
	}
	length := b.End - b.Start
	// The Dolby profile has one ramp for every block, however short.
	if b.Ramp > length+1 && !c.dolby {
		c.faults.longRamp.Observe(b.Start, b.End, 0)
	}
	if b.Ramp == wholeRamp || b.Ramp > length {
		b.Ramp = length
	}
}

// fold lays the object's settings over a block.
func (c *timeCursor) fold(b *bridge.Block) {
	if c.dolby && b.Gain == 0 {
		b.Importance = 1 // the profile spells a mute as gain 0 with importance 0
	}
	b.Gain = b.Gain*c.gain + 0
	b.HeadLocked = b.HeadLocked || c.headLocked && !c.channel.headLocks
	if c.offset == [6]float64{} {
		return
	}
	p := &b.Position
	if c.channel.Type != admxml.Objects || [3]float64(c.offset[firstAxis(!p.Polar):]) != [3]float64{} {
		c.faults.unmoved.Observe(b.Start, b.End, 0)
	}
	if c.channel.Type != admxml.Objects {
		return
	}
	for i := range p.Coordinates {
		p.Coordinates[i] += c.offset[int(firstAxis(p.Polar))+i]
	}
	if p.Polar {
		p.Coordinates[2] = max(p.Coordinates[2], 0)
		*p = tidyPolar(*p)
	}
}

// clip cuts a block to the time in which the object plays, and reports
// whether anything is left.
func (c *timeCursor) clip(b *bridge.Block) bool {
	if b.End > c.end {
		c.faults.overran.Observe(min(b.Start, c.end), c.end, 0)
		if b.Start >= c.end {
			return false
		}
		if b.End = c.end; b.Ramp > b.End-b.Start {
			b.State = c.previous.Toward(b.State, float64(b.End-b.Start)/float64(b.Ramp))
			b.Ramp = b.End - b.Start
		}
	}
	if b.Start < c.start {
		b.Start, b.Ramp = min(c.start, b.End), 0
		return b.End > c.start
	}
	return true
}

// isLoose reports whether times may miss by a sample. Counts are taken at
// their word, as are nine decimals from a writer that declares its version.
func (d *decoder) isLoose(inDecimals, coarse bool) bool {
	return inDecimals && (coarse || d.doc.Version == "")
}

// maxReplays bounds the blocks that are gone through again because objects
// share a channel.
const maxReplays = 20_000_000

// timelineOf counts a channel's blocks as an object plays them, and logs what
// that has to mend. For a bed or a field it gives nil if they change nothing.
func (d *decoder) timelineOf(ch *channel, at placement, o *admxml.Object) (bridge.Blocks, error) {
	if err := d.ctx.Err(); err != nil {
		return nil, err
	}
	if ch.used {
		if d.replays += ch.blocks.Len(); d.replays > maxReplays {
			return nil, d.malformed(o.Line, "objects that share channels repeat more blocks than the limit of %d", maxReplays)
		}
	}
	ch.used = true
	t := &timeline{placement: at, channel: ch, dolby: d.dolby, loose: d.isLoose(ch.inDecimals, ch.coarse)}
	c := t.cursor()
	var b bridge.Block
	for c.Next(&b) {
		t.count++
	}
	d.checkTimes(ch, &c.faults)
	note := func(code bridge.Code, e bridge.Event, detail string) {
		if e.Element, e.Detail = labelOf(o), detail; e.Count > 0 {
			d.log.Add(code, e)
		}
	}
	note(bridge.InputRepaired, c.faults.missed, "block times that missed by a sample were joined")
	note(bridge.InputRepaired, c.faults.overlapped, "blocks that overlapped were ended where the next begins")
	note(bridge.InputRepaired, c.faults.overran, "blocks that ran past the end of their object or of the audio were cut")
	note(bridge.InputRepaired, c.faults.longRamp, "ramps longer than their blocks were shortened")
	note(bridge.ParameterIgnored, c.faults.unmoved, "a positionOffset on speakers, on a sound field or in the other coordinate system")
	if ch.Type != admxml.Objects && t.count == 1 && b == (bridge.Block{End: d.scene.Length, State: bridge.PlainState(bridge.Position{})}) {
		return nil, c.Err()
	}
	return t, c.Err()
}
