package iab

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"slices"

	"github.com/mixbridge/mixbridge/formats/iab/bitstream"
)

// A series holds a summary of the frame in hand and of the one before.
type series struct {
	now, before []byte
	started     bool
}

func (s *series) add(values ...uint32) {
	for _, v := range values {
		s.now = binary.BigEndian.AppendUint32(s.now, v)
	}
}

// changed ends a frame's summary, and reports whether it differs from the last.
func (s *series) changed() bool {
	differs := s.started && !bytes.Equal(s.now, s.before)
	s.now, s.before, s.started = s.before[:0], s.now, true
	return differs
}

// history is what a profile needs to stay the same from frame to frame.
type history struct {
	beds, order series
	objects     map[uint32]objectMark // by MetaID
	metaIDs     []uint32
}

type objectMark struct {
	bitstream.Condition
	content bitstream.Content
	text    uint32 // its checksum
}

// checkSequence checks the list of the frame's elements, in itself and against
// the frame before.
func (a *audit) checkSequence() {
	a.metaIDs = a.metaIDs[:0]
	for _, p := range a.frame.parts {
		if p.above >= 0 {
			continue
		}
		if a.order.add(uint32(p.kind), p.meta); p.kind == bitstream.ObjectDefinition {
			a.metaIDs = append(a.metaIDs, p.meta)
			a.followObject(p.element)
			continue
		}
		bed := &p.element.Bed
		a.beds.add(p.meta, uint32(len(bed.Channels)))
		for _, c := range bed.Channels {
			a.beds.add(uint32(c.ID))
		}
		if a.has(forIMF) {
			a.beds.add(uint32(bed.Description.Content), crc32.ChecksumIEEE(bed.Description.Text))
		}
	}
	if a.beds.changed() && a.has(forIMF|ofDolbyCinema) {
		a.broke(ruleBedChange, nil, "found other beds, channels or descriptions than in the frame before, expected the same")
	}
	if a.order.changed() && a.has(ofDolbyIMF) {
		a.broke(ruleOrder, nil, "found another sequence of beds and objects than in the frame before, expected the same")
	}
	a.checkOrder()
	if a.has(ofDolbyCinema) {
		a.checkNumbering()
	}
}

func (a *audit) checkOrder() {
	if !a.has(ofDolbyIMF) {
		return
	}
	if e := misplaced(a.frame.Elements); e != nil {
		a.broke(ruleOrder, e, "found it out of place, expected PCM for each signal, in order, just before its bed or object")
	}
}

func (a *audit) checkNumbering() {
	slices.Sort(a.metaIDs)
	for i, id := range a.metaIDs {
		if id != uint32(i+1) {
			a.broke(ruleMetaID, nil, "found an object with MetaID %d, expected %d: they run from 1 with no gaps", id, i+1)
			return
		}
	}
}

func (a *audit) followObject(e *bitstream.Element) {
	if !a.has(forIMF) {
		return
	}
	o := &e.Object
	mark := objectMark{o.Condition, o.Description.Content, crc32.ChecksumIEEE(o.Description.Text)}
	before, seen := a.objects[o.MetaID]
	if seen && before != mark {
		a.broke(ruleObjectChange, e, "found another use case or description than before, expected the same")
	}
	if a.objects == nil {
		a.objects = map[uint32]objectMark{}
	}
	if seen || len(a.objects) < maxSignals {
		a.objects[o.MetaID] = mark
	}
}

// misplaced returns the first element that breaks Dolby's order for IMF, or nil.
func misplaced(elements []bitstream.Element) *bitstream.Element {
	waiting := 0 // the audio elements since the last bed or object
	holds := func(i int, id uint32) bool { return elements[i].AudioID == id }
	for i := range elements {
		switch e := &elements[i]; {
		case isAudio(e) && e.ID == bitstream.AudioDataPCM:
			waiting++
			continue
		case isAudio(e):
			return e
		case e.ID == bitstream.ObjectDefinition:
			if waiting != 1 || !holds(i-1, e.Object.AudioID) {
				return e
			}
		case waiting != len(e.Bed.Channels):
			return e
		default:
			for k, c := range e.Bed.Channels {
				if !holds(i-waiting+k, c.AudioID) {
					return e
				}
			}
		}
		waiting = 0
	}
	if waiting > 0 {
		return &elements[len(elements)-1]
	}
	return nil
}
