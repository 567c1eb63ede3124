package admxml

import (
	"slices"
	"strings"

	"github.com/beevik/etree"
)

// add turns a child of audioFormatExtended into its struct, and reports
// whether it has one.
func (d *Document) add(f *fields) bool {
	var h *Header
	switch f.e.FullTag() {
	case "audioProgramme":
		p := &Programme{Header: f.header(), Language: f.attr("audioProgrammeLanguage")}
		p.Start, p.End, p.Screen = f.time("start"), f.time("end"), f.screen()
		p.Contents, p.ValueSets = f.refs("audioContentIDRef"), f.refs("alternativeValueSetIDRef")
		d.Programmes, h = append(d.Programmes, p), &p.Header
	case "audioContent":
		c := &Content{Header: f.header(), Language: f.attr("audioContentLanguage")}
		c.Objects, c.ValueSets = f.refs("audioObjectIDRef"), f.refs("alternativeValueSetIDRef")
		d.Contents, h = append(d.Contents, c), &c.Header
	case "audioObject":
		o := f.object()
		d.Objects, h = append(d.Objects, o), &o.Header
	case "audioPackFormat":
		p := &Pack{Header: f.header()}
		p.Type, p.Channels, p.Packs = f.kind(p.ID), f.refs("audioChannelFormatIDRef"), f.refs("audioPackFormatIDRef")
		p.Sphere = Sphere{f.ref("normalization"), f.child("nfcRefDist", parseNumber), f.child("screenRef", parseFlag)}
		d.Packs, h = append(d.Packs, p), &p.Header
	case "audioStreamFormat":
		s := &Stream{Header: f.header(), Coding: f.coding(), Tracks: f.refs("audioTrackFormatIDRef")}
		s.Channel, s.Pack = f.ref("audioChannelFormatIDRef"), f.ref("audioPackFormatIDRef")
		d.Streams, h = append(d.Streams, s), &s.Header
	case "audioTrackFormat":
		t := &Track{Header: f.header(), Coding: f.coding(), Stream: f.ref("audioStreamFormatIDRef")}
		d.Tracks, h = append(d.Tracks, t), &t.Header
	case "audioTrackUID":
		u := &UID{Header: f.header(), SampleRate: f.number("sampleRate"), BitDepth: f.number("bitDepth")}
		u.Track, u.Channel = f.ref("audioTrackFormatIDRef"), f.ref("audioChannelFormatIDRef")
		u.Pack = f.ref("audioPackFormatIDRef")
		d.UIDs, h = append(d.UIDs, u), &u.Header
	default:
		return false
	}
	h.Rest = f.rest()
	return true
}

// fields takes values out of an element, so that what is left is what no
// field holds. The first fault sticks.
type fields struct {
	e     *etree.Element
	lines map[*etree.Element]int
	// strays gathers what has no place, neither in a field nor in the rest.
	strays map[string]int
	err    error
}

func (f *fields) inner(e *etree.Element) fields { return fields{e, f.lines, f.strays, f.err} }

// spent notes what is left of a child whose values have been taken.
func (f *fields) spent(c *etree.Element) {
	note := func(what string) {
		if what += " of " + c.Tag; f.strays[what] == 0 {
			f.strays[what] = f.lines[c]
		}
	}
	for _, a := range c.Attr {
		if a.Space != "xmlns" && a.FullKey() != "xmlns" {
			note("the attribute " + a.FullKey())
		}
	}
	for _, e := range c.ChildElements() {
		note("the element " + e.FullTag())
	}
}

func (f *fields) check(err error, at *etree.Element, what, found string) {
	if err != nil && f.err == nil {
		f.err = Errorf(f.lines[at], "%s of %s: found %.40q, expected %w", what, f.e.Tag, found, err)
	}
}

// attrIndex matches the prefix too, which etree's own search does not.
func attrIndex(e *etree.Element, name string) int {
	return slices.IndexFunc(e.Attr, func(a etree.Attr) bool { return a.FullKey() == name })
}

func takeAttr(e *etree.Element, name string) string {
	i := attrIndex(e, name)
	if i < 0 {
		return ""
	}
	value := e.Attr[i].Value
	e.Attr = slices.Delete(e.Attr, i, i+1)
	return value
}

func (f *fields) attr(name string) string { return strings.TrimSpace(takeAttr(f.e, name)) }

// take removes and returns the children of one name.
func (f *fields) take(name string) (taken []*etree.Element) {
	for i := len(f.e.Child) - 1; i >= 0; i-- {
		if c, ok := f.e.Child[i].(*etree.Element); ok && c.Space == "" && c.Tag == name {
			taken = append(taken, c)
			// Removal in place would be quadratic; rest tidies up.
			f.e.Child[i] = etree.NewText("")
		}
	}
	slices.Reverse(taken)
	return taken
}

func (f *fields) rest() *etree.Element {
	rest := etree.NewElement(f.e.Tag)
	rest.Attr = f.e.Attr
	children := f.e.ChildElements()
	for i := range slices.Backward(f.e.Child) { // from the end, or moving them is quadratic
		f.e.RemoveChildAt(i)
	}
	for _, c := range children {
		rest.AddChild(c)
	}
	if len(rest.Attr)+len(rest.Child) == 0 {
		return nil
	}
	return rest
}

