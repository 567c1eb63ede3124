package main

import (
	"errors"

	"github.com/urfave/cli/v2"

	"github.com/mixbridge/mixbridge"
	"github.com/mixbridge/mixbridge/bridge"
)

func inspectCommand() *cli.Command {
	return &cli.Command{
		Name:      "inspect",
		Usage:     "say what a master holds",
		ArgsUsage: "IN",
		Description: example("Lists the beds, objects and sound fields of one programme, and anything that had to be repaired or assumed.",
			"mixbridge inspect master.wav --hashes",
			"mixbridge inspect master.wav --report master.html"),
		Flags: append(append(inputFlags(), savingFlags()...),
			toggle("Report", "hashes", "add the SHA-256 of each stored track, as 24-bit little-endian samples before any gain"),
			toggle("Report", "blocks", "list every block of every object"),
		),
		Action: reporting(inspect),
	}
}

func inspect(c *cli.Context, files []string, out *outlet) (err error) {
	now, err := sourceDate()
	if err != nil {
		return err
	}
	log := new(bridge.Log)
	scene, err := mixbridge.Open(c.Context, files[0], decodeOptions(c), log)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, scene.Close()) }()
	progress, stop := showProgress(c.App.ErrWriter)
	inspection, err := mixbridge.Inspect(c.Context, scene, mixbridge.InspectOptions{
		Programme: c.String("programme"), Hashes: c.Bool("hashes"), Blocks: c.Bool("blocks"), Progress: progress,
		Checksums: wantsChecksums(c), Survey: wantsPage(c), Time: now,
	}, log)
	stop()
	if err != nil {
		return err
	}
	return out.publish(inspection)
}
