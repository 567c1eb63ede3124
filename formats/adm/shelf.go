package adm

import (
	"context"
	"maps"
	"slices"
	"strings"

	"github.com/beevik/etree"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/admxml"
)

// A shelf holds a scene's extras while it is written. It hands back only what
// is still true, and reports whatever is never taken.
type shelf struct {
	scene      *bridge.Scene
	log        *bridge.Log
	items      map[shelfKey]*remnant
	taken      map[*remnant]bool
	contents   map[string][]*remnant // by the IDs of their elements
	formats    map[string]bool       // the elements that have remnants of formats
	changes    map[*origin]*changes
	namespaces map[string]string
	firstOnly  bool            // XML that came after BS.2076-1 is dropped
	later      map[string]bool // the names of such XML that was taken
	screened   map[*run][]run  // by the first of the source's
	sameIDs    map[string]bool // the source's IDs that mean the same in the output
}

type shelfKey struct{ kind, element, owner string }

func newShelf(ctx context.Context, scene *bridge.Scene, to dialect, log *bridge.Log) (*shelf, error) {
	s := &shelf{
		scene: scene, log: log, items: map[shelfKey]*remnant{}, taken: map[*remnant]bool{}, contents: map[string][]*remnant{},
		formats: map[string]bool{}, changes: map[*origin]*changes{}, namespaces: map[string]string{}, sameIDs: map[string]bool{},
		firstOnly: to.firstOnly, later: map[string]bool{}, screened: map[*run][]run{},
	}
	for _, x := range scene.Extras {
		r, ok := x.Data.(*remnant)
		// The Dolby profile allows no XML that it does not list. A source that
		// had some all the same is no worse for keeping it.
		if !ok || to.dolby && x.Kind != chunkKind && !fromDolby(r.origin.scene) {
			continue
		}
		if s.changes[r.origin] == nil {
			s.changes[r.origin] = &changes{before: r.origin.scene, after: scene}
		}
		if measuresSound(r) {
			if err := s.changes[r.origin].listen(ctx); err != nil {
				return nil, err
			}
		}
		s.items[shelfKey{x.Kind, x.Element, r.owner}] = r
		switch x.Kind {
		case groupKind:
			for id := range r.content.members {
				s.contents[id] = append(s.contents[id], r)
			}
		case packKind, channelKind, blocksKind:
			s.formats[x.Element] = true
		case streamKind, trackKind: // a name alone is not worth the loss of a common pack
			s.formats[x.Element] = s.formats[x.Element] || r.rest != nil
		}
	}
	return s, nil
}

func (s *shelf) take(kind, element, owner string) *remnant {
	r := s.items[shelfKey{kind, element, owner}]
	s.taken[r] = true
	return r
}

func (s *shelf) takeXML(kind, element, owner string) *etree.Element {
	if r := s.take(kind, element, owner); r != nil {
		return s.freshen(r, s.changes[r.origin].soundsSame([]string{element}, []string{element}))
	}
	return nil
}

// adopt notes the namespaces that a remnant's XML may need.
func (s *shelf) adopt(r *remnant) { maps.Copy(s.namespaces, r.origin.doc.Namespaces) }

// holdsFormats reports whether an element needs formats of its own to put
// remnants in.
func (s *shelf) holdsFormats(element string) bool { return s.formats[element] }

// takeBlocks returns the unknown XML of a signal's blocks, unless their times
// have moved and it differs from block to block.
func (s *shelf) takeBlocks(element, owner string, kind admxml.Type) *remnant {
	r := s.items[shelfKey{blocksKind, element, owner}]
	if r == nil || !r.uniform && !s.changes[r.origin].sameTime() {
		return nil
	}
	s.taken[r] = true
	screened := *r
	if screened.runs = s.screenRuns(r.runs, kind); len(screened.runs) > 0 {
		s.adopt(r)
	}
	return &screened
}

func (s *shelf) takeProgramme(p bridge.Programme) *etree.Element {
	r := s.take(programmeKind, "", p.ID)
	if r == nil {
		return nil
	}
	before := r.origin.scene.Programmes
	i := slices.IndexFunc(before, func(q bridge.Programme) bool { return q.ID == p.ID })
	return s.freshen(r, i >= 0 && s.changes[r.origin].soundsSame(defaultElements(before[i]), defaultElements(p)))
}

