package locate

import (
	"errors"
	"io"
	"io/fs"
	"os"

	"github.com/mixbridge/mixbridge/bridge"
)

// Open opens one file of a master for as long as the scene lives, and lists it
// in the scene's origin.
func Open(scene *bridge.Scene, path string) (*io.SectionReader, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	scene.OnClose(file)
	scene.Origin.Files = append(scene.Origin.Files, path)
	info, err := file.Stat()
	if err != nil {
		return nil, err
	}
	return io.NewSectionReader(file, 0, info.Size()), nil
}

// Salvageable tells whether err says that one file of a set is missing or
// broken, so that the others are worth reading. A path that is forbidden is not.
func Salvageable(err error) bool {
	return errors.Is(err, bridge.ErrMalformed) && !errors.Is(err, ErrOutside)
}

// Fault places the error of a parser that knows no file names in the file at
// path. It is unsupported input if it wraps [errors.ErrUnsupported], and
// otherwise malformed. Nil, errors of the operating system and errors that
// already have a file pass unchanged.
func Fault(path string, err error) error {
	var system *fs.PathError
	var placed *bridge.InputError
	switch {
	case err == nil, errors.As(err, &system), errors.As(err, &placed):
		return err
	case errors.Is(err, errors.ErrUnsupported):
		return bridge.NotSupported(path, "", "%w", err)
	}
	return bridge.Malformed(path, "", "%w", err)
}
