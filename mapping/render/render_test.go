package render_test

import (
	"errors"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/mapping/render"
)

const halfScale = 1 << 22

func TestBedIsExact(t *testing.T) {
	for _, name := range []string{"1.0", "2.0", "5.1", "7.1.2", "9.1.6", "22.2"} {
		scene := bedScene(name, noise(len(bridge.LayoutSpeakers(name)), 4000))
		if !reflect.DeepEqual(read(t, play(t, scene, name, nil), 0, 5000, 777), read(t, scene.Audio, 0, 5000, 5000)) {
			t.Errorf("%s changed on its way to its own speakers", name)
		}
	}
}

func TestReadersAgree(t *testing.T) {
	const length, beyond = 12000, 14000
	scene := movingScene(3, length+500, func(s *bridge.State) { s.Diffuse, s.Size = 0.5, bridge.Cube(0.2) })
	scene.Length = length
	for _, name := range []string{"5.1.4", "ambix2"} {
		audio := play(t, scene, name, nil)
		want := read(t, audio, 0, beyond, beyond)
		if slices.Max(want[0][length-10:]) == 0 && slices.Min(want[0][length-10:]) == 0 {
			t.Errorf("%s ends early", name)
		}
		if slices.ContainsFunc(want[0][length:], func(v float64) bool { return v != 0 }) {
			t.Errorf("%s sounds past its length", name)
		}
		for _, start := range []int{0, 1, 1791, 1792, 2048, 3839, 3840, 7001, length - 1, length, length + 1900} {
			t.Run(name+" from "+strconv.Itoa(start), func(t *testing.T) {
				t.Parallel()
				for i, got := range read(t, audio, int64(start), beyond-start, 1+start%997) {
					if !slices.Equal(got, want[i][start:]) {
						t.Errorf("channel %d differs", i+1)
					}
				}
			})
		}
	}
}

func TestRampsAndGaps(t *testing.T) {
	left, right := bridge.PlainState(bridge.L.Room()), bridge.PlainState(bridge.R.Room())
	scene := objectScene(slices.Repeat([]int32{halfScale}, 9000),
		bridge.Block{Start: 100, End: 1000, Ramp: 900, State: left}, // the first block does not ramp
		bridge.Block{Start: 1000, End: 5000, Ramp: 2000, State: right},
		bridge.Block{Start: 5500, End: 6000, Ramp: 500, State: left}, // nor one after a gap
		bridge.Block{Start: 6000, End: 6000, State: right},
		bridge.Block{Start: 6000, End: 8000, Ramp: 1000, State: left},
	)
	got := read(t, play(t, scene, "3.0", nil), 0, 9000, 512)
	for at, want := range map[int][2]float64{
		99: {0, 0}, 100: {1, 0}, 1000: {1, 0}, 1500: {0.75, 0.25}, 2800: {0.1, 0.9}, 3000: {0, 1}, 4999: {0, 1},
		5000: {0, 0}, 5500: {1, 0}, 6000: {0, 1}, 6250: {0.25, 0.75}, 7999: {1, 0}, 8000: {0, 0},
	} {
		if l, r := 2*got[0][at], 2*got[1][at]; math.Abs(l-want[0])+math.Abs(r-want[1]) > 1e-6 || got[2][at] != 0 {
			t.Errorf("sample %d has gains %g, %g and %g, want %v and a silent centre", at, l, r, got[2][at], want)
		}
	}
}

func dot(a, b []float64) (sum float64) {
	for i := range a {
		sum += a[i] * b[i]
	}
	return sum
}

func TestDiffuseSound(t *testing.T) {
	const length, click = 4000, 2000 // the filter then spans two chunks
	track := make([]int32, length)
	track[click] = halfScale
	scene := objectScene(track, bridge.Block{End: length, State: bridge.State{Position: bridge.Polar(15, 0, 1), Gain: 2, Diffuse: 1}})

	got := read(t, play(t, scene, "5.1", nil), 0, length, 300)
	left, centre := got[0][click-255:click+257], got[2][click-255:click+257]
	if l, c, both := dot(left, left), dot(centre, centre), dot(left, centre); math.Abs(l-0.5)+math.Abs(c-0.5) > 1e-6 || math.Abs(both) > 0.07 {
		t.Errorf("the speakers have energies %g and %g and share %g, want 0.5 each and little in common", l, c, both)
	}

	got = read(t, play(t, scene, "ambix3", nil), 0, length, 300)
	w := got[0]
	azimuth := math.Atan2(dot(w, got[1]), dot(w, got[3])) * 180 / math.Pi
	if math.Abs(dot(w, w)-1) > 0.15 || math.Abs(azimuth-15) > 10 || slices.Max(w) > 0.3 {
		t.Errorf("AmbiX has energy %g and peak %g at %g°, want 1, smeared, at 15°", dot(w, w), slices.Max(w), azimuth)
	}
}

