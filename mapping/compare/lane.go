package compare

import (
	"errors"
	"math"

	"github.com/mixbridge/mixbridge/bridge"
)

// A tape reads the audio of a scene and keeps the last few spans of it, so that
// states can be judged knowing what sounds just before and just after.
type tape struct {
	reader   bridge.AudioReader
	encoding bridge.Encoding
	length   int64   // of the scene
	level    float64 // scales every sample
	spans    []bridge.Span
	size     int64 // samples in a span
	read     int64 // spans so far
}

func newTape(s *bridge.Scene, size int64, kept int, level float64) (*tape, error) {
	if s.Audio == nil {
		return nil, errors.New("compare: a scene has no audio")
	}
	reader, err := s.Audio.Reader(0)
	return &tape{reader, s.Audio.Encoding(), s.Length, level, make([]bridge.Span, kept), size, 0}, err
}

func (t *tape) advance() error {
	t.read++
	return t.reader.Read(&t.spans[(t.read-1)%int64(len(t.spans))], int(t.size))
}

// samples returns those of a track from one time up to another, as far as the
// span and the scene go; none where it is silent.
func (t *tape) samples(track int, from, to int64) []int32 {
	n := from / t.size
	if to = min(to, t.length, (n+1)*t.size); from < 0 || to <= from || n >= t.read || n < t.read-int64(len(t.spans)) {
		return nil
	}
	all := t.spans[n%int64(len(t.spans))].Track(track)
	if all == nil {
		return nil
	}
	return all[from-n*t.size : to-n*t.size]
}

// zero reports whether a stored sample is zero, as float audio's -0 is.
func (t *tape) zero(v int32) bool {
	return v == 0 || v == math.MinInt32 && t.encoding == bridge.Float32
}

// A lane is a voice during one pass.
type lane struct {
	*voice
	tape *tape
	path *path

	// loudest is the peak that is heard, if that was measured.
	loudest peak
	// unplayed is the peak under gaps and mutes that the partner does not store.
	unplayed peak
	// baked is the largest gain that is in the samples on one side alone.
	baked peak
	// wrong is the worst difference in the samples while the voice sounded.
	wrong        float64
	wrongExcerpt *excerpt
}

// sounding returns the first and last samples that are not zero, from one time
// up to another within a span.
func (l *lane) sounding(from, to int64) (first, last int64, found bool) {
	samples := l.tape.samples(l.Track, from, to)
	i, j := 0, len(samples)-1
	for i <= j && l.tape.zero(samples[i]) {
		i++
	}
	for j > i && l.tape.zero(samples[j]) {
		j--
	}
	return from + int64(i), from + int64(j), i <= j
}

// heardIn reports whether the voice is heard from one time up to another.
func (l *lane) heardIn(from, to int64) bool {
	for t := max(from, 0); t < to; {
		at, until := l.path.legAt(t, min(to, (t/l.tape.size+1)*l.tape.size))
		if at != nil && !at.muted() {
			if _, _, found := l.sounding(t, until); found {
				return true
			}
		}
		t = until
	}
	return false
}

// A sound is a stretch of one voice, with full scale at ±1.
type sound struct {
	stored []float64
	// The gain lies from low to high. Both are 0 in a gap.
	low, high []float64
	play      []playing
}

type playing uint8

const (
	inGap playing = iota
	muted
	played
)

func newSound(n int64) *sound {
	return &sound{make([]float64, n), make([]float64, n), make([]float64, n), make([]playing, n)}
}

// load fills s with a lane from a time on, and reports whether it has any
// samples. A nil lane is silent.
func (s *sound) load(l *lane, from int64) bool {
	clear(s.low)
	clear(s.high)
	clear(s.play)
	if l == nil {
		clear(s.stored)
		return false
	}
	to := from + int64(len(s.stored))
	samples := l.tape.samples(l.Track, from, to)
	l.tape.encoding.Floats(s.stored, samples)
	clear(s.stored[len(samples):])
	if level := l.tape.level; level != 1 {
		for i := range samples {
			s.stored[i] *= level
		}
	}
	for t := from; t < to; {
		at, until := l.path.legAt(t, to)
		if at != nil {
			s.setGains(at, t-from, until-from, from)
		}
		t = until
	}
	return len(samples) > 0
}

func (s *sound) setGains(l *leg, first, end, origin int64) {
	state, length := played, float64(l.end-l.start)
	if l.muted() {
		state = muted
	}
	lowSlope, highSlope := (l.to.leastGain-l.from.leastGain)/length, (l.to.Gain-l.from.Gain)/length
	for i := first; i < end; i++ {
		elapsed := float64(origin + i - l.start)
		s.low[i], s.high[i], s.play[i] = l.from.leastGain+lowSlope*elapsed, l.from.Gain+highSlope*elapsed, state
	}
}

// heard returns a sample after its gain.
func (s *sound) heard(i int) float64 { return s.stored[i] * (s.low[i] + s.high[i]) / 2 }

// gated returns a sample before its gain, or 0 in a gap.
func (s *sound) gated(i int) float64 {
	if s.play[i] == inGap {
		return 0
	}
	return s.stored[i]
}
