package dml

import (
	"cmp"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/locate"
	"github.com/mixbridge/mixbridge/internal/picture"
)

// maxDepth is how far below a folder of frames they are looked for: an eye,
// then a range.
const maxDepth = 2

var (
	numbered = regexp.MustCompile(`^(.*?)(\d+)(\D*\.\w+)$`)
	eyeWord  = regexp.MustCompile(`(?i)(?:^|[^\pL\d])(l|r|left|right)(?:eye)?(?:[^\pL]|$)`)
)

// findSequences returns the frames that a pattern or a folder stands for, from
// the lowest number to the highest. With no eye given, names may tell the eyes.
func findSequences(here *folder, eye, given string) ([]bridge.Sequence, error) {
	patterns, root := []pattern{}, ""
	if info, err := os.Stat(given); err == nil && info.IsDir() {
		root = path.Clean(filepath.ToSlash(given))
		if patterns, err = findPatterns(root); err != nil {
			return nil, err
		}
	} else if p, err := parsePattern(path.Clean(filepath.ToSlash(given))); err == nil {
		patterns = append(patterns, p)
	} else {
		return nil, bridge.BadOptions("--frames %s is neither a folder nor a pattern such as sky_%%05d.png", given)
	}
	var all []bridge.Sequence
	sides := map[string]bool{}
	for _, p := range patterns {
		s, err := here.list(p)
		if err != nil {
			return nil, err
		}
		if n := len(s.frames); n > 0 {
			side := eyeIn(strings.TrimPrefix(p.String(), root+"/"))
			all, sides[side] = append(all, bridge.Sequence{Eye: side, Pattern: s.pattern.String(), First: s.frames[0].number, Last: s.frames[n-1].number}), true
		}
	}
	if all == nil {
		return nil, bridge.BadOptions("--frames %s: found no numbered images there", given)
	}
	for i := range all {
		if eye != "" || sides[""] || len(sides) < 2 {
			all[i].Eye = eye
		}
	}
	slices.SortStableFunc(all, func(a, b bridge.Sequence) int {
		return cmp.Or(cmp.Compare(a.Eye, b.Eye), cmp.Compare(a.First, b.First))
	})
	return all, joinUp(all, given)
}

// joinUp makes sure that the sequences of each eye are parts of one film. A gap
// between two parts goes to the first, where it shows as missing frames.
func joinUp(all []bridge.Sequence, given string) error {
	for i := 1; i < len(all); i++ {
		a, b := &all[i-1], all[i]
		if a.Eye != b.Eye {
			continue
		}
		if b.First <= a.Last || locate.Fold(path.Base(a.Pattern)) != locate.Fold(path.Base(b.Pattern)) {
			return bridge.BadOptions("--frames %s holds more than one film, such as %s and %s: give the pattern of one", given, a.Pattern, b.Pattern)
		}
		a.Last = b.First - 1
	}
	return nil
}

// eyeIn returns the last eye that a path mentions.
func eyeIn(name string) (eye string) {
	for part := range strings.SplitSeq(name, "/") {
		for _, m := range eyeWord.FindAllStringSubmatch(part, -1) {
			eye = map[string]string{"l": leftEye, "r": rightEye}[strings.ToLower(m[1][:1])]
		}
	}
	return eye
}

// findPatterns takes the last number in the name of each image as its frame.
func findPatterns(root string) ([]pattern, error) {
	var patterns []pattern
	index, padded := map[pattern]int{}, map[pattern]int{}
	err := fs.WalkDir(os.DirFS(root), ".", func(name string, e fs.DirEntry, err error) error {
		hidden := name != "." && strings.HasPrefix(path.Base(name), ".")
		switch {
		case err != nil:
			return err
		case e.IsDir() && (hidden || strings.Count(name, "/") >= maxDepth):
			return fs.SkipDir
		case e.IsDir() || hidden || !picture.IsImage(name):
			return nil
		}
		m := numbered.FindStringSubmatch(e.Name())
		if m == nil {
			return nil
		}
		if _, err := strconv.ParseUint(m[2], 10, 63); err != nil {
			return nil //nolint:nilerr // so many digits are no frame number
		}
		p := pattern{folder: path.Join(root, path.Dir(name)), before: m[1], after: m[3], width: len(m[2])}
		key := pattern{folder: p.folder, before: locate.Fold(p.before), after: locate.Fold(p.after)}
		if _, ok := index[key]; !ok {
			index[key], patterns = len(patterns), append(patterns, p)
		}
		// The shortest number gives the padding, so 1, 2 … 10 has none.
		known := &patterns[index[key]]
		if known.width = min(known.width, p.width); known.width == 1 {
			known.width = 0
		}
		if m[2][0] == '0' {
			padded[key] = max(padded[key], p.width)
		}
		if padded[key] > max(known.width, 1) {
			return bridge.BadOptions("--frames %s holds numbers with unlike padding, such as %s: give the pattern of the film", root, name)
		}
		return nil
	})
	return patterns, err
}
