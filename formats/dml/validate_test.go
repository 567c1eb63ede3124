package dml

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/mixbridge/mixbridge/bridge"
)

func findingsOf(tb testing.TB, root string) (text string) {
	tb.Helper()
	findings := new(bridge.Findings)
	if _, err := validate(tb.Context(), root, bridge.ValidateOptions{}, findings); err != nil {
		tb.Fatal(err)
	}
	for _, f := range findings.List() {
		for _, p := range f.Places {
			text += fmt.Sprintf("%s %s: %s\n", f.Code, p.Where, p.Detail)
		}
	}
	return text
}

func TestEveryRuleIsFound(t *testing.T) {
	if got := findingsOf(t, cleanPackage().plant(t)); got != "" {
		t.Errorf("a clean package has %s", got)
	}
	const third = "R&D/é_L_00003.png"
	cases := map[string]struct {
		old, with string
		files     tree // an empty file is removed
		detail    string
	}{
		"syntax":             {old: ">left<", with: ">up<", detail: "line 5"},
		"element-missing":    {old: "<videoname>Sky</videoname>", detail: "videoname"},
		"element-unknown":    {old: "<video>", with: "<video><tilt/>", detail: "<tilt>"},
		"path-illegal":       {old: "de.srt", with: "de?.srt", detail: "found ?"},
		"path-outside":       {old: "sound/L", with: "/sound/L", detail: "/sound/L.wav"},
		"language":           {old: "en-GB", with: "English", detail: "English"},
		"date":               {old: "2026-03-14", with: "03/04/2026", detail: "03/04"},
		"subtitles-repeated": {old: "</show>", with: "<subtitles><path>de.srt</path><language>DE</language></subtitles></show>", detail: "DE"},
		"file-missing":       {files: tree{"de.srt": ""}, detail: "de.srt"},
		"frame-missing":      {files: tree{"R&D/é_L_00001.png": "", third: "", "R&D/é_L_00004.png": "", "sound/L.wav": ""}, detail: "frames 1, 3-4"},
		"frame-count":        {old: ">10<", with: ">11<", detail: "found 11, expected 10"},
		"eyes":               {old: ">5<", with: ">4<", detail: "4 frames for the left eye and 5"},
		"frame-unreadable":   {files: tree{third: "\x89PNG"}, detail: "frame 3: byte 4"},
		"frame-not-square":   {files: tree{third: pngOf(8, 6)}, detail: "frame 3: found 8×6"},
		"frame-size":         {old: "<resolution>8</resolution>", files: tree{"R&D/é_L_00001.png": pngOf(4, 4)}, detail: "frame 1: found 4"},
		"frame-depth":        {old: "depth>8", with: "depth>16", detail: "frames 1-5"},
		"frame-unchecked":    {old: "L_%05d.png", with: "%d.exr", files: tree{"R&D/é_1.exr": strings.Repeat("v", 40)}, detail: "frame 1"},
		"audio-missing":      {files: tree{"sound/L.wav": "", "sound/Ls.wav": ""}, detail: "Ls.wav"},
		"audio-unreadable":   {files: tree{"sound/L.wav": wavOf(1, 48000, 8000)[:999]}, detail: "L.wav"},
		"audio-channels":     {files: tree{"sound/L.wav": wavOf(2, 48000, 8000)}, detail: "found 2 channels"},
		"audio-unequal":      {files: tree{"sound/L.wav": wavOf(1, 48000, 7999)}, detail: "found 7999"},
		"audio-format":       {files: tree{"sound/L.wav": wavOf(1, 44100, 7350)}, detail: "44100"},
		"speaker-repeated":   {old: "BACK", with: "FRONT", detail: "line 10"},
		"speaker-unofficial": {old: "BACK_LEFT", with: "ZENITH", detail: "ZENITH"},
		"rate-unmatched":     {old: "30.0", with: "29.97", detail: "29.97"},
		"length":             {files: tree{"sound/L.wav": wavOf(1, 48000, 9601)}, detail: "00:00:00.200"},
	}
	for _, rule := range rules {
		c, known := cases[strings.TrimPrefix(rule.Code, "dml.")]
		files := cleanPackage()
		files["a.dml"] = strings.Replace(cleanShow, c.old, c.with, 1)
		for name, content := range c.files {
			if files[name] = content; content == "" {
				delete(files, name)
			}
		}
		got, found := findingsOf(t, files.plant(t)), false
		for line := range strings.Lines(got) {
			found = found || strings.HasPrefix(line, rule.Code+" ") && strings.Contains(line, c.detail)
		}
		if !known || !found {
			t.Errorf("want %s with %q, got %s", rule.Code, c.detail, got)
		}
	}
}

func TestAnEndlessSequenceIsOneRange(t *testing.T) {
	files := cleanPackage()
	files["a.dml"] = strings.ReplaceAll(cleanShow, ">5<", ">999999999999<")
	if got := findingsOf(t, files.plant(t)); !strings.Contains(got, "frames 6-999999999999") {
		t.Errorf("got %s", got)
	}
}

func TestFramesAreFoundInAFolder(t *testing.T) {
	for want, files := range map[string]tree{
		"[{ sky2_%05d.png 0 3}]":                                tree{"poster.png": "", "._sky2_00009.png": "", "1.txt": ""}.frames("sky2_%05d.png", 0, 3),
		"[{ %d.jp2 8 11}]":                                      tree{}.frames("%d.jp2", 8, 11),
		"[{ sky_L_%02d.tga 1 2}]":                               tree{}.frames("sky_L_%02d.tga", 1, 2),
		"[{left s_L_%02d.png 1 2} {right s_R_%02d.png 1 2}]":    tree{}.frames("s_L_%02d.png", 1, 2).frames("s_R_%02d.png", 1, 2),
		"[{left Left/%02d.png 1 2} {right Right/%02d.png 1 2}]": tree{}.frames("Left/%02d.png", 1, 2).frames("Right/%02d.png", 1, 2),
		"[{ b/s%03d.png 1 4} { a/s%03d.png 5 6}]":               tree{}.frames("b/s%03d.png", 1, 2).frames("a/s%03d.png", 5, 6),
		"more than one film":                                    tree{}.frames("a%02d.png", 1, 2).frames("b%02d.png", 3, 4),
		"unlike padding":                                        tree{}.frames("s%05d.png", 0, 3).frames("s%04d.png", 2, 2),
		"no numbered images":                                    {"poster.png": ""},
	} {
		t.Chdir(files.plant(t))
		found, err := findSequences(newFolder(".", true, nil), "", ".")
		if got := fmt.Sprint(found); got != want && (!errors.Is(err, bridge.ErrOptions) || !strings.Contains(err.Error(), want)) {
			t.Errorf("got %s, %v, want %s", got, err, want)
		}
	}
}

func BenchmarkValidate100000Frames(b *testing.B) {
	files := cleanPackage().frames("R&D/é_L_%05d.png", 1, 50_000).frames("R&D/é_R_%05d.png", 1, 50_000)
	files["a.dml"] = strings.ReplaceAll(cleanShow, ">5<", ">50000<")
	root := files.plant(b)
	for b.Loop() {
		findingsOf(b, root)
	}
}

func TestAFolderWithAnImpossibleNameIsMissing(t *testing.T) {
	files := cleanPackage()
	files["a.dml"] = strings.Replace(cleanShow, "R&amp;D/é_L", strings.Repeat("x", 300)+"/é_L", 1)
	if got := findingsOf(t, files.plant(t)); !strings.HasPrefix(got, ruleFrameMissing.Code) || strings.Contains(got, ruleSyntax.Code) {
		t.Errorf("got %s", got)
	}
}
