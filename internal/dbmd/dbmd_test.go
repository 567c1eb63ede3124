package dbmd_test

import (
	"bytes"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/dbmd"
	"github.com/mixbridge/mixbridge/internal/testenv"
)

func bare() *bridge.Scene {
	return &bridge.Scene{
		SampleRate: 48000, Audio: make(bridge.Samples, 2),
		Beds:    []bridge.Bed{{Channels: []bridge.Channel{{Speaker: bridge.LFE, Signal: bridge.Signal{Track: 1}}}}},
		Objects: []bridge.Object{{}},
	}
}

func marshal(tb testing.TB, scene *bridge.Scene, residue []byte, log *bridge.Log) []byte {
	tb.Helper()
	b, err := dbmd.Marshal(scene, dbmd.TracksOf(scene, log), residue, "v1.2.3", log)
	if err != nil {
		tb.Fatal(err)
	}
	return b
}

func parse(t *testing.T, b []byte) *dbmd.Chunk {
	t.Helper()
	c, err := dbmd.Parse(b)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func TestRoundTrip(t *testing.T) {
	want := bare()
	want.FrameRate, want.DropFrame, want.FFOA = bridge.NewRate(30000, 1001), true, new(int64(3723*48000+1))
	want.Playback = bridge.Playback{Downmix: bridge.DownmixDirect, PhaseShift: bridge.On, Warp: bridge.WarpLoRo, BedDistribution: bridge.Off}
	want.Playback.Trims[4] = bridge.Trim{Manual: true, Centre: -0.1, Height: 3, OverheadBalance: -1, ListenerBalance: 5.0 / 127}
	want.Objects[0].Signal = bridge.Signal{TrimBypass: true, Headphones: bridge.Headphones{Mode: bridge.BinauralMid, Tracking: bridge.HeadRelative}}
	var log bridge.Log
	b := marshal(t, want, nil, &log)
	c, got := parse(t, b), bare()
	c.Apply(got, &log)
	dbmd.ApplyTracks(got, c.Tracks(&log), &log)
	if diff := cmp.Diff(want, got, cmpopts.IgnoreUnexported(bridge.Scene{}, bridge.Zones{})); diff != "" {
		t.Error(diff)
	}
	if c.Tool() != "mixbridge 1.2.3" || c.Residue() != nil || bytes.Contains(b, []byte("Dolby")) || len(log.Losses()) > 0 {
		t.Errorf("tool %q, residue %x, losses %v", c.Tool(), c.Residue(), log.Losses())
	}
}

func TestLossesAreLogged(t *testing.T) {
	scene := bare()
	scene.FrameRate, scene.FFOA = bridge.NewRate(48, 1), new(int64(-1))
	scene.Playback.Trims[0] = bridge.Trim{Manual: true, ListenerBalance: 0.5}
	var log bridge.Log
	marshal(t, scene, nil, &log)
	var codes []bridge.Code
	for _, loss := range log.Losses() {
		codes = append(codes, loss.Code)
	}
	if diff := cmp.Diff([]bridge.Code{bridge.FFOALost, bridge.FrameRateLost, bridge.ParameterRounded}, codes); diff != "" {
		t.Error(diff)
	}
}

func TestUnknownSegmentIsCarried(t *testing.T) {
	const unknown = "\x0b\x02\x00hi\x2d"
	residue := parse(t, []byte("\x06\x00\x00\x01"+unknown)).Residue()
	if b := marshal(t, bare(), residue, nil); !bytes.Contains(b, []byte(unknown)) || len(b)%2 != 0 {
		t.Errorf("wrote %x", b)
	}
}

// Rebuilt from the scene and the residue, a real chunk differs only in the tool.
func TestCorpus(t *testing.T) {
	for name, want := range map[string]string{
		"dolby/sample_adm_file_0.wav":    "Dolby Atmos Conversion Tool 1.8.0|24|true||",
		"dolby/sample_adm_file_1.wav":    "Dolby Atmos Conversion Tool 1.9.0|24|true|normal|",
		"dolby/sample_adm_file_3.wav":    "Dolby Atmos Conversion Tool 1.9.0|24|true|normal|near",
		"dolby/sample_adm_file_6.wav":    "Dolby Atmos Conversion Tool 1.9.0|24|true|warping|far",
		"protools/Test_ADM_ProTools.wav": "Pro Tools 22.9.0|24000/1001|false|Lo/Ro|",
	} {
		file, _ := os.ReadFile(testenv.Corpus(t, "adm", name))
		original := file[bytes.LastIndex(file, []byte("dbmd"))+8:]
		c, scene, log := parse(t, original), bare(), new(bridge.Log)
		c.Apply(scene, log)
		tracks := c.Tracks(log)
		got := fmt.Sprintf("%s|%v|%v|%s|%s", c.Tool(), scene.FrameRate, scene.FFOA != nil, scene.Playback.Warp, tracks[1].Headphones.Mode)
		b, err := dbmd.Marshal(scene, tracks, c.Residue(), "", log)
		if got != want || err != nil || len(log.Losses()) > 0 {
			t.Fatalf("%s: %s, %v, %v", name, got, err, log.Losses())
		}
		const tool, afterTool, checksum = 139, 206, 355
		copy(b[tool:afterTool], original[tool:])
		b[checksum] = original[checksum]
		if diff := cmp.Diff(original, b); diff != "" {
			t.Errorf("%s: %s", name, diff)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add(marshal(f, bare(), nil, nil))
	f.Add([]byte("\x06\x00\x00\x01\x09\xff\x00" + strings.Repeat("\xff", 256)))
	f.Fuzz(func(t *testing.T, b []byte) {
		c, err := dbmd.Parse(b)
		if err != nil {
			return
		}
		scene := bare()
		c.Apply(scene, nil)
		dbmd.ApplyTracks(scene, c.Tracks(nil), nil)
		if again := parse(t, marshal(t, scene, c.Residue(), nil)).Residue(); !bytes.Equal(again, c.Residue()) {
			t.Error("the residue changes on the way through")
		}
	})
}
