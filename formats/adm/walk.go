package adm

import (
	"slices"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/admxml"
)

// walk is the state of the decoder while it follows programmes to objects.
type walk struct {
	instances    map[instance][]string // the IDs of their elements
	elementCount map[*admxml.Object]int
	described    map[string]bridge.Element
	reached      map[*admxml.Object]bool
	holders      map[*admxml.Object]*admxml.Object // of each complementary object, holders included
	members      map[*admxml.Content]*keptContent
	structure    []string // what the scene has flattened
	visits       int
	signals      int
	replays      int64
}

// A pass walks one programme.
type pass struct {
	*decoder
	programme *bridge.Programme
	valueSets map[string]bool // the keys of those in force
	played    map[instance]int
	choices   []*choice
	spare     bool // gather the elements that no programme plays
}

// A step is the way by which an object was reached.
type step struct {
	content *admxml.Content
	parents []*admxml.Object
	placement
}

// A choice is the members of one complementary group that a programme reaches.
type choice struct {
	holder *admxml.Object
	steps  map[*admxml.Object]step
}

func (d *decoder) newPass(p *bridge.Programme) *pass {
	return &pass{decoder: d, programme: p, valueSets: map[string]bool{}, played: map[instance]int{}}
}

func (d *decoder) topStep(content *admxml.Content) step {
	return step{content: content, placement: placement{end: d.scene.Length, gain: 1}}
}

// objectOf resolves a reference. With Salvage, one that leads nowhere gives nil.
func (d *decoder) objectOf(id string, from *admxml.Header) (*admxml.Object, error) {
	if o := d.objects[admxml.Key(id)]; o != nil {
		return o, nil
	}
	return nil, d.salvage(d.malformed(from.Line, "%s refers to %s, expected the ID of an audioObject", from.ID, id))
}

