package adm_test

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/formats/adm"
	"github.com/mixbridge/mixbridge/internal/riff"
	"github.com/mixbridge/mixbridge/internal/testenv"
	"github.com/mixbridge/mixbridge/mapping"
)

type oneFile struct{ bridge.File }

func (o oneFile) Create(string) (bridge.File, error) { return o.File, nil }

func encode(tb testing.TB, s *bridge.Scene, options bridge.EncodeOptions, file bridge.File, log *bridge.Log) error {
	tb.Helper()
	limits, err := adm.Format.Limits(s, options)
	if err != nil {
		return err
	}
	fitted, err := mapping.Fit(tb.Context(), s, limits, mapping.Options{}, log)
	if err != nil {
		return err
	}
	options.Name, options.Profile = "out.wav", limits.Profile
	return errors.Join(adm.Format.Encode(tb.Context(), fitted.Scene, oneFile{file}, options, log), fitted.Scene.Close())
}

func convertWith(tb testing.TB, s *bridge.Scene, options bridge.EncodeOptions) (string, *bridge.Log) {
	tb.Helper()
	f, err := os.Create(filepath.Join(tb.TempDir(), "out.wav"))
	if err != nil {
		tb.Fatal(err)
	}
	log := &bridge.Log{}
	if err := errors.Join(encode(tb, s, options, f, log), f.Close()); err != nil {
		tb.Fatal(err)
	}
	return f.Name(), log
}

func convert(tb testing.TB, s *bridge.Scene, profile string) (string, *bridge.Log) {
	tb.Helper()
	return convertWith(tb, s, bridge.EncodeOptions{Profile: profile})
}

func contents(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func holds(t *testing.T, text string, want bool, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if strings.Contains(text, part) != want {
			t.Errorf("holds %q: %v, want %v", part, !want, want)
		}
	}
}

// losses is messages without the notes about the output.
func losses(log *bridge.Log) string {
	lines := slices.Collect(strings.Lines(messages(log)))
	return strings.Join(slices.DeleteFunc(lines, func(line string) bool { return strings.HasPrefix(line, string(bridge.OutputNote)) }), "")
}

// settled reads a file that was written, and checks that writing it again
// changes nothing and loses nothing.
func settled(t *testing.T, path string) *bridge.Scene {
	t.Helper()
	s, readLog := decode(t, path)
	again, log := convert(t, s, "")
	same(t, "second report", messages(readLog)+losses(log), "")
	if first, second := contents(t, path), contents(t, again); first != second {
		_, first, _ = strings.Cut(first, "<?xml")
		_, second, _ = strings.Cut(second, "<?xml")
		same(t, "second writing", second, first)
		t.Error("the second writing differs")
	}
	return s
}

// sound prints what each programme plays, whatever the IDs.
func sound(t *testing.T, s *bridge.Scene) (lines []string) {
	t.Helper()
	index := map[string]int{}
	for i, e := range s.Elements() {
		index[e.ID] = i
		lines = append(lines, fmt.Sprint(e.Name, e.Group, e.Content))
	}
	for _, signal := range s.Signals() {
		lines = append(lines, fmt.Sprint(signal.Track, signal.Headphones, blocksOf(t, *signal)))
	}
	for _, bed := range s.Beds {
		for _, c := range bed.Channels {
			lines = append(lines, fmt.Sprint(c.Speaker, c.Position))
		}
	}
	for _, f := range s.Fields {
		lines = append(lines, fmt.Sprint(f.Normalization, f.NFCDistance, f.ScreenScaled, f.Components[len(f.Components)-1].ACN()))
	}
	for _, p := range s.Programmes {
		always := make([]bool, len(index))
		for _, id := range p.Elements {
			always[index[id]] = true
		}
		if len(s.Programmes) > 1 || len(p.Elements) < len(index) {
			lines = append(lines, fmt.Sprint(p.Name, p.Language, always))
		}
		for _, choice := range p.Switches {
			for _, o := range choice.Options {
				lines = append(lines, fmt.Sprint(o.Name, len(o.Elements), index[o.Elements[0]]))
			}
		}
	}
	return append(append(lines, fmt.Sprint(s.Title, s.Language, s.Start, s.Length, s.Screen, s.FrameRate, s.Playback)), hashes(t, s)...)
}

