package testenv

import (
	"os"
	"path/filepath"
	"sync"
	"testing"

	"github.com/mixbridge/mixbridge/bridge"
)

// Files holds the content of the files of one folder, by name.
type Files = map[string]string

// Save writes files to a new temporary folder, and returns that.
func Save(tb testing.TB, files Files) string {
	tb.Helper()
	folder := tb.TempDir()
	for name, content := range files {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(content), 0o600); err != nil {
			tb.Fatal(err)
		}
	}
	return folder
}

// Decode opens a master until the test ends, and gives the codes of what was
// logged. The test fails if the format returns a scene that is not sound.
func Decode(tb testing.TB, format bridge.Format, path string, options bridge.DecodeOptions) (*bridge.Scene, []bridge.Code, error) {
	tb.Helper()
	var log bridge.Log
	scene, err := format.Decode(tb.Context(), path, options, &log)
	if err != nil {
		return nil, nil, err
	}
	tb.Cleanup(func() { _ = scene.Close() })
	if err := scene.Check(); err != nil {
		tb.Fatal(err)
	}
	var codes []bridge.Code
	for _, loss := range log.Losses() {
		codes = append(codes, loss.Code)
	}
	return scene, codes, nil
}

// Encode returns the files that a format writes for a scene.
func Encode(tb testing.TB, format bridge.Format, scene *bridge.Scene, options bridge.EncodeOptions) Files {
	tb.Helper()
	out, files := &output{files: map[string]*Memory{}}, Files{}
	if err := format.Encode(tb.Context(), scene, out, options, nil); err != nil {
		tb.Fatal(err)
	}
	for name, file := range out.files {
		files[name] = string(*file)
	}
	return files
}

// Blocks reads all the blocks of a signal.
func Blocks(tb testing.TB, blocks bridge.Blocks) (list bridge.BlockList) {
	tb.Helper()
	if err := bridge.EachBlock(blocks, func(b *bridge.Block) error { list = append(list, *b); return nil }); err != nil {
		tb.Fatal(err)
	}
	return list
}

// Memory is a bridge.File that is not on the disk.
type Memory []byte

// Write appends.
func (m *Memory) Write(p []byte) (int, error) {
	*m = append(*m, p...)
	return len(p), nil
}

// WriteAt replaces bytes that have been written.
func (m *Memory) WriteAt(p []byte, at int64) (int, error) { return copy((*m)[at:], p), nil }

type output struct {
	mu    sync.Mutex
	files map[string]*Memory
}

func (o *output) Create(name string) (bridge.File, error) {
	o.mu.Lock()
	defer o.mu.Unlock()
	o.files[name] = new(Memory)
	return o.files[name], nil
}
