package stage

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/google/go-cmp/cmp"
)

type tree map[string]string

func (files tree) plant(t *testing.T) string {
	t.Helper()
	root := t.TempDir()
	for name, content := range files {
		path := filepath.Join(root, name)
		if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o777), os.WriteFile(path, []byte(content), 0o666)); err != nil {
			t.Fatal(err)
		}
	}
	return root
}

func survey(t *testing.T, root string) tree {
	t.Helper()
	files := tree{}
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

func (files tree) write(set *Set, check Check) error {
	for name, content := range files {
		file, err := set.Create(name)
		if err != nil {
			return err
		}
		if _, err := io.WriteString(file, content); err != nil {
			return err
		}
	}
	return set.Commit(check)
}

func open(t *testing.T, path string, options Options) *Set {
	t.Helper()
	set, err := New(path, options)
	if err != nil {
		t.Fatal(err)
	}
	return set
}

var replacements = map[string]struct{ before, after tree }{
	"one.mxf": {tree{"one.mxf": "old"}, tree{"one.mxf": "new"}},
	"set.rpl": {tree{"set.rpl": "old", "a.wav": "old"}, tree{"set.rpl": "new", "a.wav": "new", "audio/b.wav": "new"}},
	"vf":      {tree{"vf/map.xml": "old", "vf/1.mxf": "old"}, tree{"vf/map.xml": "new", "vf/2.mxf": "new"}},
}

var errInjected = errors.New("injected")

func TestAFailureAtAnyStepLeavesTheEarlierOutput(t *testing.T) {
	for main, c := range replacements {
		for step, done := int64(1), false; !done; step++ {
			root := c.before.plant(t)
			set := open(t, filepath.Join(root, main), Options{Force: true})
			var steps atomic.Int64
			set.fault = func() error {
				if steps.Add(1) == step {
					return errInjected
				}
				return nil
			}
			want := c.before
			if err := errors.Join(c.after.write(set, nil), set.Close()); !errors.Is(err, errInjected) {
				if want, done = c.after, true; err != nil || step < 5 {
					t.Fatalf("%s, step %d: %v", main, step, err)
				}
			}
			if diff := cmp.Diff(want, survey(t, root)); diff != "" {
				t.Fatalf("%s, step %d:\n%s", main, step, diff)
			}
		}
	}
}

// killAt writes files in a goroutine that stops dead at a step of the swap.
func killAt(step int, set *Set, files tree) (killed bool) {
	set.fault = func() error {
		if exists(set.journal()) {
			if step--; step == 0 {
				runtime.Goexit()
			}
		}
		return nil
	}
	finished := make(chan bool, 1)
	go func() {
		defer close(finished)
		finished <- files.write(set, nil) == nil
	}()
	return !<-finished
}

func TestAKillNeverLeavesAMixedSetAndTheNextRunRecovers(t *testing.T) {
	for main, c := range replacements {
		for step, killed := 1, true; killed; step++ {
			root := c.before.plant(t)
			path := filepath.Join(root, main)
			set := open(t, path, Options{Force: true})
			killed = killAt(step, set, c.after)
			visible := survey(t, root)
			for name := range visible {
				if strings.HasPrefix(name, ".") {
					delete(visible, name)
				}
			}
			if exists(path) && !cmp.Equal(visible, c.before) && !cmp.Equal(visible, c.after) {
				t.Fatalf("%s, step %d: this looks finished: %v", main, step, visible)
			}
			if err := errors.Join(set.lock.Close(), open(t, path, Options{Force: true}).Close()); err != nil {
				t.Fatal(err)
			}
			if got := survey(t, root); !cmp.Equal(got, c.before) && !cmp.Equal(got, c.after) {
				t.Fatalf("%s, step %d: recovered %v", main, step, got)
			}
		}
	}
}

func TestAFailedCheckLeavesTheEarlierOutput(t *testing.T) {
	for main, c := range replacements {
		root := c.before.plant(t)
		set := open(t, filepath.Join(root, main), Options{Force: true})
		check := func(seen string, _ []string) error {
			if !cmp.Equal(survey(t, filepath.Dir(seen)), c.after) || filepath.Dir(seen) == root {
				t.Errorf("%s is not checked whole and out of sight", main)
			}
			return errInjected
		}
		if err := errors.Join(c.after.write(set, check), set.Close()); !errors.Is(err, errInjected) {
			t.Fatal(err)
		}
		if diff := cmp.Diff(c.before, survey(t, root)); diff != "" {
			t.Errorf("%s:\n%s", main, diff)
		}
	}
}

func TestWhatIsNeverReplaced(t *testing.T) {
	before := tree{"in.wav": "input", "other.wav": "other", "photos/cat.png": "cat", "photos/map.xml": "old"}
	for _, c := range []struct {
		main  string
		files tree
		force bool
		want  string
	}{
		{"other.wav", tree{"other.wav": ""}, false, "--force"},
		{"new.rpl", tree{"new.rpl": "", "other.wav": ""}, false, "--force"},
		{"in.wav", tree{"in.wav": ""}, true, "is an input"},
		{"new.rpl", tree{"new.rpl": "", "in.wav": ""}, true, "is an input"},
		{"new.rpl", tree{"../escape": ""}, true, "outside"},
		{"photos", tree{"photos/map.xml": ""}, true, "holds something else"},
		{"photos", tree{"photos": ""}, true, "is a folder"},
	} {
		root := before.plant(t)
		set, err := New(filepath.Join(root, c.main), Options{Force: c.force, Inputs: []string{filepath.Join(root, "in.wav")}})
		if err == nil {
			err = errors.Join(c.files.write(set, nil), set.Close())
		}
		if err == nil || !strings.Contains(err.Error(), c.want) || !cmp.Equal(survey(t, root), before) {
			t.Errorf("%+v: got %v and %v", c, err, survey(t, root))
		}
	}
}

func TestOneWriterAtATimeAndNoFolderLeftBehind(t *testing.T) {
	root := t.TempDir()
	path := filepath.Join(root, "new", "deep", "reel.mxf")
	set := open(t, path, Options{})
	if _, err := New(path, Options{}); err == nil || !strings.Contains(err.Error(), "another mixbridge") {
		t.Errorf("a second writer got %v", err)
	}
	if err := set.Reserve(1 << 60); err == nil || !strings.Contains(err.Error(), "free") {
		t.Errorf("reserving an exabyte gave %v", err)
	}
	if err := set.Close(); err != nil || exists(filepath.Join(root, "new")) {
		t.Errorf("closing gave %v, or left the folder", err)
	}
}
