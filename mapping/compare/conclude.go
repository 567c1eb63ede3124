package compare

import (
	"fmt"
	"math"
	"slices"

	"github.com/mixbridge/mixbridge/bridge"
)

// conclude turns the measurements of a pass into findings.
func (p *pass) conclude(partners []*voice) *outcome {
	o := &outcome{sampleRate: p.output.SampleRate, partners: partners}
	for _, g := range p.groups {
		switch {
		case g.output == nil:
			p.concludeMissing(o, g.members[0])
		case len(g.members) == 0:
			p.concludeAdded(o, g)
		default:
			p.concludeSamples(o, g)
			p.concludeSum(o, g)
		}
		for _, f := range g.followers {
			p.concludePair(o, g, f.source)
			p.concludeStates(o, f)
		}
		for _, m := range g.members {
			p.concludeUnplayed(o, m)
		}
	}
	p.surplus.conclude(o)
	p.feeds.conclude(o)
	p.concludeSpareTracks(o)
	return o
}

func (c *comparison) clock(sample int64) string {
	return fmt.Sprintf("%.3f s", float64(sample)/float64(c.output.SampleRate))
}

func (p *pass) concludeMissing(o *outcome, l *lane) {
	if l.loudest.size == 0 {
		o.add(Missing, "%v is in %s alone, and is silent", l.voice, p.sides[0]).about(l.voice).
			explainedIf(l.terms.leftOut || l.terms.mayShare || p.report.has(l.labels, bridge.TrackSilent))
		return
	}
	level := decibels(l.loudest.size)
	o.add(Missing, "%v is in %s alone, and reaches %.1f dBFS at %s", l.voice, p.sides[0], level, p.clock(l.loudest.at)).
		about(l.voice).sized(level, bridge.UnitDBFS).when(l.loudest.at).heard(true).explainedIf(l.terms.leftOut)
}

func (p *pass) concludeAdded(o *outcome, g *group) {
	v := g.output.voice
	if g.wrong.size == 0 {
		rendered := v.feed || p.surplus != nil && v.kind == channelVoice
		o.add(Added, "%v is in %s alone, and is silent", v, p.sides[1]).about(v).
			explainedIf(rendered || v.kind == channelVoice && p.report.has(nil, bridge.BedPadded) || p.report.has(v.labels, bridge.OutputNote))
		return
	}
	o.leftOver = true
	level := decibels(g.wrong.size)
	o.add(Added, "%v is in %s alone, and reaches %.1f dBFS at %s", v, p.sides[1], level, p.clock(g.wrong.at)).
		about(v).sized(level, bridge.UnitDBFS).when(g.wrong.at).heard(true)
}

func (g *group) voices() (voices []*voice, labels []string) {
	for _, m := range g.members {
		voices, labels = append(voices, m.voice), append(labels, m.labels...)
	}
	return voices, labels
}

func (p *pass) concludeSamples(o *outcome, g *group) {
	voices, labels := g.voices()
	name := voices[0].String()
	if len(voices) > 1 {
		name = fmt.Sprintf("the sum of %s and %d more", name, len(voices)-1)
	}
	if level := decibels(g.wrong.size); g.wrong.size > 0 {
		o.add(Samples, "the samples of %s differ by up to %.1f dBFS, at %s", name, level, p.clock(g.wrong.at)).
			about(voices...).sized(level, bridge.UnitDBFS).when(g.wrong.at).heard(true)
	} else if level := decibels(g.rounded.size); g.rounded.size > slack/1000 && !p.resampled() {
		o.add(Samples, "the samples of %s differ by rounding, up to %.1f dBFS at %s", name, level, p.clock(g.rounded.at)).
			about(voices...).sized(level, bridge.UnitDBFS).when(g.rounded.at).explainedIf(true)
	}
	if level := decibels(g.clipped.size); g.clipped.size > 0 {
		o.add(Clipping, "%s is clipped in %s, by up to %.2f dB at %s", name, p.sides[1], level, p.clock(g.clipped.at)).
			about(voices...).sized(level, bridge.UnitDB).when(g.clipped.at).heard(true).
			explainedIf(p.report.covers(level, labels, bridge.AudioClipped))
	}
}

func (p *pass) concludeSum(o *outcome, g *group) {
	if len(g.members) < 2 {
		return
	}
	voices, _ := g.voices()
	code := bridge.BedMerged
	if g.output.kind == objectVoice {
		code = bridge.SlotShared
	}
	o.add(Summed, "%v in %s carries %d signals of %s", g.output.voice, p.sides[1], len(voices), p.sides[0]).about(voices...).
		explainedIf(!slices.ContainsFunc(voices, func(v *voice) bool { return !p.report.has(v.labels, code) }))
}

