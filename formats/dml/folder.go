package dml

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/locate"
)

// A folder finds numbered files by listing each directory once, and by the same
// rules as locate.Folder finds single ones.
type folder struct {
	path         string
	allowOutside bool
	log          *bridge.Log
	listings     map[string][]entry
	found        map[string]*series
}

type entry struct {
	folded, name string
	regular      bool
}

// A series is every file that matches a pattern.
type series struct {
	pattern pattern // spelt as on the disk
	dir     string  // the pattern's folder on the disk
	frames  []frame // in order
}

type frame struct {
	number int64
	name   string // from the series' dir
	// indirect says that it may be reached through a symbolic link.
	indirect bool
}

func newFolder(path string, allowOutside bool, log *bridge.Log) *folder {
	return &folder{path, allowOutside, log, map[string][]entry{}, map[string]*series{}}
}

// join returns the place on the disk of a path in a show.
func (f *folder) join(name string) string {
	if name = filepath.FromSlash(name); filepath.IsAbs(name) {
		return name
	}
	return filepath.Join(f.path, name)
}

// within returns the path from the folder to a file, if that is where the file
// truly lies once links are followed.
func (f *folder) within(file string) (string, bool) {
	root, rootErr := locate.Physical(f.path)
	target, targetErr := locate.Physical(file)
	name, err := filepath.Rel(root, target)
	return filepath.ToSlash(name), errors.Join(rootErr, targetErr, err) == nil && filepath.IsLocal(name)
}

// starting returns the entries of a directory whose folded names have a prefix.
func (f *folder) starting(dir, prefix string) ([]entry, error) {
	all, ok := f.listings[dir]
	if !ok {
		var listed []fs.DirEntry
		info, err := os.Stat(dir) // opening a pipe would hang
		if err == nil && info.IsDir() {
			listed, err = os.ReadDir(dir)
		}
		if err != nil && !locate.IsMissing(err) {
			return nil, err
		}
		all = make([]entry, len(listed))
		for i, e := range listed {
			all[i] = entry{locate.Fold(e.Name()), e.Name(), e.Type().IsRegular()}
		}
		slices.SortStableFunc(all, func(a, b entry) int { return cmp.Compare(a.folded, b.folded) })
		f.listings[dir] = all
	}
	first, _ := slices.BinarySearchFunc(all, prefix, func(e entry, prefix string) int { return cmp.Compare(e.folded, prefix) })
	end := first
	for end < len(all) && strings.HasPrefix(all[end].folded, prefix) {
		end++
	}
	return all[first:end], nil
}

// spell returns the path of a directory as the disk has it.
func (f *folder) spell(name string) string {
	if locate.IsAbsolute(name) {
		return name
	}
	spelt := "."
	for part := range strings.SplitSeq(name, "/") {
		if _, err := os.Lstat(f.join(path.Join(spelt, part))); err != nil {
			alike, _ := f.starting(f.join(spelt), locate.Fold(part)) // what cannot be listed has no match
			if len(alike) > 0 && alike[0].folded == locate.Fold(part) && (len(alike) == 1 || alike[1].folded != alike[0].folded) {
				part = alike[0].name
			}
		}
		spelt = path.Join(spelt, part)
	}
	return spelt
}

// list returns the files that match a pattern, in any case or Unicode form.
func (f *folder) list(p pattern) (*series, error) {
	written := p.String()
	if s := f.found[written]; s != nil {
		return s, nil
	}
	if !f.allowOutside && (locate.IsAbsolute(written) || !filepath.IsLocal(filepath.FromSlash(p.name(0)))) {
		return nil, fmt.Errorf("found %.200q, %w", written, locate.ErrOutside)
	}
	p.folder = f.spell(p.folder)
	s := &series{pattern: p, dir: f.join(p.folder)}
	if err := f.match(s); err != nil {
		return nil, err
	}
	for i, fr := range s.frames {
		if !f.allowOutside && (i == 0 || fr.indirect) {
			if _, ok := f.within(s.file(fr)); !ok {
				return nil, fmt.Errorf("found a link on the way to %s, %w", s.file(fr), locate.ErrOutside)
			}
		}
	}
	if s.respell() || s.pattern.String() != written {
		f.log.Addf(bridge.InputRepaired, "", "paths were matched to files whose names differ in case or Unicode form")
	}
	f.found[written], f.found[s.pattern.String()] = s, s
	return s, nil
}

func (f *folder) match(s *series) error {
	p := s.pattern
	// The number may be in the name of a folder, with the file below it.
	after, below, _ := strings.Cut(p.after, "/")
	before, after := locate.Fold(p.before), locate.Fold(after)
	entries, err := f.starting(s.dir, before)
	for _, e := range entries {
		digits, ends := strings.CutSuffix(e.folded[len(before):], after)
		n, numbered := p.number(digits)
		if !ends || !numbered {
			continue
		}
		fr := frame{n, path.Join(e.name, below), !e.regular || below != ""}
		if fr.indirect {
			if info, err := os.Stat(s.file(fr)); err != nil || !info.Mode().IsRegular() {
				continue
			}
		}
		if last := len(s.frames) - 1; last < 0 || s.frames[last].number != n {
			s.frames = append(s.frames, fr)
		} else if fr.name == p.base(n) { // of two spellings, that which is written
			s.frames[last] = fr
		}
	}
	slices.SortFunc(s.frames, func(a, b frame) int { return cmp.Compare(a.number, b.number) })
	return err
}

// respell spells the pattern as its first file is spelt, and tells whether any
// file was spelt otherwise than it.
func (s *series) respell() bool {
	p := &s.pattern
	differs := slices.ContainsFunc(s.frames, func(fr frame) bool { return fr.name != p.base(fr.number) })
	if !differs {
		return false
	}
	name, digits := s.frames[0].name, pattern{width: p.width}.base(s.frames[0].number)
	for i := range name {
		if strings.HasPrefix(name[i:], digits) && locate.Fold(name[:i]) == locate.Fold(p.before) {
			p.before, p.after = name[:i], name[i+len(digits):]
			break
		}
	}
	return true
}

func (s *series) file(fr frame) string { return filepath.Join(s.dir, filepath.FromSlash(fr.name)) }

// of returns the part of a series that a sequence plays, and what that lacks.
func (f *folder) of(q bridge.Sequence) (part *series, missing ranges, err error) {
	p, err := parsePattern(q.Pattern)
	if err != nil {
		return nil, nil, err
	}
	whole, err := f.list(p)
	if err != nil {
		return nil, nil, err
	}
	find := func(n int64) int {
		i, _ := slices.BinarySearchFunc(whole.frames, n, func(fr frame, n int64) int { return cmp.Compare(fr.number, n) })
		return i
	}
	part = &series{whole.pattern, whole.dir, whole.frames[find(q.First):find(max(q.Last+1, q.First))]}
	next := q.First
	for _, fr := range part.frames {
		missing.add(next, fr.number-1)
		next = fr.number + 1
	}
	missing.add(next, q.Last)
	return part, missing, nil
}
