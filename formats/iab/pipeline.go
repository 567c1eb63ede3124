package iab

import (
	"context"
	"errors"
	"runtime"

	"golang.org/x/sync/errgroup"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/formats/iab/bitstream"
	"github.com/mixbridge/mixbridge/formats/iab/dlc"
)

// maxComposers bounds the frames that are coded at once. Each takes up to 3 MB.
const maxComposers = 12

// A job is one frame on its way from the scene to the file. A few circulate,
// and their number bounds the memory in use.
type job struct {
	frame   int64
	span    bridge.Span
	objects []records
	// before and after hold the ends of the neighbouring frames by track, where
	// DLC has a use for them.
	before, after []edge
	bytes         []byte
	done          chan error
}

// run codes a range of frames and hands them to write in order. One goroutine
// reads, several code, and the caller's writes, all at the same time.
func (p *plan) run(ctx context.Context, first, count int64, workers int, write func([]byte) error) error {
	workers = min(workers, maxComposers)
	jobs := workers + 4
	free, todo, inOrder := make(chan *job, jobs), make(chan *job, jobs), make(chan *job, jobs)
	for range jobs {
		free <- &job{objects: make([]records, len(p.objects)), done: make(chan error, 1)}
	}
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	var group errgroup.Group
	group.Go(func() error {
		defer close(inOrder)
		defer close(todo)
		return p.gather(ctx, first, count, free, func(j *job) {
			todo <- j
			inOrder <- j
		})
	})
	for range workers {
		group.Go(func() error {
			c := newComposer(p)
			for j := range todo {
				j.done <- c.compose(j)
				// The reader and the writer get a turn now, and not only once every
				// coder has run out of frames and left a core idle.
				runtime.Gosched()
			}
			return nil
		})
	}
	// Taking faults in the order of the frames reports the same one at any
	// number of threads.
	for j := range inOrder {
		err := <-j.done
		if err == nil {
			err = write(j.bytes)
		}
		if err != nil {
			stop()
			_ = group.Wait() // it can only have been stopped, or have failed at a later frame
			return err
		}
		free <- j
	}
	return group.Wait()
}

// gather fills free jobs with the audio and pan records of each frame.
func (p *plan) gather(ctx context.Context, first, count int64, free <-chan *job, submit func(*job)) (err error) {
	n := int64(p.format.Samples())
	audio, err := p.scene.Audio.Reader(first * n)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, audio.Close()) }()
	panners := make([]panner, len(p.scene.Objects))
	for i, o := range p.scene.Objects {
		panners[i] = panner{label: o.Label(), cursor: o.Blocks.Cursor(), format: p.format, limits: &p.limits.Objects}
	}
	var held *job // waits for the start of the next frame
	defer func() {
		if held != nil {
			submit(held)
		}
	}()
	for frame := first; frame < first+count; frame++ {
		var j *job
		select {
		case j = <-free:
		case <-ctx.Done():
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		j.frame = frame
		if err := audio.Read(&j.span, int(n)); err != nil {
			return err
		}
		for i := range panners {
			if err := panners[i].frame(frame*n, &j.objects[i]); err != nil {
				return err
			}
		}
		if p.imf || p.format.SampleRate != bitstream.Rate96k {
			submit(j)
			continue
		}
		if j.follow(held); held != nil {
			submit(held)
		}
		held = j
	}
	for i := range panners {
		panners[i].report(p.log)
	}
	return nil
}

// follow lets a frame and the one before it, if any, see each other's edges.
// At 96 kHz DLC filters across them for players that use its 48 kHz layer alone.
func (j *job) follow(previous *job) {
	j.before, j.after = j.before[:0], j.after[:0]
	if previous != nil {
		j.before = appendEdges(j.before, &previous.span, previous.span.Len()-dlc.Context)
		previous.after = appendEdges(previous.after, &j.span, 0)
	}
}

// An edge is one end of one track in a frame.
type edge [dlc.Context]int32

func appendEdges(edges []edge, span *bridge.Span, from int) []edge {
	for track := range span.Tracks() {
		var e edge
		if samples := span.Track(track); samples != nil {
			e = edge(samples[from:])
		}
		edges = append(edges, e)
	}
	return edges
}

func edgeOf(edges []edge, track int) []int32 {
	if len(edges) == 0 {
		return nil
	}
	return edges[track][:]
}
