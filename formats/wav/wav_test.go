package wav_test

import (
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/formats/wav"
	"github.com/mixbridge/mixbridge/internal/pcm"
	"github.com/mixbridge/mixbridge/internal/riff"
	"github.com/mixbridge/mixbridge/internal/testenv"
)

// write makes a file of two silent frames.
func write(t *testing.T, path string, f riff.Format) string {
	t.Helper()
	file, err := os.Create(path)
	if err != nil {
		t.Fatal(err)
	}
	f.SampleRate, f.Bits = 48000, 24
	w := riff.NewWriter(file, riff.RIFF)
	_ = w.Format(f)
	_ = w.Chunk(riff.DataID, make([]byte, 2*f.FrameSize()))
	if err := errors.Join(w.Close(), file.Close()); err != nil {
		t.Fatal(err)
	}
	return path
}

// order says what each track feeds, or gives the error.
func order(t *testing.T, path, layout string) string {
	t.Helper()
	scene, err := wav.Format.Decode(t.Context(), path, bridge.DecodeOptions{Layout: layout}, nil)
	if err != nil {
		return "error: " + err.Error()
	}
	words := make([]string, scene.Audio.Tracks())
	for _, bed := range scene.Beds {
		for _, c := range bed.Channels {
			words[c.Track] = c.Label()
		}
	}
	for _, field := range scene.Fields {
		for _, c := range field.Components {
			words[c.Track] = fmt.Sprint(field.Normalization, c.ACN())
		}
	}
	if err := errors.Join(scene.Check(), scene.Close()); err != nil {
		t.Error(err)
	}
	return strings.Join(words, " ")
}

func matches(got, want string) bool {
	part, isError := strings.CutPrefix(want, "error: ")
	return got == want || isError && strings.HasPrefix(got, "error: ") && strings.Contains(got, part)
}

func TestFileOrder(t *testing.T) {
	for _, c := range []struct {
		format       riff.Format
		layout, want string
	}{
		{riff.Format{Channels: 1}, "", "C"},
		{riff.Format{Channels: 2}, "", "L R"},
		{riff.Format{Channels: 6, Mask: 0x3F}, "", "L R C LFE Ls Rs"},
		{riff.Format{Channels: 6, Mask: 0x60F}, "", "L R C LFE Ls Rs"},
		{riff.Format{Channels: 8, Mask: 0x63F}, "", "L R C LFE Lrs Rrs Lss Rss"},
		{riff.Format{Channels: 8, Mask: 0xFF}, "", "L R C LFE Ls Rs Lc Rc"},
		{riff.Format{Channels: 12, Mask: 0x2D63F}, "", "L R C LFE Lrs Rrs Lss Rss Ltf Rtf Ltb Rtb"},
		{riff.Format{Channels: 6, Mask: 0x3F}, "l, c, r, ls, rs, lfe", "L C R Ls Rs LFE"},
		{riff.Format{Channels: 6}, "5.1", "L R C LFE Ls Rs"},
		{riff.Format{Channels: 4}, "AmbiX", "SN3D0 SN3D1 SN3D2 SN3D3"},
		{riff.Format{Channels: 5, BFormat: true}, "", "FuMa0 FuMa3 FuMa1 FuMa8 FuMa4"},
		{riff.Format{Channels: 6}, "", "error: --input-layout"},
		{riff.Format{Channels: 4, Mask: 3}, "", "error: or ambix"},
		{riff.Format{Channels: 6}, "ambix", "error: found 6 channels, expected 4"},
		{riff.Format{Channels: 2}, "L,L", "error: twice"},
		{riff.Format{Channels: 2}, "L,Q", `error: "Q" is neither`},
		{riff.Format{Channels: 2}, "sterio", `error: did you mean "stereo"?`},
		{riff.Format{Channels: 2}, "L,LFF", `error: did you mean "LFE"?`},
	} {
		if got := order(t, write(t, filepath.Join(t.TempDir(), "a.wav"), c.format), c.layout); !matches(got, c.want) {
			t.Errorf("%+v with %q: got %s, expected %s", c.format, c.layout, got, c.want)
		}
	}
}

// Tracks are in order of name.
func TestStemOrder(t *testing.T) {
	for _, c := range []struct{ names, layout, want string }{
		{"Mix.C|Mix.L|Mix.LFE|Mix.Ls|Mix.R|Mix.Rs|._Mix.L", "", "C L LFE Ls R Rs"},
		{"Mix.C|Mix.L|Mix.LFE|Mix.Ls|Mix.R|Mix.Rs", "5.1", "C L LFE Ls R Rs"},
		{"a_ls_01|a_lsr_01|été Left|été Surround Right", "", "Lss Lrs L Rs"},
		{"1 back left|2 M-030|C_reel1", "", "Ls R C"},
		{"x.Lc|x.Ls", "", "Lc Ls"},
		{"s1|s10|s2", "L,R,C", "L R C"},
		{"x.Lc|x.Lss", "Lts,Lss", "Lts Lss"},
		{"x.Lc|x.Lss", "", "error: ceiling"},
		{"s1|s10|s2", "", "error: s1.wav, s2.wav, s10.wav"},
		{"mix top left", "", "error: no speaker"},
		{"a.L|b.L", "", "error: both"},
		{"C|L|other", "3.0", "error: would send C.wav to L"},
	} {
		folder := t.TempDir()
		for name := range strings.SplitSeq(c.names, "|") {
			write(t, filepath.Join(folder, name+".wav"), riff.Format{Channels: 1})
		}
		if got := order(t, folder, c.layout); !matches(got, c.want) || !wav.Format.Detect(bridge.Input{Path: folder, Folder: true}) {
			t.Errorf("%s with %q: got %s, expected %s", c.names, c.layout, got, c.want)
		}
	}
}

