package batch

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/mixbridge/mixbridge"
	"github.com/mixbridge/mixbridge/internal/bagit"
	"github.com/mixbridge/mixbridge/internal/digest"
	"github.com/mixbridge/mixbridge/report"
)

// A topFile is a file that speaks for the whole collection.
type topFile struct {
	name    string
	content func(io.Writer) error
}

// finish writes the summary and then, unless masters are pending, the bag.
func (r *run) finish(ctx context.Context, summary *report.Batch) error {
	files := []topFile{{"summary.csv", summary.WriteCSV}, {"summary.html", summary.WriteHTML}, {"summary.json", summary.WriteJSON}}
	if r.BagIt && summary.Counts[report.BatchPending] == 0 {
		files = r.bag(ctx, files)
	} else if _, err := os.Stat(filepath.Join(r.store.root, bagit.Declaration)); r.BagIt && err == nil {
		return nil // no shard has touched the bag, and its manifest is the evidence of any damage
	}
	for _, f := range files {
		if err := writeFile(r.store.own("work", f.name), f.content); err != nil {
			return err
		}
	}
	if err := r.store.unfinish(); err != nil {
		return err
	}
	for _, f := range files {
		if err := move(r.store.own("work", f.name), filepath.Join(r.store.root, f.name)); err != nil {
			return err
		}
	}
	return nil
}

// bag adds the tag files, each after those that it depends on, and the
// declaration last.
func (r *run) bag(ctx context.Context, summaries []topFile) []topFile {
	var bytes, count int64
	tags := slices.Concat(summaries, []topFile{
		{bagit.Manifest, func(w io.Writer) error {
			return r.payload(ctx, func(f stamp) error {
				bytes, count = bytes+f.Bytes, count+1
				return bagit.WriteEntry(w, f.SHA256, r.fromRoot(string(f.Name)))
			})
		}},
		{bagit.Info, func(w io.Writer) error {
			date := r.Convert.Time
			if date.IsZero() {
				date = time.Now()
			}
			return bagit.WriteInfo(w, "mixbridge "+mixbridge.Version(), date, bytes, count)
		}},
	})
	declaration := topFile{bagit.Declaration, bagit.WriteDeclaration}
	tagManifest := topFile{bagit.TagManifest, func(w io.Writer) error {
		for _, f := range append(slices.Clone(tags), declaration) {
			sum, err := r.tagSum(ctx, f)
			if err == nil {
				err = bagit.WriteEntry(w, sum, f.name)
			}
			if err != nil {
				return err
			}
		}
		return nil
	}}
	return slices.Concat(tags, []topFile{tagManifest, declaration})
}

func (r *run) tagSum(ctx context.Context, f topFile) (string, error) {
	if f.name == bagit.Declaration { // it is not written yet
		hash := sha256.New()
		err := f.content(hash)
		return hex.EncodeToString(hash.Sum(nil)), err
	}
	sum, _, err := digest.File(ctx, r.store.own("work", f.name))
	return sum, err
}

// payload visits every file of the bag's payload. One that the batch made has
// the checksum that it was made with, so that later damage shows; RFC 8493
// demands that any other be listed too.
func (r *run) payload(ctx context.Context, visit func(stamp) error) error {
	known := map[fileName]stamp{}
	return filepath.WalkDir(r.store.payload, func(onDisk string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return errors.Join(err, ctx.Err())
		}
		name := nameFrom(r.store.payload, onDisk)
		if _, ok := known[fileName(name)]; !ok {
			if known, err = r.ownerOf(name); err != nil {
				return err
			}
		}
		f, ok := known[fileName(name)]
		if !ok {
			if f = look(name, onDisk); f.Bytes < 0 {
				return fmt.Errorf("%s is not an ordinary file, so it cannot be in a bag", onDisk)
			}
			if f.SHA256, f.Bytes, err = digest.File(ctx, onDisk); err != nil {
				return err
			}
		}
		return visit(f)
	})
}

// ownerOf returns the files of the record that a file of the payload is under.
func (r *run) ownerOf(name string) (map[fileName]stamp, error) {
	files := map[fileName]stamp{}
	name = strings.TrimSuffix(strings.TrimSuffix(name, reportSuffix), refusalSuffix)
	for ; name != "." && len(files) == 0; name = path.Dir(name) {
		rec, err := r.store.load(keyOf(name))
		if err != nil {
			return nil, err
		}
		for _, f := range rec.owned() {
			files[f.Name] = f
		}
	}
	return files, nil
}
