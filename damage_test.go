package mixbridge_test

import (
	"errors"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/mixbridge/mixbridge"
	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/dcpgen"
)

var salvaging = mixbridge.Options{Input: bridge.DecodeOptions{Salvage: true}, Profile: "bs2076"}

func TestDamageIsNamedAndSalvageKeepsTheRest(t *testing.T) {
	adm, rpl, damf := tinySet(t, "a.wav", targets["dolby.wav"]), tinySet(t, "a.rpl", mixbridge.Options{}), tinySet(t, "a.atmos", mixbridge.Options{})
	dml, dcp := tinySet(t, "a.dml", targets["show.dml"]), tinyDCP(t)
	stems := tinySet(t, "s", mixbridge.Options{To: "wav", Layouts: []string{"5.1"}, Settings: map[string]string{"stems": "true"}})
	vf := filepath.Join(t.TempDir(), "vf")
	if _, err := mixbridge.Write(t.Context(), tiny(1), vf, mixbridge.Options{
		To: "dcp", PadEnd: "92000samples", Settings: map[string]string{"ov": dcpgen.OV{}.Write(t), "self-contained": "true"},
	}); err != nil {
		t.Fatal(err)
	}
	const missing = -1
	axml := strings.Index(adm["a.wav"], "axml")
	for _, c := range []struct {
		set        fileSet
		main, file string
		sizes      []int // what is left of the file
		want       string
	}{
		{adm, "a.wav", "a.wav", []int{axml / 2, axml, axml + 3, axml + 50, axml + 3000, strings.Index(adm["a.wav"], "<audioTrackFormat ")}, "readable"},
		{tinySet(t, "a.mxf", mixbridge.Options{}), "a.mxf", "a.mxf", []int{-500}, "whole frames before that"},
		{tinySet(t, "a.mxf", targets["imf.mxf"]), "a.mxf", "a.mxf", []int{-30000}, "whole frames before that: 1"},
		{tinySet(t, "a.iab", mixbridge.Options{}), "a.iab", "a.iab", []int{-9}, "whole frames before that: 1"},
		{rpl, "", ".prm", []int{missing, 0, 20, -5}, "line"},
		{rpl, "", "Obj_0.wav", []int{missing, 0, 20, -5}, ""},
		{damf, "", ".audio", []int{-5}, "3999 of 4000 samples"},
		{damf, "", ".metadata", []int{missing, 0}, "line"},
		{dml, "", "_C.wav", []int{missing, 0, 20, 6000}, ""},
		{stems, "s", "_C.wav", []int{0, 20, 6000}, "byte"},
		{dcp, "", "sound2", []int{missing, 0, 30, -20000}, ""},
		{dcp, "", "pkl", []int{missing, 0, -30}, "line"},
		{filesIn(t, vf), "", "iab_r2", []int{missing, 30, -20000}, ""},
	} {
		file := c.set.named(c.file)
		whole := open(t, filepath.Join(c.set.with(t, "", nil), c.main))
		for _, size := range c.sizes {
			t.Run(fmt.Sprint(c.file, " ", size), func(t *testing.T) {
				in := filepath.Join(c.set.plant(t, func(name, content string) (string, string) {
					if name == file && size == missing {
						name = ""
					} else if name == file {
						content = content[:(len(content)+size)%len(content)]
					}
					return name, content
				}), c.main)
				out := t.TempDir()
				_, err := mixbridge.Convert(t.Context(), in, filepath.Join(out, "a.wav"), mixbridge.Options{})
				if !errors.Is(err, bridge.ErrMalformed) || !strings.Contains(err.Error(), filepath.Base(file)) ||
					!strings.Contains(err.Error(), c.want) || len(filesIn(t, out)) > 0 {
					t.Errorf("got %v, or left output", err)
				}
				saved, result := convert(t, in, "a.wav", salvaging)
				if loss, _ := lossOf(result, bridge.InputDamaged); loss.Severity != bridge.Dropped {
					t.Errorf("salvage reports %+v", result.Losses)
				}
				// Only the damaged file's own track may have gone.
				got, want := sounding(t, open(t, saved)), sounding(t, whole)
				if len(c.set) > 1 && strings.HasSuffix(file, ".wav") {
					want--
				}
				if got < want {
					t.Errorf("salvage keeps %d of %d tracks", got, want)
				}
			})
		}
	}
}

