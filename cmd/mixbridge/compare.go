package main

import (
	"github.com/urfave/cli/v2"

	"github.com/mixbridge/mixbridge"
)

func compareCommand() *cli.Command {
	return &cli.Command{
		Name:      "compare",
		Usage:     "tell whether two masters hold the same mix",
		ArgsUsage: "A B",
		Description: example("Matches the tracks of two masters in any formats by meaning, and measures every difference.\n"+
			"The exit status is 3 if any difference would be heard.",
			"mixbridge compare master.wav reel.mxf",
			"mixbridge compare master.wav reel.mxf --report comparison.html"),
		Flags:  append(inputFlags(), savingFlags()...),
		Action: reporting(compare),
	}
}

func compare(c *cli.Context, files []string, out *outlet) error {
	now, err := sourceDate()
	if err != nil {
		return err
	}
	progress, stop := showProgress(c.App.ErrWriter)
	result, err := mixbridge.Compare(c.Context, files[0], files[1], mixbridge.CompareOptions{
		Input: decodeOptions(c), Programme: c.String("programme"), Progress: progress,
		Checksums: wantsChecksums(c), Survey: wantsPage(c), Time: now,
	})
	stop()
	if err != nil {
		return err
	}
	if err := out.publish(result); err != nil || result.Same {
		return err
	}
	return errFinding
}
