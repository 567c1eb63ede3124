package iab

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/formats/iab/bitstream"
	"github.com/mixbridge/mixbridge/internal/blockstore"
)

// maxSignals bounds the different bed channels and objects in a whole stream.
const maxSignals = 2048

// A member is a bed, an object or a remap, over all the frames that hold it.
type member struct {
	identity
	bridge.Element
	above    *member // its parent, or nil
	children []*member
	frames   int // that hold it
	// signals holds an object's one signal, or a bed's, which go with channels.
	signals  []*timeline
	channels []bitstream.ChannelID
	text     string // the description last seen, as it was coded
}

// A scan is one pass over the metadata of every frame.
type scan struct {
	*stream
	store   *blockstore.Store
	members []*member // in order of first appearance
	byName  map[identity]*member
	inFrame []*member // goes with the parts of the current frame
	ids     map[string]bool
	signals int
	extras  leftovers

	bitDepth int
	imf      bool // some frame is barred from cinema
	// Faults that do not stop the work, gathered to be logged once.
	wrongCount, tooMany, reserved, outside bridge.Event
}

func (s *scan) run(ctx context.Context) error {
	r := newFrameReader(s.stream)
	if err := s.findFormat(r); err != nil {
		return err
	}
	for i := range s.frames {
		if err := ctx.Err(); err != nil {
			return err
		}
		if !s.holds(i) {
			continue
		}
		err := r.load(i)
		if s.forgives(err) {
			s.silenced(i, err)
			continue
		}
		if err == nil {
			err = s.add(r)
		}
		if err != nil {
			return err
		}
	}
	s.note(bridge.InputRepaired, s.wrongCount, "MaxRendered is not the number of channels and objects that can play, and was ignored")
	s.note(bridge.InputRepaired, s.tooMany, fmt.Sprintf("more channels and objects play at once than the %d allowed, and all were read", s.format.SampleRate.MaxRendered()))
	s.note(bridge.InputRepaired, s.reserved, "reserved bits lack their fixed values, and were ignored")
	s.note(bridge.InputAssumed, s.outside, "position codes below 32767 are illegal, and were read as places outside the room")
	return nil
}

// findFormat takes the stream's format from its first frame that can be read.
func (s *scan) findFormat(r *frameReader) error {
	var first error
	for i := range s.frames {
		if !s.holds(i) {
			continue
		}
		err := r.parse(i)
		if err == nil {
			s.format = r.Format
			return nil
		}
		if first = cmp.Or(first, err); !s.forgives(err) {
			break
		}
	}
	return cmp.Or(first, bridge.Malformed(s.path, "", "found none of the frames that the playlist plays, expected some"))
}

func (s *scan) note(code bridge.Code, event bridge.Event, detail string) {
	if event.Detail = detail; event.Count > 0 {
		s.log.Add(code, event)
	}
}

func (s *scan) add(r *frameReader) error {
	start := int64(r.index) * int64(s.format.Samples())
	end := start + int64(s.format.Samples())
	s.observe(r, start, end)
	s.extras.gather(r)
	s.inFrame = s.inFrame[:0]
	for _, p := range r.parts {
		m := s.member(p)
		s.inFrame = append(s.inFrame, m)
		m.frames++
		var err error
		switch p.kind {
		case bitstream.BedDefinition:
			err = s.addBed(m, p, start, end)
		case bitstream.ObjectDefinition:
			s.describe(m, p.element.Object.Description)
			if !p.superseded {
				err = m.signals[0].addObject(p.element, s.format, start)
			}
		}
		if err != nil {
			return err
		}
	}
	if max(s.signals, len(s.members)) > maxSignals {
		return bridge.NotSupported(r.source.path, place(r.number, r.offset),
			"found more than %d different bed channels and objects, expected no more", maxSignals)
	}
	return nil
}

func (s *scan) observe(r *frameReader, start, end int64) {
	s.bitDepth = max(s.bitDepth, r.BitDepth.Bits())
	s.imf = s.imf || barredFromCinema(&r.Frame)
	rendered := r.rendered()
	if int64(rendered) != int64(r.MaxRendered) {
		s.wrongCount.Observe(start, end, 0)
	}
	if rendered > s.format.SampleRate.MaxRendered() {
		s.tooMany.Observe(start, end, 0)
	}
	quirks := r.Quirks
	for _, p := range r.parts {
		quirks |= p.element.Quirks
		for i := range p.element.Object.Pans {
			if at := p.element.Object.Pans[i].Position; min(at.X, at.Y) < bitstream.MinXY {
				s.outside.Observe(start, end, 0)
			}
		}
	}
	if quirks&bitstream.ReservedBits != 0 {
		s.reserved.Observe(start, end, 0)
	}
}

var kindNames = map[bitstream.ElementID]string{
	bitstream.BedDefinition: "bed", bitstream.ObjectDefinition: "object", bitstream.BedRemap: "remap",
}

// member returns the member that a part belongs to, which may be a new one.
func (s *scan) member(p part) *member {
	if m := s.byName[p.identity]; m != nil {
		return m
	}
	m := &member{identity: p.identity}
	id := fmt.Sprintf("%s-%d", kindNames[p.kind], p.meta)
	m.ID = id
	for n := 2; s.ids[m.ID]; n++ {
		m.ID = fmt.Sprintf("%s.%d", id, n)
	}
	if p.above >= 0 {
		m.above = s.inFrame[p.above]
		m.above.children = append(m.above.children, m)
	}
	if p.kind == bitstream.ObjectDefinition {
		m.signals = []*timeline{s.newSignal()}
	}
	s.members, s.byName[p.identity], s.ids[m.ID] = append(s.members, m), m, true
	return m
}

func (s *scan) newSignal() *timeline {
	s.signals++
	return &timeline{list: s.store.NewList(), plain: true}
}

func (s *scan) addBed(m *member, p part, start, end int64) error {
	s.describe(m, p.element.Bed.Description)
	for _, c := range p.element.Bed.Channels {
		i := slices.Index(m.channels, c.ID)
		if i < 0 {
			i, m.channels, m.signals = len(m.channels), append(m.channels, c.ID), append(m.signals, s.newSignal())
		}
		if p.superseded {
			m.signals[i].plain = false
		} else if err := m.signals[i].addChannel(c, start, end); err != nil {
			return err
		}
	}
	return nil
}

// describe keeps a member's first name, and every kind of content that it ever has.
func (s *scan) describe(m *member, d bitstream.Description) {
	m.Content |= contentOf(d.Content)
	if len(d.Text) == 0 || string(d.Text) == m.text {
		return
	}
	m.text = string(d.Text)
	if text := strings.ToValidUTF8(m.text, "\uFFFD"); m.Name == "" {
		m.Name = text
	} else if text != m.Name {
		s.log.Addf(bridge.NameChanged, m.Name, "an element's name changes during the programme, and only its first was kept")
	}
}
