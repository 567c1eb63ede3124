package compare

import (
	"cmp"
	"context"
	"slices"

	"github.com/mixbridge/mixbridge/bridge"
)

// maxPasses bounds how often the audio is read in search of a better pairing.
const maxPasses = 4

// Scenes compares two scenes. Identical scenes are read once.
func Scenes(ctx context.Context, a, b *bridge.Scene) (*Result, error) {
	forward, err := newComparison(a, b, nil, [2]string{"A", "B"}).run(ctx)
	if err != nil {
		return nil, err
	}
	// Several voices of the first scene may be found in one of the second, but
	// not the other way round. So sound left over in B may be a sum in A.
	if forward.troubles(false) > 0 && forward.leftOver {
		backward, err := newComparison(b, a, nil, [2]string{"B", "A"}).run(ctx)
		if err != nil {
			return nil, err
		}
		if backward.troubles(false) == 0 {
			return backward.turnRound().result(), nil
		}
	}
	return forward.result(), nil
}

// Verify returns the differences between a source and the output made from it
// that the losses do not explain. A loss explains a difference if it has a
// fitting code, names the element, and does not understate the size.
//
// Feeds are the layouts of the renders in the output, in order. They are needed
// only where speakers have trims, which no output records.
func Verify(ctx context.Context, source, output *bridge.Scene, losses []bridge.Loss, feeds ...bridge.Layout) (unexplained []Difference, err error) {
	report := newLedger(losses)
	var best *outcome
	for _, level := range report.levels() {
		c := newComparison(source, output, report, [2]string{"the source", "the output"})
		c.level, c.layouts = level, feeds
		found, err := c.run(ctx)
		if err != nil {
			return nil, err
		}
		if best == nil || found.badness(true) < best.badness(true) {
			best = found
		}
		if best.troubles(true) == 0 {
			break
		}
	}
	for _, f := range best.findings {
		if !f.explained {
			unexplained = append(unexplained, f.Difference)
		}
	}
	return unexplained, nil
}

// A comparison looks for the voices of a source in an output.
type comparison struct {
	// original is the source as given; source is that on the output's timeline.
	original, source, output *bridge.Scene
	// report is nil when there is none, and the fixed tolerances apply.
	report *ledger
	sides  [2]string // what messages call the source and the output
	// level is the gain that the whole source is expected to have had.
	level float64
	// stretch is the output's samples for each of the source's.
	stretch ratio
	// layouts are those of the output's renders of the whole mix, where known.
	layouts []bridge.Layout

	sources, outputs []*voice
}

func newComparison(source, output *bridge.Scene, report *ledger, sides [2]string) *comparison {
	c := &comparison{original: source, source: source, output: output, report: report, sides: sides, level: 1}
	if c.stretch = expectedStretch(source, output, report); c.resampled() {
		c.source = stretched(source, output.SampleRate, c.stretch)
	}
	return c
}

func (c *comparison) resampled() bool { return c.stretch.num != c.stretch.den }

func (c *comparison) verifying() bool { return c.report != nil }

// run pairs and measures until nothing is wrong or nothing more can be learnt.
func (c *comparison) run(ctx context.Context) (*outcome, error) {
	if err := c.listVoices(); err != nil {
		return nil, err
	}
	var best *outcome
	var tried [][]*voice
	for range maxPasses {
		partners, err := c.match(ctx, len(tried) > 0)
		if err != nil {
			return nil, err
		}
		if slices.ContainsFunc(tried, func(p []*voice) bool { return slices.Equal(p, partners) }) {
			break
		}
		tried = append(tried, partners)
		found, err := c.measure(ctx, partners)
		if err != nil {
			return nil, err
		}
		if best == nil || found.badness(c.verifying()) <= best.badness(c.verifying()) {
			best = found
		}
		if found.troubles(c.verifying()) == 0 {
			break
		}
	}
	return best, c.describe(best)
}

// An outcome is what one pairing of the voices gave.
type outcome struct {
	sampleRate int
	partners   []*voice // of each voice of the source; nil for none
	pairs      []Pair
	findings   []finding
	// leftOver says that the output has sound that was not found in the source.
	leftOver bool
}

// troubles counts the findings that decide against a pairing.
func (o *outcome) troubles(verifying bool) (n int) {
	for _, f := range o.findings {
		if f.troubling(verifying) {
			n++
		}
	}
	return n
}

// badness ranks pairings. One that accounts for the samples tells the truer
// story, however many of its states differ.
func (o *outcome) badness(verifying bool) (score int) {
	for _, f := range o.findings {
		if f.troubling(verifying) && (f.Kind == Samples || f.Kind == Missing || f.Kind == Added) {
			score += 100
		}
	}
	return score + o.troubles(verifying)
}

// turnRound restates the outcome of comparing B with A.
func (o *outcome) turnRound() *outcome {
	for i, p := range o.pairs {
		o.pairs[i].A, o.pairs[i].B = p.B, p.A
	}
	for i, f := range o.findings {
		switch f.Kind {
		case Missing:
			o.findings[i].Kind = Added
		case Added:
			o.findings[i].Kind = Missing
		}
	}
	return o
}

func (o *outcome) result() *Result {
	r := &Result{
		Schema: schema, Verdict: Identical, SampleRate: o.sampleRate,
		Pairs: append([]Pair{}, o.pairs...), Differences: summarise(o.findings),
	}
	if len(r.Differences) > 0 {
		r.Verdict = SameMix
	}
	if o.troubles(false) > 0 {
		r.Verdict = Different
	}
	slices.SortStableFunc(r.Differences, func(a, b Difference) int { return cmp.Compare(count(b.Heard), count(a.Heard)) })
	return r
}

// count returns 1 for true and 0 for false.
func count(b bool) float64 {
	if b {
		return 1
	}
	return 0
}
