package main

import (
	"github.com/urfave/cli/v2"

	"github.com/mixbridge/mixbridge"
	"github.com/mixbridge/mixbridge/report"
)

func formatsCommand() *cli.Command {
	return &cli.Command{
		Name:        "formats",
		Usage:       "list the formats that can be read and written",
		Description: example("The name is the word for --to, and the profiles are the words for --profile.", "mixbridge formats"),
		Flags:       []cli.Flag{jsonFlag()},
		Action: func(c *cli.Context) error {
			if _, err := operands(c); err != nil {
				return err
			}
			return show(c, report.NewFormatList(mixbridge.Formats()))
		},
	}
}
