package mapping

import (
	"fmt"
	"math"
	"slices"

	"github.com/mixbridge/mixbridge/bridge"
)

// mix is audio made from other audio by recipes. Wherever a track needs no
// arithmetic, its samples are handed on as they are.
type mix struct {
	source   bridge.Audio
	recipes  []recipe
	encoding bridge.Encoding
	length   int64
	// uses counts the parts that read each track of the source.
	uses []int
	// unused lists tracks of the source that are watched for sound.
	unused []int
	meter  *meter
}

func newMix(source bridge.Audio, recipes []recipe, encoding bridge.Encoding, length int64, unused []int, log *bridge.Log) *mix {
	m := &mix{source, recipes, encoding, length, make([]int, source.Tracks()), unused, &meter{log: log}}
	for _, r := range recipes {
		for _, p := range r {
			if p.Track != bridge.NoTrack {
				m.uses[p.Track]++
			}
		}
	}
	return m
}

func (m *mix) Tracks() int { return len(m.recipes) }

func (m *mix) Encoding() bridge.Encoding { return m.encoding }

func (m *mix) Reader(start int64) (bridge.AudioReader, error) {
	in, err := m.source.Reader(start)
	if err != nil {
		return nil, err
	}
	r := &mixReader{mix: m, in: in, at: start, envelopes: make([][]*envelope, len(m.recipes))}
	for i, parts := range m.recipes {
		r.envelopes[i] = make([]*envelope, len(parts))
		for j, p := range parts {
			if p.envelope != nil {
				r.envelopes[i][j] = newEnvelope(p.envelope)
			}
		}
	}
	return r, nil
}

type mixReader struct {
	*mix
	in        bridge.AudioReader
	at        int64
	span      bridge.Span
	envelopes [][]*envelope
	// log is nil while the reader goes over audio that was measured before.
	log       *bridge.Log
	sum, term []float64
}

func (r *mixReader) Close() error { return r.in.Close() }

func (r *mixReader) Read(out *bridge.Span, n int) error {
	if err := r.in.Read(&r.span, n); err != nil {
		return err
	}
	out.Reset(len(r.recipes), n)
	r.log = r.meter.claim(r.at, r.at+int64(n))
	r.sum, r.term = slices.Grow(r.sum[:0], n)[:n], slices.Grow(r.term[:0], n)[:n]
	r.watchUnused()
	for i := range r.recipes {
		if err := r.cook(out, i); err != nil {
			return err
		}
	}
	r.at += int64(n)
	return nil
}

// cook makes track i of out.
func (r *mixReader) cook(out *bridge.Span, i int) error {
	sounding, only := 0, 0
	for j, p := range r.recipes[i] {
		if r.span.Track(p.Track) != nil {
			sounding, only = sounding+1, j
		}
	}
	if sounding == 0 {
		return nil
	}
	envelope := r.envelopes[i][only]
	plain := envelope == nil || envelope.unity(r.at, r.at+int64(out.Len()))
	if sounding > 1 || !plain || r.encoding != r.source.Encoding() {
		return r.compute(out, i)
	}
	if track := r.recipes[i][only].Track; r.uses[track] == 1 {
		out.Take(i, &r.span, track)
	} else {
		copy(out.Fill(i), r.span.Track(track))
	}
	return nil
}

// compute makes a track that needs arithmetic. A float64 holds any sample and
// any sum of them exactly, so only a gain or a shorter word rounds.
func (r *mixReader) compute(out *bridge.Span, i int) error {
	clear(r.sum)
	for j, p := range r.recipes[i] {
		samples := r.span.Track(p.Track)
		if samples == nil {
			continue
		}
		r.source.Encoding().Floats(r.term, samples)
		if envelope := r.envelopes[i][j]; envelope != nil {
			silenced, err := envelope.apply(r.term, r.at)
			if err != nil {
				return err
			}
			r.report(bridge.GapSilenced, silenced, recipe{p})
		}
		for k, v := range r.term {
			r.sum[k] += v
		}
	}
	if peak(r.sum) == 0 {
		return nil
	}
	q := quantiser{encoding: r.encoding, dither: r.source.Encoding() != r.encoding, track: i}
	rounded, clipped := q.quantise(out.Fill(i), r.sum, r.at)
	r.report(bridge.AudioRounded, rounded, r.recipes[i])
	if clipped.Count > 0 {
		clipped.Hint = fmt.Sprintf("Lower the mix by %.1f dB.", math.Ceil(10*decibels(clipped.Error)+0.01)/10)
		r.report(bridge.AudioClipped, clipped, r.recipes[i])
	}
	return nil
}

// report logs an event whose Error is still linear, against each sounding part.
func (r *mixReader) report(code bridge.Code, event bridge.Event, parts recipe) {
	if event.Count == 0 {
		return
	}
	event.Error = decibels(event.Error)
	for _, p := range parts {
		if r.span.Track(p.Track) != nil {
			event.Element = p.Element
			r.log.Add(code, event)
			event.Count = bridge.Uncounted
		}
	}
}

func (r *mixReader) watchUnused() {
	if r.log == nil {
		return
	}
	for _, track := range r.unused {
		if samples := r.span.Track(track); samples != nil {
			r.source.Encoding().Floats(r.term, samples)
			if level := peak(r.term); level > 0 {
				r.meter.hear(track)
				r.log.Add(bridge.TrackUnused, bridge.Event{
					Element: trackLabel(track), Start: r.at, End: r.at + int64(len(samples)), Error: decibels(level),
				})
			}
		}
	}
	if r.at < r.length && r.at+int64(r.span.Len()) >= r.length {
		for _, track := range r.unused {
			if !r.meter.heard(track) {
				r.log.Add(bridge.TrackSilent, bridge.Event{Element: trackLabel(track)})
			}
		}
	}
}

func trackLabel(track int) string { return fmt.Sprintf("track %d", track+1) }

func peak(samples []float64) (level float64) {
	for _, v := range samples {
		if v = math.Abs(v); v > level {
			level = v
		}
	}
	return level
}

func decibels(ratio float64) float64 { return 20 * math.Log10(ratio) }
