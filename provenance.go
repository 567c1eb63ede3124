package mixbridge

import (
	"context"
	"encoding/json"
	"errors"
	"maps"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/google/uuid"
	"golang.org/x/sync/errgroup"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/digest"
	"github.com/mixbridge/mixbridge/report"
)

// recordSource takes the source's checksums if the report or the identifiers
// need them. Repeatable identifiers come from the content, so that different
// masters never share one.
func (c *conversion) recordSource(ctx context.Context) error {
	repeatable := !c.options.Time.IsZero()
	if !c.options.Checksums && !repeatable {
		return nil
	}
	m := &c.report.Source
	if err := checksums(ctx, m, watch(c.source, "source checksums", c.options.Progress), c.source.Origin.Files); err != nil {
		return err
	}
	if !repeatable {
		return nil
	}
	choices := maps.Clone(c.choices)
	delete(choices, "fail-on")
	delete(choices, "allow")
	// A path is spelt differently from another working folder; content is not.
	delete(choices, "input-ov")
	if choices["layout"] != "" {
		layouts, err := json.Marshal(c.encoding.Layouts)
		if err != nil {
			return err
		}
		choices["layout"] = string(layouts)
	}
	choices["to"], choices["profile"], choices["name"] = c.format.Name, c.limits.Profile, c.encoding.Name
	for _, f := range m.Files {
		choices["files"] += f.SHA256
	}
	for _, t := range m.Tracks {
		choices["tracks"] += t.SHA256
	}
	identity, err := json.Marshal(choices)
	c.encoding.Seed = uuid.NewSHA1(uuid.NewSHA1(uuid.NameSpaceURL, []byte(modulePath)), identity)
	return err
}

// checksums fills in those of a master's files and tracks.
func checksums(ctx context.Context, m *report.Master, scene *bridge.Scene, paths []string) error {
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(1 + runtime.GOMAXPROCS(0))
	group.Go(func() error {
		sums, err := digest.Tracks(ctx, scene.Audio, scene.Length)
		for i := range len(sums) - 1 {
			m.Tracks = append(m.Tracks, report.Track{Track: i + 1, SHA256: sums[i]})
		}
		return err
	})
	m.Files = make([]report.File, len(paths))
	for i, path := range paths {
		group.Go(func() (err error) {
			f := &m.Files[i]
			f.Name = relativeName(m.Path, path)
			f.SHA256, f.Bytes, err = digest.File(ctx, path)
			return err
		})
	}
	if err := group.Wait(); err != nil {
		return err
	}
	// Files that are written at once are created in no fixed order.
	slices.SortFunc(m.Files, func(a, b report.File) int { return strings.Compare(a.Name, b.Name) })
	m.Files = slices.Compact(m.Files)
	return nil
}

// relativeName names a file from the folder that holds a master.
func relativeName(master, path string) string {
	master, masterErr := filepath.Abs(master)
	absolute, pathErr := filepath.Abs(path)
	if name, err := filepath.Rel(filepath.Dir(master), absolute); errors.Join(masterErr, pathErr, err) == nil {
		path = name
	}
	return filepath.ToSlash(path)
}
