package adm

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/admxml"
)

var plainCoding = admxml.Coding{Label: "0001", Definition: "PCM"}

// A signalPlan is one channel that is to be written.
type signalPlan struct {
	bridge.Signal
	element *bridge.Element
	slot    string       // its name among the element's remnants
	name    string       // of its channel format
	fixed   admxml.Block // what every block of a bed or a field repeats
	lowPass admxml.Number
	common  string   // the ID of the common definition that says the same, if any
	unknown *remnant // XML for its blocks
}

func (e *encoder) addBed(bed *bridge.Bed, index int) {
	plans := make([]*signalPlan, len(bed.Channels))
	for i, slot := range bedSlots(bed) {
		plans[i] = e.speakerPlan(bed, bed.Channels[i], slot)
	}
	name := e.name(bed.Name, fmt.Sprint("Atmos_Bed_", index+1), bed.Label())
	packName := name
	if e.dolby {
		packName = fmt.Sprint("AtmosCustomPackFormat", index+1)
	}
	e.addElement(&bed.Element, admxml.DirectSpeakers, name, packName, plans)
}

func (e *encoder) addObject(o *bridge.Object, index int) {
	name := e.name(o.Name, fmt.Sprint("Atmos_Obj_", index+1), o.Label())
	e.addElement(&o.Element, admxml.Objects, name, name, []*signalPlan{{Signal: o.Signal, element: &o.Element, name: name}})
}

func (e *encoder) addField(f *bridge.Field) {
	sphere := admxml.Sphere{Normalization: string(cmp.Or(f.Normalization, bridge.SN3D))}
	if f.NFCDistance != 0 {
		sphere.NFCDistance = admxml.Given(f.NFCDistance)
	}
	if f.ScreenScaled {
		sphere.ScreenRef = admxml.Given(1)
	}
	plans := make([]*signalPlan, len(f.Components))
	for i, c := range f.Components {
		plans[i] = &signalPlan{Signal: c.Signal, element: &f.Element, slot: componentName(c), name: componentName(c)}
		plans[i].fixed = admxml.Block{Sphere: sphere, Order: admxml.Given(float64(c.Order)), Degree: admxml.Given(float64(c.Degree))}
		for kind, known := range commonFields {
			if sphere == (admxml.Sphere{Normalization: string(known.normalization)}) && c.Order <= known.packOrder {
				plans[i].common = formatID("AC", admxml.HOA, kind<<8+c.ACN()+1)
			}
		}
	}
	if !isSteady(f, e.scene.Length) {
		e.log.Addf(bridge.OutputNote, f.Label(), "a sound field whose blocks change or differ in time, which a renderer of ITU-R BS.2127 refuses")
	}
	name := e.name(f.Name, "", f.Label())
	e.addElement(&f.Element, admxml.HOA, name, name, plans)
}

// addElement adds an audioObject and all that it refers to.
func (e *encoder) addElement(element *bridge.Element, kind admxml.Type, name, packName string, plans []*signalPlan) {
	o := &admxml.Object{Header: admxml.Header{ID: e.objectIDs[element.ID], Name: name}}
	o.Rest = e.shelf.takeXML(objectKind, element.ID, "")
	if element.Content&bridge.Dialogue == 0 && o.Rest != nil && o.Rest.SelectAttrValue("dialogue", "") == "1" {
		o.Rest.RemoveAttr("dialogue")
		e.log.Addf(bridge.ExtraLost, element.Label(), "the dialogue flag of audioObject, which no longer holds")
	}
	if e.dolby {
		o.Start, o.Duration = e.span(0, e.scene.Length)
	}
	e.doc.Objects = append(e.doc.Objects, o)
	if id := e.commonPackFor(kind, plans); id != "" && e.foldIntoObject(o, plans) {
		o.Packs = []string{id}
		for _, p := range plans {
			e.addUID(o, p, "AT"+p.common[2:]+"_01")
		}
		return
	}
	pack := &admxml.Pack{Header: e.header(packKind, formatID("AP", kind, e.number(packKind+kind.Label())), packName, element.ID, ""), Type: kind}
	o.Packs, e.doc.Packs = []string{pack.ID}, append(e.doc.Packs, pack)
	for _, p := range plans {
		e.addChannel(o, pack, p)
	}
}

// header begins a format, with the name and XML that were kept of the source's.
func (e *encoder) header(kind, id, name, element, slot string) admxml.Header {
	h := admxml.Header{ID: id, Name: name}
	if r := e.shelf.take(kind, element, slot); r != nil {
		h.Name, h.Rest = cmp.Or(r.name, name), e.shelf.freshen(r, true)
	}
	return h
}

