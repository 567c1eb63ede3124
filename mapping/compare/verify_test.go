package compare_test

import (
	"math"
	"slices"
	"testing"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/mapping/compare"
)

func loss(code bridge.Code, size float64, elements ...string) bridge.Loss {
	l := bridge.Loss{Code: code, Elements: elements}
	if code.Kind().Unit != "" {
		l.MaxError = &size
	}
	return l
}

func verified(t *testing.T, source, output *bridge.Scene, losses []bridge.Loss) []compare.Difference {
	t.Helper()
	unexplained, err := compare.Verify(t.Context(), source, output, losses)
	if err != nil {
		t.Fatal(err)
	}
	return unexplained
}

func stillBird(state bridge.State) change {
	return func(s *bridge.Scene) { s.Objects[0] = object("Bird", bird, bridge.Block{End: length, State: state}) }
}

func surroundAsObject(x float64) change {
	return func(s *bridge.Scene) {
		s.Beds[0].Channels = s.Beds[0].Channels[:2]
		s.Objects = append(s.Objects, object("bed Ls", surround, bridge.Block{End: length, State: at(x, -1, 0)}))
	}
}

// surroundAtSide leaves an empty channel that is nearer to where it was.
func surroundAtSide(s *bridge.Scene) {
	rear := s.Beds[0].Channels[2]
	rear.Speaker, rear.Track = bridge.Lrs, bridge.NoTrack
	s.Beds[0].Channels[2].Speaker = bridge.Lss
	s.Beds[0].Channels = append(s.Beds[0].Channels, rear)
}

func splitBird(sideGain float64) change {
	return func(s *bridge.Scene) {
		s.Objects = s.Objects[1:]
		for name, x := range map[string]float64{"Bird": 0, "Bird left": -0.5, "Bird right": 0.5} {
			state := at(x, 1, 0)
			state.Gain = sideGain * math.Abs(2*x)
			s.Objects = append(s.Objects, object(name, bird, bridge.Block{End: length, State: state}))
		}
	}
}

func renderCar(gain float64) change {
	return func(s *bridge.Scene) {
		scale(tracks(s)[car], gain)
		add(tracks(s)[left], tracks(s)[car])
		s.Objects, s.Audio = s.Objects[:1], tracks(s)[:car]
	}
}

func renderSurround(gain float64) change {
	return func(s *bridge.Scene) {
		scale(tracks(s)[surround], gain)
		add(tracks(s)[left], tracks(s)[surround])
		s.Beds[0].Channels = s.Beds[0].Channels[:2]
	}
}

func scaleAll(gain float64) change {
	return func(s *bridge.Scene) {
		for _, track := range tracks(s) {
			scale(track, gain)
		}
	}
}

// tone leaves a scene at some rate with one channel of 440 Hz.
func tone(rate int, phase float64) change {
	return func(s *bridge.Scene) {
		track := make([]int32, rate/4)
		for i := range track {
			fade := math.Sin(math.Pi * float64(i) / float64(len(track)))
			track[i] = int32(1e6 * fade * math.Sin(phase+2*math.Pi*440*float64(i)/float64(rate)))
		}
		s.SampleRate, s.Length, s.Audio = rate, int64(len(track)), bridge.Samples{track}
		s.Objects, s.Beds[0].Channels = nil, s.Beds[0].Channels[:1]
	}
}

