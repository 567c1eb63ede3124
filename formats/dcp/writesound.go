package dcp

import (
	"fmt"
	"math"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/fsk"
	"github.com/mixbridge/mixbridge/internal/mxf"
)

// A soundWriter makes the main sound file of one reel.
type soundWriter struct {
	layout  *soundLayout
	file    *mxf.Writer
	sync    *fsk.Encoder
	old     *soundReader // nil if nothing is carried over
	log     *bridge.Log
	first   int64 // the reel's first frame in the mix
	written int64
	frame   []byte
	samples []int32
	// leftOut gathers, by channel of the OV, sound that has no known use.
	leftOut   []bridge.Event
	mainHeard bool
}

func (j *job) newSoundWriter(file *packed, old *soundFile, first int64) (w *soundWriter, err error) {
	fps := int(j.ov.rate.Num)
	n := j.sampleRate / fps
	w = &soundWriter{layout: &j.layout, log: j.log, first: first, frame: make([]byte, n*soundChannels*sampleBytes), samples: make([]int32, n)}
	if w.sync, err = fsk.NewEncoder(file.id, fps, j.sampleRate); err != nil {
		return nil, err
	}
	w.file, err = mxf.NewWriter(file, mxf.Header{
		AssetID: file.id, Created: j.options.Now(), Key: file.key,
		Product:  mxf.OwnProduct(j.options.Version),
		EditRate: mxf.Rational{Num: int32(fps), Den: 1}, Timecode: &mxf.Timecode{Base: uint16(fps)},
	}, j.layout.descriptor(j.sampleRate, j.language))
	if err == nil && old != nil {
		w.leftOut = make([]bridge.Event, len(old.channels))
		w.old, err = old.open()
	}
	return w, err
}

// write adds the frame that goes with a frame of the mix.
func (w *soundWriter) write(span *bridge.Span) error {
	if span.Len() != len(w.samples) {
		return fmt.Errorf("the main sound was given %d samples, expected a frame of %d", span.Len(), len(w.samples))
	}
	clear(w.frame)
	if w.old != nil {
		if err := w.carryOver(); err != nil {
			return err
		}
	}
	for _, c := range w.layout.feed {
		w.put(uses[role(c.Speaker)].channel, span.Track(c.Track))
	}
	w.sync.Next(w.samples)
	w.put(syncChannel, w.samples)
	w.written++
	return w.file.WriteFrame(w.frame)
}

func (w *soundWriter) carryOver() error {
	data, err := w.old.frame(w.old.entry + w.written)
	if err != nil {
		return err
	}
	for i, c := range w.old.channels {
		if c.role == roleSync || c.role.speaks() && !w.layout.keep {
			continue
		}
		peak := w.old.unpack(w.samples, data, i)
		if peak == 0 {
			continue
		}
		// A channel that is not declared yields its place to one that is.
		at := uses[c.role].channel
		if w.layout.carries(c.role) && (c.used || !w.layout.channels[at].used || w.layout.channels[at].role == c.role) {
			w.put(at, w.samples)
			w.mainHeard = w.mainHeard || c.role.speaks()
			continue
		}
		start := (w.first + w.written) * int64(len(w.samples))
		w.leftOut[i].Observe(start, start+int64(len(w.samples)), 20*math.Log10(float64(peak)/(1<<23)))
	}
	return nil
}

func (w *soundWriter) put(channel int, samples []int32) {
	for i, v := range samples {
		b := w.frame[(i*soundChannels+channel)*sampleBytes:][:sampleBytes]
		b[0], b[1], b[2] = byte(v), byte(v>>8), byte(v>>16)
	}
}

func (w *soundWriter) finish(frames int64) error {
	if w.written != frames {
		return fmt.Errorf("the main sound was given %d frames, expected %d", w.written, frames)
	}
	for i, event := range w.leftOut {
		if event.Element = ovChannel(i); event.Count > 0 {
			w.log.Add(bridge.TrackUnused, event)
		}
	}
	return w.file.Close()
}

// ovChannel is what the report calls a channel of the OV, counted from 0.
func ovChannel(i int) string { return fmt.Sprintf("channel %d of the OV's main sound", i+1) }
