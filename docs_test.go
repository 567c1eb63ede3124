package mixbridge_test

import (
	"flag"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/mixbridge/mixbridge"
	"github.com/mixbridge/mixbridge/bridge"
)

var update = flag.Bool("update", false, "rewrite the generated pages under docs/")

const generatedMark = "<!-- What follows is generated: go test -run TestGeneratedPages . -update -->\n"

// Each page has a written introduction, then the mark, then its tables.
func TestGeneratedPages(t *testing.T) {
	for path, tables := range map[string]string{"docs/losses.md": lossTables(), "docs/features.md": featureTable(t), "docs/validating.md": ruleTables()} {
		page, err := os.ReadFile(path)
		introduction, got, marked := strings.Cut(string(page), generatedMark)
		if err != nil || !marked {
			t.Fatalf("%s has no mark: %v", path, err)
		}
		if *update {
			if err := os.WriteFile(path, []byte(introduction+generatedMark+tables), 0o666); err != nil {
				t.Fatal(err)
			}
		} else if diff := cmp.Diff(got, tables); diff != "" {
			t.Errorf("%s has drifted from the code; run this test with -update:\n%s", path, diff)
		}
	}
}

func row(cells ...string) string { return "| " + strings.Join(cells, " | ") + " |\n" }

func header(cells ...string) string {
	return "\n" + row(cells...) + row(slices.Repeat([]string{"---"}, len(cells))...)
}

func lossTables() (page string) {
	for severity := bridge.Dropped; severity >= bridge.Note; severity-- {
		page += fmt.Sprintf("\n### %s\n", severity) + header("Code", "Meaning", "Unit")
		for _, kind := range bridge.LossKinds() {
			if kind.Severity == severity {
				page += row("`"+string(kind.Code)+"`", kind.Summary, string(kind.Unit))
			}
		}
	}
	return page
}

func featureTable(t *testing.T) (page string) {
	t.Helper()
	names, columns := []string{""}, []bridge.Limits{}
	for _, format := range mixbridge.Formats() {
		if !slices.Contains([]string{"adm", "iab", "imf-iab", "rpl", "damf"}, format.Name) {
			continue
		}
		for _, profile := range slices.Concat(format.Profiles, []string{""})[:max(len(format.Profiles), 1)] {
			empty := &bridge.Scene{SampleRate: 48000, Audio: bridge.Samples{}}
			limits, err := format.Limits(empty, bridge.EncodeOptions{Name: "master.mxf", Profile: profile})
			if err != nil {
				t.Fatal(err)
			}
			names, columns = append(names, strings.TrimSpace("`"+format.Name+"` "+profile)), append(columns, limits)
		}
	}
	page = header(names...)
	for _, feature := range features {
		cells := []string{feature.name}
		for _, limits := range columns {
			cells = append(cells, feature.cell(limits))
		}
		page += row(cells...)
	}
	return page
}

func either(holds bool, yes, no string) string { return map[bool]string{true: yes, false: no}[holds] }

func yes(holds bool) string { return either(holds, "yes", "–") }

func carries(kind bridge.Metadata) func(bridge.Limits) string {
	return func(l bridge.Limits) string { return yes(l.Carries.Has(kind)) }
}

func number(n int) string { return either(n == 0 || n > 1000, "any", fmt.Sprint(n)) }

func steps(s bridge.Steps) string {
	return either(s == 0, "–", either(s == 1, "on or off", either(s == bridge.Exact, "exact", fmt.Sprintf("to %.1g", 1/float64(s)))))
}

func gains(g bridge.GainLimits) string {
	return either(g.Max > 1, "yes", either(g.Max > 0, "up to unity", either(g.Mute, "mute only", "–")))
}

func listed[T int | bridge.Rate](values []T, word func(T) string) string {
	words := make([]string, len(values))
	for i, v := range values {
		words[i] = word(v)
	}
	return either(values == nil, "any", strings.Join(words, ", "))
}

var features = []struct {
	name string
	cell func(bridge.Limits) string
}{
	{"Sample rates, kHz", func(l bridge.Limits) string {
		return listed(l.SampleRates, func(hz int) string { return fmt.Sprint(float64(hz) / 1000) })
	}},
	{"32-bit and float audio", func(l bridge.Limits) string { return yes(len(l.Encodings) > 0) }},
	{"Frame rates", func(l bridge.Limits) string {
		return either(l.Carries.Has(bridge.CarriesFrameRate), listed(l.FrameRates, bridge.Rate.Decimal), "–")
	}},
	{"Several programmes", func(l bridge.Limits) string { return yes(l.Programmes) }},
	{"Sound fields (HOA)", func(l bridge.Limits) string { return yes(l.Fields) }},
	{"Beds", func(l bridge.Limits) string { return number(l.Beds.Max) }},
	{"Bed gain", func(l bridge.Limits) string { return gains(l.Beds.Gain) }},
	{"Objects", func(l bridge.Limits) string { return number(l.Objects.Max) }},
	{"Movement", func(l bridge.Limits) string {
		timing := l.Objects.Timing
		return either(timing.SubBlocks != nil, "sub-blocks", either(timing.Step > 0, "events", "any ramp"))
	}},
	{"Position", func(l bridge.Limits) string { return steps(l.Objects.XY) }},
	{"Polar positions", func(l bridge.Limits) string { return yes(l.Objects.Polar) }},
	{"Below ear level", func(l bridge.Limits) string { return yes(l.Objects.BelowFloor) }},
	{"Size", func(l bridge.Limits) string { return either(l.Objects.SizePerAxis, "each axis", "one number") }},
	{"Object gain", func(l bridge.Limits) string { return gains(l.Objects.Gain) }},
	{"Diffuseness", func(l bridge.Limits) string { return steps(l.Objects.Diffuse) }},
	{"Snap distance", func(l bridge.Limits) string { return steps(l.Objects.SnapDistance) }},
	{"Zones", func(l bridge.Limits) string {
		return either(l.Objects.ZoneRegions, "any regions", either(l.Objects.ZoneGains > 0, "any gains", "12 presets"))
	}},
	{"Divergence", func(l bridge.Limits) string { return yes(l.Objects.Divergence) }},
	{"Screen links", func(l bridge.Limits) string { return yes(l.Objects.Screen) }},
	{"Importance", func(l bridge.Limits) string { return steps(l.Objects.Importance) }},
	{"Start time", func(l bridge.Limits) string {
		return either(l.Carries.Has(bridge.CarriesStartFrame), "to the frame", carries(bridge.CarriesStart)(l))
	}},
	{"First frame of action", func(l bridge.Limits) string {
		return either(l.Carries.Has(bridge.CarriesFFOAFrame), "to the frame", carries(bridge.CarriesFFOA)(l))
	}},
	{"Title", carries(bridge.CarriesTitle)},
	{"Language", carries(bridge.CarriesLanguage)},
	{"Names", carries(bridge.CarriesNames)},
	{"Stem groups", carries(bridge.CarriesGroups)},
	{"Downmix and trims", carries(bridge.CarriesPlayback)},
	{"Headphone settings", carries(bridge.CarriesHeadphones)},
}
