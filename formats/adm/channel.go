package adm

import (
	"bytes"
	"cmp"
	"errors"
	"slices"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/admxml"
	"github.com/mixbridge/mixbridge/internal/blockstore"
)

// Marks in a stored block for what only its object can settle.
const (
	openEnd   = -1 // End: the block has no duration
	wholeRamp = -1 // Ramp: it lasts as long as the block
)

const (
	// maxUnsorted bounds the blocks of a channel that is out of order, which
	// are sorted in memory.
	maxUnsorted = 100_000
	// maxKeptInBlocks bounds the bytes of unknown XML kept from all blocks.
	maxKeptInBlocks = 8 << 20
	// runOverhead is what a run costs besides its XML.
	runOverhead = 128
)

// A channel is an audioChannelFormat with its blocks as the file gives them:
// timed from the start of whichever object uses them, and not yet repaired.
type channel struct {
	*admxml.Channel
	first  *admxml.Block // nil if there is none
	blocks bridge.Blocks
	list   *blockstore.List // the same as blocks, while they are being added

	lastStart  int64
	unsorted   bool
	inDecimals bool // some time is not a count of samples
	coarse     bool // some time has under nine decimals
	headLocks  bool // some block says whether it is head-locked
	runs       []run
	runsCut    bool // runs does not cover all that it should
	inRun      bool // the last block belongs to the last run
	plainBlock bool // some block has nothing unknown
	used       bool
}

// A run is consecutive blocks that hold the same unknown XML.
type run struct {
	first, last int64 // see blockKey
	admxml.Unknown
}

// blockKey orders blocks by their start, an instant before the block that it leads.
func blockKey(b *bridge.Block) int64 {
	if b.End == b.Start {
		return 2 * b.Start
	}
	return 2*b.Start + 1
}

// channelReader is the state of the decoder while blocks stream in.
type channelReader struct {
	store       *blockstore.Store
	channels    map[*admxml.Channel]*channel
	current     *channel
	block       bridge.Block
	line        int // of that block
	blockCount  int64
	keptBytes   int
	sawPolar    bool
	lastZones   []admxml.Zone
	lastExclude bridge.Zones
}

func (d *decoder) addBlock(c *admxml.Channel, b *admxml.Block) error {
	if d.blockCount++; d.blockCount%4096 == 0 && d.ctx.Err() != nil {
		return d.ctx.Err()
	}
	first := d.current == nil || d.current.Channel != c
	if d.line = b.Line; d.findings != nil {
		d.checkBlock(c, b, first)
	}
	if first {
		list := d.store.NewList()
		d.current = &channel{Channel: c, first: b.Clone(), blocks: list, list: list}
		d.channels[c] = d.current
	}
	ch, out, rate := d.current, &d.block, d.scene.SampleRate
	if c.Type != admxml.Objects && c.Type != admxml.DirectSpeakers && c.Type != admxml.HOA {
		return nil
	}
	*out = bridge.Block{Start: b.Start.Samples(rate), End: openEnd}
	if b.Duration.Given() {
		out.End = b.Duration.SamplesAfter(b.Start, rate)
		if !b.Duration.IsCounted() {
			ch.inDecimals, ch.coarse = true, ch.coarse || !b.Duration.IsFine()
		}
	}
	switch {
	case b.Jump.Value == 1:
		out.Ramp = b.Interpolation.Samples(rate)
	case c.Type == admxml.Objects || b.Jump.Given: // BS.2076-3 lets any type ask for a ramp
		out.Ramp = wholeRamp
	}
	if err := d.readState(&out.State, b); err != nil {
		if at, ok := errors.AsType[*admxml.Error](err); ok && d.findings != nil {
			return d.findings.Blame(ruleValue, d.fault(d.place(at.Line), at.Err)) // and on to the next block
		}
		return err
	}
	ch.unsorted = ch.unsorted || out.Start < ch.lastStart
	ch.lastStart, ch.headLocks = out.Start, ch.headLocks || b.HeadLocked.Given
	d.keepUnknown(ch, b.Unknown, blockKey(out))
	return ch.list.Add(out)
}

func (d *decoder) keepUnknown(ch *channel, u admxml.Unknown, key int64) {
	if u.IsZero() {
		ch.inRun, ch.plainBlock = false, true
		return
	}
	if ch.inRun {
		if last := &ch.runs[len(ch.runs)-1]; bytes.Equal(last.Attrs, u.Attrs) && bytes.Equal(last.Elements, u.Elements) {
			last.last = key
			return
		}
	}
	size := len(u.Attrs) + len(u.Elements) + runOverhead
	if ch.inRun = d.keptBytes+size <= maxKeptInBlocks; !ch.inRun {
		ch.runsCut = true
		return
	}
	d.keptBytes += size
	ch.runs = append(ch.runs, run{key, key, admxml.Unknown{Attrs: bytes.Clone(u.Attrs), Elements: bytes.Clone(u.Elements)}})
}

// sortBlocks puts a channel's blocks in order of time.
func (d *decoder) sortBlocks(ch *channel) error {
	if ch.blocks.Len() > maxUnsorted {
		return d.malformed(ch.Line, "the %d blocks of %s are out of order, and at most %d can be sorted; expected rising rtime",
			ch.blocks.Len(), ch.ID, maxUnsorted)
	}
	all := make([]bridge.Block, 0, ch.blocks.Len())
	if err := bridge.EachBlock(ch.blocks, func(b *bridge.Block) error {
		all = append(all, *b)
		return nil
	}); err != nil {
		return err
	}
	slices.SortStableFunc(all, func(a, b bridge.Block) int { return cmp.Compare(blockKey(&a), blockKey(&b)) })
	list := d.store.NewList()
	for i := range all {
		if err := list.Add(&all[i]); err != nil {
			return err
		}
	}
	ch.blocks = list
	if len(ch.runs) > 1 || len(ch.runs) == 1 && ch.plainBlock {
		ch.runs, ch.runsCut = nil, true
	}
	d.repaired(ruleTime, ch.Line, ch.label(), "blocks that were out of order were sorted")
	return nil
}

func (ch *channel) label() string { return cmp.Or(ch.Name, ch.ID) }
