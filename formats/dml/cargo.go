package dml

import (
	"context"
	"fmt"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/locate"
)

// cargo is the files of a package besides the three that list them.
type cargo struct {
	hold *folder
	// adding says that no file in the package may be replaced.
	adding  bool
	bundles []*bundle
	// taken gives the source of each name in use, folded as some disks fold it.
	taken   map[string]string
	parcels []parcel
	sums    map[string]checksum
}

// A bundle is files that share a folder, before and after.
type bundle struct {
	dir   string // where they are
	home  string // where in the package they would best go
	items []item
	// arrive is told where they went.
	arrive func(home string)
}

type item struct {
	// name is what it is to be called, and source what it is called; that is
	// empty for a file yet to be written.
	name, source string
	indirect     bool
}

// A parcel is a file to take the checksum of, and perhaps to bring in.
type parcel struct {
	name, source string
	bring        bool
}

func newCargo(path string, adding bool) *cargo {
	return &cargo{hold: newFolder(path, false, nil), adding: adding, taken: map[string]string{}, sums: map[string]checksum{}}
}

func (b *bundle) source(it item) string {
	if it.source == "" {
		return ""
	}
	return filepath.Join(b.dir, filepath.FromSlash(it.source))
}

// keep takes note of the files of the package that is added to.
func (c *cargo) keep(earlier *parser) error {
	add := func(name string) {
		file := c.hold.join(name)
		_, known := c.sums[name]
		if _, taken := c.taken[locate.Fold(name)]; !known && !taken && needFile("", file) == nil {
			c.parcels = append(c.parcels, parcel{name, file, false})
		}
		c.taken[locate.Fold(name)] = file
	}
	for _, v := range earlier.Videos {
		for _, q := range v.Sequences {
			s, _, err := earlier.folder.of(q)
			if err != nil {
				return err
			}
			for _, fr := range s.frames {
				add(path.Join(s.pattern.folder, fr.name))
			}
		}
		for _, name := range previews(v) {
			add(name)
		}
	}
	for _, a := range earlier.audio {
		for _, ch := range a.channels {
			add(ch.path)
		}
	}
	for _, s := range earlier.Subtitles {
		add(s.Path)
	}
	return nil
}

// stow finds a place for every bundle. Those inside the package come first, so
// that no other can take their names.
func (c *cargo) stow() {
	var outside []*bundle
	for _, b := range c.bundles {
		home, inside := c.hold.within(b.dir)
		stays := inside && home == legal(strings.TrimSpace(home)) && !slices.ContainsFunc(b.items, func(it item) bool {
			if it.name != it.source || !it.indirect {
				return it.name != it.source
			}
			_, ok := c.hold.within(b.source(it))
			return !ok
		})
		for _, it := range b.items {
			name := path.Join(home, it.source)
			if inside {
				c.taken[locate.Fold(name)] = b.source(it)
			}
			if stays {
				c.parcels = append(c.parcels, parcel{name, b.source(it), false})
			}
		}
		if stays {
			b.arrive(home)
		} else {
			outside = append(outside, b)
		}
	}
	for _, b := range outside {
		b.arrive(c.settle(b))
	}
	c.bundles = nil
}

// settle returns the bundle's home, or else the first folder like it in which
// its names are free, and claims them.
func (c *cargo) settle(b *bundle) string {
	home := b.home
	for n := 2; !c.accepts(home, b); n++ {
		if home = fmt.Sprintf("%s-%d", b.home, n); b.home == "." || !c.solid(path.Dir(b.home)) {
			home = fmt.Sprintf("files-%d", n)
		}
	}
	for _, it := range b.items {
		name, source := path.Join(home, it.name), b.source(it)
		if _, twice := c.taken[locate.Fold(name)]; !twice && source != "" {
			c.parcels = append(c.parcels, parcel{name, source, !sameFile(c.hold.join(name), source)})
		}
		c.taken[locate.Fold(name)] = source
	}
	return home
}

func (c *cargo) accepts(home string, b *bundle) bool {
	return c.solid(home) && !slices.ContainsFunc(b.items, func(it item) bool {
		name, source := path.Join(home, it.name), b.source(it)
		owner, taken := c.taken[locate.Fold(name)]
		if !taken && !c.adding {
			return false
		}
		info, err := os.Lstat(c.hold.join(name))
		if err != nil {
			return taken && (source == "" || owner != source)
		}
		return !info.Mode().IsRegular() || !sameFile(c.hold.join(name), source) && (!taken || source == "" || owner != source)
	})
}

// solid tells whether a folder can be written in without following a link,
// which might lead out of the package.
func (c *cargo) solid(home string) bool {
	for ; home != "."; home = path.Dir(home) {
		if info, err := os.Lstat(c.hold.join(home)); err == nil && !info.IsDir() {
			return false
		}
	}
	return true
}

// sameFile tells whether name itself, and not a symbolic link, is source.
func sameFile(name, source string) bool {
	a, err := os.Lstat(name)
	if err != nil {
		return false
	}
	b, err := os.Stat(source)
	return err == nil && os.SameFile(a, b)
}

// reserve fails if the disk lacks room for so many bytes of sound and for the
// files that must be copied. Those of one folder are taken to be on one disk.
func (c *cargo) reserve(disk bridge.Disk, bytes int64) error {
	links := map[string]bool{}
	for _, l := range c.parcels {
		if !l.bring {
			continue
		}
		dir := filepath.Dir(l.source)
		if _, known := links[dir]; !known {
			links[dir] = disk.Links(l.source)
		}
		if links[dir] {
			continue
		}
		info, err := os.Stat(l.source)
		if err != nil {
			return err
		}
		bytes += info.Size()
	}
	return disk.Reserve(bytes)
}

// deliver brings in the files from outside, and takes every checksum.
func (c *cargo) deliver(ctx context.Context, out bridge.Packager) error {
	c.taken = nil // every name is settled, and a film has many
	sums := make([]checksum, len(c.parcels))
	buffers := make(chan []byte, filesAtOnce)
	for range filesAtOnce {
		buffers <- make([]byte, 128<<10)
	}
	err := each(ctx, len(c.parcels), func(ctx context.Context, i int) error {
		l := c.parcels[i]
		if l.bring {
			if err := out.Place(ctx, l.name, l.source); err != nil {
				return err
			}
		}
		buffer := <-buffers
		defer func() { buffers <- buffer }()
		return sums[i].take(ctx, l.source, buffer)
	})
	for i, l := range c.parcels {
		c.sums[l.name] = sums[i]
	}
	c.parcels = nil
	return err
}
