package bridge

import "slices"

// A Programme is one way to play a scene, such as one language. An element
// that no programme names is never played.
type Programme struct {
	ID, Name string
	Language string // an RFC 5646 tag; empty when unknown
	// Start and Screen, when not nil, replace those of the scene.
	Start  *int64
	Screen *Screen
	// Layout, unless empty, names the layout that the programme was rendered
	// or mixed for.
	Layout string
	// Elements holds the IDs of the elements that always play.
	Elements []string
	Switches []Switch
}

// A Switch is a choice within a programme. Exactly one of its options plays,
// by default the first; summing them is wrong.
type Switch struct{ Options []Option }

// An Option is one side of a Switch.
type Option struct {
	ID, Name string
	Elements []string // IDs
}

// AllElements returns the IDs of the elements that the programme can play,
// under any of its options.
func (p Programme) AllElements() []string {
	ids := slices.Clone(p.Elements)
	for _, s := range p.Switches {
		for _, o := range s.Options {
			ids = append(ids, o.Elements...)
		}
	}
	return ids
}
