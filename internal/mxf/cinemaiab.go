package mxf

import "github.com/google/uuid"

// CinemaIAB holds the sub-descriptor of a cinema IAB track file (SMPTE
// ST 429-18 clause 12). Every item is optional, and zero where absent.
type CinemaIAB struct {
	// ImmersiveAudioID names the project. It is deprecated, but is to be
	// copied when a file is wrapped again.
	ImmersiveAudioID uuid.UUID
	// FirstFrame is the frame that goes with the picture's first frame of
	// action. It means nothing unless HasFirstFrame is set.
	FirstFrame    uint32
	HasFirstFrame bool
	// MaxChannels and MaxObjects are ignored by decoders, but some package
	// checkers insist that they are not zero.
	MaxChannels, MaxObjects uint16
	Version                 uint8    // of the bitstream
	SampleRate              Rational // of the audio
}

var (
	keyCinemaIAB        = label("01020105.0e090601.00000001")
	containerCinemaIAB  = label("04010105.0e090605.00000000")
	setImmersive        = label("02530105.0e090603.00000000")
	setImmersiveDetails = label("02530105.0e090606.00000000")

	// Clause 10 demands version 5 of this label, though the register has 3.
	itemDataCoding       = define("DataEssenceCoding", 0x3e01, "01010105.04030302.00000000")
	itemImmersiveVersion = define("ImmersiveAudioVersion", dynamic, "01010105.0e090506.00000000")
	itemMaxChannels      = define("MaxChannelCount", dynamic, "01010105.0e090507.00000000")
	itemMaxObjects       = define("MaxObjectCount", dynamic, "01010105.0e090508.00000000")
	itemImmersiveID      = define("ImmersiveAudioID", dynamic, "01010105.0e090509.00000000")
	itemFirstFrame       = define("FirstFrame", dynamic, "01010105.0e09050a.00000000")
	itemIABSampleRate    = define("IABSampleRate", dynamic, "0101010e.04020301.0f000000")
)

// isCinemaIAB tells IAB from the other auxiliary data that shares its descriptor.
func isCinemaIAB(d *set) bool {
	return d.ul(itemDataCoding).Is(CodingIAB) || firstOf(d.refs(itemSubDescriptors), setImmersiveDetails) != nil
}

func readCinemaIAB(d *set) CinemaIAB {
	s := firstOf(d.refs(itemSubDescriptors), setImmersiveDetails)
	return CinemaIAB{
		ImmersiveAudioID: s.uuid(itemImmersiveID),
		FirstFrame:       s.u32(itemFirstFrame),
		HasFirstFrame:    s.has(itemFirstFrame),
		MaxChannels:      s.u16(itemMaxChannels),
		MaxObjects:       s.u16(itemMaxObjects),
		Version:          s.u8(itemImmersiveVersion),
		SampleRate:       s.rational(itemIABSampleRate),
	}
}

func (CinemaIAB) layout() layout {
	return layout{
		minorVersion:  2, // ST 429-18 cites ST 377:2004
		pattern:       patternAtom,
		containers:    []UL{containerGeneric, containerCinemaIAB},
		container:     containerCinemaIAB,
		essenceKey:    keyCinemaIAB,
		definition:    definitionData,
		descriptorKey: setImmersive,
		trackName:     "Immersive Audio Data Track",
		packageName:   "File Package: SMPTE ST 429-18 frame wrapping of immersive audio data",
	}
}

func (c CinemaIAB) describe(d *draft) {
	s := d.builder.set(setImmersiveDetails)
	if c.ImmersiveAudioID != uuid.Nil {
		s.uuid(itemImmersiveID, c.ImmersiveAudioID)
	}
	if c.HasFirstFrame {
		s.u32(itemFirstFrame, c.FirstFrame)
	}
	s.u16(itemMaxChannels, c.MaxChannels).u16(itemMaxObjects, c.MaxObjects).u8(itemImmersiveVersion, c.Version)
	if c.SampleRate != (Rational{}) {
		s.rational(itemIABSampleRate, c.SampleRate)
	}
	d.ul(itemDataCoding, CodingIAB).refs(itemSubDescriptors, s)
}
