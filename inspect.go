package mixbridge

import (
	"context"
	"time"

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
	// Checksums adds those of every file, as well as Hashes.
	Checksums bool
	// Survey, Time and Progress are as in Options.
	Survey   bool
	Time     time.Time
	Progress func(Progress)
}

// Inspect describes an open master. The log is the one that Open was given.
func Inspect(ctx context.Context, scene *bridge.Scene, options InspectOptions, log *bridge.Log) (*report.Inspection, error) {
	selected, err := mapping.Select(scene, options.Programme, nil)
	if err != nil {
		return nil, err
	}
	extra := report.InspectOptions{Blocks: options.Blocks}
	if options.Hashes || options.Checksums {
		if extra.Hashes, err = digest.Tracks(ctx, watch(scene, "checksums", options.Progress).Audio, scene.Length); err != nil {
			return nil, err
		}
	}
	var drawings *report.Survey
	if options.Survey {
		if drawings, err = survey(ctx, selected, nil, report.SurveyOptions{Time: options.Time}, options.Progress); err != nil {
			return nil, err
		}
	}
	extra.Notes = log.Losses() // reading the audio may have added to them
	var path string
	if len(scene.Origin.Files) > 0 {
		path = scene.Origin.Files[0]
	}
	inspection := report.NewInspection(path, scene, selected, extra)
	inspection.Tool, inspection.Survey = thisTool(), drawings
	for i := 0; options.Checksums && i < len(scene.Origin.Files); i++ {
		f := report.File{Name: relativeName(path, scene.Origin.Files[i])}
		if f.SHA256, f.Bytes, err = digest.File(ctx, scene.Origin.Files[i]); err != nil {
			return nil, err
		}
		inspection.Files = append(inspection.Files, f)
	}
	return inspection, nil
}