func TestSalvage(t *testing.T) {
	path := write(t, filepath.Join(t.TempDir(), "a.wav"), riff.Format{Channels: 2})
	info, _ := os.Stat(path)
	if err := os.Truncate(path, info.Size()-1); err != nil {
		t.Fatal(err)
	}
	if got := order(t, path, ""); !matches(got, "error: 1 of 2 samples") {
		t.Errorf("got %s", got)
	}
	var log bridge.Log
	scene, err := wav.Format.Decode(t.Context(), path, bridge.DecodeOptions{Salvage: true}, &log)
	if err != nil || scene.Length != 1 || log.Losses()[0].Code != bridge.InputDamaged || scene.Close() != nil {
		t.Errorf("salvaged %+v, %v, %v", scene, err, log.Losses())
	}
}

func TestJunkBeforeTheAudioLeavesStereoAsItIs(t *testing.T) {
	path := write(t, filepath.Join(t.TempDir(), "a.wav"), riff.Format{Channels: 2})
	whole, _ := os.ReadFile(path)
	file := strings.Replace(string(whole), "fmt ", strings.Repeat("\xff", 66)+"fmt ", 1)
	if err := os.WriteFile(path, []byte(file), 0o600); err != nil {
		t.Fatal(err)
	}
	scene, err := wav.Format.Decode(t.Context(), path, bridge.DecodeOptions{Salvage: true}, nil)
	if err != nil || len(scene.Beds) != 1 || len(scene.Objects) != 0 || scene.Close() != nil {
		t.Errorf("salvaged %+v, %v", scene, err)
	}
}

func TestMasksOfFFmpeg(t *testing.T) {
	for layout, want := range map[string]string{"5.1(side)": "L R C LFE Ls Rs", "7.1": "L R C LFE Lrs Rrs Lss Rss", "6.1": "L R C LFE Cs Ls Rs"} {
		path := filepath.Join(t.TempDir(), "a.wav")
		testenv.Run(t, "ffmpeg", "-f", "lavfi", "-i", "anullsrc=cl="+layout, "-t", "0.01", path)
		if got := order(t, path, ""); got != want {
			t.Errorf("%s: got %s", layout, got)
		}
	}
}

func hashes(t *testing.T, scene *bridge.Scene) (sums []string) {
	t.Helper()
	for track := range scene.Audio.Tracks() {
		hash := sha256.New()
		if err := pcm.WriteInterleaved(t.Context(), hash, pcm.Job{Audio: scene.Audio, Length: scene.Length, Tracks: []int{track}}); err != nil {
			t.Fatal(err)
		}
		sums = append(sums, fmt.Sprintf("%x", hash.Sum(nil)))
	}
	return sums
}

func TestCorpus(t *testing.T) {
	var expected struct {
		Files map[string]struct {
			Rate, Bits int
			Frames     int64
			Start      int64    `json:"bext_time_reference"`
			Hashes     []string `json:"track_sha256"`
		}
	}
	b, _ := os.ReadFile(testenv.Corpus(t, "adm", "expected.json"))
	if err := json.Unmarshal(b, &expected); err != nil {
		t.Fatal(err)
	}
	for name, speakers := range map[string]string{
		"plain/protools_bext.wav": "C", "plain/nuendo_lrc_extensible.wav": "L R C", "plain/ffmpeg_rf64.wav": "L R",
		"plain/rf64_real_sizes.wav": "L R", "plain/odd_data_size.wav": "C", "eps/empty_chna.wav": "C",
	} {
		path, want := testenv.Corpus(t, "adm", name), expected.Files[name]
		s, err := wav.Format.Decode(t.Context(), path, bridge.DecodeOptions{}, nil)
		if err != nil {
			t.Fatal(err)
		}
		if s.SampleRate != want.Rate || s.Origin.BitDepth != want.Bits || s.Length != want.Frames || s.Start != want.Start ||
			!slices.Equal(hashes(t, s), want.Hashes) || order(t, path, "") != speakers {
			t.Errorf("%s: read %+v, expected %+v", name, s, want)
		}
		if err := s.Close(); err != nil || name == "eps/empty_chna.wav" && len(s.Extras) > 0 {
			t.Errorf("%s: extras %v, %v", name, s.Extras, err)
		}
	}
}
