package mixbridge

import (
	"context"
	"errors"
	"slices"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/suggest"
	"github.com/mixbridge/mixbridge/report"
)

// ValidateOptions says what a master is checked against.
type ValidateOptions struct {
	bridge.ValidateOptions
	// Progress is as in Options.
	Progress func(Progress)
}

// The rules that hold for every format.
var (
	ruleUnreadable = bridge.Rule{
		Code: "input.unreadable", Level: bridge.Fault, Summary: "The master cannot be read whole.",
		Source: "the format's own syntax", Mend: "Fetch another copy, or convert with --salvage to keep what is whole.",
	}
	ruleRepaired = bridge.Rule{
		Code: "input.repaired", Level: bridge.Warning, Summary: "The master can be read only by repairing it.",
		Source: "the format's own syntax", Mend: "Convert it to its own format, which writes it cleanly.",
	}
)

// Validate checks a master against the rules of its format, and reads all of
// its audio. A broken rule is a finding of the result, and not an error.
func Validate(ctx context.Context, path string, options ValidateOptions) (*report.Validation, error) {
	format, err := Detect(path)
	if err != nil {
		return nil, err
	}
	if options.Profile != "" && !slices.Contains(format.Checks, options.Profile) {
		return nil, bridge.BadOptions("%s", suggest.Unknown(options.Profile, "a profile that "+format.Name+" is checked against", format.Checks))
	}
	findings := new(bridge.Findings)
	var checked bridge.Checked
	if format.Validate != nil {
		if checked, err = format.Validate(ctx, path, options.ValidateOptions, findings); err != nil {
			return nil, err
		}
	}
	log := new(bridge.Log)
	err = readWhole(ctx, format, path, options, log)
	if fault, ok := errors.AsType[*bridge.InputError](err); ok && errors.Is(err, bridge.ErrMalformed) {
		findings.Addf(ruleUnreadable, fault.Path+", "+fault.Place, "%v", fault.Err)
	} else if err != nil {
		return nil, err
	}
	for _, l := range log.Losses() {
		if l.Code == bridge.InputRepaired {
			findings.Addf(ruleRepaired, path, "%s", l.Message)
		}
	}
	return report.NewValidation(path, format.Name, checked.Profile, findings.List()), nil
}

func readWhole(ctx context.Context, format bridge.Format, path string, options ValidateOptions, log *bridge.Log) (err error) {
	scene, err := format.Decode(ctx, path, options.DecodeOptions, log)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, scene.Close()) }()
	return bridge.EachSpan(ctx, watch(scene, "validating", options.Progress).Audio, 0, scene.Length,
		func(int64, *bridge.Span) error { return nil })
}
