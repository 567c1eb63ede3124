package compare_test

import (
	"context"
	"encoding/json"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/mapping/compare"
)

func TestWhereTheLineIs(t *testing.T) {
	halfGain := everyState(0, func(s *bridge.State) { s.Gain = 0.5 })
	for name, c := range map[string]struct {
		both, a, b change
		same       bool
		kind       compare.Kind
	}{
		"a gain moved into the samples": {a: halfGain, b: func(s *bridge.Scene) { scale(tracks(s)[bird], 0.5) }, same: true, kind: compare.GainInAudio},
		"a gain lost":                   {a: halfGain, kind: compare.Gain},
		"a gain rounded":                {a: halfGain, b: everyState(0, func(s *bridge.State) { s.Gain = 0.502 }), same: true, kind: compare.Gain},
		"a polarity inverted":           {b: func(s *bridge.Scene) { scale(tracks(s)[left], -1) }, kind: compare.Samples},
		"one sample one step out":       {b: func(s *bridge.Scene) { tracks(s)[right][9001]++ }, kind: compare.Samples},
		"the same under a gain":         {both: halfGain, b: func(s *bridge.Scene) { tracks(s)[bird][77]++ }, kind: compare.Samples},
		"channels swapped":              {b: func(s *bridge.Scene) { slices.Reverse(tracks(s)[:2]) }, kind: compare.Routing},
		"objects' audio swapped":        {b: func(s *bridge.Scene) { slices.Reverse(tracks(s)[bird:]) }, kind: compare.Position},
		"another speaker":               {b: func(s *bridge.Scene) { s.Beds[0].Channels[2].Speaker = bridge.Lss }, kind: compare.Routing},
		"an object gone":                {b: func(s *bridge.Scene) { s.Objects = s.Objects[1:] }, kind: compare.Missing},
		"a position rounded":            {b: everyState(0, func(s *bridge.State) { s.Position.Coordinates[2] -= 9e-5 }), same: true, kind: compare.Position},
		"a position moved":              {b: everyState(0, func(s *bridge.State) { s.Position.Coordinates[2] -= 2e-4 }), kind: compare.Position},
		"a move in silence":             {b: func(s *bridge.Scene) { blocks(s, 1)[0].End, blocks(s, 1)[0].State = 3000, at(0, 0, 0); fillCar(s) }, same: true, kind: compare.Position},
		"a jump within a sub-block":     {b: jumpAt(2252), same: true, kind: compare.Timing},
		"a jump later than that":        {b: jumpAt(2253), kind: compare.Position},
		"a snap":                        {b: everyState(1, func(s *bridge.State) { s.Snap.On = true }), kind: compare.Snap},
		"a zone":                        {b: everyState(1, func(s *bridge.State) { s.Zones = bridge.ZonePreset{Mode: bridge.NoBack}.Zones() }), kind: compare.Zones},
		"importance":                    {b: everyState(1, func(s *bridge.State) { s.Importance = 0 }), same: true, kind: compare.Importance},
		"trailing silence":              {b: func(s *bridge.Scene) { s.Length += 500 }, same: true, kind: compare.Length},
		"the end cut off":               {b: func(s *bridge.Scene) { s.Objects, s.Length = nil, length-1 }, a: func(s *bridge.Scene) { s.Objects = nil }, kind: compare.Samples},
		"beds merged":                   {both: secondBed, b: mergeInto(right), same: true, kind: compare.Summed},
		"beds merged wrongly":           {both: secondBed, b: mergeInto(left), kind: compare.Routing},
		"a slot shared":                 {b: shareSlot, same: true, kind: compare.Summed},
		"a start time":                  {b: func(s *bridge.Scene) { s.Start = 1 }, same: true, kind: compare.Start},
		"a title":                       {b: func(s *bridge.Scene) { s.Title = "" }, same: true, kind: compare.Title},
		"a silent channel": {same: true, kind: compare.Added, b: func(s *bridge.Scene) {
			s.Beds[0].Channels = append(s.Beds[0].Channels, bridge.Channel{Speaker: bridge.C, Signal: bridge.Signal{Track: bridge.NoTrack}})
		}},
		"two languages at once": {kind: compare.Programmes, a: func(s *bridge.Scene) {
			s.Programmes = []bridge.Programme{{Elements: []string{"bed", "Bird"}}, {Elements: []string{"bed", "Car"}}}
		}},
	} {
		t.Run(name, func(t *testing.T) {
			a, b := changed(c.both, c.a), changed(c.both, c.b)
			result := compared(t, a, b)
			d := find(result.Differences, c.kind)
			if result.Same() != c.same || result.Verdict == compare.Identical || d == nil || d.Heard == c.same {
				t.Errorf("got %s with %v, want same: %t with a difference in %s", result.Verdict, result.Differences, c.same, c.kind)
			}
			if back := compared(t, b, a); back.Verdict != result.Verdict {
				t.Errorf("the other way round it is %s with %v", back.Verdict, back.Differences)
			}
		})
	}
}

// fillCar puts the car back in its place before it sounds.
func fillCar(s *bridge.Scene) {
	s.Objects[1].Blocks = slices.Insert(blocks(s, 1), 1, bridge.Block{Start: 3000, End: 7000, State: at(-1, 1, 0)})
}

