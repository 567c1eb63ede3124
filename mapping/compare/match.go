package compare

import (
	"cmp"
	"context"
	"slices"
)

// A matcher gives each voice of the source at most one partner in the output.
type matcher struct {
	*comparison
	table    [][]bid
	partners []*voice
	members  [][]*voice // of each voice of the output
	// listened says that a pass has shown which voices are never heard.
	listened bool
}

// match returns the partner of each voice of the source, or nil.
func (c *comparison) match(ctx context.Context, listened bool) ([]*voice, error) {
	table, err := c.bids(ctx)
	if err != nil {
		return nil, err
	}
	m := &matcher{c, table, make([]*voice, len(c.sources)), make([][]*voice, len(c.outputs)), listened}
	var bids []*bid
	for i, v := range c.sources {
		for j := range table[i] {
			if !v.terms.leftOut && !c.outputs[j].feed {
				bids = append(bids, &table[i][j])
			}
		}
	}
	slices.SortStableFunc(bids, func(a, b *bid) int { return cmp.Compare(a.cost, b.cost) })

	m.bySound(bids)
	m.byMeaning(bids)
	if listened {
		m.bySum()
		m.adopt(bids)
		m.byMeaning(bids)
		m.lodge(bids)
	}
	m.exchange()
	return m.partners, nil
}

func (m *matcher) pair(source, output *voice) {
	if old := m.partners[source.index]; old != nil {
		m.members[old.index] = slices.DeleteFunc(m.members[old.index], func(v *voice) bool { return v == source })
	}
	m.partners[source.index], m.members[output.index] = output, append(m.members[output.index], source)
}

func (m *matcher) silent(v *voice) bool { return m.listened && v.evidence.loud == nil }

// bySound pairs the voices whose samples were found, alone or taking turns.
//
// A channel that the report merges may be hidden in a sum while its twin is in
// plain view. So it chooses last, and only among its own speakers.
func (m *matcher) bySound(bids []*bid) {
	for _, merged := range [...]bool{false, true} {
		for _, b := range bids {
			source, others := b.source, m.members[b.output.index]
			if merged != (m.verifying() && source.kind == channelVoice && source.terms.mayShare) || merged && b.misrouted {
				continue
			}
			if !b.carries || m.partners[source.index] != nil || source.terms.mayRender && b.output.kind != source.unrendered() {
				continue
			}
			if len(others) == 0 || !slices.ContainsFunc(others, func(v *voice) bool { return together(source, v) }) && m.mayJoin(b) {
				m.pair(source, b.output)
			}
		}
	}
}

// unrendered returns what a voice that may be rendered is in the output, if it
// was not. A channel is rendered only by way of an object.
func (v *voice) unrendered() voiceKind {
	if v.kind == channelVoice {
		return objectVoice
	}
	return v.kind
}

// mayJoin reports whether a voice should share a partner, rather than wait for
// a free one that carries it too.
func (m *matcher) mayJoin(b *bid) bool {
	return !slices.ContainsFunc(m.table[b.source.index], func(other bid) bool {
		return other.carries && len(m.members[other.output.index]) == 0 && (!b.source.terms.mayShare || other.cost < b.cost+renamedCost)
	})
}

// byMeaning pairs the rest: with free voices that feed the same thing, and bed
// channels also with those that are taken.
func (m *matcher) byMeaning(bids []*bid) {
	type offer struct {
		*bid
		cost    float64
		sharing bool
	}
	var offers []offer
	for _, b := range bids {
		source := b.source
		silent := m.silent(source)
		if m.partners[source.index] != nil || b.misrouted || source.terms.mayRender || silent && b.doubtful && source.terms.mayShare {
			continue
		}
		// A silent voice that may be in a slot waits for those that need a partner.
		offers = append(offers, offer{b, b.cost + misroutedCost*count(silent && source.terms.takesTurn), false})
		if source.kind == channelVoice && b.output.kind == channelVoice && source.terms.mayShare && !silent {
			offers = append(offers, offer{b, b.cost + sharingCost, true})
		}
	}
	slices.SortStableFunc(offers, func(a, b offer) int { return cmp.Compare(a.cost, b.cost) })
	// Channels that sound go first: a silent voice can be anywhere.
	for _, sounding := range [...]bool{true, false} {
		for _, o := range offers {
			if sounding && (!m.listened || m.silent(o.source) || o.output.kind != channelVoice) {
				continue
			}
			if m.partners[o.source.index] == nil && (o.sharing || len(m.members[o.output.index]) == 0) {
				m.pair(o.source, o.output)
			}
		}
	}
}

// adopt finds silent channels for objects that are still free. A free channel
// may be padding, but a free object must have come from somewhere.
func (m *matcher) adopt(bids []*bid) {
	for _, doubtful := range [...]bool{false, true} {
		for _, b := range bids {
			current := m.partners[b.source.index]
			if b.output.kind == objectVoice && len(m.members[b.output.index]) == 0 && !b.misrouted && b.doubtful == doubtful &&
				m.silent(b.source) && !b.source.terms.mayRender && (current == nil || current.kind == channelVoice) {
				m.pair(b.source, b.output)
			}
		}
	}
}

// lodge finds slots for the voices that take turns and are still left over.
// After resampling, an excerpt may be too unlike the output to show where.
func (m *matcher) lodge(bids []*bid) {
	for _, b := range bids {
		source := b.source
		if m.partners[source.index] != nil || !source.terms.takesTurn || m.silent(source) || b.output.kind != objectVoice || b.misrouted {
			continue
		}
		if !slices.ContainsFunc(m.members[b.output.index], func(v *voice) bool { return !v.terms.takesTurn || together(source, v) }) {
			m.pair(source, b.output)
		}
	}
}

// exchange swaps the partners of two voices wherever that costs less, which
// taking the cheapest pair first can miss.
func (m *matcher) exchange() {
	const rounds = 3
	cost := func(source, output *voice) float64 {
		b := &m.table[source.index][output.index]
		// Under rendered sound, a chance likeness is no reason to change speakers.
		return b.cost + unlikeCost*count(m.verifying() && b.misrouted && !b.carries)
	}
	for range rounds {
		for j, first := range m.members {
			for k, second := range m.members[:j] {
				if len(first) != 1 || len(second) != 1 {
					continue
				}
				a, b, x, y := first[0], second[0], m.outputs[j], m.outputs[k]
				if cost(a, y)+cost(b, x) < cost(a, x)+cost(b, y)-slack {
					first[0], second[0], m.partners[a.index], m.partners[b.index] = b, a, y, x
				}
			}
		}
	}
}
