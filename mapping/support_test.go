package mapping_test

import (
	"slices"
	"strconv"
	"testing"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/mapping"
)

const length = 8000

var (
	left  = bridge.PlainState(bridge.Cartesian(-1, 1, 0))
	right = bridge.PlainState(bridge.Cartesian(1, 1, 0))
)

// cinema is a target with one 7.1.2 bed, objects on a grid of 250 samples, and
// no gains.
func cinema() bridge.Limits {
	bed, film := bridge.LayoutSpeakers("7.1.2"), bridge.NewRate(24, 1)
	return bridge.Limits{
		SampleRates: []int{48000}, FrameRates: []bridge.Rate{film}, Framed: true, Carries: bridge.CarriesNames,
		Beds: bridge.BedLimits{Max: 1, Layouts: [][]bridge.Speaker{bed}, Whole: true, Lead: bed},
		Objects: bridge.ObjectLimits{
			Max: 118, Timing: bridge.Timing{SubBlocks: map[bridge.Rate]int{film: 8}},
			XY: 16384, Z: 65535, Size: 4095, Diffuse: 1,
		},
	}
}

// A sketch is a scene under construction.
type sketch struct{ *bridge.Scene }

func newSketch() sketch {
	return sketch{&bridge.Scene{SampleRate: 48000, Length: length, FrameRate: bridge.NewRate(24, 1), Audio: bridge.Samples{}}}
}

func (s sketch) track(samples []int32) int {
	tracks, _ := s.Audio.(bridge.Samples)
	tracks = append(tracks, samples)
	s.Audio = tracks
	return len(tracks) - 1
}

func (s sketch) object(name string, samples []int32, blocks ...bridge.Block) {
	s.Objects = append(s.Objects, bridge.Object{
		Element: bridge.Element{ID: name, Name: name},
		Signal:  bridge.Signal{Track: s.track(samples), Blocks: bridge.BlockList(blocks)},
	})
}

// bed adds a bed whose n-th channel holds first+n throughout.
func (s sketch) bed(first int32, speakers ...bridge.Speaker) {
	bed := bridge.Bed{Element: bridge.Element{ID: "bed" + strconv.Itoa(len(s.Beds)+1)}}
	for i, speaker := range speakers {
		bed.Channels = append(bed.Channels, bridge.Channel{Speaker: speaker, Signal: bridge.Signal{Track: s.track(level(first + int32(i)))}})
	}
	s.Beds = append(s.Beds, bed)
}

func level(v int32) []int32 { return slices.Repeat([]int32{v}, length) }

func whole(state bridge.State) bridge.Block { return bridge.Block{End: length, State: state} }

// An outcome is a fitted scene with all of its audio read.
type outcome struct {
	*bridge.Scene
	t      *testing.T
	tracks [][]int32
	losses map[bridge.Code]bridge.Loss
}

func (s sketch) fit(t *testing.T, limits bridge.Limits, options mapping.Options) outcome {
	t.Helper()
	log := new(bridge.Log)
	fitted, err := mapping.Fit(t.Context(), s.Scene, limits, options, log)
	if err != nil {
		t.Fatal(err)
	}
	return examine(t, fitted.Scene, log)
}

func examine(t *testing.T, scene *bridge.Scene, log *bridge.Log) outcome {
	t.Helper()
	t.Cleanup(func() {
		if err := scene.Close(); err != nil {
			t.Error(err)
		}
	})
	if err := scene.Check(); err != nil {
		t.Fatal(err)
	}
	o := outcome{scene, t, readAll(t, scene, 0, 777), map[bridge.Code]bridge.Loss{}}
	for _, l := range log.Losses() {
		o.losses[l.Code] = l
	}
	return o
}

func readAll(t *testing.T, scene *bridge.Scene, start int64, step int) [][]int32 {
	t.Helper()
	reader, err := scene.Audio.Reader(start)
	if err != nil {
		t.Fatal(err)
	}
	tracks := make([][]int32, scene.Audio.Tracks())
	var span bridge.Span
	for at := start; at < scene.Length; at += int64(step) {
		if err := reader.Read(&span, int(min(int64(step), scene.Length-at))); err != nil {
			t.Fatal(err)
		}
		for i := range tracks {
			samples := span.Track(i)
			if samples == nil {
				samples = make([]int32, span.Len())
			}
			tracks[i] = append(tracks[i], samples...)
		}
	}
	if err := reader.Close(); err != nil {
		t.Fatal(err)
	}
	return tracks
}

func (o outcome) blocks(object int) (list []bridge.Block) {
	o.t.Helper()
	err := bridge.EachBlock(o.Objects[object].Blocks, func(b *bridge.Block) error {
		list = append(list, *b)
		return nil
	})
	if err != nil {
		o.t.Fatal(err)
	}
	return list
}

// feeds returns the first sample of each sounding channel of a bed.
func (o outcome) feeds(bed int) map[bridge.Speaker]int32 {
	feeds := map[bridge.Speaker]int32{}
	for _, c := range o.Beds[bed].Channels {
		if v := o.tracks[c.Track][0]; v != 0 {
			feeds[c.Speaker] = v
		}
	}
	return feeds
}

// reports fails unless these are exactly the losses above a note.
func (o outcome) reports(want ...bridge.Code) {
	o.t.Helper()
	var got []bridge.Code
	for code, l := range o.losses {
		if l.Severity > bridge.Note {
			got = append(got, code)
		}
	}
	slices.Sort(got)
	if slices.Sort(want); !slices.Equal(got, want) {
		o.t.Errorf("reported %v, want %v", got, want)
	}
}

func (o outcome) measures(code bridge.Code, want, tolerance float64) {
	o.t.Helper()
	got := o.losses[code].MaxError
	if got == nil {
		o.t.Errorf("%s has no size, want %v", code, want)
	} else if *got < want-tolerance || *got > want+tolerance {
		o.t.Errorf("%s measures %v, want %v", code, *got, want)
	}
}