// reach plays the objects that an element refers to, adding their elements to
// list. Complementary objects are put by for settleChoices.
func (p *pass) reach(ids []string, from *admxml.Header, at step, list *[]string) error {
	for _, id := range ids {
		o, err := p.objectOf(id, from)
		switch {
		case err != nil:
		case o == nil:
		case p.holders[o] != nil && !p.spare:
			err = p.choose(o, at, list)
		default:
			err = p.play(o, at, list)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (p *pass) choose(o *admxml.Object, at step, list *[]string) error {
	holder := p.holders[o]
	if list != &p.programme.Elements {
		p.flattened("a choice within a choice, of which the default plays")
		if o != holder {
			return nil
		}
		return p.play(o, at, list)
	}
	i := slices.IndexFunc(p.choices, func(c *choice) bool { return c.holder == holder })
	if i < 0 {
		i, p.choices = len(p.choices), append(p.choices, &choice{holder, map[*admxml.Object]step{}})
	}
	if _, again := p.choices[i].steps[o]; again {
		p.log.Addf(bridge.InputAssumed, labelOf(o), "a complementary object that is reached twice plays once")
	}
	p.choices[i].steps[o] = at
	return p.visit(o.Line, 1+len(p.choices)/16)
}

// settleChoices makes a switch of each group. Reaching the holder offers the
// whole group; otherwise only the members reached are offered.
func (p *pass) settleChoices() error {
	for _, c := range p.choices {
		var s bridge.Switch
		offered := map[*admxml.Object]bool{}
		for _, id := range append([]string{c.holder.ID}, c.holder.Complements...) {
			o := p.objects[admxml.Key(id)]
			at, ok := c.steps[o]
			if !ok {
				at, ok = c.steps[c.holder]
			}
			if !ok || o == nil || offered[o] {
				continue
			}
			offered[o] = true
			option := bridge.Option{ID: o.ID, Name: o.Name}
			if err := p.play(o, at, &option.Elements); err != nil {
				return err
			}
			s.Options = append(s.Options, option)
		}
		if len(s.Options) == 1 {
			p.programme.Elements = append(p.programme.Elements, s.Options[0].Elements...)
		} else {
			p.programme.Switches = append(p.programme.Switches, s)
		}
	}
	return nil
}

// play adds the elements of an object, and of the objects inside it.
func (p *pass) play(o *admxml.Object, at step, list *[]string) error {
	if slices.Contains(at.parents, o) || len(at.parents) == maxNesting {
		return p.malformed(o.Line, "%s contains itself, or objects nest deeper than the limit of %d", o.ID, maxNesting)
	}
	if err := p.visit(o.Line, 4+len(o.UIDs)+len(o.Objects)+len(o.ValueSets)); err != nil {
		return err
	}
	if p.spare && p.reached[o] {
		return nil
	}
	p.reached[o] = true
	above := at.placement
	at.placement = p.lay(o, above)
	if len(o.UIDs) > 0 {
		if err := p.playTracks(o, at, list); err != nil {
			return err
		}
	} else if o.Rest != nil {
		p.keepXML(unplacedKind, "", o.ID, o.Rest)
	}
	if len(o.Objects) == 0 {
		return nil
	}
	if p.holders[o] == nil || len(o.UIDs) > 0 {
		p.flattened("the nesting of audioObjects")
	}
	if above.zero = at.zero; at.placement != above {
		p.log.Addf(bridge.InputAssumed, labelOf(o), "the times, gain and offset of an object also hold for the objects inside it")
	}
	at.parents = append(slices.Clip(at.parents), o)
	return p.reach(o.Objects, &o.Header, at, list)
}

func (p *pass) playTracks(o *admxml.Object, at step, list *[]string) error {
	in := instance{object: o, placement: at.placement}
	repeat := p.played[in]
	p.played[in]++
	in.repeat = repeat
	ids, ok := p.instances[in]
	if !ok {
		var err error
		if ids, err = p.addElements(in, at.content); err != nil {
			return p.salvage(err)
		}
		p.instances[in] = ids
	}
	*list = append(*list, ids...)
	p.enrol(at.content, p.programme.ID, ids)
	return p.visit(o.Line, len(ids))
}

// lay adds an object's times and values to those of the objects above it.
func (p *pass) lay(o *admxml.Object, at placement) placement {
	v := o.Values
	for _, set := range o.ValueSets {
		if p.flattened("alternativeValueSets"); !p.valueSets[admxml.Key(set.ID)] {
			continue
		}
		p.keepXML(unplacedKind, "", set.ID, set.Rest)
		override(&v.Gain, set.Gain)
		override(&v.Mute, set.Mute)
		override(&v.HeadLocked, set.HeadLocked)
		if set.Offset != (admxml.Coordinates{}) {
			v.Offset = set.Offset
		}
	}
	rate := p.scene.SampleRate
	at.zero = o.Start.Samples(rate)
	at.start = max(at.start, at.zero)
	// A duration in decimals may stop a sample short of the audio's end.
	loose := p.isLoose(!o.Duration.IsCounted(), !o.Duration.IsFine())
	if end := o.Duration.SamplesAfter(o.Start, rate); o.Duration.Given() && (end != at.end-1 || !loose) {
		at.end = min(at.end, end)
	}
	at.gain = min(max(at.gain*v.Gain.Or(1)*(1-v.Mute.Value), -maxGain), maxGain)
	at.headLocked = v.HeadLocked.Or(flag(at.headLocked)) == 1
	for axis, n := range v.Offset {
		at.offset[axis] += n.Value
	}
	return at
}

// maxGain keeps the product of nested gains finite.
const maxGain = 1e12

func override(n *admxml.Number, by admxml.Number) {
	if by.Given {
		*n = by
	}
}

func flag(on bool) float64 {
	if on {
		return 1
	}
	return 0
}

func (d *decoder) flattened(what string) {
	if !slices.Contains(d.structure, what) {
		d.structure = append(d.structure, what)
	}
}
