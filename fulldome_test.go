package mixbridge_test

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"image"
	"image/png"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/mixbridge/mixbridge"
	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/testenv"
)

func domeFile(t *testing.T, name, content string) {
	t.Helper()
	if err := errors.Join(os.MkdirAll(filepath.Dir(name), 0o777), os.WriteFile(name, []byte(content), 0o666)); err != nil {
		t.Fatal(err)
	}
}

func domeFrames(t *testing.T, pattern string, first, last, side int) {
	t.Helper()
	for n := first; n <= last; n++ {
		var b bytes.Buffer
		name := fmt.Sprintf(pattern, n)
		if err := png.Encode(&b, image.NewGray(image.Rect(0, 0, side, side))); err != nil {
			t.Fatal(err)
		}
		domeFile(t, name, b.String()+name) // which makes every frame differ
	}
}

func domeOptions(language string, settings map[string]string, layouts ...string) mixbridge.Options {
	return mixbridge.Options{
		Language: language, Settings: settings, Layouts: layouts, FrameRate: bridge.NewRate(30, 1),
		Verify: true, Checksums: true, Time: time.Unix(1e9, 0),
	}
}

// domePack writes a package, and checks it as a venue would.
func domePack(t *testing.T, in, out string, options mixbridge.Options) {
	t.Helper()
	if _, err := mixbridge.Convert(t.Context(), in, out, options); err != nil {
		t.Fatal(err)
	}
	if result, err := mixbridge.Validate(t.Context(), out, mixbridge.ValidateOptions{}); err != nil || len(result.Findings) > 0 {
		t.Fatalf("%s: %+v, %v", out, result, err)
	}
	files := filesIn(t, filepath.Dir(out))
	for line := range strings.Lines(files["sky.sha256"]) {
		sum, name, _ := strings.Cut(strings.TrimSpace(line), "  ")
		if fmt.Sprintf("%x", sha256.Sum256([]byte(files[name]))) != sum {
			t.Errorf("the checksum of %s is wrong", name)
		}
		delete(files, name)
	}
	if len(files) != 1 {
		t.Errorf("these have no checksum: %q", slices.Sorted(maps.Keys(files)))
	}
}

// domeShow makes show/sky.dml in a new working folder: 3D, in two languages.
func domeShow(t *testing.T) {
	t.Helper()
	t.Chdir(t.TempDir())
	if _, err := mixbridge.Write(t.Context(), short(t), "mix.wav", mixbridge.Options{}); err != nil {
		t.Fatal(err)
	}
	domeFrames(t, "show/left eye/sky_L_%05d.png", 1, 6, 16)
	domeFrames(t, "render/1-3/sky_R_%05d.png", 1, 3, 16)
	domeFrames(t, "render/4-6/sky_R_%05d.png", 4, 6, 16)
	domeFrames(t, "flat/%d.png", 0, 11, 8)
	for _, name := range []string{"de.srt", "fr/de.srt", "small.mp4"} {
		domeFile(t, name, name)
	}
	domePack(t, "mix.wav", "show/sky.dml", domeOptions("en", map[string]string{
		"frames": "left=show/left eye/sky_L_%05d.png\nright=render\nflat", "video-rate": "\n60", "video-name": "3D", "preview": "small.mp4",
		"subtitles": "de=de.srt", "producer": "Dôme <&> Co", "copyright": "2026", "description": "Two\nlines", "publication-date": "2026-03-14",
	}, "5.1", "2.0", "ambix1"))
	domePack(t, "mix.wav", "show/sky.dml", domeOptions("de", map[string]string{
		"add": "true", "subtitles": "fr=fr/de.srt", "stereo-mix": "true", "version-name": "Deutsch",
	}, "7.1.2", "7.1.4", "2.0"))
}

func TestA3DShowInTwoLanguagesSurvivesWhole(t *testing.T) {
	domeShow(t)
	scene := open(t, "show")
	want := []bridge.Video{
		{Name: "3D", FrameRate: bridge.NewRate(30, 1), Resolution: 16, BitDepth: 8, Preview: "preview/small.mp4", Sequences: []bridge.Sequence{
			{Eye: "left", Pattern: "left eye/sky_L_%05d.png", First: 1, Last: 6},
			{Eye: "right", Pattern: "frames/right/1-3/sky_R_%05d.png", First: 1, Last: 3},
			{Eye: "right", Pattern: "frames/right/4-6/sky_R_%05d.png", First: 4, Last: 6},
		}},
		{Name: "mixbridge demo 8 px 60 fps", FrameRate: bridge.NewRate(60, 1), Resolution: 8, BitDepth: 8, Sequences: []bridge.Sequence{{Pattern: "frames/%d.png", Last: 11}}},
	}
	if diff := cmp.Diff(want, scene.Show.Videos); diff != "" {
		t.Error(diff)
	}
	var versions []string
	for _, p := range scene.Programmes {
		versions = append(versions, p.Language+" "+p.Layout)
	}
	if got := strings.Join(versions, ", "); got != "en 5.1, en 2.0, en ambix1, de 7.1.2, de 7.1.4, de 2.0" {
		t.Errorf("the versions are %s", got)
	}
	if c := scene.Show.Credits; c != (bridge.Credits{Producer: "Dôme <&> Co", Copyright: "2026", Description: "Two\nlines", Published: "2026-03-14"}) {
		t.Errorf("the credits are %+v", c)
	}
	before := filesIn(t, "show")
	if before["subtitles/de.srt"] != "de.srt" || before["subtitles-2/de.srt"] != "fr/de.srt" {
		t.Error("subtitles with one name were not kept apart")
	}
	domePack(t, "show", "copy/sky.dml", mixbridge.Options{Verify: true, FailOn: bridge.Rounded, Time: time.Unix(1e9, 0)})
	if !maps.Equal(before, filesIn(t, "copy")) {
		t.Error("the copy differs")
	}
}

