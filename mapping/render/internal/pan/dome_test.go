package pan

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/coords"
)

// sweep returns the least and the greatest power, in dB, over the sphere.
func sweep(step float64, gains func(at bridge.Position) []float64) (low, high float64) {
	low, high = math.Inf(1), math.Inf(-1)
	for elevation := -90.0; elevation <= 90; elevation += step {
		for azimuth := -180.0; azimuth < 180; azimuth += step {
			level := 10 * math.Log10(power(gains(bridge.Polar(azimuth, elevation, 1))))
			low, high = min(low, level), max(high, level)
		}
	}
	return low, high
}

// heard returns the direction of the energy vector.
func heard(rig *Rig, gains []float64) (sum coords.Vector) {
	for _, s := range rig.speakers {
		sum = sum.Add(s.actual.unit.Scale(gains[s.channel] * gains[s.channel]))
	}
	return unit(sum)
}

func angle(a, b coords.Vector) float64 { return coords.Degrees(math.Acos(clamp(a.Dot(b), -1, 1))) }

func decoded(routes []Route, order int) func(bridge.Position) []float64 {
	return func(at bridge.Position) []float64 {
		y, gains := make([]float64, len(routes)), make([]float64, len(routes[0].direct))
		harmonics(y, order, placeOf(at).unit)
		for c, route := range routes {
			for i, g := range route.direct {
				gains[i] += g * y[c]
			}
		}
		return gains
	}
}

func TestDomeKeepsPower(t *testing.T) {
	rig := rigOf(t, dome49())
	panner := rig.NewPanner(nil)
	sources := map[string]func(bridge.Position) []float64{
		"polar point": func(at bridge.Position) []float64 { return objectGains(panner, bridge.PlainState(at)) },
		"polar extent": func(at bridge.Position) []float64 {
			return objectGains(panner, bridge.State{Position: at, Gain: 1, Size: bridge.Size{Width: 40, Height: 7}})
		},
		"Cartesian point": func(at bridge.Position) []float64 {
			return objectGains(panner, bridge.PlainState(coords.ToCartesian(at)))
		},
		"Cartesian extent": func(at bridge.Position) []float64 {
			return objectGains(panner, bridge.State{Position: coords.ToCartesian(at), Gain: 1, Size: bridge.Cube(0.3)})
		},
		"bed channel": func(at bridge.Position) []float64 {
			return routeGains(rig, rig.Bed(&bridge.Bed{Channels: []bridge.Channel{{Position: at}}})[0])
		},
	}
	for order := 1; order <= 7; order++ {
		sources[fmt.Sprint("field of order ", order)] = decoded(fieldRoutes(t, rig, bridge.SN3D, order), order)
	}
	for name, gains := range sources {
		low, high := sweep(5, gains)
		if t.Logf("%s: %+.2f to %+.2f dB", name, low, high); !(high-low <= 0.5 && low <= 1e-6 && high >= -1e-6) {
			t.Errorf("%s has a power of %+.2f to %+.2f dB, want a range of 0.5 dB round 0", name, low, high)
		}
	}
}

func TestDomeKeepsDirection(t *testing.T) {
	rig := rigOf(t, dome49())
	panner := rig.NewPanner(nil)
	fields := map[int]func(bridge.Position) []float64{}
	for _, order := range []int{1, 3, 5, 7} {
		fields[order] = decoded(fieldRoutes(t, rig, bridge.SN3D, order), order)
	}
	worst := map[int]float64{}
	for i := range 2000 {
		p := latticePoint(i, 2000)
		if p.elevation < -30 {
			break
		}
		// Below the rim, a source stays at the rim.
		at, want := bridge.Polar(p.azimuth, p.elevation, 1), coords.Direction(p.azimuth, max(p.elevation, 7.5))
		worst[0] = max(worst[0], angle(heard(rig, objectGains(panner, bridge.PlainState(at))), want))
		for order, gains := range fields {
			if p.elevation > 7.5 {
				worst[order] = max(worst[order], angle(heard(rig, gains(at)), want))
			}
		}
	}
	for order, limit := range map[int]float64{0: 8, 1: 25, 3: 15, 5: 10, 7: 8} {
		if t.Logf("order %d (0 is an object): %.1f°", order, worst[order]); !(worst[order] <= limit) {
			t.Errorf("order %d is heard %.1f° from its place, want at most %g°", order, worst[order], limit)
		}
	}
}

