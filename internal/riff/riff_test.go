package riff_test

import (
	"encoding/binary"
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/mixbridge/mixbridge/internal/riff"
	"github.com/mixbridge/mixbridge/internal/testenv"
)

func u32(n int64) string { return string(binary.LittleEndian.AppendUint32(nil, uint32(n))) }

func chunk(id, payload string) string { return id + u32(int64(len(payload))) + payload }

func wave(body string) string { return chunk("RIFF", "WAVE"+body) }

var (
	mono16 = chunk("fmt ", "\x01\x00\x01\x00\x80\xbb\x00\x00\x00\x77\x01\x00\x02\x00\x10\x00")
	audio  = chunk("data", "\x01\x00\x02\x00")
	odd    = chunk("axml", "<a>")
	last   = chunk("dbmd", "xy")
)

func open(s string) (*riff.File, error) { return riff.Open(strings.NewReader(s), int64(len(s))) }

func ids(f *riff.File) []string {
	var ids []string
	for _, c := range f.Chunks {
		ids = append(ids, c.ID)
	}
	return ids
}

func TestRepairs(t *testing.T) {
	body := mono16 + audio + odd + "\x00" + last
	for name, c := range map[string]struct{ file, last, repair string }{
		"clean":             {wave(body), "dbmd", ""},
		"no final pad":      {wave(mono16 + audio + odd), "axml", ""},
		"blank as pad":      {wave(mono16 + audio + odd + " " + last), "dbmd", ""},
		"no pad":            {wave(mono16 + audio + odd + last), "dbmd", "expected a pad byte"},
		"stray zeros":       {wave(mono16 + audio + odd + "\x00\x00\x00\x00" + last), "dbmd", "skipped 3 stray"},
		"short size":        {wave(mono16+audio) + odd + "\x00" + last, "dbmd", "true end"},
		"long size":         {"RIFF" + u32(9999) + "WAVE" + body, "dbmd", "may be missing"},
		"tag appended":      {wave(body) + "TAGa title and so on", "dbmd", "ignored 20 bytes"},
		"tag after audio":   {wave(mono16+audio) + "TAGa title and so on", "data", "ignored 20 bytes"},
		"zeros after audio": {wave(mono16 + audio + "\x00\x00\x00\x00"), "data", "2 silent samples"},
		"zeros at the end":  {wave(body + "\x00\x00"), "dbmd", "skipped 2 stray"},
		"piped":             {wave(mono16 + "data" + u32(-1) + "\x01\x00\x02\x00"), "data", "no size"},
		"never finished":    {wave(mono16 + "data" + u32(0) + "\x01\x00\x02\x00"), "data", "no size"},
		"part frame":        {wave(mono16 + chunk("data", "\x01\x00\x02\x00\x03")), "data", "ignored 1 bytes"},
	} {
		f, err := open(c.file)
		if err != nil {
			t.Errorf("%s: %v", name, err)
			continue
		}
		sound, err := f.Sound()
		if err != nil || sound.Frames != 2 || f.Chunks[len(f.Chunks)-1].ID != c.last {
			t.Errorf("%s: %+v in %v, %v", name, sound, f.Chunks, err)
		}
		if len(f.Repairs) != min(len(c.repair), 1) || c.repair != "" && !strings.Contains(f.Repairs[0].String(), c.repair) {
			t.Errorf("%s: repairs are %v", name, f.Repairs)
		}
	}
}

func TestCut(t *testing.T) {
	whole := wave(mono16 + audio + last)
	for file, want := range map[string]string{
		whole[:len(whole)-len(last)-1]:                        "1 of 2 samples",
		whole[:len(whole)-1]:                                  `"dbmd" chunk: 1 of 2 bytes`,
		whole[:len(whole)-5]:                                  "byte 48: found",
		wave(mono16 + audio + "\xff\xfe\xfd\xfc12345" + last): "expected a chunk header",
	} {
		f, err := open(file)
		var cut *riff.CutError
		if !errors.As(err, &cut) || !strings.Contains(err.Error(), want) {
			t.Fatalf("got %v, expected %q", err, want)
		}
		if sound, err := f.Sound(); err != nil || sound.Frames == 0 {
			t.Errorf("%s: salvaged %+v, %v", want, sound, err)
		}
	}
}

func TestCompressedIsUnsupported(t *testing.T) {
	f, err := open(wave(strings.Replace(mono16, "\x01\x00", "\x55\x00", 1) + audio))
	if err != nil {
		t.Fatal(err)
	}
	if _, err := f.Sound(); !errors.Is(err, errors.ErrUnsupported) {
		t.Errorf("got %v", err)
	}
}

// sparse is a file that keeps only its small writes; the rest reads as zeros.
type sparse struct {
	size  int64
	bytes map[int64]byte
}

func (s *sparse) Write(p []byte) (int, error) { return s.WriteAt(p, s.size) }

func (s *sparse) WriteAt(p []byte, at int64) (int, error) {
	for i := 0; i < len(p) && len(p) < 4096; i++ {
		s.bytes[at+int64(i)] = p[i]
	}
	s.size = max(s.size, at+int64(len(p)))
	return len(p), nil
}

func (s *sparse) ReadAt(p []byte, at int64) (int, error) {
	for i := range p {
		p[i] = s.bytes[at+int64(i)]
	}
	return len(p), nil
}

