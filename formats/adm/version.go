package adm

import (
	"maps"
	"slices"
	"strings"

	"github.com/beevik/etree"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/admxml"
)

// ITU-R BS.2127 defines rendering only up to BS.2076-1. So that version is
// declared whenever it holds the document, and the user may insist on it.

const (
	versionSetting = "adm-version"
	firstVersion   = "1"
	versionFlag    = "--" + versionSetting + " " + firstVersion
)

var versions = []string{auto, firstVersion}

// wantsFirstVersion reports whether the output must be BS.2076-1.
func wantsFirstVersion(options bridge.EncodeOptions, profile string) (bool, error) {
	switch value := options.Settings[versionSetting]; {
	case value == "" || value == auto:
		return false, nil
	case value != firstVersion:
		return false, bridge.BadOptions("%q is not an %s: expected one of %s", value, versionSetting, strings.Join(versions, ", "))
	case profile == dolbyProfile:
		return false, bridge.BadOptions("%s does not apply to the %s profile, which declares no version: pass --profile %s", versionFlag, profile, strictProfile)
	}
	return true, nil
}

// isLaterInBed is the blockTest for what a bed has had only since BS.2076-2.
func isLaterInBed(b *bridge.Block, _ *bridge.State) bool {
	return b.Gain != 1 || b.Importance != 1 || b.HeadLocked
}

// laterContent names, in order, all that the document holds and BS.2076-1 cannot.
func (e *encoder) laterContent() ([]string, error) {
	gain := slices.ContainsFunc(e.doc.Objects, func(o *admxml.Object) bool { return o.Gain.Given })
	var importance, headLock bool
	for c, p := range e.signals {
		if p.Blocks == nil {
			continue
		}
		fixed := c.Type != admxml.Objects
		if err := bridge.EachBlock(p.Blocks, func(b *bridge.Block) error {
			gain, importance, headLock = gain || fixed && b.Gain != 1, importance || fixed && b.Importance != 1, headLock || b.HeadLocked
			return nil
		}); err != nil {
			return nil, err
		}
	}
	found := map[string]bool{"gain on a bed or sound field": gain, "importance on a bed or sound field": importance, "head lock": headLock}
	maps.Copy(found, e.shelf.later)
	return slices.DeleteFunc(slices.Sorted(maps.Keys(found)), func(name string) bool { return !found[name] }), nil
}

// declareVersion declares the lowest version that holds the document, and says
// why if that is not the first.
func (e *encoder) declareVersion() error {
	if e.dolby {
		return nil
	}
	later, err := e.laterContent()
	if e.doc.Version = admxml.Version1; len(later) == 0 {
		return err
	}
	why := strings.Join(later, ", ")
	if e.shelf.firstOnly {
		return bridge.DoesNotFit("the scene has not been fitted to BS.2076-1: it has %s", why)
	}
	e.doc.Version = admxml.Version2
	e.log.Addf(bridge.OutputNote, "", "it declares BS.2076-2, of which the EBU's renderer warns, because of %s (%s writes BS.2076-1)", why, versionFlag)
	return nil
}

// admit reports whether XML that came after BS.2076-1 may be written. It logs
// the loss if not, and otherwise notes it for declareVersion.
func (s *shelf) admit(name, parent string) bool {
	if s.firstOnly {
		s.log.Addf(bridge.ExtraLost, "", "the %s of %s, which BS.2076-1 has no place for", name, parent)
	} else {
		s.later[name] = true
	}
	return !s.firstOnly
}

// screenXML takes what cannot be admitted out of a copy of kept XML.
func (s *shelf) screenXML(rest *etree.Element) {
	admxml.RestateGains(rest)
	for _, e := range slices.Backward(admxml.Later(rest)) {
		if parent := e.Parent(); !s.admit(e.Tag, parent.Tag) {
			parent.RemoveChildAt(e.Index())
		}
	}
}

// screenRuns returns a channel's runs, of which there are some, without what cannot be admitted.
func (s *shelf) screenRuns(runs []run, kind admxml.Type) (kept []run) {
	// Thousands of objects may share one channel.
	if kept, ok := s.screened[&runs[0]]; ok {
		return kept
	}
	for _, r := range runs {
		first, later := r.SplitLater(kind)
		for _, name := range later {
			if !s.admit(name, blocksKind) {
				r.Unknown = first
			}
		}
		if !r.IsZero() {
			kept = append(kept, r)
		}
	}
	s.screened[&runs[0]] = kept
	return kept
}