// Each honest output is explained by its losses, and by no fewer or smaller.
// Each faulty one is not, under the same report.
func TestVerifyChecksAndDoesNotExcuse(t *testing.T) {
	diverging := at(0, 1, 0)
	diverging.Divergence = bridge.Divergence{Amount: 1, Range: 0.5}
	loud := everyState(0, func(s *bridge.State) { s.Gain = 32 })
	for name, c := range map[string]struct {
		both, source, honest, faulty change
		losses                       []bridge.Loss
	}{
		"below the floor": {
			source: stillBird(at(0, 1, -0.5)), honest: stillBird(at(0, 1, 0)), faulty: stillBird(at(0.1, 1, 0)),
			losses: []bridge.Loss{loss(bridge.PositionBelowFloor, 0.5, "Bird")},
		},
		"errors add": {
			source: stillBird(at(1.2, 1, 0)), honest: stillBird(at(0.99, 1, 0)), faulty: stillBird(at(0.98, 1, 0)),
			losses: []bridge.Loss{loss(bridge.PositionOutside, 0.2, "Bird"), loss(bridge.PositionRounded, 0.01, "Bird")},
		},
		"polar": {
			source: stillBird(bridge.PlainState(bridge.Polar(30, 0, 1))), honest: stillBird(at(-1, 1, 0)), faulty: stillBird(at(-0.5, 0.866, 0)),
			losses: []bridge.Loss{loss(bridge.PositionConverted, 0, "Bird")},
		},
		"timing": {honest: jumpAt(1900), faulty: jumpAt(2101), losses: []bridge.Loss{loss(bridge.TimingRounded, 100, "Bird")}},
		"merged beds": {
			both: secondBed, honest: mergeInto(right), faulty: mergeInto(left),
			losses: []bridge.Loss{loss(bridge.BedMerged, 0, "bed", "music"), loss(bridge.StructureLost, 0, "music")},
		},
		"a moved speaker": {
			honest: func(s *bridge.Scene) { s.Beds[0].Channels[2].Speaker = bridge.Lss },
			faulty: func(s *bridge.Scene) { s.Beds[0].Channels[2].Speaker = bridge.Rss },
			losses: []bridge.Loss{loss(bridge.SpeakerMoved, 0, "bed")},
		},
		"a muted channel moved": {
			both:   func(s *bridge.Scene) { s.Beds[0].Channels[2].Blocks = bridge.BlockList{{End: length}} },
			honest: surroundAtSide, faulty: func(s *bridge.Scene) { surroundAtSide(s); clear(tracks(s)[surround]) },
			losses: []bridge.Loss{loss(bridge.SpeakerMoved, 0, "bed"), loss(bridge.BedPadded, 0)},
		},
		"a channel made an object": {honest: surroundAsObject(-1), faulty: surroundAsObject(1), losses: []bridge.Loss{loss(bridge.ChannelToObject, 0, "bed")}},
		"a shared slot": {
			honest: shareSlot, faulty: func(s *bridge.Scene) { shareSlot(s); blocks(s, 0)[2].State = at(1, 0, 1) },
			losses: []bridge.Loss{loss(bridge.SlotShared, 0, "Bird", "Car")},
		},
		"a split": {source: stillBird(diverging), honest: splitBird(0.6), faulty: splitBird(1), losses: []bridge.Loss{loss(bridge.DivergenceSplit, 0, "Bird")}},
		"a gain applied, and clipped": {
			source: loud, honest: func(s *bridge.Scene) { scale(tracks(s)[bird], 32) },
			faulty: func(s *bridge.Scene) { scale(tracks(s)[bird], 31) },
			losses: []bridge.Loss{loss(bridge.GainApplied, 31, "Bird"), loss(bridge.AudioClipped, 6.03, "Bird")},
		},
		"a gap": {
			source: func(s *bridge.Scene) { blocks(s, 0)[0].End = 1000 },
			honest: func(s *bridge.Scene) { clear(tracks(s)[bird][1000:2000]) }, faulty: func(s *bridge.Scene) { clear(tracks(s)[bird][999:2000]) },
			losses: []bridge.Loss{loss(bridge.GapSilenced, -24, "Bird")},
		},
		"a programme left out": {
			source: func(s *bridge.Scene) {
				s.Programmes = []bridge.Programme{{Elements: []string{"bed", "Bird"}}, {Elements: []string{"bed", "Car"}}}
			},
			honest: func(s *bridge.Scene) { s.Objects = s.Objects[:1] }, faulty: func(s *bridge.Scene) { s.Objects = s.Objects[1:] },
			losses: []bridge.Loss{loss(bridge.ProgrammeLeftOut, 0, "Car")},
		},
		"a rendered object": {honest: renderCar(1), faulty: renderCar(0.25), losses: []bridge.Loss{loss(bridge.ObjectRendered, 0, "Car")}},
		"a channel made an object, and rendered": {
			honest: renderSurround(1), faulty: renderSurround(0.1),
			losses: []bridge.Loss{loss(bridge.ChannelToObject, 0, "bed"), loss(bridge.ObjectRendered, 0, "bed Ls")},
		},
		"a rendered mix": {
			honest: func(s *bridge.Scene) { add(tracks(s)[right], tracks(s)[bird]); renderCar(1)(s); s.Objects = nil },
			faulty: func(s *bridge.Scene) { scaleAll(0.2)(s); s.Objects = nil },
			losses: []bridge.Loss{loss(bridge.MixRendered, 0, "bed", "Bird", "Car")},
		},
		"quieter":   {honest: scaleAll(0.5), faulty: scaleAll(0.49), losses: []bridge.Loss{loss(bridge.GainChanged, 20*math.Log10(2))}},
		"louder":    {honest: scaleAll(2), faulty: scaleAll(1), losses: []bridge.Loss{loss(bridge.GainChanged, 20*math.Log10(2))}},
		"upsampled": {source: tone(8000, 0), honest: tone(96000, 0), faulty: tone(96000, 0.06), losses: []bridge.Loss{loss(bridge.AudioResampled, 0)}},
		"resampled": {source: tone(44100, 0), honest: tone(48000, 0), faulty: tone(48000, 0.06), losses: []bridge.Loss{loss(bridge.AudioResampled, 0)}},
	} {
		t.Run(name, func(t *testing.T) {
			source, honest := changed(c.both, c.source), changed(c.both, c.honest)
			if found := verified(t, source, honest, c.losses); len(found) > 0 {
				t.Errorf("the honest output has %v", found)
			}
			if len(verified(t, source, changed(c.both, c.faulty), c.losses)) == 0 {
				t.Error("the faulty output passes")
			}
			for i, l := range c.losses {
				for lie, told := range understatements(l) {
					lying := slices.Clone(c.losses)
					if lying[i] = told; len(verified(t, source, honest, lying)) == 0 {
						t.Errorf("it passes with %s %s", l.Code, lie)
					}
				}
			}
		})
	}
}

