package batch

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"github.com/gofrs/flock"

	"github.com/mixbridge/mixbridge/internal/digest"
	"github.com/mixbridge/mixbridge/report"
)

// settle brings one master's output and record up to date. Its errors are those
// that stop the batch; the master's own go in the record.
func (r *run) settle(ctx context.Context, it item) (converted bool, err error) {
	key := keyOf(it.Output)
	work := r.store.own("work", key)
	if !r.store.alone {
		// A scheduler may start a shard again while the first still runs.
		lock := flock.New(work + ".lock")
		if locked, err := lock.TryLock(); err == nil && !locked {
			return false, fmt.Errorf("another batch is converting %s", it.Source)
		}
		defer func() { _, _ = lock.Close(), os.Remove(lock.Path()) }() // the merge clears what stays
	}
	old, err := r.store.load(key)
	if err != nil {
		return false, err
	}
	current, moved := r.current(ctx, it, old)
	switch failed := old.Entry.Status == report.BatchFailed; {
	case ctx.Err() != nil:
		return false, ctx.Err()
	case current && moved && !failed:
		return false, r.store.save(old)
	case current && (r.Merge || !failed): // the cause of a failure may have passed
		return false, nil
	case r.Merge:
		return false, r.markPending(key)
	}
	if err := r.store.unfinish(); err != nil {
		return false, err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(work)) }()
	return (&job{run: r, item: it, old: old, work: work}).do(ctx)
}

// markPending leaves a note for the summary. It goes with the work folder.
func (r *run) markPending(key string) error {
	return os.WriteFile(r.store.own("work", key), nil, 0o666)
}

func (r *run) isPending(key string) bool {
	_, err := os.Lstat(r.store.own("work", key))
	return r.Merge && err == nil
}

// current tells whether a record is still true of a master and its output. If
// files have new times but the same content, it notes the times and says moved.
func (r *run) current(ctx context.Context, it item, rec *record) (current, moved bool) {
	halfPublished := rec.Entry.Status == report.BatchDone && len(rec.Earlier) > 0
	if rec.Version == 0 || halfPublished || !maps.Equal(rec.Options, r.choices) || len(rec.Sources) < len(it.Members) {
		return false, false
	}
	for i, m := range it.Members {
		if string(rec.Sources[i].Name) != m.Path {
			return false, false
		}
	}
	same := func(was *stamp, onDisk string) bool {
		now := look(string(was.Name), onDisk)
		untouched := rec.untouched(*was, now)
		if untouched && !r.Rehash || was.SHA256 == "" || now.Bytes != was.Bytes {
			return untouched
		}
		if sum, _, err := digest.File(ctx, onDisk); err != nil || sum != was.SHA256 {
			return false
		}
		if !untouched {
			was.Modified, moved = now.Modified, true
		}
		return true
	}
	for i, f := range rec.Sources {
		if !same(&rec.Sources[i], r.onDisk(string(f.Name))) {
			return false, false
		}
	}
	for i, f := range rec.Outputs {
		if !same(&rec.Outputs[i], r.store.onDisk(string(f.Name))) {
			return false, false
		}
	}
	return true, moved
}

func (r *run) onDisk(name string) string {
	if name = filepath.FromSlash(name); filepath.IsAbs(name) {
		return name // on another drive
	}
	return filepath.Join(r.in, name)
}

// present leaves out the files that have gone, and those listed twice.
func (s *store) present(files []stamp) []stamp {
	seen := map[fileName]bool{}
	return slices.DeleteFunc(files, func(f stamp) bool {
		_, err := os.Lstat(s.onDisk(string(f.Name)))
		twice := seen[f.Name]
		seen[f.Name] = true
		return err != nil || twice
	})
}
