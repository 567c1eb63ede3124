package stage

import (
	"fmt"

	"github.com/mixbridge/mixbridge/bridge"
)

// Reserve fails if the disk is known to have less room than so many bytes.
func (s *Set) Reserve(bytes int64) error {
	if free, known := freeSpace(s.work); known && free < uint64(bytes) {
		return fmt.Errorf("%s has %d MB free, and the output needs at least %d MB", s.folder, free/1e6, (bytes+1e6-1)/1e6)
	}
	return nil
}

// Discard is an output that keeps nothing, for dry runs.
type Discard struct{}

// Create implements bridge.Output.
func (Discard) Create(string) (bridge.File, error) { return discardFile{}, nil }

type discardFile struct{}

func (discardFile) Write(p []byte) (int, error)            { return len(p), nil }
func (discardFile) WriteAt(p []byte, _ int64) (int, error) { return len(p), nil }
