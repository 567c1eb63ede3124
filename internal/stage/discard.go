package stage

import (
	"context"

	"github.com/mixbridge/mixbridge/bridge"
)

// Discard is an output that keeps nothing, for dry runs.
type Discard struct{}

// Create implements bridge.Output.
func (Discard) Create(string) (bridge.File, error) { return discardFile{}, nil }

// Replace implements bridge.Packager.
func (d Discard) Replace(name string) (bridge.File, error) { return d.Create(name) }

// Place implements bridge.Packager.
func (Discard) Place(context.Context, string, string) error { return nil }

type discardFile struct{}

func (discardFile) Write(p []byte) (int, error)            { return len(p), nil }
func (discardFile) WriteAt(p []byte, _ int64) (int, error) { return len(p), nil }
