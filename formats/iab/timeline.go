package iab

import (
	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/formats/iab/bitstream"
	"github.com/mixbridge/mixbridge/internal/blockstore"
)

// A timeline turns the states that frames repeat into the blocks of one signal.
type timeline struct {
	track int
	list  *blockstore.List
	open  bridge.Block // grows until the state changes; empty at first
	// plain says of a bed channel that it needs no blocks so far.
	plain bool

	// The codes last seen, so that only changes are converted.
	pan     bitstream.Pan
	zoning  zoning
	channel bitstream.Channel
}

// continues reports whether the open block reaches the sample.
func (t *timeline) continues(at int64) bool { return t.open.End == at && t.open.End > t.open.Start }

// set gives the signal a state from start to end.
func (t *timeline) set(start, end, ramp int64, state *bridge.State) error {
	if t.continues(start) && *state == t.open.State {
		t.open.End = end
		return nil
	}
	if t.open.End == 0 {
		ramp = 0
	}
	err := t.flush()
	t.open = bridge.Block{Start: start, End: end, Ramp: ramp, State: *state}
	return err
}

func (t *timeline) flush() error {
	if t.open.End == t.open.Start {
		return nil
	}
	return t.list.Add(&t.open)
}

// addChannel adds a frame of a bed channel, whose gain steps at the frame's start.
func (t *timeline) addChannel(c bitstream.Channel, start, end int64) error {
	c.AudioID = 0
	if t.continues(start) && c == t.channel {
		t.open.End = end
		return nil
	}
	t.channel = c
	state := bridge.PlainState(bridge.Position{})
	state.Gain = c.Gain.Value()
	if c.HasDecorrelation {
		state.Diffuse = c.Decorrelation.Value()
	}
	t.plain = t.plain && state.Gain == 1 && state.Diffuse == 0
	return t.set(start, end, 0, &state)
}

// addObject adds a frame of an object. ST 2098-2 does not say how a renderer
// moves between records; the one published renderer arrives at the end of the
// record's sub-block, so that is the ramp.
func (t *timeline) addObject(e *bitstream.Element, format bitstream.Format, start int64) error {
	pans, fine := e.Object.Pans, fineZones(e)
	subBlocks := format.FrameRate.SubBlocks()
	for i := 0; i < subBlocks; {
		pan := pans[0]
		zones := zoning{control: pan.ZoneControl, nine: pan.Zones, hasFine: len(fine) > 0}
		next := subBlocks
		if len(pans) > 1 {
			next = int(pans[1].SubBlock)
		}
		if zones.hasFine {
			zones.fine = fine[0].Gains
		}
		if len(fine) > 1 && int(fine[1].SubBlock) <= next {
			next, fine = int(fine[1].SubBlock), fine[1:]
		}
		if len(pans) > 1 && int(pans[1].SubBlock) == next {
			pans = pans[1:]
		}
		from, to := start+int64(format.SubBlockStart(i)), start+int64(format.SubBlockStart(next))
		if err := t.addPan(&pan, &zones, from, to, start+int64(format.SubBlockStart(i+1))-from); err != nil {
			return err
		}
		i = next
	}
	return nil
}

func (t *timeline) addPan(pan *bitstream.Pan, zones *zoning, start, end, ramp int64) error {
	pan.SubBlock = 0
	sameZones := *zones == t.zoning
	if t.continues(start) && sameZones && *pan == t.pan {
		t.open.End = end
		return nil
	}
	state := stateOf(pan)
	if state.Zones = t.open.Zones; !sameZones {
		state.Zones = zones.zones()
	}
	t.pan, t.zoning = *pan, *zones
	return t.set(start, end, ramp, &state)
}

// fineZones returns the records of an object's ObjectZoneDefinition19, if it has one.
func fineZones(object *bitstream.Element) []bitstream.Zones19 {
	for i := range object.Children {
		if c := &object.Children[i]; c.ID == bitstream.ObjectZoneDefinition19 && !c.Opaque {
			return c.Zones19
		}
	}
	return nil
}
