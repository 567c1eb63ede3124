// Package feeds writes finished speaker feeds as Broadcast Wave files that say
// what they are. A channel mask can state only eighteen speakers in one order,
// so each file also has an iXML chunk. Its track list is what workstations show
// as track names, and an element of mixbridge's own gives each channel's
// speaker, position or Ambisonic number, which is how 7.1, 22.2, AmbiX and a
// venue's rig are read back.
package feeds

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/mixbridge/mixbridge/bridge"
)

// A Feed is one channel of a layout.
type Feed struct {
	// Number is its place in the layout, from 1.
	Number int `xml:"number,attr"`
	// Name is the track name, which also ends the name of a mono file.
	Name    string         `xml:"name,attr"`
	Speaker bridge.Speaker `xml:"speaker,attr,omitempty"`
	Label   string         `xml:"label,attr,omitempty"`
	// Azimuth and Elevation, in degrees, place a feed that has no Speaker.
	Azimuth   float64 `xml:"azimuth,attr,omitempty"`
	Elevation float64 `xml:"elevation,attr,omitempty"`
	// ACN, unless nil, makes it a component of an SN3D sound field.
	ACN *int `xml:"acn,attr"`
	// Track is where the scene has its samples.
	Track int `xml:"-"`
}

// Of returns the feeds of the bed or AmbiX field with an ID, or nil. Channels
// with no speaker must have polar positions.
func Of(scene *bridge.Scene, id string) []Feed {
	var all []Feed
	for _, bed := range scene.Beds {
		if bed.ID == id {
			all = ofBed(bed)
		}
	}
	for _, field := range scene.Fields {
		for i, c := range field.Components {
			if field.ID == id {
				all = append(all, Feed{Number: i + 1, Name: fmt.Sprintf("ACN%02d", c.ACN()), ACN: new(c.ACN()), Track: c.Track})
			}
		}
	}
	return all
}

// ofBed names feeds by speaker or, where that would not tell them apart, by
// number.
func ofBed(bed bridge.Bed) []Feed {
	var all []Feed
	seen, numbered := map[bridge.Speaker]bool{"": true}, false
	for i, c := range bed.Channels {
		f := Feed{Number: i + 1, Name: string(c.Speaker), Speaker: c.Speaker, Track: c.Track}
		if c.Speaker == "" {
			f.Label, f.Azimuth, f.Elevation = c.SourceLabel, c.Position.Coordinates[0], c.Position.Coordinates[1]
		}
		numbered, seen[c.Speaker] = numbered || seen[c.Speaker], true
		all = append(all, f)
	}
	for i := 0; numbered && i < len(all); i++ {
		number := fmt.Sprintf("%0*d", max(len(strconv.Itoa(len(all))), 2), i+1)
		all[i].Name = strings.TrimSuffix(number+"_"+all[i].Name, "_")
	}
	return all
}

// AddTo gives a scene feeds as one bed or one sound field, in the order of
// their numbers.
func AddTo(scene *bridge.Scene, id string, all []Feed) {
	all = slices.SortedStableFunc(slices.Values(all), func(a, b Feed) int { return cmp.Compare(a.Number, b.Number) })
	bed, field := bridge.Bed{Element: bridge.Element{ID: id}}, bridge.Field{Element: bridge.Element{ID: id}, Normalization: bridge.SN3D}
	for _, f := range all {
		signal := bridge.Signal{Track: f.Track}
		if f.ACN != nil {
			n, m := bridge.Harmonic(*f.ACN)
			field.Components = append(field.Components, bridge.Component{Signal: signal, Order: n, Degree: m})
			continue
		}
		c := bridge.Channel{Signal: signal, Speaker: f.Speaker, SourceLabel: f.Label}
		if f.Speaker == "" {
			c.Position = bridge.Polar(f.Azimuth, f.Elevation, 1)
		}
		bed.Channels = append(bed.Channels, c)
	}
	if field.Components != nil {
		scene.Fields = append(scene.Fields, field)
	} else {
		scene.Beds = append(scene.Beds, bed)
	}
}

// Coherent tells whether feeds can be of one layout: none comes twice, and
// all or none are Ambisonic.
func Coherent(all []Feed) bool {
	seen := map[int]bool{}
	for _, f := range all {
		if seen[f.Number] || (f.ACN == nil) != (all[0].ACN == nil) {
			return false
		}
		seen[f.Number] = true
	}
	return len(all) > 0
}

// Speakers returns the speaker of each feed.
func Speakers(all []Feed) []bridge.Speaker {
	speakers := make([]bridge.Speaker, len(all))
	for i, f := range all {
		speakers[i] = f.Speaker
	}
	return speakers
}

// Order says in words what the feeds are, in order.
func Order(all []Feed) string {
	var names []string
	for _, f := range all {
		names = append(names, f.Name)
	}
	switch {
	case len(all) > 1 && all[0].ACN != nil:
		return fmt.Sprintf("%s to %s (AmbiX, SN3D)", names[0], names[len(all)-1])
	case len(all) > 1 && all[0].Name != string(all[0].Speaker) && slices.Contains(Speakers(all), ""):
		return fmt.Sprintf("the venue's outputs 1 to %d", len(all))
	}
	return strings.Join(names, " ")
}