func TestCorruptBytesAreAnErrorThatNamesTheMasterOrAValidScene(t *testing.T) {
	for name, options := range targets {
		path := write(t, tiny(1, bridge.L, bridge.R), name, options)
		for _, file := range open(t, path).Origin.Files {
			whole, _ := os.ReadFile(file)
			for i := range 24 {
				// Headers and metadata lie at the ends of a file.
				at := ((i-12)*(i-12)*(i-12)*7%len(whole) + i + len(whole)) % len(whole)
				broken := slices.Clone(whole)
				copy(broken[at:], "\xff\xff\xff\x7f"[i%4:])
				_ = os.WriteFile(file, broken, 0o666)
				scene, err := mixbridge.Open(t.Context(), path, bridge.DecodeOptions{Salvage: i%3 > 0}, nil)
				if err == nil {
					if err := scene.Check(); err != nil {
						t.Errorf("%s, byte %d: %v", file, at, err)
					}
					err = errors.Join(bridge.EachSpan(t.Context(), scene.Audio, 0, scene.Length, func(int64, *bridge.Span) error { return nil }), scene.Close())
				}
				if err != nil && !strings.Contains(err.Error(), filepath.Dir(path)) {
					t.Errorf("%s, byte %d: %v", file, at, err)
				}
			}
			_ = os.WriteFile(file, whole, 0o666)
		}
	}
}

// sounding counts the played tracks that start with sound.
func sounding(t *testing.T, scene *bridge.Scene) (n int) {
	t.Helper()
	tracks := tracksOf(t, scene)
	for _, signal := range scene.Signals() {
		if signal.Track != bridge.NoTrack && tracks[signal.Track][1] != 0 {
			n++
		}
	}
	return n
}

func TestAMissingStemIsNoted(t *testing.T) {
	stems := tinySet(t, "s", mixbridge.Options{To: "wav", Layouts: []string{"5.1"}, Settings: map[string]string{"stems": "true"}})
	for _, chunk := range []string{"iXML", "JUNK"} { // with mixbridge's labels, and without
		folder := stems.plant(t, func(name, content string) (string, string) {
			return replacing(".*_C.wav", "")(name), strings.Replace(content, "iXML", chunk, 1)
		})
		_, result := convert(t, filepath.Join(folder, "s"), "a.wav", mixbridge.Options{})
		if loss, _ := lossOf(result, bridge.InputAssumed); !strings.Contains(loss.Message, "may be missing") {
			t.Errorf("%s: got %+v", chunk, result.Losses)
		}
	}
}

func TestASourceThatShrinksIsNamedAndLeavesNothing(t *testing.T) {
	for name, options := range map[string]mixbridge.Options{"a.wav": {}, "a.mxf": {}, "a.rpl": {}, "a.atmos": {}, "a.dml": targets["show.dml"]} {
		scene, out := open(t, write(t, tiny(1, bridge.L, bridge.R), name, options)), t.TempDir()
		for _, path := range scene.Origin.Files {
			if err := os.Truncate(path, 10); err != nil {
				t.Fatal(err)
			}
		}
		_, err := mixbridge.Write(t.Context(), scene, filepath.Join(out, "b.wav"), mixbridge.Options{})
		if err == nil || !strings.Contains(err.Error(), filepath.Dir(scene.Origin.Files[0])) || len(filesIn(t, out)) > 0 {
			t.Errorf("%s: got %v, or left output", name, err)
		}
	}
}

