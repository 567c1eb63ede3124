package pan

import (
	"math"
	"testing"

	"github.com/mixbridge/mixbridge/bridge"
)

func rigOf(tb testing.TB, layout bridge.Layout) *Rig {
	tb.Helper()
	rig, err := NewRig(layout)
	if err != nil {
		tb.Fatal(err)
	}
	return rig
}

func namedRig(tb testing.TB, name string) *Rig {
	tb.Helper()
	layout, ok := bridge.ParseLayout(name)
	if !ok {
		tb.Fatalf("no layout %s", name)
	}
	return rigOf(tb, layout)
}

type ring struct {
	speakers  int
	elevation float64
}

func rings(all ...ring) (layout bridge.Layout) {
	for _, r := range all {
		for i := range r.speakers {
			at := bridge.Polar(360*float64(i)/float64(r.speakers), r.elevation, 1)
			layout.Outputs = append(layout.Outputs, bridge.Loudspeaker{Position: at, Gain: 1})
		}
	}
	return layout
}

// dome49 has no speaker on the horizon or below it.
func dome49() bridge.Layout {
	return rings(ring{24, 7.5}, ring{12, 25}, ring{8, 45}, ring{4, 67.5}, ring{1, 90})
}

func objectGains(p *Panner, s bridge.State) []float64 {
	buses := make([]float64, p.rig.Buses())
	p.Gains(buses, &s)
	return buses[:p.rig.Channels()]
}

func routeGains(rig *Rig, route Route) []float64 {
	buses := make([]float64, rig.Buses())
	route.Gains(buses, &bridge.State{Gain: 1})
	return buses[:rig.Channels()]
}

func fieldRoutes(t *testing.T, rig *Rig, normalization bridge.Normalization, order int) []Route {
	t.Helper()
	field := bridge.Field{Normalization: normalization}
	for n := range order + 1 {
		for m := -n; m <= n; m++ {
			field.Components = append(field.Components, bridge.Component{Order: n, Degree: m})
		}
	}
	routes, err := rig.Field(&field)
	if err != nil {
		t.Fatal(err)
	}
	return routes
}

func bedOf(speakers ...bridge.Speaker) *bridge.Bed {
	bed := &bridge.Bed{}
	for _, s := range speakers {
		bed.Channels = append(bed.Channels, bridge.Channel{Speaker: s})
	}
	return bed
}

// expectGains returns the largest error.
func expectGains(t *testing.T, what string, got, want []float64, tolerance float64) (worst float64) {
	t.Helper()
	if len(got) != len(want) {
		t.Fatalf("%s: got %d gains, want %d", what, len(got), len(want))
	}
	for i := range got {
		worst = max(worst, math.Abs(got[i]-want[i]))
	}
	if worst > tolerance || math.IsNaN(worst) {
		t.Errorf("%s is off by %.2g:\n got %.6f\nwant %.6f", what, worst, got, want)
	}
	return worst
}

func power(gains []float64) (sum float64) {
	for _, g := range gains {
		sum += g * g
	}
	return sum
}
