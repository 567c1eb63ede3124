package adm

import (
	"slices"
	"strconv"
	"strings"

	"github.com/beevik/etree"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/admxml"
)

// Names that the Dolby profile's writers give when the user gives none.
const (
	dolbyTitle   = "Atmos_Master"
	dolbyContent = "Atmos_Master_Content"
)

// A dialogue is the value of an audioContent's dialogue element and its kind.
type dialogue struct{ value, kind int }

var (
	// kindAttrs names the attribute that goes with each value.
	kindAttrs = [...]string{"nonDialogueContentKind", "dialogueContentKind", "mixedContentKind"}
	dialogues = map[bridge.Content]dialogue{0: {2, 0}, bridge.Dialogue: {1, 0}, bridge.Music: {0, 1}, bridge.Effects: {0, 2}}
)

// contentKind reads an audioContent's kind, and says whether that is all that
// the element holds.
func contentKind(rest *etree.Element) (kind bridge.Content, whole bool) {
	if rest == nil {
		return 0, true
	}
	e := rest.SelectElement("dialogue")
	if e == nil {
		return 0, false
	}
	value, err := strconv.Atoi(strings.TrimSpace(e.Text()))
	if err != nil || value < 0 || value >= len(kindAttrs) {
		return 0, false
	}
	detail, _ := strconv.Atoi(strings.TrimSpace(e.SelectAttrValue(kindAttrs[value], "0")))
	for kind, known := range dialogues {
		if known == (dialogue{value, detail}) {
			return kind, len(rest.Attr) == 0 && len(rest.Child) == 1 && len(e.Attr) <= 1
		}
	}
	if value == 1 {
		return bridge.Dialogue, false
	}
	return 0, false
}

// describe returns the group and kind of the elements of a content. A name
// that only repeats the title, or a tool's default, is no group.
func (d *decoder) describe(c *admxml.Content) (string, bridge.Content) {
	if c == nil {
		return "", 0
	}
	kind, _ := contentKind(c.Rest)
	if c.Name == dolbyContent || len(d.doc.Contents) == 1 && c.Name == d.scene.Title && !d.dolby {
		return "", kind
	}
	return c.Name, kind
}

// keptContent is an audioContent that Element.Group and Element.Content
// cannot stand for.
type keptContent struct {
	source     *admxml.Content
	programmes map[string]bool           // the IDs of those that play it; "" for none
	members    map[string]bridge.Element // by ID, as they were read
}

func (d *decoder) enrol(c *admxml.Content, programme string, ids []string) {
	if c == nil {
		return
	}
	if d.members[c] == nil {
		d.members[c] = &keptContent{c, map[string]bool{}, map[string]bridge.Element{}}
	}
	d.members[c].programmes[programme] = true
	for _, id := range ids {
		d.members[c].members[id] = d.described[id]
	}
}

// keepContents keeps each content that the writer could not make again from
// its elements.
func (d *decoder) keepContents() {
	type identity struct {
		programme, group string
		kind             bridge.Content
	}
	alike := map[identity]int{}
	for c, kept := range d.members {
		group, kind := d.describe(c)
		for programme := range kept.programmes {
			alike[identity{programme, group, kind}]++
		}
	}
	for _, c := range d.doc.Contents {
		kept := d.members[c]
		if kept == nil {
			d.flattened("audioContents that add nothing to play")
			continue
		}
		group, kind := d.describe(c)
		var what []string
		if _, whole := contentKind(c.Rest); !whole {
			what = namesIn(c.Rest)
		}
		if c.Language != "" {
			what = append(what, "language")
		}
		distinct := true
		for programme := range kept.programmes {
			distinct = distinct && alike[identity{programme, group, kind}] == 1
		}
		for _, e := range kept.members {
			distinct = distinct && e.Group == group && e.Content == kind
		}
		if !distinct {
			what = append(what, "grouping")
		}
		if len(what) > 0 {
			slices.Sort(what)
			d.keep(groupKind, "", "the "+strings.Join(what, ", ")+" of audioContent",
				&remnant{content: kept, rest: c.Rest, name: c.Name + " " + c.Language})
		}
	}
}
