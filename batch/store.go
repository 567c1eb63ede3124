package batch

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"github.com/gofrs/flock"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/bagit"
)

// stateVersion is that of the state and of each record. Every later release
// must open every earlier version; keys may be added within one.
const stateVersion = 1

const stateFolder = ".mixbridge"

var (
	summaryFiles = []string{"summary.csv", "summary.html", "summary.json"}
	// bagFiles has the declaration first, since without it there is no bag.
	bagFiles = []string{bagit.Declaration, bagit.TagManifest, bagit.Manifest, bagit.Info}
)

// A store is the output folder. Its state folder holds:
//
//	state.json             the version, and whether it is a bag
//	lock                   shared among shards, or held by one whole run
//	records/XX/KEY.json    a record for each output
//	work/                  what is being written
type store struct {
	root    string
	payload string // where the tree is mirrored
	bag     bool
	alone   bool
	lock    *flock.Flock
	// unfinish takes away the summary and the bag before they become untrue.
	unfinish func() error
}

type state struct {
	Version int  `json:"version"`
	BagIt   bool `json:"bagit"`
}

func newStore(root string, bag bool) *store {
	s := &store{root: root, payload: root, bag: bag}
	if bag {
		s.payload = filepath.Join(root, bagit.Payload)
	}
	s.unfinish = sync.OnceValue(func() error {
		for _, name := range s.topFiles() {
			if err := removeFile(filepath.Join(root, name)); err != nil {
				return err
			}
		}
		return nil
	})
	return s
}

func (s *store) topFiles() []string {
	if s.bag {
		return slices.Concat(bagFiles, summaryFiles)
	}
	return summaryFiles
}

func (s *store) own(elem ...string) string {
	return filepath.Join(s.root, stateFolder, filepath.Join(elem...))
}

func (s *store) onDisk(name string) string { return filepath.Join(s.payload, filepath.FromSlash(name)) }

// open locks the folder: alone, or beside other shards.
func (s *store) open(alone bool) (err error) {
	if _, err := s.checkState(); err != nil {
		return err
	}
	if err := os.MkdirAll(s.own(), 0o777); err != nil {
		return err
	}
	s.alone, s.lock = alone, flock.New(s.own("lock"))
	try := s.lock.TryRLock
	if alone {
		try = s.lock.TryLock
	}
	// Some network file systems have no locks. Writing there is allowed.
	if locked, err := try(); err == nil && !locked {
		return fmt.Errorf("another batch is writing %s", s.root)
	}
	if err = s.start(); err != nil {
		s.close()
	}
	return err
}

func (s *store) start() error {
	if s.alone {
		if err := os.RemoveAll(s.own("work")); err != nil {
			return err
		}
	}
	if err := errors.Join(os.MkdirAll(s.own("work"), 0o777), os.MkdirAll(s.payload, 0o777)); err != nil {
		return err
	}
	if exists, err := s.checkState(); exists || err != nil {
		return err
	}
	data, err := json.Marshal(state{stateVersion, s.bag})
	if err != nil {
		return err
	}
	return s.put(s.own("state.json"), append(data, '\n'), time.Time{})
}

// checkState fails unless the folder is new to batches, or had one like this.
func (s *store) checkState() (exists bool, err error) {
	data, err := os.ReadFile(s.own("state.json"))
	if errors.Is(err, fs.ErrNotExist) {
		for _, name := range s.topFiles() {
			if _, err := os.Lstat(filepath.Join(s.root, name)); err == nil {
				return false, notOurs(filepath.Join(s.root, name))
			}
		}
		return false, nil
	}
	if err != nil {
		return false, err
	}
	var found state
	switch err := json.Unmarshal(data, &found); {
	case err != nil || found.Version < 1:
		return true, fmt.Errorf("%s: found %.40q, expected the state of a batch", s.own("state.json"), data)
	case found.Version > stateVersion:
		return true, tooNew(s.own("state.json"), found.Version)
	case found.BagIt && !s.bag:
		return true, bridge.BadOptions("%s is a bag: pass --bagit", s.root)
	case !found.BagIt && s.bag:
		return true, bridge.BadOptions("%s was begun without --bagit: a bag needs another output folder", s.root)
	}
	return true, nil
}

func notOurs(name string) error {
	return fmt.Errorf("%s is in the way, and this batch did not make it: move it, or choose another output folder", name)
}

func tooNew(name string, version int) error {
	return fmt.Errorf("%s: found version %d, expected at most %d: use a later mixbridge", name, version, stateVersion)
}

func (s *store) close() {
	if s.alone {
		_ = os.RemoveAll(s.own("work")) // the next run clears it too
	}
	_ = s.lock.Close() // it goes with the process in any case
}

func removeFile(onDisk string) error {
	if err := os.Remove(onDisk); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}
