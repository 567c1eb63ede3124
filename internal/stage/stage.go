// Package stage makes output appear whole or not at all.
//
// Files are written in a hidden folder beside their destination, synced, and
// only then renamed into place, the main file last. Whatever they replace is
// first moved into that folder, the main file first, so that a set of files
// never looks finished while it is part old and part new. A journal lets the
// next run undo a swap that a kill or a power cut interrupted.
package stage

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/mixbridge/mixbridge/bridge"
)

// suffix ends the name of every working folder.
const suffix = ".mixbridge-partial"

// IsWorkFolder reports whether a name is that of a set's hidden folder.
func IsWorkFolder(name string) bool { return strings.HasSuffix(name, suffix) }

// Options says what a set may replace.
type Options struct {
	// Force allows existing output to be replaced.
	Force bool
	// Add allows the main file, and those started with Replace, to be replaced.
	// They keep their names throughout, since the earlier output stays valid.
	Add bool
	// Inputs lists files that are never replaced.
	Inputs []string
}

// A Set is the files of one output. It implements bridge.Packager and bridge.Disk.
type Set struct {
	workspace
	main    string
	options Options
	inputs  []fs.FileInfo

	mu    sync.Mutex
	files []*file
	// units names what is renamed into place: files, or the main folder.
	units   []string
	indices map[string]int // into units
	// renewed names what Options.Add allows to be replaced.
	renewed []string
	// abandoned holds the steps to take if none of the files is left in place,
	// and placed says that some may be.
	abandoned []func() error
	placed    bool
}

// New starts a set whose main file or folder is path. The caller must Close it.
func New(path string, options Options) (*Set, error) {
	path = filepath.Clean(path)
	s := &Set{main: filepath.Base(path), options: options, indices: map[string]int{}}
	s.renewed, s.inPlace = []string{s.main}, options.Add
	if !filepath.IsLocal(s.main) || s.main == "." {
		return nil, bridge.BadOptions("%s is not a name for output: expected a file or a folder of its own", path)
	}
	for _, input := range options.Inputs {
		if info, err := os.Stat(input); err == nil {
			s.inputs = append(s.inputs, info)
		}
	}
	if err := s.open(filepath.Dir(path), s.main); err != nil {
		return nil, err
	}
	if err := s.mayReplace(s.main); err != nil {
		return nil, errors.Join(err, s.Close())
	}
	return s, nil
}

// Create implements bridge.Output.
func (s *Set) Create(name string) (bridge.File, error) {
	f, temporary, err := s.claim(name)
	if err != nil {
		return nil, err
	}
	if err := f.create(temporary); err != nil {
		return nil, err
	}
	return f, nil
}

// claim adds a file to the set, and says where it is to be written.
func (s *Set) claim(name string) (f *file, temporary string, err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	name = filepath.Clean(filepath.FromSlash(name))
	if !filepath.IsLocal(name) {
		return nil, "", fmt.Errorf("%s lies outside the output's folder", name)
	}
	unit := name
	inside, isInside := strings.CutPrefix(name, s.main+string(filepath.Separator))
	if isInside {
		unit = s.main
	} else {
		inside = ""
	}
	index, known := s.indices[unit]
	if !known {
		if err := s.mayReplace(unit); err != nil {
			return nil, "", err
		}
		index, s.units = len(s.units), append(s.units, unit)
		s.indices[unit] = index
	}
	f = &file{name: name, path: filepath.Join(s.folder, name), fault: s.fault}
	s.files = append(s.files, f)
	return f, filepath.Join(s.fresh(index), inside), nil
}

// OnAbandon has Close take a step if it is certain that no file of the set is
// in place.
func (s *Set) OnAbandon(step func() error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.abandoned = append(s.abandoned, step)
}

// Close removes all that was not committed.
func (s *Set) Close() error {
	for _, f := range s.files {
		f.abandon()
	}
	err := s.remove()
	if !s.placed {
		for _, step := range s.abandoned {
			err = errors.Join(err, step())
		}
	}
	s.abandoned = nil
	return err
}

func (s *Set) mayReplace(name string) error {
	path := filepath.Join(s.folder, name)
	info, err := os.Lstat(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	if err != nil {
		return err
	}
	doomed := []string{path}
	if info.IsDir() {
		entries, err := os.ReadDir(path)
		if err != nil || len(entries) == 0 {
			return err
		}
		for _, entry := range entries {
			doomed = append(doomed, filepath.Join(path, entry.Name()))
		}
	} else if !info.Mode().IsRegular() && info.Mode()&fs.ModeSymlink == 0 {
		return fmt.Errorf("%s is not an ordinary file, so it cannot be replaced", path)
	}
	if i := slices.IndexFunc(doomed, s.isInput); i >= 0 {
		return fmt.Errorf("%s is an input, which is never overwritten: choose another name or folder", doomed[i])
	}
	if !s.options.Force && (!s.options.Add || !slices.Contains(s.renewed, name)) {
		return existsError(path)
	}
	return nil
}

func (s *Set) isInput(path string) bool {
	info, err := os.Stat(path)
	return err == nil && slices.ContainsFunc(s.inputs, func(input fs.FileInfo) bool { return os.SameFile(input, info) })
}

type existsError string

func (e existsError) Error() string { return string(e) + " exists already: pass --force to replace it" }

func (e existsError) Unwrap() error { return fs.ErrExist }

// fresh is where a unit is written, and old is where what it replaces waits.
func (w *workspace) fresh(unit int) string { return filepath.Join(w.work, strconv.Itoa(unit)+".new") }
func (w *workspace) old(unit int) string   { return filepath.Join(w.work, strconv.Itoa(unit)+".old") }
