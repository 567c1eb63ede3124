package stage

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
)

// serial matches what differs between the names of two outputs of one kind:
// identifiers and numbers.
var serial = regexp.MustCompile(`[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}|\d+`)

// mayReplaceFolder lets --force replace a folder only if every file in it is
// named like one of the new output. Anything else is someone's own.
func (s *Set) mayReplaceFolder(unit int, name string) error {
	path := filepath.Join(s.folder, name)
	if info, err := os.Lstat(path); err != nil || !info.IsDir() {
		return nil //nolint:nilerr // with nothing there, there is nothing to protect
	}
	ours, err := os.ReadDir(s.fresh(unit))
	if err != nil {
		return fmt.Errorf("%s is a folder, and the output is a file", path)
	}
	kinds := map[string]bool{}
	for _, entry := range ours {
		kinds[serial.ReplaceAllString(entry.Name(), "#")] = true
	}
	theirs, err := os.ReadDir(path)
	for _, entry := range theirs {
		litter := entry.Name() == ".DS_Store" || strings.HasPrefix(entry.Name(), "._")
		if entry.IsDir() || !litter && !kinds[serial.ReplaceAllString(entry.Name(), "#")] {
			return fmt.Errorf("%s holds something else (%s), so it is not replaced even with --force", path, entry.Name())
		}
	}
	return err
}
