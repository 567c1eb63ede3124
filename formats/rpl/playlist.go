package rpl

import (
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/beevik/etree"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/text"
	"github.com/mixbridge/mixbridge/internal/xmldoc"
)

// maxEntries is the most channels and objects that a playlist is read with.
const maxEntries = 1024

// A playlist is the content of an RPL file.
type playlist struct {
	id      string // a urn:uuid, or empty
	offset  field  // decimal seconds
	beds    [][]entry
	objects []entry
}

// A field is the text of an element, and its place for messages.
type field struct{ text, place string }

// An entry is a bed channel or an object.
type entry struct {
	id              string
	speaker         bridge.Speaker // empty for an object
	audio, metadata field
}

type playlistReader struct {
	*xmldoc.Document
	file     string
	log      *bridge.Log
	findings *bridge.Findings // nil unless the playlist is being validated
}

func (d playlistReader) broke(rule bridge.Rule, e *etree.Element, format string, args ...any) {
	if d.findings != nil {
		d.findings.Addf(rule, d.file+", "+d.Place(e), format, args...)
	}
}

// forgive lets a validation go on past an entry that makes no sense.
func (d playlistReader) forgive(err error) error {
	if err == nil || d.findings == nil {
		return err
	}
	d.findings.Addf(rulePlaylist, d.file, "%v", err)
	return nil
}

func readPlaylist(r io.Reader, file string, log *bridge.Log, findings *bridge.Findings) (*playlist, error) {
	document, err := xmldoc.Parse(r)
	if err != nil {
		return nil, err
	}
	d, root, p := playlistReader{document, file, log, findings}, document.Root, &playlist{}
	if !xmldoc.Is(root, "playlist") {
		return nil, d.Errorf(root, "expected <playlist>")
	}
	if uri := root.NamespaceURI(); uri != "" && uri != namespace {
		log.Addf(bridge.InputAssumed, "", "the playlist's namespace %.100q was taken for %s", uri, namespace)
	}
	if uri := root.NamespaceURI(); uri != namespace {
		d.broke(ruleNamespace, root, "found the namespace %.100q, expected %s", uri, namespace)
	}
	if d.Guessed {
		log.Addf(bridge.InputAssumed, "", text.GuessNote)
	}
	d.reportOthers(root, "playlistId", "offset", "bed", "objectStream")
	id, err := d.field(d.Optional(root, "playlistId"))
	if err != nil {
		return nil, err
	}
	p.id = id.text
	if p.offset, err = d.field(d.Optional(root, "offset")); err != nil {
		return nil, err
	}
	for _, e := range xmldoc.Children(root, "bed") {
		bed, err := d.bed(e)
		if err != nil {
			return nil, err
		}
		if len(bed) > 0 {
			p.beds = append(p.beds, bed)
		}
	}
	if p.objects, err = d.objects(root); err != nil {
		return nil, err
	}
	if n := len(p.entries()); n == 0 || n > maxEntries {
		return nil, d.Errorf(root, "found %d bed channels and objects, expected 1 to %d", n, maxEntries)
	}
	if len(p.beds) > 1 || len(p.objects) > maxObjects {
		log.Addf(bridge.InputRepaired, "", "all %d beds and %d objects were read, though RDD 28 allows 1 and %d", len(p.beds), len(p.objects), maxObjects)
	}
	p.numberObjects(log)
	return p, nil
}

// entries lists the bed channels and then the objects: one for each track.
func (p *playlist) entries() []entry { return append(slices.Concat(p.beds...), p.objects...) }

// field takes the result of looking for a child, which may be nil.
func (d playlistReader) field(e *etree.Element, err error) (field, error) {
	if e == nil {
		return field{}, err
	}
	d.reportOthers(e)
	return field{xmldoc.Text(e), d.Place(e)}, nil
}

// reportOthers logs what the schema has no place for. Writing it back would
// make the playlist invalid, so it is lost whatever the target.
func (d playlistReader) reportOthers(e *etree.Element, known ...string) {
	for _, other := range xmldoc.Others(e, known...) {
		d.log.Addf(bridge.ExtraLost, "", "the unknown element <%.60s> in <%s>", other.Tag, e.Tag)
		d.broke(rulePlaylist, other, "found it in <%s>, expected only %v", e.Tag, known)
	}
	for _, child := range e.ChildElements() {
		if i := slices.IndexFunc(known, func(tag string) bool { return xmldoc.Is(child, tag) }); i >= 0 && child.Tag != known[i] {
			d.broke(rulePlaylist, child, "found that spelling, expected <%s>", known[i])
		}
	}
	for _, a := range xmldoc.Attributes(e) {
		d.log.Addf(bridge.ExtraLost, "", "the unknown attribute %.60s of <%s>", a.Key, e.Tag)
		d.broke(rulePlaylist, e, "found the attribute %.60s, expected none", a.Key)
	}
}

