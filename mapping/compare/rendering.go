package compare

import (
	"cmp"
	"math"
	"slices"

	"github.com/mixbridge/mixbridge/bridge"
)

const (
	// renderedRange is the factor, 9 dB, by which a renderer may change the
	// energy of a signal, as when it folds speakers down or decodes a field.
	renderedRange = 8
	// renderedFloor is the mean square, -100 dBFS, below which nothing is judged.
	renderedFloor = 1e-10
)

// A rendering checks voices that the report says were rendered to speakers. It
// is no renderer itself, so it shows only that their energy arrives when it
// should, and that nothing else does.
type rendering struct {
	*pass
	voices []*lane
	sum    []float64
	// least and most bound the energy of the voices in the last three spans.
	least, most history
	arrivals    []*arrival
}

// A history holds a value for the span in hand and the two before, oldest first.
type history [3]float64

func (h *history) total() float64 { return h[0] + h[1] + h[2] }

func (h *history) shift() { *h = history{h[1], h[2]} }

// An arrival is energy in the output that no paired voice accounts for.
type arrival struct {
	element         *bridge.Element // nil for all the beds together
	energy, clipped history
	short, spare    peak // by what factor it was too little, or too much
	// noise is the mean square of rounding that undoing the trims has raised.
	noise float64
}

// markFeeds finds the beds and fields of the output that are renders of the
// whole mix: those of programmes that name a layout, or else all of them.
func (c *comparison) markFeeds() {
	if !c.report.has(nil, bridge.MixRendered) {
		return
	}
	var ids []string
	for _, p := range c.output.Programmes {
		if p.Layout != "" {
			ids = append(ids, p.AllElements()...)
		}
	}
	for _, v := range c.outputs {
		v.feed = v.kind != objectVoice && (slices.Contains(ids, v.ID) || ids == nil && len(c.output.Objects) == 0)
	}
	c.markTrims()
}

// markTrims gives each bed that is a render the trims of the next layout of
// loudspeakers.
func (c *comparison) markTrims() {
	rest := slices.DeleteFunc(slices.Clone(c.outputs), func(v *voice) bool { return !v.feed || v.kind != channelVoice })
	for _, layout := range c.layouts {
		if len(rest) == 0 || len(rest[0].bed.Channels) != len(layout.Outputs) {
			continue
		}
		for i, speaker := range layout.Outputs {
			rest[i].trim = cmp.Or(speaker.Gain, 1)
		}
		rest = rest[len(layout.Outputs):]
	}
}

// newFeeds returns nil if the output has none.
func newFeeds(p *pass) *rendering {
	r := &rendering{pass: p, sum: make([]float64, p.size)}
	for _, v := range p.outputs {
		if v.feed && r.arrivalOf(v) == nil {
			r.arrivals = append(r.arrivals, &arrival{element: v.Element})
		}
		if v.feed && math.Abs(v.trim) < 1 {
			r.arrivalOf(v).noise += sameRounding * sameRounding / (v.trim * v.trim)
		}
	}
	if r.arrivals == nil {
		return nil
	}
	return r
}

// arrivalOf returns nil if rendered sound cannot land in a voice.
func (r *rendering) arrivalOf(v *voice) *arrival {
	for _, a := range r.arrivals {
		if a.element == v.Element || a.element == nil && v.kind == channelVoice && !v.speaker.IsLFE() {
			return a
		}
	}
	return nil
}

// takes claims what a group's samples leave unexplained, if rendered sound can
// land there.
func (r *rendering) takes(g *group) bool {
	if r == nil || g.output == nil {
		return false
	}
	a := r.arrivalOf(g.output.voice)
	if a == nil || g.output.acn > 0 { // the energy of a field is that of its first component
		return a != nil
	}
	mayClip := r.report.has(nil, bridge.AudioClipped)
	for i, got := range r.have {
		if mayClip && math.Abs(got) >= rail {
			a.clipped[2]++
			continue
		}
		rest := (got - min(max(got, r.low[i]), r.high[i])) / g.output.trim
		a.energy[2] += rest * rest
	}
	return true
}

// mayBeClippedIn is told of a group whose samples pass only because they are
// clipped. Rendered sound that landed there cannot be weighed.
func (r *rendering) mayBeClippedIn(g *group) {
	if r == nil || g.output == nil {
		return
	}
	if a := r.arrivalOf(g.output.voice); a != nil {
		a.clipped[2]++
	}
}

// endSpan measures the voices in the span in hand, and judges the span before.
// Decorrelation smears sound a little, so the spans either side count too.
func (r *rendering) endSpan() {
	if r == nil {
		return
	}
	clear(r.sum)
	var apart, coherent, together float64
	for _, l := range r.voices {
		if !r.want.load(l, r.at) {
			continue
		}
		// A layout may have no LFE, and the higher orders of a field may cancel.
		counts := !l.speaker.IsLFE() && l.acn == 0
		var energy float64
		var loudest peak
		for i := range r.sum {
			v := r.want.heard(i)
			energy, r.sum[i] = energy+v*v, r.sum[i]+v*count(counts)
			loudest.see(math.Abs(v), r.at+int64(i))
		}
		r.hearLoudest(l, loudest)
		apart, coherent = apart+energy*count(counts), coherent+math.Sqrt(energy)
	}
	for _, v := range r.sum {
		together += v * v
	}
	r.least[2], r.most[2] = min(apart, together), coherent*coherent

	for _, a := range r.arrivals {
		floor := (renderedFloor + a.noise) * float64(r.size)
		if a.clipped.total() == 0 {
			a.short.see(r.least[1]/(a.energy.total()+floor), r.at-r.size)
		}
		a.spare.see(a.energy[1]/(r.most.total()+floor), r.at-r.size)
		a.energy.shift()
		a.clipped.shift()
	}
	r.least.shift()
	r.most.shift()
}

func (r *rendering) conclude(o *outcome) {
	if r == nil {
		return
	}
	var voices []*voice
	for _, l := range r.voices {
		voices = append(voices, l.voice)
	}
	for _, a := range r.arrivals {
		where := "the beds"
		if a.element != nil {
			where = quoted(a.element.Label())
		}
		for i, miss := range [...]peak{a.short, a.spare} {
			word := [...]string{"less", "more"}[i]
			if size := decibels(miss.size) / 2; miss.size > renderedRange {
				o.add(Level, "in %s of %s there is %.1f dB %s energy than was to be rendered, at %s", where, r.sides[1], size, word, r.clock(miss.at)).
					about(voices...).sized(size, bridge.UnitDB).when(miss.at).heard(true)
			}
		}
	}
}