func TestFixturesSurviveStrictWriting(t *testing.T) {
	for _, c := range readable {
		t.Run(c.name, func(t *testing.T) {
			s, _ := decode(t, save(t, c.file))
			path, log := convert(t, s, "")
			if back := settled(t, path); len(s.Unsupported) == 0 {
				same(t, "scene", sound(t, back), sound(t, s))
			} else {
				holds(t, messages(log), true, "content.unsupported")
			}
		})
	}
}

func TestCorpusSurvivesWriting(t *testing.T) {
	for name, want := range corpus(t) {
		if want.Programmes == nil {
			continue
		}
		t.Run(name, func(t *testing.T) {
			s, _ := decode(t, testenv.Corpus(t, "adm", name))
			path, log := convert(t, s, "bs2076")
			same(t, "bs2076", sound(t, settled(t, path)), sound(t, s))
			holds(t, contents(t, path), true, `version="ITU-R_BS.2076-1"`)
			for _, loss := range log.Losses() {
				same(t, loss.Message, loss.Code, bridge.StructureLost)
			}
			if len(s.Fields) > 0 || s.SampleRate != 48000 {
				return
			}
			path, log = convert(t, s, "dolby")
			back := settled(t, path)
			holds(t, contents(t, path), want.DBMD != nil, "Created using Dolby equipment")
			if want.Channels == 14 {
				same(t, "Pro Tools' report", messages(log), "")
				same(t, "dolby", sound(t, back), sound(t, s))
			}
		})
	}
}

func bed(id, layout string, track int) bridge.Bed {
	b := bridge.Bed{Element: bridge.Element{ID: id, Name: id}}
	for i, s := range bridge.LayoutSpeakers(layout) {
		b.Channels = append(b.Channels, bridge.Channel{Speaker: s, Signal: bridge.Signal{Track: track + i}})
	}
	return b
}

// atmos returns a scene that fits the Dolby profile: a 5.1 bed and an object.
func atmos(rate int) *bridge.Scene {
	audio := make(bridge.Samples, 7)
	for i := range audio {
		audio[i] = []int32{int32(i + 1), -1 << 23, 1<<23 - 1}
	}
	moved := bridge.PlainState(bridge.Cartesian(-0.25, 1, 0.5))
	moved.Size, moved.Snap.On, moved.Zones = bridge.Cube(0.1), true, bridge.ZonePreset{Mode: bridge.NoSides}.Zones()
	muted := bridge.State{Position: moved.Position, Importance: 1}
	glide := int64(min(rate/192, 500))
	return &bridge.Scene{
		SampleRate: rate, Length: 4801, Start: 3600*int64(rate) + 7, FrameRate: bridge.NewRate(25, 1), FFOA: new(int64(1920)),
		Title: "Nuit & <jour>", Audio: audio, Beds: []bridge.Bed{bed("Main", "5.1", 0)},
		Objects: []bridge.Object{{Element: bridge.Element{ID: "7", Name: "Rain", Group: "FX"}, Signal: bridge.Signal{
			Track: 6, Headphones: bridge.Headphones{Mode: bridge.BinauralFar}, Blocks: bridge.BlockList{
				{End: 512, State: bridge.PlainState(bridge.Cartesian(0, 1, 0))},
				{Start: 512, End: 1025, Ramp: glide, State: moved},
				{Start: 1025, End: 4801, Ramp: glide, State: muted},
			},
		}}},
	}
}

func TestDolbyProfile(t *testing.T) {
	for _, rate := range []int{96000, 48000} {
		s := atmos(rate)
		path, log := convert(t, s, "")
		if worst := log.Losses()[0]; worst.Severity > bridge.Note {
			t.Errorf("a scene that fits lost: %s", worst.Message)
		}
		back := settled(t, path)
		same(t, "blocks", blocksOf(t, back.Objects[0].Signal), blocksOf(t, s.Objects[0].Signal))
		same(t, "description", fmt.Sprintln(back.Origin.Profile, back.Title, back.Start, back.FrameRate, *back.FFOA, back.Objects[0].Element, back.Objects[0].Headphones.Mode),
			fmt.Sprintln("dolby", s.Title, s.Start, "25 1920 {AO_1011 Rain FX 0} far"))
		same(t, "audio", hashes(t, back)[10:], hashes(t, s))
		if rate != 48000 {
			continue
		}
		holds(t, contents(t, path), true, `start="01:00:00.00015" end="01:00:00.10017"`, `start="00:00:00.00000" duration="00:00:00.10002"`,
			`rtime="00:00:00.01067" duration="00:00:00.01068"`, `rtime="00:00:00.02135" duration="00:00:00.07867"`,
			`interpolationLength="0.000000"`, `interpolationLength="0.005208"`, "<width>0.1000000000</width>", "<importance>0</importance>",
			">ZM2L</zone>", `audioObjectID="AO_100b" audioObjectName="Main"`, "RoomCentricLeftSurround", "mixbridge")
		holds(t, contents(t, path), false, "Dolby", " version=\"ITU", "<frequency")
	}
}

