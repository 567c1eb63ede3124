package feeds

import (
	"context"
	"crypto/sha256"
	"hash"
	"io"
	"sync"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/pcm"
	"github.com/mixbridge/mixbridge/internal/riff"
)

const sampleSize = 3 // bytes

// A File is one WAV file to write.
type File struct {
	Label
	Name string // as for bridge.Output
	Mask uint32 // its channel mask; 0 is none
	// Hash, unless nil, is given every byte of the file.
	Hash hash.Hash
}

// Hashed returns f with a SHA-256 for its Hash.
func (f File) Hashed() File {
	f.Hash = sha256.New()
	return f
}

// Write writes files of 24-bit samples, stamped with the scene's start, in one
// pass over the audio.
func Write(ctx context.Context, scene *bridge.Scene, files []File, out bridge.Output, options bridge.EncodeOptions) error {
	job := pcm.Job{Audio: scene.Audio, Length: scene.Length, Format: pcm.FormatOf(bridge.Int24), Workers: options.Workers()}
	bext := riff.NewBext(options.Now(), max(scene.Start, 0))
	writers := make([]io.Writer, len(files))
	var channels []io.Writer
	for i, f := range files {
		var err error
		if writers[i], err = f.start(scene, bext, out); err != nil {
			return err
		}
		for _, feed := range f.Feeds {
			job.Tracks = append(job.Tracks, feed.Track)
		}
		channels = append(channels, weave(writers[i], len(f.Feeds))...)
	}
	var err error
	switch {
	case len(files) == 1:
		err = pcm.WriteInterleaved(ctx, writers[0], job)
	case len(files) > 1:
		err = pcm.WriteMono(ctx, channels, job)
	}
	for i, f := range files {
		if err == nil && f.dataSize(scene)%2 != 0 {
			_, err = writers[i].Write([]byte{0})
		}
	}
	return err
}

func (f File) dataSize(scene *bridge.Scene) int64 {
	return scene.Length * int64(len(f.Feeds)) * sampleSize
}

// start writes all that comes before the samples.
func (f File) start(scene *bridge.Scene, bext riff.Bext, out bridge.Output) (io.Writer, error) {
	head, err := f.head(scene, bext)
	if err != nil {
		return nil, err
	}
	var w io.Writer
	if w, err = out.Create(f.Name); err != nil {
		return nil, err
	}
	if f.Hash != nil {
		w = io.MultiWriter(w, f.Hash)
	}
	_, err = w.Write(head)
	return w, err
}

// filler stands in for samples in a rehearsal, and is never read.
var filler [1 << 20]byte

// head rehearses the whole file to learn its final sizes. The real one is then
// never patched, and so can be hashed as it is written.
func (f File) head(scene *bridge.Scene, bext riff.Bext) ([]byte, error) {
	label, err := f.marshal()
	if err != nil {
		return nil, err
	}
	var r rehearsal
	w := riff.NewWriter(&r, riff.RIFF)
	// The writer's first error sticks, and comes back from Close.
	_ = w.Chunk(riff.BextID, bext.Marshal())
	_ = w.Format(riff.Format{Channels: len(f.Feeds), SampleRate: scene.SampleRate, Bits: 8 * sampleSize, Mask: f.Mask})
	_ = w.Chunk(ChunkID, label)
	_ = w.Begin(riff.DataID)
	r.full = true
	for left := f.dataSize(scene); left > 0; left -= int64(len(filler)) {
		_, _ = w.Write(filler[:min(left, int64(len(filler)))])
	}
	err = w.Close()
	return r.head, err
}

// A rehearsal keeps what is written until it is full, and patches to that.
type rehearsal struct {
	head []byte
	full bool
}

func (r *rehearsal) Write(p []byte) (int, error) {
	if !r.full {
		r.head = append(r.head, p...)
	}
	return len(p), nil
}

func (r *rehearsal) WriteAt(p []byte, offset int64) (int, error) {
	return copy(r.head[offset:], p), nil
}

// weave returns a writer for each channel of a file. Each must be given the
// same number of samples before any is given more.
func weave(w io.Writer, channels int) []io.Writer {
	if channels == 1 {
		return []io.Writer{w}
	}
	l := &loom{out: w, channels: channels}
	threads := make([]io.Writer, channels)
	for i := range threads {
		threads[i] = thread{l, i}
	}
	return threads
}

// A loom interleaves a span, and writes it when the last channel has come.
type loom struct {
	out      io.Writer
	channels int

	mu      sync.Mutex
	arrived int
	span    []byte
}

type thread struct {
	*loom
	channel int
}

func (t thread) Write(p []byte) (int, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	size := len(p) * t.channels
	if len(t.span) < size {
		t.span = make([]byte, size)
	}
	for from, to := 0, t.channel*sampleSize; from < len(p); from, to = from+sampleSize, to+t.channels*sampleSize {
		*(*[sampleSize]byte)(t.span[to:]) = [sampleSize]byte(p[from:])
	}
	if t.arrived++; t.arrived < t.channels {
		return len(p), nil
	}
	t.arrived = 0
	_, err := t.out.Write(t.span[:size])
	return len(p), err
}
