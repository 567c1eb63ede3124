package compare

import (
	"context"
	"errors"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/mixbridge/mixbridge/bridge"
)

const (
	// spanLength is the usual number of samples read at a time.
	spanLength = 4096
	// The legs of two spans are held at once, so spans are shorter where they
	// would average more than spanBlocks blocks of all the voices together.
	spanBlocks   = 4096
	shortestSpan = 512
)

// A group is a voice of the output with the voices of the source whose sum it
// should be. A voice with no partner is a group by itself.
type group struct {
	output    *lane // nil if the members have no partner
	members   []*lane
	followers []*follower

	// rounding is the difference in the samples that the report admits to.
	rounding float64
	// gainMatters says, for the last span and this one, that the stored samples
	// were compared, so that the gains must be compared too.
	gainMatters [2]bool

	unequal                 bool // the stored samples differ
	apart                   peak // between the samples as they are heard
	rounded, wrong, clipped peak
}

// A pass reads both scenes from end to end, with one pairing of their voices.
type pass struct {
	*comparison
	in, out           *tape
	inLanes, outLanes []*lane
	groups            []*group
	spare             [2]*spareTracks
	// surplus checks what was rendered into the beds, and feeds the renders of
	// the whole mix. Either may be nil.
	surplus, feeds *rendering

	at, size, shift int64 // the span in hand, and the largest shift allowed
	excerpts        map[int64]*excerpt
	want, got       *sound
	brief           *sound // as long as an excerpt
	low, high, have []float64
	// smear is the sum of sound.smear over the members, where they are resampled.
	smear float64
}

// measure makes one pass. The partners are those of the source's voices.
func (c *comparison) measure(ctx context.Context, partners []*voice) (found *outcome, err error) {
	p := &pass{comparison: c, size: c.spanSize(), excerpts: map[int64]*excerpt{}, brief: newSound(excerptLength)}
	for _, v := range c.sources {
		p.shift = max(p.shift, v.terms.shift)
	}
	// A loose reading cannot judge the start of a span, which must stay a small part.
	for p.size < max(2*p.shift, 16*averages*int64(c.stretch.smoothing())) {
		p.size *= 2
	}
	p.want, p.got = newSound(p.size), newSound(p.size)
	p.low, p.high, p.have = make([]float64, p.size), make([]float64, p.size), make([]float64, p.size)

	if p.in, err = newTape(c.source, p.size, 3, c.level); err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, p.in.reader.Close()) }()
	if p.out, err = newTape(c.output, p.size, 1, 1); err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, p.out.reader.Close()) }()
	p.formGroups(partners)
	p.spare = [2]*spareTracks{newSpareTracks(c.source, p.in), newSpareTracks(c.output, p.out)}

	// States are judged one span behind the samples.
	for end := max(c.source.Length, c.output.Length); p.at < end+p.size; p.at += p.size {
		if err := errors.Join(ctx.Err(), p.step()); err != nil {
			return nil, err
		}
	}
	return p.conclude(partners), nil
}

func (c *comparison) spanSize() int64 {
	var blocks int64
	for _, v := range slices.Concat(c.sources, c.outputs) {
		blocks += v.Blocks.Len()
	}
	size, length := int64(spanLength), max(c.source.Length, c.output.Length, spanLength)
	for size > shortestSpan && blocks/(length/size) > spanBlocks {
		size /= 2
	}
	return size
}

