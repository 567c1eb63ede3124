package mixbridge_test

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/mixbridge/mixbridge"
	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/scenegen"
	"github.com/mixbridge/mixbridge/internal/testenv"
	"github.com/mixbridge/mixbridge/report"
)

func validated(t *testing.T, path, profile string) *report.Validation {
	t.Helper()
	result, err := mixbridge.Validate(t.Context(), path, mixbridge.ValidateOptions{ValidateOptions: bridge.ValidateOptions{Profile: profile}})
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func brokenCodes(v *report.Validation) (codes []string) {
	for _, f := range v.Findings {
		codes = append(codes, f.Code)
	}
	return codes
}

func verdictText(v *report.Validation) string {
	var b strings.Builder
	_ = v.WriteText(&b)
	return b.String()
}

// soundScene is three frames of a 7.1.2 bed and two objects that move once.
func soundScene() *bridge.Scene {
	audio := make(bridge.Samples, 12)
	for i := range audio {
		for n := range 6000 {
			audio[i] = append(audio[i], int32(n*(i+3)%977*512))
		}
	}
	s := &bridge.Scene{SampleRate: 48000, Length: 6000, FrameRate: bridge.NewRate(24, 1), Audio: audio}
	s.Beds = []bridge.Bed{{Element: bridge.Element{ID: "bed"}}}
	for i, speaker := range bridge.LayoutSpeakers("7.1.2") {
		s.Beds[0].Channels = append(s.Beds[0].Channels, bridge.Channel{Speaker: speaker, Signal: bridge.Signal{Track: i}})
	}
	for i := range 2 {
		s.Objects = append(s.Objects, bridge.Object{Element: bridge.Element{ID: fmt.Sprint(i + 1)}, Signal: bridge.Signal{Track: 10 + i, Blocks: bridge.BlockList{
			{End: 2400, State: bridge.PlainState(bridge.Cartesian(0.25, 1, 0))},
			{Start: 2400, End: 6000, State: bridge.PlainState(bridge.Cartesian(-0.5, 0, 0))},
		}}})
	}
	return s
}

// A spoiling changes the files of a sound master, so that it breaks a rule.
type spoiling struct {
	code, profile string
	says          string // part of a place or a detail
	spoil         func(t *testing.T, path string)
}

// rewriting changes the content of the file in the master's folder that matches a pattern.
func rewriting(pattern string, change func(string) string) func(*testing.T, string) {
	return func(t *testing.T, path string) {
		t.Helper()
		matches, _ := filepath.Glob(filepath.Join(filepath.Dir(path), pattern))
		if len(matches) == 0 {
			t.Fatalf("nothing matches %s", pattern)
		}
		before, err := os.ReadFile(matches[0])
		after := change(string(before))
		if err != nil || after == string(before) {
			t.Fatalf("%s was not changed: %v", matches[0], err)
		}
		if err := os.WriteFile(matches[0], []byte(after), 0o600); err != nil {
			t.Fatal(err)
		}
	}
}

// swapping replaces the first of each old text with the new one that follows it.
func swapping(pairs ...string) func(string) string {
	return func(s string) string {
		for pair := range slices.Chunk(pairs, 2) {
			s = strings.Replace(s, pair[0], pair[1], 1)
		}
		return s
	}
}

func cutting(n int) func(string) string { return func(s string) string { return s[:len(s)-n] } }

// trySpoilings checks that each makes its rule fire, the same way twice, where
// the sound master does not.
func trySpoilings(t *testing.T, name string, options mixbridge.Options, spoilings []spoiling) {
	t.Helper()
	options.FailOn = bridge.Never
	sound := write(t, soundScene(), name, options)
	for _, s := range spoilings {
		t.Run(s.code, func(t *testing.T) {
			found := func(v *report.Validation) bool {
				return slices.ContainsFunc(v.Findings, func(f bridge.Finding) bool {
					return f.Code == s.code && strings.Contains(fmt.Sprint(f.Places), s.says)
				})
			}
			path := filepath.Join(t.TempDir(), name)
			if err := os.CopyFS(filepath.Dir(path), os.DirFS(filepath.Dir(sound))); err != nil {
				t.Fatal(err)
			}
			if s.spoil != nil {
				if found(validated(t, path, s.profile)) {
					t.Fatal("the rule fires on a sound master")
				}
				s.spoil(t, path)
			}
			result := validated(t, path, s.profile)
			if !found(result) {
				t.Errorf("expected %q in:\n%s", s.says, verdictText(result))
			}
			if diff := cmp.Diff(result, validated(t, path, s.profile)); diff != "" {
				t.Errorf("a second run differs:\n%s", diff)
			}
		})
	}
}

// The limits' rules are covered in their own package, as are those of DML and DCP.
func TestValidateHasASpoilingForEveryRule(t *testing.T) {
	all := slices.Concat(dolbySpoilings, strictSpoilings, rplSpoilings, damfSpoilings, wavSpoilings, dmlSpoilings, cinemaSpoilings, imfSpoilings, wrapperSpoilings)
	rules := mixbridge.CommonRules()
	for _, f := range mixbridge.Formats() {
		if f.Name != "dml" && f.Name != "dcp" {
			rules = append(rules, f.Rules...)
		}
	}
	for _, rule := range rules {
		if !strings.HasPrefix(rule.Code, "limit.") && !slices.ContainsFunc(all, func(s spoiling) bool { return s.code == rule.Code }) {
			t.Errorf("no test makes %s fire", rule.Code)
		}
	}
}

// checkOwnOutput writes a scene in every format and profile, and returns how
// many outputs it validated.
func checkOwnOutput(t *testing.T, scene *bridge.Scene) (checked int) {
	t.Helper()
	for _, f := range mixbridge.Formats() {
		for _, profile := range slices.Concat(f.Profiles, []string{""})[:max(len(f.Profiles), 1)] {
			names := f.Extensions
			options := mixbridge.Options{To: f.Name, Profile: profile, FailOn: bridge.Never}
			switch f.Name {
			case "imf-iab":
				names = []string{".mxf", ".iab"}
			case "wav":
				names, options.Layouts = []string{".wav"}, []string{"5.1.4"}
			case "dcp":
				continue // it needs a package to join: see TestOwnDCPIsValid
			}
			for _, name := range names {
				path := filepath.Join(t.TempDir(), "out"+name)
				if _, err := mixbridge.Write(t.Context(), scene, path, options); errors.Is(err, bridge.ErrDoesNotFit) {
					continue
				} else if err != nil {
					t.Fatalf("writing %s %s: %v", f.Name, profile, err)
				}
				checkValid(t, path, f.Name, profile)
				checked++
			}
		}
	}
	return checked
}

func checkValid(t *testing.T, path, format, profile string) {
	t.Helper()
	asked := []string{profile, ""}
	if format == "iab" && profile == "dolby" {
		asked = append(asked, "rdd29", "st429-18")
	}
	for _, profile := range asked {
		if result := validated(t, path, profile); !result.Valid || slices.Contains(brokenCodes(result), "iab.preamble") {
			t.Errorf("%s, written as %s %s and checked as %q:\n%s", filepath.Base(path), format, asked[0], profile, verdictText(result))
		}
	}
}

func TestOwnOutputOfRandomScenesIsValid(t *testing.T) {
	t.Parallel()
	seeds, checked := 4, 0
	if os.Getenv("MIXBRIDGE_CORPUS") != "" {
		seeds = 16
	}
	for seed := range seeds {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			scene := scenegen.Any().Example(seed)
			if checked += checkOwnOutput(t, scene); t.Failed() {
				t.Log(scenegen.Sketch(scene))
			}
		})
	}
	if checked < 10*seeds {
		t.Errorf("only %d outputs were checked", checked)
	}
}

