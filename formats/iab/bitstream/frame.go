// Package bitstream reads and writes the Immersive Audio Bitstream of SMPTE
// ST 2098-2, of which the Dolby Atmos cinema bitstream (RDD 29) is a subset.
//
// A stream is frames laid end to end, each of which decodes alone. A frame is
// a preamble and a tree of elements: beds (sets of loudspeaker channels) and
// objects (signals with a position), which point by number at the audio
// elements of the same frame. The types here hold the standard's raw codes in
// stream order, and their methods turn codes into numbers. Audio stays
// undecoded: see [DecodePCM] and package dlc. Only syntax is checked. Whether
// a frame meets a profile, has a known version, or holds the audio that it
// points at is for the caller to judge.
package bitstream

// Version is the only value of Frame.Version that ST 2098-2 allows.
const Version = 1

// Limits on one frame, far above real use. They bound the memory that a
// damaged stream can claim.
const (
	MaxFrameBytes = 16 << 20 // 128 PCM signals take 0.8 MB
	MaxElements   = 8192     // at all depths together
	MaxDepth      = 8        // the standard needs 3
	MaxChannels   = 255      // of one bed, or on one side of a remap
	MaxRemapGains = 1 << 20  // in all remaps together
)

// Frame is one IABitstream frame: the preamble and the IAFrame element.
//
// After Parse, its byte slices point into the parsed data and its other
// slices into storage that the next Parse overwrites.
type Frame struct {
	Preamble []byte // may be empty; see AppendPreamble
	Version  uint8  // kept as found; write the constant Version
	Format
	MaxRendered uint32    // most channels and objects that can play at once
	Elements    []Element // in stream order
	Trailing    []byte    // bytes of the IAFrame after its last child
	Quirks      Quirks    // of the IAFrame's own fields

	store store
}

// ElementID says what an element is.
type ElementID uint32

// The elements of ST 2098-2.
const (
	IAFrame                ElementID = 0x08
	BedDefinition          ElementID = 0x10  // under a frame or a bed
	BedRemap               ElementID = 0x20  // under a bed
	ObjectDefinition       ElementID = 0x40  // under a frame or an object
	ObjectZoneDefinition19 ElementID = 0x80  // under an object
	AuthoringToolInfo      ElementID = 0x100 // under a frame, like those below
	UserData               ElementID = 0x101
	AudioDataDLC           ElementID = 0x200
	AudioDataPCM           ElementID = 0x400
)

// Element is one node of a frame. ID says which of its fields apply.
type Element struct {
	ID ElementID
	// Opaque marks an element that is unknown or under the wrong parent,
	// which a player must skip. Its whole payload is in Data, whatever its ID.
	Opaque bool
	Quirks Quirks // set by Parse, ignored when writing
	Offset int    // of its first byte in the frame; set by Parse, ignored when writing

	Bed     Bed       // BedDefinition
	Remap   Remap     // BedRemap
	Object  Object    // ObjectDefinition
	Zones19 []Zones19 // ObjectZoneDefinition19: the updates, the first at sub-block 0
	AudioID uint32    // AudioDataDLC and AudioDataPCM: unique in the frame, never 0
	Label   [16]byte  // UserData: the SMPTE label that says what Data means

	// Data is, for AudioDataDLC, the bytes after DLCSize; for AudioDataPCM,
	// the samples; for AuthoringToolInfo, the URI without its closing zero;
	// for UserData, the bytes after the label.
	Data []byte
	// DataOffset is the place of Data in the frame; set by Parse, ignored
	// when writing.
	DataOffset int

	Children []Element // of a bed or an object, in stream order
	Trailing []byte    // bytes after the last known field, which later editions may define
}

// Quirks records departures from the syntax that do not hinder reading.
// Writing always gives the regular form.
type Quirks uint8

// The quirks that Parse notices.
const (
	ReservedBits Quirks = 1 << iota // a reserved field or padding lacks its fixed value
	LongPlex                        // a Plex number is not in its shortest form
)

// Condition says in which rooms a bed or an object plays. An active child
// replaces its parent, so the two are never added together.
type Condition struct {
	Conditional bool    // false: in every room
	UseCase     UseCase // only if Conditional
}

// Always reports whether the element is active in every room.
func (c Condition) Always() bool { return !c.Conditional || c.UseCase == UseAlways }

// Bed is a set of signals, each meant for one loudspeaker or array.
type Bed struct {
	MetaID uint32 // follows the bed from frame to frame
	Condition
	Channels    []Channel
	Description Description
}

// Channel is one signal of a bed.
type Channel struct {
	ID               ChannelID
	AudioID          uint32 // 0 is silence
	Gain             Gain
	HasDecorrelation bool
	Decorrelation    Decorrelation // only if HasDecorrelation
}

// Remap mixes its parent bed to other channels in one kind of room.
type Remap struct {
	MetaID       uint32
	UseCase      UseCase
	Sources      int           // the parent's channel count
	Destinations int           // channels mixed to
	Updates      []RemapUpdate // by rising sub-block, the first at 0
}

// RemapUpdate is the mixing matrix from one pan sub-block on.
type RemapUpdate struct {
	SubBlock uint8
	Channels []ChannelID // one for each destination
	Gains    []Gain      // Gains[destination*Sources+source]
}

// Object is one signal with a place in the room.
type Object struct {
	MetaID  uint32 // follows the object from frame to frame
	AudioID uint32 // 0 is silence
	Condition
	Pans        []Pan // by rising sub-block, the first at 0
	Description Description
}

// Pan is an object's whole state from one sub-block on. Nothing is inherited
// from the Pan before.
type Pan struct {
	SubBlock         uint8 // from 0; see Format.SubBlockStart
	Gain             Gain
	Position         Position
	Snap             bool        // play from the nearest loudspeaker
	HasSnapTolerance bool        // only if Snap
	SnapTolerance    uint16      // 12-bit code, only if HasSnapTolerance; see Tolerance
	ZoneControl      bool        // false: all zones are on
	Zones            [9]ZoneGain // only if ZoneControl; indexed by ZoneScreenLeft and so on
	Spread           Spread
	Decorrelation    Decorrelation
}

// The indices of Pan.Zones.
const (
	ZoneScreenLeft = iota
	ZoneScreenCentre
	ZoneScreenRight
	ZoneWallLeft
	ZoneWallRight
	ZoneRearLeft
	ZoneRearRight
	ZoneOverheadLeft
	ZoneOverheadRight
)

// Zones19 is a finer set of zone gains that supersedes Pan.Zones from one
// sub-block on. Gains 0 to 11 are left, centre and right of: screen base,
// screen height, rear base, rear height. 12 to 15 are base and height of the
// left wall, then of the right. 16 to 18 are ceiling left, centre and right.
type Zones19 struct {
	SubBlock uint8
	Gains    [19]ZoneGain
}

// Description says what a bed or an object carries.
type Description struct {
	Content Content
	HasText bool   // implied, when writing, by a Text that is not empty
	Text    []byte // ASCII without the closing zero; the standard allows MaxText bytes
}

// MaxText is the longest Description.Text that ST 2098-2 allows. Longer text
// is read and written all the same.
const MaxText = 63

// Content is a set of flags, the low seven bits of AudioDescription.
type Content uint8

// The kinds of content. NotIndicated overrides the others.
const (
	NotIndicated Content = 1 << iota
	Dialogue
	Music
	Effects
	Foley
	Ambience
)
