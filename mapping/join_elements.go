package mapping

import (
	"slices"

	"github.com/mixbridge/mixbridge/bridge"
)

// addElements gives each signal of a reel a place in the joined scene.
func (j *joiner) addElements(index int) {
	r, out := j.reels[index], j.out
	for i, slot := range assign(out.Beds, r.Beds) {
		if slot < 0 {
			slot, out.Beds = len(out.Beds), append(out.Beds, bridge.Bed{Element: j.fresh(r.Beds[i].Element)})
		}
		j.addChannels(index, &out.Beds[slot], &r.Beds[i])
	}
	for i, slot := range assign(out.Objects, r.Objects) {
		o := &r.Objects[i]
		if slot < 0 {
			slot, out.Objects = len(out.Objects), append(out.Objects, bridge.Object{Element: j.fresh(o.Element), Signal: j.newLane(o.Signal)})
		}
		j.occupy(index, out.Objects[slot].Element, out.Objects[slot].Signal, o.Element, &o.Signal)
	}
	for i := range r.Fields {
		j.addField(index, &r.Fields[i])
	}
}

func (j *joiner) addChannels(index int, host, bed *bridge.Bed) {
	for i := range bed.Channels {
		c := &bed.Channels[i]
		slot := slices.IndexFunc(host.Channels, func(h bridge.Channel) bool {
			return h.Speaker == c.Speaker && (c.Speaker != "" || h.Position == c.Position) && j.lanes[h.Track][index] == nil
		})
		if slot < 0 {
			slot, host.Channels = len(host.Channels), append(host.Channels, *c)
			host.Channels[slot].Signal = j.newLane(c.Signal)
		}
		j.occupy(index, host.Element, host.Channels[slot].Signal, bed.Element, &c.Signal)
	}
}

func (j *joiner) addField(index int, field *bridge.Field) {
	slot := slices.IndexFunc(j.out.Fields, func(h bridge.Field) bool {
		free := !slices.ContainsFunc(h.Components, func(c bridge.Component) bool { return j.lanes[c.Track][index] != nil })
		return free && h.Normalization == field.Normalization && h.NFCDistance == field.NFCDistance && h.ScreenScaled == field.ScreenScaled
	})
	if slot < 0 {
		empty := *field
		empty.Element, empty.Components = j.fresh(field.Element), nil
		slot, j.out.Fields = len(j.out.Fields), append(j.out.Fields, empty)
	}
	host := &j.out.Fields[slot]
	for i := range field.Components {
		c := &field.Components[i]
		at := slices.IndexFunc(host.Components, func(h bridge.Component) bool { return h.ACN() == c.ACN() && j.lanes[h.Track][index] == nil })
		if at < 0 {
			at, host.Components = len(host.Components), append(host.Components, *c)
			host.Components[at].Signal = j.newLane(c.Signal)
		}
		j.occupy(index, host.Element, host.Components[at].Signal, field.Element, &c.Signal)
	}
}

// assign finds each guest a host of its own, or -1: first one with the same
// label, then any that is free.
func assign[T interface{ Label() string }](hosts, guests []T) []int {
	slots, taken := slices.Repeat([]int{-1}, len(guests)), make([]bool, len(hosts))
	for _, byLabel := range []bool{true, false} {
		for i, guest := range guests {
			for h := 0; h < len(hosts) && slots[i] < 0; h++ {
				if !taken[h] && (!byLabel || hosts[h].Label() == guest.Label()) {
					slots[i], taken[h] = h, true
				}
			}
		}
	}
	return slots
}

func (j *joiner) fresh(e bridge.Element) bridge.Element {
	e.ID = freeID(j.out, e.ID)
	return e
}

// newLane returns a signal like s on a new track.
func (j *joiner) newLane(s bridge.Signal) bridge.Signal {
	s.Track, s.Blocks = len(j.lanes), nil
	j.lanes = append(j.lanes, make([]*bridge.Signal, len(j.reels)))
	return s
}

// occupy plays a signal of a reel on the track of a host.
func (j *joiner) occupy(index int, host bridge.Element, hostSignal bridge.Signal, guest bridge.Element, signal *bridge.Signal) {
	j.lanes[hostSignal.Track][index] = signal
	if guest.Name != "" && guest.Name != host.Name {
		j.log.Addf(bridge.NameChanged, guest.Label(), "%q goes by the name %q of an earlier reel", guest.Name, host.Label())
	}
	absorb(j.log, host, hostSignal, guest, *signal)
}