func TestLosses(t *testing.T) {
	silentLFE := bedScene("5.1", noise(6, 4000))
	clear(silentLFE.Audio.(bridge.Samples)[3])
	snapped := objectScene(noise(1, 4000)[0], bridge.Block{End: 4000, State: bridge.State{Gain: 1, Snap: bridge.Snap{On: true}}})
	field := func(order int, distance float64) *bridge.Scene {
		return &bridge.Scene{Length: 4000, Audio: noise(1, 4000), Fields: []bridge.Field{
			{NFCDistance: distance, Components: []bridge.Component{{Order: order}}},
		}}
	}
	trimmed := bedScene("2.0", noise(2, 4000))
	trimmed.Playback.Trims[1] = bridge.Trim{Manual: true, Surround: -3}
	for _, c := range []struct {
		scene        *bridge.Scene
		layout, want string
	}{
		{bedScene("5.1", noise(6, 4000)), "2.0", "LFE"},
		{bedScene("5.1", noise(6, 4000)), "ambix1", "LFE"},
		{bedScene("5.1", noise(6, 4000)), "7.1", ""},
		{silentLFE, "2.0", ""},
		{snapped, "ambix1", "snap"},
		{snapped, "5.1", ""},
		{field(2, 0), "ambix1", "above order 1"},
		{field(2, 1.5), "5.1", "near-field"},
		{trimmed, "0+5+0", "trims"},
		{trimmed, "2.0", ""},
	} {
		var log bridge.Log
		audio := play(t, c.scene, c.layout, &log)
		read(t, audio, 0, 4000, 100)
		read(t, audio, 0, 4000, 100)
		losses := log.Losses()
		if c.want == "" && len(losses) > 0 ||
			c.want != "" && (len(losses) != 1 || losses[0].Count != 1 || !strings.Contains(losses[0].Message, c.want)) {
			t.Errorf("on %s: got %+v, want %q once", c.layout, losses, c.want)
		}
	}
}

var errBroken = errors.New("broken")

type brokenBlocks struct{}

func (brokenBlocks) Len() int64              { return 1 }
func (brokenBlocks) Cursor() bridge.Cursor   { return brokenBlocks{} }
func (brokenBlocks) Next(*bridge.Block) bool { return false }
func (brokenBlocks) Err() error              { return errBroken }

func TestFailures(t *testing.T) {
	scene := objectScene(noise(1, 100)[0], bridge.Block{End: 100, State: bridge.State{Gain: 1e60}})
	for _, layout := range []bridge.Layout{{}, bridge.NewLayout("sub", bridge.LFE), {Order: 99}} {
		if _, err := render.New(scene, layout, nil); !errors.Is(err, bridge.ErrOptions) {
			t.Errorf("%+v: got %v, want wrong options", layout, err)
		}
	}
	broken := scene.Derive()
	broken.Objects[0].Blocks = brokenBlocks{}
	for scene, want := range map[*bridge.Scene]error{scene: bridge.ErrDoesNotFit, broken: errBroken} {
		reader, _ := play(t, scene, "2.0", nil).Reader(0)
		if err := reader.Read(&bridge.Span{}, 100); !errors.Is(err, want) {
			t.Errorf("got %v, want %v", err, want)
		}
	}
}

func TestNoAllocation(t *testing.T) {
	scene := movingScene(4, 40000, func(s *bridge.State) {
		s.Diffuse, s.Size, s.Snap.On, s.Divergence.Amount = 0.5, bridge.Cube(0.3), true, 0.5
		s.Zones = bridge.ZonePreset{Mode: bridge.NoBack}.Zones()
	})
	for _, name := range []string{"7.1.4", "ambix1"} {
		reader, _ := play(t, scene, name, nil).Reader(0)
		var span bridge.Span
		if n := testing.AllocsPerRun(2, func() { _ = reader.Read(&span, 12000) }); n > 0 || span.Track(0) == nil {
			t.Errorf("%s allocates %g times a span", name, n)
		}
	}
}
