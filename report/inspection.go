package report

import "github.com/mixbridge/mixbridge/bridge"

// An Inspection says what a master holds. Beds, objects and fields are those
// of one programme.
type Inspection struct {
	Schema int `json:"schema"`
	Summary
	DropFrame bool `json:"dropFrame"`
	// FFOASample counts from the first sample; nil when unknown.
	FFOASample  *int64        `json:"ffoaSample"`
	BitDepth    int           `json:"bitDepth"`
	Tracks      int           `json:"tracks"`
	Title       string        `json:"title"`
	Language    string        `json:"language"`
	WrittenBy   string        `json:"writtenBy"`
	Playback    *Playback     `json:"playback,omitempty"`
	Programmes  []Programme   `json:"programmes"`
	Show        *Show         `json:"show,omitempty"`
	Beds        []Bed         `json:"beds"`
	Objects     []Object      `json:"objects"`
	Fields      []Field       `json:"fields"`
	Unsupported []Unsupported `json:"unsupported"`
	Extras      []string      `json:"extras"`
	Notes       []bridge.Loss `json:"notes"`
	Tool        Tool          `json:"tool"`
	// Files holds checksums, where they were asked for.
	Files []File `json:"files,omitempty"`
	// Survey, unless nil, gives WriteHTML its drawings.
	Survey *Survey `json:"-"`
}

// Playback is Dolby's downmix and trim settings; empty is "not indicated".
type Playback struct {
	Downmix         bridge.Downmix `json:"downmix"`
	PhaseShift      bridge.Toggle  `json:"phaseShift"`
	Warp            bridge.Warp    `json:"warp"`
	BedDistribution bridge.Toggle  `json:"bedDistribution"`
	ManualTrims     int            `json:"manualTrims"`
}

// A Programme is one of the ways to play the master.
type Programme struct {
	ID       string `json:"id"`
	Name     string `json:"name"`
	Language string `json:"language"`
	// Layout names the layout that it was rendered or mixed for, and FrameRate,
	// as in Summary, that of its picture. An audio version of a show may have them.
	Layout    string  `json:"layout,omitempty"`
	FrameRate *string `json:"frameRate,omitempty"`
	// Shown marks the programme whose elements the inspection lists.
	Shown bool `json:"shown"`
	// Switches lists each set of alternatives, the default first.
	Switches [][]Option `json:"switches,omitempty"`
}

// An Option is one of a set of alternatives.
type Option struct {
	ID   string `json:"id"`
	Name string `json:"name"`
}

// Element identifies a bed, object or sound field.
type Element struct {
	ID    string `json:"id"`
	Name  string `json:"name"`
	Group string `json:"group,omitempty"`
}

// Stored says where the samples of a signal are.
type Stored struct {
	// Track counts from 1; 0 is a silent signal with no track.
	Track int `json:"track"`
	// SHA256 is as in Track.
	SHA256   string              `json:"sha256,omitempty"`
	Binaural bridge.BinauralMode `json:"binaural,omitempty"`
}

// A Bed is a set of speaker feeds.
type Bed struct {
	Element
	Channels []Channel `json:"channels"`
}

// A Channel is one speaker feed.
type Channel struct {
	// Label is the speaker in mixbridge's own vocabulary, where it is in it.
	Label       string `json:"label"`
	SourceLabel string `json:"sourceLabel,omitempty"`
	Stored
}

// An Object is a sound with a path.
type Object struct {
	Element
	Stored
	BlockCount int64 `json:"blockCount"`
	// Blocks is nil unless the blocks were asked for. They are read only
	// while the inspection is written.
	Blocks *BlockList `json:"blocks,omitempty"`
}

// A Field is an Ambisonic sound field.
type Field struct {
	Element
	Normalization bridge.Normalization `json:"normalization"`
	Components    []Component          `json:"components"`
}

// A Component is one spherical harmonic.
type Component struct {
	ACN int `json:"acn"`
	Stored
}

