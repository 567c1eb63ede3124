package scenegen

import (
	"math"
	"math/rand/v2"

	"github.com/mixbridge/mixbridge/bridge"
)

// Audio is audio in memory, in any encoding.
type Audio struct {
	bridge.Samples
	Coding bridge.Encoding
}

// Encoding implements bridge.Audio.
func (a *Audio) Encoding() bridge.Encoding { return a.Coding }

// Load reads all the audio of a scene into memory.
func Load(s *bridge.Scene) (*Audio, error) {
	reader, err := s.Audio.Reader(0)
	if err != nil {
		return nil, err
	}
	var span bridge.Span
	if err := reader.Read(&span, int(s.Length)); err != nil {
		_ = reader.Close() // the first error says more
		return nil, err
	}
	a := &Audio{make(bridge.Samples, span.Tracks()), s.Audio.Encoding()}
	for i := range a.Samples {
		a.Samples[i] = make([]int32, s.Length)
		copy(a.Samples[i], span.Track(i))
	}
	return a, reader.Close()
}

// Encode returns the sample for a value with full scale at ±1.
func (a *Audio) Encode(v float64) int32 {
	scale := float64(1 << 23)
	switch a.Coding {
	case bridge.Float32:
		return int32(math.Float32bits(float32(v)))
	case bridge.Int32:
		scale = 1 << 31
	}
	return int32(min(max(math.Round(v*scale), -scale), scale-1))
}

// newTrack adds noise that lasts throughout, or comes in a burst, or silence.
func (g *generator) newTrack() int {
	length := int(g.scene.Length)
	from, to := 0, length
	if g.chance(0.3) {
		from = g.between(0, length)
		to = g.between(from, length)
	}
	if g.chance(0.1) {
		to = from
	}
	return g.burst(from, to)
}

func (g *generator) burst(from, to int) int {
	level := oneOf(g, 0.1, 0.1, 0.1, 0.01, 1e-4, 0.9)
	if g.audio.Coding == bridge.Float32 && g.chance(0.1) {
		level = 1.5
	}
	noise := rand.New(rand.NewPCG(uint64(len(g.audio.Samples)), 0))
	track := make([]int32, to)
	for i := from; i < to; i++ {
		track[i] = g.audio.Encode(level * (2*noise.Float64() - 1))
	}
	g.audio.Samples = append(g.audio.Samples, track)
	return len(g.audio.Samples) - 1
}

// track returns a new track, or now and then none or one that is in use.
func (g *generator) track() int {
	if used := len(g.audio.Samples); g.chance(0.08) {
		return g.between(bridge.NoTrack, used-1)
	}
	return g.newTrack()
}
