package iab_test

import (
	"bytes"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/uuid"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/formats/iab"
	"github.com/mixbridge/mixbridge/formats/iab/bitstream"
	"github.com/mixbridge/mixbridge/internal/mxf"
)

// memory is an Output of one file.
type memory struct{ bytes.Buffer }

func (m *memory) Create(string) (bridge.File, error) { return m, nil }

func (m *memory) WriteAt(b []byte, offset int64) (int, error) {
	return copy(m.Bytes()[offset:], b), nil
}

func options(name, profile string) bridge.EncodeOptions {
	return bridge.EncodeOptions{Name: name, Profile: profile, Version: "1.2.3", Time: time.Unix(1e9, 0), Seed: uuid.Max}
}

func encode(tb testing.TB, f bridge.Format, scene *bridge.Scene, o bridge.EncodeOptions) ([]byte, *bridge.Log) {
	tb.Helper()
	var out memory
	log := &bridge.Log{}
	if err := f.Encode(tb.Context(), scene, &out, o, log); err != nil {
		tb.Fatal(err)
	}
	return out.Bytes(), log
}

func save(tb testing.TB, data []byte) string {
	tb.Helper()
	path := filepath.Join(tb.TempDir(), "master")
	if err := os.WriteFile(path, data, 0o600); err != nil {
		tb.Fatal(err)
	}
	return path
}

func open(tb testing.TB, path string, o bridge.DecodeOptions) (*bridge.Scene, *bridge.Log, error) {
	tb.Helper()
	log := &bridge.Log{}
	scene, err := iab.Cinema.Decode(tb.Context(), path, o, log)
	if err != nil {
		return nil, log, err
	}
	tb.Cleanup(func() { _ = scene.Close() })
	if err := scene.Check(); err != nil {
		tb.Fatal(err)
	}
	return scene, log, nil
}

func decode(tb testing.TB, path string) (*bridge.Scene, *bridge.Log) {
	tb.Helper()
	scene, log, err := open(tb, path, bridge.DecodeOptions{})
	if err != nil {
		tb.Fatal(err)
	}
	return scene, log
}

// readAudio reads count samples from start, step at a time.
func readAudio(audio bridge.Audio, start, count int64, step int) (bridge.Samples, error) {
	r, err := audio.Reader(start)
	if err != nil {
		return nil, err
	}
	defer func() { _ = r.Close() }()
	tracks := make(bridge.Samples, audio.Tracks())
	for i := range tracks {
		tracks[i] = make([]int32, count)
	}
	var span bridge.Span
	for at := int64(0); at < count; at += int64(step) {
		if err := r.Read(&span, step); err != nil {
			return nil, err
		}
		for i := range tracks {
			copy(tracks[i][at:], span.Track(i))
		}
	}
	return tracks, nil
}

func samplesOf(tb testing.TB, scene *bridge.Scene) bridge.Samples {
	tb.Helper()
	tracks, err := readAudio(scene.Audio, 0, scene.Length, 4096)
	if err != nil {
		tb.Fatal(err)
	}
	return tracks
}

func sameSamples(a, b bridge.Samples) bool { return slices.EqualFunc(a, b, slices.Equal) }

func blocksOf(tb testing.TB, blocks bridge.Blocks) (list bridge.BlockList) {
	tb.Helper()
	if blocks == nil {
		return nil
	}
	if err := bridge.EachBlock(blocks, func(b *bridge.Block) error { list = append(list, *b); return nil }); err != nil {
		tb.Fatal(err)
	}
	return list
}

var zonesByValue = cmp.Comparer(func(a, b bridge.Zones) bool { return a == b })

// checkSameMix compares sound, speakers and blocks.
func checkSameMix(t *testing.T, want, got *bridge.Scene) {
	t.Helper()
	type signal struct {
		Speaker bridge.Speaker
		Blocks  bridge.BlockList
	}
	signals := func(s *bridge.Scene) (all []signal) {
		for _, bed := range s.Beds {
			for _, c := range bed.Channels {
				all = append(all, signal{c.Speaker, blocksOf(t, c.Blocks)})
			}
		}
		for _, o := range s.Objects {
			all = append(all, signal{Blocks: blocksOf(t, o.Blocks)})
		}
		return all
	}
	if got.SampleRate != want.SampleRate || got.FrameRate != want.FrameRate || got.Length != want.Length {
		t.Fatalf("%d samples at %d Hz and %v fps", got.Length, got.SampleRate, got.FrameRate)
	}
	equal := func(a, b signal) bool { return a.Speaker == b.Speaker && slices.Equal(a.Blocks, b.Blocks) }
	if w, g := signals(want), signals(got); !slices.EqualFunc(w, g, equal) {
		t.Error(cmp.Diff(w, g, zonesByValue))
	}
	if !sameSamples(samplesOf(t, want), samplesOf(t, got)) {
		t.Error("the samples differ")
	}
}

