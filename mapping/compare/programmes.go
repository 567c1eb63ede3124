package compare

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/mixbridge/mixbridge/bridge"
)

// A cast is where an element plays.
type cast struct {
	places    string
	byDefault bool
}

// castsOf returns the cast of each element, by ID.
func castsOf(s *bridge.Scene) map[string]cast {
	casts := map[string]cast{}
	if len(s.Programmes) == 0 {
		for _, e := range s.Elements() {
			casts[e.ID] = cast{byDefault: true}
		}
	}
	place := func(ids []string, where string, byDefault bool) {
		for _, id := range slices.Compact(slices.Sorted(slices.Values(ids))) {
			casts[id] = cast{casts[id].places + where, casts[id].byDefault || byDefault}
		}
	}
	for i, p := range s.Programmes {
		always, choices := slices.Clone(p.Elements), 0
		for _, choice := range p.Switches {
			if len(choice.Options) == 1 { // which is no choice
				always = append(always, choice.Options[0].Elements...)
				continue
			}
			for k, option := range choice.Options {
				place(option.Elements, fmt.Sprintf("%d.%d.%d ", i, choices, k), i == 0 && k == 0)
			}
			choices++
		}
		place(always, fmt.Sprintf("%d ", i), i == 0)
	}
	return casts
}

// offersChoice reports whether there is more than one way to play a scene.
func offersChoice(s *bridge.Scene) bool {
	return len(s.Programmes) > 1 || len(s.Programmes) == 1 && hasAlternatives(s.Programmes[0])
}

func hasAlternatives(p bridge.Programme) bool {
	return slices.ContainsFunc(p.Switches, func(s bridge.Switch) bool { return len(s.Options) > 1 })
}

// defaultProgramme returns what plays when nothing is chosen.
func defaultProgramme(s *bridge.Scene) bridge.Programme {
	if len(s.Programmes) == 0 {
		return bridge.Programme{}
	}
	return s.Programmes[0]
}

func startOf(s *bridge.Scene, p bridge.Programme) int64 { return *cmp.Or(p.Start, &s.Start) }

func screenOf(s *bridge.Scene, p bridge.Programme) *bridge.Screen { return cmp.Or(p.Screen, s.Screen) }

// describeProgrammes compares the programmes themselves. What plays in them is
// compared voice by voice.
func (c *comparison) describeProgrammes(o *outcome) {
	a, b := c.original, c.output
	rendered := c.report.has(nil, bridge.MixRendered) // each layout may be a programme
	if n, m := max(len(a.Programmes), 1), max(len(b.Programmes), 1); n != m {
		o.add(Programmes, "the number of programmes is %d in %s and %d in %s", n, c.sides[0], m, c.sides[1]).
			explainedIf(rendered || m < n && c.report.has(nil, bridge.ProgrammeLeftOut))
	}
	if x, y := hasAlternatives(defaultProgramme(a)), hasAlternatives(defaultProgramme(b)); x != y {
		o.add(Programmes, "the default programme offers alternatives in %s alone", c.sides[int(count(y))]).
			explainedIf(x && c.report.has(nil, bridge.AlternativeLeftOut))
	}
	for i := 1; i < len(a.Programmes) && len(a.Programmes) == len(b.Programmes) && !rendered; i++ {
		p, q := a.Programmes[i], b.Programmes[i]
		of := fmt.Sprintf(" of programme %d", i+1)
		c.describeText(o, Title, "name"+of, p.Name, q.Name, bridge.TitleLost, bridge.NameChanged)
		c.describeText(o, Language, "language"+of, p.Language, q.Language, bridge.LanguageLost)
		c.describeStart(o, "start time"+of, startOf(a, p), startOf(b, q))
		c.describeScreen(o, "reference screen"+of, screenOf(a, p), screenOf(b, q))
	}
}

// describeBeds notices beds that have become one.
func (c *comparison) describeBeds(o *outcome) {
	var beds []*voice
	var labels []string
	for i, v := range c.sources {
		partner := o.partners[i]
		if v.kind == channelVoice && partner != nil && partner.kind == channelVoice && v.evidence.loud != nil &&
			!slices.ContainsFunc(beds, func(other *voice) bool { return other.Element == v.Element }) {
			beds, labels = append(beds, v), append(labels, v.Label())
		}
	}
	if len(beds) > len(c.output.Beds) {
		o.add(Structure, "%d beds of %s are %d in %s", len(beds), c.sides[0], len(c.output.Beds), c.sides[1]).
			about(beds...).explainedIf(c.report.has(labels, bridge.StructureLost))
	}
}

// describeUnsupported lists content that cannot be compared, since no scene
// says how it sounds.
func (c *comparison) describeUnsupported(o *outcome) {
	kept := slices.Clone(c.output.Unsupported)
	for _, u := range c.original.Unsupported {
		if i := slices.IndexFunc(kept, func(k bridge.Unsupported) bool { return k.Kind == u.Kind }); i >= 0 {
			kept = slices.Delete(kept, i, i+1)
			o.add(Structure, "%q is %s content, whose samples were not compared", u.Label(), u.Kind).Elements = []string{u.Label()}
			continue
		}
		labels := []string{u.Label()}
		o.add(Missing, "%q, which is %s content, is in %s alone", u.Label(), u.Kind, c.sides[0]).heard(true).explainedIf(c.report.has(labels,
			bridge.ContentUnsupported, bridge.ProgrammeLeftOut, bridge.AlternativeLeftOut, bridge.ElementUnplayed)).Elements = labels
	}
	for _, u := range kept {
		o.add(Added, "%q, which is %s content, is in %s alone", u.Label(), u.Kind, c.sides[1]).heard(true).Elements = []string{u.Label()}
	}
}
