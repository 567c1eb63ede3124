package compare

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
)

// The costs of pairing two voices. Only their order matters: the sound decides,
// then what a voice feeds, then its path, then its description, then its place
// in the list.
const (
	unlikeCost      = 20
	misroutedCost   = 2
	misplacedCost   = 1 // a state out of limits at a time that is known to matter
	inexactCost     = 0.75
	undescribedCost = 0.3
	sharingCost     = 0.2
	reroutedCost    = 0.1
	glimpseWeight   = 0.02 // of a state at any other time
	renamedCost     = 1e-3
	reorderedCost   = 1e-7

	// glimpses is at how many evenly spaced times all paths are compared.
	glimpses = 24
	// carried is the most that a voice may be unlike one that it carries.
	carried = 0.2
)

// A bid is the case for pairing two voices.
type bid struct {
	source, output *voice
	cost           float64
	// carries says that the source's samples were found in the output.
	carries bool
	// misrouted says that they feed different things, with no excuse; doubtful,
	// that something else differs with none.
	misrouted, doubtful bool
	// legs names, by their ends, the last two still legs that were weighed, and
	// legsCost is what they cost.
	legs     [2]int64
	legsCost float64
}

// bids returns one for each voice of the source and each of the output.
func (c *comparison) bids(ctx context.Context) ([][]bid, error) {
	table := make([][]bid, len(c.sources))
	for i, source := range c.sources {
		table[i] = make([]bid, len(c.outputs))
		for j, output := range c.outputs {
			b := &table[i][j]
			*b = bid{source: source, output: output}
			c.weighMeaning(b)
			c.weighSound(b)
		}
	}
	return table, c.weighPaths(ctx, table)
}

func (c *comparison) weighMeaning(b *bid) {
	source, output := b.source, b.output
	if rerouted, explained := c.routing(source, output); rerouted {
		b.misrouted = !explained
		b.cost += reroutedCost + misroutedCost*count(b.misrouted)
		if output.kind == channelVoice {
			b.cost += renamedCost * room(source.place).Sub(room(output.place)).Length()
		}
	}
	for _, trait := range traits {
		if trait.differs(source, output) {
			doubtful := c.verifying() && !trait.explained(c.report, source, output)
			b.doubtful = b.doubtful || doubtful
			b.cost += renamedCost + undescribedCost*count(doubtful)
		}
	}
	b.cost += misplacedCost*count(source.byDefault != output.byDefault) + renamedCost*count(source.cast != output.cast)
	b.cost += undescribedCost * count(slices.Contains(source.evidence.lacking, output))
	b.cost += reorderedCost * math.Abs(float64(source.rank-output.rank))
}

func (c *comparison) weighSound(b *bid) {
	t := &b.source.terms
	rounding, gainSlack := t.rounding, min(fromDecibels(t.limit[gain])-1, 0.01)
	if !c.verifying() {
		rounding = sameRounding
	}
	if b.source.part != undivided {
		gainSlack += 0.27 // either side of the middle of its range
	}
	excerpts := b.source.evidence.excerpts()
	b.carries = len(excerpts) > 0
	for _, x := range excerpts {
		want, got := x.sources[b.source.index], x.outputs[b.output.index]
		switch l := liken(want, got, rounding, gainSlack); {
		case l.exact:
			// A sample that is out by one step still tells near twins apart.
			b.cost += renamedCost * count(!liken(want, got, 0, 0).exact && !c.verifying())
		case l.sameStored:
			b.cost += reroutedCost + undescribedCost*l.unlike
		default:
			b.cost += inexactCost + unlikeCost*l.unlike
			// A channel that is much like another may be a part of a sum, or not.
			summable := t.mayShare && b.source.kind == channelVoice && b.output.kind == channelVoice
			b.carries = b.carries && l.unlike < carried && !summable
		}
	}
}

// A glimpse is a time at which the path of a voice of the source is compared
// with those of the output.
type glimpse struct {
	at     int64
	source int
	weight float64
}

func (c *comparison) listGlimpses() []glimpse {
	var list []glimpse
	for i, v := range c.sources {
		for n := int64(0); n < glimpses && !v.terms.takesTurn; n++ {
			list = append(list, glimpse{(2*n + 1) * c.source.Length / (2 * glimpses), i, glimpseWeight})
		}
		for _, at := range v.evidence.doubts {
			list = append(list, glimpse{at, i, 1})
		}
		for _, x := range v.evidence.excerpts() {
			first := slices.IndexFunc(x.sources[i].heard, func(v float32) bool { return v != 0 })
			list = append(list, glimpse{x.at + int64(max(first, 0)), i, 1})
		}
	}
	slices.SortStableFunc(list, func(a, b glimpse) int { return cmp.Compare(a.at, b.at) })
	return list
}

// weighPaths reads the blocks of both scenes once.
func (c *comparison) weighPaths(ctx context.Context, table [][]bid) error {
	var sources, outputs []*path
	var found []bool
	for i, v := range c.sources {
		sources = append(sources, newPath(v))
		found = append(found, slices.ContainsFunc(table[i], func(b bid) bool { return b.carries }))
	}
	for _, v := range c.outputs {
		outputs = append(outputs, newPath(v))
	}
	var h hull
	for _, g := range c.listGlimpses() {
		source := sources[g.source]
		shift := source.voice.terms.shift
		if err := errors.Join(ctx.Err(), source.cover(g.at-shift, g.at+shift)); err != nil {
			return err
		}
		want, _ := source.legAt(g.at, g.at)
		still := want != nil && !want.moving && len(source.around(g.at-shift, g.at+shift)) == 1
		for j, output := range outputs {
			b := &table[g.source][j]
			if found[g.source] && !b.carries && b.output.kind == objectVoice {
				continue // it will not be chosen
			}
			if err := output.cover(g.at, g.at); err != nil {
				return err
			}
			got, _ := output.legAt(g.at, g.at)
			switch {
			case want == nil && got != nil && source.voice.kind == channelVoice && output.voice.kind == objectVoice:
				b.cost += g.weight * room(source.voice.place).Sub(room(got.to.Position)).Reach()
			case want == nil || got == nil:
				b.cost += g.weight * renamedCost * count(want != got)
			case sameCourse(want, got):
			case still && !got.moving:
				if legs := [2]int64{want.end, got.end}; legs != b.legs {
					b.legs, b.legsCost = legs, weighState(&h, source, b.output, got.to, g.at)
				}
				b.cost += g.weight * b.legsCost
			default:
				b.cost += g.weight * weighState(&h, source, b.output, got.at(g.at), g.at)
			}
		}
	}
	return nil
}

func weighState(h *hull, source *path, output *voice, got pose, at int64) float64 {
	t := &source.voice.terms
	h.reset(t, &got.State, false)
	h.include(source, at-t.shift, at+t.shift)
	over := h.finish(askedOf(source.voice, output))
	var distance float64
	for _, e := range &h.errors {
		distance += min(e, 1)
	}
	return misplacedCost*(count(over != 0)+float64(over.size())/float64(params)) + glimpseWeight*distance
}