func TestHostileDocumentsAreCheapAndFetchNothing(t *testing.T) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	var calls atomic.Int32
	defer func() { _ = listener.Close() }()
	go func() {
		for c, err := listener.Accept(); err == nil; c, err = listener.Accept() {
			calls.Add(1)
			_ = c.Close()
		}
	}()
	url, entities := "http://"+listener.Addr().String(), `<!ENTITY e0 "ha">`
	for i := range 12 {
		entities += fmt.Sprintf(`<!ENTITY e%d "%s">`, i+1, strings.Repeat(fmt.Sprintf("&e%d;", i), 10))
	}
	adm, dcp := tinySet(t, "a.wav", mixbridge.Options{}), tinyDCP(t)
	for file, set := range map[string]fileSet{"a.rpl": {"a.rpl": ""}, "a.dml": {"a.dml": ""}, "a.wav": adm, "cpl.xml": dcp, "ASSETMAP.xml": dcp} {
		for text, want := range map[string]string{
			"<!DOCTYPE a [" + entities + "]><a>&e12;</a>":               "declaration",
			`<!DOCTYPE a [<!ENTITY e SYSTEM "` + url + `">]><a>&e;</a>`: "declaration",
			`<!DOCTYPE a SYSTEM "` + url + `"><a>&e;`:                   "line 1",
			strings.Repeat("<a>", 100_000):                              "64",
		} {
			edit, main := func(string) string { return strings.Replace(text, "<a>", "<CompositionPlaylist>", 1) }, ""
			if file == "a.wav" {
				edit, main = inAXML(edit), file
			}
			path := filepath.Join(set.with(t, file, edit), main)
			var before, after runtime.MemStats
			runtime.ReadMemStats(&before)
			_, err := mixbridge.Open(t.Context(), path, bridge.DecodeOptions{}, nil)
			runtime.ReadMemStats(&after)
			if spent := after.TotalAlloc - before.TotalAlloc; err == nil || !strings.Contains(err.Error(), file) || !strings.Contains(err.Error(), want) || spent > 256<<20 {
				t.Errorf("%s as %.30q: got %v after allocating %d bytes", file, text, err, spent)
			}
		}
	}
	if calls.Load() > 0 {
		t.Errorf("%d documents were fetched", calls.Load())
	}
}

func TestNoPlaylistLeavesItsFolderEvenWhenSalvaged(t *testing.T) {
	for part, set := range map[string]fileSet{
		".prm": tinySet(t, "a.rpl", mixbridge.Options{}), ".metadata": tinySet(t, "a.atmos", mixbridge.Options{}),
		"_C.wav": tinySet(t, "a.dml", targets["show.dml"]), "sound2": tinyDCP(t),
	} {
		folder, away := set.with(t, "", nil), filepath.Join(t.TempDir(), "away")
		link := filepath.Join(folder, set.named(part))
		if err := errors.Join(os.Rename(link, away), os.Symlink(away, link)); err != nil {
			t.Skip(err) // Windows may not allow links
		}
		if _, err := mixbridge.Open(t.Context(), folder, salvaging.Input, nil); err == nil || !strings.Contains(err.Error(), "--allow-outside") {
			t.Errorf("%s: got %v", part, err)
		}
		scene, err := mixbridge.Open(t.Context(), folder, bridge.DecodeOptions{AllowOutside: true}, nil)
		if err != nil {
			t.Fatal(part, err)
		}
		_ = scene.Close()
	}
	out, away := t.TempDir(), t.TempDir()
	if err := os.Symlink(away, filepath.Join(out, "audio")); err != nil {
		t.Fatal(err)
	}
	if _, err := mixbridge.Write(t.Context(), tiny(1), filepath.Join(out, "a.dml"), targets["show.dml"]); err != nil || len(filesIn(t, away)) > 0 {
		t.Errorf("writing beside a link gave %v, or followed it", err)
	}
}