func defaultElements(p bridge.Programme) []string {
	ids := slices.Clone(p.Elements)
	for _, s := range p.Switches {
		if len(s.Options) > 0 {
			ids = append(ids, s.Options[0].Elements...)
		}
	}
	return ids
}

// contentOf finds the source's content for an element that is still described
// as it was read.
func (s *shelf) contentOf(programme string, e bridge.Element) *remnant {
	for _, r := range s.contents[e.ID] {
		if was := r.content.members[e.ID]; r.content.programmes[programme] && was.Group == e.Group && was.Content == e.Content {
			return r
		}
	}
	return nil
}

func (s *shelf) takeContent(r *remnant, elements []string) *etree.Element {
	s.taken[r] = true
	return s.freshen(r, s.changes[r.origin].soundsSame(slices.Collect(maps.Keys(r.content.members)), elements))
}

// technical names the EBUCore elements that describe a file's times or tracks.
var technical = []string{"duration", "start", "end", "part", "audioFormat", "fileSize", "hash"}

// takeDocument returns the source's XML around the ADM, and the place for it.
func (s *shelf) takeDocument() (root, format *etree.Element) {
	r := s.items[shelfKey{kind: documentKind}]
	if r == nil || r.origin.doc.Format == nil {
		return nil, nil
	}
	s.taken[r] = true
	root = r.rest.Copy()
	if format = root; r.origin.doc.Format != r.rest {
		format = root.FindElement(".//audioFormatExtended")
	}
	// The output claims no profile, and a checksum never survives a rewrite.
	s.drop(format, func(e *etree.Element) bool { return e.Tag == "profileList" || s.refersAstray(e) })
	s.screenXML(format)
	c := s.changes[r.origin]
	for _, parent := range root.FindElements(".//format") {
		s.drop(parent, func(e *etree.Element) bool {
			return e.Tag == "hash" || e.Tag == "fileSize" || slices.Contains(technical, e.Tag) && (!c.sameTimeline() || !c.sameTracks())
		})
	}
	if core := root.SelectElement("coreMetadata"); core != nil && !c.sameTimeline() {
		s.drop(core, func(e *etree.Element) bool { return slices.Contains(technical, e.Tag) })
	}
	if len(namesAround(&admxml.Document{Root: root, Format: format})) == 0 {
		return nil, nil
	}
	s.adopt(r)
	return root, format
}

const loudnessTag = "loudnessMetadata"

// freshen returns a copy of a remnant's XML without what has gone stale.
func (s *shelf) freshen(r *remnant, sameSound bool) *etree.Element {
	if r.rest == nil {
		return nil
	}
	rest := r.rest.Copy()
	s.drop(rest, func(e *etree.Element) bool { return e.Tag == loudnessTag && !sameSound || s.refersAstray(e) })
	s.screenXML(rest)
	if len(rest.Attr)+len(rest.Child) == 0 {
		return nil
	}
	if _, stock := contentKind(rest); !stock {
		s.adopt(r)
	}
	return rest
}

// drop removes and reports the children that are stale.
func (s *shelf) drop(parent *etree.Element, stale func(*etree.Element) bool) {
	for _, e := range slices.Backward(parent.ChildElements()) {
		if stale(e) {
			parent.RemoveChildAt(e.Index())
			s.log.Addf(bridge.ExtraLost, "", "the %s of %s, which no longer holds", e.FullTag(), parent.FullTag())
		}
	}
}

// refersAstray reports whether XML refers to an ID that has changed or gone.
func (s *shelf) refersAstray(e *etree.Element) bool {
	if strings.HasPrefix(e.Tag, "audio") && strings.HasSuffix(e.Tag, "IDRef") {
		id := strings.TrimSpace(e.Text())
		return !s.sameIDs[admxml.Key(id)] && (commonNumber(id) == 0 || strings.HasPrefix(admxml.Key(id), "ATU"))
	}
	return slices.ContainsFunc(e.ChildElements(), s.refersAstray)
}

// reportRest logs every extra that was not written back.
func (s *shelf) reportRest() {
	labels := map[string]string{}
	for _, e := range s.scene.Elements() {
		labels[e.ID] = e.Label()
	}
	for _, x := range s.scene.Extras {
		switch r, _ := x.Data.(*remnant); {
		case r != nil && s.taken[r]:
		case x.Kind == structureKind:
			s.log.Addf(bridge.StructureLost, "", "%s", x.Description)
		default:
			s.log.Addf(bridge.ExtraLost, labels[x.Element], "%s", x.Description)
		}
	}
}
