package mixbridge_test

import (
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/mixbridge/mixbridge"
	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/report"
)

func open(t *testing.T, path string) *bridge.Scene {
	t.Helper()
	scene, err := mixbridge.Open(t.Context(), path, bridge.DecodeOptions{}, nil)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := scene.Close(); err != nil {
			t.Error(err)
		}
	})
	return scene
}

// write saves a scene under a name in a new folder.
func write(t *testing.T, scene *bridge.Scene, name string, options mixbridge.Options) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if _, err := mixbridge.Write(t.Context(), scene, path, options); err != nil {
		t.Fatal(err)
	}
	return path
}

// convert converts a master to a name in a new folder.
func convert(t *testing.T, in, name string, options mixbridge.Options) (string, *report.Conversion) {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	result, err := mixbridge.Convert(t.Context(), in, path, options)
	if err != nil {
		t.Fatal(err)
	}
	return path, result
}

func tracksOf(t *testing.T, scene *bridge.Scene) [][]int32 {
	t.Helper()
	tracks := make([][]int32, scene.Audio.Tracks())
	for i := range tracks {
		tracks[i] = make([]int32, scene.Length)
	}
	err := bridge.EachSpan(t.Context(), scene.Audio, 0, scene.Length, func(at int64, span *bridge.Span) error {
		for i := range tracks {
			copy(tracks[i][at:], span.Track(i))
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return tracks
}

func blocksOf(t *testing.T, object bridge.Object) (blocks []bridge.Block) {
	t.Helper()
	err := bridge.EachBlock(object.Blocks, func(b *bridge.Block) error {
		blocks = append(blocks, *b)
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return blocks
}

func lossOf(result *report.Conversion, code bridge.Code) (bridge.Loss, bool) {
	i := slices.IndexFunc(result.Losses, func(l bridge.Loss) bool { return l.Code == code })
	if i < 0 {
		return bridge.Loss{}, false
	}
	return result.Losses[i], true
}

// filesIn returns the content of every file below a folder, hidden ones too.
func filesIn(t *testing.T, root string) map[string]string {
	t.Helper()
	files := map[string]string{}
	err := fs.WalkDir(os.DirFS(root), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		content, err := os.ReadFile(filepath.Join(root, name))
		files[name] = string(content)
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return files
}

// targets names an output for every format that needs nothing but a scene.
var targets = map[string]mixbridge.Options{
	"dolby.wav": {Profile: "dolby"}, "strict.wav": {Profile: "bs2076"},
	"cinema.mxf": {}, "raw.iab": {}, "imf.mxf": {To: "imf-iab"},
	"set.rpl": {}, "set.atmos": {},
	"show.dml": {Layouts: []string{"5.1"}}, "feeds": {To: "wav", Layouts: []string{"2.0"}},
}
