package bitstream

import "fmt"

// Error is a fault at a known place in a frame. It matches
// [errors.ErrUnsupported] if the frame is legal but cannot be read, and
// [io.ErrUnexpectedEOF] if the data ends before the frame does.
type Error struct {
	Offset  int       // in bytes from the start of the frame
	Element ElementID // the innermost one; 0 outside the IAFrame
	Err     error
}

func (e *Error) Error() string {
	if e.Element == 0 {
		return fmt.Sprintf("byte %d of the frame: %v", e.Offset, e.Err)
	}
	return fmt.Sprintf("byte %d of the frame, in %v: %v", e.Offset, e.Element, e.Err)
}

// Unwrap returns the fault without its place.
func (e *Error) Unwrap() error { return e.Err }
