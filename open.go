package mixbridge

import (
	"context"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"

	"github.com/mixbridge/mixbridge/bridge"
)

// Detect finds the format of a file or folder by its content. It fails with
// bridge.ErrUnsupported if that is none of Formats.
func Detect(path string) (bridge.Format, error) {
	input, err := look(path)
	if err != nil {
		if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
			err = fmt.Errorf("%s: %w", path, pathErr.Err)
		}
		return bridge.Format{}, err
	}
	var names []string
	for _, f := range Formats() {
		if f.Detect != nil && f.Detect(input) {
			return f, nil
		}
		names = append(names, f.Name)
	}
	expected := "expected a master in one of these formats: " + strings.Join(names, ", ")
	switch {
	case input.Folder:
		return bridge.Format{}, bridge.NotSupported(path, "", "found a folder that is not one master, %s", expected)
	case len(input.Head) == 0:
		return bridge.Format{}, bridge.NotSupported(path, "", "found an empty file, %s", expected)
	}
	start := input.Head[:min(len(input.Head), 12)]
	if _, err := hex.DecodeString(string(start)); err == nil { // it may be a key
		return bridge.Format{}, bridge.NotSupported(path, "byte 0", "found hexadecimal digits, %s", expected)
	}
	return bridge.Format{}, bridge.NotSupported(path, "byte 0", "found %+q, %s", start, expected)
}

func look(path string) (input bridge.Input, err error) {
	input.Path = path
	info, err := os.Stat(path)
	if err != nil {
		return input, err
	}
	if input.Folder = info.IsDir(); input.Folder {
		return input, nil
	}
	if !info.Mode().IsRegular() {
		return input, bridge.NotSupported(path, "", "found a pipe or a device, expected a file that can be read more than once")
	}
	file, err := os.Open(path)
	if err != nil {
		return input, err
	}
	input.Head, err = io.ReadAll(io.LimitReader(file, bridge.HeadSize))
	return input, errors.Join(err, file.Close())
}

// Open reads the metadata of a master in any format, and leaves its audio and
// blocks to be pulled. Whatever was repaired or assumed goes into log, which
// may be nil. The caller closes the scene.
func Open(ctx context.Context, path string, options bridge.DecodeOptions, log *bridge.Log) (*bridge.Scene, error) {
	format, err := Detect(path)
	if err != nil {
		return nil, err
	}
	return format.Decode(ctx, path, options, log)
}
