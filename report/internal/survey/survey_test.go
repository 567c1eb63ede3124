package survey_test

import (
	"math"
	"slices"
	"testing"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/report/internal/survey"
)

func lane(t *testing.T, samples []int32, blocks bridge.BlockList, steps, points int) *survey.Lane {
	t.Helper()
	scene := &bridge.Scene{
		SampleRate: 48000, Length: int64(len(samples)), Audio: bridge.Samples{samples},
		Objects: []bridge.Object{{Element: bridge.Element{ID: "1"}, Signal: bridge.Signal{Blocks: blocks}}},
	}
	lanes, err := survey.Scene(t.Context(), scene, survey.Grid{Span: scene.Length, Steps: steps, Points: points})
	if err != nil {
		t.Fatal(err)
	}
	return lanes[0]
}

func block(start, end, ramp int64, x, y, gain float64) bridge.Block {
	b := bridge.Block{Start: start, End: end, Ramp: ramp, State: bridge.PlainState(bridge.Cartesian(x, y, 0))}
	b.Gain = gain
	return b
}

func TestSoundNeedsSamplesABlockAndAGain(t *testing.T) {
	samples := slices.Repeat([]int32{-1 << 22}, 6000)
	clear(samples[4000:5000])
	got := lane(t, samples, bridge.BlockList{
		block(0, 1000, 0, -1, 0, 1),
		block(2000, 3000, 500, 0, 0, 0), // after a gap, so it does not ramp
		block(3000, 4000, 0, 0, 0, -0.5),
		block(4000, 6000, 2000, 1, 0, -0.5),
	}, 6, 100)
	if want := []float32{0.5, 0, 0, 0.25, 0, 0.25}; !slices.Equal(got.Peaks, want) || got.Sounding != 3000 {
		t.Errorf("peaks %v over %d samples, want %v over 3000", got.Peaks, got.Sounding, want)
	}
	if want := []survey.Place{{-1}, survey.Nowhere, {}, {}, {}, {0.5}}; !slices.Equal(got.Places, want) {
		t.Errorf("places %v, want %v", got.Places, want)
	}
	var starts []int64
	for _, p := range got.Path.Points {
		if p.Link == survey.Silence {
			starts = append(starts, p.At)
		}
	}
	if want := []int64{0, 3000, 5000}; !slices.Equal(starts, want) || got.Path.Stretch != 0 {
		t.Errorf("the path starts at %v with a stretch of %d, want %v and 0", starts, got.Path.Stretch, want)
	}
}

func TestThinningKeepsExtremesAndJumps(t *testing.T) {
	const n, size, spike, leap = 50000, 10, 12345, 33333
	var blocks bridge.BlockList
	for i := range int64(n) {
		x, y := 0.5*math.Sin(float64(i)/50), 0.3*math.Cos(float64(i)/70)
		if i >= leap {
			y -= 0.2 // a jump that ends at no extreme
		}
		if i == spike {
			x = 0.99
		}
		blocks = append(blocks, block(i*size, (i+1)*size, 0, x, y, 1))
	}
	path := lane(t, slices.Repeat([]int32{1 << 20}, n*size), blocks, 10, 200).Path
	if len(path.Points) > 200 || len(path.Points) < 50 || path.Stretch == 0 {
		t.Fatalf("%d points with a stretch of %d, want a thinned path of up to 200", len(path.Points), path.Stretch)
	}
	if !slices.ContainsFunc(path.Points, func(p survey.Point) bool { return p.Place[0] == 0.99 }) {
		t.Error("an excursion of ten samples is gone")
	}
	i := slices.IndexFunc(path.Points, func(p survey.Point) bool { return p.Link == survey.Jump && p.At == leap*size })
	if i < 1 || path.Points[i-1].At != leap*size || path.Points[i-1].Place != survey.InRoom(blocks[leap-1].Position) {
		t.Error("the jump does not keep both its ends")
	}
	for _, p := range path.Points {
		if at := p.At / size; p.Place != survey.InRoom(blocks[min(at, n-1)].Position) && p.Place != survey.InRoom(blocks[at-1].Position) {
			t.Fatalf("the object was never at %v", p)
		}
	}
}
