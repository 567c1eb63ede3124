package main

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/mixbridge/mixbridge"
	"github.com/mixbridge/mixbridge/batch"
	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/report"
)

func batchCommand() *cli.Command {
	return &cli.Command{
		Name:      "batch",
		Usage:     "convert and verify every master under a folder",
		ArgsUsage: "INDIR OUTDIR",
		Description: example("OUTDIR mirrors INDIR, with a report beside each output and a summary on top. Run again, it skips what is done.\n"+
			"The exit status is 1 if any master failed or was refused.",
			"mixbridge batch masters archive --to adm --profile bs2076 --bagit",
			"mixbridge batch masters archive --to adm --shard 3/8",
			"mixbridge batch masters archive --to adm --merge"),
		Flags:  batchFlags(),
		Action: runBatch,
	}
}

// batchFlags leaves out the flags of convert that are about one master.
func batchFlags() []cli.Flag {
	unfit := []string{"to", "force", "title", "input-cpl"}
	for _, format := range mixbridge.Formats() {
		for _, s := range format.Settings {
			if !slices.Contains(batch.Settings(), s.Name) {
				unfit = append(unfit, s.Name)
			}
		}
	}
	flags := slices.DeleteFunc(slices.Concat(targetFlags(), inputFlags(), editFlags(), safetyFlags()),
		func(f cli.Flag) bool { return slices.Contains(unfit, f.Names()[0]) })
	const category = "Batch"
	return append(flags,
		text("Target", "to", "write this `FORMAT`; see mixbridge formats"),
		&cli.IntFlag{Category: category, Name: "jobs", Usage: "convert `N` masters at once", DefaultText: "one for each processor, up to 4"},
		toggle(category, "rehash", "read every source and output to find changes, instead of trusting sizes and times"),
		toggle(category, "bagit", "make OUTDIR a BagIt bag (RFC 8493)"),
		text(category, "shard", "convert only part `I/N` of the collection, with I from 1 to N"),
		toggle(category, "merge", "convert nothing: check what the shards did, write the summary and finish the bag"),
	)
}

func runBatch(c *cli.Context) (err error) {
	folders, err := operands(c)
	if err != nil {
		return err
	}
	options := batch.Options{Jobs: c.Int("jobs"), Rehash: c.Bool("rehash"), BagIt: c.Bool("bagit"), Merge: c.Bool("merge")}
	if options.Convert, err = conversionOptions(c); err != nil {
		return err
	}
	if c.IsSet("jobs") && options.Jobs == 0 {
		return bridge.BadOptions("--jobs is 0, expected 1 or more")
	}
	if c.IsSet("shard") {
		if options.Shard, err = batch.ParseShard(c.String("shard")); err != nil {
			return err
		}
	}
	var stop func()
	options.Progress, stop = showProgress(c.App.ErrWriter)
	result, err := batch.Run(c.Context, folders[0], folders[1], options)
	stop()
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, result.Close()) }()

	if err := result.Summary.WriteText(c.App.Writer); err != nil {
		return err
	}
	next := "The summary is " + report.Printable(filepath.Join(folders[1], "summary.html")) + ", .csv and .json."
	if c.IsSet("shard") {
		next = "When every shard has ended, run with --merge for the summary."
	} else if result.Summary.Counts[report.BatchPending] > 0 {
		next = "Run the shards again, or the batch without --merge, to convert what is pending."
	}
	if _, err := fmt.Fprintf(c.App.Writer, "This run converted %d. %s\n", result.Converted, next); err != nil {
		return err
	}
	if n := result.Summary.Unfinished(); n > 0 {
		return fmt.Errorf("%d of %d masters could not be finished", n, n+result.Summary.Counts[report.BatchDone])
	}
	return nil
}
