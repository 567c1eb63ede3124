package damf

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/locate"
)

const (
	hearsay = "what open-source DAMF tools write, and report of Dolby's (second-hand: no specification is published)"
	rewrite = "Convert it to DAMF, which writes it cleanly."
)

func rule(code string, level bridge.Level, summary, mend string) bridge.Rule {
	return bridge.Rule{Code: name + "." + code, Level: level, Source: hearsay, Summary: summary, Mend: mend}
}

var (
	ruleSet = rule("set", bridge.Fault,
		"The manifest or a companion is missing or broken, or they disagree.", "Fetch another copy, or correct the manifest in a text editor.")
	ruleCut = rule("audio-cut", bridge.Fault,
		"The audio file is cut short.", "Fetch another copy, or convert with --salvage to keep what is whole.")
	ruleEvent = rule("event", bridge.Fault,
		"An event cannot be understood, has an ID that the manifest lacks, or goes back in time.", "Correct it in a text editor.")
	ruleDialect = rule("dialect", bridge.Warning,
		"The manifest has a version, a key, a channel name, a path or an order of IDs on which readers disagree.", rewrite)
	ruleSpan = rule("event-span", bridge.Warning,
		"An object plays before any event places it, or events come after the audio ends.", rewrite)

	rules = []bridge.Rule{ruleSet, ruleCut, ruleEvent, ruleDialect, ruleSpan}
)

func validate(ctx context.Context, path string, options bridge.ValidateOptions, findings *bridge.Findings) (bridge.Checked, error) {
	checked := bridge.Checked{Source: hearsay, Decoded: true}
	path, err := locate.Playlist(path, extensions...)
	if err != nil {
		return checked, err
	}
	options.Salvage = false // the caller looks for damage in the audio
	d := newDecoder(path, options.DecodeOptions, new(bridge.Log))
	d.findings = findings
	fault := d.read(ctx)
	if err := findings.Blame(ruleSet, fault); err != nil || d.scene.Audio == nil {
		return checked, errors.Join(err, d.scene.Close())
	}
	if checked.Scene = d.scene; fault == nil {
		checked.Limits = func(*bridge.Scene) (bridge.Limits, error) { return formatLimits(), nil }
	}
	return checked, nil
}

// checkManifest follows the reading of the manifest, and goes by its log.
func (d *decoder) checkManifest() {
	where := filepath.Base(d.path)
	for _, code := range []bridge.Code{bridge.InputAssumed, bridge.InputRepaired, bridge.ContentUnsupported, bridge.ExtraLost} {
		d.findings.AddLogged(ruleDialect, where, d.log, code)
	}
	usual := bridge.LayoutSpeakers(usualBed)
	for _, bed := range d.scene.Beds {
		for _, c := range bed.Channels {
			if !slices.Contains(usual, bridge.Speaker(c.SourceLabel)) {
				d.findings.Addf(ruleDialect, where, "found the channel %q in bed %q, expected one of %v", c.SourceLabel, bed.Label(), usual)
			}
		}
	}
}

func (d *decoder) checkTimeline(path string, t *timeline) {
	where := fmt.Sprintf("%s, ID %d", filepath.Base(path), t.id)
	if e := t.unplaced; e.Count > 0 {
		d.findings.Addf(ruleSpan, where, "found no pos from %s to %s, expected one at sample 0", d.scene.Clock(e.Start), d.scene.Clock(e.End))
	}
	d.findings.AddMany(ruleSpan, t.late.Count, where, "found events after sample %d, expected none past the end of the audio", t.length)
}

// A forgiver reports each fault in an event and goes on to the next, where the
// reader alone would stop.
type forgiver struct {
	*eventReader
	path     string
	findings *bridge.Findings
	line     int
	spoilt   bool // the event in hand is not to be applied
}

func (f *forgiver) reach(line int) { f.line = line }

func (f *forgiver) forgive(err error) error {
	if err == nil || errors.As(err, &outsideError{}) {
		return err
	}
	f.findings.Addf(ruleEvent, fmt.Sprintf("%s, line %d", filepath.Base(f.path), f.line), "%v", err)
	return nil
}

func (f *forgiver) header(key, value []byte) error {
	return f.forgive(f.eventReader.header(key, value))
}

func (f *forgiver) field(key, value []byte) error {
	current, at := f.current, f.at
	err := f.eventReader.field(key, value)
	if err != nil {
		f.spoilt, f.current, f.at = true, current, at
	}
	return f.forgive(err)
}

func (f *forgiver) event() (err error) {
	if !f.spoilt {
		err = f.forgive(f.eventReader.event())
	}
	f.spoilt, f.given, f.oddities = false, 0, f.oddities[:0]
	return err
}
