package stage

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
)

// A file is one output file while it is written. Its errors name the place
// that it is meant for.
type file struct {
	name, path string
	os         *os.File
	fault      faults
}

// faults lets a test fail any step that touches the disk.
type faults func() error

func (f faults) do(step func() error) error {
	if f != nil {
		if err := f(); err != nil {
			return err
		}
	}
	return step()
}

func (f *file) create(temporary string) error {
	return f.wrap(f.fault.do(func() (err error) {
		if err := os.MkdirAll(filepath.Dir(temporary), 0o777); err != nil {
			return err
		}
		f.os, err = os.OpenFile(temporary, os.O_RDWR|os.O_CREATE|os.O_EXCL, 0o666)
		return err
	}))
}

func (f *file) Write(p []byte) (n int, err error) {
	err = f.fault.do(func() error {
		n, err = f.os.Write(p)
		return err
	})
	return n, f.wrap(err)
}

func (f *file) WriteAt(p []byte, offset int64) (n int, err error) {
	err = f.fault.do(func() error {
		n, err = f.os.WriteAt(p, offset)
		return err
	})
	return n, f.wrap(err)
}

// ReadAt lets a file be hashed once its header has been patched.
func (f *file) ReadAt(p []byte, offset int64) (int, error) { return f.os.ReadAt(p, offset) }

func (f *file) finish() error {
	if f.os == nil {
		return nil // it was placed
	}
	return f.wrap(errors.Join(f.fault.do(f.os.Sync), f.os.Close()))
}

// abandon closes a file that may be closed already, and whose content no
// longer matters.
func (f *file) abandon() { _ = f.os.Close() }

func (f *file) wrap(err error) error {
	if err == nil {
		return nil
	}
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	return fmt.Errorf("writing %s: %w", f.path, err)
}
