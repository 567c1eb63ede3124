package adm

import (
	"fmt"
	"maps"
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
	strays := slices.Sorted(maps.Keys(d.doc.Strays))
	for i, stray := range strays[:min(len(strays), maxNames)] {
		what := fmt.Sprintf("%s (from %s)", stray, d.place(d.doc.Strays[stray]))
		if more := len(strays) - maxNames; i == maxNames-1 && more > 0 {
			what += fmt.Sprintf(", and %d more of the kind", more)
		}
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
