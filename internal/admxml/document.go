// Package admxml reads and writes the XML of the Audio Definition Model
// (ITU-R BS.2076).
//
// An ADM document is a flat list of elements that refer to each other by ID:
// programmes hold contents, contents hold objects, and an object joins tracks
// (UIDs) to a pack of channels. Each channel is a series of timed blocks.
// Blocks are nearly all of a large document, so they pass through a callback
// in both directions and are never held. Everything else is small and becomes
// a [Document]. What the structs do not name stays in their Rest fields, so
// that it can be written back.
package admxml

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/beevik/etree"
)

// Document is an ADM document without its blocks. Lists are in file order.
type Document struct {
	Version    string // such as "ITU-R_BS.2076-2"; empty if not declared
	Programmes []*Programme
	Contents   []*Content
	Objects    []*Object
	Packs      []*Pack
	Channels   []*Channel
	Streams    []*Stream
	Tracks     []*Track
	UIDs       []*UID

	// Root is the outermost element, and Format the audioFormatExtended
	// element inside it (or the same one), less all that is listed above.
	// Format is nil if the document holds no ADM.
	Root, Format *etree.Element
	// Namespaces maps the prefixes declared anywhere in the document to URIs.
	Namespaces map[string]string
	Remarks    Remarks
	// Strays names what a reference, frequency, gain, offset or screen holds
	// besides its values, with the line where it is first found. It is not kept.
	Strays map[string]int
	// GuessedEncoding is set if the text was taken to be Windows-1252.
	GuessedEncoding bool
}

// DefaultProgramme returns the programme with the lowest ID (BS.2127),
// or nil if there is none.
func (d *Document) DefaultProgramme() *Programme {
	if len(d.Programmes) == 0 {
		return nil
	}
	return slices.MinFunc(d.Programmes, func(a, b *Programme) int { return strings.Compare(Key(a.ID), Key(b.ID)) })
}

// Header is what all ADM elements have.
type Header struct {
	ID, Name string
	Line     int // from 1; 0 if the element was not read from a file
	// Rest holds the attributes and children that have no field. It is nil
	// if there are none.
	Rest *etree.Element
}

// Head returns h, so that code can treat all kinds of element alike.
func (h *Header) Head() *Header { return h }

// Programme is an audioProgramme: one complete mix.
type Programme struct {
	Header
	Language   string
	Start, End Time     // labels on the timeline; they do not move the audio
	Contents   []string // IDs
	ValueSets  []string // IDs of the alternativeValueSets in force
	Screen     *Screen
}

// Screen is an audioProgrammeReferenceScreen.
type Screen struct {
	Aspect Number // width over height
	Centre Coordinates
	Width  Coordinates // azimuth or X
}

// Content is an audioContent: a group of objects, such as the dialogue.
type Content struct {
	Header
	Language  string
	Objects   []string // IDs
	ValueSets []string // IDs
}

// Object is an audioObject, which joins tracks to their format.
type Object struct {
	Header
	Values
	Start, Duration Time
	Objects         []string // IDs of nested objects
	Complements     []string // IDs of objects that play instead of this one
	Packs, UIDs     []string // IDs
	ValueSets       []*ValueSet
}

// Values are the settings that an object lays over its blocks.
type Values struct {
	Gain       Number // linear
	Mute       Number // 0 or 1
	HeadLocked Number // 0 or 1
	Offset     Coordinates
}

// ValueSet is an alternativeValueSet: Values that replace an object's own.
type ValueSet struct {
	Header
	Values
}

// Pack is an audioPackFormat: channels that belong together.
type Pack struct {
	Header
	Sphere
	Type            Type
	Channels, Packs []string // IDs
}

// Sphere holds the settings of an Ambisonic pack or block.
type Sphere struct {
	Normalization string // SN3D, N3D or FuMa; empty if not given
	NFCDistance   Number // metres
	ScreenRef     Number // 0 or 1
}

// Channel is an audioChannelFormat.
type Channel struct {
	Header
	Type              Type
	LowPass, HighPass Number // Hz
}

// Stream is an audioStreamFormat.
type Stream struct {
	Header
	Coding
	Channel, Pack string   // IDs
	Tracks        []string // IDs
}

// Track is an audioTrackFormat.
type Track struct {
	Header
	Coding
	Stream string // ID
}

// Coding says how a stream is coded: "0001" and "PCM" for plain samples.
type Coding struct{ Label, Definition string }

// UID is an audioTrackUID: one stretch of one stored track.
type UID struct {
	Header
	SampleRate, BitDepth Number
	Track, Channel, Pack string // IDs
}

// Number is a value that a document may leave out.
type Number struct {
	Value float64
	Given bool
}

// Given returns v as a Number that is present.
func Given(v float64) Number { return Number{v, true} }

// Or returns the value, or fallback if there is none.
func (n Number) Or(fallback float64) float64 {
	if n.Given {
		return n.Value
	}
	return fallback
}

// Type is the kind of a pack or channel, numbered as in its typeLabel.
type Type int

// The types of BS.2076. Zero is a type that is missing or not one of these.
const (
	DirectSpeakers Type = 1 + iota
	Matrix
	Objects
	HOA
	Binaural
)

var typeNames = [...]string{"unknown", "DirectSpeakers", "Matrix", "Objects", "HOA", "Binaural"}

// String returns the typeDefinition.
func (t Type) String() string { return typeNames[t] }

// Label returns the typeLabel.
func (t Type) Label() string { return fmt.Sprintf("%04x", int(t)) }

func parseTypeLabel(label string) Type {
	if n, err := strconv.ParseUint(label, 16, 16); err == nil && n <= uint64(Binaural) {
		return Type(n)
	}
	return 0
}

// TypeOfID returns the type that the ID of a pack or channel spells out.
func TypeOfID(id string) Type {
	if len(id) < 7 {
		return 0
	}
	return parseTypeLabel(id[3:7])
}

// Key returns the form in which IDs are compared: their digits are
// hexadecimal, and writers differ in case.
func Key(id string) string { return strings.ToUpper(id) }

// Error is a fault at a line of a document.
type Error struct {
	Line int
	Err  error
}

func (e *Error) Error() string { return fmt.Sprintf("line %d: %v", e.Line, e.Err) }

func (e *Error) Unwrap() error { return e.Err }

// Errorf returns an [Error].
func Errorf(line int, format string, args ...any) error {
	return &Error{line, fmt.Errorf(format, args...)}
}
