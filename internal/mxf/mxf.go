// Package mxf reads and writes the MXF track files of digital cinema and IMF.
//
// An MXF file (SMPTE ST 377) is a gapless run of KLV packets: a 16-byte key, a
// length and a value. Partition packs divide the run. The first partition
// holds the header metadata, a graph of local sets whose two-byte tags a
// primer maps to universal labels; it says what the essence is and how long it
// lasts. The essence follows, as one packet a frame (cinema) or one packet for
// the whole clip (IMF). After it come an index of the frames, any text
// documents in generic stream partitions, a footer, and a random index pack
// that lists the partitions.
//
// [Open] reads the header alone, which is cheap. [File.Body] walks the rest and
// says where the essence lies. [NewWriter] streams a new file. The package
// encrypts and decrypts frames (ST 429-6), and never looks inside them.
package mxf

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/google/uuid"

	"github.com/mixbridge/mixbridge/bridge"
)

// Limits on what is read, far above anything a track file needs.
const (
	// maxHeaderBytes bounds the header metadata, fill excluded.
	maxHeaderBytes = 8 << 20
	// maxSets bounds the number of header metadata sets.
	maxSets = 1 << 14
	// MaxFrames bounds the length of a file: 9.7 hours at 120 frames a second.
	MaxFrames = 1 << 22
	// maxPartitions bounds the number of partitions.
	maxPartitions = 1 << 16
)

// ErrEncrypted is the refusal of an encrypted file that has not been unlocked.
// It is also an [errors.ErrUnsupported].
var ErrEncrypted = fmt.Errorf("the essence is encrypted (SMPTE ST 429-6): %w", errors.ErrUnsupported)

// A FormatError says where a file is broken.
type FormatError struct {
	Offset   int64 // bytes from the start of the file
	Found    string
	Expected string
}

func (e *FormatError) Error() string {
	return fmt.Sprintf("byte %d: found %s, expected %s", e.Offset, e.Found, e.Expected)
}

func broken(offset int64, expected, found string, args ...any) error {
	return &FormatError{Offset: offset, Found: fmt.Sprintf(found, args...), Expected: expected}
}

// Kind is what a track file holds.
type Kind int

// The kinds of track file that are told apart.
const (
	KindOther Kind = iota
	KindCinemaIAB
	KindIMFIAB
	KindPCM
	KindPicture
	KindTimedText
	KindData
)

func (k Kind) String() string {
	switch k {
	case KindCinemaIAB:
		return "cinema IAB (ST 429-18)"
	case KindIMFIAB:
		return "IMF IAB (ST 2067-201)"
	case KindPCM:
		return "PCM sound"
	case KindPicture:
		return "picture"
	case KindTimedText:
		return "timed text"
	case KindData:
		return "auxiliary data"
	default:
		return "essence of an unknown kind"
	}
}

// A Rational is a rate, in units a second. The zero value means absent.
type Rational struct{ Num, Den int32 }

func (r Rational) String() string { return fmt.Sprintf("%d/%d", r.Num, r.Den) }

// Rate gives it in lowest terms, and is unknown unless both terms are positive.
func (r Rational) Rate() bridge.Rate { return bridge.NewRate(int64(r.Num), int64(r.Den)) }

// A Timecode is the start of a timecode track.
type Timecode struct {
	Start     int64  // frames since 00:00:00:00
	Base      uint16 // frames in a second of timecode: the rate rounded up
	DropFrame bool
}

// A Product names the program that wrote a file.
type Product struct {
	Company, Name, Version string
	ID                     uuid.UUID // the same for every file of one program
}

// OwnProduct names a version of mixbridge. MXF does not allow an empty version.
func OwnProduct(version string) Product {
	const name = "mixbridge"
	id := uuid.NewSHA1(uuid.NameSpaceURL, []byte("https://github.com/mixbridge/mixbridge"))
	return Product{Company: name, Name: name, Version: cmp.Or(version, "(unversioned)"), ID: id}
}

// An Extent is a run of bytes in the file.
type Extent struct{ Offset, Length int64 }

// End is the offset of the first byte after the extent.
func (e Extent) End() int64 { return e.Offset + e.Length }
