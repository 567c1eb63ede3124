package stage

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"

	"github.com/mixbridge/mixbridge/bridge"
)

// copyStep is how many bytes are copied between looks at the context.
const copyStep = 64 << 20

// Replace implements bridge.Packager.
func (s *Set) Replace(name string) (bridge.File, error) {
	s.mu.Lock()
	s.renewed = append(s.renewed, filepath.Clean(filepath.FromSlash(name)))
	s.mu.Unlock()
	return s.Create(name)
}

// Place implements bridge.Packager.
func (s *Set) Place(ctx context.Context, name, source string) error {
	// A hard link to a symbolic link would lead out of the output.
	if info, err := os.Lstat(source); err != nil || !info.Mode().IsRegular() {
		if source, err = filepath.EvalSymlinks(source); err != nil {
			return err
		}
	}
	f, temporary, err := s.claim(name)
	if err != nil {
		return err
	}
	if s.fault.do(func() error { return os.Link(source, temporary) }) == nil {
		return nil
	}
	in, err := os.Open(source)
	if err != nil {
		return err
	}
	if err = f.create(temporary); err == nil {
		err = errors.Join(f.copy(ctx, in), f.finish())
		f.os = nil
	}
	return errors.Join(err, in.Close())
}

func (f *file) copy(ctx context.Context, in *os.File) error {
	for ctx.Err() == nil {
		err := f.fault.do(func() error {
			_, err := io.CopyN(f.os, in, copyStep)
			return err
		})
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return f.wrap(err)
		}
	}
	return ctx.Err()
}
