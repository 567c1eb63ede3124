package proof

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/scenegen"
	"github.com/mixbridge/mixbridge/mapping/compare"
)

var chain = []target{
	{"adm", "dolby", ".wav", ""}, {"rpl", "", ".rpl", ""}, {"damf", "", ".atmos", ""},
	{"adm", "dolby", ".wav", ""}, {"imf-iab", "dolby", ".mxf", ""}, {"iab", "dolby", ".mxf", ""},
}

func TestTheChainKeepsTheMix(t *testing.T) {
	t.Parallel()
	root := t.TempDir()
	rapid.Check(t, func(t *rapid.T) {
		source := scenegen.Plain().Draw(t, "scene")
		// Cinema holds a start time only as a whole frame.
		source.FrameRate = bridge.NewRate(24, 1)
		source.Start = source.FrameRate.Samples(rapid.Int64Range(0, 23*3600*24).Draw(t, "start"), source.SampleRate)

		first := mustConvert(t, root, source, chain[0]).output
		end := travel(t, root, first, chain[1:])
		// A second lap starts from IAB, whose every glide is a block of its own.
		again := travel(t, root, end, chain)
		if before, after := blockCount(end), blockCount(again); after > before {
			t.Fatalf("%d blocks have become %d in a lap\n%v", before, after, &trip{source: end, output: again})
		}
	})
}

func TestTheStartIsExactToTheSample(t *testing.T) {
	t.Parallel()
	root := t.TempDir()
	rapid.Check(t, func(t *rapid.T) {
		source := scenegen.Plain().Draw(t, "scene")
		source.Start = rapid.Int64Range(0, 23*3600*48000).Draw(t, "start")
		first := mustConvert(t, root, source, chain[0]).output
		if first.Start != source.Start {
			t.Fatalf("in ADM the start is sample %d, want %d", first.Start, source.Start)
		}
		travel(t, root, first, chain[1:len(chain)-1])
	})
}

// travel converts a scene along a route, and holds every stop against it.
func travel(t *rapid.T, root string, origin *bridge.Scene, route []target) *bridge.Scene {
	scene := origin
	for _, to := range route {
		step := mustConvert(t, root, scene, to)
		step.mustBeExplained(t)
		scene = step.output
		whole := &trip{source: origin, output: scene}
		if scene.Start != origin.Start {
			t.Fatalf("at %v the start is sample %d, want %d", to, scene.Start, origin.Start)
		}
		mustKeepTheMix(t, whole, to)
	}
	return scene
}

func mustKeepTheMix(t *rapid.T, whole *trip, to target) {
	result := whole.compare(t)
	for _, p := range result.Pairs {
		if !p.SamplesEqual {
			t.Fatalf("at %v the samples of %v have changed\n%v", to, p.A, whole)
		}
	}
	for _, d := range result.Differences {
		moved := d.Kind == compare.Position && *d.Size > 1e-4
		if d.Heard || moved || d.Kind == compare.Snap || d.Kind == compare.Zones || d.Kind == compare.Missing {
			t.Fatalf("at %v: %v\n%v", to, d, whole)
		}
	}
}
