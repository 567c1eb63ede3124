package mixbridge

import (
	"context"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/digest"
	"github.com/mixbridge/mixbridge/mapping"
	"github.com/mixbridge/mixbridge/report"
)

// InspectOptions says what Inspect adds to its summary.
type InspectOptions struct {
	// Programme chooses the programme that is described; see mapping.Select.
	Programme string
	// Hashes adds the checksum of each signal's track, and reads all the audio.
	Hashes bool
	// Blocks adds every block. The scene must then stay open until the
	// inspection has been written.
	Blocks bool
	// Progress is as in Options.
	Progress func(Progress)
}

// Inspect describes an open master. The log is the one that Open was given.
func Inspect(ctx context.Context, scene *bridge.Scene, options InspectOptions, log *bridge.Log) (*report.Inspection, error) {
	selected, err := mapping.Select(scene, options.Programme, nil)
	if err != nil {
		return nil, err
	}
	extra := report.InspectOptions{Blocks: options.Blocks}
	if options.Hashes {
		if extra.Hashes, err = digest.Tracks(ctx, watch(scene, "checksums", options.Progress).Audio, scene.Length); err != nil {
			return nil, err
		}
	}
	extra.Notes = log.Losses()
	var path string
	if len(scene.Origin.Files) > 0 {
		path = scene.Origin.Files[0]
	}
	return report.NewInspection(path, scene, selected, extra), nil
}
