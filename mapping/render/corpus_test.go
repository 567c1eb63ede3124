package render_test

import (
	"math"
	"testing"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/formats/adm"
	"github.com/mixbridge/mixbridge/formats/wav"
	"github.com/mixbridge/mixbridge/internal/testenv"
)

func decode(t *testing.T, format bridge.Format, name string, options bridge.DecodeOptions) *bridge.Scene {
	t.Helper()
	scene, err := format.Decode(t.Context(), testenv.Corpus(t, "adm", "toolbox", name), options, nil)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = scene.Close() })
	return scene
}

func TestReferenceRenders(t *testing.T) {
	const step = 1.0 / (1 << 23)
	// The references are 24-bit. The EBU renderer takes full scale as one step
	// less than we do and truncates, and we mix in float32: 2 steps in all.
	const rounding = 2 * step
	// Its Ambisonic decoders sample the sphere at other points; see the test of
	// the decoders' vectors.
	const decoding = 1e-5
	for name, tolerance := range map[string]float64{
		"diffuse": rounding, "interpolation_length": rounding, "object_delay": rounding, "silent_before_after": rounding,
		"test_bwf": rounding, "timing_on_object": rounding, "zero_size": rounding,
		"hoa_object_delay": decoding, "hoa_routing": decoding,
	} {
		t.Run(name, func(t *testing.T) {
			scene := decode(t, adm.Format, name+".wav", bridge.DecodeOptions{})
			reference := decode(t, wav.Format, name+"_0_5_0.wav", bridge.DecodeOptions{Layout: "5.1"})
			if scene.Length != reference.Length {
				t.Fatalf("the scene has %d samples and the reference %d", scene.Length, reference.Length)
			}
			want := read(t, reference.Audio, 0, int(scene.Length), 1000)
			var worst, peak float64
			for i, track := range read(t, play(t, scene, "0+5+0", nil), 0, int(scene.Length), 1000) {
				for k, v := range track {
					// The references are clipped.
					worst, peak = max(worst, math.Abs(min(max(v, -1), 1)-want[i][k])), max(peak, math.Abs(want[i][k]))
				}
			}
			if t.Logf("off by %.2f steps, at a peak of %.2f", worst/step, peak); worst > tolerance || peak == 0 {
				t.Errorf("off by %.2g at a peak of %.2g, want at most %.2g", worst, peak, tolerance)
			}
		})
	}
}