// everything returns a scene with all that bs2076 holds.
func everything(rate int) *bridge.Scene {
	s := atmos(rate)
	state := bridge.State{
		Position: bridge.Polar(100.0/3, -12.5, 0.7), Size: bridge.Size{Width: 30, Depth: 0.1, Height: 1e-7}, Gain: -1.0 / 3, Diffuse: 0.3, Importance: 0.7,
		Snap: bridge.Snap{On: true, Limited: true, Distance: 0.5}, Divergence: bridge.Divergence{Amount: 0.5, Range: 20}, HeadLocked: true,
		Screen: bridge.ScreenLink{Scaled: true, Horizontal: bridge.LeftEdge, Vertical: bridge.BottomEdge},
		Zones:  bridge.ExcludeRegions(bridge.Region{Name: "a<b", Polar: true, Min: [3]float64{-10, 0}, Max: [3]float64{10, 90}}),
	}
	far, quiet := bridge.PlainState(bridge.Cartesian(-1.5, 2, -1)), bridge.State{Gain: 0.5, Importance: 1}
	s.Objects = append(s.Objects,
		bridge.Object{Element: bridge.Element{ID: "en", Name: "English", Group: "Voice", Content: bridge.Dialogue}, Signal: bridge.Signal{Track: 5, Blocks: bridge.BlockList{
			{Start: 1, End: 7, State: far}, {Start: 8, End: 8, State: far}, {Start: 8, End: 1009, Ramp: 1000, State: state},
			{Start: 1009, End: 1100, Ramp: 91, State: far}, {Start: 1100, End: 4800, State: state},
		}}},
		bridge.Object{Element: bridge.Element{ID: "spare", Group: "Cut"}, Signal: bridge.Signal{Track: bridge.NoTrack, Blocks: bridge.BlockList{{End: 4801, State: far}}}})
	s.Beds = append(s.Beds, bed("fr", "2.0", 0), bridge.Bed{Element: bridge.Element{ID: "odd"}, Channels: []bridge.Channel{
		{Speaker: bridge.Ltm, Signal: bridge.Signal{Track: 1}}, {Speaker: bridge.LFE2, Signal: bridge.Signal{Track: bridge.NoTrack}},
		{Position: bridge.Polar(70, 10, 1), Signal: bridge.Signal{Track: 2, Blocks: bridge.BlockList{{Start: 5, End: 90, State: quiet}}}},
	}})
	for i := range s.Beds[1].Channels {
		s.Beds[1].Channels[i].Blocks = bridge.BlockList{{Start: 7, End: 4001, State: quiet}}
	}
	field := bridge.Field{Element: bridge.Element{ID: "hall"}, Normalization: bridge.N3D, NFCDistance: 1.5}
	for i, od := range [][2]int{{0, 0}, {1, -1}, {1, 0}, {1, 1}} {
		field.Components = append(field.Components, bridge.Component{Signal: bridge.Signal{Track: i % 3}, Order: od[0], Degree: od[1]})
	}
	s.Fields, s.Language = []bridge.Field{field}, "en"
	s.Screen = &bridge.Screen{Centre: bridge.Cartesian(0, 1, 0.2), Width: 1.5, Aspect: 2.39}
	s.Programmes = []bridge.Programme{
		{ID: "main", Name: s.Title, Language: "en", Elements: []string{"Main", "7", "hall"}, Switches: []bridge.Switch{{Options: []bridge.Option{
			{ID: "en", Name: "English", Elements: []string{"en"}}, {ID: "2", Name: "French", Elements: []string{"fr"}},
		}}}},
		{ID: "alt", Name: "Trailer", Start: new(int64(5)), Elements: []string{"odd", "fr"}},
	}
	return s
}

