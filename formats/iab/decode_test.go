package iab_test

import (
	"bytes"
	"errors"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/formats/iab"
	"github.com/mixbridge/mixbridge/formats/iab/bitstream"
)

func TestAudioFromAnyStart(t *testing.T) {
	scene := recipe{rate: bitstream.FPS120, frames: 20, objects: 1}.scene()
	data, _ := encode(t, iab.Cinema, scene, options("a.mxf", ""))
	got, _ := decode(t, save(t, data))
	for _, start := range []int64{0, 1, 399, 400, 4321, 7999, 8000, 1 << 40} {
		for _, step := range []int{7, 400, 1500} {
			want, _ := readAudio(scene.Audio, start, 3000, step)
			if samples, err := readAudio(got.Audio, start, 3000, step); err != nil || !sameSamples(want, samples) {
				t.Errorf("from %d by %d: wrong samples (%v)", start, step, err)
			}
		}
	}
}

// object returns a silent object at the front left.
func object(meta uint32, room bitstream.UseCase, children ...bitstream.Element) bitstream.Element {
	return bitstream.Element{ID: bitstream.ObjectDefinition, Children: children, Object: bitstream.Object{
		MetaID: meta, Condition: bitstream.Condition{Conditional: true, UseCase: room},
		Pans: []bitstream.Pan{{Position: bitstream.PositionOf(0, 0, 0)}},
	}}
}

func bed(room bitstream.UseCase, channels ...bitstream.Channel) bitstream.Element {
	return bitstream.Element{ID: bitstream.BedDefinition, Bed: bitstream.Bed{
		Condition: bitstream.Condition{Conditional: true, UseCase: room}, Channels: channels,
	}}
}

const always = bitstream.UseAlways

func frame(rendered uint32, elements ...bitstream.Element) *bitstream.Frame {
	return &bitstream.Frame{Version: 1, Format: bitstream.Format{BitDepth: bitstream.Depth24}, MaxRendered: rendered, Elements: elements}
}

func saveFrames(t *testing.T, frames ...*bitstream.Frame) string {
	t.Helper()
	return save(t, join(t, frames))
}

func TestBlocks(t *testing.T) {
	moving := object(1, always)
	moving.Object.Pans = append(moving.Object.Pans,
		bitstream.Pan{SubBlock: 2, Position: bitstream.PositionOf(0, 0, 0), Spread: bitstream.Spread{Mode: bitstream.SpreadNone}},
		bitstream.Pan{SubBlock: 3, Position: bitstream.PositionOf(1, 1, 1)})
	full := bed(always, bitstream.Channel{ID: bitstream.L}, bitstream.Channel{ID: bitstream.R})
	half := bed(always, bitstream.Channel{ID: bitstream.R, Gain: bitstream.GainOf(0.5)})
	scene, log := decode(t, saveFrames(t,
		frame(3, full, object(1, always)), frame(3, full, moving), frame(1, half), frame(2, half, object(1, always))))
	checkCodes(t, log)
	left, right := bridge.PlainState(bridge.Cartesian(-1, 1, 0)), bridge.PlainState(bridge.Cartesian(1, -1, 1))
	want := []bridge.BlockList{
		nil,
		{{End: 4000, State: bridge.PlainState(bridge.Position{})}, {Start: 4000, End: 8000, State: bridge.State{Gain: 0.5, Importance: 1}}},
		{{End: 2750, State: left}, {Start: 2750, End: 4000, Ramp: 250, State: right}, {Start: 6000, End: 8000, Ramp: 250, State: left}},
	}
	var got []bridge.BlockList
	for _, signal := range scene.Signals() {
		got = append(got, blocksOf(t, signal.Blocks))
	}
	if diff := cmp.Diff(want, got, zonesByValue); diff != "" {
		t.Error(diff)
	}
}

func TestRooms(t *testing.T) {
	left := bitstream.Channel{ID: bitstream.L}
	scene, log := decode(t, saveFrames(t, frame(3,
		bed(bitstream.Use51, left), bed(bitstream.Use91OH, left),
		object(1, always), object(2, always, object(3, bitstream.Use51)))))
	checkCodes(t, log, bridge.InputAssumed)
	want := []bridge.Programme{{ID: "main", Elements: []string{"object-1"}, Switches: []bridge.Switch{{Options: []bridge.Option{
		{ID: "9.1OH", Name: "9.1OH", Elements: []string{"bed-0.2", "object-2"}},
		{ID: "5.1", Name: "5.1", Elements: []string{"bed-0", "object-3"}},
		{ID: "other", Name: "other rooms", Elements: []string{"object-2"}},
	}}}}}
	if diff := cmp.Diff(want, scene.Programmes); diff != "" {
		t.Error(diff)
	}
}

