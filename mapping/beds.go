package mapping

import (
	"slices"

	"github.com/mixbridge/mixbridge/bridge"
)

// A bedPlan makes one bed of the target from some beds of the source.
type bedPlan struct {
	members []bridge.Bed
	layout  []bridge.Speaker
	lead    bool
}

func (f *fitter) fitBeds() error {
	for i := range f.scene.Beds {
		if err := f.evictDiffuse(&f.scene.Beds[i]); err != nil {
			return err
		}
	}
	var fitted []bridge.Bed
	for _, plan := range f.planBeds() {
		bed, err := f.buildBed(plan)
		if err != nil {
			return err
		}
		if len(bed.Channels) > 0 {
			fitted = append(fitted, bed)
		}
	}
	f.scene.Beds = fitted
	return nil
}

func channelCount(beds []bridge.Bed) (n int) {
	for _, bed := range beds {
		n += len(bed.Channels)
	}
	return n
}

// planBeds keeps the beds apart if the target has room for that beside the
// objects, and otherwise merges them all.
func (f *fitter) planBeds() []bedPlan {
	limits, beds := f.limits.Beds, f.scene.Beds
	var plans []bedPlan
	for i := range beds {
		plans = append(plans, bedPlan{members: beds[i : i+1], layout: bestLayout(limits.Layouts, beds[i:i+1])})
	}
	if limits.Lead != nil {
		lead := bedPlan{layout: limits.Lead, lead: true}
		suits := func(p bedPlan) bool { return coverage(lead.layout, p.members) >= coverage(p.layout, p.members) }
		if i := slices.IndexFunc(plans, suits); i >= 0 {
			lead.members = plans[i].members
			plans = slices.Delete(plans, i, i+1)
		}
		plans = slices.Insert(plans, 0, lead)
	}
	signals := min(len(f.scene.Objects), f.limits.Objects.Max)
	for _, p := range plans {
		if limits.Whole || p.lead {
			signals += len(p.layout)
		} else {
			signals += channelCount(p.members)
		}
	}
	crowded := f.limits.MaxSignals > 0 && signals > f.limits.MaxSignals && len(plans) > 1
	if limits.Layouts == nil || len(plans) <= limits.Max && !crowded {
		return plans
	}
	if limits.Lead != nil {
		return []bedPlan{{members: beds, layout: limits.Lead, lead: true}}
	}
	return []bedPlan{{members: beds, layout: bestLayout(limits.Layouts, beds)}}
}

func (f *fitter) buildBed(plan bedPlan) (bridge.Bed, error) {
	bed := bridge.Bed{Element: f.hostElement(plan.members)}
	seats, homeless := seatChannels(plan)
	for _, h := range homeless {
		if err := f.channelToObject(h.bed, h.Channel); err != nil {
			return bed, err
		}
	}
	whole := plan.lead || f.limits.Beds.Whole && len(homeless) < channelCount(plan.members)
	for i, guests := range seats {
		switch {
		case len(guests) > 0:
			channel, err := f.fillSeat(bed.Element, guests)
			if err != nil {
				return bed, err
			}
			bed.Channels = append(bed.Channels, channel)
		case whole:
			f.log.Addf(bridge.BedPadded, bed.Label(), "%s", plan.layout[i])
			bed.Channels = append(bed.Channels, bridge.Channel{
				Speaker: plan.layout[i], Signal: bridge.Signal{Track: f.addRecipe(nil)},
			})
		}
	}
	return bed, nil
}

// hostElement returns the element of a bed made from members.
func (f *fitter) hostElement(members []bridge.Bed) bridge.Element {
	if len(members) == 0 {
		host := bridge.Element{ID: freeID(f.scene, "bed")}
		for i := range f.scene.Programmes {
			p := &f.scene.Programmes[i]
			p.Elements = append(slices.Clone(p.Elements), host.ID)
		}
		return host
	}
	for _, m := range members[1:] {
		f.log.Addf(bridge.StructureLost, m.Label(), "several beds became one")
		if m.Name != "" && f.limits.Carries.Has(bridge.CarriesNames) {
			f.log.Addf(bridge.NameLost, m.Label(), "where beds were merged")
		}
	}
	return members[0].Element
}

// fillSeat makes one channel of the target from those that feed its speaker.
func (f *fitter) fillSeat(host bridge.Element, guests []guest) (bridge.Channel, error) {
	var channel bridge.Channel
	for i, g := range guests {
		if g.seat != g.Speaker {
			f.log.Addf(bridge.SpeakerMoved, g.bed.Label(), "%s to %s", g.Speaker, g.seat)
			g.Speaker, g.SourceLabel = g.seat, ""
		}
		if len(guests) > 1 {
			f.log.Addf(bridge.BedMerged, g.bed.Label(), "%s", g.seat)
		}
		if err := f.fitChannel(g.bed.Label(), &g.Signal, len(guests) > 1); err != nil {
			return channel, err
		}
		if i == 0 {
			channel = g.Channel
		} else {
			f.sumInto(&channel.Signal, g.Signal)
		}
		absorb(f.log, host, channel.Signal, g.bed, g.Signal)
	}
	return channel, nil
}
