package batch

import (
	"html"
	"net/url"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/mixbridge/mixbridge"
	"github.com/mixbridge/mixbridge/internal/text"
)

// maxPlaylist is as much of a playlist as is searched for names, in bytes.
const maxPlaylist = 8 << 20

// A set is a master of many files, while its folder is searched for them.
//
// Its files are found by the names in its playlist's text, and not by decoding
// it: that works on a damaged set too, and costs every shard next to nothing.
type set struct {
	item
	folder string
	// names holds every piece of the playlist that may be a path, folded.
	names map[string]bool
	// cut says that the playlist does not end as it should, so may lack names.
	cut bool
	// opened says that the decoder has been asked for the names.
	opened bool
}

var (
	elementText = regexp.MustCompile(`>(?:\s*<!\[CDATA\[)?([^<>]+?)(?:\]\]>\s*)?<`)
	damfPath    = regexp.MustCompile(`(?im)(?:audio|metadata)["']?[ \t]*:[ \t]*(?:"(.+?)"|'(.+?)'|(.+?)(?:[ \t]#|$))`)
	properEnd   = regexp.MustCompile(`(?i)</(\w+:)?(playlist|show|assetmap)\s*>`)
)

func (w *walker) newSet(it item, folder string, lists ...file) *set {
	s := &set{item: it, folder: folder, names: map[string]bool{}, cut: true}
	pattern := elementText
	if it.Format == damfFormat {
		pattern = damfPath
	}
	for _, list := range lists {
		content := string(text.Head(readStart(w.onDisk(list.path), maxPlaylist)))
		s.cut = s.cut && !properEnd.MatchString(content)
		for _, match := range pattern.FindAllStringSubmatch(content, -1) {
			name := strings.TrimSpace(html.UnescapeString(strings.Join(match[1:], "")))
			s.addName(name)
			if plain, err := url.PathUnescape(name); err == nil { // the readers take %20 for a space
				s.addName(plain)
			}
		}
	}
	return s
}

func (s *set) addName(name string) {
	name = strings.TrimPrefix(strings.ReplaceAll(name, `\`, "/"), "file:///")
	s.names[fold(path.Join(s.folder, name))] = true
}

// lists tells whether the playlist names a file.
func (s *set) lists(f file) bool {
	if s.Format == damfFormat && f.kind == companion && strings.HasPrefix(fold(f.path), fold(s.Source)+".") {
		return true
	}
	return f.kind != playlist && s.names[fold(f.path)]
}

// adopts tells whether a file that no playlist names belongs with the set.
func (s *set) adopts(f file) bool {
	switch s.Format {
	case rplFormat:
		return s.cut && (f.kind == monoWAV || f.kind == brokenWAV || f.extension() == ".prm")
	case dmlFormat:
		return f.kind == otherFile || s.cut && (f.plainWAV() || f.kind == otherSound)
	case dcpFormat:
		inFolder := path.Dir(f.path) == s.folder
		return inFolder && (f.kind == packageIndex || f.extension() == ".xml" || s.cut && f.extension() == ".mxf")
	}
	return false
}

// give hands a file to every set that names it or, failing that, to the
// innermost one that it belongs with.
func (w *walker) give(f file, sets []*set) (given bool) {
	m := member{f.path, f.maySound()}
	for _, s := range sets {
		if f.plainWAV() && !s.lists(f) {
			w.openPackage(s)
		}
		if s.lists(f) {
			s.Members, given = append(s.Members, m), true
		}
	}
	for _, s := range slices.Backward(sets) {
		if !given && s.adopts(f) {
			s.Members, given = append(s.Members, m), true
		}
	}
	return given
}

// openPackage asks the decoder for the sound files of a fulldome package, once,
// since those can be named by a pattern.
func (w *walker) openPackage(s *set) {
	if s.Format != dmlFormat || s.opened {
		return
	}
	s.opened = true
	scene, err := mixbridge.Open(w.ctx, w.onDisk(s.Source), w.input, nil)
	if s.cut = err != nil; s.cut {
		return
	}
	defer scene.Close() //nolint:errcheck // it was only read
	for _, onDisk := range scene.Origin.Files {
		if name, err := filepath.Rel(w.root, onDisk); err == nil {
			s.names[fold(filepath.ToSlash(name))] = true
		}
	}
}
