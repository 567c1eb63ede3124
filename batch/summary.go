package batch

import (
	"context"
	"errors"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/mixbridge/mixbridge"
	"github.com/mixbridge/mixbridge/report"
)

// keysAtOnce bounds the records that are matched with the plan in one pass.
const keysAtOnce = 1 << 16

// summarise reads the records back in the order of the plan.
func (r *run) summarise(ctx context.Context) (*Result, error) {
	entries, err := newSpool[report.BatchEntry]()
	if err != nil {
		return nil, err
	}
	summary := &report.Batch{
		Schema: report.Schema, Tool: report.Tool{Name: "mixbridge", Version: mixbridge.Version()},
		Options: r.choices, Counts: map[report.BatchStatus]int{}, Entries: entries.all,
	}
	add := func(e report.BatchEntry) error {
		summary.Counts[e.Status]++
		return errors.Join(ctx.Err(), entries.add(e))
	}
	if err = r.planned(add); err == nil && r.Shard == (Shard{}) {
		err = r.stale(add)
	}
	if err != nil {
		return nil, errors.Join(err, entries.close())
	}
	return &Result{Summary: summary, Converted: r.converted, entries: entries}, nil
}

func (r *run) planned(add func(report.BatchEntry) error) error {
	for it, err := range r.plan.all {
		if err != nil {
			return err
		}
		entry := report.BatchEntry{Source: it.Source, Format: it.Format, Status: it.Status, Message: it.Message}
		switch key := keyOf(it.Output); {
		case it.Status != "":
		case r.isPending(key):
			entry.Status, entry.Message = report.BatchPending, "it has not been converted with these options, or it or its output has changed since"
		default:
			rec, err := r.store.load(key)
			if err != nil {
				return err
			}
			if entry = rec.Entry; len(r.store.present(rec.Earlier)) > 0 {
				entry.Message += "; the files of an earlier run were kept"
			}
		}
		if err := add(entry); err != nil {
			return err
		}
	}
	return nil
}

// stale lists the outputs that the plan no longer has. They are never removed,
// since their sources may be gone for good.
func (r *run) stale(add func(report.BatchEntry) error) error {
	keys := map[string]bool{}
	err := filepath.WalkDir(r.store.own("records"), func(_ string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		if key, ok := strings.CutSuffix(entry.Name(), ".json"); ok && len(key) == len(keyOf("")) {
			keys[key] = true
		}
		if len(keys) < keysAtOnce {
			return nil
		}
		defer clear(keys)
		return r.staleAmong(keys, add)
	})
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return r.staleAmong(keys, add)
}

func (r *run) staleAmong(keys map[string]bool, add func(report.BatchEntry) error) error {
	for it, err := range r.plan.all {
		if err != nil {
			return err
		}
		delete(keys, keyOf(it.Output))
	}
	for _, key := range slices.Sorted(maps.Keys(keys)) {
		rec, err := r.store.load(key)
		if err != nil {
			return err
		}
		if len(r.store.present(rec.owned())) == 0 {
			err = removeFile(r.store.recordPath(key))
			_ = os.Remove(filepath.Dir(r.store.recordPath(key))) // fails unless the folder is empty
		} else {
			err = add(report.BatchEntry{
				Source: rec.Entry.Source, Status: report.BatchStale, Output: r.fromRoot(rec.Output), Report: rec.Entry.Report,
				Message: "what an earlier run made of it, as " + rec.Output + ", was kept, though the source has gone or the target has changed",
			})
		}
		if err != nil {
			return err
		}
	}
	return nil
}
