package mapping

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/mixbridge/mixbridge/bridge"
)

// mix is audio made from other audio by recipes. Wherever a track needs no
// arithmetic, its samples are handed on as they are.
type mix struct {
	// sources starts with the audio of the scene; any others are renders.
	sources  []bridge.Audio
	recipes  []recipe
	encoding bridge.Encoding
	dither   bool
	length   int64
	// unused lists tracks of the first source that are watched for sound.
	unused []int
	meter  *meter
}

func (m *mix) Tracks() int { return len(m.recipes) }

func (m *mix) Encoding() bridge.Encoding { return m.encoding }

func (m *mix) Reader(start int64) (_ bridge.AudioReader, err error) {
	r := &mixReader{mix: m, at: start, inputs: make([]input, len(m.sources)), envelopes: make([][]*envelope, len(m.recipes))}
	r.inputs[0].needed = len(m.unused) > 0
	uses := map[[2]int]int{}
	for i, parts := range m.recipes {
		r.envelopes[i] = make([]*envelope, len(parts))
		for j, p := range parts {
			r.inputs[p.source].needed = true
			uses[[2]int{p.source, p.track}]++
			if p.envelope != nil {
				r.envelopes[i][j] = newEnvelope(p.envelope)
			}
		}
	}
	for _, parts := range m.recipes {
		r.shared = append(r.shared, slices.ContainsFunc(parts, func(p part) bool { return uses[[2]int{p.source, p.track}] > 1 }))
	}
	for i := range r.inputs {
		if !r.inputs[i].needed {
			continue
		}
		if r.inputs[i].AudioReader, err = m.sources[i].Reader(start); err != nil {
			r.inputs = r.inputs[:i]
			return nil, errors.Join(err, r.Close())
		}
	}
	return r, nil
}

// An input is one source while it is read.
type input struct {
	bridge.AudioReader
	needed bool
	span   bridge.Span
}

type mixReader struct {
	*mix
	inputs    []input
	at        int64
	envelopes [][]*envelope
	// shared marks the recipes whose tracks others read too.
	shared []bool
	// log is nil while the reader goes over audio that was measured before.
	log       *bridge.Log
	sum, term []float64
}

func (r *mixReader) Close() (err error) {
	for _, in := range r.inputs {
		if in.needed {
			err = errors.Join(err, in.Close())
		}
	}
	return err
}

func (r *mixReader) Read(out *bridge.Span, n int) error {
	for i := range r.inputs {
		if in := &r.inputs[i]; in.needed {
			if err := in.Read(&in.span, n); err != nil {
				return err
			}
		}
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

func (r *mixReader) samples(p *part) []int32 { return r.inputs[p.source].span.Track(p.track) }

// cook makes track i of out.
func (r *mixReader) cook(out *bridge.Span, i int) error {
	sounding, only := 0, 0
	for j := range r.recipes[i] {
		if r.samples(&r.recipes[i][j]) != nil {
			sounding, only = sounding+1, j
		}
	}
	if sounding == 0 {
		return nil
	}
	p, envelope := &r.recipes[i][only], r.envelopes[i][only]
	plain := p.gain == 1 && (envelope == nil || envelope.unity(r.at, r.at+int64(out.Len())))
	switch {
	case sounding > 1 || !plain || r.encoding != r.sources[p.source].Encoding():
		return r.compute(out, i)
	case r.shared[i]:
		copy(out.Fill(i), r.samples(p))
	default:
		out.Take(i, &r.inputs[p.source].span, p.track)
	}
	return nil
}

// compute makes a track that needs arithmetic. A float64 holds any sample and
// any sum of them exactly, so only a gain or a shorter word rounds.
func (r *mixReader) compute(out *bridge.Span, i int) error {
	clear(r.sum)
	parts := r.recipes[i]
	for j, p := range parts {
		samples := r.samples(&p)
		if samples == nil {
			continue
		}
		r.sources[p.source].Encoding().Floats(r.term, samples)
		if envelope := r.envelopes[i][j]; envelope != nil {
			silenced, err := envelope.apply(r.term, r.at)
			if err != nil {
				return err
			}
			if !p.echo {
				r.report(bridge.GapSilenced, silenced, parts[j:j+1])
			}
		}
		for k, v := range r.term {
			r.sum[k] += float64(v * p.gain)
		}
	}
	if !slices.ContainsFunc(r.sum, func(v float64) bool { return v != 0 }) {
		return nil
	}
	rounded, clipped := quantiser{r.encoding, r.dither, i}.quantise(out.Fill(i), r.sum, r.at)
	r.report(bridge.AudioRounded, rounded, parts)
	if clipped.Count > 0 {
		clipped.Hint = fmt.Sprintf("--gain %.1f avoids it, in place of any other change of level.", math.Floor(10*(decibels(parts[0].gain)-decibels(clipped.Error))-0.01)/10)
		r.report(bridge.AudioClipped, clipped, parts)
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
		if r.samples(&p) == nil {
			continue
		}
		for _, from := range p.from {
			event.Element = from.Element
			r.log.Add(code, event)
			event.Count = bridge.Uncounted
		}
	}
}

func peak(samples []float64) (level float64) {
	for _, v := range samples {
		if v = math.Abs(v); v > level {
			level = v
		}
	}
	return level
}

func decibels(ratio float64) float64 { return 20 * math.Log10(ratio) }
