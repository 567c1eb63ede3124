package bridge

import (
	"iter"
	"math"
	"slices"
)

// Element is what beds, objects and sound fields have in common.
type Element struct {
	// ID is unique in the scene and never empty. It is the source's own
	// identifier where that is unique.
	ID string
	// Name is empty when the source gives none.
	Name string
	// Group is the name of the stem that the element belongs to, if any.
	Group   string
	Content Content
}

// Label returns the name by which reports know the element.
func (e Element) Label() string {
	if e.Name != "" {
		return e.Name
	}
	return e.ID
}

// Content is a set of kinds of sound. Zero means that the source does not say.
type Content uint8

// The kinds of sound.
const (
	Dialogue Content = 1 << iota
	Music
	Effects
	Foley
	Ambience
)

// NoTrack is the track of a signal that is silent throughout.
const NoTrack = -1

// A Signal is one mono sound in the scene.
type Signal struct {
	// Track is an index into the scene's audio, or NoTrack. Signals may share
	// a track.
	Track int
	// Blocks is never nil for an object. A bed channel or a component with
	// nil Blocks plays throughout at unity gain; otherwise only the times,
	// Gain, Diffuse, Importance and HeadLocked of its blocks count.
	Blocks     Blocks
	Headphones Headphones
	// TrimBypass exempts the signal from the trims of Playback.
	TrimBypass bool
}

// A Bed is a set of channels that feed speakers.
type Bed struct {
	Element
	Channels []Channel
}

// A Channel is one speaker feed.
type Channel struct {
	Signal
	Speaker Speaker
	// Position places a channel that has no Speaker.
	Position Position
	// Bounds, unless nil, lets a renderer that lacks the channel's speaker use
	// the nearest one within it, instead of panning.
	Bounds *Region
	// SourceLabel is the source's own word for the speaker. It is for people,
	// and never decides where sound goes.
	SourceLabel string
}

// Label returns the speaker's name, or else the source's word for it.
func (c Channel) Label() string {
	if c.Speaker != "" {
		return string(c.Speaker)
	}
	return c.SourceLabel
}

// An Object is a sound that is placed in the room by its blocks.
type Object struct {
	Element
	Signal
	// Expendable, from 0 to 1, lowers the importance of its blocks when there
	// are too few slots. It is only advice: what it was read from is an Extra.
	Expendable float64
}

// A Normalization is a scaling of spherical harmonics.
type Normalization string

// The normalisations of ITU-R BS.2076.
const (
	SN3D Normalization = "SN3D"
	N3D  Normalization = "N3D"
	FuMa Normalization = "FuMa"
)

// A Field is an Ambisonic sound field.
type Field struct {
	Element
	Normalization Normalization
	// NFCDistance is the near-field reference distance in metres; 0 is none.
	NFCDistance  float64
	ScreenScaled bool
	Components   []Component
}

// A Component is one spherical harmonic of a field.
type Component struct {
	Signal
	Order, Degree int
}

// ACN returns the Ambisonic channel number of the component.
func (c Component) ACN() int { return c.Order*c.Order + c.Order + c.Degree }

// Harmonic returns the order and degree of an Ambisonic channel number.
func Harmonic(acn int) (order, degree int) {
	order = int(math.Sqrt(float64(acn)))
	return order, acn - order*order - order
}

// Unsupported is content that a decoder recognised and the scene cannot
// express. It is listed so that it is reported and never misread.
type Unsupported struct {
	Element
	Kind   string // such as "Matrix" or "Binaural"
	Tracks []int  // the tracks that it would play
}

// Signals yields every signal with its element: bed channels, then objects,
// then the components of sound fields.
func (s *Scene) Signals() iter.Seq2[*Element, *Signal] {
	return func(yield func(*Element, *Signal) bool) {
		for i := range s.Beds {
			for j := range s.Beds[i].Channels {
				if !yield(&s.Beds[i].Element, &s.Beds[i].Channels[j].Signal) {
					return
				}
			}
		}
		for i := range s.Objects {
			if !yield(&s.Objects[i].Element, &s.Objects[i].Signal) {
				return
			}
		}
		for i := range s.Fields {
			for j := range s.Fields[i].Components {
				if !yield(&s.Fields[i].Element, &s.Fields[i].Components[j].Signal) {
					return
				}
			}
		}
	}
}

// Elements returns every bed, object, sound field and unsupported element.
func (s *Scene) Elements() []*Element {
	var all []*Element
	for i := range s.Beds {
		all = append(all, &s.Beds[i].Element)
	}
	for i := range s.Objects {
		all = append(all, &s.Objects[i].Element)
	}
	for i := range s.Fields {
		all = append(all, &s.Fields[i].Element)
	}
	for i := range s.Unsupported {
		all = append(all, &s.Unsupported[i].Element)
	}
	return all
}

// SpareTracks returns the tracks that no element refers to, retired ones aside.
func (s *Scene) SpareTracks() []int {
	used := slices.Clone(s.Retired)
	for _, signal := range s.Signals() {
		used = append(used, signal.Track)
	}
	for _, u := range s.Unsupported {
		used = append(used, u.Tracks...)
	}
	slices.Sort(used)
	var spare []int
	for track := range s.Audio.Tracks() {
		if _, found := slices.BinarySearch(used, track); !found {
			spare = append(spare, track)
		}
	}
	return spare
}
