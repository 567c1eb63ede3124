package mapping

import (
	"fmt"
	"slices"
	"sync"

	"github.com/mixbridge/mixbridge/bridge"
)

// A stretch is the samples from start up to end.
type stretch struct{ start, end int64 }

// meter sees that audio which is read more than once is measured only once.
type meter struct {
	log *bridge.Log

	mu       sync.Mutex
	measured []stretch
	sounding []int
}

// claim returns the log for a span that has not been measured, else nil.
func (m *meter) claim(start, end int64) *bridge.Log {
	m.mu.Lock()
	defer m.mu.Unlock()
	if slices.ContainsFunc(m.measured, func(s stretch) bool { return s.start <= start && end <= s.end }) {
		return nil
	}
	for i, s := range m.measured {
		if s.start <= start && start <= s.end {
			m.measured[i].end = end
			return m.log
		}
	}
	m.measured = append(m.measured, stretch{start, end})
	return m.log
}

// hear remembers that a track has held sound.
func (m *meter) hear(track int) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if !slices.Contains(m.sounding, track) {
		m.sounding = append(m.sounding, track)
	}
}

func (m *meter) heard(track int) bool {
	m.mu.Lock()
	defer m.mu.Unlock()
	return slices.Contains(m.sounding, track)
}

// watchUnused reports the tracks that nothing plays: as they sound, or at the
// end if they never did.
func (r *mixReader) watchUnused() {
	if r.log == nil {
		return
	}
	end := r.at + int64(len(r.term))
	for _, track := range r.unused {
		event := bridge.Event{Element: fmt.Sprintf("track %d", track+1)}
		if samples := r.inputs[0].span.Track(track); samples != nil {
			r.sources[0].Encoding().Floats(r.term, samples)
			if level := peak(r.term); level > 0 {
				r.meter.hear(track)
				event.Observe(r.at, min(end, r.length), decibels(level))
				r.log.Add(bridge.TrackUnused, event)
			}
		}
		if r.at < r.length && end >= r.length && !r.meter.heard(track) {
			r.log.Add(bridge.TrackSilent, event)
		}
	}
}
