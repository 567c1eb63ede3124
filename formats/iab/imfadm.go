package iab

import (
	"cmp"
	"fmt"
	"io"
	"slices"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/admxml"
	"github.com/mixbridge/mixbridge/internal/mxf"
	"github.com/mixbridge/mixbridge/internal/text"
)

const (
	admRoot      = "ebuCoreMain"
	admFormat    = "audioFormatExtended"
	admNamespace = "urn:ebu:metadata-schema:ebuCore_2016"
	// dolbyContent is what Dolby's tools call a mix that has no stem groups.
	dolbyContent = "Atmos_Master_Content"
)

// admObjectID returns the ID that Dolby's files give the ADM object that goes
// with a MetaID.
func admObjectID(meta uint32) string { return fmt.Sprintf("AO_%04x", uint64(meta)+1) }

// readADM takes description from an embedded ADM document, whose blocks only
// stand in for the bitstream's. It reports whether that was all there was.
func (s *scan) readADM(scene *bridge.Scene, document *io.SectionReader) (whole bool, err error) {
	r, err := text.NewReader(io.NewSectionReader(document, 0, document.Size()))
	if err != nil {
		return false, err
	}
	d, err := admxml.Read(r, nil)
	if err != nil {
		return false, err
	}
	if r.Guessed() {
		s.log.Addf(bridge.InputAssumed, "", "in the embedded ADM document, %s", text.GuessNote)
	}
	if len(d.Programmes) > 0 {
		p := d.Programmes[0]
		scene.Title, scene.Language = cmp.Or(scene.Title, p.Name), cmp.Or(scene.Language, p.Language)
		start := p.Start.Samples(scene.SampleRate)
		if start != 0 && scene.Start != 0 && start != scene.Start {
			s.log.Addf(bridge.InputAssumed, "", "the timecode track starts at sample %d and the embedded ADM at %d, which was taken", scene.Start, start)
		}
		scene.Start = cmp.Or(start, scene.Start)
	}
	elements, objects := s.matchADM(scene, d)
	if len(objects) != len(elements) {
		s.log.Addf(bridge.NameLost, "", "the objects of the embedded ADM document are not those of the bitstream, so their names were not used")
		return false, nil
	}
	ours := s.wrapper.Product.ID == mxf.OwnProduct("").ID
	groups := map[string]string{}
	for _, content := range slices.Backward(d.Contents) {
		for _, id := range content.Objects {
			if ours || content.Name != dolbyContent {
				groups[admxml.Key(id)] = content.Name
			}
		}
	}
	for i, e := range elements {
		e.Name, e.Group = cmp.Or(e.Name, objects[i].Name), groups[admxml.Key(objects[i].ID)]
	}
	return ours, nil
}

// matchADM returns the beds and objects, and the ADM object for each or none
// at all. They are matched by Dolby's numbering, or else by their order.
func (s *scan) matchADM(scene *bridge.Scene, d *admxml.Document) ([]*bridge.Element, []*admxml.Object) {
	elements := scene.Elements()[:len(scene.Beds)+len(scene.Objects)]
	byID := map[string]*admxml.Object{}
	var beds, objects []*admxml.Object
	for _, o := range d.Objects {
		if len(o.UIDs) == 0 || len(o.Packs) == 0 {
			continue
		}
		if byID[admxml.Key(o.ID)] = o; admxml.TypeOfID(o.Packs[0]) == admxml.Objects {
			objects = append(objects, o)
		} else {
			beds = append(beds, o)
		}
	}
	metas := map[string]uint32{}
	for _, m := range s.members {
		metas[m.ID] = m.meta
	}
	var numbered []*admxml.Object
	for i, e := range elements {
		id := admxml.Key(admObjectID(metas[e.ID]))
		if o := byID[id]; o != nil && (admxml.TypeOfID(o.Packs[0]) == admxml.Objects) == (i >= len(scene.Beds)) {
			numbered = append(numbered, o)
			delete(byID, id)
		}
	}
	switch {
	case len(numbered) == len(elements):
		return elements, numbered
	case len(beds) != len(scene.Beds) || len(objects) != len(scene.Objects):
		return elements, nil
	}
	s.log.Addf(bridge.InputAssumed, "", "the names in the embedded ADM document were matched to beds and objects by their order")
	byTrack := func(a, b *admxml.Object) int { return cmp.Compare(admxml.Key(a.UIDs[0]), admxml.Key(b.UIDs[0])) }
	slices.SortStableFunc(beds, byTrack)
	slices.SortStableFunc(objects, byTrack)
	return elements, append(beds, objects...)
}
