package stage

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"sync/atomic"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func TestPlaceLinksOrCopiesAndLeavesNothingOpen(t *testing.T) {
	for _, linked := range []bool{true, false} {
		source := filepath.Join(tree{"a.png": "picture"}.plant(t), "a.png")
		root := t.TempDir()
		set := open(t, filepath.Join(root, "show.dml"), Options{})
		if !set.Links(source) || set.Links(filepath.Dir(source)) {
			t.Error("expected that a file on this disk can be linked, and a folder cannot")
		}
		var steps atomic.Int64
		set.fault = func() error {
			if steps.Add(1) == 1 && !linked {
				return errInjected // as on another disk
			}
			return nil
		}
		if err := set.Place(t.Context(), "frames/a.png", source); err != nil || set.files[0].os != nil {
			t.Fatalf("placing gave %v and left %v open", err, set.files[0].os)
		}
		if err := errors.Join(tree{"show.dml": "new"}.write(set, nil), set.Close()); err != nil {
			t.Fatal(err)
		}
		if diff := cmp.Diff(tree{"show.dml": "new", "frames/a.png": "picture"}, survey(t, root)); diff != "" {
			t.Error(diff)
		}
		a, _ := os.Stat(source)
		b, _ := os.Stat(filepath.Join(root, "frames", "a.png"))
		if os.SameFile(a, b) != linked {
			t.Errorf("linked is %v, expected %v", !linked, linked)
		}
	}
}

func TestAddReplacesOnlyWhatItNames(t *testing.T) {
	root := tree{"show.dml": "old", "en.wav": "old"}.plant(t)
	set := open(t, filepath.Join(root, "show.dml"), Options{Add: true})
	_, err := set.Create("en.wav")
	if !errors.Is(err, fs.ErrExist) || set.Close() != nil {
		t.Errorf("creating earlier audio gave %v", err)
	}
}

func TestAddIsWholeOrNotAtAll(t *testing.T) {
	before := tree{"show.dml": "old", "list": "old", "en.wav": "old"}
	after := tree{"show.dml": "new", "list": "new", "en.wav": "old", "de/de.wav": "new", "de.srt": "words"}
	source := filepath.Join(tree{"de.srt": "words"}.plant(t), "de.srt")
	add := func(set *Set) error {
		list, err := set.Replace("list")
		if err != nil {
			return err
		}
		if _, err := io.WriteString(list, "new"); err != nil {
			return err
		}
		if err := set.Place(t.Context(), "de.srt", source); err != nil {
			return err
		}
		return tree{"show.dml": "new", "de/de.wav": "new"}.write(set, nil)
	}
	for step, reached := int64(1), true; reached; step++ {
		root := before.plant(t)
		set := open(t, filepath.Join(root, "show.dml"), Options{Add: true})
		var steps atomic.Int64
		set.fault = func() error {
			if !exists(filepath.Join(root, "show.dml")) {
				t.Error("a kill here would leave no main file")
			}
			if steps.Add(1) == step {
				return errInjected
			}
			return nil
		}
		want := after
		if add(set) != nil {
			want = before
		}
		reached = steps.Load() >= step
		if err := set.Close(); err != nil {
			t.Fatal(err)
		}
		if diff := cmp.Diff(want, survey(t, root)); diff != "" {
			t.Fatalf("failing step %d: %s", step, diff)
		}
	}
}
