package bridge

import (
	"errors"
	"fmt"
)

// The kinds of failure, for errors.Is.
var (
	// ErrMalformed marks input that breaks the rules of its format.
	ErrMalformed = errors.New("malformed input")
	// ErrUnsupported marks input that is legal, but that mixbridge cannot read.
	ErrUnsupported = errors.New("unsupported input")
	// ErrDoesNotFit marks a scene that has no form in the target.
	ErrDoesNotFit = errors.New("does not fit the target")
	// ErrOptions marks options that are wrong, or wrong for the input.
	ErrOptions = errors.New("wrong options")
)

// An InputError is a fault at a place in a file.
type InputError struct {
	Kind  error  // ErrMalformed or ErrUnsupported
	Path  string // the file
	Place string // such as "byte 1024", "line 7" or "frame 12"; may be empty
	Err   error  // what was found and what was expected
}

// Malformed returns an InputError for a broken file. The format may use %w.
func Malformed(path, place, format string, args ...any) error {
	return &InputError{ErrMalformed, path, place, fmt.Errorf(format, args...)}
}

// NotSupported returns an InputError for a legal file that cannot be read.
func NotSupported(path, place, format string, args ...any) error {
	return &InputError{ErrUnsupported, path, place, fmt.Errorf(format, args...)}
}

func (e *InputError) Error() string {
	if e.Place == "" {
		return fmt.Sprintf("%s: %v", e.Path, e.Err)
	}
	return fmt.Sprintf("%s: %s: %v", e.Path, e.Place, e.Err)
}

// Unwrap returns the kind and the cause.
func (e *InputError) Unwrap() []error { return []error{e.Kind, e.Err} }

// DoesNotFit returns an error of the kind ErrDoesNotFit.
func DoesNotFit(format string, args ...any) error {
	return kindError{fmt.Errorf(format, args...), ErrDoesNotFit}
}

// BadOptions returns an error of the kind ErrOptions.
func BadOptions(format string, args ...any) error {
	return kindError{fmt.Errorf(format, args...), ErrOptions}
}

// kindError adds a kind to an error without adding to its text.
type kindError struct {
	error
	kind error
}

func (e kindError) Unwrap() []error { return []error{e.kind, e.error} }
