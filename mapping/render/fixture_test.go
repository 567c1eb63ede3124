package render_test

import (
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/mapping/render"
)

func play(tb testing.TB, scene *bridge.Scene, name string, log *bridge.Log) bridge.Audio {
	tb.Helper()
	layout, _ := bridge.ParseLayout(name)
	audio, err := render.New(scene, layout, log)
	if err != nil {
		tb.Fatal(err)
	}
	return audio
}

// read returns n samples of every track, read in spans of a size.
func read(tb testing.TB, audio bridge.Audio, start int64, n, size int) [][]float64 {
	tb.Helper()
	tracks := make([][]float64, audio.Tracks())
	for i := range tracks {
		tracks[i] = make([]float64, n)
	}
	reader, err := audio.Reader(start)
	if err != nil {
		tb.Fatal(err)
	}
	var span bridge.Span
	for at := 0; at < n; at += size {
		if err := reader.Read(&span, min(size, n-at)); err != nil {
			tb.Fatal(err)
		}
		for i := range tracks {
			audio.Encoding().Floats(tracks[i][at:], span.Track(i))
		}
	}
	if err := reader.Close(); err != nil {
		tb.Fatal(err)
	}
	return tracks
}

func noise(tracks, length int) bridge.Samples {
	random := rand.New(rand.NewPCG(1, 2))
	audio := make(bridge.Samples, tracks)
	for i := range audio {
		audio[i] = make([]int32, length)
		for k := range audio[i] {
			audio[i][k] = random.Int32N(1<<24) - 1<<23
		}
	}
	return audio
}

// bedScene has a bed on its first tracks.
func bedScene(name string, audio bridge.Samples) *bridge.Scene {
	bed := bridge.Bed{Element: bridge.Element{ID: "bed"}}
	for i, s := range bridge.LayoutSpeakers(name) {
		bed.Channels = append(bed.Channels, bridge.Channel{Signal: bridge.Signal{Track: i}, Speaker: s})
	}
	return &bridge.Scene{SampleRate: 48000, Length: int64(len(audio[0])), Audio: audio, Beds: []bridge.Bed{bed}}
}

func objectScene(track []int32, blocks ...bridge.Block) *bridge.Scene {
	object := bridge.Object{Element: bridge.Element{ID: "object"}, Signal: bridge.Signal{Blocks: bridge.BlockList(blocks)}}
	return &bridge.Scene{SampleRate: 48000, Length: int64(len(track)), Audio: bridge.Samples{track}, Objects: []bridge.Object{object}}
}

// movingScene has a 7.1.2 bed, and objects that ramp to a new place in the room
// 24 times a second. Shape adds to each state.
func movingScene(objects, length int, shape func(*bridge.State)) *bridge.Scene {
	const step = 2000
	scene := bedScene("7.1.2", noise(10+objects, length))
	random := rand.New(rand.NewPCG(3, 4))
	for i := range objects {
		var blocks bridge.BlockList
		for at := int64(0); at+step <= scene.Length; at += step {
			s := bridge.PlainState(bridge.Cartesian(2*random.Float64()-1, 2*random.Float64()-1, random.Float64()))
			shape(&s)
			blocks = append(blocks, bridge.Block{Start: at, End: at + step, Ramp: step, State: s})
		}
		scene.Objects = append(scene.Objects, bridge.Object{
			Element: bridge.Element{ID: strconv.Itoa(i)}, Signal: bridge.Signal{Track: 10 + i, Blocks: blocks},
		})
	}
	return scene
}
