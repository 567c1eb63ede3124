package mixbridge

import (
	"context"
	"encoding/json"
	"maps"
	"path/filepath"
	"runtime"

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
		for i := 0; i < len(sums)-1; i++ {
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
	return group.Wait()
}

// relativeName names a file from the folder that holds a master.
func relativeName(master, path string) string {
	if name, err := filepath.Rel(filepath.Dir(filepath.Clean(master)), path); err == nil {
		path = name
	}
	return filepath.ToSlash(path)
}
