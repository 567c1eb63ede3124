package adm

import (
	"fmt"
	"slices"
	"strings"

	"github.com/beevik/etree"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/admxml"
)

// The kinds of Extra. Most are what was left of one ADM element once the scene
// had taken its part.
const (
	documentKind  = "document" // the XML around the ADM, and unknown elements beside it
	remarksKind   = "remarks"  // the comments and processing instructions outside that
	programmeKind = "audioProgramme"
	groupKind     = "audioContent"
	objectKind    = "audioObject"
	packKind      = "audioPackFormat"
	channelKind   = "audioChannelFormat"
	blocksKind    = "audioBlockFormat"
	streamKind    = "audioStreamFormat"
	trackKind     = "audioTrackFormat"
	uidKind       = "audioTrackUID"
	placeKind     = "speaker"   // a speaker's own position and labels
	unplacedKind  = "unplaced"  // XML of an element that is never written again
	structureKind = "structure" // no data: a record of what was flattened
	chunkKind     = "chunk"
)

// A remnant is the data of an Extra. As a Blob it is a chunk's payload or a
// text form of the fields, which are what the encoder uses.
type remnant struct {
	bridge.Blob
	origin *origin
	owner  string // the ID of a programme or a chunk, or the name of a slot

	name              string
	rest              *etree.Element
	lowPass, highPass admxml.Number
	content           *keptContent
	place             *admxml.Block
	runs              []run
	zero              int64 // the sample from which runs count
	uniform           bool  // one run covers every block
}

// origin is the file as it was read, against which the encoder tells whether
// a remnant has gone stale.
type origin struct {
	scene *bridge.Scene
	doc   *admxml.Document
	texts map[*etree.Element]string
}

func (d *decoder) keep(kind, element, description string, r *remnant) {
	if r.origin = d.origin; r.Blob == nil {
		r.Blob = strings.NewReader(d.origin.text(r.rest))
		if r.name != "" {
			r.Blob = strings.NewReader(r.name)
		}
	}
	d.scene.Extras = append(d.scene.Extras, bridge.Extra{Format: formatName, Kind: kind, Element: element, Description: description, Data: r})
}

// text prints an element once, however many remnants share it.
func (o *origin) text(e *etree.Element) string {
	if e == nil {
		return ""
	}
	if o.texts == nil {
		o.texts = map[*etree.Element]string{}
	}
	if _, ok := o.texts[e]; !ok {
		var b strings.Builder
		e.WriteTo(&b, &etree.WriteSettings{})
		o.texts[e] = b.String()
	}
	return o.texts[e]
}

// maxNames bounds the names in one description.
const maxNames = 8

// namesIn lists the first attributes and children of an element.
func namesIn(e *etree.Element) (names []string) {
	if e == nil {
		return nil
	}
	for _, a := range e.Attr[:min(len(e.Attr), maxNames)] {
		names = append(names, a.FullKey())
	}
	for _, c := range e.Child[:min(len(e.Child), 8*maxNames)] {
		if c, ok := c.(*etree.Element); ok {
			names = append(names, c.FullTag())
		}
	}
	slices.Sort(names)
	names = slices.Compact(names)
	return names[:min(len(names), maxNames)]
}

func describeXML(names []string, tag string) string {
	return fmt.Sprintf("the %s of %s", strings.Join(names, ", "), tag)
}

func (d *decoder) keepXML(kind, element, owner string, rest *etree.Element) {
	if _, seen := d.origin.texts[rest]; rest != nil && (kind != unplacedKind || !seen) {
		d.keep(kind, element, describeXML(namesIn(rest), rest.Tag), &remnant{owner: owner, rest: rest})
	}
}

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

// keepDocument keeps what belongs to no element of the scene.
func (d *decoder) keepDocument() {
	d.origin.doc = d.doc
	d.keepContents()
	for _, c := range d.doc.Channels {
		if ch := d.channels[c]; ch != nil && !ch.used && commonNumber(c.ID) == 0 {
			d.flattened("audioChannelFormats that no object uses")
		}
	}
	for _, what := range d.structure {
		d.keep(structureKind, "", what, &remnant{name: what})
	}
	if names := namesAround(d.doc); len(names) > 0 {
		d.keep(documentKind, "", describeXML(names[:min(len(names), maxNames)], "the XML document"), &remnant{rest: d.doc.Root})
	}
	remarks := d.doc.Remarks
	if len(remarks.Outside) > 0 {
		d.keep(remarksKind, "", "the comments and processing instructions around the XML document", &remnant{name: string(remarks.Outside)})
	}
	if remarks.Others > 0 {
		what := fmt.Sprintf("XML comments and processing instructions (%d, from %s)", remarks.Others, d.place(remarks.FirstLine))
		d.keep(unplacedKind, "", what, &remnant{name: what})
	}
}

// namesAround lists what a document holds besides ADM elements and the
// wrapping that every writer puts round them.
func namesAround(doc *admxml.Document) (names []string) {
	if doc.Format == nil {
		return namesIn(doc.Root)
	}
	inner := ""
	for e := doc.Format; e != nil; inner, e = e.FullTag(), e.Parent() {
		for _, name := range namesIn(e) {
			stock := name == "xmlns" || name == "schema" || name == "xml:lang" || strings.HasSuffix(name, "chemaLocation")
			if !stock && (name != inner || len(e.SelectElements(inner)) > 1) {
				names = append(names, name)
			}
		}
	}
	return names
}
