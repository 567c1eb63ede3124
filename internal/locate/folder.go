// Package locate finds the files that make up a master. Playlists are written
// on one system and read on another, so a path inside one may have
// backslashes, the wrong case or another Unicode form than the disk; [Folder]
// matches it all the same, and keeps it from reaching outside the playlist's
// folder. [Playlist] finds the playlist itself when its folder is given.
package locate

import (
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/mixbridge/mixbridge/bridge"
)

// MaxPath is the greatest length of a path in a playlist, in bytes.
const MaxPath = 4096

// ErrOutside marks a path that leaves the playlist's folder.
var ErrOutside = errors.New("expected a path within the playlist's folder (--allow-outside permits others)")

// A Folder resolves the paths of one playlist. It is not safe for concurrent use.
type Folder struct {
	path         string
	allowOutside bool
	log          *bridge.Log
	listings     map[string]map[string][]string // by folder, then by folded name
}

// NewFolder returns the folder that holds a playlist. Repairs go to log.
func NewFolder(playlist string, options bridge.DecodeOptions, log *bridge.Log) *Folder {
	return &Folder{
		path: filepath.Dir(playlist), allowOutside: options.AllowOutside, log: log,
		listings: map[string]map[string][]string{},
	}
}

// Resolve returns the path on disk of the regular file that a playlist names.
// If there is none, the error wraps [fs.ErrNotExist].
func (f *Folder) Resolve(name string) (string, error) {
	path, err := f.resolve(name)
	if !errors.Is(err, fs.ErrNotExist) {
		return path, err
	}
	// The path of an asset map is a URI, and other writers too put %20 for a space.
	if plain, notURI := url.PathUnescape(name); notURI == nil && plain != name {
		if path, again := f.resolve(plain); !errors.Is(again, fs.ErrNotExist) {
			f.log.Addf(bridge.InputAssumed, "", "paths that name no file were read as URIs, with escapes such as %%20")
			return path, again
		}
	}
	return "", err
}

func (f *Folder) resolve(name string) (string, error) {
	if name == "" || len(name) > MaxPath || strings.ContainsRune(name, 0) {
		return "", fmt.Errorf("found the path %.80q, expected 1 to %d bytes of text", name, MaxPath)
	}
	slashed := strings.ReplaceAll(name, `\`, "/")
	if slashed != name {
		f.log.Addf(bridge.InputRepaired, "", "backslashes in paths were read as slashes")
	}
	path := filepath.Clean(filepath.FromSlash(slashed))
	isAbsolute := IsAbsolute(slashed)
	if !f.allowOutside && (isAbsolute || !filepath.IsLocal(path)) {
		return "", fmt.Errorf("found %q, %w", name, ErrOutside)
	}
	var err error
	if !isAbsolute {
		path, err = f.match(path)
	}
	if err == nil {
		err = f.vet(path)
	}
	if IsMissing(err) {
		return "", fmt.Errorf("expected %q in %s: %w", name, f.path, fs.ErrNotExist)
	}
	if err != nil {
		return "", fmt.Errorf("%q: %w", name, err)
	}
	return path, nil
}

// match follows a relative path, taking each name as written or else the only
// one that differs from it in case or Unicode form.
func (f *Folder) match(relative string) (string, error) {
	path := f.path
	for name := range strings.SplitSeq(relative, string(filepath.Separator)) {
		if _, err := os.Lstat(filepath.Join(path, name)); errors.Is(err, fs.ErrNotExist) {
			switch alike := f.listing(path)[Fold(name)]; len(alike) {
			case 0:
				return "", err
			case 1:
				name = alike[0]
				f.log.Addf(bridge.InputRepaired, "", "paths were matched to files whose names differ in case or Unicode form")
			default:
				return "", fmt.Errorf("found %q, which differ from it only in case or Unicode form, expected one such file", alike)
			}
		}
		path = filepath.Join(path, name)
	}
	return path, nil
}

func (f *Folder) listing(folder string) map[string][]string {
	names, ok := f.listings[folder]
	if !ok {
		names = map[string][]string{}
		entries, _ := os.ReadDir(folder) // what cannot be listed has no match
		for _, e := range entries {
			names[Fold(e.Name())] = append(names[Fold(e.Name())], e.Name())
		}
		f.listings[folder] = names
	}
	return names
}

// vet refuses links that lead outside, and what is not a regular file: opening
// a pipe would hang.
func (f *Folder) vet(path string) error {
	if !f.allowOutside {
		root, err := Physical(f.path)
		if err != nil {
			return err
		}
		target, err := Physical(path)
		if err != nil {
			return err
		}
		if inside, err := filepath.Rel(root, target); err != nil || !filepath.IsLocal(inside) {
			return fmt.Errorf("found a link to %s, %w", target, ErrOutside)
		}
	}
	info, err := os.Stat(path)
	if err == nil && !info.Mode().IsRegular() {
		return errors.New("found a folder or a device, expected a file")
	}
	return err
}

// Files lists, by name, the files of a folder that have one of the extensions
// in any case. Hidden files, such as the ._ companions of macOS, are left out.
func Files(folder string, extensions ...string) ([]string, error) {
	entries, err := os.ReadDir(folder)
	var paths []string
	for _, e := range entries {
		if strings.HasPrefix(e.Name(), ".") || !slices.Contains(extensions, strings.ToLower(filepath.Ext(e.Name()))) {
			continue
		}
		path := filepath.Join(folder, e.Name())
		// A broken link stays in the list, so that opening it reports the loss.
		if info, err := os.Stat(path); err != nil || info.Mode().IsRegular() {
			paths = append(paths, path)
		}
	}
	return paths, err
}

// Playlist returns path if it is a file, or else the only file in that folder
// with one of the extensions.
func Playlist(path string, extensions ...string) (string, error) {
	if info, err := os.Stat(path); err != nil || !info.IsDir() {
		return path, err
	}
	found, err := Files(path, extensions...)
	switch {
	case err != nil:
		return "", err
	case len(found) == 0:
		return "", bridge.Malformed(path, "", "found no %s file in the folder, expected one", extensions[0])
	case len(found) > 1:
		return "", bridge.BadOptions("%s holds %d playlists; name one of them: %s", path, len(found), strings.Join(found, ", "))
	}
	return found[0], nil
}
