package proof

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/mixbridge/mixbridge"
	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/scenegen"
)

// requests are changes that a user asks for, and that the report must own up to
// like any other.
var requests = []mixbridge.Options{
	{Gain: -6},
	{Gain: 2.5},
	{FrameRate: bridge.NewRate(25, 1)},
	{FrameRate: bridge.NewRate(24, 1), Retime: true},
	{SampleRate: 96000},
}

// suits reports whether a request makes sense for a scene.
func suits(request mixbridge.Options, s *bridge.Scene) bool {
	return !request.Retime || s.FrameRate == bridge.NewRate(25, 1) || s.FrameRate == bridge.NewRate(24000, 1001)
}

func TestWhatWasAskedForIsInTheReport(t *testing.T) {
	t.Parallel()
	root := t.TempDir()
	rapid.Check(t, func(t *rapid.T) {
		scene, to := scenegen.Any().Draw(t, "scene"), rapid.SampledFrom(targets()).Draw(t, "target")
		request := rapid.SampledFrom(requests).Draw(t, "request")
		if !suits(request, scene) {
			scene.FrameRate, scene.DropFrame = bridge.NewRate(25, 1), false
		}
		if rates := to.limits().SampleRates; to.format == "dcp" || rates != nil && !slices.Contains(rates, request.SampleRate) {
			request.SampleRate = 0
		}
		request.Verify = true // which also holds what was computed to the output's samples
		if r := convertWith(t, root, scene, to, request); r != nil {
			r.mustBeExplained(t)
		}
	})
}