func awkwardRigs() map[string]bridge.Layout {
	place := func(angles ...[2]float64) (layout bridge.Layout) {
		for _, a := range angles {
			layout.Outputs = append(layout.Outputs, bridge.Loudspeaker{Position: bridge.Polar(a[0], a[1], 1), Gain: 1})
		}
		return layout
	}
	all := map[string]bridge.Layout{
		"49":           dome49(),
		"400":          rings(ring{128, 12}, ring{128, 20}, ring{64, 35}, ring{48, 50}, ring{32, 70}),
		"flat ring":    rings(ring{8, 0}),
		"high ring":    rings(ring{6, 65}),
		"doubled":      rings(ring{5, 20}, ring{5, 20}),
		"zenith alone": rings(ring{1, 90}),
		"poles":        rings(ring{1, 90}, ring{1, -90}),
		"opposite":     rings(ring{2, 0}),
		"arch":         place([2]float64{90, 0}, [2]float64{90, 45}, [2]float64{0, 90}, [2]float64{-90, 45}, [2]float64{-90, 0}),
		"column":       place([2]float64{0, -20}, [2]float64{0, 10}, [2]float64{0, 40}, [2]float64{0, 70}),
	}
	for _, name := range bridge.LayoutNames() {
		if layout, _ := bridge.ParseLayout(name); layout.Order == 0 && layout.Channels() != 2 {
			all[name] = layout
		}
	}
	random := rand.New(rand.NewPCG(1, 2))
	for i := range 60 {
		var angles [][2]float64
		for range 1 + i%20 {
			angles = append(angles, [2]float64{15 * float64(random.IntN(24)), 15 * float64(random.IntN(9)-2)})
		}
		all[fmt.Sprint("random ", i)] = place(angles...)
	}
	return all
}

func TestEveryRigIsClosed(t *testing.T) {
	for name, layout := range awkwardRigs() {
		rig := rigOf(t, layout)
		m, gains := newMesh(rig.speakers, rig.named), make([]float64, len(rig.speakers))
		for i := range 1000 {
			p := latticePoint(i, 1000)
			covered := slices.ContainsFunc(m.faces, func(f face) bool { _, ok := f.weights(p.unit); return ok })
			if m.pan(gains, p.unit); !covered || !(math.Abs(power(gains)-1) < 1e-9) {
				t.Fatalf("%s at %.1f, %.1f: covered %t, power %g", name, p.azimuth, p.elevation, covered, power(gains))
			}
		}
		for _, s := range rig.speakers {
			if m.pan(gains, s.actual.unit); angle(heard(rig, scattered(rig, gains)), s.actual.unit) > 0.01 {
				t.Errorf("%s: a source at channel %d plays as %.3f", name, s.channel+1, gains)
			}
		}
	}
}

func scattered(rig *Rig, gains []float64) []float64 {
	channels := make([]float64, rig.Channels())
	rig.scatter(channels, gains)
	return channels
}

func TestSubwoofersShareLFE(t *testing.T) {
	layout := rings(ring{3, 10})
	layout.Outputs[0].Gain = 0.5
	sub := bridge.Loudspeaker{LFE: true, Gain: 1}
	layout.Outputs = append(layout.Outputs, sub, bridge.Loudspeaker{}, sub, sub, sub)
	rig := rigOf(t, layout)
	expectGains(t, "LFE", routeGains(rig, rig.Bed(bedOf(bridge.LFE))[0]), []float64{0, 0, 0, 0.5, 0, 0.5, 0.5, 0.5}, 0)
	expectGains(t, "C, trimmed", routeGains(rig, rig.Bed(bedOf(bridge.C))[0]), []float64{0.5, 0, 0, 0, 0, 0, 0, 0}, 1e-12)
}
