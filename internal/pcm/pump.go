package pcm

import (
	"context"
	"errors"
	"io"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/mixbridge/mixbridge/bridge"
)

const (
	// spanSamples bounds a span over all its tracks, and so the memory in use.
	spanSamples = 512 << 10
	// maxSpanFrames bounds a span of few tracks.
	maxSpanFrames = 8192
	// depth is how many spans are under way at once.
	depth = 3
)

// A Job says which audio to write, and how.
type Job struct {
	Audio  bridge.Audio
	Length int64 // samples of each track, from the first
	// Tracks gives the track for each channel written; bridge.NoTrack is
	// silence. Nil is every track in order.
	Tracks []int
	// Format is how samples are stored; zero is FormatOf the audio's encoding.
	// Samples are never rounded: one that the format cannot hold is an error.
	Format Format
	// Workers bounds the mono files written at once; below 1 it counts as 1.
	Workers int
}

func (j Job) withDefaults() Job {
	if j.Format == (Format{}) {
		j.Format = FormatOf(j.Audio.Encoding())
	}
	if j.Tracks == nil {
		for t := range j.Audio.Tracks() {
			j.Tracks = append(j.Tracks, t)
		}
	}
	j.Workers = max(j.Workers, 1)
	return j
}

// WriteInterleaved writes the samples of a job to w, while the next span is read.
func WriteInterleaved(ctx context.Context, w io.Writer, job Job) error {
	job = job.withDefaults()
	frameSize := len(job.Tracks) * job.Format.Size()
	step := max(transferSize/max(frameSize, 1)&^(tileFrames-1), tileFrames)
	var packed []byte
	return job.eachSpan(ctx, func(span *bridge.Span) error {
		for from := 0; from < span.Len(); from += step {
			part := excerpt{span, from, min(from+step, span.Len())}
			packed = sized(packed, part.frames()*frameSize)
			if err := pack(packed, part, job.Tracks, job.Audio.Encoding(), job.Format); err != nil {
				return err
			}
			if _, err := w.Write(packed); err != nil {
				return err
			}
		}
		return nil
	})
}

// WriteMono writes each channel of a job to its own writer. Different writers
// are used at once, while the next span is read.
func WriteMono(ctx context.Context, writers []io.Writer, job Job) error {
	job = job.withDefaults()
	if len(writers) != len(job.Tracks) {
		return errors.New("pcm: the number of writers is not the number of tracks")
	}
	buffers := make([][]byte, min(job.Workers, len(writers)))
	return job.eachSpan(ctx, func(span *bridge.Span) error {
		var next atomic.Int64
		var tasks errgroup.Group
		for i := range buffers {
			buffers[i] = sized(buffers[i], span.Len()*job.Format.Size())
			tasks.Go(func() error {
				for c := next.Add(1) - 1; c < int64(len(writers)); c = next.Add(1) - 1 {
					if err := pack(buffers[i], excerpt{span, 0, span.Len()}, job.Tracks[c:c+1], job.Audio.Encoding(), job.Format); err != nil {
						return err
					}
					if _, err := writers[c].Write(buffers[i]); err != nil {
						return err
					}
				}
				return nil
			})
		}
		return tasks.Wait()
	})
}

// eachSpan gives visit every span in order, and reads ahead meanwhile.
func (j Job) eachSpan(ctx context.Context, visit func(*bridge.Span) error) error {
	tasks, ctx := errgroup.WithContext(ctx)
	free, full := make(chan *bridge.Span, depth), make(chan *bridge.Span, depth)
	for range depth {
		free <- new(bridge.Span)
	}
	tasks.Go(func() error {
		defer close(full)
		return j.read(ctx, free, full)
	})
	tasks.Go(func() error {
		for span := range full {
			if err := visit(span); err != nil {
				return err
			}
			free <- span
		}
		return nil
	})
	return tasks.Wait()
}

func (j Job) read(ctx context.Context, free <-chan *bridge.Span, full chan<- *bridge.Span) (err error) {
	reader, err := j.Audio.Reader(0)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, reader.Close()) }()
	frames := int64(min(max(spanSamples/max(j.Audio.Tracks(), len(j.Tracks), 1), tileFrames), maxSpanFrames))
	for left := j.Length; left > 0 && ctx.Err() == nil; left -= frames {
		select {
		case <-ctx.Done():
		case span := <-free:
			if err := reader.Read(span, int(min(left, frames))); err != nil {
				return err
			}
			full <- span
		}
	}
	return ctx.Err()
}
