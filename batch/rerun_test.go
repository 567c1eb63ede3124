package batch_test

import (
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/mixbridge/mixbridge"
	"github.com/mixbridge/mixbridge/batch"
	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/report"
)

// flip changes a byte near the end of a file, and can keep the file's time.
func flip(t *testing.T, path string, stealthy bool) {
	t.Helper()
	info, err := os.Stat(path)
	must(t, err)
	content := []byte(read(t, path))
	content[len(content)-9] ^= 1
	write(t, path, string(content))
	if stealthy {
		must(t, os.Chtimes(path, time.Time{}, info.ModTime()))
	}
}

func TestARerunRedoesOnlyWhatChanged(t *testing.T) {
	in, out := collection(t, "a.wav", "set/b.atmos")
	options := to("rpl")
	for _, step := range []struct {
		name   string
		change func()
		want   int
	}{
		{"first", func() {}, 2},
		{"nothing", func() {}, 0},
		{"a source touched", func() { must(t, os.Chtimes(in+"/a.wav", epoch, epoch)) }, 0},
		{"an output touched", func() { must(t, os.Chtimes(out+"/a.rpl/a.rpl", epoch, epoch)) }, 0},
		{"a companion of the source", func() { flip(t, in+"/set/b.atmos.audio", false) }, 1},
		{"a companion of the output gone", func() { must(t, os.Remove(out+"/a.rpl/a_Obj_0.prm")) }, 1},
		{"the report gone", func() { must(t, os.Remove(out+"/a.rpl.report.json")) }, 1},
		{"an output altered", func() { flip(t, out+"/a.rpl/a_Obj_0.wav", false) }, 1},
		{"rot, unseen", func() { flip(t, out+"/a.rpl/a_Obj_0.wav", true) }, 0},
		{"rot, rehashed", func() { options.Rehash = true }, 1},
		{"rehashed again", func() {}, 0},
		{"the options", func() { options.Convert.Gain = -3 }, 2},
	} {
		step.change()
		if got, found := convert(t, in, out, options); got != step.want {
			t.Fatalf("%s: converted %d, want %d: %+v", step.name, got, step.want, found)
		}
	}
	convert(t, in, out+"2", options)
	sameTrees(t, out+"2", out)
}

func TestOtherFilesAreNeverReplaced(t *testing.T) {
	in, out := collection(t, "a.wav", "b.wav", "c.wav", "d.wav")
	theirs := []string{"a.damf/a.atmos", "b.damf/b.atmos.audio", "c.damf.report.json", "d.damf/notes.txt"}
	for _, name := range theirs {
		write(t, filepath.Join(out, name), "mine")
	}
	options := to("damf")
	for range 2 {
		_, found := convert(t, in, out, options)
		found.expect(t, map[string]report.BatchStatus{"a.wav": "failed", "b.wav": "failed", "c.wav": "failed", "d.wav": "done"})
		options.Convert.Gain--
	}
	for _, name := range theirs {
		if read(t, filepath.Join(out, name)) != "mine" {
			t.Errorf("%s was replaced", name)
		}
	}
	write(t, out+"2/summary.csv", "mine")
	if _, err := batch.Run(t.Context(), in, out+"2", options); err == nil || read(t, out+"2/summary.csv") != "mine" {
		t.Errorf("another's summary: %v", err)
	}
}

func TestAGoodOutputOutlivesItsSource(t *testing.T) {
	in, out := collection(t, "damaged.wav", "gone.wav", "refused.wav")
	options := to("rpl")
	convert(t, in, out, options)
	before := tree(t, out)

	halve(t, in+"/damaged.wav")
	must(t, os.Remove(in+"/gone.wav"))
	options.Convert.FailOn = bridge.Note
	_, found := convert(t, in, out, options)
	found.expect(t, map[string]report.BatchStatus{"damaged.wav": "failed", "gone.wav": "stale", "refused.wav": "refused"})
	after := tree(t, out)
	for name, sum := range before {
		if strings.Contains(name, ".rpl") && after[name] != sum {
			t.Errorf("%s was not kept", name)
		}
	}
	if !strings.Contains(read(t, filepath.Join(out, found["refused.wav"].Report)), `"outcome": "refused"`) {
		t.Error("the refusal has no report")
	}
	_, found = convert(t, in, out, to("rpl"))
	if tree(t, out)["refused.rpl.refused.json"] != "" || found["refused.wav"].Status != report.BatchDone {
		t.Errorf("the refusal stands: %+v", found)
	}
}

// This state is as version 1 wrote it, and must open for ever.
func TestTheFirstStateOpens(t *testing.T) {
	in, out := collection(t)
	// The source is no master, so only a record that is understood makes it done.
	write(t, in+"/a.mxf", "abc")
	write(t, out+"/a.wav", "abc")
	const sum = `"bytes":3,"modified":5,"sha256":"ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad"`
	write(t, out+"/.mixbridge/state.json", `{"version":1,"bagit":false}`)
	write(t, out+"/.mixbridge/records/bc/bc30c538c410e224b945ab8441b7a5db.json", `{"version":1,"output":"a.wav",
		"options":{"source-date-epoch":"1700000000","to":"adm"},"entry":{"source":"a.mxf","status":"done","worst":"rounded"},
		"sources":[{"name":"a.mxf",`+sum+`}],"outputs":[{"name":"a.wav",`+sum+`}]}`)
	_, found := convert(t, in, out, to("adm"))
	found.expect(t, map[string]report.BatchStatus{"a.mxf": "done"})

	write(t, out+"/.mixbridge/state.json", `{"version":2}`)
	if _, err := batch.Run(t.Context(), in, out, to("adm")); err == nil || !strings.Contains(err.Error(), "later mixbridge") {
		t.Errorf("a later state: %v", err)
	}
}

func TestAnotherSourceNeverTakesTheOutputOfOneThatHasGone(t *testing.T) {
	in, out := collection(t, "a.mxf")
	convert(t, in, out, to("adm"))
	before := tree(t, out)
	must(t, os.Remove(filepath.Join(in, "a.mxf")))
	master(t, filepath.Join(in, "a.wav"), mixbridge.Options{Title: "another"})
	if _, err := batch.Run(t.Context(), in, out, to("adm")); err == nil || !strings.Contains(err.Error(), "a.mxf of an earlier run") {
		t.Errorf("got %v", err)
	}
	if !maps.Equal(tree(t, out), before) {
		t.Error("the earlier output changed")
	}
}
