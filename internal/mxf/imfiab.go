package mxf

import (
	"bytes"
	"slices"
)

// IMFIAB holds the descriptor of an IMF IAB track file (SMPTE ST 2067-201).
type IMFIAB struct {
	SampleRate Rational // of the audio
	Bits       uint32   // in a sample
	// ImageRate is the edit rate of the picture that the mix was made to.
	ImageRate Rational
	// AlignmentLevel is the reference level in dBFS; 0 where it is not stated.
	AlignmentLevel int8
	// Soundfield is the file's one label. The writer fills in what makes it
	// the IAB label: its Dictionary, Symbol and Name.
	Soundfield Label
}

var (
	keyIMFIAB         = label("01020101.0d010301.16010d01")
	containerIMFIAB   = label("0401010d.0d010301.021d0101")
	specificationIAB  = label("0401010d.01010201.02000000")
	dictionaryIAB     = label("0401010d.03020221.00000000")
	setIABDescriptor  = structuralSet("7b")
	setIABSoundfield  = structuralSet("7c")
	itemImageEditRate = define("ReferenceImageEditRate", dynamic, "0101010e.04020101.06000000")
	itemAlignment     = define("ReferenceAudioAlignmentLevel", dynamic, "0101010e.04020101.07000000")
)

// DetectIMFIAB reports whether head, the start of a file, is that of an IMF
// IAB track file. It needs only the first partition pack.
func DetectIMFIAB(head []byte) bool {
	src := source{r: bytes.NewReader(head), size: int64(len(head))}
	p, err := src.packet(0)
	if err != nil || !Detect(head) {
		return false
	}
	header, err := src.partition(p)
	return err == nil && slices.ContainsFunc(header.containers, containerIMFIAB.Is)
}

func readIMFIAB(d *set) IMFIAB {
	return IMFIAB{
		SampleRate:     d.rational(itemAudioRate),
		Bits:           d.u32(itemQuantization),
		ImageRate:      d.rational(itemImageEditRate),
		AlignmentLevel: int8(d.u8(itemAlignment)),
		Soundfield:     readLabel(firstOf(d.refs(itemSubDescriptors), setIABSoundfield)),
	}
}

func (IMFIAB) layout() layout {
	return layout{
		minorVersion:  3,
		pattern:       pattern1a,
		containers:    []UL{containerIMFIAB},
		container:     containerIMFIAB,
		conformsTo:    []UL{specificationIAB},
		clipWrapped:   true,
		essenceKey:    keyIMFIAB,
		definition:    definitionSound,
		descriptorKey: setIABDescriptor,
		trackName:     "IAB Track",
		packageName:   "File Package: SMPTE ST 2067-201 clip wrapping of IA bitstreams",
	}
}

func (e IMFIAB) describe(d *draft) {
	d.rational(itemAudioRate, e.SampleRate).
		u8(itemLocked, 0).
		u32(itemChannelCount, 0). // the bitstream alone says what channels there are
		u32(itemQuantization, e.Bits).
		ul(itemSoundCoding, CodingIAB)
	if e.ImageRate != (Rational{}) {
		d.rational(itemImageEditRate, e.ImageRate)
	}
	if e.AlignmentLevel != 0 {
		d.u8(itemAlignment, uint8(e.AlignmentLevel))
	}
	l := e.Soundfield
	l.Dictionary, l.Symbol, l.Name = dictionaryIAB, "IAB", "IAB"
	d.refs(itemSubDescriptors, l.build(d.builder, setIABSoundfield, d.builder.newID()))
}
