package mapping

import (
	"context"
	"slices"
	"sync"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/loudness"
)

// A Render is what was measured of one feed, by ITU-R BS.1770, as it is
// delivered. Silence measures -Inf.
type Render struct {
	Layout   string
	Gain     float64 // dB
	Loudness float64 // LUFS, integrated
	TruePeak float64 // dBTP
}

// Renders returns the measures of each feed. It costs nothing once the audio
// has been read through in order, and otherwise reads what is left.
func (f *Fitted) Renders(ctx context.Context) ([]Render, error) {
	tap, ok := f.Scene.Audio.(*tapped)
	if !ok {
		return nil, nil
	}
	if err := bridge.EachSpan(ctx, tap, tap.at, f.Scene.Length, func(int64, *bridge.Span) error { return nil }); err != nil {
		return nil, err
	}
	var renders []Render
	for _, g := range tap.gauges {
		result := g.meter.Result()
		renders = append(renders, Render{g.layout.Name, g.gain, result.Integrated, result.TruePeak})
	}
	return renders, nil
}

// tapped is audio whose feeds are measured as they pass.
type tapped struct {
	bridge.Audio
	gauges []*gauge

	mu sync.Mutex
	at int64 // how far the measuring has come
}

// A gauge measures one feed.
type gauge struct {
	feed
	tracks []int
	meter  *loudness.Meter
	span   bridge.Span
}

// tapFeeds measures the feeds of the fitted scene.
func (f *fitter) tapFeeds() {
	if len(f.feeds) == 0 {
		return
	}
	s := f.scene
	tap := &tapped{Audio: s.Audio}
	for i, p := range s.Programmes[len(s.Programmes)-len(f.feeds):] {
		g := &gauge{feed: f.feeds[i], meter: loudness.New(s.SampleRate, f.feeds[i].layout)}
		for element, signal := range s.Signals() {
			if slices.Contains(p.Elements, element.ID) {
				g.tracks = append(g.tracks, signal.Track)
			}
		}
		tap.gauges = append(tap.gauges, g)
	}
	s.Audio = tap
}

func (t *tapped) Reader(start int64) (bridge.AudioReader, error) {
	in, err := t.Audio.Reader(start)
	return &tappedReader{in, t, start}, err
}

type tappedReader struct {
	bridge.AudioReader
	tap *tapped
	at  int64
}

func (r *tappedReader) Read(span *bridge.Span, n int) error {
	if err := r.AudioReader.Read(span, n); err != nil {
		return err
	}
	t := r.tap
	t.mu.Lock()
	defer t.mu.Unlock()
	if r.at == t.at {
		for _, g := range t.gauges {
			g.measure(span, t.Encoding())
		}
		t.at += int64(n)
	}
	r.at += int64(n)
	return nil
}

// measure borrows the feed's tracks from a span.
func (g *gauge) measure(span *bridge.Span, encoding bridge.Encoding) {
	g.span.Reset(len(g.tracks), span.Len())
	for i, track := range g.tracks {
		g.span.Take(i, span, track)
	}
	g.meter.Add(&g.span, encoding)
	for i, track := range g.tracks {
		span.Take(track, &g.span, i)
	}
}
