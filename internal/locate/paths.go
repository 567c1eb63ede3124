package locate

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"

	"golang.org/x/text/unicode/norm"
)

var absolute = regexp.MustCompile(`^(/|[A-Za-z]:)`)

// IsAbsolute tells whether a path with forward slashes is absolute on any system.
func IsAbsolute(path string) bool { return absolute.MatchString(path) }

// IsMissing tells whether an error means that there is no such file. None has a
// name that is too long, or lies within another file.
func IsMissing(err error) bool {
	return errors.Is(err, fs.ErrNotExist) || errors.Is(err, syscall.ENAMETOOLONG) || errors.Is(err, syscall.ENOTDIR)
}

// Fold returns what names share that differ only in case or Unicode form.
func Fold(name string) string { return strings.ToLower(norm.NFC.String(name)) }

// Physical returns the absolute path, with no links in it, of something that exists.
func Physical(path string) (string, error) {
	path, err := filepath.EvalSymlinks(path)
	if err != nil || filepath.IsAbs(path) {
		return path, err
	}
	// The working folder may itself have been reached through a link.
	here, err := os.Getwd()
	if err == nil {
		here, err = filepath.EvalSymlinks(here)
	}
	return filepath.Join(here, path), err
}

// Destination is [Physical] for what need not exist yet: it follows the links
// in as much of the path as does.
func Destination(path string) string {
	if whole, err := filepath.Abs(path); err == nil {
		path = whole
	}
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		return resolved
	}
	if parent := filepath.Dir(path); parent != path {
		return filepath.Join(Destination(parent), filepath.Base(path))
	}
	return path
}

// Within reports whether path is place or lies below it, by whatever links
// either is reached. Neither need exist.
func Within(path, place string) bool {
	path, place = Destination(path), Destination(place)
	info, err := os.Stat(place)
	for ; ; path = filepath.Dir(path) {
		if other, otherErr := os.Stat(path); path == place || err == nil && otherErr == nil && os.SameFile(info, other) {
			return true
		}
		if path == filepath.Dir(path) {
			return false
		}
	}
}
