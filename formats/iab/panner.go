package iab

import (
	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/formats/iab/bitstream"
)

// A panner turns the blocks of one object into the records of each frame.
type panner struct {
	label  string
	cursor bridge.Cursor
	format bitstream.Format
	limits *bridge.ObjectLimits

	start  int64        // of the frame in hand
	block  bridge.Block // the current one; empty at first
	pan    bitstream.Pan
	zoning zoning
	// refined gathers the frames in which nine zones had to be given as nineteen.
	refined bridge.Event
}

// records are an object's pan and fine zone records for one frame.
type records struct {
	pans []bitstream.Pan
	fine []bitstream.Zones19
}

// frame fills out for the frame that starts at a sample. As in Dolby's
// streams, a sub-block has a record only if something changes.
func (p *panner) frame(start int64, out *records) error {
	p.start, out.pans, out.fine = start, out.pans[:0], out.fine[:0]
	end := start + int64(p.format.Samples())
	var fine, coarse bool
	for i := range p.format.FrameRate.SubBlocks() {
		at := start + int64(p.format.SubBlockStart(i))
		if i > 0 && p.block.End > at {
			continue
		}
		for p.block.End <= at {
			if err := p.advance(); err != nil {
				return err
			}
		}
		fine, coarse = fine || p.zoning.hasFine, coarse || !p.zoning.hasFine
		out.add(uint8(i), p.pan, &p.zoning, p.limits.FineZones)
		if p.block.End >= end {
			break
		}
	}
	if !fine {
		out.fine = out.fine[:0]
	} else if coarse {
		p.refined.Observe(start, end, 0)
	}
	return nil
}

func (p *panner) report(log *bridge.Log) {
	if event := p.refined; event.Count > 0 {
		event.Element, event.Detail = p.label, "nine zones were given as nineteen in frames that use both"
		log.Add(bridge.ZoneApproximated, event)
	}
}

func (r *records) add(subBlock uint8, pan bitstream.Pan, z *zoning, withFine bool) {
	if n := len(r.pans); n > 0 {
		pan.SubBlock = r.pans[n-1].SubBlock
	}
	if n := len(r.pans); n == 0 || pan != r.pans[n-1] {
		pan.SubBlock = subBlock
		r.pans = append(r.pans, pan)
	}
	if !withFine {
		return
	}
	gains := z.fine
	if !z.hasFine {
		gains = refine(z)
	}
	if n := len(r.fine); n == 0 || gains != r.fine[n-1].Gains {
		r.fine = append(r.fine, bitstream.Zones19{SubBlock: subBlock, Gains: gains})
	}
}

// refine says nine zones as nineteen, which cover a whole frame or none of it.
// A centre zone that the nine lack takes the greater of its neighbours.
func refine(z *zoning) (fine [19]bitstream.ZoneGain) {
	g := z.gains()
	rear, top := max(g[5], g[6]), max(g[7], g[8])
	for i, v := range [19]float64{
		g[0], g[1], g[2], g[0], g[1], g[2], g[5], rear, g[6], g[5], rear, g[6], g[3], g[3], g[4], g[4], g[7], top, g[8],
	} {
		fine[i] = bitstream.ZoneGainOf(v)
	}
	return fine
}

// advance moves to the next block, and refuses one that does not fit.
func (p *panner) advance() error {
	b := &p.block
	before := *b
	if !p.cursor.Next(b) {
		if err := p.cursor.Err(); err != nil {
			return err
		}
		return bridge.DoesNotFit("%s has no block at sample %d, expected blocks with no gaps", p.label, before.End)
	}
	ramp, _ := p.subBlockAt(b.Start)
	switch _, onGrid := p.subBlockAt(b.End); {
	case b.Start != before.End:
		return bridge.DoesNotFit("%s has a block that starts at sample %d, expected one at %d", p.label, b.Start, before.End)
	case b.End <= b.Start || !onGrid:
		return bridge.DoesNotFit("%s has a block from sample %d to %d, expected one or more whole sub-blocks", p.label, b.Start, b.End)
	case b.Start > 0 && b.Ramp != ramp && b.State != before.State:
		return bridge.DoesNotFit("%s ramps for %d samples at sample %d, expected one sub-block of %d", p.label, b.Ramp, b.Start, ramp)
	}
	p.pan = panOf(&b.State)
	coded := stateOf(&p.pan)
	what := misfit(&b.State, &coded, p.limits)
	if b.Zones != before.Zones {
		if p.zoning, _ = zoningOf(b.Zones); !zonesFit(b.Zones, p.limits) {
			what = "choice of zones"
		}
	}
	if what != "" {
		return bridge.DoesNotFit("at sample %d the %s of %s is not one that the target holds", b.Start, what, p.label)
	}
	p.pan.ZoneControl, p.pan.Zones = p.zoning.control, p.zoning.nine
	return nil
}

// subBlockAt returns the length of the sub-block that starts at a sample, if one does.
func (p *panner) subBlockAt(sample int64) (length int64, ok bool) {
	n := p.format.Samples()
	offset := int(sample - p.start)
	if sample < p.start || sample >= p.start+int64(n) { // dividing in 64 bits is slow, and seldom needed
		offset = int(sample % int64(n))
	}
	i := int(uint32(offset*p.format.FrameRate.SubBlocks()) / uint32(n))
	return int64(p.format.SubBlockStart(i+1) - offset), p.format.SubBlockStart(i) == offset
}
