package damf

import (
	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/blockstore"
)

// A timeline turns the events of one ID into blocks.
type timeline struct {
	id      int64
	element string
	signal  *bridge.Signal
	speaker bridge.Speaker // empty for an object
	length  int64
	blocks  *blockstore.List
	log     *bridge.Log

	values   values
	heard    bool  // there has been an event
	placed   bool  // one has given a position
	latest   int64 // the time of the last
	oddities []oddity

	// While the signal plays, it moves from one state to target between start
	// and arrival.
	playing        bool
	start, arrival int64
	from, target   bridge.State
	// last is the block added last; joined says that it ends at start.
	last   bridge.Block
	joined bool

	unplaced, parked, late, headphones, trimBypass bridge.Event
}

func (t *timeline) apply(at int64, next *values, given keySet) error {
	if !t.heard && at > 0 {
		t.begin(0)
	}
	if t.speaker != "" {
		t.noteObjectKeys(next, given)
		given &^= objectKeys
	}
	changed := t.values.update(next, given)
	t.latest = at
	t.takeSettings(at, changed)
	if t.heard = true; at >= t.length {
		if at > t.length && changed&stateKeys != 0 {
			t.late.Count++
		}
		return nil
	}
	if t.playing && changed&stateKeys == 0 && (t.placed || !given.has(posKey)) {
		return nil
	}
	wasPlaying := t.playing
	if err := t.close(at); err != nil {
		return err
	}
	t.placed = t.placed || given.has(posKey)
	switch t.playing = false; {
	case !t.values.active:
	case t.values.parked():
		t.parked.Observe(at, at, 0)
	case !wasPlaying:
		t.begin(at)
	default:
		t.playing, t.target = true, t.values.state()
		// A change of flags alone leaves a ramp that is under way to run on.
		if changed&rampedKeys != 0 || t.arrival <= at {
			t.arrival = at + t.values.ramp
		}
	}
	return nil
}

// begin starts to play, with nothing to ramp from.
func (t *timeline) begin(at int64) {
	t.playing, t.joined, t.start, t.arrival, t.target = true, false, at, at, t.values.state()
}

// close adds the block that ends at a sample, on the state reached by then.
func (t *timeline) close(at int64) error {
	if !t.playing {
		return nil
	}
	reached := t.target
	if at < t.arrival {
		reached = t.from.Toward(t.target, float64(at-t.start)/float64(t.arrival-t.start))
		reached.Diffuse = t.target.Diffuse // a flag here
	}
	b := bridge.Block{Start: t.start, End: at, Ramp: min(t.arrival, at) - t.start, State: reached}
	origin := t.from
	t.start, t.from = at, reached
	if b.End == b.Start {
		return nil
	}
	if t.speaker == "" && !t.placed {
		t.unplaced.Observe(b.Start, b.End, 0)
	}
	// A jump and a ramp at one sample: a block of no length is the point of departure.
	if b.Ramp > 0 && (!t.joined || origin != t.last.State) {
		t.last = bridge.Block{Start: b.Start, End: b.Start, State: origin}
		if err := t.blocks.Add(&t.last); err != nil {
			return err
		}
	}
	t.last, t.joined = b, true
	return t.blocks.Add(&t.last)
}

// takeSettings keeps the first of the settings that a scene holds only once.
func (t *timeline) takeSettings(at int64, changed keySet) {
	headphones := t.values.headphones
	if t.speaker.IsLFE() && headphones.Mode == bridge.BinauralOff {
		headphones.Mode = ""
	}
	if !t.heard || at == 0 {
		t.signal.Headphones, t.signal.TrimBypass = headphones, t.values.trimBypass
		return
	}
	if (changed.has(headTrackKey) || changed.has(binauralKey)) && headphones != t.signal.Headphones {
		t.headphones.Observe(at, at, 0)
	}
	if changed.has(trimBypassKey) {
		t.trimBypass.Observe(at, at, 0)
	}
}

// noteObjectKeys notes what an event says of a bed channel that only an object can follow.
func (t *timeline) noteObjectKeys(next *values, given keySet) {
	usual := usualValues
	if usual.update(next, given&objectKeys) != 0 && len(t.oddities) == 0 {
		t.oddities = append(t.oddities, oddity{"pos, size or the like, on a bed channel,", bridge.ExtraLost})
	}
}

func (t *timeline) finish() error {
	if !t.heard {
		t.begin(0)
	}
	if err := t.close(t.length); err != nil {
		return err
	}
	plain := bridge.Block{End: t.length, State: usualValues.state()}
	if t.speaker == "" || t.length > 0 && (t.blocks.Len() != 1 || t.last != plain) {
		t.signal.Blocks = t.blocks
	}
	report := func(code bridge.Code, e bridge.Event, detail string) {
		if e.Count > 0 {
			e.Element, e.Detail = t.element, detail
			t.log.Add(code, e)
		}
	}
	report(bridge.InputAssumed, t.unplaced, "objects were held at the middle of the room until an event placed them")
	report(bridge.InputAssumed, t.parked, "objects placed far outside the room were taken to be inactive, and silent")
	report(bridge.InputRepaired, t.late, "events after the end of the audio were passed over")
	report(bridge.HeadphonesLost, t.headphones, "changes after a signal's first setting")
	report(bridge.PlaybackLost, t.trimBypass, "changes of trim bypass after a signal's first setting")
	for _, odd := range t.oddities {
		t.log.Addf(odd.code, t.element, "%.60s in events", odd.key)
	}
	return nil
}
