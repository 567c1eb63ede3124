package mapping

import (
	"fmt"
	"slices"
	"strings"

	"github.com/mixbridge/mixbridge/bridge"
)

// fitFrameRate settles the frame rate, and pads a framed target's length.
func (f *fitter) fitFrameRate() error {
	s := f.scene
	f.audible = s.Length
	if err := f.applyChosenRate(); err != nil {
		return err
	}
	if !f.limits.Framed {
		return nil
	}
	if !s.FrameRate.Known() {
		s.FrameRate = bridge.NewRate(24, 1)
		if len(f.limits.FrameRates) > 0 {
			s.FrameRate = f.limits.FrameRates[0]
		}
		f.log.Addf(bridge.FrameRateAssumed, "", "%s fps", s.FrameRate.Decimal())
	}
	if !f.holdsRate(s.FrameRate) {
		return f.noSuchRate()
	}
	frames := max(s.FrameRate.Frames(s.Length, s.SampleRate), 1)
	if s.FrameRate.Samples(frames, s.SampleRate) < s.Length {
		frames++
	}
	if padded := s.FrameRate.Samples(frames, s.SampleRate); padded > s.Length {
		f.log.Add(bridge.LengthPadded, bridge.Event{
			Detail: "to fill the last frame", Start: s.Length, End: padded, Error: float64(padded - s.Length),
		})
		s.Length = padded
	}
	return nil
}

func (f *fitter) applyChosenRate() error {
	s, chosen := f.scene, f.options.FrameRate
	if !chosen.Known() || chosen == s.FrameRate {
		return nil
	}
	if err := f.checkChosenRate(); err != nil {
		return err
	}
	if s.FrameRate.Known() {
		f.log.Add(bridge.FrameRateChanged, bridge.Event{
			Detail: fmt.Sprintf("from %s to %s fps", s.FrameRate.Decimal(), chosen.Decimal()), Accepted: true,
		})
	} else {
		f.log.Addf(bridge.MetadataSet, "", "frame rate %s fps", chosen.Decimal())
	}
	s.FrameRate, s.DropFrame = chosen, false
	return nil
}

func (f *fitter) checkChosenRate() error {
	if chosen := f.options.FrameRate; !f.holdsRate(chosen) && (f.limits.Framed || f.limits.Carries.Has(bridge.CarriesFrameRate)) {
		return bridge.BadOptions("the target has no frame rate of %s: expected one of %s", chosen.Decimal(), f.rateList())
	}
	return nil
}

func (f *fitter) holdsRate(rate bridge.Rate) bool {
	return f.limits.FrameRates == nil || slices.Contains(f.limits.FrameRates, rate)
}

func (f *fitter) noSuchRate() error {
	rate := f.scene.FrameRate
	nearest := bridge.NewRate(rate.Nominal(), 1)
	if !f.holdsRate(nearest) {
		nearest = f.limits.FrameRates[0]
	}
	return bridge.DoesNotFit("the source is at %s fps, which has no form in the target (it has %s). "+
		"--frame-rate %s keeps the running time and the samples; "+
		"--frame-rate %[3]s --retime keeps the frames, for a picture that is played at that speed",
		rate.Decimal(), f.rateList(), nearest.Decimal())
}

func (f *fitter) rateList() string {
	var names []string
	for _, r := range f.limits.FrameRates {
		names = append(names, r.Decimal())
	}
	return strings.Join(names, ", ")
}
