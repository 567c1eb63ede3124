package stage

import (
	"fmt"
	"os"
	"path/filepath"
)

// Reserve implements bridge.Disk.
func (s *Set) Reserve(bytes int64) error {
	if free, known := freeSpace(s.work); known && free < uint64(bytes) {
		return fmt.Errorf("%s has %d MB free, and the output needs at least %d MB", s.folder, free/1e6, (bytes+1e6-1)/1e6)
	}
	return nil
}

// Links implements bridge.Disk, by trying.
func (s *Set) Links(source string) bool {
	trial := filepath.Join(s.work, "trial")
	source, err := filepath.EvalSymlinks(source)
	return err == nil && os.Link(source, trial) == nil && os.Remove(trial) == nil
}
