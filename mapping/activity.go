package mapping

import (
	"slices"

	"github.com/mixbridge/mixbridge/bridge"
)

// shortestRest is the least silence, in samples, that ends a stretch of sound.
// Anything shorter is part of the sound.
const shortestRest = 1024

// A tenant is an object that needs a slot.
type tenant struct {
	bridge.Object
	index int // its place among the objects
	// sounding lists when it is heard: its audio is not zero and its blocks
	// let it through. It is known only when slots are short.
	sounding   []stretch
	energy     float64
	importance float64
}

// listen reads all of the audio to find when each tenant sounds.
func (f *fitter) listen(tenants []*tenant) error {
	envelopes := make([]*envelope, len(tenants))
	for i, t := range tenants {
		envelopes[i] = newEnvelope(t.Blocks)
	}
	var buffer []float64
	return bridge.EachSpan(f.ctx, f.scene.Audio, 0, f.audible, func(at int64, span *bridge.Span) error {
		buffer = slices.Grow(buffer[:0], span.Len())[:span.Len()]
		for i, t := range tenants {
			samples := span.Track(f.recipes[t.Track][0].track)
			if samples == nil {
				continue
			}
			f.scene.Audio.Encoding().Floats(buffer, samples)
			if _, err := envelopes[i].apply(buffer, at); err != nil {
				return err
			}
			t.hear(buffer, at)
		}
		return nil
	})
}

func (t *tenant) hear(samples []float64, at int64) {
	for i, v := range samples {
		if v == 0 {
			continue
		}
		t.energy += float64(v * v)
		now := at + int64(i)
		if last := len(t.sounding) - 1; last >= 0 && now-t.sounding[last].end < shortestRest {
			t.sounding[last].end = now + 1
		} else {
			t.sounding = append(t.sounding, stretch{now, now + 1})
		}
	}
}

// overlap reports whether two ordered lists of stretches share a sample, or come
// nearer than rest to doing so.
func overlap(a, b []stretch, rest int64) bool {
	for len(a) > 0 && len(b) > 0 {
		switch {
		case a[0].end+rest <= b[0].start:
			a = a[1:]
		case b[0].end+rest <= a[0].start:
			b = b[1:]
		default:
			return true
		}
	}
	return false
}