func TestStrictProfile(t *testing.T) {
	for _, rate := range []int{44100, 48000, 192000} {
		s := everything(rate)
		s.FFOA = new(int64(rate / 100))
		path, log := convert(t, s, "")
		same(t, "report", losses(log), "")
		back := settled(t, path)
		same(t, "scene", sound(t, back), sound(t, s))
		same(t, "times", []int64{*back.Programmes[1].Start, *back.FFOA}, []int64{5, *s.FFOA})
		holds(t, contents(t, path), true, `version="ITU-R_BS.2076-2"`, "AP_00010003", ">33.333333333333336<", ">0.0000001<", `"lowPass">120<`,
			`<screenCentrePosition X="0" Y="1" Z="0.2"/>`, `<screenWidth X="1.5"/>`)
	}
}

func TestDefaultProfile(t *testing.T) {
	first := func(s *bridge.Scene) *bridge.Block { return &s.Objects[0].Blocks.(bridge.BlockList)[0] }
	for name, change := range map[string]func(*bridge.Scene){
		"rate":  func(s *bridge.Scene) { s.SampleRate = 44100 },
		"polar": func(s *bridge.Scene) { first(s).Position.Polar = true },
		"size":  func(s *bridge.Scene) { first(s).Size.Width = 0.5 },
		"long ramp": func(s *bridge.Scene) {
			s.Objects[0].Blocks.(bridge.BlockList)[2] = bridge.Block{Start: 1025, End: 4801, Ramp: 3000}
		},
		"speakers":   func(s *bridge.Scene) { s.Beds[0].Channels[0].Speaker = bridge.Lw },
		"own source": func(s *bridge.Scene) { s.Origin = bridge.Origin{Format: "adm", Profile: "bs2076"} },
	} {
		s := atmos(48000)
		change(s)
		if limits, err := adm.Format.Limits(s, bridge.EncodeOptions{}); err != nil || limits.Profile != "bs2076" {
			t.Errorf("%s: got %q (%v), want bs2076", name, limits.Profile, err)
		}
	}
	for _, options := range []bridge.EncodeOptions{{Profile: "atmos"}, {Settings: map[string]string{"wav-signature": "aiff"}}} {
		if _, err := adm.Format.Limits(atmos(48000), options); !errors.Is(err, bridge.ErrOptions) {
			t.Errorf("%v: got %v", options, err)
		}
	}
}

func TestOtherProgramsReadBothProfiles(t *testing.T) {
	for _, c := range []struct {
		scene                 *bridge.Scene
		signature, head       string
		channels, wantObjects int
	}{
		{atmos(48000), "auto", "RIFF", 17, 3}, {atmos(48000), "rf64", "RF64", 17, 3},
		{everything(48000), "auto", "RIFF", 7, 8}, {everything(48000), "bw64", "BW64", 7, 8},
	} {
		path, _ := convertWith(t, c.scene, bridge.EncodeOptions{Settings: map[string]string{"wav-signature": c.signature}})
		same(t, "signature", contents(t, path)[:4], c.head)
		same(t, "ffprobe", testenv.Run(t, "ffprobe", "-v", "error", "-show_entries", "stream=codec_name,channels,duration_ts", "-of", "csv=p=0", path),
			fmt.Sprintf("pcm_s24le,%d,4801\n", c.channels))
		if c.head == "BW64" {
			continue // MediaInfo 23.04 does not know the signature
		}
		info := strings.Join(strings.Fields(testenv.Run(t, "mediainfo", path)), " ")
		holds(t, info, true, "Metadata format : ADM", fmt.Sprint("Number of objects : ", c.wantObjects), "Rain")
	}
}

// annotated holds one of each kind of XML that the scene does not model.
var annotated = chunk("axml", strings.NewReplacer("<coreMetadata>", `<coreMetadata xmlns:v="urn:vendor"><title>Dawn</title>`,
	`UID="ATU_00000001"`, `UID="ATU_00000001" v:reel="4"`).Replace(document(
	el("APR_1001", "ACO_1001", `maxDuckingDepth="-6"`, "<loudnessMetadata><integratedLoudness>-23</integratedLoudness></loudnessMetadata>",
		`<audioProgrammeLabel language="de">Morgen</audioProgrammeLabel>`),
	el("ACO_1001", `Name="Voice"`, `audioContentLanguage="de"`, "AO_1001", `<dialogue dialogueContentKind="2">1</dialogue>`),
	"<tagList><tagGroup><tag>news</tag><audioObjectIDRef>AO_1001</audioObjectIDRef></tagGroup></tagList>",
	mono(1, `interact="1"`, `<audioObjectInteraction onOffInteract="1"/>`,
		block(0, 500, room(0, 1, 0), `<gain v:auto="no">1</gain>`), block(500, 500, room(1, 1, 0), jump, "<v:cue>two</v:cue>")))))

