package adm

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/beevik/etree"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/admxml"
)

// An entry is an audioObject that a content lists, and the element that
// describes it.
type entry struct {
	objectID string
	element  bridge.Element
	elements []string // the IDs of all that it plays
}

// A programmeWriter adds programmes, and the contents and complementary
// groups that they need.
type programmeWriter struct {
	*encoder
	elements map[string]bridge.Element
	objects  map[string]*admxml.Object
	roles    map[string]map[string]bool // for each element, the switches that it is in; "" is none
	switches map[string][]entry
	contents map[string]*admxml.Content
}

// programmes returns the scene's programmes, of which there must be one. The
// scene's own title and language, which may have been edited, are the first's.
func (e *encoder) programmes() []bridge.Programme {
	s := e.scene
	all := slices.Clone(s.Programmes)
	if len(all) == 0 {
		all = []bridge.Programme{{}}
		for _, element := range s.Elements() {
			all[0].Elements = append(all[0].Elements, element.ID)
		}
	}
	all[0].Name, all[0].Language = cmp.Or(s.Title, all[0].Name), cmp.Or(s.Language, all[0].Language)
	return all
}

func (e *encoder) addProgrammes(all []bridge.Programme) {
	w := &programmeWriter{
		encoder: e, elements: map[string]bridge.Element{}, objects: map[string]*admxml.Object{},
		roles: map[string]map[string]bool{}, switches: map[string][]entry{}, contents: map[string]*admxml.Content{},
	}
	for _, element := range e.scene.Elements() {
		w.elements[element.ID], w.roles[element.ID] = *element, map[string]bool{}
	}
	for _, o := range e.doc.Objects {
		w.objects[o.ID] = o
	}
	var ids []string
	for _, p := range all {
		ids = append(ids, p.ID)
		w.noteRoles(p)
	}
	// The default programme is the one with the lowest ID.
	keep := !e.dolby && rising(ids, "APR_")
	for i := range ids {
		if !keep {
			ids[i] = programmeID(e.number(programmeKind))
		}
		e.shelf.sameIDs[admxml.Key(all[i].ID)] = strings.EqualFold(all[i].ID, ids[i])
	}
	for i, p := range all {
		w.addProgramme(p, ids[i])
	}
	var unplayed []string
	for _, element := range e.scene.Elements() {
		if len(w.roles[element.ID]) == 0 {
			unplayed = append(unplayed, element.ID)
		}
	}
	w.addContents("", w.entries(unplayed))
	if contents := e.doc.Contents; len(contents) == 1 && contents[0].Name == "" {
		contents[0].Name = e.doc.Programmes[0].Name
	}
}

func (w *programmeWriter) noteRoles(p bridge.Programme) {
	note := func(ids []string, role string) {
		for _, id := range ids {
			if w.roles[id] != nil {
				w.roles[id][role] = true
			}
		}
	}
	note(p.Elements, "")
	for _, s := range p.Switches {
		key := fmt.Sprintf("%q", s.Options)
		for i, o := range s.Options {
			note(o.Elements, key+strconv.Itoa(i))
		}
	}
}

func (w *programmeWriter) entries(ids []string) (list []entry) {
	for _, id := range ids {
		if objectID, ok := w.objectIDs[id]; ok {
			list = append(list, entry{objectID, w.elements[id], []string{id}})
		}
	}
	return list
}

func (w *programmeWriter) addProgramme(p bridge.Programme, id string) {
	s := w.scene
	out := &admxml.Programme{Header: admxml.Header{ID: id, Name: w.name(p.Name, dolbyTitle, "")}, Language: w.name(p.Language, "", "")}
	start := *cmp.Or(p.Start, &s.Start)
	if start < 0 {
		w.log.Addf(bridge.StartLost, "", "ADM has no time before 00:00:00")
		start = 0
	}
	out.Start, out.End = w.time(start), w.time(start+s.Length)
	if w.dolby { // the end less the start must be the duration of every object
		rate := int64(s.SampleRate)
		out.End = admxml.Decimal(bridge.Scale(start, ticks, rate) + bridge.Scale(s.Length, ticks, rate))
	}
	if screen := cmp.Or(p.Screen, s.Screen); screen != nil {
		out.Screen = &admxml.Screen{Aspect: admxml.Given(screen.Aspect), Centre: coordinatesOf(screen.Centre)}
		out.Screen.Width[firstAxis(screen.Centre.Polar)] = admxml.Given(screen.Width)
	}
	out.Rest = w.shelf.takeProgramme(p)
	list := w.entries(p.Elements)
	for _, choice := range p.Switches {
		list = append(list, w.addSwitch(choice)...)
	}
	out.Contents = w.addContents(p.ID, list)
	w.doc.Programmes = append(w.doc.Programmes, out)
}

