package damf

import (
	"io"
	"strings"
	"testing"

	"github.com/mixbridge/mixbridge/bridge"
)

// FuzzEvents needs no files, so it runs far faster than FuzzDecode.
func FuzzEvents(f *testing.F) {
	f.Add("events:\n- ID: 1\n  pos: [0,5, 1, 0]\n  rampLength: 9\n- gain: -inf\n- samplePos: 5\n  pos:\n  - 1\n  - 1\n  - 0\n")
	f.Add("sampleRate: 48000\nevents:\n  - ID: 0\n    active: 'no' # off\n  - samplePos: 99\n    active: true\n    size3D: [0, 0, 1]\n")
	f.Fuzz(func(t *testing.T, events string) {
		d := decoder{scene: &bridge.Scene{
			SampleRate: 48000, Length: 100, Audio: make(bridge.Samples, 2),
			Beds:    []bridge.Bed{{Element: bridge.Element{ID: "bed"}, Channels: []bridge.Channel{{Speaker: bridge.L}}}},
			Objects: []bridge.Object{{Element: bridge.Element{ID: "1"}}},
		}, options: bridge.DecodeOptions{Salvage: true}}
		file := io.NewSectionReader(strings.NewReader(events), 0, int64(len(events)))
		if err := d.readEvents(t.Context(), "a", file, d.timelines([]int64{0, 1})); err != nil {
			t.Errorf("salvage failed: %v", err)
		}
		if err := d.scene.Check(); err != nil {
			t.Error(err)
		}
	})
}
