package adm

import (
	"bytes"
	"fmt"
	"slices"
	"unicode/utf8"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/admxml"
	"github.com/mixbridge/mixbridge/internal/dbmd"
	"github.com/mixbridge/mixbridge/internal/riff"
)

// Figures of the Dolby profile that do not show in a scene.
const (
	dolbyBits        = 24
	dolbyElements    = 123 // of each of audioContent, audioObject and audioPackFormat
	dolbyFirstObject = 0x100b
	dolbyLastObject  = 0x1080
	// dolbyOrigin is how Dolby's tools sign dbmd. It is only ever looked for.
	dolbyOrigin = "Created using Dolby equipment"
)

func (d *decoder) checkDolbyBlock(c *admxml.Channel, b *admxml.Block, first bool) {
	broke := func(rule bridge.Rule, format string, args ...any) {
		d.ifDolby.Addf(rule, d.placeOf(b.Line, c.ID), format, args...)
	}
	glide := int64(dolbyGlide)
	if first {
		glide = 0
	}
	switch c.Type {
	case admxml.Objects:
		if !b.Start.Given() || !b.Duration.Given() {
			broke(ruleDolbyBlock, "found a block without rtime or duration, expected both")
		}
		if b.Jump.Value != 1 || !b.Interpolation.Given() {
			broke(ruleDolbyBlock, "found no jumpPosition of 1 with an interpolationLength, expected one")
		} else if b.Interpolation.Samples(dolbyRate) != glide {
			broke(ruleDolbyBlock, "found interpolationLength %v, expected %v", b.Interpolation, admxml.Seconds(glide, dolbyRate, dolbyRampDecimals))
		}
	case admxml.DirectSpeakers:
		if len(b.Labels) != 1 || !isRoomLabel(b.Labels[0]) {
			broke(ruleDolbyBed, "found the speakerLabels %q, expected one like %sL", b.Labels, roomPrefix)
		}
		if !b.Position.Cartesian() || b.Position.Polar() {
			broke(ruleDolbyBed, "found no Cartesian position, expected X and Y")
		}
	}
}

func (d *decoder) checkDolbyFile() {
	if bits := d.scene.Origin.BitDepth; bits < dolbyBits { // wider samples show in the scene
		d.findings.Addf(ruleDolbyFile, "fmt", "found %d-bit audio, expected %d-bit", bits, dolbyBits)
	}
	if d.xmlID != axmlID {
		d.findings.Addf(ruleDolbyFile, "the file", "found no axml chunk, expected one")
	}
	if d.file.Signature == riff.BW64 {
		d.findings.Addf(ruleDolbyTools, "byte 0", "found the signature BW64, expected RIFF or RF64")
	}
	c, ok := d.file.Find(dbmdID)
	if !ok {
		d.findings.Addf(ruleDolbyFile, "the file", "found no dbmd chunk, expected one")
		return
	}
	where := fmt.Sprintf("dbmd at byte %d", c.Offset)
	payload, _ := d.file.Bytes(c, dbmd.MaxSize)
	switch chunk, err := dbmd.Parse(payload); {
	case err != nil && c.Size > 0: // reported when the chunks are read
	case err != nil || !chunk.IsAtmos():
		d.findings.Addf(ruleDolbyFile, where, "found no Dolby Atmos segment, expected one")
	case !bytes.Contains(payload, []byte(dolbyOrigin)):
		d.findings.Addf(ruleDolbyTools, where, "found no claim that Dolby equipment made the file, which Dolby's encoder looks for")
	}
}

