package bridge_test

import (
	"errors"
	"testing"

	"github.com/mixbridge/mixbridge/bridge"
)

func TestFindingsCountBeyondTheirPlaces(t *testing.T) {
	rule := bridge.Rule{Code: "a", Level: bridge.Fault}
	var all, apart bridge.Findings
	all.AddMany(rule, 5, "first", "five")
	for range bridge.MaxPlaces + 2 {
		apart.Addf(rule, "later", "one")
	}
	all.Include(&apart)
	f := all.List()[0]
	if f.Count != bridge.MaxPlaces+7 || len(f.Places) != bridge.MaxPlaces || f.Unlisted != 3 || f.Places[0].Where != "first" {
		t.Errorf("found a count of %d, %d places and %d unlisted", f.Count, len(f.Places), f.Unlisted)
	}
}

func TestBlameTakesOnlyMalformedInput(t *testing.T) {
	var findings bridge.Findings
	broken, unsupported := bridge.Malformed("reels/a.mxf", "frame 3", "cut"), bridge.NotSupported("a.mxf", "", "later")
	if findings.Blame(bridge.Rule{}, broken) != nil || !errors.Is(findings.Blame(bridge.Rule{}, unsupported), bridge.ErrUnsupported) {
		t.Error("the wrong error was taken")
	}
	if list := findings.List(); len(list) != 1 || list[0].Count != 1 || list[0].Places[0] != (bridge.Place{Where: "a.mxf, frame 3", Detail: "cut"}) {
		t.Errorf("found %v", list)
	}
	if !errors.Is((*bridge.Findings)(nil).Blame(bridge.Rule{}, broken), bridge.ErrMalformed) {
		t.Error("a decoder that is not validating lost its error")
	}
}
