package mapping

import (
	"fmt"
	"math"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/loudness"
	"github.com/mixbridge/mixbridge/mapping/render"
)

// maxGain bounds a change of level, in dB.
const maxGain = 120

// chooseGains settles the change of level of the mix and of each feed.
func (f *fitter) chooseGains() (err error) {
	o := f.options
	if !(math.Abs(o.Gain) <= maxGain) || !(o.Loudness <= 0 && o.Loudness > -70) || o.Gain != 0 && o.Loudness != 0 {
		return bridge.BadOptions("expected either a --gain within ±%d dB or a --loudness between -70 and 0 LUFS", maxGain)
	}
	f.gain = o.Gain
	if o.Loudness != 0 && !f.limits.FeedsOnly {
		if f.gain, err = f.gainFor(bridge.NewLayout("5.1", bridge.LayoutSpeakers("5.1")...)); err != nil {
			return err
		}
	}
	f.reportGain(f.gain, "")
	for i := range f.feeds {
		feed := &f.feeds[i]
		if feed.gain = f.gain; o.Loudness != 0 && f.limits.FeedsOnly {
			if feed.gain, err = f.gainFor(feed.layout); err != nil {
				return err
			}
			f.reportGain(feed.gain, " on "+feed.layout.Name)
		}
	}
	return nil
}

func (f *fitter) reportGain(gain float64, where string) {
	if gain != 0 {
		f.log.Add(bridge.GainChanged, bridge.Event{Detail: fmt.Sprintf("%+.2f dB%s", gain, where), Error: math.Abs(gain), Accepted: true})
	}
}

// gainFor renders the whole mix, to find the gain that gives it the loudness
// asked for.
func (f *fitter) gainFor(layout bridge.Layout) (float64, error) {
	audio, err := render.New(f.whole, layout, nil)
	if err != nil {
		return 0, err
	}
	meter := loudness.New(f.whole.SampleRate, layout)
	err = bridge.EachSpan(f.ctx, audio, 0, f.whole.Length, func(_ int64, span *bridge.Span) error {
		meter.Add(span, audio.Encoding())
		return nil
	})
	measured := meter.Result().Integrated
	if err == nil && math.IsInf(measured, 0) {
		err = bridge.DoesNotFit("the mix is silent or under 400 ms long, so it has no loudness to set")
	}
	return f.options.Loudness - measured, err
}
