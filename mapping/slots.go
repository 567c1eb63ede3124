package mapping

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/mixbridge/mixbridge/bridge"
)

// assignSlots groups the objects so that each group fits in one object of the
// target. Groups are in the order of their first members.
func (f *fitter) assignSlots() ([][]*tenant, error) {
	tenants := make([]*tenant, len(f.scene.Objects))
	for i, o := range f.scene.Objects {
		tenants[i] = &tenant{Object: o, index: i}
	}
	room := f.objectRoom()
	if len(tenants) <= room {
		return slices.Collect(slices.Chunk(tenants, 1)), nil
	}
	if err := f.listen(tenants); err != nil {
		return nil, err
	}
	slices.SortStableFunc(tenants, func(a, b *tenant) int { return cmp.Compare(a.onset(), b.onset()) })
	var slots [][]*tenant
	homeless, rest := tenants, f.handover()
	for _, way := range []packing{{room, rest, false}, {room, rest, true}, {room, 0, false}, {room, 0, true}} {
		if len(homeless) > 0 {
			slots, homeless = way.pack(tenants)
		}
	}
	if len(homeless) > 0 {
		var err error
		if slots, err = f.renderSurplus(tenants); err != nil {
			return nil, err
		}
	}
	byIndex := func(a, b *tenant) int { return cmp.Compare(a.index, b.index) }
	for _, members := range slots {
		slices.SortFunc(members, byIndex)
	}
	slices.SortFunc(slots, func(a, b []*tenant) int { return byIndex(a[0], b[0]) })
	return slots, nil
}

// renderSurplus gives the slots to the most important objects, and then to the
// loudest, and renders the others into the bed.
func (f *fitter) renderSurplus(tenants []*tenant) ([][]*tenant, error) {
	if _, _, err := f.openBed(); err != nil { // first, since it may take up room
		return nil, err
	}
	for _, t := range tenants {
		found, err := surveyBlocks(t.Blocks, f.audible, bridge.AnyGain)
		if err != nil {
			return nil, err
		}
		t.importance = min(found.importance, 1-t.Expendable)
	}
	slices.SortStableFunc(tenants, func(a, b *tenant) int {
		return cmp.Or(cmp.Compare(b.importance, a.importance), cmp.Compare(b.energy, a.energy), cmp.Compare(a.index, b.index))
	})
	slots, surplus := packing{f.objectRoom(), 0, true}.pack(tenants)
	return slots, f.renderObjects(surplus)
}

// onset is when a tenant first sounds. One that never does comes last.
func (t *tenant) onset() int64 {
	if len(t.sounding) == 0 {
		return math.MaxInt64
	}
	return t.sounding[0].start
}

// handover returns how long a slot should rest between two tenants, for a
// renderer to finish gliding from the place of one to that of the other.
func (f *fitter) handover() int64 {
	timing := f.limits.Objects.Timing
	if timing.SubBlocks != nil {
		return 3 * f.grid().step() // one to reach the grid, and two that DTS's renderer takes
	}
	return 2 * timing.Step
}

// A packing is a way to place tenants in so many slots.
type packing struct {
	room int
	rest int64 // the least silence between two tenants of a slot
	// tight shares slots from the start. Otherwise one is shared only when no
	// empty one is left.
	tight bool
}

// pack places tenants in turn, each in the slot that has been quiet for longest.
func (p packing) pack(tenants []*tenant) (slots [][]*tenant, homeless []*tenant) {
	for _, t := range tenants {
		best, quietSince := -1, int64(math.MaxInt64)
		for i := 0; i < len(slots) && (p.tight || len(slots) == p.room); i++ {
			if since, free := vacancy(slots[i], t, p.rest); free && since < quietSince {
				best, quietSince = i, since
			}
		}
		switch {
		case best >= 0:
			slots[best] = append(slots[best], t)
		case len(slots) < p.room:
			slots = append(slots, []*tenant{t})
		default:
			homeless = append(homeless, t)
		}
	}
	return slots, homeless
}

// vacancy reports whether a slot is free whenever t sounds, and if so when it
// last sounded before t begins.
func vacancy(members []*tenant, t *tenant, rest int64) (since int64, free bool) {
	for _, m := range members {
		if overlap(m.sounding, t.sounding, rest) {
			return 0, false
		}
		for _, s := range m.sounding {
			if s.end <= t.onset() {
				since = max(since, s.end)
			}
		}
	}
	return since, true
}

// shareSlot makes one object of several that take turns, and returns the blocks
// that are left to fit.
func (f *fitter) shareSlot(members []*tenant) (bridge.Object, stream, error) {
	var lists []bridge.Blocks
	for _, m := range members {
		found, err := surveyBlocks(m.Blocks, f.audible, bridge.GainLimits{})
		if err != nil {
			return bridge.Object{}, nil, err
		}
		f.gainToAudio(m.Label(), &m.Signal, found)
		list, err := f.keep(read(m.Blocks).within(m.sounding).each(unityGain))
		if err != nil {
			return bridge.Object{}, nil, err
		}
		lists = append(lists, list)
		f.log.Add(bridge.SlotShared, bridge.Event{Element: m.Label()})
		if slices.ContainsFunc(members, func(o *tenant) bool { return o != m && overlap(o.sounding, m.sounding, f.handover()) }) {
			f.log.Add(bridge.SlotHandover, bridge.Event{Element: m.Label()})
		}
	}
	object := members[0].Object
	object.Name = strings.Join(labelsOf(members), " + ")
	for _, m := range members[1:] {
		f.sumInto(&object.Signal, m.Signal)
		absorb(f.log, object.Element, object.Signal, m.Element, m.Signal)
	}
	return object, interleave(lists), nil
}

func labelsOf(members []*tenant) (labels []string) {
	for _, m := range members {
		labels = append(labels, m.Label())
	}
	return labels
}

// absorb reports the description that a signal loses by being summed into
// another.
func absorb(log *bridge.Log, host bridge.Element, hostSignal bridge.Signal, guest bridge.Element, signal bridge.Signal) {
	about := bridge.Event{Element: guest.Label(), Detail: "where signals share a track"}
	if guest.Group != host.Group || guest.Content != host.Content {
		log.Add(bridge.ContentLost, about)
	}
	if signal.Headphones != hostSignal.Headphones {
		log.Add(bridge.HeadphonesLost, about)
	}
	if signal.TrimBypass != hostSignal.TrimBypass {
		log.Add(bridge.PlaybackLost, about)
	}
}

// interleave merges lists of blocks that never overlap into one.
func interleave(lists []bridge.Blocks) stream {
	type head struct {
		cursor bridge.Cursor
		block  bridge.Block
	}
	return func(out sink) error {
		var heads []*head
		advance := func(h *head) error {
			if h.cursor.Next(&h.block) {
				heads = append(heads, h)
			}
			return h.cursor.Err()
		}
		for _, list := range lists {
			if err := advance(&head{cursor: list.Cursor()}); err != nil {
				return err
			}
		}
		var last *head
		for len(heads) > 0 {
			h := slices.MinFunc(heads, func(a, b *head) int { return cmp.Compare(a.block.Start, b.block.Start) })
			heads = slices.DeleteFunc(heads, func(other *head) bool { return other == h })
			if h != last {
				h.block.Ramp, last = 0, h // never from another object's place
			}
			if err := cmp.Or(out(&h.block), advance(h)); err != nil {
				return err
			}
		}
		return nil
	}
}
