package batch

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/mixbridge/mixbridge"
	"github.com/mixbridge/mixbridge/internal/bagit"
	"github.com/mixbridge/mixbridge/internal/digest"
	"github.com/mixbridge/mixbridge/internal/text"
	"github.com/mixbridge/mixbridge/report"
)

// A job converts one master in a work folder, and then publishes it.
type job struct {
	*run
	item
	work     string
	old, rec *record
	// staged says where each of rec.Outputs waits.
	staged []string
}

func (j *job) do(ctx context.Context) (converted bool, err error) {
	// Some file systems keep times in steps of two seconds. A time in the past
	// differs from that of any later change.
	const step = 2 * time.Second
	j.rec = &record{
		Output: j.Output, Options: j.choices, made: time.Now().Add(-step).Truncate(step),
		Entry:   report.BatchEntry{Source: j.Source, Format: j.Format},
		Earlier: j.store.present(j.old.owned()),
	}
	for _, m := range j.Members {
		j.rec.Sources = append(j.rec.Sources, look(m.Path, j.onDisk(m.Path)))
	}
	err = j.convert(ctx)
	if ctx.Err() != nil {
		return false, ctx.Err()
	}
	if err == nil {
		if err = j.publish(); err == nil {
			return j.rec.Entry.Status == report.BatchDone, nil
		}
	}
	j.rec.Outputs = nil
	j.rec.Entry = report.BatchEntry{Source: j.Source, Format: j.Format, Status: report.BatchFailed, Message: j.word(err)}
	return false, j.store.save(j.rec)
}

// word makes an error one line, without the paths of this machine.
func (j *job) word(err error) string {
	return strings.ReplaceAll(relative(err.Error(), j.in, j.work, j.store.root), "\n", "; ")
}

// convert leaves the output and its report, or the report of a refusal, staged.
func (j *job) convert(ctx context.Context) error {
	// Hours of work should not end in a name that is taken.
	if err := j.mayWrite(j.target.mainFile(j.Output), j.Output+reportSuffix); err != nil {
		return err
	}
	if err := errors.Join(os.RemoveAll(j.work), os.MkdirAll(j.work, 0o777)); err != nil {
		return err
	}
	out := filepath.Join(j.work, path.Base(j.Output))
	switch stem := j.target.stem(j.Output); {
	case j.target.main != "":
		out = filepath.Join(out, stem+j.target.main)
	case j.target.folder:
		out = filepath.Join(j.work, stem)
	}
	result, err := mixbridge.Convert(ctx, j.onDisk(j.Source), out, j.Convert)
	entry, suffix := &j.rec.Entry, reportSuffix
	switch {
	case result != nil && errors.Is(err, mixbridge.ErrRefused):
		entry.Status, entry.Message, suffix = report.BatchRefused, j.word(err), refusalSuffix
	case err != nil:
		return err
	default:
		entry.Status, entry.Output = report.BatchDone, j.fromRoot(j.target.mainFile(j.Output))
	}
	if err := j.recordSources(ctx, &result.Source); err != nil {
		return err
	}
	j.recordOutputs(&result.Target, out)
	entry.Format, entry.Worst, entry.Report = result.Source.Format, result.Worst, j.fromRoot(j.Output+suffix)
	for i, loss := range result.Losses {
		entry.Losses = append(entry.Losses, loss.Code)
		result.Losses[i].Message = relative(loss.Message, j.in, j.work)
	}
	result.Options = j.choices
	return j.stageReport(ctx, result, j.Output+suffix)
}

// fromRoot names a file of the payload from the output folder.
func (r *run) fromRoot(name string) string {
	if r.BagIt {
		return path.Join(bagit.Payload, name)
	}
	return name
}

// recordSources gives the record and the report the checksum of every file of
// the source: those that the decoder read, and others such as pictures.
func (j *job) recordSources(ctx context.Context, source *report.Master) error {
	folder, read := filepath.Dir(j.onDisk(j.Source)), map[string]string{}
	for _, f := range source.Files {
		onDisk := filepath.FromSlash(f.Name)
		if !filepath.IsAbs(onDisk) {
			onDisk = filepath.Join(folder, onDisk)
		}
		read[nameFrom(j.in, onDisk)] = f.SHA256
	}
	members := map[string]bool{}
	var unread []string
	for _, m := range j.Members {
		members[m.Path] = true
		// A DCP's pictures are MXF files too.
		if m.Sound && read[m.Path] == "" && j.Format != dcpFormat && j.rec.Entry.Status == report.BatchDone {
			unread = append(unread, m.Path)
		}
	}
	if len(unread) > 0 {
		j.rec.Entry.Message = "these files belong with it and may hold sound, but were not converted: " + text.Some(unread)
	}
	for _, name := range slices.Sorted(maps.Keys(read)) {
		if !members[name] {
			j.rec.Sources = append(j.rec.Sources, look(name, j.onDisk(name)))
		}
	}
	source.Path, source.Files = j.Source, nil
	for i := range j.rec.Sources {
		f := &j.rec.Sources[i]
		name, onDisk := string(f.Name), j.onDisk(string(f.Name))
		if f.SHA256 = read[name]; f.SHA256 == "" && f.Bytes >= 0 {
			var err error
			if f.SHA256, _, err = digest.File(ctx, onDisk); err != nil {
				return err
			}
		}
		if !j.rec.untouched(*f, look(name, onDisk)) {
			return fmt.Errorf("%s changed while it was being converted", name)
		}
		if name == j.Source {
			j.rec.Entry.SourceSHA256 = f.SHA256
		}
		if f.Bytes >= 0 {
			source.Files = append(source.Files, report.File{Name: nameFrom(folder, onDisk), Bytes: f.Bytes, SHA256: f.SHA256})
		}
	}
	return nil
}

func nameFrom(folder, onDisk string) string {
	if name, err := filepath.Rel(folder, onDisk); err == nil {
		onDisk = name
	}
	return filepath.ToSlash(onDisk)
}

// recordOutputs lists the files that were written at out, by the names that
// they will have. The main file comes last.
func (j *job) recordOutputs(target *report.Master, out string) {
	target.Path = j.target.mainFile(j.Output)
	for i, f := range target.Files {
		staged := filepath.Join(filepath.Dir(out), filepath.FromSlash(f.Name))
		if j.target.folder && j.target.main == "" {
			target.Files[i].Name = path.Join(path.Base(j.Output), nameFrom(out, staged))
		}
		name, at := path.Join(path.Dir(target.Path), target.Files[i].Name), len(j.staged)
		if name == target.Path {
			j.rec.Entry.OutputSHA256 = f.SHA256
		} else if j.rec.Entry.OutputSHA256 != "" {
			at--
		}
		j.rec.Outputs = slices.Insert(j.rec.Outputs, at, stamp{Name: fileName(name), Bytes: f.Bytes, SHA256: f.SHA256})
		j.staged = slices.Insert(j.staged, at, staged)
	}
}

func (j *job) stageReport(ctx context.Context, result *report.Conversion, name string) error {
	staged := filepath.Join(j.work, path.Base(name))
	if err := writeFile(staged, result.WriteJSON); err != nil {
		return err
	}
	sum, size, err := digest.File(ctx, staged)
	j.rec.Outputs, j.staged = append(j.rec.Outputs, stamp{Name: fileName(name), Bytes: size, SHA256: sum}), append(j.staged, staged)
	return err
}