func TestUnconditionalReplacementSilencesItsParent(t *testing.T) {
	scene, _ := decode(t, saveFrames(t, frame(1, object(1, always)), frame(1, object(1, always, object(2, always)))))
	parent, child := blocksOf(t, scene.Objects[0].Blocks), blocksOf(t, scene.Objects[1].Blocks)
	if len(parent) != 1 || parent[0].End != 2000 || len(child) != 1 || child[0].Start != 2000 || scene.Programmes != nil {
		t.Errorf("parent %+v, child %+v", parent, child)
	}
}

func TestReservedChannelIsUnsupported(t *testing.T) {
	scene, _ := decode(t, saveFrames(t, frame(2, bed(always, bitstream.Channel{ID: 0x30}, bitstream.Channel{ID: bitstream.C}))))
	if c := scene.Beds[0].Channels; len(c) != 1 || c[0].Track != 1 || len(scene.Unsupported) != 1 || scene.Unsupported[0].Tracks[0] != 0 {
		t.Errorf("read %+v", scene)
	}
}

func TestExtrasAreWrittenBackOrReported(t *testing.T) {
	tool := bitstream.Element{ID: bitstream.AuthoringToolInfo, Data: []byte("https://example.com/tool")}
	user := bitstream.Element{ID: bitstream.UserData, Label: [16]byte{6, 14}, Data: []byte("kept")}
	scene, _ := decode(t, saveFrames(t, frame(1, object(1, always), tool, user), frame(1, object(1, always), tool, user)))
	scene.Objects[0].Content = 0
	data, log := encode(t, iab.IMF, scene, options("a.iab", "st2067-201"))
	if checkCodes(t, log); bytes.Count(data, tool.Data) != 2 || bytes.Count(data, user.Data) != 2 {
		t.Error("the tool and the user data are not in both frames")
	}
	data, log = encode(t, iab.Cinema, scene, options("a.iab", "st429-18"))
	if checkCodes(t, log, bridge.ExtraLost); bytes.Contains(data, user.Data) {
		t.Error("cinema output holds user data")
	}
}

func TestBrokenFramesAreNamed(t *testing.T) {
	pcm := bitstream.Element{ID: bitstream.AudioDataPCM, AudioID: 5, Data: make([]byte, 6000)}
	absent := object(1, always)
	absent.Object.AudioID = 7
	faster := frame(0)
	faster.FrameRate = bitstream.FPS25
	for phrase, bad := range map[string]*bitstream.Frame{
		"AudioDataID 7":        frame(1, absent),
		"second audio element": frame(0, pcm, pcm),
		"MetaID 1":             frame(2, object(1, always), object(1, always)),
		"channel L twice":      frame(2, bed(always, bitstream.Channel{}, bitstream.Channel{})),
		"two replacements":     frame(1, object(1, always, object(2, always), object(3, bitstream.Use51))),
		"itself a replacement": frame(1, object(1, always, object(2, bitstream.Use51, object(3, always)))),
		"25 frames a second":   faster,
	} {
		path := saveFrames(t, frame(1, object(1, always)), bad, frame(1, object(1, always)))
		_, _, err := open(t, path, bridge.DecodeOptions{})
		checkError(t, err, bridge.ErrMalformed, path, "frame 1, byte ", phrase)
		scene, log, err := open(t, path, bridge.DecodeOptions{Salvage: true})
		if checkCodes(t, log, bridge.InputDamaged); err != nil || scene.Objects[0].Blocks.Len() != 2 || len(samplesOf(t, scene)) != 1 {
			t.Errorf("%s: salvage gave %v", phrase, err)
		}
	}
}

func TestBrokenAudioIsNamedWhenRead(t *testing.T) {
	playing := object(1, always)
	playing.Object.AudioID = 7
	path := saveFrames(t, frame(0), frame(1, bitstream.Element{ID: bitstream.AudioDataDLC, AudioID: 7, Data: []byte{0x10, 0x7f}}, playing))
	scene, _ := decode(t, path)
	_, err := readAudio(scene.Audio, 0, scene.Length, 4000)
	checkError(t, err, bridge.ErrMalformed, "frame 1", "AudioDataID 7")
	scene, log, _ := open(t, path, bridge.DecodeOptions{Salvage: true})
	samplesOf(t, scene)
	checkCodes(t, log, bridge.InputDamaged)
}

