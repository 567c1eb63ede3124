package bitstream

import (
	"errors"
	"io"
)

type store struct{}

var errPending = errors.New("not written yet")

// Parse reads the frame at the start of data into f, reusing f's storage, and
// returns its length in bytes. Its errors are of type *Error.
func (f *Frame) Parse(data []byte) (int, error) { return 0, errPending }

// Append appends the frame, with its preamble and both wrappers, to dst.
func (f *Frame) Append(dst []byte) ([]byte, error) { return dst, errPending }

// FrameSize returns the length of the frame at off from its two wrappers
// alone. It returns io.EOF if r ends exactly at off.
func FrameSize(r io.ReaderAt, off int64) (int, error) { return 0, errPending }

// DecodePCM fills dst, in 24-bit units, from the Data of an AudioDataPCM element.
func DecodePCM(dst []int32, data []byte, depth BitDepth) error { return errPending }

// AppendPCM appends samples, in 24-bit units, as the Data of an AudioDataPCM element.
func AppendPCM(dst []byte, samples []int32, depth BitDepth) ([]byte, error) { return dst, errPending }

// Mix adds one signal to the sum from which AppendPreamble works.
func Mix(sum, samples []int32) {}

// AppendPreamble appends the preamble as Dolby fills it. sum is the plain,
// unclipped sum of all the frame's signals, f.Samples() long, or nil for silence.
func AppendPreamble(dst []byte, f Format, sum []int32) []byte { return dst }
