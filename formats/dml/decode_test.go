package dml

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/mixbridge/mixbridge/bridge"
)

func sound(scene *bridge.Scene) (text string) {
	for _, p := range scene.Programmes {
		text += fmt.Sprintf("%s %s %s;", p.ID, p.Language, p.Layout)
	}
	for _, bed := range scene.Beds {
		for _, c := range bed.Channels {
			text += fmt.Sprintf(" %s=%d", c.Speaker, c.Track)
		}
	}
	return text
}

const bounds = "<firstframe>1</firstframe><lastframe>5</lastframe>"

// variants lists, as pairs of old and new text, other ways to write cleanShow.
var variants = map[string][]string{
	"clean":          {},
	"prefixed root":  {"<show>", `<!-- hello --><d:show xmlns:d="http://domestandards.org/">`, "</show>", "</d:show>"},
	"default xmlns":  {"<show>", `<show xmlns="http://domestandards.org/">`},
	"byte order":     {"<?xml", "\ufeff<?xml", "\n", "\r\n"},
	"windows-1252":   {"UTF-8", "windows-1252", "é", "\xe9", "ô", "\xf4"},
	"case":           {"audioname", "AudioName", ">left<", "> LEFT\t<", "SPEAKER_FRONT_LEFT", "speaker front left"},
	"numbers":        {">30.0<", ">3,0e1<", ">5<", ">00005<"},
	"backslashes":    {"D/", `D\\`, "sound/", `sound\`},
	"path case":      {"R&amp;D/é", "r&amp;d/E\u0301", "sound/L.wav", "SOUND/l.WAV"},
	"no d":           {"%05d", "%05"},
	"escaped twice":  {"&amp;", "&amp;amp;"},
	"no bounds":      {bounds, "", "<framecount>10</framecount>", ""},
	"bounds of 0":    {bounds, "<firstframe>0</firstframe><lastframe>0</lastframe>"},
	"depth of pixel": {"depth>8", "depth>24"},
	"joined":         {"de.srt</path><language>de", "de.srtde</path><language>"},
	"empty":          {"<producer>", "<copyright/><producer>", "<preview>", "<preview/><preview>"},
	"notes":          {"<information>", "<notes>", "</producer>", "</producer></notes><information>"},
	"side pair":      {"BACK", "SIDE"},
	"underscore":     {"en-GB", "en_GB"},
	"order":          {"FRONT_LEFT</speaker><path>sound/L.", "BACK_LEFT</speaker><path>sound/Ls.", "BACK_LEFT</speaker><path>sound/Ls.", "FRONT_LEFT</speaker><path>sound/L."},
}

func TestVariantsReadAsTheCleanShow(t *testing.T) {
	for name, changes := range variants {
		files := cleanPackage()
		if files["a.dml"] = strings.NewReplacer(changes...).Replace(cleanShow); files["a.dml"] == cleanShow && name != "clean" {
			t.Fatalf("%s changes nothing", name)
		}
		root, rate := files.plant(t), bridge.NewRate(30, 1)
		scene := read(t, root, bridge.DecodeOptions{}, nil)
		want := &bridge.Show{
			Folder: root,
			Videos: []bridge.Video{{Name: "Sky", FrameRate: rate, Resolution: 8, BitDepth: 8, Preview: "R&D/small.mp4", Sequences: []bridge.Sequence{
				{Eye: "left", Pattern: "R&D/é_L_%05d.png", First: 1, Last: 5}, {Eye: "right", Pattern: "R&D/é_R_%05d.png", First: 1, Last: 5},
			}}},
			Versions:  []bridge.AudioVersion{{Programme: "1", FrameRate: rate}},
			Subtitles: []bridge.Subtitle{{Language: "de", Path: "de.srt"}},
			Credits:   bridge.Credits{Producer: "Dôme", Published: "2026-03-14"},
		}
		if _, err := os.Stat(filepath.Join(root, "SOUND")); err == nil && name == "path case" {
			continue // this disk ignores case itself
		}
		if diff := cmp.Diff(want, scene.Show); diff != "" || sound(scene) != "1 en-GB 2ch; L=0 Ls=1" || scene.Title != "Mix" {
			t.Errorf("%s: got %s %s", name, sound(scene), diff)
		}
	}
}

func audioOf(channels ...string) string {
	text := "<audio><pictureframerate>30</pictureframerate><language>zxx</language>"
	for _, c := range channels {
		word, file, _ := strings.Cut(c, "=")
		text += "<channel><speaker>" + word + "</speaker><path>" + file + "</path></channel>"
	}
	return text + "</audio>"
}

func TestSpeakers(t *testing.T) {
	var all []string
	for _, w := range strings.Fields(`FRONT_LEFT FRONT_CENTER FRONT_RIGHT LOW_FREQUENCY BACK_LEFT BACK_RIGHT FRONT_LEFT_OF_CENTER
		FRONT_RIGHT_OF_CENTER BACK_CENTER SIDE_LEFT SIDE_RIGHT LEFT_HIGH RIGHT_HIGH ZENITH`) {
		all = append(all, "SPEAKER_"+w+"=1.wav")
	}
	for want, audio := range map[string]string{
		"1 zxx 14ch; L=0 R=1 C=2 LFE=3 Lss=4 Rss=5 Lrs=6 Rrs=7 Lts=8 Rts=9 Lc=10 Rc=11 Cs=12 Ts=13": audioOf(all...),
		"1 zxx 1.0;2 zxx 2.0; C=0 L=1 R=2":       audioOf("STEREO_MIX=2.wav", all[1]),
		"1 zxx 5.1; L=0 R=1 C=2 LFE=3 Ls=4 Rs=5": audioOf("MULTI_51_MIX=6.wav"),
		"1 zxx ;2 zxx 1.0;3 zxx ; C=0":           audioOf("SPEAKER_FRONT_LEFT=44.wav") + audioOf(all[1]) + audioOf("STEREO_MIX=a.flac"),
	} {
		root := tree{
			"a.dml": "<show>" + audio + "</show>", "a.flac": "fLaC....",
			"1.wav": wavOf(1, 48000, 9), "2.wav": wavOf(2, 48000, 9), "6.wav": wavOf(6, 48000, 9), "44.wav": wavOf(1, 44100, 9),
		}.plant(t)
		scene := read(t, root, bridge.DecodeOptions{}, nil)
		if got := sound(scene); got != want || len(scene.Beds)+len(scene.Unsupported) != len(scene.Programmes) {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestFaultsNameTheirPlace(t *testing.T) {
	for want, change := range map[string][2]string{
		`line 9, <speaker>: found "SPEAKER_MIDDLE"`: {"FRONT_LEFT", "MIDDLE"},
		`line 9, <path>: found "../L.wav"`:          {"sound/L.wav", "../L.wav"},
		`line 5, <path>: found "C:/é_L_%05d.png"`:   {"R&amp;D/é_L", `C:\é_L`},
		"expected a path with one %d":               {"%05d", "%d%d"},
		"found frames 7 to 5":                       {">1<", ">7<"},
		`line 3, <framerate>: found "0"`:            {">30<", ">0<"},
		`found no file "sound/X.wav"`:               {"L.wav", "X.wav"},
		"expected well-formed XML":                  {"</show>", ""},
	} {
		files := cleanPackage()
		files["a.dml"] = strings.Replace(cleanShow, change[0], change[1], 1)
		if _, err := decode(t.Context(), files.plant(t), bridge.DecodeOptions{}, nil); !errors.Is(err, bridge.ErrMalformed) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestAFrameCannotBeALinkOutOfThePackage(t *testing.T) {
	files := cleanPackage()
	delete(files, "R&D/é_R_00003.png")
	root := files.plant(t)
	if err := os.Symlink(filepath.Join(tree{"a.png": "private"}.plant(t), "a.png"), filepath.Join(root, "R&D/é_R_00003.png")); err != nil {
		t.Skip(err)
	}
	if _, err := decode(t.Context(), root, bridge.DecodeOptions{}, nil); err == nil || !strings.Contains(err.Error(), "--allow-outside") {
		t.Errorf("got %v", err)
	}
	read(t, root, bridge.DecodeOptions{AllowOutside: true}, nil)
}

func TestSalvageSilencesAMissingFile(t *testing.T) {
	files, log := cleanPackage(), new(bridge.Log)
	delete(files, "sound/L.wav")
	scene := read(t, files.plant(t), bridge.DecodeOptions{Salvage: true}, log)
	if got := sound(scene); got != "1 en-GB 2ch; L=-1 Ls=0" || log.Losses()[0].Code != bridge.InputDamaged {
		t.Errorf("got %s and %v", got, log.Losses())
	}
}

func FuzzDocument(f *testing.F) {
	for _, changes := range variants {
		f.Add([]byte(strings.NewReplacer(changes...).Replace(cleanShow)))
	}
	f.Add([]byte(`<show/><?mixbridge-beside {"number":1,"pictureframerate":"30","layout":"7.1.4","files":["sound/L.wav"]}?>`))
	path := filepath.Join(cleanPackage().plant(f), "a.dml")
	f.Fuzz(func(t *testing.T, data []byte) {
		findings := new(bridge.Findings)
		p, err := parse(bytes.NewReader(data), path, bridge.DecodeOptions{}, findings, nil)
		if err != nil || p.fatal != nil {
			return
		}
		for _, v := range p.Videos {
			_, _ = checkVideo(t.Context(), p.folder, v, findings) // it must only not panic
		}
		d := &decoder{parser: p, scene: new(bridge.Scene), options: bridge.DecodeOptions{Salvage: true}}
		defer func() { _ = d.scene.Close() }()
		if d.build(t.Context()) == nil && d.scene.Check() != nil {
			t.Error(d.scene.Check())
		}
	})
}

func FuzzChecksums(f *testing.F) {
	f.Add(strings.Repeat("a", 64) + "  a b.png\n\\" + strings.Repeat("0", 64) + " *a\\nb\n")
	f.Fuzz(func(t *testing.T, list string) {
		first, second := newCargo(".", true), newCargo(".", true)
		if parseSums(strings.NewReader(list), first.sums) != nil {
			return
		}
		var b bytes.Buffer
		if err := errors.Join(first.writeSums(&b), parseSums(&b, second.sums)); err != nil || !cmp.Equal(first.sums, second.sums) {
			t.Errorf("the list changed: %v", err)
		}
	})
}
