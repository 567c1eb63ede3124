package dcp_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/mixbridge/mixbridge"
	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/dcpgen"
	"github.com/mixbridge/mixbridge/internal/testenv"
)

func TestOnlySpeakersAreInTheBed(t *testing.T) {
	scene, tracks := open(t, dcpgen.OV{Channels: 16, Silent: []int{8, 9}}.Write(t), bridge.DecodeOptions{})
	var speakers []bridge.Speaker
	for i, c := range scene.Beds[0].Channels {
		if speakers = append(speakers, c.Speaker); !slices.Equal(tracks[c.Track], signal([]int{0, 1, 2, 3, 4, 5, 10, 11}[i], length)) {
			t.Errorf("%s has the wrong samples", c.Speaker)
		}
	}
	holds := func(channel int) bool {
		return slices.ContainsFunc(tracks, func(s []int32) bool { return slices.Equal(s, signal(channel, length)) })
	}
	if !slices.Equal(speakers, bridge.LayoutSpeakers("7.1")) || !holds(6) || !holds(13) || scene.Title != dcpgen.Title || scene.Language != "en" {
		t.Errorf("got %v, with HI %t and channel 14 %t, called %q in %q", speakers, holds(6), holds(13), scene.Title, scene.Language)
	}
}

func TestAnUnlabelledSyncSignalIsLeftOut(t *testing.T) {
	for sync, want := range map[bool]int{true: 15, false: 16} {
		if _, tracks := open(t, dcpgen.OV{Channels: 16, Sync: sync}.Write(t), bridge.DecodeOptions{}); len(tracks) != want {
			t.Errorf("with a sync signal %t: got %d tracks, want %d", sync, len(tracks), want)
		}
	}
}

// The orders are those of dcp_inspect's table for SMPTE ST 429-2.
func TestEachFixedConfigurationHasItsOrder(t *testing.T) {
	for number, want := range map[byte]string{
		1: "L R C LFE Ls Rs", 2: "L R C LFE Ls Rs Cs", 3: "L R C LFE Ls Rs Lc Rc", 5: "L R C LFE Lss Rss Lrs Rrs",
	} {
		scene, tracks := open(t, dcpgen.OV{Channels: 10, Assignment: number}.Write(t), bridge.DecodeOptions{})
		var got []string
		for i, c := range scene.Beds[0].Channels {
			if got = append(got, string(c.Speaker)); !slices.Equal(tracks[c.Track], signal(i, length)) {
				t.Errorf("configuration %d: %s is not channel %d", number, c.Speaker, i+1)
			}
		}
		if strings.Join(got, " ") != want {
			t.Errorf("configuration %d has %v, want %s", number, got, want)
		}
	}
}

func TestTheTonesOfAnOVMadeElsewhere(t *testing.T) {
	scene, tracks := open(t, testenv.Corpus(t, "dcp", "tiny-ov"), bridge.DecodeOptions{})
	for i, hz := range []int{400, 500, 600, 50, 700, 800} {
		c, rises := scene.Beds[0].Channels[i], 0
		for at := 1; at < length; at++ {
			if tracks[c.Track][at-1] < 0 && tracks[c.Track][at] >= 0 {
				rises++
			}
		}
		if c.Speaker != bridge.LayoutSpeakers("5.1")[i] || rises < 2*hz-1 || rises > 2*hz+2 {
			t.Errorf("%s has %d cycles, want two seconds of %d Hz", c.Speaker, rises, hz)
		}
	}
}

// realReel returns a real package, cut down to the reel whose files are at hand.
func realReel(t *testing.T) (folder, immersive string) {
	t.Helper()
	folder, immersive = t.TempDir(), testenv.Corpus(t, "iab", "atmos.mxf")
	check(t, os.CopyFS(folder, os.DirFS(testenv.Corpus(t, "dcp", "ecl09-ov"))))
	edit(t, folder, "CPL*", "(?s)<Reel>.*?</Reel>.*?</Reel>", "")
	edit(t, folder, "ASSETMAP.xml", "(?s)31d142b8-dd8c-48bf-b08a-33b63b1b5864</Id>.*?</Path>", "31d142b8-dd8c-48bf-b08a-33b63b1b5864</Id><ChunkList><Chunk><Path>iab.mxf</Path>")
	check(t, os.WriteFile(filepath.Join(folder, "iab.mxf"), must(os.ReadFile(immersive)), 0o666))
	return folder, immersive
}

