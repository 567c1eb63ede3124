package bridge

import (
	"errors"
	"io"
	"slices"
)

// A Scene is a master in no particular format. All times are samples at
// SampleRate.
type Scene struct {
	Origin Origin

	SampleRate int
	Length     int64
	// Start is the time of the first sample on the timeline of the picture,
	// counted from 00:00:00:00. It is a label: no other time includes it.
	Start int64
	// FrameRate is zero when the source does not say.
	FrameRate Rate
	// DropFrame says that timecode at 30000/1001 or 60000/1001 skips numbers.
	DropFrame bool
	// FFOA is the first frame of action, counted from the first sample, or
	// nil when the source does not say.
	FFOA *int64

	// Title and Language (an RFC 5646 tag) are those of the default
	// programme; empty when unknown.
	Title, Language string
	// Screen is the screen that the mix was made for; nil is the default one.
	Screen   *Screen
	Playback Playback

	Audio       Audio
	Beds        []Bed
	Objects     []Object
	Fields      []Field
	Unsupported []Unsupported
	// Programmes select among the elements above; the first is the default.
	// With none, everything plays together.
	Programmes []Programme

	// Retired lists the tracks of elements that were left out and reported,
	// as by a choice of programme.
	Retired []int

	Show   *Show
	Extras []Extra

	closers []io.Closer
}

// Origin says where a scene was read from.
type Origin struct {
	Format   string // the Format's name
	Profile  string // its dialect, where that can be told
	Tool     string // the program that wrote it, by its own account
	BitDepth int    // as stored
	// Files lists every file that was read, the main one first.
	Files []string
}

// A Screen is a picture in the room, as ITU-R BS.2076 describes it.
type Screen struct {
	Centre Position
	Width  float64 // degrees if Centre is polar, else along X
	Aspect float64 // width over height
}

// An Extra is data of one format that the scene does not model, such as an
// unknown chunk. It is written back to that format and reported as lost for
// any other.
type Extra struct {
	Format  string // the family of formats that understands it
	Kind    string // that family's own key
	Element string // the ID of the element that it belongs to, if any
	// Description tells a person what would be lost: "the iXML chunk".
	Description string
	Data        Blob
}

// A Blob is bytes that may be too many to hold. *bytes.Reader,
// *strings.Reader and *io.SectionReader are Blobs.
type Blob interface {
	io.ReaderAt
	Size() int64
}

// Reader returns the data from its start.
func (e Extra) Reader() io.Reader { return io.NewSectionReader(e.Data, 0, e.Data.Size()) }

// OnClose adds something that must stay open as long as the scene is used.
func (s *Scene) OnClose(c io.Closer) { s.closers = append(s.closers, c) }

// Close releases the files behind the scene.
func (s *Scene) Close() error {
	var err error
	for _, c := range slices.Backward(s.closers) {
		err = errors.Join(err, c.Close())
	}
	s.closers = nil
	return err
}

// Derive returns a copy whose lists of elements, programmes and extras can be
// changed without touching s. It reads the same audio and blocks, so s must
// stay open; closing the copy does not close s.
func (s *Scene) Derive() *Scene {
	d := *s
	d.closers = nil
	d.Beds, d.Objects, d.Fields = slices.Clone(s.Beds), slices.Clone(s.Objects), slices.Clone(s.Fields)
	d.Unsupported, d.Programmes = slices.Clone(s.Unsupported), slices.Clone(s.Programmes)
	d.Extras = slices.Clone(s.Extras)
	for i := range d.Beds {
		d.Beds[i].Channels = slices.Clone(d.Beds[i].Channels)
	}
	for i := range d.Fields {
		d.Fields[i].Components = slices.Clone(d.Fields[i].Components)
	}
	return &d
}
