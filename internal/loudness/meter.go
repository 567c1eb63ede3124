// Package loudness measures audio by ITU-R BS.1770.
//
// Each channel passes through a filter that stands for the head and the ear.
// The weighted sum of their powers is taken over blocks of 400 ms, and the
// integrated loudness is the mean of the blocks that pass two gates, which keep
// pauses from counting. The true peak is the highest level of the waveform,
// between the samples as well as at them. A meter takes a stream of any length
// in constant memory.
package loudness

import (
	"errors"
	"fmt"
	"math"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/coords"
)

// A Result is what a meter has measured. Silence gives -Inf in every field.
type Result struct {
	// Integrated is in LUFS. It is -Inf too for audio that is shorter than
	// 400 ms or never above -70 LUFS.
	Integrated float64
	// TruePeak is in dBTP and SamplePeak in dBFS, over all channels, LFE
	// included. TruePeak is never the lower.
	TruePeak, SamplePeak float64
}

const (
	stepsPerSecond = 10 // blocks start this often
	stepsPerBlock  = 4
	piece          = 1024 // the most samples worked on at a time
)

// A Meter measures one stream.
type Meter struct {
	rate     int64
	channels []channel
	filter   weighting
	peaks    peakFinder
	gate     gate
	// buffer holds a piece of one channel, after the samples that led up to it.
	buffer []float64
	// at counts samples and step whole steps. recent holds the weighted energy
	// of each of the latest steps.
	at, step int64
	recent   [stepsPerBlock]float64
}

type channel struct {
	weight float64
	state  filterState
	tail   [peakTaps - 1]float64
}

// New returns a meter for audio in a layout, at a positive sample rate. Of
// AmbiX it measures the loudness of W, the pressure at the listener's place: a
// source then reads as it would from one front speaker.
func New(rate int, layout bridge.Layout) *Meter {
	m := &Meter{
		rate: int64(max(rate, stepsPerSecond)), channels: make([]channel, layout.Channels()),
		filter: newWeighting(rate), peaks: newPeakFinder(rate), buffer: make([]float64, peakTaps-1+piece),
	}
	if layout.Order > 0 {
		m.channels[0].weight = 1
		return m
	}
	for i, o := range layout.Outputs {
		m.channels[i].weight = weight(o)
	}
	return m
}

// weight follows BS.1770 annex 3: speakers beside the listener count 1.5 dB
// more, and LFE not at all.
func weight(o bridge.Loudspeaker) float64 {
	c := coords.ToPolar(o.Position).Coordinates
	const slack = 1e-3 // for angles that were worked out from coordinates
	switch azimuth := math.Abs(math.Remainder(c[0], 360)); {
	case o.LFE:
		return 0
	case math.Abs(c[1]) < 30-slack && azimuth > 60-slack && azimuth < 120+slack:
		return 1.41
	}
	return 1
}

// Add measures the next span, which has a track for each channel.
func (m *Meter) Add(span *bridge.Span, encoding bridge.Encoding) {
	for from := 0; from < span.Len(); {
		stepEnd := m.stepStart(m.step + 1)
		n := int(min(int64(span.Len()-from), piece, stepEnd-m.at))
		for i := range m.channels {
			track := span.Track(i)
			if track != nil {
				track = track[from : from+n]
			}
			m.recent[m.step%stepsPerBlock] += m.measure(&m.channels[i], track, n, encoding)
		}
		from += n
		if m.at += int64(n); m.at == stepEnd {
			m.endStep()
		}
	}
}

// measure returns the weighted energy of n samples, which are nil if silent.
func (m *Meter) measure(c *channel, track []int32, n int, encoding bridge.Encoding) float64 {
	if track == nil && *c == (channel{weight: c.weight}) {
		return 0
	}
	buffer := m.buffer[:len(c.tail)+n]
	samples := buffer[copy(buffer, c.tail[:]):]
	if track == nil {
		clear(samples)
	}
	encoding.Floats(samples, track)
	copy(c.tail[:], buffer[n:])
	m.peaks.scan(buffer)
	if c.weight == 0 {
		return 0
	}
	return c.weight * m.filter.energy(&c.state, samples)
}

func (m *Meter) stepStart(step int64) int64 { return step * m.rate / stepsPerSecond }

func (m *Meter) endStep() {
	if m.step++; m.step >= stepsPerBlock {
		var energy float64
		for _, e := range m.recent {
			energy += e
		}
		m.gate.add(energy / float64(m.at-m.stepStart(m.step-stepsPerBlock)))
	}
	m.recent[m.step%stepsPerBlock] = 0
}

// Result returns the measures of all that has been added so far.
func (m *Meter) Result() Result {
	// The last samples have yet to pass the middle of the interpolator.
	peaks := m.peaks
	for _, c := range m.channels {
		var ending [2 * len(c.tail)]float64
		copy(ending[:], c.tail[:])
		peaks.scan(ending[:])
	}
	return Result{m.gate.integrated(), 20 * math.Log10(peaks.between), 20 * math.Log10(peaks.sample)}
}

// Measure reads audio from its start for length samples.
func Measure(audio bridge.Audio, length int64, rate int, layout bridge.Layout) (result Result, err error) {
	if audio.Tracks() != layout.Channels() {
		return result, fmt.Errorf("the audio has %d tracks, expected the %d of %s", audio.Tracks(), layout.Channels(), layout.Name)
	}
	reader, err := audio.Reader(0)
	if err != nil {
		return result, err
	}
	defer func() { err = errors.Join(err, reader.Close()) }()
	m := New(rate, layout)
	var span bridge.Span
	for ; length > 0; length -= int64(span.Len()) {
		if err := reader.Read(&span, int(min(length, 4*piece))); err != nil {
			return result, err
		}
		m.Add(&span, audio.Encoding())
	}
	return m.Result(), nil
}