// codedPrefix is what tools put before a channel's name to name its stream and
// track formats.
const codedPrefix = "PCM_"

func codedName(channel string) string {
	name := []rune(codedPrefix + channel)
	return strings.TrimSpace(string(name[:min(len(name), maxDolbyName)]))
}

// addChannel adds a channel format, and the formats that join it to its track.
func (e *encoder) addChannel(o *admxml.Object, pack *admxml.Pack, p *signalPlan) {
	id, number := p.element.ID, e.number(channelKind+pack.Type.Label())
	c := &admxml.Channel{Header: admxml.Header{ID: formatID("AC", pack.Type, number), Name: p.name}, Type: pack.Type, LowPass: p.lowPass}
	if r := e.shelf.take(channelKind, id, p.slot); r != nil {
		c.Name, c.Rest = cmp.Or(r.name, c.Name), e.shelf.freshen(r, true)
		c.LowPass, c.HighPass = cmp.Or(r.lowPass, c.LowPass), r.highPass
	}
	p.unknown = e.shelf.takeBlocks(id, p.slot, pack.Type)
	pack.Channels, e.doc.Channels, e.signals[c] = append(pack.Channels, c.ID), append(e.doc.Channels, c), p
	if p.Track == bridge.NoTrack {
		e.addUID(o, p, "")
		return
	}
	stream := &admxml.Stream{Header: e.header(streamKind, formatID("AS", pack.Type, number), codedName(c.Name), id, p.slot), Coding: plainCoding, Channel: c.ID}
	track := &admxml.Track{Header: e.header(trackKind, formatID("AT", pack.Type, number)+"_01", codedName(c.Name), id, p.slot), Coding: plainCoding}
	stream.Tracks, track.Stream = []string{track.ID}, stream.ID
	if e.dolby {
		stream.Pack = pack.ID
	}
	e.doc.Streams, e.doc.Tracks = append(e.doc.Streams, stream), append(e.doc.Tracks, track)
	e.addUID(o, p, track.ID)
}

func (e *encoder) addUID(o *admxml.Object, p *signalPlan, trackFormat string) {
	if p.Track == bridge.NoTrack {
		o.UIDs = append(o.UIDs, silentUID)
		return
	}
	u := &admxml.UID{
		Header:     admxml.Header{ID: uidOf(len(e.rows) + 1), Rest: e.shelf.takeXML(uidKind, p.element.ID, p.slot)},
		SampleRate: admxml.Given(float64(e.scene.SampleRate)),
		BitDepth:   admxml.Given(float64(e.bitDepth())),
		Track:      trackFormat, Pack: o.Packs[0],
	}
	o.UIDs, e.doc.UIDs = append(o.UIDs, u.ID), append(e.doc.UIDs, u)
	e.rows = append(e.rows, row{p.Track, u.ID, u.Track, u.Pack})
}

// disputedBeds are the common packs that editions of BS.2094, or copies of it
// in renderers, disagree about.
var disputedBeds = []int{0x10, 0x16}

// commonPackFor returns the common pack that has just these channels, if any.
// Renderers know such a pack as a layout, and downmix it by the book.
func (e *encoder) commonPackFor(kind admxml.Type, plans []*signalPlan) string {
	if e.dolby || len(plans) == 0 || plans[0].common == "" || e.shelf.holdsFormats(plans[0].element.ID) {
		return ""
	}
	for number := 1; number < 0x30; number++ {
		pack := commonPack(formatID("AP", kind, number))
		if pack == nil || kind == admxml.DirectSpeakers && slices.Contains(disputedBeds, number) {
			continue
		}
		if slices.EqualFunc(pack.Channels, plans, func(id string, p *signalPlan) bool {
			return id == p.common || id == commonLeftLFE && p.common == commonLFE
		}) {
			for i, p := range plans {
				p.common = pack.Channels[i]
			}
			return pack.ID
		}
	}
	return ""
}

// foldIntoObject moves the times and gain of an element's signals to its
// audioObject, and reports whether they are all that the signals' blocks say.
func (e *encoder) foldIntoObject(o *admxml.Object, plans []*signalPlan) bool {
	signals := make([]bridge.Blocks, len(plans))
	for i, p := range plans {
		signals[i] = p.Blocks
	}
	shared, ok := sharedBlock(signals, e.scene.Length)
	if !ok {
		return false
	}
	if shared.Start != 0 || shared.End != e.scene.Length {
		o.Start, o.Duration = e.span(shared.Start, shared.End)
	}
	o.Gain = unless(shared.Gain, 1)
	return true
}

// unless leaves out a value that is the default.
func unless(v, usual float64) admxml.Number {
	if v == usual {
		return admxml.Number{}
	}
	return admxml.Given(v)
}
