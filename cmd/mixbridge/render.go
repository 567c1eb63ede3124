package main

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/mixbridge/mixbridge"
	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/report"
)

func renderCommand() *cli.Command {
	return &cli.Command{
		Name:      "render",
		Usage:     "play a master onto loudspeakers, as WAV",
		ArgsUsage: "IN OUT.wav",
		Description: example("Renders by ITU-R BS.2127, and reports the loudness and the true peak.\n"+
			"Layouts: "+strings.Join(bridge.LayoutNames(), " ")+", or a venue's IEM, SpatGRIS or EAR file.",
			"mixbridge render master.wav stereo.wav --layout 2.0 --loudness -23",
			"mixbridge render master.wav feeds --layout dome.json --stems"),
		Flags: slices.Concat([]cli.Flag{
			layoutFlag(), frameRateFlag(),
			toggle("Target", "stems", "write a folder of mono files, named OUT without .wav"),
		}, conversionFlags()),
		Action: converting(render),
	}
}

func render(c *cli.Context, files []string, options mixbridge.Options) (*report.Conversion, error) {
	if len(options.Layouts) != 1 {
		return nil, bridge.BadOptions("render needs one --layout, such as 5.1")
	}
	out := files[1]
	if c.Bool("stems") && strings.EqualFold(filepath.Ext(out), ".wav") {
		out = strings.TrimSuffix(out, filepath.Ext(out))
	}
	options.To = "wav"
	return mixbridge.Convert(c.Context, files[0], out, options)
}