func codes(log *bridge.Log) (all []bridge.Code) {
	for _, loss := range log.Losses() {
		all = append(all, loss.Code)
	}
	return all
}

func checkCodes(t *testing.T, log *bridge.Log, want ...bridge.Code) {
	t.Helper()
	if !slices.Equal(codes(log), want) {
		t.Errorf("logged %+v, want %v", log.Losses(), want)
	}
}

// framesOf parses the frames of a raw stream or a track file.
func framesOf(tb testing.TB, data []byte) (frames []*bitstream.Frame) {
	tb.Helper()
	runs := []mxf.Extent{{Length: int64(len(data))}}
	if mxf.Detect(data) {
		f, err := mxf.Open(bytes.NewReader(data), int64(len(data)))
		if err != nil {
			tb.Fatal(err)
		}
		body, err := f.Body()
		if err != nil {
			tb.Fatal(err)
		}
		runs = body.Essence
	}
	for _, run := range runs {
		for rest := data[run.Offset:run.End()]; len(rest) > 0; {
			frame := &bitstream.Frame{}
			n, err := frame.Parse(rest)
			if err != nil {
				tb.Fatal(err)
			}
			frames, rest = append(frames, frame), rest[n:]
		}
	}
	return frames
}

func join(tb testing.TB, frames []*bitstream.Frame) (data []byte) {
	tb.Helper()
	for _, f := range frames {
		var err error
		if data, err = f.Append(data); err != nil {
			tb.Fatal(err)
		}
	}
	return data
}

// A recipe describes a generated scene: a 7.1.2 bed and moving objects, each
// track with its own noise and some silent frames.
type recipe struct {
	rate            bitstream.FrameRate
	sampleRate      bitstream.SampleRate
	frames, objects int
	// free uses what only the standards' own profiles allow.
	free bool
}

func (r recipe) scene() *bridge.Scene {
	f := bitstream.Format{SampleRate: r.sampleRate, BitDepth: bitstream.Depth24, FrameRate: r.rate}
	random := rand.New(rand.NewPCG(1, 2))
	s := &bridge.Scene{SampleRate: f.SampleRate.Hz(), FrameRate: bridge.NewRate(r.rate.Fraction()), Length: int64(r.frames * f.Samples())}
	var audio bridge.Samples
	signal := func() bridge.Signal {
		track := make([]int32, s.Length)
		var level int32
		for i := range track {
			if level += random.Int32N(1<<14) - 1<<13 - level/16; (i/f.Samples()+len(audio))%3 != 0 {
				track[i] = level
			}
		}
		audio = append(audio, track)
		return bridge.Signal{Track: len(audio) - 1}
	}
	s.Beds = []bridge.Bed{{Element: bridge.Element{ID: "bed"}}}
	for _, speaker := range bridge.LayoutSpeakers("7.1.2") {
		s.Beds[0].Channels = append(s.Beds[0].Channels, bridge.Channel{Signal: signal(), Speaker: speaker})
	}
	if r.free {
		s.Beds[0].Channels[2].Blocks = bridge.BlockList{{End: s.Length, State: bridge.State{Gain: 0.5, Diffuse: 0.2, Importance: 1}}}
	}
	for i := range r.objects {
		o := bridge.Object{Element: bridge.Element{ID: string(rune('A' + i))}, Signal: signal()}
		o.Blocks = r.blocks(f, random, i%2 == 1)
		s.Objects = append(s.Objects, o)
	}
	s.Audio = audio
	return s
}

func (r recipe) blocks(f bitstream.Format, random *rand.Rand, fine bool) (list bridge.BlockList) {
	p := r.rate.SubBlocks()
	at := func(i int) int64 { return int64(i/p*f.Samples() + f.SubBlockStart(i%p)) }
	code := func(steps int) float64 { return float64(random.IntN(steps+1)) / float64(steps) }
	for i := 0; i < r.frames*p; {
		next := min(i+1+random.IntN(2)*random.IntN(2*p), r.frames*p)
		s := bridge.PlainState(bridge.Cartesian(2*code(32768)-1, 2*code(32768)-1, code(65535)))
		s.Size, s.Diffuse, s.Snap.On = bridge.Cube(code(4095)), code(1), code(1) == 1
		s.Zones = bridge.ZonePresets()[random.IntN(12)].Zones()
		if r.free {
			s.Size.Depth, s.Diffuse, s.Gain = code(4095), code(255), bitstream.GainOf(code(9)).Value()
			s.Snap = bridge.Snap{On: true, Limited: true, Distance: 2 * float64(random.IntN(4095)) / 4095}
			if s.Zones = bridge.ZoneGains([9]float64{code(1023), 1}); fine {
				s.Zones = bridge.FineZoneGains([9]float64{code(1023), 1}, [19]float64{18: code(1)})
			}
		}
		b := bridge.Block{Start: at(i), End: at(next), State: s}
		if i > 0 {
			b.Ramp = at(i+1) - at(i)
		}
		list, i = append(list, b), next
	}
	return list
}
