package mixbridge_test

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"sync/atomic"
	"testing"
	"time"

	"github.com/mixbridge/mixbridge"
	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/synth"
	"github.com/mixbridge/mixbridge/internal/testenv"
	"github.com/mixbridge/mixbridge/mapping"
	"github.com/mixbridge/mixbridge/report"
)

// short returns five frames of the demo.
func short(t *testing.T) *bridge.Scene {
	t.Helper()
	scene, err := mapping.Trim(t.Context(), synth.Demo(), 48000, 58000, nil)
	if err != nil {
		t.Fatal(err)
	}
	scene.Start = 0
	return scene
}

var errInjected = errors.New("injected")

// fullDisk is an output whose n-th operation, and every later one, fails.
type fullDisk struct{ left atomic.Int64 }

func (d *fullDisk) spend(n int) (int, error) {
	if d.left.Add(-1) < 0 {
		return 0, errInjected
	}
	return n, nil
}

func (d *fullDisk) Create(string) (bridge.File, error) {
	_, err := d.spend(0)
	return d, err
}

func (d *fullDisk) Replace(name string) (bridge.File, error) { return d.Create(name) }

func (d *fullDisk) Place(_ context.Context, name, _ string) error {
	_, err := d.Create(name)
	return err
}

func (d *fullDisk) Write(p []byte) (int, error)            { return d.spend(len(p)) }
func (d *fullDisk) WriteAt(p []byte, _ int64) (int, error) { return d.spend(len(p)) }

// encoderFor fits a scene to a target, and returns what writes it to any output.
func encoderFor(t *testing.T, scene *bridge.Scene, name string, options mixbridge.Options) func(bridge.Output) error {
	t.Helper()
	format, err := mixbridge.Target(name, options)
	if err != nil {
		t.Fatal(err)
	}
	encoding := bridge.EncodeOptions{Name: name, Folder: t.TempDir(), Profile: options.Profile, Settings: options.Settings}
	for _, name := range options.Layouts {
		layout, _ := bridge.ParseLayout(name)
		encoding.Layouts = append(encoding.Layouts, layout)
	}
	limits, err := format.Limits(scene, encoding)
	if err != nil {
		t.Fatal(err)
	}
	fitted, err := mapping.Fit(t.Context(), scene, limits, mapping.Options{}, nil)
	if err != nil {
		t.Fatal(err)
	}
	return func(out bridge.Output) error { return format.Encode(t.Context(), fitted.Scene, out, encoding, nil) }
}

func TestEveryEncoderFailsOnEveryFailedWrite(t *testing.T) {
	scene := short(t)
	scene.Audio = bridge.Samples(tracksOf(t, scene)) // it is read hundreds of times
	for name, options := range targets {
		encode := encoderFor(t, scene, name, options)
		for allowed, failed := int64(0), true; failed; allowed++ {
			disk := new(fullDisk)
			disk.left.Store(allowed)
			err := encode(disk)
			if failed = disk.left.Load() < 0; failed != errors.Is(err, errInjected) || !failed && err != nil {
				t.Fatalf("%s, with the disk full after %d steps: %v", name, allowed, err)
			}
		}
	}
}

// vanishing is audio that cannot be read past a sample.
type vanishing struct {
	bridge.Audio
	bridge.AudioReader
	left int
}

func (v vanishing) Reader(start int64) (_ bridge.AudioReader, err error) {
	v.AudioReader, err = v.Audio.Reader(start)
	return &v, err
}

func (v *vanishing) Read(span *bridge.Span, n int) error {
	if v.left -= n; v.left < 0 {
		return errInjected
	}
	return v.AudioReader.Read(span, n)
}

func TestAnInterruptionLeavesTheEarlierOutputAlone(t *testing.T) {
	for name, options := range targets {
		path := write(t, short(t), name, options)
		before := filesIn(t, filepath.Dir(path))
		options.Force, options.Title = true, "another"

		broken := short(t)
		broken.Audio = vanishing{Audio: broken.Audio, left: 8000}
		if _, err := mixbridge.Write(t.Context(), broken, path, options); !errors.Is(err, errInjected) {
			t.Errorf("%s from a vanishing source: %v", name, err)
		}
		ctx, interrupt := context.WithCancel(t.Context())
		options.Progress = func(mixbridge.Progress) { interrupt() }
		if _, err := mixbridge.Write(ctx, short(t), path, options); !errors.Is(err, context.Canceled) {
			t.Errorf("%s, interrupted: %v", name, err)
		}
		if !maps.Equal(filesIn(t, filepath.Dir(path)), before) {
			t.Errorf("%s: the folder changed", name)
		}
	}
}

