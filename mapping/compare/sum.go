package compare

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// bySum moves bed channels to where they best complete a sum.
func (m *matcher) bySum() {
	const rounds = 4
	var channels []*voice
	for _, v := range m.sources {
		if v.kind == channelVoice && v.evidence.loud != nil && !v.terms.leftOut && !v.terms.mayRender {
			channels = append(channels, v)
		}
	}
	slices.SortStableFunc(channels, func(a, b *voice) int { return cmp.Compare(b.evidence.level, a.evidence.level) })
	for range rounds {
		for _, v := range channels {
			m.completeSum(v)
		}
	}
}

func (m *matcher) completeSum(v *voice) {
	// A move must take away at least this part of what is left unaccounted for,
	// or chance would decide it.
	const worthwhile = 0.25
	var best, fallback *voice
	var bestGain float64
	absent := false
	current := m.partners[v.index]
	if current != nil {
		with, without := m.residual(v, current)
		if with <= worthwhile*without {
			return
		}
		bestGain, absent = max(without-with, 0), without < worthwhile*with || v.terms.mayShare && m.closedTo(v, current)
	}
	for _, output := range m.outputs {
		misrouted := m.table[v.index][output.index].misrouted
		if output.kind != channelVoice || output.feed || output == current || m.verifying() && misrouted || m.closedTo(v, output) {
			continue
		}
		with, without := m.residual(v, output)
		if without-with > max(bestGain, worthwhile*without) {
			best, bestGain = output, without-with
		}
		// What is plainly absent from its partner may be hidden under louder sound.
		if absent && !misrouted && without >= worthwhile*with && fallback == nil {
			fallback = output
		}
	}
	if best = cmp.Or(best, fallback); best != nil {
		m.pair(v, best)
	}
}

// closedTo reports whether the report merges either v or something that an
// output channel already carries, but not both.
func (m *matcher) closedTo(v, output *voice) bool {
	return slices.ContainsFunc(m.members[output.index], func(other *voice) bool { return other.terms.mayShare != v.terms.mayShare })
}

// residual returns the energy, in the excerpts of v, by which a voice of the
// output misses the sum of its other members with v and without it.
func (m *matcher) residual(v, output *voice) (with, without float64) {
	for _, x := range v.evidence.excerpts() {
		var sum, own, got [excerptLength]float32
		copy(own[:], x.sources[v.index].heard)
		copy(got[:], x.outputs[output.index].heard)
		for _, other := range m.members[output.index] {
			for i, sample := range x.sources[other.index].heard {
				if other != v {
					sum[i] += sample
				}
			}
		}
		var a, b [excerptLength]float64
		for i := range sum {
			a[i], b[i] = limited(got[i])-limited(sum[i]+own[i]), limited(got[i])-limited(sum[i])
		}
		with, without = with+m.energy(a[:]), without+m.energy(b[:])
	}
	return with, without
}

// energy returns that of a difference. Of resampled sound it counts only the
// low frequencies, as readLoosely does, or a loud voice would hide a quiet one.
func (m *matcher) energy(difference []float64) float64 {
	for stage := 0; m.resampled() && stage < 2; stage++ {
		n := len(difference) - leastSmoothing + 1
		for i := range n {
			difference[i] = floats.Sum(difference[i : i+leastSmoothing])
		}
		difference = difference[:n]
	}
	return floats.Dot(difference, difference)
}
