package dcp

import (
	"cmp"
	"context"
	"crypto/sha1"
	"encoding/base64"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/google/uuid"
	"golang.org/x/sync/errgroup"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/mxf"
)

// A packer puts files in the output folder, and keeps what the packing list
// and asset map must say of them.
type packer struct {
	out     bridge.Output
	options bridge.EncodeOptions
	files   []*packed
}

// A packed is one file of the output.
type packed struct {
	bridge.File
	id               uuid.UUID
	name, kind, hash string
	size             int64
	key              mxf.Key
}

func (f *packed) Write(b []byte) (int, error) {
	n, err := f.File.Write(b)
	f.size += int64(n)
	return n, err
}

func (p *packer) create(id uuid.UUID, name, kind string) (*packed, error) {
	file, err := p.out.Create(p.options.Name + "/" + name)
	if err != nil {
		return nil, err
	}
	f := &packed{File: file, id: id, name: name, kind: kind}
	p.files = append(p.files, f)
	return f, nil
}

// hashFiles reads track files back. A header holds the offset of its footer, so
// the first bytes of a file are known only when the last have been written.
func (p *packer) hashFiles(ctx context.Context, files ...*packed) error {
	if p.options.DryRun {
		return nil
	}
	var group errgroup.Group
	for _, f := range files {
		group.Go(func() (err error) {
			r, ok := f.File.(io.ReaderAt)
			if !ok {
				return fmt.Errorf("%s cannot be hashed, since the output's files are not io.ReaderAt: %w", f.name, errors.ErrUnsupported)
			}
			f.hash, _, err = hashCopy(ctx, io.Discard, io.NewSectionReader(r, 0, f.size))
			return err
		})
	}
	return group.Wait()
}

// copyIn copies an asset of the OV, and checks it on the way.
func (p *packer) copyIn(ctx context.Context, a *asset) error {
	name := filepath.Base(a.path)
	if slices.ContainsFunc(p.files, func(f *packed) bool { return strings.EqualFold(f.name, name) }) || strings.ContainsFunc(name, unsafeInName) {
		name = a.id.String() + strings.Map(func(r rune) rune {
			if unsafeInName(r) {
				return -1
			}
			return r
		}, filepath.Ext(name))
	}
	f, err := p.create(a.id, name, cmp.Or(a.kind, typeMXF))
	if err != nil {
		return err
	}
	if f.hash, _, err = hashFile(ctx, f, a.path); err == nil && a.hash != "" && f.hash != a.hash {
		return bridge.Malformed(a.path, "", "found the hash %s, expected %s as the OV's packing list says; the file is damaged", f.hash, a.hash)
	}
	return err
}

// unsafeInName reports whether a character in a file's name may trouble a server.
func unsafeInName(r rune) bool {
	return !strings.ContainsRune("-_.0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ", r)
}

func hashFile(ctx context.Context, to io.Writer, path string) (hash string, size int64, err error) {
	file, err := os.Open(path)
	if err != nil {
		return "", 0, err
	}
	hash, size, err = hashCopy(ctx, to, file)
	return hash, size, errors.Join(err, file.Close())
}

// hashCopy copies a file, and returns its hash as ST 429-8 writes it.
func hashCopy(ctx context.Context, to io.Writer, from io.Reader) (hash string, size int64, err error) {
	const step = 16 << 20 // bytes between looks at the context
	h, buffer := sha1.New(), make([]byte, 256<<10)
	both := io.MultiWriter(h, to)
	for n := int64(step); n == step; size += n {
		if err := ctx.Err(); err != nil {
			return "", 0, err
		}
		if n, err = io.CopyBuffer(both, io.LimitReader(from, step), buffer); err != nil {
			return "", 0, err
		}
	}
	return base64.StdEncoding.EncodeToString(h.Sum(nil)), size, nil
}
