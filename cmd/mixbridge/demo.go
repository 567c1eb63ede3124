package main

import (
	"fmt"
	"path/filepath"

	"github.com/urfave/cli/v2"

	"github.com/mixbridge/mixbridge"
	"github.com/mixbridge/mixbridge/internal/synth"
	"github.com/mixbridge/mixbridge/report"
)

func demoCommand() *cli.Command {
	return &cli.Command{
		Name:      "demo",
		Usage:     "make a short master and convert it",
		ArgsUsage: "DIR",
		Description: example("Writes ten seconds of music with moving objects as DIR/master.wav (ADM), converts that to\n"+
			"DIR/reel.mxf (cinema IAB), and renders it in stereo as DIR/listen.wav.",
			"mixbridge demo demo"),
		Flags:  []cli.Flag{toggle("", "force", "replace the files of an earlier demo")},
		Action: demo,
	}
}

func demo(c *cli.Context) error {
	files, err := operands(c)
	if err != nil {
		return err
	}
	options, err := conversionOptions(c)
	if err != nil {
		return err
	}
	master, reel := filepath.Join(files[0], "master.wav"), filepath.Join(files[0], "reel.mxf")
	if _, err := mixbridge.Write(c.Context, synth.Demo(), master, options); err != nil {
		return err
	}
	stereo, listening := filepath.Join(files[0], "listen.wav"), options
	listening.To, listening.Layouts = "wav", []string{"2.0"}
	if _, err := mixbridge.Convert(c.Context, master, stereo, listening); err != nil {
		return err
	}
	options.Verify = true
	result, err := mixbridge.Convert(c.Context, master, reel, options)
	if err != nil {
		return err
	}
	_, err = fmt.Fprintf(c.App.Writer, "Made %[1]s, and %[3]s to hear it in stereo. Then did this:\n\n  mixbridge convert %[1]s %[2]s --verify\n\n",
		report.Printable(master), report.Printable(reel), report.Printable(stereo))
	if err != nil {
		return err
	}
	return result.WriteText(c.App.Writer)
}
