package damf

import (
	"bytes"
	"errors"
	"io"
	"path/filepath"
	"strings"
	"testing"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/caf"
	"github.com/mixbridge/mixbridge/internal/testenv"
)

const (
	seedManifest = `version: 0.5.1
presentations:
  - metadata: e
    audio: a
    offset: 3598.0
    ffoa: 3600
    fps: 29.97df
    bedInstances:
      - channels:
          - channel: LFE
            ID: 3
    objects:
      - description: Café
        ID: 10
`
	seedEvents = "events:\n- ID: 10\n  pos: [-1, 1, 0]\n  rampLength: 9\n- samplePos: 5\n  gain: -20\n"
)

// FuzzDecode reads a file set plainly, with salvage or as a validation. Only the
// names of its files are on the disk, where the paths of a manifest are resolved.
func FuzzDecode(f *testing.F) {
	for mode := range byte(3) {
		f.Add(seedManifest, seedEvents, mode)
		f.Add(strings.Replace(seedManifest, "metadata: e", "metadata: "+strings.Repeat("z", 300), 1), "", mode)
	}
	f.Add(seedManifest+"    trimMode: {NoSurroundsNoHeights: &a {centerTrim: 1}}\n    other: *a\n", "{events: [{ID: 10, pos: [0, 0, 1]}]}", byte(0))
	f.Add(seedManifest+"    type: cinema\n    warpMode: LoRo\n    bedDistribution: on\n    note: |\n      a\n      b\n    ? [c]\n    : !d 'e'\n", seedEvents, byte(0))
	f.Add("presentations: [{audio: A, metadata: e, channels: [{name: Ls, bed: true, ID: 3}, {bed: Lb, ID: 10}]}]", seedEvents, byte(1))
	for _, kept := range []string{
		"a: |2+\n        b\n      c\n\n", "a: \"b\\Nc\\Ld\\Pe\"", "a: 'b\u2028      c\n\n      d'", "a: >\n      b\u2029      c\n", "a: |\n      \tb\u0085      c",
		"\"---\": ['...', {? b}]", "scBedConfiguration:\n    - 1\n    - 2", "TYPE: !!str Cinema", "? \"a\\nb\"\n    : !!binary AA==",
	} {
		f.Add(seedManifest+"    "+kept+"\n", seedEvents, byte(0))
	}
	folder := testenv.Save(f, testenv.Files{"a": "", "e": ""})
	audio := string(caf.Format{Channels: 2, SampleRate: 48000, Bits: 16}.Header(100)) + strings.Repeat("\x00", 400)
	testenv.MinimiseBriefly(f)
	f.Fuzz(func(t *testing.T, manifest, events string, mode byte) {
		files := testenv.Files{"m": manifest, "a": audio, "e": events}
		d := newDecoder(filepath.Join(folder, "m"), bridge.DecodeOptions{Salvage: mode%3 == 1}, new(bridge.Log))
		d.open = func(_ *bridge.Scene, path string) (*io.SectionReader, error) {
			return section(files[strings.ToLower(filepath.Base(path))]), nil
		}
		if mode%3 == 2 {
			d.findings = new(bridge.Findings)
		}
		defer d.scene.Close() //nolint:errcheck // it was only read
		err := d.read(t.Context())
		if _, placed := errors.AsType[*bridge.InputError](err); err != nil && !placed {
			t.Fatalf("the error names no file: %v", err)
		}
		if err != nil {
			return
		}
		if err := d.scene.Check(); err != nil {
			t.Fatal(err)
		}
		checkRewrite(t, d.scene)
	})
}

// checkRewrite reads back the manifest that would be written, with the keys
// that were kept from the source.
func checkRewrite(t *testing.T, scene *bridge.Scene) {
	t.Helper()
	written, err := marshalManifest(scene, bridge.EncodeOptions{Name: "m"}, nil)
	if err != nil {
		return // it has no bed, which the fitter would add
	}
	root, _, err := readTree(bytes.NewReader(written))
	if err != nil {
		t.Fatalf("%v in\n%s", err, written)
	}
	back := &bridge.Scene{SampleRate: scene.SampleRate}
	m, err := newManifest(root, back, nil)
	if err == nil {
		_, _ = m.take("audio"), m.take("metadata")
		err = m.read()
	}
	if err != nil || len(m.ids) != scene.Audio.Tracks() || len(back.Extras) != len(scene.Extras) || back.Playback != scene.Playback {
		t.Fatalf("%v: read %d extras of %d from\n%s", err, len(back.Extras), len(scene.Extras), written)
	}
}

func section(content string) *io.SectionReader {
	return io.NewSectionReader(strings.NewReader(content), 0, int64(len(content)))
}

// FuzzEvents spends nothing on a manifest, so it goes deeper into events.
func FuzzEvents(f *testing.F) {
	testenv.MinimiseBriefly(f)
	f.Add("events:\n- ID: 1\n  pos: [0,5, 1, 0]\n  rampLength: 9\n- gain: -inf\n- samplePos: 5\n  pos:\n  - 1\n  - 1\n  - 0\n")
	f.Add("sampleRate: 48000\nevents:\n  - ID: 0\n    active: 'no' # off\n  - samplePos: 99\n    active: true\n    size3D: [0, 0, 1]\n")
	f.Fuzz(func(t *testing.T, events string) {
		d := decoder{scene: &bridge.Scene{
			SampleRate: 48000, Length: 100, Audio: make(bridge.Samples, 2),
			Beds:    []bridge.Bed{{Element: bridge.Element{ID: "bed"}, Channels: []bridge.Channel{{Speaker: bridge.L}}}},
			Objects: []bridge.Object{{Element: bridge.Element{ID: "1"}}},
		}, options: bridge.DecodeOptions{Salvage: true}}
		if err := d.readEvents(t.Context(), "a", section(events), d.timelines([]int64{0, 1})); err != nil {
			t.Errorf("salvage failed: %v", err)
		}
		if err := d.scene.Check(); err != nil {
			t.Error(err)
		}
	})
}