var annotations = []string{
	"<title>Dawn</title>", `xmlns:v="urn:vendor"`, `v:reel="4"`, `maxDuckingDepth="-6"`, ">Morgen<", `audioContentLanguage="de"`,
	`dialogueContentKind="2"`, "<tag>news</tag>", `interact="1"`, `onOffInteract="1"`,
}

const ixml = "<BWFXML><NOTE>take 3</NOTE><SPEED><TIMESTAMP_SAMPLES_SINCE_MIDNIGHT_LO>5000</TIMESTAMP_SAMPLES_SINCE_MIDNIGHT_LO></SPEED></BWFXML>"

func annotatedScene(t *testing.T) *bridge.Scene {
	t.Helper()
	bext := riff.Bext{Originator: "Recorder", TimeReference: 5000, Version: 2, Loudness: [5]int16{-2300}}
	s, _ := decode(t, save(t, wave(1, chunk("bext", string(bext.Marshal())), chna(""), annotated, chunk("iXML", ixml), chunk("abcd", "odd"), chunk("cue ", "marks"))))
	same(t, "start", s.Start, 5000)
	return s
}

func bextOf(t *testing.T, file string) (start, loudness int) {
	t.Helper()
	_, payload, _ := bytes.Cut([]byte(file), []byte("bext"))
	return int(binary.LittleEndian.Uint64(payload[4+338:])), int(int16(binary.LittleEndian.Uint16(payload[4+412:])))
}

func TestExtrasAreKept(t *testing.T) {
	path, log := convert(t, annotatedScene(t), "")
	same(t, "report", losses(log), "")
	file := contents(t, path)
	holds(t, file, true, annotations...)
	holds(t, file, true, ">-23<", ixml, chunk("abcd", "odd"), "marks", "Recorder", `<gain v:auto="no">1</gain>`)
	_, second, _ := strings.Cut(file, "AB_00031001_00000002")
	holds(t, second, true, "<v:cue>two</v:cue>")
	same(t, "bext", fmt.Sprint(bextOf(t, file)), "5000 -2300")
	settled(t, path)
}

func TestStaleExtrasAreReported(t *testing.T) {
	trimmed := annotatedScene(t)
	trimmed.Start, trimmed.Length = 5500, 500
	trimmed.Objects[0].Blocks = bridge.BlockList{{End: 500, State: bridge.PlainState(bridge.Cartesian(1, 1, 0))}}
	path, log := convert(t, trimmed, "")
	file := contents(t, path)
	holds(t, file, true, annotations...)
	holds(t, file, true, "take 3", chunk("abcd", "odd"))
	holds(t, file, false, "loudnessMetadata", "TIMESTAMP", "marks", "v:cue", "v:auto")
	holds(t, messages(log), true, "loudnessMetadata", "SPEED", `"cue " chunk`, "audioBlockFormat", "loudness in bext")
	same(t, "bext", fmt.Sprint(bextOf(t, file)), "5500 32767")

	louder := annotatedScene(t)
	louder.Audio = bridge.Samples{{1000}}
	path, _ = convert(t, louder, "")
	holds(t, contents(t, path), false, "loudnessMetadata")
	holds(t, contents(t, path), true, ixml, "marks", "v:cue")

	resampled := annotatedScene(t)
	resampled.SampleRate = 48000
	path, log = convert(t, resampled, "dolby")
	holds(t, contents(t, path), false, annotations...)
	holds(t, messages(log), true, "title", "v:reel", "audioProgrammeLabel", "audioObjectInteraction", "language of audioContent")
}

// failingFile fails once so many writes have been made.
type failingFile struct{ left int }

var errFull = errors.New("disk full")

func (f *failingFile) Write(p []byte) (int, error) {
	if f.left--; f.left == -1 {
		return 0, errFull
	}
	return len(p), nil
}

func (f *failingFile) WriteAt(p []byte, _ int64) (int, error) { return f.Write(p) }

func TestEveryFailedWriteIsReturned(t *testing.T) {
	s := annotatedScene(t)
	for n := 0; ; n++ {
		f := &failingFile{n}
		err := encode(t, s, bridge.EncodeOptions{}, f, nil)
		if f.left >= 0 {
			same(t, "all writes made", err == nil && n > 8, true)
			return
		}
		if !errors.Is(err, errFull) {
			t.Fatalf("write %d failed, but got %v", n, err)
		}
	}
}
