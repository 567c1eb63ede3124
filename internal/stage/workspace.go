package stage

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"syscall"

	"github.com/gofrs/flock"
	"github.com/google/uuid"
)

// longestName leaves room for the suffix within the usual 255 bytes.
const longestName = 200

// A workspace is the hidden folder of one output, locked while it is in use.
type workspace struct {
	folder string // where the output goes
	work   string
	lock   *flock.Flock
	// made lists the folders that were created on the way.
	made  []string
	fault faults
	// inPlace replaces every file in one step, where links allow it.
	inPlace bool
}

func (w *workspace) open(folder, main string) error {
	if len(main) > longestName {
		main = uuid.NewSHA1(uuid.Nil, []byte(main)).String()
	}
	w.folder, w.work = folder, filepath.Join(folder, "."+main+suffix)
	if err := w.makeFolder(w.work); err != nil {
		return fmt.Errorf("cannot write in %s: %w", folder, err)
	}
	w.lock = flock.New(filepath.Join(w.work, "lock"))
	// Some network file systems have no locks. Writing there is allowed.
	if locked, err := w.lock.TryLock(); err == nil && !locked {
		return fmt.Errorf("another mixbridge is writing %s", filepath.Join(folder, main))
	}
	if err := w.recoverSwap(); err != nil {
		return errors.Join(err, w.lock.Close())
	}
	return w.empty()
}

// makeFolder creates a folder and its parents. A neighbour that gives up may
// remove an empty parent at the same moment, so it tries more than once.
func (w *workspace) makeFolder(path string) (err error) {
	for p := path; !exists(p) && p != filepath.Dir(p); p = filepath.Dir(p) {
		w.made = append(w.made, p)
	}
	for range 3 {
		if err = os.MkdirAll(path, 0o777); !errors.Is(err, fs.ErrNotExist) {
			break
		}
	}
	return err
}

// empty removes what an earlier run left, the journal first.
func (w *workspace) empty() error {
	if err := os.RemoveAll(w.journal()); err != nil {
		return err
	}
	entries, err := os.ReadDir(w.work)
	for _, entry := range entries {
		if path := filepath.Join(w.work, entry.Name()); path != w.lock.Path() {
			err = errors.Join(err, os.RemoveAll(path))
		}
	}
	return err
}

// remove deletes the workspace, unless it holds earlier output that could not
// be put back.
func (w *workspace) remove() error {
	if err := w.recoverSwap(); err != nil {
		return errors.Join(err, w.lock.Close())
	}
	err := errors.Join(w.empty(), w.lock.Close(), os.RemoveAll(w.work))
	slices.Sort(w.made)
	for _, folder := range slices.Backward(w.made) {
		_ = os.Remove(folder) // fails, as it should, unless the folder is empty
	}
	return err
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

// syncFolder makes the names in a folder durable.
func syncFolder(path string) error {
	if runtime.GOOS == "windows" {
		return nil // it has no such call
	}
	folder, err := os.Open(path)
	if err != nil {
		return err
	}
	// Some file systems cannot sync a folder, and say so in one of these ways.
	if err = folder.Sync(); errors.Is(err, errors.ErrUnsupported) || errors.Is(err, syscall.EINVAL) {
		err = nil
	}
	return errors.Join(err, folder.Close())
}
