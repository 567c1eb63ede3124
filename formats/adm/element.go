package adm

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/admxml"
	"github.com/mixbridge/mixbridge/internal/text"
)

// maxOrder bounds the order of a sound field.
const maxOrder = 63

// An instance is one playing of an object.
type instance struct {
	object *admxml.Object
	placement
	repeat int // how many times the programme has played the same before
}

// addElements adds the beds, objects and fields that an instance plays, and
// returns their IDs.
func (d *decoder) addElements(in instance, content *admxml.Content) ([]string, error) {
	o := in.object
	a, err := d.allocate(o)
	if err != nil {
		return nil, err
	}
	var ids []string
	next := func() bridge.Element {
		e := d.newElement(o, content)
		ids = append(ids, e.ID)
		return e
	}
	if a.coded != nil {
		d.scene.Unsupported = append(d.scene.Unsupported, bridge.Unsupported{Element: next(), Kind: "coded stream", Tracks: a.coded})
	}
	for _, b := range a.bundles {
		if d.signals += len(b.slots); d.signals > maxSignals {
			return nil, d.malformed(o.Line, "the programmes play more channels than the limit of %d", maxSignals)
		}
		if err := d.addBundle(b, in, next); err != nil {
			return nil, err
		}
	}
	if len(ids) > 1 {
		d.flattened("audioObjects that hold several objects or packs")
	}
	return ids, nil
}

// newElement numbers the second and later elements of an object: AO_1001#2.
func (d *decoder) newElement(o *admxml.Object, content *admxml.Content) bridge.Element {
	e := bridge.Element{ID: o.ID, Name: o.Name}
	for n := d.elementCount[o] + 1; ; n++ {
		if n > 1 {
			e.ID = fmt.Sprintf("%s#%d", o.ID, n)
		}
		if n == 1 || d.objects[admxml.Key(e.ID)] == nil {
			d.elementCount[o] = n
			break
		}
	}
	e.Group, e.Content = d.describe(content)
	if e.Content == 0 && o.Rest != nil && strings.TrimSpace(o.Rest.SelectAttrValue("dialogue", "")) == "1" {
		e.Content = bridge.Dialogue
	}
	d.described[e.ID] = e
	d.keepXML(objectKind, e.ID, "", o.Rest)
	return e
}

func (d *decoder) addBundle(b *bundle, in instance, next func() bridge.Element) error {
	if len(b.slots) == 0 {
		return nil
	}
	kind := cmp.Or(b.kind, b.slots[0].channel.Type)
	if kind != admxml.DirectSpeakers && kind != admxml.Objects && kind != admxml.HOA {
		u := bridge.Unsupported{Element: next(), Kind: kind.String()}
		for _, s := range b.slots {
			if s.channel.used = true; s.track != bridge.NoTrack {
				u.Tracks = append(u.Tracks, s.track)
			}
		}
		d.scene.Unsupported = append(d.scene.Unsupported, u)
		return nil
	}
	signals := make([]bridge.Signal, len(b.slots))
	for i, s := range b.slots {
		ch := s.channel
		if ch.Type != kind {
			return d.malformed(cmp.Or(ch.Line, in.object.Line), "%s is of type %v, expected %v like its pack", ch.ID, ch.Type, kind)
		}
		if ch.first == nil && kind != admxml.Objects {
			return d.malformed(ch.Line, "%s has no audioBlockFormat, expected one that says what it carries", ch.ID)
		}
		blocks, err := d.timelineOf(ch, in.placement, in.object)
		if err != nil {
			return err
		}
		signals[i] = bridge.Signal{Track: s.track, Blocks: blocks}
	}
	switch kind {
	case admxml.DirectSpeakers:
		return d.addBed(next(), b, signals, in)
	case admxml.HOA:
		return d.addField(next(), b, signals, in)
	}
	for i, s := range b.slots {
		o := bridge.Object{Element: next(), Signal: signals[i], Expendable: expendable(in.object)}
		if s.channel.first == nil {
			d.log.Addf(bridge.InputAssumed, o.Label(), "a channel with no blocks is silent")
		}
		d.keepPack(o.Element, b.pack, s.packs)
		d.keepSlot(o.Element, "", s, in)
		d.scene.Objects = append(d.scene.Objects, o)
	}
	return nil
}

func (d *decoder) addBed(e bridge.Element, b *bundle, signals []bridge.Signal, in instance) error {
	bed := bridge.Bed{Element: e}
	for i, s := range b.slots {
		bed.Channels = append(bed.Channels, bridge.Channel{Signal: signals[i]})
		if err := d.nameSpeaker(&bed, s.channel); err != nil {
			return err
		}
	}
	settleRears(&bed, b.slots)
	for i, name := range bedSlots(&bed) {
		d.keepSlot(e, name, b.slots[i], in)
		d.keepPlace(e, name, bed.Channels[i], b.slots[i].channel)
	}
	d.keepPack(e, b.pack, b.nested())
	d.scene.Beds = append(d.scene.Beds, bed)
	return nil
}

