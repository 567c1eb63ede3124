package mapping_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/mapping"
)

func withGain(gain float64) bridge.State {
	state := left
	state.Gain = gain
	return state
}

func TestAGainRampIsAppliedSampleBySample(t *testing.T) {
	s := newSketch()
	s.object("a", level(4000), bridge.Block{End: 1000, State: left}, bridge.Block{Start: 1000, End: length, Ramp: 2000, State: withGain(0.5)})
	o := s.fit(t, cinema(), mapping.Options{})
	for at, got := range o.tracks[o.Objects[0].Track] {
		if want := int32(4000 - min(max(at-1000, 0), 2000)); got != want {
			t.Fatalf("sample %d is %d, want %d", at, got, want)
		}
	}
	equalBlocks(t, o.blocks(0), whole(left))
	o.measures(bridge.GainApplied, 0.5, 0)
}

func TestAGainThatTheTargetHoldsLeavesTheAudioAlone(t *testing.T) {
	s, limits := newSketch(), cinema()
	limits.Objects.Gain = bridge.GainLimits{Min: 1e-5, Max: 1, Steps: 64}
	s.object("a", level(4001), whole(withGain(0.501)))
	o := s.fit(t, limits, mapping.Options{})
	if gain := o.blocks(0)[0].Gain; gain != 0.5 || !slices.Equal(o.tracks[o.Objects[0].Track], level(4001)) {
		t.Errorf("the gain is %v, or the audio changed", gain)
	}
	o.measures(bridge.GainRounded, 20*math.Log10(0.501/0.5), 1e-9)
}

func TestClippingIsCountedOnceHoweverOftenItIsRead(t *testing.T) {
	s, samples, log := newSketch(), level(100), new(bridge.Log)
	samples[10], samples[5000] = 6<<20, -(5 << 20)
	s.object("a", samples, whole(withGain(2)))
	fitted, err := mapping.Fit(t.Context(), s.Scene, cinema(), mapping.Options{}, log)
	if err != nil {
		t.Fatal(err)
	}
	readAll(t, fitted.Scene, 0, 2000)
	o := examine(t, fitted.Scene, log)
	got, clipped := o.tracks[o.Objects[0].Track], o.losses[bridge.AudioClipped]
	if got[10] != 1<<23-1 || got[5000] != -(1<<23) || got[11] != 200 {
		t.Errorf("got %d, %d and %d", got[10], got[5000], got[11])
	}
	if clipped.Count != 2 || *clipped.FirstSample != 10 || *clipped.LastSample != 5000 || !strings.Contains(clipped.Hint, "--gain -3.6") {
		t.Errorf("reported %+v", clipped)
	}
	o.measures(bridge.AudioClipped, 20*math.Log10(1.5), 1e-9)
}

type wide struct{ bridge.Samples }

func (wide) Encoding() bridge.Encoding { return bridge.Int32 }

func TestCuttingBitsDithersOnlyWhatIsCut(t *testing.T) {
	s := newSketch()
	s.object("quarter step", level(64), whole(left))
	s.object("exact", level(5<<8), whole(left))
	s.object("silent", level(0), whole(left))
	tracks, _ := s.Audio.(bridge.Samples)
	s.Audio = wide{tracks}
	o := s.fit(t, cinema(), mapping.Options{})
	var sum int32
	for _, v := range o.tracks[o.Objects[0].Track] {
		sum += v
	}
	if mean := float64(sum) / length; math.Abs(mean-0.25) > 0.02 {
		t.Errorf("a quarter of a step averages %v", mean)
	}
	if !slices.Equal(o.tracks[o.Objects[1].Track], level(5)) || !slices.Equal(o.tracks[o.Objects[2].Track], level(0)) {
		t.Error("samples that fit were changed")
	}
	if later := readAll(t, o.Scene, 3000, 100); !slices.Equal(later[10], o.tracks[10][3000:]) {
		t.Error("the dither depends on how the audio is read")
	}
	o.measures(bridge.AudioRounded, 20*math.Log10(1.25/(1<<23)), 1e-9)
}

func TestAnUnusedTrackIsALossOnlyIfItSounds(t *testing.T) {
	s := newSketch()
	s.track(level(0))
	s.track(level(1 << 22))
	o := s.fit(t, cinema(), mapping.Options{})
	silent, unused := o.losses[bridge.TrackSilent].Elements, o.losses[bridge.TrackUnused].Elements
	if !slices.Equal(silent, []string{"track 1"}) || !slices.Equal(unused, []string{"track 2"}) {
		t.Errorf("silent: %v; unused: %v", silent, unused)
	}
}

func TestObjectsThatTakeTurnsShareASlot(t *testing.T) {
	s, limits := newSketch(), cinema()
	limits.Objects.Max = 2
	s.object("early", slices.Concat(level(1)[:3000], level(0)[3000:]), whole(left))
	s.object("always", level(2), whole(left))
	s.object("late", level(3), bridge.Block{Start: 3000, End: length, State: right})
	o := s.fit(t, limits, mapping.Options{})
	if len(o.Objects) != 2 || !slices.Equal(o.tracks[o.Objects[0].Track], slices.Concat(level(1)[:3000], level(3)[3000:])) {
		t.Fatalf("got %d objects, or the wrong samples", len(o.Objects))
	}
	equalBlocks(t, o.blocks(0), bridge.Block{End: 3000, State: left}, bridge.Block{Start: 3000, End: length, Ramp: 250, State: right})
	if got := o.losses[bridge.SlotShared].Elements; !slices.Equal(got, []string{"early", "late"}) {
		t.Errorf("reported %v", got)
	}
	o.reports(bridge.SlotShared, bridge.SlotHandover, bridge.GapSilenced, bridge.TimingRounded)
}

func TestASlotRestsBetweenObjectsIfAnyCan(t *testing.T) {
	s, limits := newSketch(), cinema()
	limits.Objects.Max = 2
	sounding := func(stretches ...int) []int32 {
		samples := level(0)
		for i := 0; i < len(stretches); i += 2 {
			copy(samples[stretches[i]:stretches[i+1]], level(1))
		}
		return samples
	}
	s.object("a", sounding(0, 100, 5105, 6000), whole(left))
	s.object("b", sounding(50, 1000), whole(left))
	s.object("c", sounding(5000, 5100), whole(right))
	o := s.fit(t, limits, mapping.Options{})
	if _, hasty := o.losses[bridge.SlotHandover]; hasty || o.Objects[1].Name != "b + c" {
		t.Errorf("got %q, and %v", o.Objects[1].Name, o.losses)
	}
}

func TestResamplingSaysWhereALowRateEndsTheSound(t *testing.T) {
	for rate, want := range map[int]string{8000: "flat only up to 3628 Hz", 44100: ""} {
		s := newSketch()
		s.SampleRate = rate
		s.bed(1, bridge.C)
		got := s.fit(t, cinema(), mapping.Options{}).losses[bridge.AudioResampled].Message
		if !strings.Contains(got, want) || strings.Contains(got, "flat only") != (want != "") {
			t.Errorf("from %d Hz it says %q, want %q", rate, got, want)
		}
	}
}
