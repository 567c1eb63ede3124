package mixbridge

import (
	"context"
	"errors"
	"time"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/mapping/compare"
	"github.com/mixbridge/mixbridge/report"
)

// CompareOptions says how two masters are read.
type CompareOptions struct {
	Input bridge.DecodeOptions
	// Programme chooses the programme of whichever master has a choice; see
	// mapping.Select.
	Programme string
	// Checksums, Survey, Time and Progress are as in Options.
	Checksums, Survey bool
	Time              time.Time
	Progress          func(Progress)
}

// Compare tells whether two masters, in any formats, hold the same mix.
func Compare(ctx context.Context, a, b string, options CompareOptions) (_ *report.Comparison, err error) {
	log := new(bridge.Log)
	var scenes [2]*bridge.Scene
	for i, path := range []string{a, b} {
		scene, openErr := Open(ctx, path, options.Input, log)
		if openErr != nil {
			return nil, openErr
		}
		defer func() { err = errors.Join(err, scene.Close()) }()
		if scenes[i], err = choose(scene, options.Programme, nil); err != nil {
			return nil, err
		}
	}
	result, err := compare.Scenes(ctx, watch(scenes[0], "comparing", options.Progress), scenes[1])
	if err != nil {
		return nil, err
	}
	c := &report.Comparison{
		Result: *result, Same: result.Same(), Notes: log.Losses(), Tool: thisTool(),
		A: report.NewMaster(a, scenes[0]), B: report.NewMaster(b, scenes[1]),
	}
	if options.Checksums {
		for i, m := range []*report.Master{&c.A, &c.B} {
			if err := checksums(ctx, m, watch(scenes[i], "checksums", options.Progress), scenes[i].Origin.Files); err != nil {
				return nil, err
			}
		}
	}
	if options.Survey {
		if c.Survey, err = survey(ctx, scenes[0], scenes[1], report.SurveyOptions{Time: options.Time}, options.Progress); err != nil {
			return nil, err
		}
	}
	return c, nil
}