func understatements(l bridge.Loss) map[string]bridge.Loss {
	lies := map[string]bridge.Loss{"left out": {Code: "other"}}
	if len(l.Elements) > 0 {
		lies["put on another element"] = bridge.Loss{Code: l.Code, Elements: []string{"other"}, MaxError: l.MaxError}
	}
	if l.MaxError != nil {
		lies["5% smaller"] = loss(l.Code, *l.MaxError-0.05*math.Abs(*l.MaxError), l.Elements...)
	}
	return lies
}

// A slot that leaves an object in mid-ramp takes a long step, which is no step
// along that ramp.
func TestTheMoveOfASharedSlotIsNoStepOfARamp(t *testing.T) {
	const step = 500
	place := func(sample int64) bridge.State { return at(float64(sample-step)/(length-step), 1, 0) }
	source := changed(func(s *bridge.Scene) {
		s.Objects = []bridge.Object{
			object("Bird", bird, bridge.Block{End: step, State: place(step)}, bridge.Block{Start: step, End: length, Ramp: length - step, State: place(length)}),
			object("Car", car, bridge.Block{End: length, State: at(-1, -1, 0)}),
		}
	})
	output := changed(func(s *bridge.Scene) {
		list := []bridge.Block{{End: step, State: place(step)}}
		for start := int64(step); start < 6000; start += step {
			list = append(list, bridge.Block{Start: start, End: start + step, Ramp: step, State: place(start + step)})
		}
		add(tracks(s)[bird], tracks(s)[car])
		list = append(list, bridge.Block{Start: 6000, End: length, Ramp: step, State: at(-1, -1, 0)})
		s.Objects, s.Audio = []bridge.Object{object("Bird + Car", bird, list...)}, tracks(s)[:car]
	})
	for _, share := range []float64{1, 0.5} {
		size := share * step / (length - step)
		found := verified(t, source, output, []bridge.Loss{loss(bridge.SlotShared, 0, "Bird", "Car"), loss(bridge.RampSampled, size, "Bird")})
		if honest := share == 1; honest != (len(found) == 0) {
			t.Errorf("with %v of the step reported: %v", share, found)
		}
	}
}

// A trim is undone speaker by speaker, and does not widen what is allowed.
func TestARenderIsHeldToItsOwnTrims(t *testing.T) {
	trims := []float64{0.01, 3, -0.25}
	layout := bridge.NewLayout("venue", bridge.L, bridge.R, bridge.Ls)
	for i, trim := range trims {
		layout.Outputs[i].Gain = trim
	}
	for speaker := range trims {
		source := changed(func(s *bridge.Scene) {
			s.Objects, s.Beds[0].Channels, s.Audio = nil, s.Beds[0].Channels[:1], tracks(s)[:1]
		})
		for _, fault := range []float64{1, 0.1, 10} {
			output := changed(func(s *bridge.Scene) {
				s.Objects, s.Audio = nil, bridge.Samples{nil, nil, nil}
				tracks(s)[speaker] = slices.Clone(tracks(source)[left])
				scale(tracks(s)[speaker], fault*trims[speaker])
			})
			found, err := compare.Verify(t.Context(), source, output, []bridge.Loss{loss(bridge.MixRendered, 0, "bed")}, layout)
			if err != nil || (len(found) == 0) != (fault == 1) {
				t.Errorf("a trim of %v, out by a factor of %v: %v, %v", trims[speaker], fault, found, err)
			}
		}
	}
}
