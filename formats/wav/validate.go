package wav

import (
	"context"
	"errors"
	"os"
	"path/filepath"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/locate"
	"github.com/mixbridge/mixbridge/internal/pcm"
	"github.com/mixbridge/mixbridge/internal/riff"
)

const waveSource = "RIFF WAVE and EBU Tech 3306 (second-hand)"

var (
	ruleBroken = bridge.Rule{
		Code: name + ".file", Level: bridge.Fault, Source: waveSource,
		Summary: "A file is cut short or broken, or stems do not belong together.",
		Mend:    "Fetch another copy, or convert with --salvage to keep what is whole.",
	}
	ruleIrregular = bridge.Rule{
		Code: name + ".irregular", Level: bridge.Warning, Source: waveSource,
		Summary: "A chunk has a wrong size or padding, or stems differ in length.",
		Mend:    "Convert it to WAV, which writes it cleanly.",
	}
	ruleOrder = bridge.Rule{
		Code: name + ".order", Level: bridge.Warning, Source: "mixbridge, which does not guess",
		Summary: "Nothing says which speaker each channel feeds.",
		Mend:    "Convert it to WAV with the layout given, which labels the channels.",
	}

	rules = []bridge.Rule{ruleBroken, ruleIrregular, ruleOrder}
)

// validate opens the files one by one, since their audio can be checked when
// some are broken, and when their order is unknown.
func validate(ctx context.Context, path string, options bridge.ValidateOptions, findings *bridge.Findings) (bridge.Checked, error) {
	checked, scene := bridge.Checked{Decoded: true}, &bridge.Scene{}
	paths := []string{path}
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		if paths, err = locate.Files(path, riff.Extensions...); err != nil {
			return checked, err
		}
	}
	var files []*pcm.WAV
	paths = paths[:min(len(paths), maxStems)] // decoding reports a surplus
	for _, p := range paths {
		var log bridge.Log
		file, err := pcm.OpenWAV(scene, p, bridge.DecodeOptions{Salvage: true}, &log)
		if err == nil {
			files = append(files, file)
		} else if err := findings.Blame(ruleBroken, err); err != nil {
			return checked, errors.Join(err, scene.Close())
		}
		findings.AddLogged(ruleBroken, "", &log, bridge.InputDamaged) // the details name the file
		findings.AddLogged(ruleIrregular, "", &log, bridge.InputRepaired)
	}
	var log bridge.Log
	err := pcm.SetAudio(scene, files, bridge.DecodeOptions{}, &log)
	findings.AddLogged(ruleIrregular, filepath.Base(path), &log, bridge.InputRepaired)
	if err == nil && len(files) == len(paths) {
		err = checkOrder(ctx, path, options.DecodeOptions, findings)
	}
	if err = findings.Blame(ruleBroken, err); err != nil || scene.SampleRate == 0 || scene.Audio == nil {
		return checked, errors.Join(err, scene.Close())
	}
	checked.Scene = scene
	return checked, nil
}

func checkOrder(ctx context.Context, path string, options bridge.DecodeOptions, findings *bridge.Findings) error {
	options.Salvage = true
	scene, err := decode(ctx, path, options, nil)
	switch {
	case err == nil:
		return scene.Close()
	case errors.Is(err, bridge.ErrOptions) && options.Layout == "":
		findings.Addf(ruleOrder, "", "%v", err)
		return nil
	}
	return err
}
