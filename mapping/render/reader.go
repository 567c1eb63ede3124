package render

import (
	"fmt"
	"math"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/mapping/render/internal/mix"
	"github.com/mixbridge/mixbridge/mapping/render/internal/pan"
)

// The scene is mixed in chunks that lie on one grid for every reader, so that
// rounding never depends on where a reader starts or how much it asks for.
// Decorrelation looks ahead, so mixing a chunk completes the output from
// lookAhead before its start to lookAhead before its end.
const (
	chunk     = 2 * transformSize
	lookAhead = filterTaps / 2
)

type reader struct {
	*rendering
	in     lookout
	panner *pan.Panner
	voices []voice
	// buses holds the direct buses, which become the output, then the diffuse.
	buses   []bus
	samples []float32
	// at is the next sample to hand out, and mixed the end of the last chunk.
	at, mixed int64
	err       error
}

// Reader implements bridge.Audio.
func (r *rendering) Reader(start int64) (bridge.AudioReader, error) {
	// One chunk more is mixed, to fill the buses' memory.
	first := max((min(start, r.length)+lookAhead)/chunk-1, 0) * chunk
	in, err := r.source.Reader(first)
	if err != nil {
		return nil, err
	}
	rd := &reader{
		rendering: r, in: lookout{in: in, left: r.length - first}, panner: r.rig.NewPanner(r.screen), at: start, mixed: first,
		buses: make([]bus, r.rig.Buses()), samples: make([]float32, chunk),
	}
	for i := range rd.buses {
		if rd.buses[i].memory = lookAhead; i >= r.Tracks() {
			rd.buses[i].memory = filterTaps
		}
	}
	for _, p := range r.parts {
		rd.voices = append(rd.voices, voice{part: p, cursor: p.blocks.Cursor(), block: bridge.Block{End: -1}})
	}
	return rd, nil
}

func (r *reader) Close() error { return r.in.close() }

func (r *reader) Read(span *bridge.Span, n int) error {
	span.Reset(r.Tracks(), n)
	start := r.at
	for end := min(start+int64(n), r.length); r.at < end && r.err == nil; {
		ready := r.mixed - lookAhead
		if r.at >= ready {
			r.err = r.mixChunk()
			continue
		}
		count := int(min(ready, end) - r.at)
		r.err = r.handOut(span, int(r.at-start), chunk-int(ready-r.at), count)
		r.at += int64(count)
	}
	r.at = start + int64(n)
	return r.err
}

// handOut copies count samples of the direct buses into the span.
func (r *reader) handOut(span *bridge.Span, to, from, count int) error {
	const exponent = 0x7f800000
	for i := range span.Tracks() {
		if !r.buses[i].sounding() {
			continue
		}
		out := span.Track(i)
		if out == nil {
			out = span.Fill(i)
			clear(out)
		}
		out = out[to : to+count]
		for k, v := range r.buses[i].samples[from:][:len(out)] {
			bits := math.Float32bits(v)
			if bits&exponent == exponent {
				return bridge.DoesNotFit("channel %d of the render overflows at sample %d: a gain or a sample is far too large", i+1, r.at+int64(k))
			}
			out[k] = int32(bits)
		}
	}
	return nil
}

func (r *reader) mixChunk() error {
	for i := range r.buses {
		r.buses[i].advance()
	}
	start := r.mixed
	r.mixed += chunk
	if start < r.length {
		span, err := r.in.next()
		if err != nil {
			return err
		}
		for i := range r.voices {
			v := &r.voices[i]
			track := span.Track(v.track)
			if track == nil || v.reported.sound.Load() {
				continue
			}
			if err := r.play(v, r.floats(track), start); err != nil {
				return fmt.Errorf("the blocks of %s: %w", v.element, err)
			}
		}
	}
	r.addDiffuse()
	return nil
}

func (r *reader) floats(track []int32) []float32 {
	out := r.samples[:len(track)]
	switch r.source.Encoding() {
	case bridge.Int24:
		mix.Scaled(out, track, 1.0/(1<<23))
	case bridge.Int32:
		mix.Scaled(out, track, 1.0/(1<<31))
	case bridge.Float32:
		for i, v := range track {
			out[i] = math.Float32frombits(uint32(v))
		}
	}
	return out
}

func (r *reader) addDiffuse() {
	for i, d := range r.diffusers {
		b := &r.buses[r.Tracks()+i]
		if !b.sounding() {
			continue
		}
		decorrelate(r.samples, b.samples, r.filters[i]())
		for _, f := range d.Feeds {
			mix.Add(r.buses[f.To].output(), r.samples, float32(f.Gain))
		}
	}
}
