package mapping

import (
	"fmt"
	"math"
	"runtime"
	"slices"
	"sync"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/resample"
)

const (
	// passBand is the frequency, in Hz, up to which resampling is flat.
	passBand = 20000
	// maxSpeedChange bounds a retime. It allows 23.976 to 25 fps, and catches
	// a rate that was meant to re-frame, such as 24 to 48.
	maxSpeedChange = 1.05
)

// fitSampleRate converts the sample rate and the speed, in one pass.
func (f *fitter) fitSampleRate() error {
	s := f.scene
	rate, err := f.targetSampleRate()
	if err != nil {
		return err
	}
	speed, err := f.speed()
	if err != nil {
		return err
	}
	ratio := bridge.NewRate(int64(rate)*speed.Den, int64(s.SampleRate)*speed.Num)
	if rate != s.SampleRate {
		f.reportResampling(rate, speed)
	}
	// Slowing down lowers every frequency, so more of the source must pass.
	pass := passBand * max(1, float64(speed.Den)/float64(speed.Num)) / float64(s.SampleRate)
	if s.SampleRate = rate; ratio.Num == ratio.Den {
		return nil
	}
	filter, err := resample.New(ratio.Num, ratio.Den, pass)
	if err != nil {
		return bridge.DoesNotFit("converting the sample rate to %d Hz: %w", rate, err)
	}
	scale := func(t int64) int64 { return bridge.Scale(t, ratio.Num, ratio.Den) }
	s.Length, s.Start = scale(s.Length), scale(s.Start)
	s.Audio, f.dither = &resampled{s.Audio, filter, s.Length}, true
	moveLabels(s, scale)
	if s.FFOA != nil {
		s.FFOA = new(scale(*s.FFOA))
	}
	return f.rewrite(s, func(blocks stream) stream {
		return blocks.each(func(b *bridge.Block) {
			b.Start, b.End, b.Ramp = scale(b.Start), scale(b.End), scale(b.Start+b.Ramp)-scale(b.Start)
		})
	})
}

// reportResampling says where the sound ends, if a low rate puts that below the
// usual pass band.
func (f *fitter) reportResampling(rate int, speed bridge.Rate) {
	from := f.scene.SampleRate
	detail := fmt.Sprintf("from %d to %d Hz", from, rate)
	lower := min(float64(rate), float64(from)*float64(speed.Num)/float64(speed.Den))
	if flat := math.Round(lower / 2 * resample.WidestPass); flat < passBand {
		detail += fmt.Sprintf(", flat only up to %.0f Hz", flat)
	}
	f.log.Addf(bridge.AudioResampled, "", "%s", detail)
}

func (f *fitter) targetSampleRate() (int, error) {
	allowed, chosen := f.limits.SampleRates, f.options.SampleRate
	switch {
	case chosen < 0 || chosen > 0 && allowed != nil && !slices.Contains(allowed, chosen):
		return 0, bridge.BadOptions("the target has no sample rate of %d Hz: expected one of %v", chosen, allowed)
	case chosen > 0:
		return chosen, nil
	case allowed == nil || slices.Contains(allowed, f.scene.SampleRate):
		return f.scene.SampleRate, nil
	}
	return allowed[0], nil
}

// speed returns how much faster the target plays, and gives the scene its new
// frame rate if that is not 1.
func (f *fitter) speed() (bridge.Rate, error) {
	from, to := f.scene.FrameRate, f.options.FrameRate
	switch {
	case !f.options.Retime || from == to && from.Known():
		return bridge.NewRate(1, 1), nil
	case !to.Known():
		return from, bridge.BadOptions("--retime needs --frame-rate, the rate to play the frames at")
	case !from.Known():
		return from, bridge.BadOptions("--retime needs the source's frame rate, which it does not state: pass --input-frame-rate")
	}
	speed := bridge.NewRate(to.Num*from.Den, to.Den*from.Num)
	change := float64(speed.Num) / float64(speed.Den)
	if max(change, 1/change) > maxSpeedChange {
		return from, bridge.BadOptions("--retime from %s to %s fps would change the speed by %+.0f%%; leave it out to keep the running time",
			from.Decimal(), to.Decimal(), 100*(change-1))
	}
	cents := 1200 * math.Log2(change)
	f.log.Add(bridge.AudioRetimed, bridge.Event{
		Detail: fmt.Sprintf("from %s to %s fps, %+.3f%% in speed and %+.2f cents in pitch", from.Decimal(), to.Decimal(), 100*(change-1), cents),
		Error:  math.Abs(cents), Accepted: true,
	})
	f.scene.FrameRate, f.scene.DropFrame = to, false
	return speed, f.checkChosenRate()
}

// resampled is audio through a filter.
type resampled struct {
	source bridge.Audio
	filter *resample.Filter
	length int64
}

func (a *resampled) Tracks() int { return a.source.Tracks() }

func (a *resampled) Encoding() bridge.Encoding { return bridge.Float32 }

func (a *resampled) Reader(start int64) (bridge.AudioReader, error) {
	first, _ := a.filter.Needs(start, 1)
	in, err := a.source.Reader(max(first, 0))
	if err != nil {
		return nil, err
	}
	r := &resampledReader{resampled: a, in: in, at: start, first: first, end: max(first, 0), windows: make([][]float64, a.Tracks())}
	r.scratch = make([][]float64, runtime.GOMAXPROCS(0))
	for i := range r.windows {
		r.windows[i] = make([]float64, r.end-r.first)
	}
	return r, nil
}

type resampledReader struct {
	*resampled
	in   bridge.AudioReader
	at   int64
	span bridge.Span
	// windows holds the input of each track from first up to end.
	windows    [][]float64
	first, end int64
	scratch    [][]float64
}

func (r *resampledReader) Close() error { return r.in.Close() }

func (r *resampledReader) Read(out *bridge.Span, n int) error {
	out.Reset(len(r.windows), n)
	live := int(min(int64(n), r.length-r.at))
	if live <= 0 {
		return nil
	}
	first, end := r.filter.Needs(r.at, live)
	if r.span.Reset(len(r.windows), 0); end > r.end {
		if err := r.in.Read(&r.span, int(end-r.end)); err != nil {
			return err
		}
	}
	var workers sync.WaitGroup
	for w := range r.scratch {
		workers.Go(func() {
			r.scratch[w] = slices.Grow(r.scratch[w][:0], live)[:live]
			for i := w; i < len(r.windows); i += len(r.scratch) {
				if r.slide(i, int(first-r.first)) {
					r.filter.Apply(r.scratch[w], r.windows[i], r.at)
					samples := out.Fill(i)
					quantiser{encoding: bridge.Float32}.quantise(samples, r.scratch[w], r.at)
					clear(samples[live:])
				}
			}
		})
	}
	workers.Wait()
	r.at, r.first, r.end = r.at+int64(n), first, end
	return nil
}

// slide drops the oldest samples of a track's window and adds those just read.
// It reports whether the window holds any sound.
func (r *resampledReader) slide(track, drop int) bool {
	window := r.windows[track]
	kept := copy(window, window[drop:])
	window = slices.Grow(window[:kept], r.span.Len())[:kept+r.span.Len()]
	r.windows[track] = window
	if samples := r.span.Track(track); samples != nil {
		r.source.Encoding().Floats(window[kept:], samples)
		return true
	}
	clear(window[kept:])
	return peak(window[:kept]) > 0
}
