package bridge_test

import (
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/mixbridge/mixbridge/bridge"
)

func TestScaleRoundsHalvesAwayAndDoesNotOverflow(t *testing.T) {
	for _, c := range [][4]int64{
		{1, 1, 2, 1}, {-1, 1, 2, -1}, {1, 1, 3, 0}, {2, 1, 3, 1},
		{1 << 62, 1001, 2002, 1 << 61}, {1 << 62, 4, 1, math.MaxInt64},
	} {
		if got := bridge.Scale(c[0], c[1], c[2]); got != c[3] {
			t.Errorf("Scale(%d, %d, %d) = %d, want %d", c[0], c[1], c[2], got, c[3])
		}
	}
}

func TestParseRate(t *testing.T) {
	for text, want := range map[string]string{
		"24": "24", "24.0": "24", "024": "24", "48/2": "24", "23.976": "24000/1001", "23.98": "24000/1001",
		"29.97": "30000/1001", "59.94": "60000/1001", "12.5": "25/2", "0.5": "1/2",
		"": "unknown", "0": "unknown", "-24": "unknown", "1e9": "unknown", "24/0": "unknown", "fast": "unknown",
	} {
		got, err := bridge.ParseRate(text)
		if got.String() != want || (err == nil) != got.Known() {
			t.Errorf("ParseRate(%q) = %v, %v; want %s", text, got, err, want)
		}
	}
}

func TestParseTime(t *testing.T) {
	film, video, drop := bridge.NewRate(24, 1), bridge.NewRate(24000, 1001), bridge.NewRate(30000, 1001)
	const refused = -1
	for _, c := range []struct {
		rate bridge.Rate
		text string
		want int64
	}{
		{film, "01:00:00:00", 172800000},
		{film, "00:59:57:23", 172702000},
		{video, "01:00:00:00", 172972800},
		{drop, "00:01:00;02", 1800 * 8008 / 5},
		{drop, "01:00:00;00", 172799827},
		{bridge.Rate{}, "3597.95833", 172702000},
		{bridge.Rate{}, "010.5s", 504000},
		{bridge.Rate{}, "00:59:58.5", 172728000},
		{bridge.Rate{}, "48001samples", 48001},
		{bridge.Rate{}, "00:00:01:05", refused},
		{film, "00:00:01:24", refused},
		{film, "00:00:01;00", refused},
		{drop, "00:01:00;01", refused},
		{film, "soon", refused},
	} {
		got, err := (&bridge.Scene{SampleRate: 48000, FrameRate: c.rate}).ParseTime(c.text)
		if errors.Is(err, bridge.ErrOptions) {
			got = refused
		}
		if got != c.want {
			t.Errorf("%s at %v fps: got %d, %v; want %d", c.text, c.rate, got, err, c.want)
		}
	}
}

func TestAPresetIsTheSameHoweverItIsGiven(t *testing.T) {
	for _, p := range bridge.ZonePresets() {
		gains, _ := p.Zones().Gains()
		regions, _ := p.Zones().Regions()
		for i := range regions {
			regions[i].Name, regions[i].Max[1] = "", float64(float32(regions[i].Max[1]))
		}
		if bridge.ZoneGains(gains) != p.Zones() || bridge.ExcludeRegions(regions...) != p.Zones() {
			t.Errorf("%v is not recognised from its gains and its boxes", p)
		}
	}
	if gains, _ := (bridge.ZonePreset{Mode: bridge.CentreBack, NoElevation: true}).Zones().Gains(); gains != [9]float64{0, 1, 0, 0, 0, 1, 1} {
		t.Errorf("centre back without elevation has the gains %v", gains)
	}
}

func TestOtherZonesKeepTheirOwnForm(t *testing.T) {
	want := []bridge.Region{{Name: "Rear", Polar: true, Min: [3]float64{100, -90}, Max: [3]float64{-100, 90}}, {Max: [3]float64{1, 1, 1}}}
	zones := bridge.ExcludeRegions(want...)
	got, _ := zones.Regions()
	if _, hasGains := zones.Gains(); hasGains || !cmp.Equal(got, want) {
		t.Errorf("got %v and gains %v, want %v alone", got, hasGains, want)
	}
}

func TestARampTakesTheShortWayRound(t *testing.T) {
	from, to := bridge.PlainState(bridge.Polar(170, 0, 1)), bridge.PlainState(bridge.Polar(-150, 20, 1))
	to.Gain, to.Snap.On = 0, true
	want := bridge.State{Position: bridge.Polar(-170, 10, 1), Gain: 0.5, Importance: 1, Snap: bridge.Snap{On: true}}
	if got := from.Toward(to, 0.5); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestLogGroupsByCode(t *testing.T) {
	var log bridge.Log
	log.Addf(bridge.InputRepaired, "", "a wrong size")
	log.Add(bridge.GapSilenced, bridge.Event{Element: "Rain", Start: 500, End: 600, Error: -40, Count: 3, Accepted: true})
	log.Add(bridge.GapSilenced, bridge.Event{Element: "Bird", Start: 0, End: 10, Error: -60})
	log.Add(bridge.GapSilenced, bridge.Event{Element: "Rain", Start: 0, End: 10, Error: -60, Count: bridge.Uncounted})
	losses := log.Losses()
	want := bridge.Loss{
		Code: "gap.silenced", Severity: bridge.Approximated, Elements: []string{"Bird", "Rain"}, Count: 4,
		FirstSample: new(int64(0)), LastSample: new(int64(599)), MaxError: new(-40.0), Unit: "dBFS",
		Message: bridge.GapSilenced.Kind().Summary,
	}
	if diff := cmp.Diff(want, losses[0]); diff != "" {
		t.Error(diff)
	}
	if note := losses[1]; !strings.HasSuffix(note.Message, ": a wrong size.") || note.MaxError != nil || note.FirstSample != nil {
		t.Errorf("the note is %+v", note)
	}
}

func TestCheckNamesTheFault(t *testing.T) {
	plain := bridge.PlainState(bridge.C.Room())
	for want, blocks := range map[string]bridge.BlockList{
		"samples 40 to 60":    {{End: 50, State: plain}, {Start: 40, End: 60, State: plain}},
		"samples 0 to 101":    {{End: 101, State: plain}},
		"ramps for 11":        {{End: 10, Ramp: 11, State: plain}},
		"not a finite number": {{End: 10, State: bridge.State{Gain: math.NaN()}}},
	} {
		scene := bridge.Scene{SampleRate: 48000, Length: 100, Audio: bridge.Samples{nil}, Objects: []bridge.Object{
			{Element: bridge.Element{ID: "rain"}, Signal: bridge.Signal{Blocks: blocks}},
		}}
		if err := scene.Check(); err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "rain") {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func FuzzParseTime(f *testing.F) {
	for _, seed := range [][2]string{{"01:00:00;00", "29.97"}, {"9999:59:999999999.5s", "1/2147483648"}, {"48000samples", "24"}} {
		f.Add(seed[0], seed[1])
	}
	f.Fuzz(func(t *testing.T, text, rateText string) {
		rate, err := bridge.ParseRate(rateText)
		if again, _ := bridge.ParseRate(rate.String()); (err == nil) != rate.Known() || again != rate {
			t.Fatalf("%q is %v, %v, and then %v", rateText, rate, err, again)
		}
		if samples, err := (&bridge.Scene{SampleRate: 192000, FrameRate: rate}).ParseTime(text); err == nil && samples < 0 {
			t.Fatalf("%q at %v is %d", text, rate, samples)
		}
	})
}
