package mapping

import (
	"slices"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/mapping/render"
)

// A feed is the whole mix on one layout.
type feed struct {
	layout  bridge.Layout
	recipes []int   // one for each channel
	gain    float64 // dB
}

// renderFeeds makes the recipes of the layouts that the target asks for.
func (f *fitter) renderFeeds() error {
	for _, layout := range f.limits.Feeds {
		tracks, direct := f.alreadyMixed(layout)
		if !direct {
			parts, err := f.render(f.seatedAsInMix(layout), layout, bridge.MixRendered)
			if err != nil {
				return err
			}
			for _, p := range parts {
				tracks = append(tracks, f.addRecipe(recipe{p}))
			}
		}
		f.feeds = append(f.feeds, feed{layout: layout, recipes: tracks})
	}
	if f.limits.FeedsOnly {
		f.scene.Beds, f.scene.Objects, f.scene.Fields, f.scene.Programmes = nil, nil, nil, nil
	}
	return nil
}

// seatedAsInMix returns the scene to render to a layout. Where the target holds
// the mix too, a channel that moves to another speaker there moves in the feed
// as well, so that a cinema which falls back hears it from the same place.
func (f *fitter) seatedAsInMix(layout bridge.Layout) *bridge.Scene {
	s, speakers := f.whole.Derive(), layout.Speakers()
	for i, bed := range f.whole.Beds {
		seats := bestLayout(f.limits.Beds.Layouts, f.whole.Beds[i:i+1])
		for j, c := range bed.Channels {
			seat := seatFor(seats, bed, c.Speaker)
			if seat >= 0 && !c.Speaker.IsLFE() && !slices.Contains(speakers, c.Speaker) && slices.Contains(speakers, seats[seat]) {
				s.Beds[i].Channels[j].Speaker = seats[seat]
			}
		}
	}
	return s
}

// alreadyMixed returns the recipes of a scene that is one plain bed within a
// layout, and so needs no renderer.
func (f *fitter) alreadyMixed(layout bridge.Layout) (tracks []int, ok bool) {
	s := f.scene
	if len(s.Beds) != 1 || len(s.Objects) > 0 || len(s.Fields) > 0 {
		return nil, false
	}
	tracks = slices.Repeat([]int{f.addRecipe(nil)}, len(layout.Outputs))
	for _, c := range s.Beds[0].Channels {
		i := slices.Index(layout.Speakers(), c.Speaker)
		if i < 0 || c.Speaker == "" || c.Blocks != nil || layout.Outputs[i].Gain != 1 || f.recipes[tracks[i]] != nil {
			return nil, false
		}
		tracks[i] = f.addRecipe(f.recipes[c.Track])
	}
	for i, o := range layout.Outputs {
		if !slices.ContainsFunc(s.Beds[0].Channels, func(c bridge.Channel) bool { return c.Speaker == o.Speaker }) {
			f.log.Addf(bridge.BedPadded, s.Beds[0].Label(), "%s", layout.Outputs[i].Label)
		}
	}
	return tracks, true
}

// render adds a source that plays a scene on a layout, reports its elements
// under a code, and returns a part for each channel.
func (f *fitter) render(scene *bridge.Scene, layout bridge.Layout, code bridge.Code) ([]part, error) {
	audio, err := render.New(scene, layout, f.log)
	if err != nil {
		return nil, err
	}
	var names []Signal
	for _, e := range scene.Elements() {
		f.log.Addf(code, e.Label(), "%s", layout.Name)
		names = append(names, Signal{Element: e.Label(), Channel: "(rendered)", Track: bridge.NoTrack})
	}
	f.sources = append(f.sources, audio)
	parts := make([]part, audio.Tracks())
	for i := range parts {
		parts[i] = part{from: names, source: len(f.sources) - 1, track: i, gain: 1}
	}
	return parts, nil
}

// addFeeds hands each feed over as a programme with one bed or field. It comes
// last, since feeds are not bound by the limits on beds.
func (f *fitter) addFeeds() error {
	s := f.scene
	if len(f.feeds) > 0 && len(s.Programmes) == 0 && !f.limits.FeedsOnly {
		mix := bridge.Programme{ID: "mix", Name: s.Title, Language: s.Language}
		for _, e := range s.Elements() {
			mix.Elements = append(mix.Elements, e.ID)
		}
		s.Programmes = append(s.Programmes, mix)
	}
	for _, feed := range f.feeds {
		element := bridge.Element{ID: freeID(s, feed.layout.Name)}
		if feed.layout.Order > 0 {
			s.Fields = append(s.Fields, feed.field(element))
		} else {
			s.Beds = append(s.Beds, feed.bed(element))
		}
		s.Programmes = append(s.Programmes, bridge.Programme{
			ID: element.ID, Name: s.Title, Language: s.Language, Layout: feed.layout.Name, Elements: []string{element.ID},
		})
	}
	return nil
}

func (d feed) bed(element bridge.Element) bridge.Bed {
	bed := bridge.Bed{Element: element}
	for i, o := range d.layout.Outputs {
		c := bridge.Channel{Signal: bridge.Signal{Track: d.recipes[i]}, Speaker: o.Speaker, SourceLabel: o.Label}
		if c.Speaker == "" && o.LFE {
			c.Speaker = bridge.LFE
		} else if c.Speaker == "" {
			c.Position = o.Position
		}
		bed.Channels = append(bed.Channels, c)
	}
	return bed
}

func (d feed) field(element bridge.Element) bridge.Field {
	field := bridge.Field{Element: element, Normalization: bridge.SN3D}
	for order := 0; order <= d.layout.Order; order++ {
		for degree := -order; degree <= order; degree++ {
			signal := bridge.Signal{Track: d.recipes[len(field.Components)]}
			field.Components = append(field.Components, bridge.Component{Signal: signal, Order: order, Degree: degree})
		}
	}
	return field
}