func TestOver4GiB(t *testing.T) {
	out := &sparse{bytes: map[int64]byte{}}
	w := riff.NewWriter(out, riff.RIFF)
	_ = w.Format(riff.Format{Channels: 128, SampleRate: 48000, Bits: 24})
	piece := make([]byte, 3<<20)
	for _, id := range []string{"data", "axml"} {
		_ = w.Begin(id)
		for range 2048 {
			_, _ = w.Write(piece)
		}
	}
	_ = w.Chunk("dbmd", []byte("odd"))
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	f, err := riff.Open(out, out.size)
	if err != nil || f.Signature != riff.RF64 || len(f.Repairs) > 0 {
		t.Fatalf("%+v, %v", f, err)
	}
	if got := [...]int64{f.Chunks[2].Size, f.Chunks[3].Size, f.Chunks[4].Size}; got != [...]int64{6 << 30, 6 << 30, 3} {
		t.Errorf("sizes are %v", got)
	}
}

func TestOverflowedRIFF(t *testing.T) {
	const size = 5 << 30
	out := &sparse{bytes: map[int64]byte{}}
	_, _ = out.Write([]byte("RIFF" + u32(size+46) + "WAVE" + mono16 + "data" + u32(size)))
	_, _ = out.WriteAt([]byte(last), out.size+size)
	f, err := riff.Open(out, out.size)
	if err != nil || len(f.Chunks) != 3 || f.Chunks[1].Size != size {
		t.Fatalf("%+v, %v", f, err)
	}
}

func TestWriteAndRead(t *testing.T) {
	bext := &riff.Bext{Originator: "mixbridge", TimeReference: 172800000, Version: 2, Loudness: [5]int16{-2300}, CodingHistory: "A=PCM"}
	for signature, format := range map[riff.Signature]riff.Format{
		riff.RIFF: {Channels: 1, SampleRate: 48000, Bits: 24},
		riff.RF64: {Channels: 6, SampleRate: 48000, Bits: 24, Mask: 0x3F},
		riff.BW64: {Channels: 2, SampleRate: 48000, Bits: 32, Float: true},
	} {
		t.Run(string(signature), func(t *testing.T) {
			file, err := os.Create(filepath.Join(t.TempDir(), "a.wav"))
			if err != nil {
				t.Fatal(err)
			}
			t.Cleanup(func() { _ = file.Close() })
			w := riff.NewWriter(file, signature)
			_ = w.Chunk(riff.BextID, bext.Marshal())
			_ = w.Format(format)
			_ = w.Chunk(riff.DataID, make([]byte, 4801*format.FrameSize()))
			if err := w.Close(); err != nil {
				t.Fatal(err)
			}
			b, _ := os.ReadFile(file.Name())
			f, err := open(string(b))
			if err != nil {
				t.Fatal(err)
			}
			sound, _ := f.Sound()
			got, _ := f.Bext()
			if f.Signature != signature || sound.Format != format || sound.Frames != 4801 || !cmp.Equal(got, bext) || len(f.Repairs) > 0 {
				t.Errorf("read %+v, %+v, %+v", f, sound, got)
			}
			probe := testenv.Run(t, "ffprobe", "-v", "warning", "-show_entries", "stream=duration_ts:format_tags", file.Name())
			if !strings.Contains(probe, "duration_ts=4801") || !strings.Contains(probe, "time_reference=172800000") {
				t.Errorf("ffprobe says %s", probe)
			}
		})
	}
}

func TestCorpus(t *testing.T) {
	var expected struct {
		Files map[string]struct {
			Container            riff.Signature
			Chunks               []string
			Rate, Bits, Channels int
			Frames               int64
			Reference            *int64 `json:"bext_time_reference"`
		}
	}
	b, _ := os.ReadFile(testenv.Corpus(t, "adm", "expected.json"))
	if err := json.Unmarshal(b, &expected); err != nil || len(expected.Files) == 0 {
		t.Fatal(err)
	}
	for name, want := range expected.Files {
		b, _ := os.ReadFile(testenv.Corpus(t, "adm", name))
		f, err := open(string(b))
		if err != nil {
			t.Fatal(name, err)
		}
		s, err := f.Sound()
		if err != nil || f.Signature != want.Container || !slices.Equal(ids(f), want.Chunks) ||
			s.SampleRate != want.Rate || s.Bits != want.Bits || s.Channels != want.Channels || s.Frames != want.Frames {
			t.Errorf("%s: %v %+v, %v; expected %+v", name, ids(f), s, err, want)
		}
		if x, err := f.Bext(); err != nil || (x == nil) != (want.Reference == nil) || x != nil && x.TimeReference != *want.Reference {
			t.Errorf("%s: bext is %+v, %v", name, x, err)
		}
	}
}

func FuzzOpen(f *testing.F) {
	f.Add(wave(chunk("bext", strings.Repeat("\x00", 602)) + mono16 + audio + odd + last))
	f.Add("RF64" + u32(-1) + "WAVE" + chunk("ds64", u32(76)+u32(0)+u32(4)+strings.Repeat("\x00", 16)) + mono16 + "data" + u32(-1) + "abcd")
	f.Add(wave("X" + mono16 + audio + "\xff" + odd + strings.Repeat("\xfe", 70) + last))
	f.Fuzz(func(t *testing.T, s string) {
		file, _ := open(s)
		if file == nil {
			return
		}
		_, _ = file.Sound()
		_, _ = file.Bext()
		for _, c := range file.Chunks {
			if c.Size < 0 || c.Offset+c.Size > int64(len(s)) {
				t.Errorf("%+v lies outside %d bytes", c, len(s))
			}
		}
	})
}
