package iab_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/uuid"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/formats/iab"
	"github.com/mixbridge/mixbridge/formats/iab/bitstream"
	"github.com/mixbridge/mixbridge/internal/testenv"
)

func TestRoundTripAtEveryRate(t *testing.T) {
	for _, f := range []bridge.Format{iab.Cinema, iab.IMF} {
		for _, profile := range f.Profiles {
			for rate := bitstream.FPS24; rate <= bitstream.FPS23976; rate++ {
				for _, sampleRate := range []bitstream.SampleRate{bitstream.Rate48k, bitstream.Rate96k} {
					r := recipe{rate, sampleRate, 4, 3, profile != "dolby"}
					t.Run(fmt.Sprint(f.Name, " ", profile, " ", rate, " ", sampleRate.Hz()), func(t *testing.T) { roundTrip(t, f, profile, r) })
				}
			}
		}
	}
}

func roundTrip(t *testing.T, f bridge.Format, profile string, r recipe) {
	scene := r.scene()
	imf := f.Name == iab.IMF.Name
	if !imf && (r.rate == bitstream.FPS23976 || r.sampleRate == bitstream.Rate96k && profile == "dolby") {
		checkError(t, f.Encode(t.Context(), scene, &memory{}, options("a.mxf", profile), nil), bridge.ErrDoesNotFit, " rate is ")
		return
	}
	for _, name := range []string{"a.mxf", "a.IAB"} {
		data, log := encode(t, f, scene, options(name, profile))
		if losses := log.Losses(); len(losses) > 0 && losses[0].Severity > bridge.Note {
			t.Errorf("%s: logged %+v", name, losses)
		}
		path := save(t, data)
		checkDetected(t, path, imf)
		got, log := decode(t, path)
		checkCodes(t, log)
		checkSameMix(t, scene, got)
		if again, _ := encode(t, f, got, options(name, profile)); !bytes.Equal(data, again) {
			t.Errorf("%s changed when it was written again", name)
		}
	}
}

func TestSameBytesAtAnyNumberOfThreads(t *testing.T) {
	for _, sampleRate := range []bitstream.SampleRate{bitstream.Rate48k, bitstream.Rate96k} {
		scene := recipe{bitstream.FPS60, sampleRate, 40, 4, true}.scene()
		var first []byte
		for _, threads := range []int{1, 2, 7, 100} {
			o := options("a.mxf", "st429-18")
			o.Threads = threads
			data, _ := encode(t, iab.Cinema, scene, o)
			if first == nil {
				first = data
			}
			if !bytes.Equal(first, data) {
				t.Errorf("%d threads give other bytes at %d Hz", threads, sampleRate.Hz())
			}
		}
	}
}

// still returns a silent scene with one object that never moves.
func still(frames int64) *bridge.Scene {
	scene := recipe{frames: 1, objects: 1}.scene()
	scene.Length = frames * 2000
	scene.Audio = make(bridge.Samples, 11)
	scene.Objects[0].Blocks = bridge.BlockList{{End: scene.Length, State: bridge.PlainState(bridge.Cartesian(-1, 1, 0))}}
	return scene
}

func TestLongerThanOneIndexSegment(t *testing.T) {
	data, _ := encode(t, iab.Cinema, still(6000), options("a.mxf", ""))
	got, log := decode(t, save(t, data))
	checkCodes(t, log) // which it would not be, were the index wrong
	if got.Length != 6000*2000 || got.Objects[0].Blocks.Len() != 1 {
		t.Errorf("%d samples in %d blocks", got.Length, got.Objects[0].Blocks.Len())
	}
}

func TestNoAllocationPerFrame(t *testing.T) {
	cost := func(f bridge.Format, frames int) (writing, reading float64) {
		scene := recipe{rate: bitstream.FPS120, frames: frames, objects: 2}.scene()
		o := options("a.iab", "")
		o.Threads = 2
		var out memory
		writing = testing.AllocsPerRun(2, func() {
			if out.Reset(); f.Encode(t.Context(), scene, &out, o, nil) != nil {
				t.Fatal("encoding failed")
			}
		})
		got, _ := decode(t, save(t, out.Bytes()))
		return writing, testing.AllocsPerRun(1, func() { samplesOf(t, got) })
	}
	for _, f := range []bridge.Format{iab.Cinema, iab.IMF} {
		shortWriting, shortReading := cost(f, 100)
		longWriting, longReading := cost(f, 500)
		if longWriting-shortWriting > 150 || longReading-shortReading > 150 {
			t.Errorf("%s: 400 more frames cost %v more allocations to write and %v to read", f.Name, longWriting-shortWriting, longReading-shortReading)
		}
	}
}

