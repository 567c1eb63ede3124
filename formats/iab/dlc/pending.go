// Package dlc is the lossless audio codec of SMPTE ST 2098-2.
package dlc

import (
	"errors"

	"github.com/mixbridge/mixbridge/formats/iab/bitstream"
)

var errPending = errors.New("not written yet")

// Encoder codes signals. The zero value is ready; keep one for each goroutine.
type Encoder struct{}

// Append codes f.Samples() samples, in right-justified 24-bit units, and
// appends the Data of an AudioDataDLC element to dst.
func (e *Encoder) Append(dst []byte, f bitstream.Format, samples []int32) ([]byte, error) {
	return dst, errPending
}

// Signal is one signal of a frame.
type Signal struct {
	Data    []byte  // of an AudioDataDLC element
	Samples []int32 // filled by Decode; must be Format.Samples() long
}

// Error is a fault in one of the signals given to Decode.
type Error struct {
	Signal int // its index
	Offset int // in bytes from the start of its Data
	Err    error
}

func (e *Error) Error() string { return e.Err.Error() }

// Decoder decodes signals. The zero value is ready; keep one for each goroutine.
type Decoder struct{}

// Decode decodes signals of one format. Pass all those of a frame in one call
// (or at least 8 at a time): they are filtered side by side, which is several
// times faster than one by one.
func (d *Decoder) Decode(f bitstream.Format, signals ...Signal) error { return errPending }
