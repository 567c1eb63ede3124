package stage

import (
	"errors"
	"path/filepath"
	"sync/atomic"
	"testing"
)

func TestASetIsAbandonedExactlyWhenItIsNotInPlace(t *testing.T) {
	for failAt, done := int64(1), false; !done; failAt++ {
		path := filepath.Join(t.TempDir(), "out")
		set, abandoned := open(t, path, Options{}), false
		var steps atomic.Int64
		set.fault = func() error {
			if steps.Add(1) == failAt {
				return errors.New("no space")
			}
			return nil
		}
		set.OnAbandon(func() error { abandoned = true; return nil })
		done = tree{"out/a": "a", "out/b": "b"}.write(set, nil) == nil
		if err := set.Close(); err != nil || abandoned == exists(path) || abandoned == done {
			t.Errorf("failing at step %d: abandoned is %t and in place %t: %v", failAt, abandoned, exists(path), err)
		}
	}
}
