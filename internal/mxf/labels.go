package mxf

import (
	"encoding/hex"
	"fmt"
	"strings"
)

// A UL is a SMPTE universal label (ST 298).
type UL [16]byte

// versionByte is the register version, which varies between writers.
const versionByte = 7

// label makes a UL from its last twelve bytes; all begin 06.0e.2b.34.
func label(s string) UL {
	b, err := hex.DecodeString("060e2b34" + strings.ReplaceAll(s, ".", ""))
	if err != nil || len(b) != len(UL{}) {
		panic("mxf: malformed label " + s)
	}
	return UL(b)
}

// Is reports whether two labels name the same thing, whatever their versions.
func (u UL) Is(v UL) bool { return u.startsWith(v, len(u)) }

func (u UL) startsWith(v UL, n int) bool {
	u[versionByte] = v[versionByte]
	return string(u[:n]) == string(v[:n])
}

func (u UL) String() string { return fmt.Sprintf("%x.%x.%x.%x", u[:4], u[4:8], u[8:12], u[12:]) }

func (u UL) isSMPTE() bool    { return string(u[:4]) == "\x06\x0e\x2b\x34" }
func (u UL) isLocalSet() bool { return u[4] == 0x02 && u[5] == 0x53 }
func (u UL) isEssence() bool  { return u[4] == 0x01 && u[5] == 0x02 }

// Keys of the packets that give a file its structure.
var (
	keyPartition   = label("02050101.0d010201.01000000") // bytes 14 and 15 are its kind and status
	keyPrimer      = label("02050101.0d010201.01050100")
	keyRandomIndex = label("02050101.0d010201.01110100")
	keyIndex       = label("02530101.0d010201.01100100")
	keyFill        = label("01010102.03010210.01000000")
	keyStreamData  = label("0101010c.0d010509.01000000") // ST 410
	keyTriplet     = label("02040101.0d010301.027e0100") // ST 429-6
)

func structuralSet(code string) UL { return label("02530101.0d010101.0101" + code + "00") }

// Keys of header metadata sets.
var (
	setPreface         = structuralSet("2f")
	setIdentification  = structuralSet("30")
	setContentStorage  = structuralSet("18")
	setContainerData   = structuralSet("23")
	setMaterialPackage = structuralSet("36")
	setSourcePackage   = structuralSet("37")
	setTrack           = structuralSet("3b")
	setStaticTrack     = structuralSet("3a")
	setSequence        = structuralSet("0f")
	setTimecode        = structuralSet("14")
	setSourceClip      = structuralSet("11")
	setDMSegment       = structuralSet("41")
	setCDCIDescriptor  = structuralSet("28")
	setRGBADescriptor  = structuralSet("29")
	setMPEGDescriptor  = structuralSet("51")
	setAES3Descriptor  = structuralSet("47")
	setWaveDescriptor  = structuralSet("48")
	setTextDescriptor  = structuralSet("64")
	setCryptoContext   = label("02530101.0d010401.02020000")
)

// Labels that occur as values.
var (
	patternAtom        = label("04010102.0d010201.10000000")
	pattern1a          = label("04010101.0d010201.01010100")
	containerGeneric   = label("04010103.0d010301.027f0100")
	containerEncrypted = label("04010107.0d010301.020b0100")
	definitionTimecode = label("04010101.01030201.01000000")
	definitionPicture  = label("04010101.01030202.01000000")
	definitionSound    = label("04010101.01030202.02000000")
	definitionData     = label("04010101.01030202.03000000")
	definitionMetadata = label("04010101.01030201.10000000")

	// CodingIAB identifies an ST 2098-2 bitstream (ST 429-18 clause 11).
	CodingIAB = label("04010105.0e090604.00000000")
)