// Unsupported is content that mixbridge recognises and cannot convert.
type Unsupported struct {
	Element
	Kind string `json:"kind"`
}

// InspectOptions says what an inspection adds.
type InspectOptions struct {
	// Hashes holds the checksum of each track, then that of silence; or nil.
	Hashes []string
	Blocks bool
	Notes  []bridge.Loss
}

// NewInspection describes the selected programme of a whole scene.
func NewInspection(path string, whole, selected *bridge.Scene, options InspectOptions) *Inspection {
	s := selected
	in := &Inspection{
		Schema: Schema, Summary: summarise(path, s), DropFrame: s.DropFrame, FFOASample: s.FFOA,
		BitDepth: s.Origin.BitDepth, Tracks: s.Audio.Tracks(), Title: s.Title, Language: s.Language,
		WrittenBy: s.Origin.Tool, Playback: newPlayback(s.Playback), Notes: append([]bridge.Loss{}, options.Notes...),
		Programmes: each(whole.Programmes, func(p bridge.Programme) Programme { return newProgramme(p, whole.Show, s) }),
		Show:       newShow(whole.Show),
		Extras:     each(s.Extras, func(x bridge.Extra) string { return x.Description }),
	}
	in.Beds = each(s.Beds, func(b bridge.Bed) Bed {
		return Bed{newElement(b.Element), each(b.Channels, func(c bridge.Channel) Channel {
			return Channel{c.Label(), c.SourceLabel, options.stored(c.Signal)}
		})}
	})
	in.Objects = each(s.Objects, func(o bridge.Object) Object {
		object := Object{Element: newElement(o.Element), Stored: options.stored(o.Signal), BlockCount: o.Blocks.Len()}
		if options.Blocks {
			object.Blocks = &BlockList{o.Blocks}
		}
		return object
	})
	in.Fields = each(s.Fields, func(f bridge.Field) Field {
		return Field{newElement(f.Element), f.Normalization, each(f.Components, func(c bridge.Component) Component {
			return Component{c.ACN(), options.stored(c.Signal)}
		})}
	})
	in.Unsupported = each(s.Unsupported, func(u bridge.Unsupported) Unsupported { return Unsupported{newElement(u.Element), u.Kind} })
	return in
}

// each maps a list to one that is never nil, so that JSON shows [].
func each[From, To any](list []From, convert func(From) To) []To {
	out := make([]To, len(list))
	for i, item := range list {
		out[i] = convert(item)
	}
	return out
}

func (o InspectOptions) stored(s bridge.Signal) Stored {
	stored := Stored{Track: s.Track + 1, Binaural: s.Headphones.Mode}
	if n := len(o.Hashes); n > 0 {
		stored.SHA256 = o.Hashes[(s.Track+n)%n]
	}
	return stored
}

func newElement(e bridge.Element) Element { return Element{e.ID, e.Name, e.Group} }

func newProgramme(p bridge.Programme, show *bridge.Show, selected *bridge.Scene) Programme {
	out := Programme{ID: p.ID, Name: p.Name, Language: p.Language, Layout: p.Layout, Shown: p.ID == selected.Programmes[0].ID}
	if show != nil {
		for _, v := range show.Versions {
			if v.Programme == p.ID {
				out.FrameRate = rateText(v.FrameRate)
			}
		}
	}
	for _, s := range p.Switches {
		out.Switches = append(out.Switches, each(s.Options, func(o bridge.Option) Option { return Option{o.ID, o.Name} }))
	}
	return out
}

func newPlayback(p bridge.Playback) *Playback {
	if p == (bridge.Playback{}) {
		return nil
	}
	out := &Playback{Downmix: p.Downmix, PhaseShift: p.PhaseShift, Warp: p.Warp, BedDistribution: p.BedDistribution}
	for _, trim := range p.Trims {
		if trim.Manual {
			out.ManualTrims++
		}
	}
	return out
}