// nested returns every pack that the bundle's channels came through.
func (b *bundle) nested() (packs []*admxml.Pack) {
	for i, s := range b.slots {
		if i == 0 || !slices.Equal(s.packs, b.slots[i-1].packs) {
			packs = append(packs, s.packs...)
		}
	}
	return packs
}

func (d *decoder) addField(e bridge.Element, b *bundle, signals []bridge.Signal, in instance) error {
	field := bridge.Field{Element: e}
	for i, s := range b.slots {
		first := s.channel.first
		order, degree := first.Order.Value, first.Degree.Value
		if !first.Order.Given || !first.Degree.Given || order != math.Trunc(order) || degree != math.Trunc(degree) ||
			order > maxOrder || math.Abs(degree) > order {
			return d.malformed(first.Line, "%s lacks a sound order and degree, expected an order up to %d and a degree within it", s.channel.ID, maxOrder)
		}
		own, err := d.sphereOf(s)
		if err != nil {
			return err
		}
		if i > 0 && (own.Normalization != field.Normalization || own.NFCDistance != field.NFCDistance || own.ScreenScaled != field.ScreenScaled) {
			return d.malformed(cmp.Or(first.Line, in.object.Line),
				"%s differs from the rest of its pack, expected one normalization, nfcRefDist and screenRef", s.channel.ID)
		}
		field.Normalization, field.NFCDistance, field.ScreenScaled = own.Normalization, own.NFCDistance, own.ScreenScaled
		c := bridge.Component{Signal: signals[i], Order: int(order), Degree: int(degree)}
		field.Components = append(field.Components, c)
		d.keepSlot(e, componentName(c), s, in)
	}
	d.keepPack(e, b.pack, b.nested())
	d.scene.Fields = append(d.scene.Fields, field)
	return nil
}

// sphereOf returns a field with the settings of one component: those of its
// block, or else of the nearest pack that has them.
func (d *decoder) sphereOf(s slot) (bridge.Field, error) {
	own := s.channel.first.Sphere
	for _, p := range slices.Backward(s.packs) {
		own.Normalization = cmp.Or(own.Normalization, p.Normalization)
		own.NFCDistance, own.ScreenRef = cmp.Or(own.NFCDistance, p.NFCDistance), cmp.Or(own.ScreenRef, p.ScreenRef)
	}
	for _, known := range commonFields {
		if strings.EqualFold(string(known.normalization), cmp.Or(own.Normalization, string(bridge.SN3D))) {
			return bridge.Field{Normalization: known.normalization, NFCDistance: own.NFCDistance.Value, ScreenScaled: own.ScreenRef.Value == 1}, nil
		}
	}
	return bridge.Field{}, d.malformed(s.channel.first.Line, "%s has the normalization %q, expected SN3D, N3D or FuMa", s.channel.ID, own.Normalization)
}

func componentName(c bridge.Component) string { return fmt.Sprintf("ACN %d", c.ACN()) }

// bedSlots names the channels of a bed in a way that outlives their order.
func bedSlots(bed *bridge.Bed) []string {
	names, seen := make([]string, len(bed.Channels)), map[string]int{}
	for i, c := range bed.Channels {
		name := string(c.Speaker)
		if name == "" {
			name = fmt.Sprint(c.Position)
		}
		seen[name]++
		names[i] = fmt.Sprint(name, " ", seen[name])
	}
	return names
}

// sortElements orders each kind of element by its object's ID, so that the
// order of the document and the grouping of its contents do not matter.
func sortElements(s *bridge.Scene) {
	order := func(a, b bridge.Element) int {
		first, _, _ := strings.Cut(a.ID, "#")
		second, _, _ := strings.Cut(b.ID, "#")
		return cmp.Compare(admxml.Key(first), admxml.Key(second))
	}
	slices.SortStableFunc(s.Beds, func(a, b bridge.Bed) int { return order(a.Element, b.Element) })
	slices.SortStableFunc(s.Objects, func(a, b bridge.Object) int { return order(a.Element, b.Element) })
	slices.SortStableFunc(s.Fields, func(a, b bridge.Field) int { return order(a.Element, b.Element) })
}

// expendable reads the importance of an audioObject, which BS.2076 gives for
// the choice of objects to leave out.
func expendable(o *admxml.Object) float64 {
	if o.Rest == nil {
		return 0
	}
	importance, err := text.Float([]byte(o.Rest.SelectAttrValue("importance", "")))
	if err != nil {
		return 0
	}
	return 1 - min(max(importance/fullImportance, 0), 1)
}
