// Package compare tells whether two scenes hold the same mix.
package compare

import (
	"context"
	"errors"

	"github.com/mixbridge/mixbridge/bridge"
)

// Scenes compares two scenes.
func Scenes(_ context.Context, _, _ *bridge.Scene) (*Result, error) {
	return &Result{Schema: schema, Verdict: Different}, errors.ErrUnsupported
}

// Verify returns the differences that the losses do not explain.
func Verify(_ context.Context, _, _ *bridge.Scene, _ []bridge.Loss) (unexplained []Difference, err error) {
	return nil, errors.ErrUnsupported
}