func TestPackagesMeetTheSchema(t *testing.T) {
	schema, err := filepath.Abs(testenv.Corpus(t, "..", "formats", "dml.xsd"))
	if err != nil {
		t.Fatal(err)
	}
	domeShow(t)
	domePack(t, "mix.wav", "bare/sky.dml", mixbridge.Options{Verify: true})
	testenv.Run(t, "xmllint", "--nonet", "--noout", "--schema", schema, "show/sky.dml", "bare/sky.dml")
}

func TestAVersionBecomesABedElsewhere(t *testing.T) {
	domeShow(t)
	source := open(t, "show")
	samples := tracksOf(t, source)
	for _, name := range []string{"a.wav", "a.rpl", "a.mxf"} {
		for _, choice := range []string{"4", "deutsch", "de", "7.1.2"} {
			path, result := convert(t, "show", name, mixbridge.Options{Programme: choice, Verify: true})
			got := open(t, path)
			if _, lost := lossOf(result, bridge.ShowLost); !lost || len(got.Objects) > 0 {
				t.Fatalf("%s: got %d objects and %v", name, len(got.Objects), result.Losses)
			}
			tracks := tracksOf(t, got)
			for _, want := range source.Beds[2].Channels {
				i := slices.IndexFunc(got.Beds[0].Channels, func(c bridge.Channel) bool { return c.Speaker == want.Speaker })
				if i < 0 || !slices.Equal(tracks[got.Beds[0].Channels[i].Track][:source.Length], samples[want.Track]) {
					t.Errorf("%s of %s, from %s, differs", want.Speaker, name, choice)
				}
			}
		}
	}
	if _, err := mixbridge.Convert(t.Context(), "show", "a.rpl", mixbridge.Options{}); !errors.Is(err, mixbridge.ErrRefused) {
		t.Errorf("with no choice of version: %v", err)
	}
}

func TestAddingKeepsEveryEarlierFile(t *testing.T) {
	domeShow(t)
	before := filesIn(t, "show")
	again := domeOptions("en", map[string]string{"add": "true", "frames": "flat", "video-rate": "60"}, "5.1")
	again.Gain, again.Force = 60, true
	if _, err := mixbridge.Convert(t.Context(), "mix.wav", "show/sky.dml", again); !errors.Is(err, mixbridge.ErrRefused) || !maps.Equal(before, filesIn(t, "show")) {
		t.Fatalf("a refused addition gave %v, or changed the package", err)
	}
	again.Gain, again.PadEnd = -6, "100samples"
	domePack(t, "mix.wav", "show/sky.dml", again)
	after := filesIn(t, "show")
	maps.DeleteFunc(before, func(name, content string) bool { return after[name] == content })
	if got := slices.Sorted(maps.Keys(before)); !slices.Equal(got, []string{"sky.dml", "sky.sha256", "sky_README.txt"}) {
		t.Errorf("these changed: %q", got)
	}
	if scene := open(t, "show"); len(scene.Programmes) != 7 || len(scene.Show.Videos) != 2 {
		t.Errorf("got %d versions and %d videos", len(scene.Programmes), len(scene.Show.Videos))
	}
	// Ready versions are added as they are, and a shorter one verifies.
	domePack(t, "show/audio/en_2.0", "show/sky.dml", mixbridge.Options{Verify: true, Settings: map[string]string{"add": "true"}})
}