func (p *pass) formGroups(partners []*voice) {
	for _, v := range p.outputs {
		p.outLanes = append(p.outLanes, &lane{voice: v, tape: p.out, path: newPath(v)})
		p.groups = append(p.groups, &group{output: p.outLanes[v.index]})
	}
	p.feeds = newFeeds(p)
	feedsOnly := p.feeds != nil && !slices.ContainsFunc(p.outputs, func(v *voice) bool { return !v.feed })
	for i, v := range p.sources {
		l := &lane{voice: v, tape: p.in, path: newPath(v)}
		if p.inLanes = append(p.inLanes, l); p.feeds != nil && v.byDefault {
			p.feeds.voices = append(p.feeds.voices, l)
		}
		switch {
		case partners[i] != nil:
			g := p.groups[partners[i].index]
			g.members, g.rounding = append(g.members, l), max(g.rounding, v.terms.rounding)
		case feedsOnly && v.byDefault && p.report.has(v.labels, bridge.MixRendered):
		case v.terms.mayRender && !v.terms.leftOut:
			if p.surplus == nil {
				p.surplus = &rendering{pass: p, sum: make([]float64, p.size), arrivals: []*arrival{{}}}
			}
			p.surplus.voices = append(p.surplus.voices, l)
		default:
			p.groups = append(p.groups, &group{members: []*lane{l}})
		}
	}
	for _, g := range p.groups[:len(p.outputs)] {
		for _, m := range g.members {
			g.followers = append(g.followers, newFollower(m, g))
		}
	}
}

func (p *pass) step() error {
	if err := errors.Join(p.in.advance(), p.out.advance()); err != nil {
		return err
	}
	for _, lanes := range [...][]*lane{p.inLanes, p.outLanes} {
		for _, l := range lanes {
			if err := l.path.cover(p.at-p.size-2*p.shift-p.stretch.ringing(), p.at+p.size); err != nil {
				return err
			}
		}
	}
	clear(p.excerpts)
	for _, g := range p.groups {
		g.gainMatters = [2]bool{g.gainMatters[1], false}
		if !p.plainlyEqual(g) {
			p.listen(g)
		}
	}
	p.followAll()
	p.surplus.endSpan()
	p.feeds.endSpan()
	for _, s := range p.spare {
		s.listen(p.at, p.have)
	}
	return nil
}

// followAll judges the states of the span before, on every processor. A follower
// writes to nothing but itself.
func (p *pass) followAll() {
	var next atomic.Int64
	var workers sync.WaitGroup
	work := func() {
		for i := next.Add(1) - 1; i < int64(len(p.groups)); i = next.Add(1) - 1 {
			for _, f := range p.groups[i].followers {
				f.follow(max(p.at-p.size, 0), p.at, p.groups[i].gainMatters[0])
			}
		}
	}
	const groupsEach = 16 // fewer do not pay for a goroutine
	for range min(runtime.GOMAXPROCS(0), len(p.groups)/groupsEach) - 1 {
		workers.Go(work)
	}
	work()
	workers.Wait()
}

// plainlyEqual reports whether a group is silent, or is one voice whose samples
// and gain are untouched. That is nearly all of any real comparison.
func (p *pass) plainlyEqual(g *group) bool {
	from, to := p.at, p.at+p.size
	var got []int32
	if g.output != nil {
		got = p.out.samples(g.output.Track, from, to)
	}
	if got == nil && !slices.ContainsFunc(g.members, func(m *lane) bool { return p.in.samples(m.Track, from, to) != nil }) {
		return true
	}
	if g.output == nil || len(g.members) != 1 || p.in.encoding != p.out.encoding || p.level != 1 {
		return false
	}
	source := g.members[0]
	wantGain, steady := source.path.steadyGain(from, to)
	gotGain, alsoSteady := g.output.path.steadyGain(from, to)
	want := p.in.samples(source.Track, from, to)
	if !steady || !alsoSteady || wantGain != gotGain || !equalSamples(want, got) {
		return false
	}
	if wantGain != 0 {
		p.skim(source, want, wantGain)
	}
	return true
}

// equalSamples compares many samples at a time, which arrays let the compiler do.
func equalSamples(a, b []int32) bool {
	const run = 256
	for len(a) >= run && len(b) >= run {
		if *(*[run]int32)(a) != *(*[run]int32)(b) {
			return false
		}
		a, b = a[run:], b[run:]
	}
	return slices.Equal(a, b)
}