func idAttr(tag string) string {
	if tag == "audioTrackUID" {
		return "UID"
	}
	return tag + "ID"
}

func (f *fields) header() Header {
	h := Header{ID: f.attr(idAttr(f.e.Tag)), Name: f.attr(f.e.Tag + "Name"), Line: f.lines[f.e]}
	if h.ID == "" && f.err == nil {
		f.err = Errorf(h.Line, "%s has no %s", f.e.Tag, idAttr(f.e.Tag))
	}
	return h
}

func (f *fields) refs(name string) (ids []string) {
	for _, c := range f.take(name) {
		if id := strings.TrimSpace(c.Text()); id != "" {
			ids = append(ids, id)
		}
		f.spent(c)
	}
	return ids
}

func (f *fields) ref(name string) string {
	if ids := f.refs(name); len(ids) > 0 {
		return ids[0]
	}
	return ""
}

func (f *fields) time(name string) Time {
	text := f.attr(name)
	if text == "" {
		return Time{}
	}
	t, err := parseTime([]byte(text))
	f.check(err, f.e, name, text)
	return t
}

func (f *fields) number(name string) Number {
	text := f.attr(name)
	if text == "" {
		return Number{}
	}
	v, err := parseNumber([]byte(text))
	f.check(err, f.e, name, text)
	return Given(v)
}

func (f *fields) value(c *etree.Element, parse func([]byte) (float64, error)) Number {
	v, err := parse([]byte(c.Text()))
	f.check(err, c, c.Tag, c.Text())
	return Given(v)
}

func (f *fields) child(name string, parse func([]byte) (float64, error)) (n Number) {
	for _, c := range f.take(name) {
		n = f.value(c, parse)
		f.spent(c)
	}
	return n
}

func (f *fields) coding() Coding { return Coding{f.attr("formatLabel"), f.attr("formatDefinition")} }

// kind takes the type from typeDefinition, else typeLabel, else the ID.
func (f *fields) kind(id string) Type {
	definition, label := f.attr("typeDefinition"), f.attr("typeLabel")
	if i := slices.IndexFunc(typeNames[:], func(n string) bool { return strings.EqualFold(n, definition) }); i > 0 {
		return Type(i)
	}
	if label == "" && definition == "" {
		return TypeOfID(id)
	}
	return parseTypeLabel(label)
}

func (f *fields) frequencies(c *Channel) {
	for _, e := range f.take("frequency") {
		switch kind := []byte(e.SelectAttrValue("typeDefinition", "")); {
		case is(kind, "lowPass"):
			c.LowPass = f.value(e, parseNumber)
		case is(kind, "highPass"):
			c.HighPass = f.value(e, parseNumber)
		default:
			f.e.AddChild(e.Copy())
			continue
		}
		takeAttr(e, "typeDefinition")
		f.spent(e)
	}
}

func (f *fields) object() *Object {
	o := &Object{Header: f.header(), Values: f.values(), Start: f.time("start"), Duration: f.time("duration")}
	if !o.Start.Given() {
		o.Start = f.time("startTime") // its name in some files of BS.2076-0
	}
	o.Objects, o.Complements = f.refs("audioObjectIDRef"), f.refs("audioComplementaryObjectIDRef")
	o.Packs, o.UIDs = f.refs("audioPackFormatIDRef"), f.refs("audioTrackUIDRef")
	for _, e := range f.take("alternativeValueSet") {
		g := f.inner(e)
		set := &ValueSet{Header: g.header(), Values: g.values()}
		set.Rest, f.err = g.rest(), g.err
		o.ValueSets = append(o.ValueSets, set)
	}
	return o
}

func (f *fields) values() Values {
	v := Values{Mute: f.child("mute", parseFlag), HeadLocked: f.child("headLocked", parseFlag)}
	for _, e := range f.take("gain") {
		unit := takeAttr(e, "gainUnit")
		decibels, err := parseUnit([]byte(unit))
		f.check(err, e, "gain", unit)
		v.Gain = f.value(e, func(b []byte) (float64, error) { return parseGain(b, decibels) })
		f.spent(e)
	}
	v.Offset = f.coordinates("positionOffset")
	return v
}

// coordinates reads elements that either name one axis and hold its value, or
// have an attribute for each axis. Editions of the standard differ.
func (f *fields) coordinates(name string) (c Coordinates) {
	for _, e := range f.take(name) {
		g := f.inner(e)
		if coordinate := g.attr("coordinate"); coordinate != "" || len(e.Attr) == 0 {
			axis, err := parseAxis([]byte(coordinate))
			g.check(err, e, "coordinate", coordinate)
			c[axis] = g.value(e, parseNumber)
		}
		for axis, axisName := range axisNames {
			if n := g.number(axisName); n.Given {
				c[axis] = n
			}
		}
		f.spent(e)
		f.err = g.err
	}
	return c
}

func (f *fields) screen() (s *Screen) {
	for _, e := range f.take("audioProgrammeReferenceScreen") {
		g := f.inner(e)
		s = &Screen{g.number("aspectRatio"), g.coordinates("screenCentrePosition"), g.coordinates("screenWidth")}
		f.spent(e)
		f.err = g.err
	}
	return s
}