func TestRefusesWhatDoesNotFit(t *testing.T) {
	blocks := func(s *bridge.Scene) bridge.BlockList {
		state := bridge.PlainState(bridge.Cartesian(0, 1, 0))
		list := bridge.BlockList{{End: 250, State: state}, {Start: 250, End: s.Length, Ramp: 250, State: state}}
		list[1].Position.Coordinates[0] = 1
		s.Objects[0].Blocks = list
		return list
	}
	for phrase, spoil := range map[string]func(*bridge.Scene){
		"44100 Hz":        func(s *bridge.Scene) { s.SampleRate = 44100 },
		"unknown":         func(s *bridge.Scene) { s.FrameRate = bridge.Rate{} },
		"whole frames":    func(s *bridge.Scene) { s.Length-- },
		"sound field":     func(s *bridge.Scene) { s.Fields = make([]bridge.Field, 1) },
		"2 beds":          func(s *bridge.Scene) { s.Beds = append(s.Beds, s.Beds[0]) },
		"the channels":    func(s *bridge.Scene) { s.Beds[0].Channels[4].Speaker = bridge.Ls },
		"plays track 11":  func(s *bridge.Scene) { s.Objects = nil },
		"alternatives":    func(s *bridge.Scene) { s.Programmes = make([]bridge.Programme, 1) },
		"a title":         func(s *bridge.Scene) { s.Title = "Title" },
		"between frames":  func(s *bridge.Scene) { s.Start = 1 },
		"gain of channel": func(s *bridge.Scene) { s.Beds[0].Channels[0].Blocks = bridge.BlockList{{End: s.Length}} },
		"no gaps":         func(s *bridge.Scene) { s.Objects[0].Blocks = blocks(s)[:1] },
		"starts at":       func(s *bridge.Scene) { blocks(s)[1].Start = 500 },
		"sub-blocks":      func(s *bridge.Scene) { blocks(s)[0].End = 251 },
		"ramps for 0":     func(s *bridge.Scene) { blocks(s)[1].Ramp = 0 },
		"position":        func(s *bridge.Scene) { blocks(s)[1].Position.Coordinates[2] = -0.5 },
		"size":            func(s *bridge.Scene) { blocks(s)[1].Size.Width = 1 },
		"gain of A":       func(s *bridge.Scene) { blocks(s)[1].Gain = 0.5 },
		"diffuseness":     func(s *bridge.Scene) { blocks(s)[1].Diffuse = 0.2 },
		"snap":            func(s *bridge.Scene) { blocks(s)[1].Snap = bridge.Snap{On: true, Limited: true} },
		"divergence":      func(s *bridge.Scene) { blocks(s)[1].Divergence.Amount = 1 },
		"zones":           func(s *bridge.Scene) { blocks(s)[1].Zones = bridge.ZoneGains([9]float64{1}) },
	} {
		t.Run(phrase, func(t *testing.T) {
			scene := still(3)
			spoil(scene)
			checkError(t, iab.Cinema.Encode(t.Context(), scene, &memory{}, options("a.mxf", ""), nil), bridge.ErrDoesNotFit, phrase)
		})
	}
	_, err := iab.IMF.Limits(still(1), options("a.mxf", "st429-18"))
	checkError(t, err, bridge.ErrOptions, "dolby, st2067-201")
}

func TestFrameSizeLimit(t *testing.T) {
	scene := recipe{rate: bitstream.FPS120, frames: 3, objects: 118}.scene()
	random := rand.New(rand.NewPCG(3, 4))
	for _, track := range scene.Audio.(bridge.Samples) {
		for i := 800; i < len(track); i++ {
			track[i] = random.Int32() << 8 >> 8
		}
	}
	checkError(t, iab.Cinema.Encode(t.Context(), scene, &memory{}, options("a.iab", ""), nil), bridge.ErrDoesNotFit, "frame 2 has", "156250")
}

