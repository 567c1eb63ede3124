package proof

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/mixbridge/mixbridge"
	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/scenegen"
	"github.com/mixbridge/mixbridge/mapping"
	"github.com/mixbridge/mixbridge/mapping/compare"
)

// TestMain makes the usual run short and repeatable. Flags that are given, such
// as -rapid.checks=5000 -rapid.seed=0, still count.
func TestMain(m *testing.M) {
	for name, value := range map[string]string{"rapid.seed": "1", "rapid.checks": "8", "rapid.shrinktime": "2s", "rapid.nofailfile": "true"} {
		if err := flag.Set(name, value); err != nil {
			panic(err)
		}
	}
	os.Exit(m.Run())
}

// A tester is a *testing.T or a *rapid.T.
type tester interface {
	Helper()
	Cleanup(func())
	Context() context.Context
	Fatalf(format string, args ...any)
}

// A trip is a scene written and read back.
type trip struct {
	// source is what was given, less any leader that the target cuts off.
	given, source, output *bridge.Scene
	losses                []bridge.Loss
}

// convert writes a scene under root and reads it back. It returns nil if the
// target says that it cannot hold the scene.
func convert(t tester, root string, scene *bridge.Scene, to target) *trip {
	t.Helper()
	return convertWith(t, root, scene, to, mixbridge.Options{})
}

func convertWith(t tester, root string, scene *bridge.Scene, to target, options mixbridge.Options) *trip {
	t.Helper()
	folder, err := os.MkdirTemp(root, "")
	if err != nil {
		t.Fatalf("%v", err)
	}
	t.Cleanup(func() { _ = os.RemoveAll(folder) }) // root goes in any case
	path := filepath.Join(folder, "mix"+to.ending)
	report, err := mixbridge.Write(t.Context(), scene, path, to.complete(t, options, scene, folder))
	if errors.Is(err, bridge.ErrDoesNotFit) {
		return nil
	}
	if err != nil {
		t.Fatalf("writing %v: %v\n%s", to, err, scenegen.Sketch(scene))
	}
	var log bridge.Log
	output, err := mixbridge.Open(t.Context(), path, bridge.DecodeOptions{}, &log)
	if err != nil {
		t.Fatalf("reading %v back: %v\n%s", to, err, scenegen.Sketch(scene))
	}
	t.Cleanup(func() { _ = output.Close() }) // it was only read
	r := &trip{scene, scene, output, report.Losses}
	if slices.ContainsFunc(r.losses, func(l bridge.Loss) bool { return l.Code == bridge.Trimmed }) {
		r.source = withoutLeader(t, scene)
	}
	if err := output.Check(); err != nil {
		t.Fatalf("%v reads back as a broken scene: %v\n%v", to, err, r)
	}
	// A DCP has the OV's main sound too, and is read for its immersive mix.
	lost := slices.DeleteFunc(log.Losses(), func(l bridge.Loss) bool {
		return to.format == "dcp" && l.Code == bridge.AlternativeLeftOut && l.Accepted
	})
	if worst := worstOf(lost); worst.Severity > bridge.Note {
		t.Fatalf("reading %v back loses something: %s\n%v", to, worst.Message, r)
	}
	return r
}

// withoutLeader returns the source as a target with no offset asks it to be.
func withoutLeader(t tester, scene *bridge.Scene) *bridge.Scene {
	t.Helper()
	trimmed, err := mapping.Trim(t.Context(), scene, *scene.FFOA, scene.Length, nil)
	if err != nil {
		t.Fatalf("%v", err)
	}
	t.Cleanup(func() { _ = trimmed.Close() }) // it was only read
	return trimmed
}

func mustConvert(t tester, root string, scene *bridge.Scene, to target) *trip {
	t.Helper()
	r := convert(t, root, scene, to)
	if r == nil {
		t.Fatalf("%v refuses a scene that it should hold\n%s", to, scenegen.Sketch(scene))
	}
	return r
}

func worstOf(losses []bridge.Loss) (worst bridge.Loss) {
	for _, l := range losses {
		if l.Severity > worst.Severity {
			worst = l
		}
	}
	return worst
}

func (r *trip) String() string {
	text := "SOURCE " + scenegen.Sketch(r.source) + "\nOUTPUT " + scenegen.Sketch(r.output) + "\nREPORT"
	for _, l := range r.losses {
		text += fmt.Sprintf("\n%s %q", l.Code, l.Elements)
		if l.MaxError != nil {
			text += fmt.Sprintf(" %g", *l.MaxError)
		}
	}
	return text
}

func (r *trip) unexplained(t tester) []compare.Difference {
	t.Helper()
	found, err := compare.Verify(t.Context(), r.source, r.output, r.losses)
	if err != nil {
		t.Fatalf("%v\n%v", err, r)
	}
	return found
}

func (r *trip) mustBeExplained(t tester) {
	t.Helper()
	if found := r.unexplained(t); len(found) > 0 {
		t.Fatalf("not in the report: %v\n%v", found, r)
	}
}

func (r *trip) compare(t tester) *compare.Result {
	t.Helper()
	result, err := compare.Scenes(t.Context(), r.source, r.output)
	if err != nil {
		t.Fatalf("%v\n%v", err, r)
	}
	return result
}

// inaudible reports whether the report admits to nothing that would make this
// another mix. Some targets step in time more coarsely than a pan sub-block.
func (r *trip) inaudible() bool {
	return !slices.ContainsFunc(r.losses, func(l bridge.Loss) bool {
		return l.Severity > bridge.MetadataLost || l.Code == bridge.TimingRounded && *l.MaxError > float64(r.source.SampleRate/190)
	})
}

func blockCount(s *bridge.Scene) (n int64) {
	for _, o := range s.Objects {
		n += o.Blocks.Len()
	}
	return n
}

// rendered reports whether the output holds speaker feeds in place of the mix.
func (r *trip) rendered() bool {
	return slices.ContainsFunc(r.losses, func(l bridge.Loss) bool { return l.Code == bridge.MixRendered })
}

// A scope is a test whose cleanups run early, so that a loop keeps few files open.
type scope struct {
	tester
	cleanups []func()
}

func (s *scope) Cleanup(f func()) { s.cleanups = append(s.cleanups, f) }

func (s *scope) close() {
	for _, f := range slices.Backward(s.cleanups) {
		f()
	}
}
