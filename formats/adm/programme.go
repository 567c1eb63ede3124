package adm

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/admxml"
)

func programmeID(number int) string { return fmt.Sprintf("APR_%04x", number) }

// readProgrammes fills the scene with what each programme plays, and then
// with what none does.
func (d *decoder) readProgrammes() error {
	d.walk = walk{
		instances: map[instance][]string{}, elementCount: map[*admxml.Object]int{}, described: map[string]bridge.Element{},
		reached: map[*admxml.Object]bool{}, holders: map[*admxml.Object]*admxml.Object{}, members: map[*admxml.Content]*keptContent{},
	}
	if err := d.findHolders(); err != nil {
		return err
	}
	// The default is the one with the lowest ID (BS.2127).
	slices.SortStableFunc(d.doc.Programmes, func(a, b *admxml.Programme) int { return cmp.Compare(admxml.Key(a.ID), admxml.Key(b.ID)) })
	for _, source := range d.doc.Programmes {
		if err := d.readProgramme(source); err != nil {
			return err
		}
	}
	if len(d.doc.Programmes) == 0 {
		if err := d.playEverything(); err != nil {
			return err
		}
	}
	if err := d.readUnplayed(); err != nil {
		return err
	}
	sortElements(d.scene)
	return nil
}

func (d *decoder) findHolders() error {
	for _, holder := range d.doc.Objects {
		for _, id := range holder.Complements {
			o, err := d.objectOf(id, &holder.Header)
			if err != nil {
				return err
			}
			if o == nil {
				continue
			}
			// Some writers have each member name all the others.
			group := cmp.Or(d.holders[holder], holder)
			if cmp.Or(d.holders[o], group) != group || group != holder && d.holders[o] == nil {
				return d.malformed(holder.Line, "%s and %s join two complementary groups, expected each object in one", holder.ID, id)
			}
			d.holders[holder], d.holders[o] = group, group
		}
	}
	return nil
}

func (d *decoder) readProgramme(source *admxml.Programme) error {
	programme := bridge.Programme{ID: source.ID, Name: source.Name, Language: source.Language}
	start, screen := source.Start.Samples(d.scene.SampleRate), screenOf(source.Screen)
	if len(d.scene.Programmes) == 0 {
		d.scene.Title, d.scene.Language, d.scene.Start, d.scene.Screen = source.Name, source.Language, start, screen
	} else {
		if source.Start.Given() && start != d.scene.Start {
			programme.Start = &start
		}
		if own, usual := cmp.Or(screen, &defaultScreen), cmp.Or(d.scene.Screen, &defaultScreen); *own != *usual {
			programme.Screen = new(*own)
		}
	}
	if length, ok := d.misstatedLength(source); ok {
		d.log.Addf(bridge.InputAssumed, "", "%s lasts %d samples and the audio %d, which is the length taken", source.ID, length, d.scene.Length)
	}
	p := d.newPass(&programme)
	var contents []*admxml.Content
	for _, id := range source.Contents {
		if c := d.contents[admxml.Key(id)]; c != nil {
			contents = append(contents, c)
		} else if err := d.salvage(d.malformed(source.Line, "%s refers to %s, expected the ID of an audioContent", source.ID, id)); err != nil {
			return err
		}
	}
	if err := p.playContents(contents, source.ValueSets); err != nil {
		return err
	}
	d.keepXML(programmeKind, "", source.ID, source.Rest)
	err := p.settleChoices()
	d.scene.Programmes = append(d.scene.Programmes, programme)
	return err
}

// misstatedLength returns a programme's length, if it is not that of the audio.
func (d *decoder) misstatedLength(p *admxml.Programme) (int64, bool) {
	length := p.End.Samples(d.scene.SampleRate) - p.Start.Samples(d.scene.SampleRate)
	return length, p.End.Given() && max(length-d.scene.Length, d.scene.Length-length) > 1
}

func (p *pass) playContents(contents []*admxml.Content, valueSets []string) error {
	for _, c := range contents {
		valueSets = append(slices.Clip(valueSets), c.ValueSets...)
		if err := p.visit(c.Line, 1+len(valueSets)+len(c.Objects)); err != nil {
			return err
		}
	}
	for _, id := range valueSets {
		p.valueSets[admxml.Key(id)] = true
	}
	for _, c := range contents {
		if err := p.reach(c.Objects, &c.Header, p.topStep(c), &p.programme.Elements); err != nil {
			return err
		}
	}
	return nil
}

// playEverything reads a document with no programme, in which each object
// that is inside no other plays (BS.2127).
func (d *decoder) playEverything() error {
	inside, contentOf := map[string]bool{}, map[string]*admxml.Content{}
	for _, o := range d.doc.Objects {
		for _, id := range o.Objects {
			inside[admxml.Key(id)] = true
		}
	}
	for _, c := range slices.Backward(d.doc.Contents) {
		for _, id := range c.Objects {
			contentOf[admxml.Key(id)] = c
		}
	}
	programme := bridge.Programme{}
	p := d.newPass(&programme)
	for _, o := range d.doc.Objects {
		if key := admxml.Key(o.ID); !inside[key] {
			if err := p.reach([]string{o.ID}, &o.Header, d.topStep(contentOf[key]), &programme.Elements); err != nil {
				return err
			}
		}
	}
	err := p.settleChoices()
	if programme.ID = programmeID(firstID); len(programme.Switches) > 0 || len(d.reached) < len(d.doc.Objects) {
		d.scene.Programmes = []bridge.Programme{programme}
	}
	return err
}

func (d *decoder) readUnplayed() error {
	p := d.newPass(&bridge.Programme{})
	p.spare = true
	for _, c := range d.doc.Contents {
		if d.members[c] == nil {
			if err := p.playContents([]*admxml.Content{c}, nil); err != nil {
				return err
			}
		}
	}
	for _, o := range d.doc.Objects {
		if !d.reached[o] {
			if err := p.play(o, d.topStep(nil), &p.programme.Elements); err != nil {
				return err
			}
		}
	}
	return nil
}

// defaultScreen is the screen of a programme that states none (BS.2076).
var defaultScreen = bridge.Screen{Centre: bridge.Polar(0, 0, 1), Width: 58, Aspect: 1.78}

func screenOf(s *admxml.Screen) *bridge.Screen {
	if s == nil {
		return nil
	}
	polar := !s.Centre.Cartesian() && !s.Width.Cartesian()
	return &bridge.Screen{
		Centre: positionOf(&s.Centre, polar),
		Width:  s.Width[firstAxis(polar)].Or(flag(polar) * defaultScreen.Width),
		Aspect: s.Aspect.Or(defaultScreen.Aspect),
	}
}