func TestCutFiles(t *testing.T) {
	scene := recipe{rate: bitstream.FPS120, frames: 6, objects: 1}.scene()
	for _, f := range []bridge.Format{iab.Cinema, iab.IMF} {
		for _, name := range []string{"a.mxf", "a.iab"} {
			data, _ := encode(t, f, scene, options(name, ""))
			frames := framesOf(t, data)
			fifth := join(t, frames[4:5])
			cut := bytes.Index(data, fifth) + len(fifth)/2
			for _, size := range []int{0, 3, 20, 1000, cut} {
				_, _, err := open(t, save(t, data[:size]), bridge.DecodeOptions{})
				checkError(t, err, bridge.ErrMalformed, "expected")
			}
			got, log, err := open(t, save(t, data[:cut]), bridge.DecodeOptions{Salvage: true})
			if err != nil {
				t.Fatal(err)
			}
			want, _ := readAudio(scene.Audio, 0, 4*400, 400)
			if checkCodes(t, log, bridge.InputDamaged); !sameSamples(want, samplesOf(t, got)) {
				t.Errorf("%s %s: salvage did not give the four whole frames", f.Name, name)
			}
		}
	}
}

func TestBrokenDocumentsCostOnlyDescription(t *testing.T) {
	data, _ := encode(t, iab.IMF, still(1), options("a.mxf", ""))
	data = bytes.Replace(data, []byte("</audioProgramme>"), []byte("</audioProgrammX>"), 1)
	data = bytes.Replace(data, []byte(">ZGJt"), []byte(">!!!!"), 1)
	scene, log := decode(t, save(t, data))
	if checkCodes(t, log, bridge.ExtraLost); len(scene.Extras) != 2 || log.Losses()[0].Count != 2 {
		t.Errorf("extras %+v", scene.Extras)
	}
}

func TestDetectLeavesOtherFiles(t *testing.T) {
	for _, head := range []string{"", "\x01", "RIFF\x00\x00\x00\x00WAVEfmt ", "\x01\x00\x00\x00\x00\x03\x00\x00\x00\x00\x08", "\x01\xff\xff\xff\xffabc"} {
		if in := (bridge.Input{Head: []byte(head)}); iab.Cinema.Detect(in) || iab.IMF.Detect(in) {
			t.Errorf("%q was claimed", head)
		}
	}
}

func FuzzDecode(f *testing.F) {
	small := recipe{rate: bitstream.FPS120, frames: 2, objects: 2, free: true}.scene()
	small.Beds[0].Channels, small.Objects[0].Track, small.Objects[1].Track = small.Beds[0].Channels[:1], 1, bridge.NoTrack
	small.Audio = small.Audio.(bridge.Samples)[:2]
	for _, format := range []bridge.Format{iab.Cinema, iab.IMF} {
		for _, name := range []string{"a.mxf", "a.iab"} {
			data, _ := encode(f, format, small, options(name, format.Profiles[1]))
			if fill := bytes.Index(data, []byte("\x06\x0e\x2b\x34\x01\x01\x01\x02\x03\x01\x02\x10")); fill > 0 {
				data = slices.Delete(data, fill, 16384)
			}
			f.Add(data, name == "a.iab")
		}
	}
	f.Add(join(f, []*bitstream.Frame{frame(2, bed(bitstream.Use51, bitstream.Channel{}), object(1, always, object(2, bitstream.Use51)))}), false)
	f.Fuzz(func(t *testing.T, data []byte, salvage bool) {
		iab.Cinema.Detect(bridge.Input{Head: data})
		scene, _, err := open(t, save(t, data), bridge.DecodeOptions{Salvage: salvage})
		if err == nil {
			_, err = readAudio(scene.Audio, 0, min(scene.Length, 8000), 1000)
		}
		if err != nil && !errors.Is(err, bridge.ErrMalformed) && !errors.Is(err, bridge.ErrUnsupported) {
			t.Errorf("an error of no kind: %v", err)
		}
	})
}

func TestEmbeddedNamesByOrder(t *testing.T) {
	scene := still(1)
	scene.Beds[0].Name, scene.Objects[0].Name = "Score", "Rain"
	data, _ := encode(t, iab.IMF, scene, options("a.mxf", ""))
	data = bytes.ReplaceAll(data, []byte("AO_100b"), []byte("AO_1002"))
	got, log := decode(t, save(t, data))
	if checkCodes(t, log, bridge.InputAssumed); got.Beds[0].Name != "Score" || got.Objects[0].Name != "Rain" {
		t.Errorf("names %q and %q", got.Beds[0].Name, got.Objects[0].Name)
	}
	got, log = decode(t, save(t, bytes.ReplaceAll(data, []byte("AP_0003"), []byte("AP_0001"))))
	if checkCodes(t, log, bridge.NameLost); got.Objects[0].Name != "" || len(got.Extras) != 1 {
		t.Errorf("a document that does not match gave the name %q and the extras %+v", got.Objects[0].Name, got.Extras)
	}
}