func TestARealReelPlaysFromItsEntryPoint(t *testing.T) {
	folder, immersive := realReel(t)
	scene, got := open(t, folder, bridge.DecodeOptions{})
	_, whole := open(t, immersive, bridge.DecodeOptions{})
	if scene.Length != 48000 || *scene.FFOA != 0 || scene.Start != 192*2000 || !slices.ContainsFunc(got, func(s []int32) bool { return !silent(s) }) {
		t.Fatalf("got %d samples from %d, with action at %d", scene.Length, scene.Start, *scene.FFOA)
	}
	for i := range got {
		if !slices.Equal(got[i], whole[i][192*2000:216*2000]) {
			t.Errorf("track %d differs", i+1)
		}
	}
}

func TestARealSyncSignalIsLeftOut(t *testing.T) {
	folder, _ := realReel(t)
	edit(t, folder, "CPL*", `(?s)<(\w+:)?AuxData.*?</(\w+:)?AuxData>`, "")
	if _, tracks := open(t, folder, bridge.DecodeOptions{}); len(tracks) != 13 {
		t.Errorf("got %d tracks, want the 13 before the signal", len(tracks))
	}
}

func TestAReelWithNoIABPlaysItsMainSound(t *testing.T) {
	vf, _ := pack(t, mix(length), over(dcpgen.OV{}.Write(t)))
	edit(t, vf, "CPL*", "(?s)<axd:AuxData.*?</axd:AuxData>", "")
	scene, tracks := open(t, vf, bridge.DecodeOptions{})
	object, left := tracks[scene.Objects[0].Track], tracks[scene.Beds[1].Channels[0].Track]
	const half = length / 2
	if !silent(object[:half]) || !slices.Equal(object[half:], signal(99, length)[half:]) || !slices.Equal(left[:half], signal(0, half)) || !silent(left[half:]) {
		t.Error("the reels do not take turns")
	}
}

func TestAssetsAndPlaylistsAreChosen(t *testing.T) {
	ov := dcpgen.OV{Second: "Short"}.Write(t)
	_, err := mixbridge.Open(t.Context(), ov, bridge.DecodeOptions{}, nil)
	fails(t, err, bridge.ErrOptions, "--input-cpl", "Short", dcpgen.Title)
	if scene, _ := open(t, ov, bridge.DecodeOptions{CPL: "short"}); scene.Length != length/2 {
		t.Errorf("got %d samples", scene.Length)
	}
	vf := dcpgen.OV{}.Write(t)
	for _, name := range []string{"ASSETMAP.xml", "pkl.xml"} {
		edit(t, vf, name, "<Asset>.*\n<Asset>.*\n", "") // the first reel's
	}
	_, err = mixbridge.Open(t.Context(), vf, bridge.DecodeOptions{}, nil)
	fails(t, err, bridge.ErrOptions, "--input-ov")
	if _, tracks := open(t, vf, bridge.DecodeOptions{OV: []string{ov}}); !slices.Equal(tracks[1], signal(1, length)) {
		t.Error("the reels of the two packages were not joined")
	}
}

func TestBrokenPackages(t *testing.T) {
	for want, c := range map[string][3]string{
		"--allow-outside":              {"ASSETMAP.xml", "sound1.mxf", "../sound1.mxf"},
		"as the asset map says":        {"ASSETMAP.xml", "sound1.mxf", "sound2.mxf"},
		`line 7, <EditRate>: found "x`: {"cpl.xml", "<EditRate>24 1</EditRate><IntrinsicDuration>24</IntrinsicDuration><EntryPoint>0</EntryPoint><Hash>[^<]*</Hash><Lang", "<EditRate>x</EditRate><Lang"},
		"like the picture":             {"cpl.xml", "<EntryPoint>5", "<EntryPoint>6"},
		"cpl.xml: line 1":              {"cpl.xml", "(?s).*", ""},
		"well-formed":                  {"cpl.xml", "</ReelList>", ""},
	} {
		ov := dcpgen.OV{}.Write(t)
		edit(t, ov, c[0], c[1], c[2])
		_, err := mixbridge.Open(t.Context(), ov, bridge.DecodeOptions{}, nil)
		fails(t, err, bridge.ErrMalformed, want)
	}
	ov := dcpgen.OV{}.Write(t)
	check(t, os.Truncate(filepath.Join(ov, "sound2.mxf"), 500_000))
	_, err := mixbridge.Open(t.Context(), ov, bridge.DecodeOptions{}, nil)
	fails(t, err, bridge.ErrMalformed, "sound2.mxf", "whole frames before that: 13")
	const whole = (24 + 13 - dcpgen.Leader) * 2000
	if _, tracks := open(t, ov, bridge.DecodeOptions{Salvage: true}); !slices.Equal(tracks[0][:whole], signal(0, whole)) || !silent(tracks[0][whole:]) {
		t.Error("salvage did not keep exactly the whole frames")
	}
}