func TestAForeignPackageKeepsItsWords(t *testing.T) {
	domeShow(t)
	domeFile(t, "show/other.dml", `<show><audio><audioname>Both</audioname><pictureframerate>25</pictureframerate><language>en</language>
		<channel><speaker>SPEAKER_SIDE_LEFT</speaker><path>audio/en_5.1/sky_en_5.1_Ls.wav</path></channel>
		<channel><speaker>STEREO_MIX</speaker><path>audio/de_2.0/sky_de_2.0.wav</path></channel></audio>
		<audio><audioname>Slow</audioname><pictureframerate>29.97</pictureframerate><language>de</language>
		<channel><speaker>SPEAKER_BACK_CENTER</speaker><path>audio/en_5.1/sky_en_5.1_C.wav</path></channel></audio></show>`)
	domePack(t, "show/other.dml", "copy/sky.dml", mixbridge.Options{Verify: true, FailOn: bridge.Rounded})
	got := filesIn(t, "copy")["sky.dml"]
	for text, n := range map[string]int{"<audio>": 2, "SPEAKER_SIDE_LEFT": 1, "STEREO_MIX": 1, "SPEAKER_BACK_CENTER": 1, ">25<": 1, ">29.97<": 1} {
		if strings.Count(got, text) != n {
			t.Errorf("want %s %d times in %s", text, n, got)
		}
	}
}

func TestAPackageStartsAtTheFirstFrameOfAction(t *testing.T) {
	scene := short(t)
	scene.FFOA, scene.FrameRate = new(int64(2000)), bridge.Rate{}
	got := open(t, write(t, scene, "sky.dml", mixbridge.Options{Verify: true}))
	if got.Length != scene.Length-2000 || got.Programmes[0].Layout != "5.1" || got.FrameRate != bridge.NewRate(30, 1) {
		t.Errorf("got %d samples of %s at %v fps", got.Length, got.Programmes[0].Layout, got.FrameRate)
	}
}

func TestPackagingRefusesWhatAVenueWould(t *testing.T) {
	domeShow(t)
	domeFrames(t, "gap/%d.png", 1, 2, 8)
	domeFrames(t, "gap/%d.png", 5, 5, 8)
	domeFrames(t, "flat/%d.png", 7, 7, 4)
	for want, settings := range map[string]map[string]string{
		"frames 3-4":            {"frames": "gap"},
		"frame 7: found 4":      {"frames": "flat"},
		"3 frames for the left": {"frames": "left=render/1-3\nright=render"},
		"one eye alone":         {"frames": "left=render"},
		"no numbered images":    {"frames": "none/%d.png"},
		"as in de=de.srt":       {"subtitles": "de.srt"},
		"no file":               {"add": "true"},
		"not a date":            {"publication-date": "2026-02-30"},
	} {
		_, err := mixbridge.Convert(t.Context(), "mix.wav", "new/sky.dml", domeOptions("en", settings))
		if _, statErr := os.Stat("new"); err == nil || !strings.Contains(err.Error(), want) || statErr == nil {
			t.Errorf("got %v, want %s and no output", err, want)
		}
	}
}

func TestFramesBehindALinkAreBroughtIn(t *testing.T) {
	domeShow(t)
	if err := errors.Join(os.Mkdir("new", 0o777), os.Symlink("../render", "new/frames")); err != nil {
		t.Skip(err)
	}
	before := filesIn(t, "render")
	if _, err := mixbridge.Convert(t.Context(), "mix.wav", "new/sky.dml", domeOptions("en", map[string]string{"frames": "new/frames"})); err != nil {
		t.Fatal(err)
	}
	if got := open(t, "new").Show.Videos[0].Sequences[0].Pattern; strings.HasPrefix(got, "frames/") || !maps.Equal(before, filesIn(t, "render")) {
		t.Errorf("the frames are %s, or their folder was written to", got)
	}
}

func TestRenderingAVersionAgainKeepsItsName(t *testing.T) {
	options := mixbridge.Options{Layouts: []string{"5.1.4"}, Verify: true}
	again, _ := convert(t, write(t, short(t), "sky.dml", options), "sky.dml", options)
	if got := open(t, again).Title; got != "mixbridge demo 5.1.4" {
		t.Errorf("the name is %q", got)
	}
}

func TestAddingToAPackageWithFilesOutsideNeedsLeave(t *testing.T) {
	t.Chdir(t.TempDir())
	options := mixbridge.Options{Layouts: []string{"1.0"}, FrameRate: bridge.NewRate(30, 1), Verify: true}
	if _, err := mixbridge.Write(t.Context(), short(t), "C.wav", mixbridge.Options{To: "wav", Layouts: options.Layouts}); err != nil {
		t.Fatal(err)
	}
	domeFile(t, "show/sky.dml", `<show><audio><audioname>A</audioname><pictureframerate>30</pictureframerate><language>en</language>
		<channel><speaker>SPEAKER_FRONT_CENTER</speaker><path>../C.wav</path></channel></audio></show>`)
	options.Settings = map[string]string{"add": "true"}
	for _, allowed := range []bool{false, true} {
		options.Input.AllowOutside = allowed
		if _, err := mixbridge.Write(t.Context(), short(t), "show/sky.dml", options); (err == nil) != allowed {
			t.Errorf("with leave %v: %v", allowed, err)
		}
	}
}
