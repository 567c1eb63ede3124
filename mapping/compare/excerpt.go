package compare

import (
	"math"
	"slices"
)

const (
	// excerptLength divides the length of a span.
	excerptLength = 64
	// louder is by how much a moment must outdo the one kept to replace it.
	louder = 4
)

// An excerpt is a moment of every voice of both scenes, kept so that they can
// be paired by their sound without reading them again.
type excerpt struct {
	at               int64
	sources, outputs []clip
}

// A clip is one voice's part of an excerpt. Silence is nil.
type clip struct{ heard, stored []float32 }

// evidence is what the passes have learnt about a voice of the source.
type evidence struct {
	// loud is where it is about at its loudest; nil if it is never heard.
	loud  *excerpt
	level float64
	// failures are where its samples were not in a partner that was tried.
	failures []*excerpt
	// doubts are the times at which its state was not.
	doubts []int64
	// lacking are the partners tried that do not store what it leaves unplayed.
	lacking []*voice
}

func (e *evidence) excerpts() []*excerpt {
	if e.loud == nil {
		return nil
	}
	return append([]*excerpt{e.loud}, e.failures...)
}

// excerpt returns the one that holds a sample of the span in hand.
func (p *pass) excerpt(at int64) *excerpt {
	at -= at % excerptLength
	if p.excerpts[at] == nil {
		p.excerpts[at] = &excerpt{at, p.clips(p.inLanes, at), p.clips(p.outLanes, at)}
	}
	return p.excerpts[at]
}

func (p *pass) clips(lanes []*lane, at int64) []clip {
	clips := make([]clip, len(lanes))
	var heard, stored [excerptLength]float32
	for i, l := range lanes {
		if l.tape.samples(l.Track, at, at+excerptLength) == nil {
			continue
		}
		p.brief.load(l, at)
		for j := range heard {
			heard[j], stored[j] = float32(p.brief.heard(j)), float32(p.brief.gated(j))
		}
		if stored == [excerptLength]float32{} {
			continue
		}
		clips[i].heard = slices.Clone(heard[:])
		if clips[i].stored = clips[i].heard; stored != heard {
			clips[i].stored = slices.Clone(stored[:])
		}
	}
	return clips
}

// hearLoudest is told the peak of a voice in the span in hand.
func (p *pass) hearLoudest(l *lane, loudest peak) {
	l.loudest.see(loudest.size, loudest.at)
	if loudest.size <= louder*l.evidence.level {
		return
	}
	// Where an excerpt was just taken for another voice, it may do as well.
	best := (*excerpt)(nil)
	for _, x := range p.excerpts {
		heard := x.sources[l.index].heard
		if (best == nil || x.at < best.at) && slices.ContainsFunc(heard, func(v float32) bool { return math.Abs(float64(v)) > loudest.size/2 }) {
			best = x
		}
	}
	if best == nil {
		best = p.excerpt(loudest.at)
	}
	l.evidence.loud, l.evidence.level = best, loudest.size
}

// skim estimates the peak of a voice from a few of its samples, once it is
// known to sound at all.
func (p *pass) skim(l *lane, samples []int32, gain float64) {
	stride := 61
	if l.evidence.loud == nil {
		stride = 1
	}
	var loudest peak
	var value [1]float64
	for i := 0; i < len(samples); i += stride {
		if samples[i] != 0 {
			p.in.encoding.Floats(value[:], samples[i:i+1])
			loudest.see(math.Abs(value[0]*gain), p.at+int64(i))
		}
	}
	p.hearLoudest(l, loudest)
}

// A likeness says how well a voice of the output carries one of the source.
type likeness struct {
	// exact says that it has the same samples, but for rounding.
	exact, sameStored bool
	// unlike runs from 0 for the same sound to 1 for an unrelated one.
	unlike float64
}

// liken compares two clips where the first sounds, since at other times the
// second may carry other voices.
func liken(want, got clip, rounding, gainSlack float64) likeness {
	if got.heard == nil {
		return likeness{unlike: 1}
	}
	const float32Step = 1.0 / (1 << 22)
	l := likeness{exact: true, sameStored: true}
	var apart, energy float64
	for i, v := range want.heard {
		if v == 0 {
			continue
		}
		a, b := limited(v), limited(got.heard[i])
		l.exact = l.exact && math.Abs(a-b) <= rounding+math.Abs(a)*(gainSlack+float32Step)
		l.sameStored = l.sameStored && math.Abs(limited(want.stored[i])-limited(got.stored[i])) <= rounding+float32Step
		apart, energy = apart+(a-b)*(a-b), energy+a*a+b*b
	}
	if energy > 0 {
		l.unlike = min(apart/energy, 1)
	}
	return l
}

func limited(v float32) float64 { return float64(min(max(v, -1), 1)) }

// together reports whether two voices of the source are known to sound at once.
func together(a, b *voice) bool {
	for _, x := range slices.Concat(a.evidence.excerpts(), b.evidence.excerpts()) {
		first, second := x.sources[a.index].heard, x.sources[b.index].heard
		for i := range min(len(first), len(second)) {
			if first[i] != 0 && second[i] != 0 {
				return true
			}
		}
	}
	return false
}
