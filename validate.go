package mixbridge

import (
	"context"
	"errors"
	"path/filepath"
	"slices"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/suggest"
	"github.com/mixbridge/mixbridge/mapping/conform"
	"github.com/mixbridge/mixbridge/report"
)

// ValidateOptions says what a master is checked against.
type ValidateOptions struct {
	bridge.ValidateOptions
	// Progress is as in Options.
	Progress func(Progress)
}

const (
	ownSyntax    = "the format's own syntax"
	fetchAnother = "Fetch another copy, or convert with --salvage to keep what is whole."
)

var (
	ruleUnreadable = bridge.Rule{
		Code: "input.unreadable", Level: bridge.Fault, Summary: "The master cannot be read whole.", Source: ownSyntax, Mend: fetchAnother,
	}
	ruleAudio = bridge.Rule{
		Code: "input.audio", Level: bridge.Fault, Summary: "Some of the audio cannot be decoded.", Source: ownSyntax, Mend: fetchAnother,
	}
	ruleRepaired = bridge.Rule{
		Code: "input.repaired", Level: bridge.Warning, Summary: "The master can be read only by repairing it.",
		Source: ownSyntax, Mend: "Convert it to its own format, which writes it cleanly.",
	}
)

// CommonRules returns the rules that Validate applies to any format, besides
// that format's own Rules.
func CommonRules() []bridge.Rule {
	return append([]bridge.Rule{ruleUnreadable, ruleAudio, ruleRepaired}, conform.Rules()...)
}

// Validate checks a master against the rules of its format, and reads all of
// its audio. A broken rule is a finding of the result, and not an error; so is
// damage, past which it reads as far as the format allows.
func Validate(ctx context.Context, path string, options ValidateOptions) (*report.Validation, error) {
	format, err := Detect(path)
	if err != nil {
		return nil, err
	}
	if err := checkProfile(format, options.Profile); err != nil {
		return nil, err
	}
	findings, log := new(bridge.Findings), new(bridge.Log)
	var checked bridge.Checked
	if format.Validate != nil {
		if checked, err = format.Validate(ctx, path, options.ValidateOptions, findings); err != nil {
			return nil, err
		}
	}
	if !checked.Decoded {
		if checked.Scene, err = salvage(ctx, format, path, options.DecodeOptions, findings, log); err != nil {
			return nil, err
		}
	}
	var audio report.AudioRead
	if scene := checked.Scene; scene != nil {
		if err = checkLimits(ctx, checked, findings); err == nil {
			audio, err = readAudio(ctx, watch(scene, "validating", options.Progress), findings)
		}
		if err = errors.Join(err, scene.Close()); err != nil {
			return nil, err
		}
	}
	findings.AddLogged(ruleRepaired, filepath.Base(path), log, bridge.InputRepaired)
	findings.AddLogged(ruleUnreadable, filepath.Base(path), log, bridge.InputDamaged)
	result := report.NewValidation(path, format.Name, checked.Profile, findings.List())
	result.ProfileInferred, result.Audio = options.Profile == "" && len(format.Checks) > 1, audio
	return result, nil
}

func checkProfile(format bridge.Format, profile string) error {
	switch {
	case profile == "" || slices.Contains(format.Checks, profile):
		return nil
	case len(format.Checks) == 0:
		return bridge.BadOptions("%s has no profiles, so leave out --profile", format.Name)
	}
	return bridge.BadOptions("%s", suggest.Unknown(profile, "a profile that "+format.Name+" is checked against", format.Checks))
}

// salvage decodes a master, or failing that what is whole of it. The scene is
// nil if nothing is.
func salvage(ctx context.Context, format bridge.Format, path string, options bridge.DecodeOptions,
	findings *bridge.Findings, log *bridge.Log,
) (*bridge.Scene, error) {
	options.Salvage = false
	scene, fault := format.Decode(ctx, path, options, log)
	if !errors.Is(fault, bridge.ErrMalformed) {
		return scene, fault
	}
	options.Salvage = true
	scene, err := format.Decode(ctx, path, options, log)
	if err != nil && !errors.Is(err, bridge.ErrMalformed) {
		return nil, err
	}
	if scene != nil && slices.ContainsFunc(log.Losses(), func(l bridge.Loss) bool { return l.Code == bridge.InputDamaged }) {
		return scene, nil // the log holds this fault and those after it
	}
	return scene, findings.Blame(ruleUnreadable, fault)
}

func checkLimits(ctx context.Context, checked bridge.Checked, findings *bridge.Findings) error {
	if checked.Limits == nil {
		return nil
	}
	limits, err := checked.Limits(checked.Scene)
	if err != nil {
		return err
	}
	return conform.Check(ctx, checked.Scene, limits, checked.Source, findings)
}
