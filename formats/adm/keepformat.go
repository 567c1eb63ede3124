package adm

import (
	"fmt"
	"slices"
	"strings"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/admxml"
)

// stockNames begin the names that tools give to formats by themselves.
var stockNames = []string{"RoomCentric", "AtmosCustomPackFormat", "Atmos_Obj_", "Atmos_Bed_", "unnamed", "ACN "}

// telling returns a format's name if it says more than the element's own.
func telling(name string, e bridge.Element) string {
	if name == e.Name || speakerOfLabel(name) != "" ||
		slices.ContainsFunc(stockNames, func(stock string) bool { return strings.HasPrefix(name, stock) }) {
		return ""
	}
	return name
}

func (d *decoder) keepPack(e bridge.Element, p *admxml.Pack, nested []*admxml.Pack) {
	for _, inner := range nested {
		if inner != p {
			d.flattened("the nesting of audioPackFormats")
			d.keepXML(unplacedKind, "", inner.ID, inner.Rest)
		}
	}
	if p == nil {
		return
	}
	d.keepFormat(packKind, e.ID, &remnant{name: telling(p.Name, e), rest: p.Rest})
}

// keepFormat keeps the remnant of a format, unless it is empty.
func (d *decoder) keepFormat(kind, element string, r *remnant) {
	names := namesIn(r.rest)
	if r.name != "" {
		names = append(names, "name")
	}
	if r.lowPass.Given || r.highPass.Given {
		names = append(names, "frequency")
	}
	if len(names) > 0 {
		d.keep(kind, element, describeXML(names, kind), r)
	}
}

// tellingCoded returns the name of a stream or track format, unless it only
// repeats another name or its own ID.
func tellingCoded(h *admxml.Header, ch *channel, e bridge.Element) string {
	bare := strings.TrimPrefix(h.Name, codedPrefix)
	if bare == ch.Name || h.Name == codedName(ch.Name) || h.Name == h.ID || telling(bare, e) == "" {
		return ""
	}
	return h.Name
}

// keepSlot keeps what belongs to one signal of an element.
func (d *decoder) keepSlot(e bridge.Element, name string, s slot, in instance) {
	ch := s.channel
	r := &remnant{owner: name, name: telling(ch.Name, e), rest: ch.Rest}
	if ch.first != nil && slices.Contains(ch.first.Labels, r.name) {
		r.name = ""
	}
	usual := strings.HasPrefix(name, string(bridge.LFE)) && ch.LowPass.Value == lfeCutOff && !ch.HighPass.Given
	if !usual {
		r.lowPass, r.highPass = ch.LowPass, ch.HighPass
	}
	d.keepFormat(channelKind, e.ID, r)
	if len(ch.runs) > 0 {
		first := ch.runs[0]
		d.keep(blocksKind, e.ID, describeXML(namesInBlock(first.Unknown), blocksKind), &remnant{
			Blob: strings.NewReader(string(first.Elements[:min(len(first.Elements), 1024)])), owner: name,
			runs: ch.runs, zero: in.zero, uniform: len(ch.runs) == 1 && !ch.plainBlock && !ch.runsCut,
		})
	}
	if ch.runsCut {
		d.log.Addf(bridge.ExtraLost, e.Label(), "unknown XML inside blocks that are out of order, or past the first %d bytes of it", maxKeptInBlocks)
	}
	if s.uid != nil {
		d.keepXML(uidKind, e.ID, name, s.uid.Rest)
	}
	if s.format != nil {
		d.keepFormat(trackKind, e.ID, &remnant{owner: name, name: tellingCoded(&s.format.Header, ch, e), rest: s.format.Rest})
	}
	if s.stream != nil {
		d.keepFormat(streamKind, e.ID, &remnant{owner: name, name: tellingCoded(&s.stream.Header, ch, e), rest: s.stream.Rest})
	}
}

// namesInBlock names the first unknown element of a block, or else attributes.
func namesInBlock(u admxml.Unknown) []string {
	xml := string(u.Elements[:min(len(u.Elements), 64)])
	switch end := strings.IndexAny(xml, " >"); {
	case strings.HasPrefix(xml, "<position "):
		return []string{"position bounds"}
	case end > 0:
		return []string{xml[1:end]}
	}
	return []string{"unknown XML"}
}

// lfeCutOff is the usual low-pass frequency of an LFE channel, in hertz.
const lfeCutOff = 120

// keepPlace keeps a speaker's position and labels, unless the writer would
// give the same. A renderer that lacks the speaker goes by them.
func (d *decoder) keepPlace(e bridge.Element, name string, c bridge.Channel, ch *channel) {
	b, usual := ch.first, strictSpeaker(c)
	p, placed := speakerPosition(b)
	nominal, _ := speakerPosition(&usual)
	// Version 1.0 of the Dolby profile has the 5.1 surrounds further forward.
	samePlace := !placed || p == nominal || c.Speaker.IsLFE() && len(ch.runs) == 0 || d.dolby && isRoomLabel(c.SourceLabel)
	sameLabels := !slices.ContainsFunc(b.Labels, func(label string) bool {
		return !slices.Contains(usual.Labels, label) && (c.Speaker == "" || speakerOfLabel(label).BS2051() != c.Speaker.BS2051())
	})
	if ch.Line == 0 || samePlace && sameLabels && (b.EdgeLock == usual.EdgeLock || b.EdgeLock == [6]admxml.Edge{}) {
		return
	}
	d.keep(placeKind, e.ID, "the exact positions and other labels of speakers", &remnant{owner: name, place: b, name: fmt.Sprint(p, b.Labels)})
}