func (d playlistReader) bed(parent *etree.Element) ([]entry, error) {
	d.reportOthers(parent, "channel")
	var bed []entry
	for _, e := range xmldoc.Children(parent, "channel") {
		channel, fault := d.channel(e, bed)
		if fault == nil {
			bed = append(bed, channel)
		} else if err := d.forgive(fault); err != nil {
			return nil, err
		}
	}
	slices.SortFunc(bed, func(a, b entry) int {
		return slices.Index(bedSpeakers, a.speaker) - slices.Index(bedSpeakers, b.speaker)
	})
	return bed, nil
}

func (d playlistReader) channel(e *etree.Element, earlier []entry) (entry, error) {
	d.reportOthers(e, "id", "audioPath")
	id, err := d.field(d.Required(e, "id")) // the list is unordered, so it cannot be guessed
	if err != nil {
		return entry{}, err
	}
	channel := entry{id: id.text, speaker: d.speaker(id.text)}
	switch {
	case channel.speaker == "":
		return entry{}, d.Errorf(e, "found the id %.60q, expected one of %s", id.text, strings.Join(bedLabels, ", "))
	case slices.ContainsFunc(earlier, func(other entry) bool { return other.speaker == channel.speaker }):
		return entry{}, d.Errorf(e, "found the id %q a second time, expected each speaker once", id.text)
	case !slices.Contains(bedLabels, id.text):
		d.broke(ruleID, e, "found the id %q, expected %s", id.text, bedLabels[slices.Index(bedSpeakers, channel.speaker)])
	}
	channel.audio, err = d.field(d.Required(e, "audioPath"))
	return channel, err
}

func (d playlistReader) speaker(label string) bridge.Speaker {
	for i, s := range bedSpeakers {
		if strings.EqualFold(label, bedLabels[i]) {
			return s
		}
		if strings.EqualFold(label, string(s)) { // Dolby's later name for the same array
			d.log.Addf(bridge.InputRepaired, "", "the bed channel %s was read as %s", s, bedLabels[i])
			return s
		}
	}
	return ""
}

func (d playlistReader) objects(root *etree.Element) (objects []entry, err error) {
	taken := map[string]bool{}
	for _, e := range xmldoc.Children(root, "objectStream") {
		object, fault := d.object(e)
		if fault != nil {
			if err := d.forgive(fault); err != nil {
				return nil, err
			}
			continue
		}
		if n, err := strconv.Atoi(object.id); object.id != "" && (err != nil || n < 0 || n >= maxObjects || taken[object.id]) {
			d.broke(ruleID, e, "found the id %.60q, expected one of its own from 0 to %d", object.id, maxObjects-1)
		}
		objects, taken[object.id] = append(objects, object), true
	}
	return objects, nil
}

func (d playlistReader) object(e *etree.Element) (entry, error) {
	d.reportOthers(e, "id", "audioPath", "metadataPath")
	id, err := d.field(d.Optional(e, "id"))
	if err != nil {
		return entry{}, err
	}
	object := entry{id: id.text}
	if n, err := text.Int([]byte(id.text)); err == nil {
		object.id = strconv.FormatInt(n, 10)
	}
	if object.audio, err = d.field(d.Required(e, "audioPath")); err != nil {
		return entry{}, err
	}
	object.metadata, err = d.field(d.Required(e, "metadataPath"))
	return object, err
}

// numberObjects gives the lowest free number to each object that has no id of its own.
func (p *playlist) numberObjects(log *bridge.Log) {
	taken := map[string]bool{"": true}
	var lacking []*entry
	for i := range p.objects {
		if o := &p.objects[i]; taken[o.id] || strings.HasPrefix(o.id, bedID) {
			lacking = append(lacking, o)
		}
		taken[p.objects[i].id] = true
	}
	next := 0
	for _, o := range lacking {
		for taken[strconv.Itoa(next)] {
			next++
		}
		o.id = strconv.Itoa(next)
		taken[o.id] = true
		log.Addf(bridge.InputRepaired, o.id, "objects with no id of their own were given the lowest free numbers")
	}
}