func TestOwnOutputOfTheCorpusIsValid(t *testing.T) {
	t.Parallel()
	root, checked := testenv.Corpus(t), 0
	for _, pattern := range []string{"adm/*/*.wav", "iab/*.mxf", "iab-made/*.iab"} {
		names, _ := fs.Glob(os.DirFS(root), pattern)
		for _, name := range names {
			scene, err := mixbridge.Open(t.Context(), filepath.Join(root, name), bridge.DecodeOptions{}, nil)
			if err != nil {
				continue // broken on purpose, or plain audio of unknown order
			}
			t.Run(name, func(t *testing.T) { checked += checkOwnOutput(t, scene) })
			if err := scene.Close(); err != nil {
				t.Error(err)
			}
		}
	}
	if checked < 700 {
		t.Errorf("only %d outputs were checked", checked)
	}
}

func TestOwnDCPIsValid(t *testing.T) {
	ov := testenv.Corpus(t, "dcp", "tiny-ov")
	for _, profile := range []string{"dolby", "st429-18"} {
		path := write(t, soundScene(), "vf", mixbridge.Options{
			To: "dcp", Profile: profile, FailOn: bridge.Never, PadEnd: "90000 samples", Settings: map[string]string{"ov": ov, "self-contained": "true"},
		})
		checkValid(t, path, "dcp", "")
		files, _ := filepath.Glob(filepath.Join(path, "*.mxf"))
		tracks := slices.DeleteFunc(files, func(file string) bool {
			scene, err := mixbridge.Open(t.Context(), file, bridge.DecodeOptions{}, nil)
			return err != nil || scene.Close() != nil
		})
		for _, track := range tracks {
			checkValid(t, track, "iab", profile)
		}
		if len(tracks) != 2 {
			t.Errorf("found the IAB track files %v, expected one for each of two reels", tracks)
		}
	}
}

