package compare

import (
	"math"

	"github.com/mixbridge/mixbridge/bridge"
)

// rail is the least magnitude of a clipped sample.
const rail = 1 - 1.0/(1<<23)

// A reading is how a span of the output departs from what was expected.
type reading struct {
	error   peak // among the samples that were not clipped
	clipped peak // the highest level that was cut off
	limit   float64
	// blind says that clipping kept some of the samples from being judged.
	blind bool
}

func (r reading) clean() bool { return r.error.size <= r.limit }

// listen compares the samples of a group in the span in hand. Either they are
// heard the same, gains and all, or they are stored the same, and then the
// gains are judged as states, which may be rounded and shifted.
func (p *pass) listen(g *group) {
	p.got.load(g.output, p.at)
	scaled := p.expect(g)
	single := len(g.members) == 1 && g.output != nil
	for i := range p.have {
		p.have[i] = p.got.heard(i)
		g.apart.see(math.Abs(p.have[i]-(p.low[i]+p.high[i])/2), p.at+int64(i))
	}
	r := p.read(p.tolerance(g, scaled))
	// A loose reading does not hear high frequencies, whose energy must still count.
	unheard := p.resampled() && len(g.members) == 0
	if (!r.clean() || unheard) && (p.feeds.takes(g) || p.surplus.takes(g)) {
		g.unequal = true
		return
	}
	if r.blind {
		p.surplus.mayBeClippedIn(g)
	}
	if single {
		g.unequal = g.unequal || !p.storedEqual()
	} else {
		g.unequal = g.unequal || len(g.members) > 1 || r.error.size > 0
	}
	if !r.clean() {
		p.blame(g, r, single)
		return
	}
	g.rounded.see(r.error.size, r.error.at)
	g.clipped.see(r.clipped.size, r.clipped.at)
	if scaled && g.output != nil {
		p.findBakedGains(g)
	}
}

// blame deals with a span that is not heard the same.
func (p *pass) blame(g *group, r reading, single bool) {
	if single {
		for i := range p.have {
			p.low[i], p.high[i], p.have[i] = p.want.gated(i), p.want.gated(i), p.got.gated(i)
		}
		if stored := p.read(p.tolerance(g, false)); stored.clean() {
			g.gainMatters[1] = true
			g.rounded.see(stored.error.size, stored.error.at)
			g.clipped.see(stored.clipped.size, stored.clipped.at)
			return
		}
	}
	g.wrong.see(r.error.size, r.error.at)
	if g.output == nil {
		return
	}
	p.expect(g)
	for i := range p.have {
		p.have[i] = math.Abs(p.got.heard(i) - (p.low[i]+p.high[i])/2)
	}
	for _, m := range g.members {
		p.want.load(m, p.at)
		var worst peak
		for i, e := range p.have {
			worst.see(min(e, math.Abs(p.want.heard(i))), p.at+int64(i))
		}
		if worst.size > louder*m.wrong {
			m.wrong, m.wrongExcerpt = worst.size, p.excerpt(worst.at)
		}
	}
}

// expect sums the members into the bounds of what should be heard. It reports
// whether that takes a gain that the output does not share, and so may round.
func (p *pass) expect(g *group) (scaled bool) {
	clear(p.low)
	clear(p.high)
	p.smear = 0
	limit := p.tolerance(g, false)
	for _, m := range g.members {
		if !p.want.load(m, p.at) {
			continue
		}
		if p.resampled() {
			p.smear += p.want.smear(p.stretch.smoothing())
		}
		var loudest peak
		for i, v := range p.want.stored {
			if v == 0 {
				continue
			}
			if p.want.play[i] != played {
				if kept := p.got.stored[i]; math.Abs(kept-v) > limit && !clippedTo(v, kept) {
					m.unplayed.see(math.Abs(v)/p.level, p.at+int64(i))
				}
				continue
			}
			low, high := v*p.want.low[i], v*p.want.high[i]
			if v < 0 {
				low, high = high, low
			}
			p.low[i], p.high[i] = p.low[i]+low, p.high[i]+high
			loudest.see(math.Abs(low+high)/2, p.at+int64(i))
			scaled = scaled || p.want.high[i] != p.got.high[i]
		}
		p.hearLoudest(m, loudest)
	}
	return scaled
}

// tolerance returns how far a sample may be out by rounding alone. With no
// report, that is nothing unless arithmetic was needed.
func (p *pass) tolerance(g *group, scaled bool) float64 {
	const noise = 1e-13
	switch {
	case g.output == nil || len(g.members) == 0:
		return 0
	case p.verifying():
		return g.rounding*(1+1e-6) + noise
	case scaled || p.in.encoding != p.out.encoding || len(g.members) > 1 && p.in.encoding == bridge.Float32:
		return sameRounding + noise
	}
	return noise
}

func clippedTo(want, got float64) bool {
	return math.Abs(want) > 1 && math.Abs(got) >= rail && math.Abs(got) <= 1 && want*got > 0
}

// read measures how far the samples that the output has lie outside the bounds.
func (p *pass) read(limit float64) reading {
	if p.resampled() {
		return p.readLoosely(limit)
	}
	r := reading{limit: limit}
	for i, got := range p.have {
		if p.low[i] <= got && got <= p.high[i] {
			continue
		}
		want := min(max(got, p.low[i]), p.high[i])
		if e := math.Abs(want - got); e > limit && clippedTo(max(p.high[i], -p.low[i])*math.Copysign(1, want), got) {
			r.clipped.see(math.Abs(want), p.at+int64(i))
		} else {
			r.error.see(e, p.at+int64(i))
		}
	}
	return r
}

// storedEqual compares the voice last loaded with the output.
func (p *pass) storedEqual() bool {
	for i := range p.have {
		if p.want.gated(i) != p.got.gated(i) {
			return false
		}
	}
	return true
}

// findBakedGains measures the gains that have moved into the samples.
func (p *pass) findBakedGains(g *group) {
	limit := p.tolerance(g, false)
	for _, m := range g.members {
		if m.part != undivided || p.resampled() || len(g.members) > 1 && !p.want.load(m, p.at) {
			continue
		}
		for i, v := range p.want.stored {
			if kept := p.got.stored[i]; v != 0 && p.want.play[i] == played && p.got.play[i] == played &&
				math.Abs(kept-v) > limit && !clippedTo(v, kept) {
				m.baked.see(math.Abs(p.want.high[i]-p.got.high[i]), p.at+int64(i))
			}
		}
	}
}
