package pan

import (
	"math"
	"slices"
	"testing"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/coords"
)

const half = math.Sqrt2 / 2

// gainsBySpeaker spells out the gains of a layout from those that are not zero.
func gainsBySpeaker(rig *Rig, gains map[bridge.Speaker]float64) (all []float64) {
	for _, s := range rig.layout.Speakers() {
		all = append(all, gains[s])
	}
	return all
}

func TestObjects(t *testing.T) {
	type gains = map[bridge.Speaker]float64
	zoned := func(at bridge.Position, zones bridge.Zones) bridge.State {
		return bridge.State{Position: at, Gain: 1, Zones: zones}
	}
	nine := [9]float64{1, 1, 1, 1, 1, 1, 1, 1, 1}
	noLeftCeiling := [19]float64{1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0, 1, 1}
	for name, c := range map[string]struct {
		layout string
		state  bridge.State
		want   gains
	}{
		"side wall":      {"5.1", bridge.PlainState(bridge.Cartesian(-1, 0, 0)), gains{bridge.L: half, bridge.Ls: half}},
		"between":        {"5.1", bridge.PlainState(bridge.Polar(-15, 0, 1)), gains{bridge.R: half, bridge.C: half}},
		"wrapped":        {"5.1", bridge.PlainState(bridge.Polar(390, 0, 1)), gains{bridge.L: 1}},
		"stereo, behind": {"2.0", bridge.PlainState(bridge.Polar(110, 0, 1)), gains{bridge.L: half}},
		"mono":           {"1.0", bridge.PlainState(bridge.Polar(-140, 20, 1)), gains{bridge.C: 1}},
		"3.0, at a side": {"3.0", bridge.PlainState(bridge.Polar(100, 0, 1)), gains{bridge.L: 1}},
		"zenith":         {"7.1.2", bridge.PlainState(bridge.Polar(0, 90, 1)), gains{bridge.Lts: half, bridge.Rts: half}},
		"snap": {"7.1", bridge.State{Position: bridge.Cartesian(0.8, -0.2, 0), Gain: 2, Snap: bridge.Snap{On: true}},
			gains{bridge.Rss: 2}},
		"divergence": {"5.1", bridge.State{Position: bridge.Polar(0, 0, 1), Gain: 1, Divergence: bridge.Divergence{Amount: 1, Range: 30}},
			gains{bridge.L: half, bridge.R: half}},
		"preset": {"7.1", zoned(bridge.Cartesian(-1, -1, 0), bridge.ZonePreset{Mode: bridge.NoBack}.Zones()), gains{bridge.Lss: 1}},
		"zone off": {"7.1", zoned(bridge.Cartesian(0, 1, 0), bridge.ZoneGains([9]float64{1, 0, 1, 1, 1, 1, 1, 1, 1})),
			gains{bridge.L: half, bridge.R: half}},
		"zone down": {"7.1", zoned(bridge.Polar(0, 0, 1), bridge.ZoneGains([9]float64{1, 0.6, 1, 1, 1, 1, 1, 1, 1})),
			gains{bridge.C: 0.6, bridge.L: 0.8 * half, bridge.R: 0.8 * half}},
		"all zones off": {"7.1", zoned(bridge.Cartesian(0, 1, 0), bridge.ZoneGains([9]float64{})), gains{bridge.C: 1}},
		"ceiling zone":  {"7.1.4", zoned(bridge.Cartesian(-1, 1, 1), bridge.FineZoneGains(nine, noLeftCeiling)), gains{bridge.Rtf: 1}},
		"height zone":   {"4+5+0", zoned(bridge.Cartesian(-1, 1, 1), bridge.FineZoneGains(nine, noLeftCeiling)), gains{bridge.Lh: 1}},
	} {
		rig := namedRig(t, c.layout)
		expectGains(t, name, objectGains(rig.NewPanner(nil), c.state), gainsBySpeaker(rig, c.want), 1e-9)
	}
}

func TestDepthIsAlongY(t *testing.T) {
	rig := namedRig(t, "7.1.4")
	gain := func(size bridge.Size, s bridge.Speaker) float64 {
		gains := objectGains(rig.NewPanner(nil), bridge.State{Position: bridge.Cartesian(-1, 1, 0), Gain: 1, Size: size})
		return gains[slices.Index(rig.layout.Speakers(), s)]
	}
	deep, high := bridge.Size{Depth: 1}, bridge.Size{Height: 1}
	if gain(deep, bridge.Lrs) < 0.3 || gain(high, bridge.Lrs) > 0.01 || gain(high, bridge.Ltf) < 0.3 || gain(deep, bridge.Ltf) > 0.1 {
		t.Error("want depth to reach the rear and height the ceiling, and not the reverse")
	}
}