func (p *pass) concludePair(o *outcome, g *group, l *lane) {
	source, output := l.voice, g.output.voice
	pair := Pair{A: source.public(), B: output.public(), SamplesEqual: !g.unequal}
	if g.apart.size > slack/1000 {
		pair.PeakDifference = new(decibels(g.apart.size))
	}
	o.pairs = append(o.pairs, pair)
	if l.wrongExcerpt != nil {
		source.evidence.failures = append(source.evidence.failures, l.wrongExcerpt)
	}

	sounds := source.evidence.loud != nil
	if rerouted, explained := p.routing(source, output); rerouted {
		o.add(Routing, "%v is %s in %s and %s in %s", source, source.role(), p.sides[0], output.role(), p.sides[1]).
			about(source).heard(sounds).explainedIf(explained)
	}
	for _, t := range traits {
		if t.differs(source, output) {
			o.add(t.kind, t.message, source, t.value(source), p.sides[0], t.value(output), p.sides[1]).
				about(source).explainedIf(t.explained(p.report, source, output))
		}
	}
	if source.byDefault != output.byDefault {
		o.add(Programmes, "%v plays by default in %s alone", source, p.sides[int(count(output.byDefault))]).about(source).heard(sounds)
	} else if source.cast != output.cast && offersChoice(p.source) && offersChoice(p.output) && p.feeds == nil {
		o.add(Programmes, "%v belongs to different programmes or alternatives", source).about(source).heard(sounds)
	}
	if l.baked.size > slack {
		o.add(GainInAudio, "a gain of %v is metadata on one side and in the samples on the other; the gains are up to %.3g apart, at %s",
			source, l.baked.size, p.clock(l.baked.at)).about(source).sized(l.baked.size, bridge.UnitRatio).when(l.baked.at).
			explainedIf(p.report.covers(l.baked.size, source.labels, bridge.GainApplied))
	}
}

func (p *pass) concludeUnplayed(o *outcome, l *lane) {
	// The side sources of a split are copies, which are muted until they diverge.
	if l.unplayed.size == 0 || l.terms.leftOut || l.part > centreSource || o.partners[l.index] == nil && l.loudest.size > 0 {
		return
	}
	explained := p.resampled() || p.report.covers(l.unplayed.size, l.labels, bridge.GapSilenced) // resamplers peak differently
	if !explained && p.verifying() {
		l.evidence.lacking = append(l.evidence.lacking, o.partners[l.index])
	}
	level := decibels(l.unplayed.size)
	o.add(UnplayedAudio, "%s stores samples of %v that it does not play, up to %.1f dBFS at %s, and %s lacks them",
		p.sides[0], l.voice, level, p.clock(l.unplayed.at), p.sides[1]).about(l.voice).sized(level, bridge.UnitDBFS).when(l.unplayed.at).
		explainedIf(explained)
}

var gradeWords = [grades]string{withinLimits: ", which is rounding", whileSilent: ", while it is silent"}

func (p *pass) concludeStates(o *outcome, f *follower) {
	v := f.source.voice
	for first := param(0); first < params; {
		// Params that share a name, such as the three axes, make one finding.
		facts, grade, worst := paramFacts[first], -1, peak{}
		audible := first.audible()
		for ; first < params && paramFacts[first] == facts; first++ {
			for g := range grades {
				if found := f.worst[g][first]; found.size > 0 && (g > grade || g == grade && found.size > worst.size) {
					grade, worst = g, found
				}
			}
		}
		if grade < 0 {
			continue
		}
		var by string
		if facts.unit != "" && !math.IsInf(worst.size, 0) {
			by = fmt.Sprintf(" by up to %.3g (%s)", worst.size, facts.unit)
		}
		o.add(facts.kind, "the "+facts.name+" of %v differs%s at %s"+gradeWords[grade], v, by, p.clock(worst.at)).about(v).
			sized(worst.size, facts.unit).when(worst.at).heard(audible && grade == whileSounding).explainedIf(grade == withinLimits)
		if grade != withinLimits && !slices.Contains(v.evidence.doubts, worst.at) {
			v.evidence.doubts = append(v.evidence.doubts, worst.at)
		}
	}
	if f.shift.size > 0 {
		o.add(Timing, "the changes of %v are shifted by up to %.0f samples, at %s", v, f.shift.size, p.clock(f.shift.at)).
			about(v).sized(f.shift.size, bridge.UnitSamples).when(f.shift.at).explainedIf(true)
	}
	if s := f.steps; s.found {
		o.add(Ramp, "a ramp of %v in %s is many short ones in %s, at %s", v, p.sides[0], p.sides[1], p.clock(s.at)).
			about(v).sized(s.longest, bridge.UnitRoom).when(s.at).
			explainedIf(p.report.covers(s.longest-2*v.terms.limit[posX]-slack, v.labels, bridge.RampSampled))
	}
}
