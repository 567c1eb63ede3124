package mixbridge

import (
	"context"
	"errors"
	"strings"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/mapping"
	"github.com/mixbridge/mixbridge/report"
)

// Join writes several masters, one after another, to out. Options.Programme
// applies to each master that has a choice, and the other edits to the whole.
func Join(ctx context.Context, out string, in []string, placing mapping.Placing, options Options) (_ *report.Conversion, err error) {
	format, err := Target(out, options)
	if err != nil {
		return nil, err
	}
	log := new(bridge.Log)
	reels := make([]*bridge.Scene, len(in))
	for i, path := range in {
		reel, openErr := Open(ctx, path, options.Input, log)
		if openErr != nil {
			return nil, openErr
		}
		defer func() { err = errors.Join(err, reel.Close()) }()
		if reels[i], err = choose(reel, options.Programme, log); err != nil {
			return nil, err
		}
	}
	scene, err := mapping.Join(ctx, reels, placing, log)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, scene.Close()) }()
	c := &conversion{format: format, in: strings.Join(in, " + "), out: out, source: scene, options: options, log: log}
	c.choices, c.options.Programme = options.Choices(), ""
	if placing == mapping.ByStart {
		c.choices["by-start"] = "true"
	}
	return c.run(ctx)
}

// choose selects a programme if the scene has a choice and one was made.
func choose(scene *bridge.Scene, choice string, log *bridge.Log) (*bridge.Scene, error) {
	p := scene.Programmes
	if choice == "" || len(p) == 0 || len(p) == 1 && len(p[0].Switches) == 0 {
		return scene, nil
	}
	return mapping.Select(scene, choice, log)
}
