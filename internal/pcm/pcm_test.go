package pcm_test

import (
	"bytes"
	"context"
	"errors"
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/pcm"
)

var int24 = pcm.Format{Bits: 24}

func region(raw string, channels int, f pcm.Format) pcm.Region {
	return pcm.Region{Path: "a.wav", Data: strings.NewReader(raw), Frames: int64(len(raw) / channels / f.Size()), Channels: channels, Format: f}
}

func open(regions ...pcm.Region) bridge.Audio {
	return pcm.NewAudio(bridge.DecodeOptions{}, nil, regions...)
}

func read(a bridge.Audio, start int64, n int) (*bridge.Span, error) {
	r, err := a.Reader(start)
	if err != nil {
		return nil, err
	}
	span := new(bridge.Span)
	return span, errors.Join(r.Read(span, n), r.Close())
}

// Each format holds -0.5 in the first channel and silence in the second.
func TestFormats(t *testing.T) {
	for f, raw := range map[pcm.Format]string{
		{Bits: 8}:                                "\x40\x80",
		{Bits: 16}:                               "\x00\xc0\x00\x00",
		{Bits: 16, BigEndian: true}:              "\xc0\x00\x00\x00",
		{Bits: 24}:                               "\x00\x00\xc0\x00\x00\x00",
		{Bits: 24, BigEndian: true}:              "\xc0\x00\x00\x00\x00\x00",
		{Bits: 32}:                               "\x00\x00\x00\xc0\x00\x00\x00\x00",
		{Bits: 32, Float: true}:                  "\x00\x00\x00\xbf\x00\x00\x00\x00",
		{Bits: 64, Float: true, BigEndian: true}: "\xbf\xe0" + strings.Repeat("\x00", 14),
	} {
		// Beside a wider file, the samples are widened.
		for _, other := range []pcm.Format{int24, {Bits: 32}, {Bits: 32, Float: true}} {
			a := open(region(raw, 2, f), region("", 1, other))
			span, err := read(a, 0, 2)
			if err != nil {
				t.Fatal(f, err)
			}
			got := make([]float64, 2)
			a.Encoding().Floats(got, span.Track(0))
			if !slices.Equal(got, []float64{-0.5, 0}) || span.Track(1) != nil || span.Track(2) != nil {
				t.Errorf("%+v beside %v: read %v and %v", f, other, got, span.Track(1))
			}
			var out bytes.Buffer
			err = pcm.WriteInterleaved(t.Context(), &out, pcm.Job{Audio: a, Length: 1, Tracks: []int{0, bridge.NoTrack}, Format: f})
			if err != nil || out.String() != raw {
				t.Errorf("%+v beside %v: wrote %x, %v", f, other, out.Bytes(), err)
			}
		}
	}
}

func TestSamplesAndSilenceAreExact(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		channels, frames := rapid.IntRange(1, 130).Draw(t, "channels"), rapid.IntRange(1, 5000).Draw(t, "frames")
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		tracks, raw := make(bridge.Samples, channels), make([]byte, 3*channels*frames)
		for c := range tracks {
			tracks[c] = make([]int32, frames+9)
			for range []int{0, 0, 1, 100}[random.IntN(4)] {
				i, v := random.IntN(frames), int32(random.Uint32())>>(8+random.IntN(24))
				tracks[c][i] = v
				copy(raw[3*(i*channels+c):], []byte{byte(v), byte(v >> 8), byte(v >> 16)})
			}
		}
		start := random.IntN(frames)
		a := open(region(string(raw), channels, int24))
		span, err := read(a, int64(start), frames+9-start)
		if err != nil {
			t.Fatal(err)
		}
		for c, track := range tracks {
			want := track[start:]
			if slices.Max(want) == 0 && slices.Min(want) == 0 {
				want = nil
			}
			if !slices.Equal(span.Track(c), want) {
				t.Fatalf("channel %d differs", c)
			}
		}

		files, writers := make([]bytes.Buffer, channels), make([]io.Writer, channels)
		for c := range files {
			writers[c] = &files[c]
		}
		if err := pcm.WriteMono(t.Context(), writers, pcm.Job{Audio: a, Length: int64(frames), Workers: 3}); err != nil {
			t.Fatal(err)
		}
		var monos []pcm.Region
		for c := range files {
			monos = append(monos, region(files[c].String(), 1, int24))
		}
		var out bytes.Buffer
		err = pcm.WriteInterleaved(t.Context(), &out, pcm.Job{Audio: open(monos...), Length: int64(frames)})
		if err != nil || !bytes.Equal(out.Bytes(), raw) {
			t.Fatalf("the samples changed on the way through mono files: %v", err)
		}
	})
}

