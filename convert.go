package mixbridge

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/stage"
	"github.com/mixbridge/mixbridge/mapping"
	"github.com/mixbridge/mixbridge/report"
)

// Convert writes the master at in to out. The report lists every difference
// between the two. It is also returned with an error of the kind ErrRefused.
func Convert(ctx context.Context, in, out string, options Options) (_ *report.Conversion, err error) {
	format, err := Target(out, options)
	if err != nil {
		return nil, err
	}
	log := new(bridge.Log)
	scene, err := Open(ctx, in, options.Input, log)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, scene.Close()) }()
	return (&conversion{format: format, in: in, out: out, source: scene, options: options, log: log}).run(ctx)
}

// Write is Convert from a scene that is open already, or that a program built.
func Write(ctx context.Context, scene *bridge.Scene, out string, options Options) (*report.Conversion, error) {
	format, err := Target(out, options)
	if err != nil {
		return nil, err
	}
	if err := scene.Check(); err != nil {
		return nil, fmt.Errorf("the scene cannot be written: %w", err)
	}
	c := &conversion{format: format, out: out, source: scene, options: options, log: new(bridge.Log)}
	if len(scene.Origin.Files) > 0 {
		c.in = scene.Origin.Files[0]
	}
	return c.run(ctx)
}

// A conversion is one run from a scene to its output.
type conversion struct {
	format  bridge.Format
	in, out string
	source  *bridge.Scene
	options Options
	log     *bridge.Log

	choices  map[string]string
	edited   *bridge.Scene
	fitted   *mapping.Fitted
	limits   bridge.Limits
	encoding bridge.EncodeOptions
	report   *report.Conversion
}

func (c *conversion) run(ctx context.Context) (_ *report.Conversion, err error) {
	var set *stage.Set
	if !c.options.DryRun {
		if set, err = stage.New(c.out, stage.Options{Force: c.options.Force, Add: c.adding(), Inputs: c.inputs()}); err != nil {
			return nil, err
		}
		defer func() { err = errors.Join(err, set.Close()) }()
	}
	if c.choices == nil {
		c.choices = c.options.Choices()
	}
	c.edited = c.source.Derive()
	defer func() { err = errors.Join(err, c.edited.Close()) }()
	if err := c.edit(ctx); err != nil {
		return nil, err
	}
	if err := c.fit(ctx); err != nil {
		return nil, c.naming(err)
	}
	defer func() { err = errors.Join(err, c.fitted.Scene.Close()) }()

	if c.options.DryRun {
		err = c.rehearse(ctx)
	} else {
		err = c.write(ctx, set)
	}
	if errors.Is(err, ErrRefused) {
		c.report.Outcome = report.Refused
		return c.report, errors.Join(err, c.survey(ctx, nil))
	}
	if err != nil {
		return nil, c.naming(err)
	}
	return c.report, nil
}

// inputs lists what the output may never replace.
func (c *conversion) inputs() []string {
	return slices.Concat(c.source.Origin.Files, c.options.Layouts, []string{c.options.Input.Keys})
}

func (c *conversion) adding() bool { return c.options.Settings[bridge.AddSetting] == "true" }

// naming adds the source to an error that would not say which master it means.
func (c *conversion) naming(err error) error {
	if c.in != "" && errors.Is(err, bridge.ErrDoesNotFit) {
		return fmt.Errorf("%s: cannot become %s: %w", c.in, c.format.Name, err)
	}
	return err
}

// tally brings the report's losses up to date, and fails if they are too many.
func (c *conversion) tally() error {
	r := c.report
	if r.Losses = c.log.Losses(); len(r.Losses) > 0 {
		r.Worst = r.Losses[0].Severity
	}
	return judge(r.Losses, c.options)
}

func (c *conversion) encode(ctx context.Context, out bridge.Output) error {
	if err := c.recordSource(ctx); err != nil {
		return err
	}
	if err := c.format.Encode(ctx, watch(c.fitted.Scene, "converting", c.options.Progress), out, c.encoding, c.log); err != nil {
		return err
	}
	renders, err := c.fitted.Renders(ctx)
	if err != nil {
		return err
	}
	for _, r := range renders {
		c.report.Renders = append(c.report.Renders, report.NewRender(r.Layout, r.Gain, r.Loudness, r.TruePeak))
	}
	return errors.Join(ctx.Err(), c.tally())
}

// rehearse encodes to nowhere, since clipping and the size of frames show only
// then.
func (c *conversion) rehearse(ctx context.Context) error {
	c.report.Outcome = report.DryRun
	if err := c.encode(ctx, stage.Discard{}); err != nil {
		return err
	}
	return c.survey(ctx, nil)
}

func (c *conversion) write(ctx context.Context, set *stage.Set) error {
	c.report.Outcome = report.Written
	if err := c.tally(); err != nil {
		return err
	}
	if c.limits.Uncompressed {
		const leastBytes = 3
		if err := set.Reserve(c.fitted.Scene.Length * int64(c.fitted.Scene.Audio.Tracks()) * leastBytes); err != nil {
			return err
		}
	}
	if err := c.encode(ctx, set); err != nil {
		return err
	}
	// All that can fail or be interrupted comes before the earlier output goes.
	if o := c.options; !o.Verify && !o.Checksums && !o.Survey {
		if err := c.approve(ctx); err != nil {
			return err
		}
		return set.Commit(nil)
	}
	return set.Commit(func(main string, files []string) error {
		if err := c.readBack(ctx, main, files); err != nil {
			return err
		}
		return c.approve(ctx)
	})
}

func (c *conversion) approve(ctx context.Context) error {
	if c.options.Approve == nil || ctx.Err() != nil {
		return ctx.Err()
	}
	return c.options.Approve(c.report)
}

// readBack opens the finished output afresh, to verify it, take its checksums
// and draw it.
func (c *conversion) readBack(ctx context.Context, main string, paths []string) (err error) {
	options := bridge.DecodeOptions{Keys: c.options.Settings[bridge.EncryptSetting], AllowOutside: c.options.Input.AllowOutside}
	output, err := c.format.Decode(ctx, main, options, nil)
	if err != nil {
		return fmt.Errorf("the output cannot be read back, so it was removed: %w", err)
	}
	defer func() { err = errors.Join(err, output.Close()) }()
	if c.options.Verify {
		if err := c.verify(ctx, main, output); err != nil {
			return err
		}
	}
	if c.options.Checksums {
		c.report.Target.Path = main // from which the files are named
		err := checksums(ctx, &c.report.Target, watch(output, "output checksums", c.options.Progress), paths)
		if c.report.Target.Path = c.out; err != nil {
			return err
		}
	}
	return c.survey(ctx, output)
}
