package batch

import (
	"os"
	"path"
	"slices"
	"strings"
	"time"

	"github.com/mixbridge/mixbridge/report"
)

// mayWrite fails if any of the names is that of someone else's file.
func (j *job) mayWrite(names ...string) error {
	owned := map[string]bool{}
	for _, f := range j.rec.Earlier {
		owned[string(f.Name)] = true
	}
	for _, name := range names {
		info, err := os.Lstat(j.store.onDisk(name))
		ownFolder := err == nil && info.IsDir() && j.target.folder && name == j.Output
		if err == nil && !ownFolder && (!owned[name] || info.IsDir()) {
			return notOurs(j.fromRoot(name))
		}
	}
	return nil
}

// publish puts the staged files in place. The record goes first and claims both
// the old files and the new, so that after a kill at any point the next run
// knows them all as its own, and sees that they are not as they should be.
func (j *job) publish() error {
	rec := j.rec
	names := make([]string, len(rec.Outputs))
	for i, f := range rec.Outputs {
		names[i] = string(f.Name)
	}
	if err := j.mayWrite(names...); err != nil {
		return err
	}
	j.setTimes()
	if err := j.store.save(rec); err != nil {
		return err
	}
	replaced := len(rec.Earlier) > 0
	if err := j.retire(); err != nil {
		return err
	}
	for i, name := range names {
		if err := move(j.staged[i], j.store.onDisk(name)); err != nil {
			rec.Earlier = append(rec.Earlier, rec.Outputs[:i]...)
			return err
		}
	}
	if !replaced {
		return nil
	}
	if err := j.store.save(rec); err != nil {
		rec.Earlier = rec.owned()
		return err
	}
	return nil
}

// setTimes gives the staged files the time of the record. A picture that was
// linked and not copied is the source's own file, and keeps its time.
func (j *job) setTimes() {
	sources := map[[2]int64]bool{}
	for _, f := range j.rec.Sources {
		sources[[2]int64{f.Bytes, f.Modified}] = true
	}
	for i, staged := range j.staged {
		if now := look("", staged); !sources[[2]int64{now.Bytes, now.Modified}] && !now.before(j.rec.made) {
			_ = os.Chtimes(staged, time.Time{}, j.rec.made) // if it fails, the time is noted below
		}
		if now := look("", staged); !j.rec.untouched(j.rec.Outputs[i], now) {
			j.rec.Outputs[i].Modified = now.Modified
		}
	}
}

func (s stamp) before(t time.Time) bool { return s.Modified < t.UnixNano() }

// retire removes the earlier files, the report and the main file first, so that
// a set never looks finished while it is part old and part new. A refusal
// replaces only an earlier refusal: it is no reason to lose a good output.
func (j *job) retire() error {
	var kept []stamp
	for _, f := range slices.Backward(j.rec.Earlier) {
		name := string(f.Name)
		if j.rec.Entry.Status == report.BatchRefused && name != j.Output+refusalSuffix {
			kept = append(kept, f)
			continue
		}
		if err := removeFile(j.store.onDisk(name)); err != nil {
			return err
		}
		for folder := path.Dir(name); strings.HasPrefix(folder+"/", j.Output+"/"); folder = path.Dir(folder) {
			_ = os.Remove(j.store.onDisk(folder)) // fails, as it should, unless the folder is empty
		}
	}
	slices.Reverse(kept)
	j.rec.Earlier = kept
	return nil
}