type fullDisk struct{ memory }

var errFull = errors.New("disk full")

func (f *fullDisk) Create(string) (bridge.File, error) { return f, nil }

func (f *fullDisk) Write(b []byte) (int, error) {
	if f.Len() > 100_000 {
		return 0, errFull
	}
	return f.memory.Write(b)
}

func TestStopsOnErrorAndCancellation(t *testing.T) {
	for _, name := range []string{"a.mxf", "a.iab"} {
		checkError(t, iab.Cinema.Encode(t.Context(), still(1000), &fullDisk{}, options(name, ""), nil), errFull)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	checkError(t, iab.Cinema.Encode(ctx, still(1000), &memory{}, options("a.mxf", ""), nil), context.Canceled)
}

func TestReel(t *testing.T) {
	scene := recipe{frames: 9, objects: 2}.scene()
	scene.Start, scene.FFOA = 86400*2000, new(int64(5*2000))
	reel := iab.Reel{AssetID: uuid.NameSpaceOID, First: 4, Frames: 3}
	var out memory
	if err := iab.WriteReel(t.Context(), scene, reel, &out, options("", ""), nil); err != nil {
		t.Fatal(err)
	}
	whole, _ := encode(t, iab.Cinema, scene, options("a.mxf", ""))
	if !bytes.Equal(join(t, framesOf(t, whole)[4:7]), join(t, framesOf(t, out.Bytes()))) {
		t.Error("the reel's frames are not those of the whole")
	}
	if got, _ := decode(t, save(t, out.Bytes())); got.Start != 86404*2000 || *got.FFOA != 2000 || !bytes.Contains(out.Bytes(), reel.AssetID[:]) {
		t.Errorf("start %d, first frame of action %d", got.Start, *got.FFOA)
	}
	reel.Frames = 6
	checkError(t, iab.WriteReel(t.Context(), scene, reel, &out, options("", ""), nil), bridge.ErrOptions, "within")
}

func checkSameDescription(t *testing.T, want, got *bridge.Scene) {
	t.Helper()
	describe := func(s *bridge.Scene) []string {
		all := []string{fmt.Sprintf("%q %q %d %+v", s.Title, s.Language, s.Start, s.Playback)}
		if s.FFOA != nil {
			all = append(all, fmt.Sprint("FFOA ", *s.FFOA))
		}
		for e, signal := range s.Signals() {
			all = append(all, fmt.Sprintf("%q %q %d %v %v", e.Name, e.Group, e.Content, signal.Headphones, signal.TrimBypass))
		}
		return all
	}
	if diff := cmp.Diff(describe(want), describe(got)); diff != "" {
		t.Error(diff)
	}
}

func TestIMFCarriesDescription(t *testing.T) {
	for _, profile := range iab.IMF.Profiles {
		scene := recipe{bitstream.FPS48, bitstream.Rate96k, 1, 3, false}.scene()
		scene.Title, scene.Language, scene.Start, scene.FFOA = "L'été <2>", "fr-CA", 3600*96000+13, new(int64(777))
		scene.Playback.Downmix, scene.Playback.Warp = bridge.DownmixLoRo, bridge.WarpWarping
		scene.Beds[0].Name, scene.Beds[0].Group, scene.Beds[0].Content = "Score", "MX", bridge.Music
		scene.Objects[0].Name, scene.Objects[0].Content = "雨 & "+strings.Repeat(" long", 20), bridge.Effects|bridge.Ambience
		scene.Objects[2].Group, scene.Objects[2].Headphones.Mode, scene.Objects[2].TrimBypass = "MX", bridge.BinauralFar, true
		data, log := encode(t, iab.IMF, scene, options("a.mxf", profile))
		checkCodes(t, log)
		got, log := decode(t, save(t, data))
		checkCodes(t, log)
		checkSameDescription(t, scene, got)
		if len(got.Extras) > 0 || got.Origin.Tool != "mixbridge 1.2.3" {
			t.Errorf("extras %+v, origin %+v", got.Extras, got.Origin)
		}
	}
}

func TestNamesInTheBitstream(t *testing.T) {
	scene := still(1)
	scene.Beds[0].Name, scene.Objects[0].Name = "Score", "Été 雨"+strings.Repeat("x", 70)
	data, log := encode(t, iab.Cinema, scene, options("a.iab", "st429-18"))
	checkCodes(t, log, bridge.NameChanged)
	if got, _ := decode(t, save(t, data)); got.Beds[0].Name != "Score" || got.Objects[0].Name != "Ete ?"+strings.Repeat("x", 58) {
		t.Errorf("names %q and %q", got.Beds[0].Name, got.Objects[0].Name)
	}
}

func TestMixedZonesInOneFrameAreReported(t *testing.T) {
	scene := still(1)
	state := bridge.PlainState(bridge.Cartesian(0, 1, 0))
	list := bridge.BlockList{{End: 500, State: state}, {Start: 500, End: 2000, Ramp: 250, State: state}}
	list[0].Zones = bridge.ZonePreset{Mode: bridge.ScreenOnly, NoElevation: true}.Zones()
	list[1].Zones = bridge.FineZoneGains([9]float64{1}, [19]float64{1})
	scene.Objects[0].Blocks = list
	data, log := encode(t, iab.Cinema, scene, options("a.iab", "st429-18"))
	checkCodes(t, log, bridge.ZoneApproximated)
	got, _ := decode(t, save(t, data))
	blocks := blocksOf(t, got.Objects[0].Blocks)
	if fine, _ := blocks[0].Zones.FineGains(); fine != [19]float64{1, 1, 1, 1, 1, 1} || blocks[1] != list[1] {
		t.Errorf("read %+v", blocks)
	}
}

func TestMediaInfoRecognisesOurFiles(t *testing.T) {
	for _, c := range []struct {
		format  bridge.Format
		phrases []string
	}{
		{iab.Cinema, []string{"Format=MXF", "Profile=OP-Atom", "Writer=mixbridge", "Closed / Complete"}},
		{iab.IMF, []string{"Format=MXF", "Profile=OP-1a", "Writer=mixbridge", "Audio=IAB 48000 1000"}},
	} {
		data, _ := encode(t, c.format, recipe{frames: 24, objects: 2}.scene(), options("a.mxf", ""))
		path := save(t, data)
		said := testenv.Run(t, "mediainfo", "--Inform=General;Format=%Format% Profile=%Format_Profile% Writer=%Encoded_Application_Name% %Format_Settings%", path) +
			testenv.Run(t, "mediainfo", "--Inform=Audio;Audio=%Format% %SamplingRate% %Duration%", path)
		for _, phrase := range c.phrases {
			if !strings.Contains(said, phrase) {
				t.Errorf("%s: mediainfo said %q, without %q", c.format.Name, said, phrase)
			}
		}
	}
}

func BenchmarkDense(b *testing.B) {
	scene := recipe{frames: 48, objects: 118}.scene()
	for _, f := range []bridge.Format{iab.Cinema, iab.IMF} {
		var out memory
		b.Run(f.Name+" encode", func(b *testing.B) {
			b.SetBytes(128 * 3 * scene.Length)
			for b.Loop() {
				out.Reset()
				if err := f.Encode(b.Context(), scene, &out, options("a.mxf", ""), nil); err != nil {
					b.Fatal(err)
				}
			}
		})
		b.Run(f.Name+" decode", func(b *testing.B) {
			data, _ := encode(b, f, scene, options("a.mxf", ""))
			path := save(b, data)
			b.SetBytes(128 * 3 * scene.Length)
			for b.Loop() {
				got, _ := decode(b, path)
				drain(b, got)
			}
		})
	}
}

func drain(b *testing.B, scene *bridge.Scene) {
	r, err := scene.Audio.Reader(0)
	if err != nil {
		b.Fatal(err)
	}
	var span bridge.Span
	for at := int64(0); at < scene.Length && err == nil; at += 4096 {
		err = r.Read(&span, 4096)
	}
	if err := errors.Join(err, r.Close()); err != nil {
		b.Fatal(err)
	}
}