func TestBeds(t *testing.T) {
	type gains = map[bridge.Speaker]float64
	for _, c := range []struct {
		bed, layout string
		channel     bridge.Speaker
		want        gains
	}{
		{"7.1.2", "9.1.6", bridge.Lts, gains{bridge.Ltm: 1}},
		{"7.1.2", "7.1.4", bridge.Rts, gains{bridge.Rtf: half, bridge.Rtb: half}},
		{"7.1.2", "7.1", bridge.Lts, gains{bridge.Lss: 1}},
		{"7.1.4", "7.1.2", bridge.Rtb, gains{bridge.Rts: 1}},
		{"5.1", "7.1", bridge.Rs, gains{bridge.Rrs: 1}},
		{"5.1", "2.0", bridge.Ls, gains{bridge.L: half}},
		{"5.1", "1.0", bridge.R, gains{bridge.C: 1}},
		{"5.1", "22.2", bridge.LFE, gains{bridge.LFE: 1}},
		{"22.2", "3+7+0", bridge.LFE2, gains{bridge.LFE2: 1}},
		{"22.2", "5.1", bridge.LFE2, gains{bridge.LFE: half}},
	} {
		rig, speakers := namedRig(t, c.layout), bridge.LayoutSpeakers(c.bed)
		got := routeGains(rig, rig.Bed(bedOf(speakers...))[slices.Index(speakers, c.channel)])
		expectGains(t, string(c.channel)+" of "+c.bed+" on "+c.layout, got, gainsBySpeaker(rig, c.want), 1e-12)
	}
}

func TestHarmonics(t *testing.T) {
	p := placeAt(25, 40)
	sinA, cosA := math.Sincos(coords.Radians(p.azimuth))
	sinE, cosE := math.Sincos(coords.Radians(p.elevation))
	got, k := make([]float64, 64), math.Sqrt(3)
	harmonics(got, 7, p.unit)
	expectGains(t, "orders 0 to 2", got[:9], []float64{
		1, sinA * cosE, sinE, cosA * cosE,
		k * sinA * cosA * cosE * cosE, k * sinA * sinE * cosE, (3*sinE*sinE - 1) / 2,
		k * cosA * sinE * cosE, k / 2 * (cosA*cosA - sinA*sinA) * cosE * cosE,
	}, 1e-12)
	// By the addition theorem, each order of SN3D has unit power.
	for n := range 8 {
		expectGains(t, "power of an order", []float64{power(got[n*n : (n+1)*(n+1)])}, []float64{1}, 1e-12)
	}
}

func TestAmbiX(t *testing.T) {
	rig := namedRig(t, "ambix1")
	panner := rig.NewPanner(nil)
	left := bridge.PlainState(bridge.Polar(90, 0, 1))
	expectGains(t, "point", objectGains(panner, left), []float64{1, 1, 0, 0}, 1e-12)
	expectGains(t, "Cartesian", objectGains(panner, bridge.PlainState(bridge.Cartesian(0, 0, 1))), []float64{1, 0, 1, 0}, 1e-12)
	expectGains(t, "bed", routeGains(rig, rig.Bed(bedOf(bridge.Rss))[0]), []float64{1, -1, 0, 0}, 1e-12)
	// The mean of a cap that ends, fade included, 95° from its centre.
	left.Size = bridge.Size{Width: 180, Height: 180}
	expectGains(t, "hemisphere", objectGains(panner, left), []float64{1, (1 + math.Cos(coords.Radians(95))) / 2, 0, 0}, 0.005)
	left.Size = bridge.Size{Width: 360, Height: 360}
	expectGains(t, "sphere", objectGains(panner, left), []float64{1, 0, 0, 0}, 0.005)

	expectGains(t, "FuMa W", routeGains(rig, fieldRoutes(t, rig, bridge.FuMa, 1)[0]), []float64{math.Sqrt2, 0, 0, 0}, 1e-12)
	routes := fieldRoutes(t, rig, bridge.N3D, 2)
	expectGains(t, "N3D Z", routeGains(rig, routes[2]), []float64{0, 0, 1 / math.Sqrt(3), 0}, 1e-12)
	if routes[3].Lost() || !routes[4].Lost() || !rig.Bed(bedOf(bridge.LFE))[0].Lost() {
		t.Error("want the second order and LFE lost, and the first order kept")
	}
}

func FuzzGains(f *testing.F) {
	var panners []*Panner
	for _, rig := range []*Rig{namedRig(f, "2.0"), namedRig(f, "9+10+3"), namedRig(f, "7.1.2"), namedRig(f, "ambix2"), rigOf(f, dome49())} {
		panners = append(panners, rig.NewPanner(nil))
	}
	f.Add(0.3, -2.0, 0.5, 0.1, 5.0, -1.0, 0.5, 3.0, uint8(0))
	f.Add(1e300, 200.0, -1e300, 720.0, 1e300, 0.0, 2.0, -1e300, uint8(0xff))
	f.Add(0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, uint8(0x51))
	f.Fuzz(func(t *testing.T, x, y, z, width, depth, height, amount, reach float64, flags uint8) {
		if sum := x + y + z + width + depth + height + amount + reach; math.IsNaN(sum) || math.IsInf(sum, 0) {
			return
		}
		s := bridge.State{
			Position: bridge.Position{Polar: flags&1 != 0, Coordinates: [3]float64{x, y, z}}, Gain: 1,
			Size: bridge.Size{Width: width, Depth: depth, Height: height}, Divergence: bridge.Divergence{Amount: amount, Range: reach},
			Snap: bridge.Snap{On: flags&2 != 0}, Screen: bridge.ScreenLink{Scaled: flags&4 != 0, Vertical: bridge.Edge(flags & 8 / 2)},
			Zones: bridge.ZonePresets()[flags>>4%12].Zones(),
		}
		for _, p := range panners {
			got := power(objectGains(p, s))
			if !(got > 0.499 && got < 1.001+float64(p.rig.layout.Order)) {
				t.Errorf("%+v has a power of %g on %q", s, got, p.rig.layout.Name)
			}
		}
	})
}