func TestVendorMastersFollowDolby(t *testing.T) {
	root, checked := testenv.Corpus(t), 0
	for _, pattern := range []string{"adm/dolby/*.wav", "adm/protools/*.wav", "iab/*.mxf"} {
		paths, _ := filepath.Glob(filepath.Join(root, pattern))
		for _, path := range paths {
			result := validated(t, path, "")
			if checked++; result.Profile != "dolby" || !result.ProfileInferred || len(result.Findings) > 0 || result.Audio.Readable == 0 {
				t.Error(verdictText(result))
			}
		}
	}
	// The EBU's renderer refuses this file for the same two reasons.
	strict := validated(t, filepath.Join(root, "adm/protools/Test_ADM_ProTools.wav"), "bs2076")
	if codes := brokenCodes(strict); checked != 7 || !slices.Contains(codes, "adm.stream") || !slices.Contains(codes, "adm.block-slip") {
		t.Errorf("%d masters were checked, and:\n%s", checked, verdictText(strict))
	}
}

func TestValidateRefusesAnUnknownProfile(t *testing.T) {
	for _, name := range []string{"a.wav", "a.atmos"} {
		path := write(t, soundScene(), name, mixbridge.Options{})
		_, err := mixbridge.Validate(t.Context(), path, mixbridge.ValidateOptions{ValidateOptions: bridge.ValidateOptions{Profile: "rdd57"}})
		if !errors.Is(err, bridge.ErrOptions) {
			t.Errorf("%s: %v", name, err)
		}
	}
}

// ruleTables returns the generated part of docs/validating.md.
func ruleTables() (page string) {
	table := func(title string, rules []bridge.Rule) {
		page += "\n### " + title + "\n" + header("Code", "Level", "Meaning", "Source")
		for _, r := range rules {
			page += row("`"+r.Code+"`", string(r.Level), r.Summary, r.Source)
		}
	}
	table("Every format", mixbridge.CommonRules())
	var last []bridge.Rule
	for _, f := range mixbridge.Formats() {
		if slices.Equal(f.Rules, last) {
			page += fmt.Sprintf("\n`%s` has the same profiles and rules.\n", f.Name)
			continue
		}
		title := "`" + f.Name + "`"
		if len(f.Checks) > 0 {
			title += ": " + strings.Join(f.Checks, ", ")
		}
		table(title, f.Rules)
		last = f.Rules
	}
	return page
}