func TestBadSamples(t *testing.T) {
	nan := region("\x00\x00\x00\x3f\x00\x00\xc0\x7f", 1, pcm.Format{Bits: 32, Float: true})
	if _, err := read(open(nan), 0, 2); !errors.Is(err, bridge.ErrMalformed) || !strings.Contains(err.Error(), "sample 1 of channel 1") {
		t.Errorf("NaN gives %v", err)
	}
	var log bridge.Log
	span, err := read(pcm.NewAudio(bridge.DecodeOptions{Salvage: true}, &log, nan), 0, 2)
	if err != nil || !slices.Equal(span.Track(0), []int32{int32(math.Float32bits(0.5)), 0}) || log.Losses()[0].Code != bridge.InputDamaged {
		t.Errorf("salvaged %v, %v, %v", span.Track(0), err, log.Losses())
	}
	shrunk := region("abc", 1, int24)
	shrunk.Frames++
	if err := pcm.WriteInterleaved(t.Context(), io.Discard, pcm.Job{Audio: open(shrunk), Length: 2}); !errors.Is(err, bridge.ErrMalformed) {
		t.Errorf("a shrunken file gives %v", err)
	}
	job := pcm.Job{Audio: bridge.Samples{{1}}, Length: 1, Format: pcm.Format{Bits: 16}}
	if err := pcm.WriteInterleaved(t.Context(), io.Discard, job); !errors.Is(err, bridge.ErrDoesNotFit) {
		t.Errorf("losing bits gives %v", err)
	}
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, io.ErrShortWrite }

func TestPumpsStop(t *testing.T) {
	endless := pcm.Job{Audio: bridge.Samples{{1}}, Length: math.MaxInt64}
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	for i, c := range []struct{ got, want error }{
		{pcm.WriteInterleaved(t.Context(), fullDisk{}, endless), io.ErrShortWrite},
		{pcm.WriteMono(t.Context(), []io.Writer{fullDisk{}}, endless), io.ErrShortWrite},
		{pcm.WriteInterleaved(cancelled, io.Discard, endless), context.Canceled},
		{pcm.WriteMono(cancelled, []io.Writer{io.Discard}, endless), context.Canceled},
	} {
		if !errors.Is(c.got, c.want) {
			t.Errorf("case %d: got %v, expected %v", i, c.got, c.want)
		}
	}
}

func BenchmarkPumps(b *testing.B) {
	const channels, frames = 128, 96000
	dense, sparse := make([]byte, 3*channels*frames), make([]byte, 3*channels*frames)
	_, _ = rand.NewChaCha8([32]byte{}).Read(dense)
	for at := 0; at < len(sparse); at += 3 * channels {
		copy(sparse[at:at+3*24], dense[at:])
	}
	var monos []pcm.Region
	for raw := range slices.Chunk(dense, 3*frames) {
		monos = append(monos, region(string(raw), 1, int24))
	}
	writers := slices.Repeat([]io.Writer{io.Discard}, channels)
	split := func(job pcm.Job) error { return pcm.WriteMono(b.Context(), writers, job) }
	join := func(job pcm.Job) error { return pcm.WriteInterleaved(b.Context(), io.Discard, job) }
	for _, c := range []struct {
		name  string
		audio bridge.Audio
		pump  func(pcm.Job) error
	}{
		{"split/dense", open(region(string(dense), channels, int24)), split},
		{"split/sparse", open(region(string(sparse), channels, int24)), split},
		{"join/dense", open(monos...), join},
	} {
		b.Run(c.name, func(b *testing.B) {
			b.SetBytes(int64(len(dense)))
			for b.Loop() {
				if err := c.pump(pcm.Job{Audio: c.audio, Length: frames, Workers: 2}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
