package mapping

import (
	"fmt"
	"slices"

	"github.com/mixbridge/mixbridge/bridge"
)

// fitFields fits the components of sound fields as it does bed channels, or
// decodes them into the bed of a target that has none.
func (f *fitter) fitFields() error {
	if !f.limits.Fields && len(f.scene.Fields) > 0 {
		fields := f.partOfWhole()
		fields.Fields, f.scene.Fields = f.whole.Fields, nil
		return f.renderIntoBed(fields, bridge.FieldRendered)
	}
	for _, field := range f.scene.Fields {
		for i := range field.Components {
			if err := f.fitChannel(field.Label(), &field.Components[i].Signal, false); err != nil {
				return err
			}
		}
	}
	return nil
}

// renderObjects plays objects that have no slot from the bed.
func (f *fitter) renderObjects(tenants []*tenant) error {
	objects := f.partOfWhole()
	for _, t := range tenants {
		o := t.Object
		o.Track = f.recipes[o.Track][0].track
		objects.Objects = append(objects.Objects, o)
	}
	return f.renderIntoBed(objects, bridge.ObjectRendered)
}

// partOfWhole returns the scene before it was fitted, with no elements yet.
func (f *fitter) partOfWhole() *bridge.Scene {
	s := f.whole
	return &bridge.Scene{SampleRate: s.SampleRate, Length: s.Length, Screen: s.Screen, Audio: s.Audio}
}

func (f *fitter) renderIntoBed(scene *bridge.Scene, code bridge.Code) error {
	bed, layout, err := f.openBed()
	if err != nil {
		return err
	}
	parts, err := f.render(scene, layout, code)
	if err != nil {
		return err
	}
	for i, p := range parts {
		f.sumInto(&bed.Channels[i].Signal, bridge.Signal{Track: f.addRecipe(recipe{p})})
	}
	return nil
}

// openBed returns a fitted bed that has all the speakers of the layout to
// render to, in order, and whose channels can take more sound.
func (f *fitter) openBed() (*bridge.Bed, bridge.Layout, error) {
	s, limits := f.scene, f.limits.Beds
	speakers := limits.Lead
	if speakers == nil {
		speakers = bridge.LayoutSpeakers("7.1.2")
		if best := bestLayout(limits.Layouts, []bridge.Bed{emptyBed(speakers)}); best != nil {
			speakers = best
		}
	}
	layout := bridge.NewLayout(fmt.Sprint(speakers), speakers...)
	index := slices.IndexFunc(s.Beds, func(bed bridge.Bed) bool {
		return !slices.ContainsFunc(bed.Channels, func(c bridge.Channel) bool { return !slices.Contains(speakers, c.Speaker) })
	})
	if index < 0 && len(s.Beds) >= limits.Max {
		return nil, layout, bridge.DoesNotFit("the target has no bed to render into")
	}
	if index < 0 {
		index, s.Beds = len(s.Beds), append(s.Beds, bridge.Bed{Element: f.hostElement(nil)})
	}
	for i := range s.Beds[index].Channels {
		if err := f.fitChannel(s.Beds[index].Label(), &s.Beds[index].Channels[i].Signal, true); err != nil {
			return nil, layout, err
		}
	}
	var err error
	s.Beds[index], err = f.buildBed(bedPlan{members: s.Beds[index : index+1], layout: speakers, lead: true})
	return &s.Beds[index], layout, err
}

func emptyBed(speakers []bridge.Speaker) (bed bridge.Bed) {
	for _, speaker := range speakers {
		bed.Channels = append(bed.Channels, bridge.Channel{Speaker: speaker})
	}
	return bed
}
