package bridge

import (
	"context"
	"errors"
	"math"
)

// An Encoding says what the int32 values of a track mean.
type Encoding uint8

// The encodings.
const (
	// Int24 samples run from -2²³ to 2²³-1. Audio stored with fewer bits is
	// shifted up to this range.
	Int24 Encoding = iota
	// Int32 samples use the whole range.
	Int32
	// Float32 samples are the IEEE 754 bits of a finite float32, with full
	// scale at ±1. They may exceed it.
	Float32
)

// String returns "24-bit", "32-bit" or "32-bit float".
func (e Encoding) String() string {
	return [...]string{"24-bit", "32-bit", "32-bit float"}[e]
}

// Floats stores samples in dst, which is at least as long, with full scale at
// ±1. Nothing is rounded.
func (e Encoding) Floats(dst []float64, samples []int32) {
	dst = dst[:len(samples)]
	if e == Float32 {
		for i, v := range samples {
			dst[i] = float64(math.Float32frombits(uint32(v)))
		}
		return
	}
	step := 1.0 / (1 << 23)
	if e == Int32 {
		step = 1.0 / (1 << 31)
	}
	for i, v := range samples {
		dst[i] = float64(v) * step
	}
}

// Audio is the sound of a scene: a number of mono tracks of equal length.
type Audio interface {
	Tracks() int
	Encoding() Encoding
	// Reader starts reading at a sample. Readers are independent of each
	// other and may run at once. Start is not negative.
	Reader(start int64) (AudioReader, error)
}

// An AudioReader pulls audio in order of time.
type AudioReader interface {
	// Read resets span and fills it with the next n samples of every track.
	// Past the end of the audio it gives silence, so there is no short read:
	// callers count up to the length of the scene. A few thousand samples is
	// a good n.
	Read(span *Span, n int) error
	Close() error
}

// EachSpan reads audio from one sample up to another, and calls visit on each
// span, with the time of its first sample, until that fails or ctx ends.
func EachSpan(ctx context.Context, audio Audio, start, end int64, visit func(at int64, span *Span) error) (err error) {
	const spanLength = 4096
	if start >= end {
		return nil
	}
	reader, err := audio.Reader(start)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, reader.Close()) }()
	var span Span
	for at := start; at < end && ctx.Err() == nil; at += spanLength {
		if err := reader.Read(&span, int(min(spanLength, end-at))); err != nil {
			return err
		}
		if err := visit(at, &span); err != nil {
			return err
		}
	}
	return ctx.Err()
}

// A Span is a stretch of every track, planar. A track that is silent in it
// has no samples at all, so silence costs nothing. The zero Span is ready to
// use, and keeps its buffers from one Read to the next.
type Span struct {
	length   int
	buffers  [][]int32
	sounding []bool
}

// Reset makes s so many tracks of n silent samples.
func (s *Span) Reset(tracks, n int) {
	if tracks != len(s.buffers) {
		s.buffers, s.sounding = make([][]int32, tracks), make([]bool, tracks)
	}
	s.length = n
	clear(s.sounding)
}

// Len returns the number of samples in each track.
func (s *Span) Len() int { return s.length }

// Tracks returns the number of tracks.
func (s *Span) Tracks() int { return len(s.buffers) }

// Track returns the samples of a track, or nil where it is known to be
// silent; that includes NoTrack. Samples that are all zero may still occur.
// The owner of the span may change them in place.
func (s *Span) Track(i int) []int32 {
	if i == NoTrack || !s.sounding[i] {
		return nil
	}
	return s.buffers[i]
}

// Fill marks a track as sounding and returns its buffer, every sample of
// which the caller must set. Different tracks may be filled at once.
func (s *Span) Fill(i int) []int32 {
	if cap(s.buffers[i]) < s.length {
		s.buffers[i] = make([]int32, s.length)
	}
	s.buffers[i], s.sounding[i] = s.buffers[i][:s.length], true
	return s.buffers[i]
}

// Silence marks a track as silent.
func (s *Span) Silence(i int) { s.sounding[i] = false }

// Take moves track j of another span of the same length to track i, without
// copying, and leaves the other silent.
func (s *Span) Take(i int, from *Span, j int) {
	s.buffers[i], from.buffers[j] = from.buffers[j], s.buffers[i]
	s.sounding[i], from.sounding[j] = from.sounding[j], false
}

// Samples is short audio held in memory, as Int24 tracks. A track that is
// shorter than the others ends in silence.
type Samples [][]int32

// Tracks implements Audio.
func (a Samples) Tracks() int { return len(a) }

// Encoding implements Audio.
func (a Samples) Encoding() Encoding { return Int24 }

// Reader implements Audio.
func (a Samples) Reader(start int64) (AudioReader, error) { return &samplesReader{a, start}, nil }

type samplesReader struct {
	tracks Samples
	at     int64
}

func (r *samplesReader) Read(span *Span, n int) error {
	span.Reset(len(r.tracks), n)
	for i, track := range r.tracks {
		if r.at < int64(len(track)) {
			out := span.Fill(i)
			clear(out[copy(out, track[r.at:]):])
		}
	}
	r.at += int64(n)
	return nil
}

func (r *samplesReader) Close() error { return nil }
