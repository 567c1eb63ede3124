package compare

import (
	"slices"
	"sort"

	"github.com/mixbridge/mixbridge/bridge"
)

// arcCheck is how many samples apart a curved leg is looked at.
const arcCheck = 128

// How much a difference of state matters.
const (
	withinLimits = iota
	whileSilent
	whileSounding
	grades
)

// A follower compares the states of a voice of the source with those of its
// partner.
type follower struct {
	source, output *lane
	// mates are the other voices that take turns in the same object.
	mates []*lane
	asked paramSet
	// shift is the least tolerance in time that has sufficed so far.
	shift peak
	worst [grades][params]peak
	steps stepCounter
	hull  hull
	got   pose
}

func newFollower(source *lane, g *group) *follower {
	f := &follower{source: source, output: g.output, asked: askedOf(source.voice, g.output.voice)}
	for _, m := range g.members {
		if m != source && g.output.kind == objectVoice {
			f.mates = append(f.mates, m)
		}
	}
	return f
}

// askedOf returns the params by which two voices are compared. Gain is not
// among them, since it may have moved into the samples.
func askedOf(source, output *voice) paramSet {
	if source.speaker != "" && output.speaker != "" {
		return allButGain &^ placing
	}
	return allButGain
}

// follow compares the states from one time up to another.
func (f *follower) follow(from, to int64, withGain bool) {
	shift := f.source.terms.shift
	for t := from; t < to; {
		want, until := f.source.path.legAt(t, to)
		got, until := f.output.path.legAt(t, until)
		if want != nil && got != nil && !sameCourse(want, got) {
			// The ends of a leg may be excused by its neighbours, but not its middle.
			for _, cut := range [...]int64{want.start + shift, want.end - shift} {
				if t < cut && cut < until {
					until = cut
				}
			}
			if want.curved() || got.curved() {
				until = min(until, t+arcCheck)
			}
			if f.ownsSlot(t, until) {
				f.steps.see(want, got, t)
			}
			f.stretch(want, got, t, until, withGain)
		}
		t = until
	}
}

// ownsSlot reports whether the partner's moves from one time up to another are
// those of the source, and not to or from another voice that shares it.
func (f *follower) ownsSlot(from, to int64) bool {
	if len(f.mates) == 0 && !f.source.terms.takesTurn {
		return true
	}
	since := from - 2*f.source.terms.shift - f.source.terms.ringing
	return f.source.heardIn(from, to) && !slices.ContainsFunc(f.mates, func(m *lane) bool { return m.heardIn(since, to) })
}

func sameCourse(a, b *leg) bool {
	return a.to == b.to && a.from == b.from && (!a.moving || a.start == b.start && a.end == b.end)
}

// stretch compares two legs over a time in which both are straight, so that
// they are furthest apart at one of its ends.
func (f *follower) stretch(want, got *leg, from, to int64, withGain bool) {
	first, last, sounds := f.source.sounding(from, to)
	if sounds && withGain {
		f.judge(got, first, gainOnly, whileSounding)
		f.judge(got, last, gainOnly, whileSounding)
	}
	if start := want.at(from); sounds && start.muted() {
		first, last, sounds = f.source.sounding(from+1, to)
	}
	if sounds = sounds && !want.muted(); sounds {
		f.judge(got, first, f.asked, whileSounding)
		if last > first && (want.moving || got.moving || f.source.terms.shift > 0) {
			f.judge(got, last, f.asked, whileSounding)
		}
	}
	if len(f.mates) > 0 || f.source.terms.takesTurn {
		return
	}
	if !sounds || first > from {
		f.judge(got, from, f.asked, whileSilent)
	}
	if !sounds || last < to-1 {
		f.judge(got, to-1, f.asked, whileSilent)
	}
}

// judge looks for the output's state at one time in the source's path.
func (f *follower) judge(got *leg, t int64, asked paramSet, grade int) {
	f.got = got.at(t)
	shift, most := int64(f.shift.size), f.source.terms.shift
	over := f.measure(t, shift, asked, false)
	if over != 0 {
		exact := false
		least := f.measure(t, most, asked, exact)
		if exact = least != 0 && f.hull.curved && f.worsens(least, grade); exact {
			least = f.measure(t, most, asked, exact)
		}
		if least != over && !exact {
			shift += int64(sort.Search(int(most-shift), func(i int) bool { return f.measure(t, shift+int64(i), asked, false) == least }))
			f.shift.see(float64(shift), t)
			f.measure(t, most, asked, false)
		}
		over = least
	}
	for p, size := range &f.hull.errors {
		if over.has(param(p)) {
			f.worst[grade][p].see(size, t)
		} else if size > slack {
			f.worst[withinLimits][p].see(size, t)
		}
	}
}

// worsens reports whether the last measurement would change the record.
func (f *follower) worsens(over paramSet, grade int) bool {
	for p := range params {
		if over.has(p) && f.hull.errors[p] > f.worst[grade][p].size {
			return true
		}
	}
	return false
}

func (f *follower) measure(t, shift int64, asked paramSet, exact bool) paramSet {
	f.hull.reset(&f.source.terms, &f.got.State, exact)
	f.hull.include(f.source.path, t-shift, t+shift)
	for _, m := range f.mates {
		// A slot moves on in the first whole step after its last voice ends.
		from, to := t-2*shift-m.terms.ringing, t+shift+m.terms.ringing
		if shift > 0 && m.heardIn(from, to+1) {
			f.hull.include(m.path, from, t+shift)
		}
	}
	return f.hull.finish(asked)
}

// manySteps is how many moves of the output within one ramp of the source show
// that it was cut up. Fewer come of shifting its ends.
const manySteps = 5

// A stepCounter notices a ramp that has become many short ones, which a
// renderer that cross-fades between the ends of a ramp plays differently.
type stepCounter struct {
	ramp, step int64 // the ends of the legs last seen
	count      int
	found      bool
	at         int64
	// longest is the longest way covered by one step along a straight ramp.
	longest float64
}

func (s *stepCounter) see(want, got *leg, t int64) {
	polar := want.to.Position.Polar
	if !want.moving || want.from.Position == want.to.Position || want.from.Position.Polar != polar ||
		got.from.Position == got.to.Position || got.end == s.step {
		return
	}
	if s.step = got.end; want.end != s.ramp {
		s.ramp, s.count = want.end, 0
	}
	if s.count++; s.count < manySteps {
		return
	}
	if !s.found {
		s.found, s.at = true, t
	}
	if !polar && got.end < want.end && want.to.Screen == (bridge.ScreenLink{}) {
		s.longest = max(s.longest, room(got.to.Position).Sub(room(got.from.Position)).Reach())
	}
}
