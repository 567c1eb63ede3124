package compare_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/mapping/compare"
)

const length = 12000

// noise returns even samples near -24 dBFS from one time up to another.
func noise(seed uint64, from, to int) []int32 {
	random := rand.New(rand.NewPCG(seed, 0))
	track := make([]int32, length)
	for i := from; i < to; i++ {
		track[i] = 2 * (random.Int32N(1<<19) - 1<<18)
	}
	return track
}

func at(x, y, z float64) bridge.State { return bridge.PlainState(bridge.Cartesian(x, y, z)) }

// The tracks of a mix.
const (
	left = iota
	right
	surround
	bird
	car
)

// mix returns a bed, a bird that jumps, and a car that drives by after it.
func mix() *bridge.Scene {
	return &bridge.Scene{
		SampleRate: 48000, Length: length, Title: "Street",
		Audio: bridge.Samples{noise(1, 0, length), noise(2, 0, length), noise(3, 0, length), noise(4, 0, 5000), noise(5, 7000, length)},
		Beds: []bridge.Bed{{Element: bridge.Element{ID: "bed"}, Channels: []bridge.Channel{
			{Speaker: bridge.L, Signal: bridge.Signal{Track: left}},
			{Speaker: bridge.R, Signal: bridge.Signal{Track: right}},
			{Speaker: bridge.Ls, Signal: bridge.Signal{Track: surround}},
		}}},
		Objects: []bridge.Object{
			object("Bird", bird, bridge.Block{End: 2000, State: at(0, 1, 1)}, bridge.Block{Start: 2000, End: length, State: at(1, 0, 1)}),
			object("Car", car, bridge.Block{End: 7000, State: at(-1, 1, 0)}, bridge.Block{Start: 7000, End: length, Ramp: 4000, State: at(1, 1, 0)}),
		},
	}
}

func object(name string, track int, blocks ...bridge.Block) bridge.Object {
	return bridge.Object{Element: bridge.Element{ID: name, Name: name}, Signal: bridge.Signal{Track: track, Blocks: bridge.BlockList(blocks)}}
}

func tracks(s *bridge.Scene) bridge.Samples { return s.Audio.(bridge.Samples) }

func blocks(s *bridge.Scene, object int) bridge.BlockList {
	return s.Objects[object].Blocks.(bridge.BlockList)
}

func addTrack(s *bridge.Scene, track []int32) int {
	s.Audio = append(tracks(s), track)
	return len(tracks(s)) - 1
}

func scale(track []int32, gain float64) {
	for i, v := range track {
		track[i] = int32(min(max(float64(v)*gain, -1<<23), 1<<23-1))
	}
}

func add(track, other []int32) {
	for i, v := range other {
		track[i] += v
	}
}

// A change turns a mix into another.
type change func(*bridge.Scene)

func changed(changes ...change) *bridge.Scene {
	s := mix()
	for _, c := range changes {
		if c != nil {
			c(s)
		}
	}
	return s
}

func everyState(object int, edit func(*bridge.State)) change {
	return func(s *bridge.Scene) {
		for i := range blocks(s, object) {
			edit(&blocks(s, object)[i].State)
		}
	}
}

func jumpAt(sample int64) change {
	return func(s *bridge.Scene) { blocks(s, 0)[0].End, blocks(s, 0)[1].Start = sample, sample }
}

func secondBed(s *bridge.Scene) {
	quiet := noise(9, 0, length)
	scale(quiet, 0.001)
	s.Beds = append(s.Beds, bridge.Bed{Element: bridge.Element{ID: "music"}, Channels: []bridge.Channel{
		{Speaker: bridge.R, Signal: bridge.Signal{Track: addTrack(s, quiet)}},
	}})
}

func mergeInto(track int) change {
	return func(s *bridge.Scene) {
		add(tracks(s)[track], tracks(s)[car+1])
		s.Beds, s.Audio = s.Beds[:1], tracks(s)[:car+1]
	}
}

func shareSlot(s *bridge.Scene) {
	add(tracks(s)[bird], tracks(s)[car])
	list := slices.Concat(blocks(s, 0), blocks(s, 1))
	list[1].End, list[2].Start = 6000, 6000
	s.Objects, s.Audio = []bridge.Object{object("Bird + Car", bird, list...)}, tracks(s)[:car]
}

func compared(t *testing.T, a, b *bridge.Scene) *compare.Result {
	t.Helper()
	result, err := compare.Scenes(t.Context(), a, b)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func find(list []compare.Difference, kind compare.Kind) *compare.Difference {
	if i := slices.IndexFunc(list, func(d compare.Difference) bool { return d.Kind == kind }); i >= 0 {
		return &list[i]
	}
	return nil
}
