// Package batch converts a whole collection of masters.
//
// [Run] finds the masters under one folder by their content, and mirrors the
// tree in another: each output is verified, and has its report beside it. A
// record of each master, in the hidden folder .mixbridge, says which files were
// made from what. A later run therefore skips what is done, redoes what changed
// and touches no file but its own. Masters share nothing, so several machines
// can each take a [Shard] of the collection with no coordinator.
package batch

import (
	"context"
	"errors"
	"fmt"
	"path"
	"runtime"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/mixbridge/mixbridge"
	"github.com/mixbridge/mixbridge/report"
)

// usualJobs bounds the default number of jobs. Each conversion already uses
// several processors, and they all share one disk.
const usualJobs = 4

// Options says how to convert a collection.
type Options struct {
	// Convert applies to every master. To is required. Verify and Checksums are
	// always on; DryRun, Force, Approve and Progress have no place in a batch.
	Convert mixbridge.Options
	// Jobs is the number of masters converted at once; 0 is one for each
	// processor, up to four.
	Jobs int
	// Rehash reads every source and output to see whether it has changed,
	// instead of trusting sizes and times.
	Rehash bool
	// BagIt makes the output folder a bag (RFC 8493).
	BagIt bool
	// Shard, unless zero, limits the run to a part of the collection. Such a run
	// writes neither the summary nor the bag's manifests.
	Shard Shard
	// Merge converts nothing. It checks what the shards did, and writes the
	// summary and the bag as one whole run would have.
	Merge bool
	// Progress, unless nil, counts the masters dealt with. It is never called
	// twice at once.
	Progress func(mixbridge.Progress)
}

// A Result is what a run found and did. The caller closes it.
type Result struct {
	// Summary covers the collection, or the shard. Its entries can be read
	// until Close.
	Summary *report.Batch
	// Converted counts the outputs that this run made.
	Converted int

	entries *spool[report.BatchEntry]
}

// Close releases the temporary file that holds the summary's entries.
func (r *Result) Close() error { return r.entries.close() }

// A run is one call of Run.
type run struct {
	Options
	in      string // absolute
	target  target
	choices map[string]string // all that shapes the outputs
	store   *store
	plan    *spool[item]

	mu        sync.Mutex
	progress  mixbridge.Progress
	converted int
}

// Run converts the masters under the folder in to the folder out. A master that
// fails is an entry of the summary and no error: see [report.Batch.Unfinished].
func Run(ctx context.Context, in, out string, options Options) (result *Result, err error) {
	r := &run{Options: options, progress: mixbridge.Progress{Step: "masters"}}
	if err := r.prepare(ctx, in, out); err != nil {
		return nil, err
	}
	if r.plan, err = newSpool[item](); err != nil {
		return nil, err
	}
	defer r.plan.close() //nolint:errcheck // it has been read, and nothing in it matters now
	if err := r.survey(ctx); err != nil {
		return nil, err
	}
	if err := r.store.open(r.Shard == Shard{}); err != nil {
		return nil, err
	}
	defer r.store.close()
	if err := r.checkOwners(); err != nil {
		return nil, err
	}
	if err := r.work(ctx); err != nil {
		return nil, err
	}
	if result, err = r.summarise(ctx); err != nil {
		return nil, err
	}
	if r.Shard == (Shard{}) {
		if err := r.finish(ctx, result.Summary); err != nil {
			return nil, errors.Join(err, result.Close())
		}
	}
	return result, nil
}

// survey plans the whole collection, even for a shard, so that every shard
// refuses the same clashes of names.
func (r *run) survey(ctx context.Context) error {
	found := false
	w := &walker{ctx: ctx, root: r.in, skip: r.store.root, target: r.target, input: r.Convert.Input, emit: func(it item) error {
		found = found || it.Status != report.BatchIgnored
		if !r.Shard.holds(it) {
			return nil
		}
		if it.Status == "" {
			r.progress.Total++
		}
		return r.plan.add(it)
	}}
	if err := w.walk(); err != nil {
		return err
	}
	if !found {
		// A share that is not mounted looks like this, and must not pass for success.
		return fmt.Errorf("%s: found no master, expected at least one", r.in)
	}
	return nil
}

// checkOwners refuses a source whose output would replace that of another,
// which has gone since an earlier run. The output may now be its only copy.
func (r *run) checkOwners() error {
	var found clashes
	for it, err := range r.plan.all {
		if err != nil {
			return err
		}
		if it.Status != "" {
			continue
		}
		old, err := r.store.load(keyOf(it.Output))
		if err != nil {
			return err
		}
		// The record holds the name as JSON does, with each stray byte replaced.
		if old.Entry.Source != string([]rune(it.Source)) && len(r.store.present(old.owned())) > 0 {
			found.claim(namespace{fold(path.Base(it.Output)): old.Entry.Source + " of an earlier run"}, it.Source, it.Output)
		}
	}
	return found.err()
}

func (r *run) work(ctx context.Context) error {
	jobs := r.Jobs
	if jobs == 0 {
		jobs = min(runtime.GOMAXPROCS(0), usualJobs)
	}
	group, groupCtx := errgroup.WithContext(ctx)
	group.SetLimit(jobs)
	r.step(0, false)
	for it, err := range r.plan.all {
		if err != nil || groupCtx.Err() != nil {
			return errors.Join(group.Wait(), err, ctx.Err())
		}
		if it.Status == "" {
			group.Go(func() error {
				converted, err := r.settle(groupCtx, it)
				r.step(1, converted)
				return err
			})
		}
	}
	return errors.Join(group.Wait(), ctx.Err())
}

func (r *run) step(masters int64, converted bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if converted {
		r.converted++
	}
	if r.progress.Done += masters; r.Progress != nil {
		r.Progress(r.progress)
	}
}