func (d *decoder) checkDolbyDocument() {
	doc := d.doc
	if len(doc.Programmes) == 0 { // more than one shows in the scene
		d.findings.Addf(ruleDolbyGraph, "the document", "found no audioProgramme, expected one")
	}
	if n := max(len(doc.Contents), len(doc.Objects), len(doc.Packs)); n > dolbyElements {
		d.findings.Addf(ruleDolbyGraph, "the document", "found %d contents, objects or packs, expected at most %d of each", n, dolbyElements)
	}
	for _, p := range doc.Programmes {
		d.checkDolbyProgramme(p)
	}
	for _, h := range slices.Concat(heads(doc.Programmes), heads(doc.Contents), heads(doc.Objects), heads(doc.Packs), heads(doc.Channels)) {
		if n := utf8.RuneCountInString(h.Name); n == 0 || n > maxDolbyName {
			d.broke(ruleDolbyID, h, "found a name of %d characters, expected 1 to %d", n, maxDolbyName)
		}
	}
	for _, o := range doc.Objects {
		d.checkDolbyObject(o)
	}
	for _, p := range doc.Packs {
		if len(p.Packs) > 0 || p.Type != admxml.Objects && p.Type != admxml.DirectSpeakers {
			d.broke(ruleDolbyGraph, &p.Header, "found the type %v and %d packs inside, expected DirectSpeakers or Objects, and none", p.Type, len(p.Packs))
		}
	}
	for _, s := range doc.Streams {
		if s.Pack == "" || s.Channel == "" || len(s.Tracks) != 1 {
			d.broke(ruleDolbyGraph, &s.Header, "found other references than one pack, one channel and one track format, expected those")
		}
	}
	for _, u := range doc.UIDs {
		if !u.SampleRate.Given || !u.BitDepth.Given || u.Track == "" || u.Pack == "" {
			d.broke(ruleDolbyGraph, &u.Header, "found no sampleRate, bitDepth, track format or pack, expected all four")
		}
	}
}

func (d *decoder) checkDolbyProgramme(p *admxml.Programme) {
	if want := programmeID(firstID); admxml.Key(p.ID) != want && len(d.doc.Programmes) == 1 {
		d.broke(ruleDolbyID, &p.Header, "found %s, expected %s", p.ID, want)
	}
	if !p.Start.Given() || !p.End.Given() {
		d.broke(ruleDolbyTime, &p.Header, "found no start or no end, expected both")
	} else if length, ok := d.misstatedLength(p); ok {
		d.broke(ruleDolbyTime, &p.Header, "found %d samples, expected the audio's %d", length, d.scene.Length)
	}
}

func (d *decoder) checkDolbyObject(o *admxml.Object) {
	rate := d.scene.SampleRate
	if miss := o.Duration.Samples(rate) - d.scene.Length; !o.Start.Given() || !o.Duration.Given() || o.Start.Samples(rate) != 0 || max(miss, -miss) > 1 {
		d.broke(ruleDolbyTime, &o.Header, "found start %q and duration %q, expected 0 and %s", o.Start, o.Duration, d.scene.Clock(d.scene.Length))
	}
	if len(o.Objects)+len(o.Complements)+len(o.ValueSets) > 0 || o.Values != (admxml.Values{}) {
		d.broke(ruleDolbyGraph, &o.Header, "found nested or complementary objects, or settings of its own, expected a pack and tracks alone")
	}
	if len(o.Packs) != 1 || commonNumber(o.Packs[0]) != 0 {
		d.broke(ruleDolbyGraph, &o.Header, "found the packs %v, expected one that the file defines", o.Packs)
		return
	}
	lowest := firstID
	if admxml.TypeOfID(o.Packs[0]) == admxml.Objects {
		if lowest = dolbyFirstObject; len(o.UIDs) != 1 {
			d.broke(ruleDolbyGraph, &o.Header, "found %d tracks, expected one for an object", len(o.UIDs))
		}
	}
	if n := ownNumber(admxml.Key(o.ID), "AO_"); n < lowest || n > dolbyLastObject {
		d.broke(ruleDolbyID, &o.Header, "found %s, expected %s to %s", o.ID, objectID(lowest), objectID(dolbyLastObject))
	}
}

// checkDolbyBeds checks the order of each bed whose speakers are an allowed set.
func (d *decoder) checkDolbyBeds() {
	layouts := dolbyProfileLimits().Beds.Layouts
	for _, bed := range d.scene.Beds {
		var order []bridge.Speaker
		for _, c := range bed.Channels {
			order = append(order, c.Speaker)
		}
		for _, layout := range layouts {
			if len(layout) == len(order) && seats(layout, bed) && !slices.Equal(layout, order) {
				d.findings.Addf(ruleDolbyBed, fmt.Sprintf("bed %q", bed.Label()), "found the order %v, expected %v", order, layout)
			}
		}
	}
}
