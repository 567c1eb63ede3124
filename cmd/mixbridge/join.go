package main

import (
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/mixbridge/mixbridge"
	"github.com/mixbridge/mixbridge/mapping"
	"github.com/mixbridge/mixbridge/report"
)

func joinCommand() *cli.Command {
	return &cli.Command{
		Name:      "join",
		Usage:     "make one master of several reels",
		ArgsUsage: "OUT IN...",
		Description: example("Butts the masters together in the order given, or places them by their start times.\n"+
			"The reels reuse one another's object slots. Edits apply to the joined master.",
			"mixbridge join feature.wav logo.wav reel1.wav reel2.wav"),
		Flags: slices.Concat(targetFlags(), conversionFlags(), []cli.Flag{
			toggle("Input", "by-start", "place each master at its own start time, with silence between"),
		}),
		Action: converting(func(c *cli.Context, files []string, options mixbridge.Options) (*report.Conversion, error) {
			placing := mapping.Butted
			if c.Bool("by-start") {
				placing = mapping.ByStart
			}
			return mixbridge.Join(c.Context, files[0], files[1:], placing, options)
		}),
	}
}
