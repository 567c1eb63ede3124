package proof

import (
	"testing"

	"github.com/mixbridge/mixbridge"
	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/scenegen"
)

// These scenes are hard to match with their output, and too rare for the usual
// run to meet. A change to the generator gives the seeds other scenes.
func TestHardMatchesRaiseNoFalseAlarm(t *testing.T) {
	imf, damf := target{format: "imf-iab", profile: "st2067-201"}, target{format: "damf", ending: ".atmos"}
	retimed := mixbridge.Options{FrameRate: bridge.NewRate(24, 1), Retime: true}
	for name, c := range map[string]struct {
		seed    int
		to      target
		request mixbridge.Options
	}{
		"a resampled onset in a shared slot":   {17921, damf, mixbridge.Options{SampleRate: 96000}},
		"only ringing is heard in a slot":      {19101, target{format: "imf-iab", profile: "dolby"}, retimed},
		"ringing delays a handover":            {14602, imf, retimed},
		"quiet channels under rendered sound":  {10702, imf, retimed},
		"a channel rendered for want of slots": {13211, damf, mixbridge.Options{Gain: -6}},
		"a quiet channel in a resampled sum":   {38985, target{format: "imf-iab", profile: "dolby"}, mixbridge.Options{SampleRate: 96000}},
		"rendered sound clips the bed":         {39842, imf, retimed},
		"dual mono in a merged bed":            {50476, target{format: "iab", profile: "dolby", ending: ".iab"}, mixbridge.Options{}},
		"one LFE in two beds":                  {59846, target{format: "imf-iab", profile: "dolby"}, mixbridge.Options{}},
		"a silent channel made an object":      {13005, target{format: "adm", profile: "dolby", ending: ".wav"}, mixbridge.Options{}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			scene := scenegen.Any().Example(c.seed)
			if c.request.Verify = true; !suits(c.request, scene) {
				scene.FrameRate, scene.DropFrame = bridge.NewRate(25, 1), false
			}
			if convertWith(t, t.TempDir(), scene, c.to, c.request) == nil {
				t.Error("the target refuses the scene")
			}
		})
	}
}