// addSwitch returns the complementary objects of a switch, the default first.
// A group holds for the whole document, so an element stands for its option
// only if it has no other role; otherwise the option is an object around it.
func (w *programmeWriter) addSwitch(s bridge.Switch) []entry {
	key := fmt.Sprintf("%q", s.Options)
	if list, ok := w.switches[key]; ok || len(s.Options) == 0 {
		return list
	}
	if len(s.Options) == 1 {
		return w.entries(s.Options[0].Elements)
	}
	var list []entry
	for _, option := range s.Options {
		inner := w.entries(option.Elements)
		if len(inner) == 1 && len(w.roles[inner[0].element.ID]) == 1 && option.ID == inner[0].element.ID && option.Name == inner[0].element.Name {
			list = append(list, inner[0])
		} else {
			list = append(list, w.wrapOption(option, inner))
		}
	}
	holder := w.objects[list[0].objectID]
	for _, other := range list[1:] {
		holder.Complements = append(holder.Complements, other.objectID)
	}
	w.switches[key] = list
	return list
}

func (w *programmeWriter) wrapOption(option bridge.Option, inner []entry) entry {
	o := &admxml.Object{Header: admxml.Header{ID: objectID(w.number(objectKind)), Name: w.name(option.Name, "", "")}}
	out := entry{objectID: o.ID, elements: option.Elements}
	for i, member := range inner {
		if i == 0 {
			out.element = member.element
		} else if member.element.Group != out.element.Group || member.element.Content != out.element.Content {
			w.log.Addf(bridge.ContentLost, member.element.Label(), "the elements of one alternative share a group")
		}
		o.Objects = append(o.Objects, member.objectID)
	}
	w.doc.Objects, w.objects[o.ID] = append(w.doc.Objects, o), o
	return out
}

// addContents sorts a programme's objects into contents, and returns their
// IDs. Programmes share a content that has the same objects in each.
func (w *programmeWriter) addContents(programme string, list []entry) (ids []string) {
	type identity struct {
		kept  *remnant
		group string
		kind  bridge.Content
	}
	var order []identity
	members := map[identity][]entry{}
	for _, member := range list {
		key := identity{kept: w.shelf.contentOf(programme, member.element)}
		if key.kept == nil {
			key.group, key.kind = member.element.Group, w.plainKind(member.element)
		}
		if members[key] == nil {
			order = append(order, key)
		}
		members[key] = append(members[key], member)
	}
	for _, key := range order {
		c, elements := &admxml.Content{}, []string(nil)
		for _, member := range members[key] {
			c.Objects, elements = append(c.Objects, member.objectID), append(elements, member.elements...)
		}
		signature := fmt.Sprintf("%p %q %d %q", key.kept, key.group, key.kind, c.Objects)
		if w.contents[signature] == nil {
			c.ID = fmt.Sprintf("ACO_%04x", w.number(groupKind))
			w.describeContent(c, key.kept, key.group, key.kind, elements)
			w.contents[signature], w.doc.Contents = c, append(w.doc.Contents, c)
		}
		ids = append(ids, w.contents[signature].ID)
	}
	return ids
}

// plainKind returns the kind of sound that ADM can state for an element.
func (w *programmeWriter) plainKind(e bridge.Element) bridge.Content {
	if _, ok := dialogues[e.Content]; ok {
		return e.Content
	}
	w.log.Addf(bridge.ContentLost, e.Label(), "ADM knows dialogue, music and effects, one at a time")
	if e.Content&(bridge.Dialogue|bridge.Music) == 0 {
		return bridge.Effects
	}
	return 0
}

func (w *programmeWriter) describeContent(c *admxml.Content, kept *remnant, group string, kind bridge.Content, elements []string) {
	whole := true
	if kept != nil {
		group, c.Language = kept.content.source.Name, kept.content.source.Language
		c.Rest = w.shelf.takeContent(kept, elements)
		kind, whole = contentKind(c.Rest)
	}
	c.Name = w.name(group, dolbyContent, "")
	if !whole {
		return
	}
	if c.Rest = nil; kind != 0 || w.dolby {
		c.Rest = etree.NewElement(groupKind)
		e := c.Rest.CreateElement("dialogue")
		e.CreateAttr(kindAttrs[dialogues[kind].value], strconv.Itoa(dialogues[kind].kind))
		e.SetText(strconv.Itoa(dialogues[kind].value))
	}
}
