package dcp

import (
	"errors"
	"os"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/locate"
	"github.com/mixbridge/mixbridge/internal/mxf"
)

// A trackFile is an open MXF file.
type trackFile struct {
	*mxf.File
	path string
	os   *os.File
}

func openTrackFile(path string) (*trackFile, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	f := &trackFile{path: path, os: file}
	info, err := file.Stat()
	if err == nil {
		f.File, err = mxf.Open(file, info.Size())
	}
	if err != nil {
		return nil, errors.Join(locate.Fault(path, err), file.Close())
	}
	return f, nil
}

// header reads what a track's file says of itself, and checks that it is the
// file that was asked for.
func (c *composition) header(t *track) (*trackFile, error) {
	a, err := c.find(t.id)
	if err != nil {
		return nil, err
	}
	f, err := openTrackFile(a.path)
	if err != nil {
		return nil, err
	}
	if err := f.os.Close(); err != nil {
		return nil, err
	}
	if f.AssetID != t.id {
		return nil, bridge.Malformed(a.path, "", "found the track file %v, expected %v as the asset map says", f.AssetID, t.id)
	}
	return f, nil
}
