package batch

import (
	"context"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/report"
)

// An item is a master, or a file that is none. Its paths have forward slashes,
// and start from the input folder or from the payload.
type item struct {
	Source  string
	Format  string
	Members []member
	Output  string
	// Status is empty for a master that is to be converted.
	Status  report.BatchStatus
	Message string
}

// A member is one file of a master.
type member struct {
	Path  string
	Sound bool
}

// A walker finds the items of a collection. It holds only the listings of the
// folders above the one that it is in.
type walker struct {
	ctx        context.Context
	root, skip string
	target     target
	input      bridge.DecodeOptions
	emit       func(item) error

	clashes clashes
}

func (w *walker) onDisk(name string) string { return filepath.Join(w.root, filepath.FromSlash(name)) }

func (w *walker) walk() error {
	top := namespace{}
	for _, name := range slices.Concat([]string{stateFolder}, summaryFiles) {
		top[name] = "the batch's own files"
	}
	if err := w.folder(".", nil, top, top); err != nil {
		return err
	}
	return w.clashes.err()
}

// folder plans a folder and all below it. The namespaces are those of the
// output folder that mirrors it and of the one above, where a folder that is
// itself a master has its output.
func (w *walker) folder(name string, outer []*set, above, here namespace) error {
	files, folders, err := w.list(name)
	if err != nil {
		if w.ctx.Err() != nil || name == "." {
			return err
		}
		return w.emit(item{Source: name, Status: report.BatchFailed, Message: relative(err.Error(), w.root)})
	}
	own := w.sets(name, files)
	sets := slices.Concat(outer, own)
	files = slices.DeleteFunc(files, func(f file) bool { return f.kind == playlist || w.give(f, sets) })
	items := loose(name, files)
	for _, sub := range folders {
		if err := w.subfolder(sub, sets, here); err != nil {
			return err
		}
	}
	for _, s := range own {
		items = append(items, s.item)
	}
	slices.SortStableFunc(items, func(a, b item) int { return strings.Compare(a.Source, b.Source) })
	for _, it := range items {
		switch {
		case it.Status != "":
		case it.Source != name:
			w.name(&it, here, strings.TrimSuffix(it.Source, extensionOf(it.Source)))
		case name == ".":
			w.name(&it, above, filepath.Base(w.root))
		default:
			w.name(&it, above, name)
		}
		if err := w.emit(it); err != nil {
			return err
		}
	}
	return nil
}

func (w *walker) subfolder(name string, sets []*set, above namespace) error {
	here := namespace{}
	if err := w.folder(name, sets, above, here); err != nil {
		return err
	}
	if len(here) > 0 {
		w.clashes.claim(above, name+"/", legible(name))
	}
	return nil
}

func (w *walker) name(it *item, taken namespace, stem string) {
	it.Output = legible(stem) + w.target.suffix
	w.clashes.claim(taken, it.Source, it.Output, it.Output+reportSuffix, it.Output+refusalSuffix)
}

// extensionOf is path.Ext, but leaves a hidden file its name.
func extensionOf(name string) string { return path.Ext(strings.TrimPrefix(path.Base(name), ".")) }

func (w *walker) list(folder string) (files []file, folders []string, err error) {
	entries, err := os.ReadDir(w.onDisk(folder))
	if err != nil {
		return nil, nil, err
	}
	for _, entry := range entries {
		name := path.Join(folder, entry.Name())
		switch {
		case w.ctx.Err() != nil:
			return nil, nil, w.ctx.Err()
		case isLitter(entry.Name()):
		case entry.IsDir():
			if !sameFile(w.onDisk(name), w.skip) {
				folders = append(folders, name)
			}
		case entry.Type()&fs.ModeSymlink != 0 && isFolder(w.onDisk(name)):
			if err := w.emit(item{Source: name, Status: report.BatchUnsupported, Message: "a link to a folder, which is not followed"}); err != nil {
				return nil, nil, err
			}
		default:
			files = append(files, classify(name, w.onDisk(name)))
		}
	}
	return files, folders, nil
}

func isFolder(onDisk string) bool {
	info, err := os.Stat(onDisk)
	return err == nil && info.IsDir()
}

func sameFile(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(infoA, infoB)
}

// sets starts the masters whose playlists are among a folder's files.
func (w *walker) sets(folder string, files []file) (sets []*set) {
	var indices []file
	imf := false
	for _, f := range files {
		imf = imf || f.kind == imfPlaylist || f.format == imfFormat
		switch f.kind {
		case playlist:
			sets = append(sets, w.newSet(single(f), folder, f))
		case packageIndex:
			indices = append(indices, f)
		}
	}
	// An IMF package has such documents too. Its IAB track files are masters by themselves.
	if len(indices) > 0 && !imf {
		sets = append(sets, w.newSet(item{Source: folder, Format: dcpFormat}, folder, indices...))
	}
	return sets
}

func single(f file) item {
	return item{Source: f.path, Format: f.format, Members: []member{{f.path, f.maySound()}}}
}