func TestClippingRefusesAndItsHintMendsIt(t *testing.T) {
	path := filepath.Join(t.TempDir(), "reel.mxf")
	result, err := mixbridge.Write(t.Context(), short(t), path, mixbridge.Options{Gain: 30})
	if !errors.Is(err, mixbridge.ErrRefused) || result.Outcome != report.Refused || len(filesIn(t, filepath.Dir(path))) > 0 {
		t.Fatalf("got %v, or left output", err)
	}
	clipped, _ := lossOf(result, bridge.AudioClipped)
	var gain float64
	if _, err := fmt.Sscanf(clipped.Hint, "--gain %f", &gain); err != nil {
		t.Fatalf("the hint is %q", clipped.Hint)
	}
	if _, err := mixbridge.Write(t.Context(), short(t), path, mixbridge.Options{Gain: gain + 0.2, DryRun: true}); !errors.Is(err, mixbridge.ErrRefused) {
		t.Errorf("0.2 dB above the hint gave %v", err)
	}
	if _, err := mixbridge.Write(t.Context(), short(t), path, mixbridge.Options{Gain: gain, Verify: true}); err != nil {
		t.Errorf("the hint gave %v", err)
	}
}

func TestNoFileOfTheSourceIsEverReplaced(t *testing.T) {
	playlist := write(t, short(t), "set.rpl", mixbridge.Options{})
	before := filesIn(t, filepath.Dir(playlist))
	for _, path := range open(t, playlist).Origin.Files {
		if _, err := mixbridge.Convert(t.Context(), playlist, path, mixbridge.Options{To: "adm", Force: true}); err == nil {
			t.Errorf("%s was replaced", path)
		}
	}
	if !maps.Equal(filesIn(t, filepath.Dir(playlist)), before) {
		t.Error("the source changed")
	}
}

func TestAFixedTimeGivesTheSameBytesAtAnyNumberOfThreads(t *testing.T) {
	master := write(t, short(t), "master.wav", mixbridge.Options{})
	for name, options := range targets {
		options.Time, options.Threads = time.Unix(1e9, 0), 1
		one, _ := convert(t, master, name, options)
		options.Threads = 7
		many, _ := convert(t, master, name, options)
		if !maps.Equal(filesIn(t, filepath.Dir(one)), filesIn(t, filepath.Dir(many))) {
			t.Errorf("%s differs", name)
		}
	}
}

func TestAMasterOver4GiB(t *testing.T) {
	testenv.Corpus(t) // too heavy for a first run in a fresh clone
	made := synth.Film(240).Scene()
	path := write(t, made, "long.wav", mixbridge.Options{Verify: true})
	info, err := os.Stat(path)
	if err != nil || info.Size() <= 1<<32 {
		t.Fatalf("the master has %v bytes: %v", info, err)
	}
	if got := testenv.Run(t, "ffprobe", "-v", "error", "-show_entries", "stream=duration_ts,channels", "-of", "csv", path); got != "stream,128,11520000\n" {
		t.Errorf("ffprobe says %q", got)
	}
}

func TestAReportThatFailsCostsNoEarlierOutput(t *testing.T) {
	path := write(t, short(t), "reel.mxf", mixbridge.Options{})
	before := filesIn(t, filepath.Dir(path))
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	for _, options := range []mixbridge.Options{
		{Approve: func(*report.Conversion) error { return errInjected }},
		{Survey: true, Progress: func(p mixbridge.Progress) {
			if p.Step == "drawing" {
				interrupt()
			}
		}},
	} {
		options.Force, options.Gain = true, -3
		if _, err := mixbridge.Write(ctx, short(t), path, options); err == nil || !maps.Equal(filesIn(t, filepath.Dir(path)), before) {
			t.Errorf("got %v, or the earlier output has changed", err)
		}
	}
}
