package coords_test

import (
	"encoding/json"
	"math"
	"os"
	"testing"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/coords"
	"github.com/mixbridge/mixbridge/internal/testenv"
)

func TestLandmarksConvertBothWays(t *testing.T) {
	for polar, room := range map[bridge.Position]bridge.Position{
		bridge.Polar(0, 0, 1):    bridge.Cartesian(0, 1, 0),
		bridge.Polar(30, 0, 1):   bridge.Cartesian(-1, 1, 0),
		bridge.Polar(70, 0, 1):   bridge.Cartesian(-1, 0, 0),
		bridge.Polar(-110, 0, 1): bridge.Cartesian(1, -1, 0),
		bridge.Polar(135, 0, 1):  bridge.Cartesian(-4.0/9, -1, 0),
		bridge.Polar(-30, 30, 2): bridge.Cartesian(2, 2, 2),
		bridge.Polar(0, 90, 1):   bridge.Cartesian(0, 0, 1),
	} {
		if got := coords.ToCartesian(polar); coords.Vector(got.Coordinates).Sub(room.Coordinates).Reach() > 1e-9 {
			t.Errorf("ToCartesian(%v) = %v, want %v", polar, got, room)
		}
		if got := coords.ToPolar(room); coords.Vector(got.Coordinates).Sub(polar.Coordinates).Reach() > 1e-9 {
			t.Errorf("ToPolar(%v) = %v, want %v", room, got, polar)
		}
	}
}

func TestConversionMatchesTheEBURenderer(t *testing.T) {
	type place struct{ Azimuth, Elevation, Distance, X, Y, Z, Width, Depth, Height float64 }
	var vectors struct {
		ToCartesian []struct{ In, Out place } `json:"polar_to_cartesian"`
		ToPolar     []struct{ In, Out place } `json:"cartesian_to_polar"`
	}
	data, err := os.ReadFile(testenv.Corpus(t, "render", "conversion.json"))
	if err != nil {
		t.Fatal(err)
	}
	if err := json.Unmarshal(data, &vectors); err != nil || len(vectors.ToCartesian) == 0 || len(vectors.ToPolar) == 0 {
		t.Fatalf("no vectors: %v", err)
	}
	near := func(in place, what string, got, want, tolerance float64) {
		t.Helper()
		if !(math.Abs(got-want) <= tolerance) {
			t.Errorf("%+v: %s is %v, want %v", in, what, got, want)
		}
	}
	for _, v := range vectors.ToCartesian {
		from := bridge.Polar(v.In.Azimuth, v.In.Elevation, v.In.Distance)
		at := coords.ToCartesian(from).Coordinates
		size := coords.SizeToCartesian(from, bridge.Size{Width: v.In.Width, Depth: v.In.Depth, Height: v.In.Height})
		near(v.In, "the position's error", coords.Vector(at).Sub(coords.Vector{v.Out.X, v.Out.Y, v.Out.Z}).Reach(), 0, 1e-6)
		near(v.In, "width", size.Width, v.Out.Width, 1e-6)
		near(v.In, "depth", size.Depth, v.Out.Depth, 1e-6)
		near(v.In, "height", size.Height, v.Out.Height, 1e-6)
	}
	for _, v := range vectors.ToPolar {
		at := coords.ToPolar(bridge.Cartesian(v.In.X, v.In.Y, v.In.Z))
		size := coords.SizeToPolar(at, bridge.Size{Width: v.In.Width, Depth: v.In.Depth, Height: v.In.Height})
		near(v.In, "the azimuth's error", math.Remainder(at.Coordinates[0]-v.Out.Azimuth, 360), 0, 1e-6)
		near(v.In, "elevation", at.Coordinates[1], v.Out.Elevation, 1e-6)
		near(v.In, "distance", at.Coordinates[2], v.Out.Distance, 1e-6)
		near(v.In, "width", size.Width, v.Out.Width, 1e-4)
		near(v.In, "height", size.Height, v.Out.Height, 1e-4)
		near(v.In, "depth", size.Depth, v.Out.Depth, 1e-6)
	}
}

func TestDefaultScreenEdges(t *testing.T) {
	e := coords.ScreenEdges(nil)
	if math.Abs(e.Left-29) > 1e-9 || math.Abs(e.Right+29) > 1e-9 || math.Abs(e.Top-17.2971) > 1e-4 || e.Bottom != -e.Top {
		t.Errorf("edges are %+v, want ±29 and ±17.2971", e)
	}
}

func TestPolarRegionWrapsThroughTheRear(t *testing.T) {
	rear := []bridge.Region{{Polar: true, Min: [3]float64{100, -10}, Max: [3]float64{-100, 10}}}
	for azimuth, want := range map[float64]bool{0: false, 90: false, 100: true, 180: true, -135: true, -99: false} {
		if got := coords.Excluded(rear, azimuth, 0); got != want {
			t.Errorf("azimuth %v excluded: %v, want %v", azimuth, got, want)
		}
	}
}
