package stage

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"golang.org/x/sync/errgroup"
)

// syncsAtOnce bounds the files that wait for the disk together.
const syncsAtOnce = 8

// A move puts one unit in place. The journal lists them, the main one last.
type move struct {
	Unit int    `json:"unit"`
	Name string `json:"name"`
}

// A Check reads a finished set: its main file or folder, and all of its files.
type Check func(main string, files []string) error

// Commit puts the files in place, unless a check that is not nil fails. The
// check sees them in the hidden folder, except where they add to an earlier
// set: then they are put in place first, and taken away again if it fails.
func (s *Set) Commit(check Check) error {
	moves, err := s.plan()
	if err != nil {
		return err
	}
	var syncs errgroup.Group
	syncs.SetLimit(syncsAtOnce)
	for _, f := range s.files {
		syncs.Go(f.finish)
	}
	if err := syncs.Wait(); err != nil {
		return err
	}
	if check != nil && !s.inPlace {
		if err := s.preview(moves, check); err != nil {
			return err
		}
	}
	if err := s.fault.do(func() error { return s.writeJournal(moves) }); err != nil {
		return err
	}
	s.placed = true
	if err = s.swap(moves); err == nil && check != nil && s.inPlace {
		err = s.show(s.folder, check)
	}
	if err != nil {
		stuck := s.undo(moves)
		s.placed = stuck != nil
		return errors.Join(err, stuck)
	}
	return nil
}

// preview gives the files their own names, in the hidden folder, for as long as
// a check takes.
func (s *Set) preview(moves []move, check Check) error {
	folder := filepath.Join(s.work, "check")
	for _, m := range moves {
		path := filepath.Join(folder, m.Name)
		if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o777), os.Rename(s.fresh(m.Unit), path)); err != nil {
			return err
		}
	}
	if err := s.show(folder, check); err != nil {
		return err
	}
	for _, m := range moves {
		if err := os.Rename(filepath.Join(folder, m.Name), s.fresh(m.Unit)); err != nil {
			return err
		}
	}
	return nil
}

func (s *Set) show(folder string, check Check) error {
	paths := make([]string, len(s.files))
	for i, f := range s.files {
		paths[i] = filepath.Join(folder, f.name)
	}
	return check(filepath.Join(folder, s.main), paths)
}

func (s *Set) plan() ([]move, error) {
	main := slices.Index(s.units, s.main)
	if main < 0 {
		return nil, fmt.Errorf("nothing was written to %s", s.main)
	}
	var moves []move
	for unit, name := range s.units {
		if err := errors.Join(s.mayReplace(name), s.mayReplaceFolder(unit, name)); err != nil {
			return nil, err
		}
		if unit != main {
			moves = append(moves, move{unit, name})
		}
	}
	return append(moves, move{main, s.main}), nil
}

func (w *workspace) journal() string { return filepath.Join(w.work, "journal") }

func (w *workspace) writeJournal(moves []move) error {
	data, err := json.Marshal(moves)
	if err != nil {
		return err
	}
	f := &file{path: w.journal()}
	if err := f.create(f.path); err != nil {
		return err
	}
	_, err = f.Write(data)
	return errors.Join(err, f.finish(), syncFolder(w.work))
}

func (w *workspace) swap(moves []move) error {
	for _, m := range slices.Backward(moves) {
		path := filepath.Join(w.folder, m.Name)
		// A lone file is replaced in one step, so its name is never missing.
		if !exists(path) || (len(moves) == 1 || w.inPlace) && os.Link(path, w.old(m.Unit)) == nil {
			continue
		}
		if err := w.fault.do(func() error { return os.Rename(path, w.old(m.Unit)) }); err != nil {
			return err
		}
	}
	folders := []string{w.folder}
	for i, m := range moves {
		path := filepath.Join(w.folder, m.Name)
		if !slices.Contains(folders, filepath.Dir(path)) {
			folders = append(folders, filepath.Dir(path))
		}
		if i == len(moves)-1 {
			if err := w.syncAll(append(folders, w.fresh(m.Unit))); err != nil {
				return err
			}
		}
		err := w.fault.do(func() error {
			return errors.Join(w.makeFolder(filepath.Dir(path)), os.Rename(w.fresh(m.Unit), path))
		})
		if err != nil {
			return err
		}
	}
	return w.syncAll([]string{w.folder})
}

func (w *workspace) syncAll(paths []string) error {
	for _, path := range paths {
		if err := w.fault.do(func() error { return syncFolder(path) }); err != nil {
			return err
		}
	}
	return nil
}

// undo reverses a swap, however far it got. It can itself be cut short and
// run again.
func (w *workspace) undo(moves []move) error {
	for _, m := range slices.Backward(moves) {
		if path := filepath.Join(w.folder, m.Name); !exists(w.fresh(m.Unit)) && exists(path) {
			if err := os.Rename(path, w.fresh(m.Unit)); err != nil {
				return fmt.Errorf("taking back unfinished output: %w", err)
			}
		}
	}
	for _, m := range moves {
		if exists(w.old(m.Unit)) {
			if err := os.Rename(w.old(m.Unit), filepath.Join(w.folder, m.Name)); err != nil {
				return fmt.Errorf("the earlier %s is safe as %s, but could not be put back: %w", m.Name, w.old(m.Unit), err)
			}
		}
	}
	return os.Remove(w.journal())
}

// recoverSwap undoes a swap that did not get as far as the main file.
func (w *workspace) recoverSwap() error {
	data, err := os.ReadFile(w.journal())
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	if err != nil {
		return err
	}
	var moves []move
	// Nothing is moved before the journal is whole.
	whole := json.Unmarshal(data, &moves) == nil && len(moves) > 0
	if !whole || slices.ContainsFunc(moves, func(m move) bool { return !filepath.IsLocal(m.Name) }) {
		return nil
	}
	if !exists(w.fresh(moves[len(moves)-1].Unit)) {
		return nil
	}
	return w.undo(moves)
}