func TestAStateThatIsPassedOverIsFound(t *testing.T) {
	detour := func(s *bridge.Scene) {
		s.Objects[0] = object("Bird", bird, bridge.Block{End: 1000, State: at(0, 1, 1)},
			bridge.Block{Start: 1000, End: 1600, State: at(0, -1, 1)}, bridge.Block{Start: 1600, End: length, State: at(0, 1, 1)})
	}
	still := func(s *bridge.Scene) {
		s.Objects[0] = object("Bird", bird, bridge.Block{End: length, State: at(0, 1, 1)})
	}
	d := find(compared(t, changed(detour), changed(still)).Differences, compare.Position)
	if d == nil || !d.Heard || *d.Size != 2 || *d.Sample < 1000 || *d.Sample >= 1600 || !slices.Equal(d.Elements, []string{"Bird"}) {
		t.Errorf("got %+v, want the bird 2 away between samples 1000 and 1600", d)
	}
}

func TestTheSizeAndTimeOfAChangedSample(t *testing.T) {
	result := compared(t, mix(), changed(func(s *bridge.Scene) { tracks(s)[car][9001] += 1 << 13 }))
	if d := result.Differences[0]; math.Abs(*d.Size+60.206) > 0.001 || d.Unit != bridge.UnitDBFS || *d.Sample != 9001 {
		t.Errorf("got %v, want -60.206 dBFS at sample 9001", d)
	}
	for _, p := range result.Pairs {
		if touched := p.A.Element == "Car"; p.A != p.B || p.SamplesEqual == touched || (p.PeakDifference != nil) != touched {
			t.Errorf("the pair is %+v", p)
		}
	}
	text, err := json.Marshal(result)
	if err != nil || !strings.HasPrefix(string(text), `{"schema":1,"verdict":"different",`) {
		t.Errorf("got %s, %v", text, err)
	}
}

// crowd has objects that only their sound tells apart, two that differ in one
// late sample, two on one track, and two that are silent.
func crowd(s *bridge.Scene) {
	s.Objects = nil
	place := func(name string, track int, x float64) {
		s.Objects = append(s.Objects, object(name, track, bridge.Block{End: length, State: at(x, 0, 0)}))
	}
	for i := range 6 {
		place(string(rune('a'+i)), addTrack(s, noise(uint64(20+i), 1000*i, length)), 0)
	}
	nearly := noise(20, 0, length)
	nearly[length-5]++
	place("nearly a", addTrack(s, nearly), 0)
	place("here", bird, -1)
	place("there", bird, 1)
	place("quiet", bridge.NoTrack, -0.5)
	place("hushed", car, 0.5)
	clear(tracks(s)[car])
}

func TestOrderAndNamesDoNotMatter(t *testing.T) {
	result := compared(t, changed(crowd), changed(crowd, func(s *bridge.Scene) {
		slices.Reverse(s.Objects)
		slices.Reverse(s.Beds[0].Channels)
		for i := range s.Objects {
			s.Objects[i].Name = ""
		}
	}))
	if result.Verdict != compare.SameMix || len(result.Differences) != 1 || len(result.Pairs) != 14 {
		t.Errorf("got %s with %d pairs and %v, want the names alone to differ", result.Verdict, len(result.Pairs), result.Differences)
	}
	for _, p := range result.Pairs {
		if p.A != p.B || !p.SamplesEqual {
			t.Errorf("%v was paired with %v", p.A, p.B)
		}
	}
}

type countedAudio struct {
	bridge.Audio
	readers int
}

func (a *countedAudio) Reader(start int64) (bridge.AudioReader, error) {
	a.readers++
	return a.Audio.Reader(start)
}

func TestIdenticalScenesAreReadOnce(t *testing.T) {
	a := changed(crowd, secondBed)
	audio := &countedAudio{Audio: a.Audio}
	a.Audio = audio
	if result := compared(t, a, changed(crowd, secondBed)); result.Verdict != compare.Identical || audio.readers != 1 {
		t.Errorf("got %s after %d passes, with %v", result.Verdict, audio.readers, result.Differences)
	}
}

func TestCancelling(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := compare.Scenes(ctx, mix(), mix()); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

// BenchmarkScenes compares ten seconds of 128 sounding tracks, with 24 blocks a
// second on each. Its bytes are those of one 24-bit master.
func BenchmarkScenes(b *testing.B) {
	const objects, samples = 128, 480000
	build := func(nudge float64) *bridge.Scene {
		s := &bridge.Scene{SampleRate: 48000, Length: samples, Audio: bridge.Samples{}}
		for i := range objects {
			var list []bridge.Block
			for t := int64(0); t < samples; t += 2000 {
				list = append(list, bridge.Block{Start: t, End: t + 2000, Ramp: 250, State: at(math.Sin(float64(t+int64(i))), nudge, 0)})
			}
			s.Objects = append(s.Objects, object(string(rune('A'+i)), addTrack(s, slices.Repeat(noise(uint64(i), 0, length), samples/length)), list...))
		}
		return s
	}
	source := build(0)
	for name, nudge := range map[string]float64{"identical": 0, "rounded": 1e-5} {
		other := build(nudge)
		b.Run(name, func(b *testing.B) {
			b.SetBytes(3 * objects * samples)
			b.ReportAllocs()
			for b.Loop() {
				if result, err := compare.Scenes(b.Context(), source, other); err != nil || !result.Same() {
					b.Fatal(result, err)
				}
			}
		})
	}
}
