package dcp_test

import (
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/mixbridge/mixbridge"
	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/dcpgen"
	"github.com/mixbridge/mixbridge/internal/mxf"
	"github.com/mixbridge/mixbridge/internal/pcm"
	"github.com/mixbridge/mixbridge/report"
)

const length = 96000 // of a generated OV

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func check(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}

func fails(t *testing.T, err, kind error, words ...string) {
	t.Helper()
	if !errors.Is(err, kind) || slices.ContainsFunc(words, func(w string) bool { return !strings.Contains(err.Error(), w) }) {
		t.Errorf("got %v, want %v with %q", err, kind, words)
	}
}

// signal returns what a channel of a generated OV plays.
func signal(channel, n int) []int32 {
	samples := make([]int32, n)
	for i := range samples {
		samples[i] = dcpgen.Sample(channel, int64(i))
	}
	return samples
}

// mix is one object at the front left, with no frame rate.
func mix(n int) *bridge.Scene {
	state := bridge.PlainState(bridge.Position{Coordinates: [3]float64{-1, 1, 0}})
	return &bridge.Scene{SampleRate: 48000, Length: int64(n), Audio: bridge.Samples{signal(99, n)}, Objects: []bridge.Object{
		{Element: bridge.Element{ID: "object"}, Signal: bridge.Signal{Blocks: bridge.BlockList{{End: int64(n), State: state}}}},
	}}
}

// over gives the options for a version file. The settings are names and values.
func over(ov string, settings ...string) mixbridge.Options {
	o := mixbridge.Options{To: "dcp", Verify: true, Settings: map[string]string{"ov": ov}}
	for pair := range slices.Chunk(settings, 2) {
		o.Settings[pair[0]] = pair[1]
	}
	return o
}

func try(tb testing.TB, scene *bridge.Scene, options mixbridge.Options) (string, *report.Conversion, error) {
	tb.Helper()
	folder := tb.TempDir()
	result, err := mixbridge.Write(tb.Context(), scene, filepath.Join(folder, "vf"), options)
	if err != nil && len(must(os.ReadDir(folder))) > 0 {
		tb.Errorf("something was written in spite of: %v", err)
	}
	return filepath.Join(folder, "vf"), result, err
}

func pack(tb testing.TB, scene *bridge.Scene, options mixbridge.Options) (path, notes string) {
	tb.Helper()
	path, result, err := try(tb, scene, options)
	check(tb, err)
	for _, l := range result.Losses {
		notes += l.Message
	}
	return path, notes
}

func one(tb testing.TB, folder, pattern string) string {
	tb.Helper()
	found := must(filepath.Glob(filepath.Join(folder, pattern)))
	if len(found) != 1 {
		tb.Fatalf("%s matches %q", pattern, found)
	}
	return found[0]
}

func content(tb testing.TB, folder, pattern string) string {
	tb.Helper()
	return string(must(os.ReadFile(one(tb, folder, pattern))))
}

// edit replaces the first match of an expression in a file.
func edit(tb testing.TB, folder, pattern, expression, replacement string) {
	tb.Helper()
	text := content(tb, folder, pattern)
	at := regexp.MustCompile(expression).FindStringIndex(text)
	if at == nil {
		tb.Fatalf("%s has no %s", pattern, expression)
	}
	check(tb, os.WriteFile(one(tb, folder, pattern), []byte(text[:at[0]]+replacement+text[at[1]:]), 0o666))
}

// mainSound reads the channels of a package's new sound files, without the reader under test.
func mainSound(t *testing.T, folder string) (channels [16][]int32, descriptor mxf.PCM) {
	t.Helper()
	for _, pattern := range []string{"sound_r1*", "sound_r2*"} {
		data := content(t, folder, pattern)
		f := must(mxf.Open(strings.NewReader(data), int64(len(data))))
		descriptor = f.PCM
		for _, at := range must(f.Body()).Essence {
			samples := make([]int32, at.Length/3)
			pcm.Int24s(samples, []byte(data[at.Offset:at.End()]))
			for i, v := range samples {
				channels[i%16] = append(channels[i%16], v)
			}
		}
	}
	return channels, descriptor
}

func open(t *testing.T, path string, options bridge.DecodeOptions) (*bridge.Scene, [][]int32) {
	t.Helper()
	scene, err := mixbridge.Open(t.Context(), path, options, nil)
	check(t, err)
	t.Cleanup(func() { check(t, scene.Close()) })
	check(t, scene.Check())
	tracks := make([][]int32, scene.Audio.Tracks())
	check(t, bridge.EachSpan(t.Context(), scene.Audio, 0, scene.Length, func(at int64, span *bridge.Span) error {
		for i := range tracks {
			tracks[i] = append(tracks[i], make([]int32, span.Len())...)
			copy(tracks[i][at:], span.Track(i))
		}
		return nil
	}))
	return scene, tracks
}

func silent(samples []int32) bool {
	return len(samples) > 0 && !slices.ContainsFunc(samples, func(v int32) bool { return v != 0 })
}
