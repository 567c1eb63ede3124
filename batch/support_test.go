package batch_test

import (
	"crypto/sha256"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/mixbridge/mixbridge"
	"github.com/mixbridge/mixbridge/batch"
	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/report"
)

var epoch = time.Unix(1_700_000_000, 0)

func to(format string) batch.Options {
	return batch.Options{Convert: mixbridge.Options{To: format, Time: epoch}}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// master writes one frame of a buzzing object, in the format that its name says.
func master(t *testing.T, path string, options mixbridge.Options) {
	t.Helper()
	buzz := make([]int32, 2000)
	for i := range buzz {
		buzz[i] = int32(i%100-50) << 12
	}
	scene := &bridge.Scene{
		SampleRate: 48000, Length: 2000, FrameRate: bridge.NewRate(24, 1), Audio: bridge.Samples{buzz},
		Objects: []bridge.Object{{
			Element: bridge.Element{ID: "1", Name: "Bee"},
			Signal:  bridge.Signal{Blocks: bridge.BlockList{{End: 2000, State: bridge.PlainState(bridge.Cartesian(-1, 0.5, 0))}}},
		}},
	}
	options.Time, options.Force, options.FailOn = epoch, true, bridge.Never
	_, err := mixbridge.Write(t.Context(), scene, path, options)
	must(t, err)
}

// collection makes an input folder with masters of these names, and names an
// output folder beside it.
func collection(t *testing.T, names ...string) (in, out string) {
	t.Helper()
	root := t.TempDir()
	for _, name := range names {
		master(t, filepath.Join(root, "in", name), mixbridge.Options{})
	}
	return filepath.Join(root, "in"), filepath.Join(root, "out")
}

func write(t *testing.T, path, content string) {
	t.Helper()
	must(t, os.MkdirAll(filepath.Dir(path), 0o777))
	must(t, os.WriteFile(path, []byte(content), 0o666))
}

func read(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	must(t, err)
	return string(data)
}

func halve(t *testing.T, path string) {
	t.Helper()
	content := read(t, path)
	write(t, path, content[:len(content)/2])
}

type entries map[string]report.BatchEntry

// convert runs a batch, and returns how many masters it converted.
func convert(t *testing.T, in, out string, options batch.Options) (int, entries) {
	t.Helper()
	result, err := batch.Run(t.Context(), in, out, options)
	must(t, err)
	found := entries{}
	for entry, err := range result.Summary.Entries {
		must(t, err)
		found[entry.Source] = entry
	}
	must(t, result.Close())
	return result.Converted, found
}

func (e entries) expect(t *testing.T, want map[string]report.BatchStatus) {
	t.Helper()
	got := map[string]report.BatchStatus{}
	for source, entry := range e {
		got[source] = entry.Status
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Fatalf("statuses (-want +got):\n%s\n%+v", diff, e)
	}
}

// tree returns the checksum of every file under a folder, and every folder.
func tree(t *testing.T, root string) map[string]string {
	t.Helper()
	files := map[string]string{}
	must(t, fs.WalkDir(os.DirFS(root), ".", func(name string, entry fs.DirEntry, err error) error {
		if files[name] = "folder"; err == nil && !entry.IsDir() {
			files[name] = fmt.Sprintf("%x", sha256.Sum256([]byte(read(t, filepath.Join(root, name)))))
		}
		return err
	}))
	return files
}

func sameTrees(t *testing.T, want, got string) {
	t.Helper()
	if diff := cmp.Diff(tree(t, want), tree(t, got)); diff != "" {
		t.Fatalf("the folders differ (-want +got):\n%.3000s", diff)
	}
}
