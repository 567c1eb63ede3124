// Package synth makes masters from nothing: the demonstration, and the
// workloads of the benchmark. Their audio is computed as it is pulled.
package synth

import (
	"math"
	"math/rand/v2"
	"sync"

	"github.com/mixbridge/mixbridge/bridge"
)

const (
	sampleRate = 48000
	fullScale  = 1 << 23
)

// A voice fills track i of a span that begins at a time, or leaves it silent.
type voice func(span *bridge.Span, i int, at int64)

// voices is audio with one voice a track.
type voices struct {
	tracks []voice
	length int64
}

func (v *voices) Tracks() int { return len(v.tracks) }

func (v *voices) Encoding() bridge.Encoding { return bridge.Int24 }

func (v *voices) Reader(start int64) (bridge.AudioReader, error) { return &reader{v, start}, nil }

// add gives a voice a track.
func (v *voices) add(play voice) int {
	v.tracks = append(v.tracks, play)
	return len(v.tracks) - 1
}

type reader struct {
	*voices
	at int64
}

func (r *reader) Read(span *bridge.Span, n int) error {
	span.Reset(len(r.tracks), n)
	for i, play := range r.tracks {
		play(span, i, r.at)
		if samples := span.Track(i); samples != nil {
			clear(samples[min(max(r.length-r.at, 0), int64(n)):])
		}
	}
	r.at += int64(n)
	return nil
}

func (r *reader) Close() error { return nil }

// noiseLength is the period of the noise, about 22 seconds.
const noiseLength = 1 << 20

// noise is coloured noise near -40 dBFS, falling by about 6 dB an octave above
// 400 Hz down to a white floor.
var noise = sync.OnceValue(func() []int32 {
	random := rand.New(rand.NewPCG(1, 2))
	table := make([]int32, noiseLength)
	var low float64
	for i := range table {
		low += 0.05 * (random.NormFloat64() - low)
		table[i] = int32(math.Round((6*low + 0.05*random.NormFloat64()) * 0.01 * fullScale))
	}
	return table
})

// copyNoise fills out with the noise of a track from a time on. Each track
// starts at its own place in the table.
func copyNoise(out []int32, track int, at int64) {
	for from := (at + int64(track)*8191) % noiseLength; len(out) > 0; from = 0 {
		out = out[copy(out, noise()[from:]):]
	}
}
