package main

import (
	"errors"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/mixbridge/mixbridge"
	"github.com/mixbridge/mixbridge/report"
)

func convertCommand() *cli.Command {
	return &cli.Command{
		Name:      "convert",
		Usage:     "write a master in another format",
		ArgsUsage: "IN OUT",
		Description: example("IN is recognised by its content. The format of OUT follows its name, or --to.",
			"mixbridge convert master.wav reel.mxf",
			"mixbridge convert master.wav reel.mxf --frame-rate 24 --verify --report reel.json"),
		Flags: slices.Concat(targetFlags(), conversionFlags()),
		Action: converting(func(c *cli.Context, files []string, options mixbridge.Options) (*report.Conversion, error) {
			return mixbridge.Convert(c.Context, files[0], files[1], options)
		}),
	}
}

// converting makes the action of a command that writes one output and reports
// on it. A refused conversion has a report too.
func converting(work func(*cli.Context, []string, mixbridge.Options) (*report.Conversion, error)) cli.ActionFunc {
	return reporting(func(c *cli.Context, files []string, out *outlet) error {
		options, err := conversionOptions(c)
		if err != nil {
			return err
		}
		var stop func()
		options.Survey = wantsPage(c)
		// A report that cannot be written must not cost the earlier output.
		options.Approve = func(r *report.Conversion) error { return out.draft(r) }
		options.Progress, stop = showProgress(c.App.ErrWriter)
		result, err := work(c, files, options)
		stop()
		if result == nil {
			return err
		}
		return errors.Join(out.publish(result), err)
	})
}
