package batch_test

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/mixbridge/mixbridge"
	"github.com/mixbridge/mixbridge/batch"
	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/report"
)

func feeds(layout string, stems bool) mixbridge.Options {
	options := mixbridge.Options{To: "wav", Layouts: []string{layout}}
	if stems {
		options.Settings = map[string]string{"stems": "true"}
	}
	return options
}

func TestASetIsOneMaster(t *testing.T) {
	in, _ := collection(t, "a.wav", "b.mxf", "c.rpl", "d.atmos", "show/e.dml", "two/r1.rpl", "two/r2.rpl")
	must(t, os.Rename(in+"/a.wav", in+"/a.dat"))
	master(t, in+"/plain.wav", feeds("5.1", false))
	master(t, in+"/stems", feeds("5.1", true))
	master(t, in+"/two/reference.wav", feeds("5.1", false))
	for _, name := range []string{"._a.wav", ".DS_Store", ".x.wav.mixbridge-partial/0.new", "notes.txt", "song.mp3", "show/poster.png"} {
		write(t, filepath.Join(in, name), "x")
	}
	write(t, in+"/nameless", "fLaC")
	out := in + "/out"
	for _, want := range []int{10, 0} {
		converted, found := convert(t, in, out, to("adm"))
		found.expect(t, map[string]report.BatchStatus{
			"a.dat": "done", "b.mxf": "done", "c.rpl": "done", "d.atmos": "done", "show/e.dml": "done", "two/r1.rpl": "done", "two/r2.rpl": "done",
			"plain.wav": "done", "stems": "done", "two/reference.wav": "done", "notes.txt": "ignored", "song.mp3": "unsupported", "nameless": "unsupported",
		})
		if converted != want {
			t.Errorf("converted %d, want %d", converted, want)
		}
	}
	if saved := read(t, out+"/show/e.wav.report.json"); !strings.Contains(saved, `"poster.png"`) || strings.Contains(saved, filepath.ToSlash(in)) {
		t.Errorf("the report lacks a file of the source, or has a path of this machine:\n%s", saved)
	}
}

func TestASetOwnsItsFilesHoweverItNamesThem(t *testing.T) {
	in, out := collection(t, "uri/a.rpl", "typed/a.atmos")
	for _, c := range []struct{ playlist, was, is, written string }{
		{"uri/a.rpl", "a_Obj_1.wav", "a bee.wav", "a%20bee.wav"},
		{"typed/a.atmos", "a.atmos.audio", "bee's.caf", `"bee's.caf"`},
		{"typed/a.atmos", "a.atmos.metadata", "b.atmos.metadata", "b.atmos.metadata # renamed"},
	} {
		playlist := filepath.Join(in, c.playlist)
		must(t, os.Rename(filepath.Join(filepath.Dir(playlist), c.was), filepath.Join(filepath.Dir(playlist), c.is)))
		write(t, playlist, strings.Replace(read(t, playlist), c.was, c.written, 1))
	}
	_, found := convert(t, in, out, to("adm"))
	found.expect(t, map[string]report.BatchStatus{"uri/a.rpl": "done", "typed/a.atmos": "done"})
}

func TestOutputsMayNotHoldTheSources(t *testing.T) {
	in, _ := collection(t, "a.wav")
	for _, out := range []string{in, filepath.Dir(in)} {
		if _, err := batch.Run(t.Context(), in, out, to("damf")); !errors.Is(err, bridge.ErrOptions) {
			t.Errorf("%s: got %v", out, err)
		}
	}
}

func TestADamagedSetIsOneFailure(t *testing.T) {
	in, out := collection(t, "good.wav", "cut/a.rpl", "short/a.rpl", "lost/a.rpl", "blank/a.rpl", "d1.atmos", "d2.atmos", "show/a.dml", "zero.mxf")
	halve(t, in+"/cut/a.rpl")
	halve(t, in+"/short/a_Obj_1.wav")
	must(t, os.Remove(in+"/lost/a.rpl"))
	write(t, in+"/blank/a.rpl", "")
	write(t, in+"/d1.atmos", "\x00\x00")
	must(t, os.Remove(in+"/d2.atmos"))
	halve(t, in+"/show/a.dml")
	write(t, in+"/zero.mxf", "\x00\x00\x00\x00")
	write(t, in+"/dcp/ASSETMAP.xml", "<AssetMap><Path>")
	master(t, in+"/dcp/reel.mxf", mixbridge.Options{})
	master(t, in+"/mixed", feeds("2.0", true))
	master(t, in+"/mixed/whole.wav", feeds("5.1", false))
	_, found := convert(t, in, out, to("adm"))
	for source, entry := range found {
		if strings.HasPrefix(source, "lost/") {
			delete(found, source)
			if _, twice := found["lost"]; twice {
				t.Errorf("%s is listed by itself", source)
			}
			found["lost"] = entry
		}
	}
	found.expect(t, map[string]report.BatchStatus{
		"good.wav": "done", "cut/a.rpl": "failed", "short/a.rpl": "failed", "lost": "failed", "blank/a.rpl": "failed",
		"d1.atmos": "failed", "d2.atmos.audio": "failed", "show/a.dml": "failed", "zero.mxf": "failed", "dcp": "failed",
		"mixed/whole.wav": "done", "mixed/mixed_L.wav": "failed", "mixed/mixed_R.wav": "failed",
	})
}

func TestClashesStopTheBatchBeforeItStarts(t *testing.T) {
	for _, pair := range [][]string{
		{"a.wav", "a.mxf"}, {"Reel.wav", "reel.mxf"}, {"caf\u00e9.wav", "cafe\u0301.mxf"},
		{"a.wav", "a.damf/b.wav"}, {"a.wav", "A.damf.report.json/b.wav"}, {"x.wav", "summary.csv/b.wav"},
	} {
		in, out := collection(t, pair...)
		_, err := batch.Run(t.Context(), in, out, to("damf"))
		if err == nil || !strings.Contains(err.Error(), "would share the output name") {
			t.Errorf("%q: got %v", pair, err)
		}
		if _, err := os.Stat(out); !errors.Is(err, fs.ErrNotExist) {
			t.Errorf("%q: the output folder was made", pair)
		}
	}
}
