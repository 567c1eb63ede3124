package mapping_test

import (
	"errors"
	"maps"
	"math"
	"slices"
	"testing"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/mapping"
)

func counting() []int32 {
	samples := make([]int32, length)
	for i := range samples {
		samples[i] = int32(i + 1)
	}
	return samples
}

func edited(t *testing.T, edit func(*bridge.Log) (*bridge.Scene, error)) outcome {
	t.Helper()
	log := new(bridge.Log)
	scene, err := edit(log)
	if err != nil {
		t.Fatal(err)
	}
	return examine(t, scene, log)
}

func across(x float64) bridge.State { return bridge.PlainState(bridge.Cartesian(x, 1, 0)) }

func TestACutInMidRampKeepsTheMovement(t *testing.T) {
	s := newSketch()
	s.Start, s.FFOA = 48000, new(int64(3000))
	s.object("a", counting(), bridge.Block{State: left}, bridge.Block{End: length, Ramp: length, State: right})
	o := edited(t, func(log *bridge.Log) (*bridge.Scene, error) {
		return mapping.Trim(t.Context(), s.Scene, 2000, 6000, log)
	})
	equalBlocks(t, o.blocks(0), bridge.Block{State: across(-0.5)}, bridge.Block{End: 4000, Ramp: 4000, State: across(0.5)})
	if !slices.Equal(o.tracks[0], counting()[2000:6000]) || o.Start != 50000 || *o.FFOA != 1000 || !o.losses[bridge.Trimmed].Accepted {
		t.Errorf("start %d, FFOA %d, losses %v, or the wrong samples", o.Start, *o.FFOA, o.losses)
	}
	o.Length += 10
	if past := readAll(t, o.Scene, 4000, 10)[0]; slices.Max(past) != 0 {
		t.Errorf("past the end it gives %v", past)
	}
}

func TestPaddingKeepsTheSoundOnTheTimeline(t *testing.T) {
	s := newSketch()
	s.Start = 48000
	s.object("a", counting(), bridge.Block{End: 100, State: left}, bridge.Block{Start: 100, End: length, Ramp: 50, State: right})
	o := edited(t, func(log *bridge.Log) (*bridge.Scene, error) { return mapping.Pad(t.Context(), s.Scene, 1000, 7, log) })
	equalBlocks(t, o.blocks(0), bridge.Block{End: 1100, State: left}, bridge.Block{Start: 1100, End: 9007, Ramp: 50, State: right})
	if !slices.Equal(o.tracks[0], slices.Concat(make([]int32, 1000), counting(), make([]int32, 7))) || o.Start != 47000 {
		t.Errorf("start %d, or the wrong samples", o.Start)
	}
}

func twoReels() (first, second sketch) {
	first, second = newSketch(), newSketch()
	first.bed(10, bridge.L, bridge.R)
	first.object("door", level(1), whole(left))
	first.object("rain", level(2), whole(left))
	second.bed(20, bridge.C, bridge.L)
	second.object("rain", level(3), bridge.Block{End: length, Ramp: 500, State: right})
	second.object("car", level(4), whole(right))
	return first, second
}

func TestJoinedReelsReuseSlotsAndMatchSpeakers(t *testing.T) {
	first, second := twoReels()
	o := edited(t, func(log *bridge.Log) (*bridge.Scene, error) {
		return mapping.Join(t.Context(), []*bridge.Scene{first.Scene, second.Scene}, mapping.Butted, log)
	})
	got := map[string][2]int32{}
	for _, s := range mapping.Signals(o.Scene) {
		got[s.Element+s.Channel] = [2]int32{o.tracks[s.Track][length-1], o.tracks[s.Track][length]}
	}
	want := map[string][2]int32{"bed1L": {10, 21}, "bed1R": {11, 0}, "bed1C": {0, 20}, "door": {1, 4}, "rain": {2, 3}}
	if !maps.Equal(got, want) {
		t.Errorf("either side of the join: %v, want %v", got, want)
	}
	equalBlocks(t, o.blocks(1), whole(left), bridge.Block{Start: length, End: 2 * length, State: right})
	o.reports(bridge.NameChanged)
}

func TestJoiningByStartTimes(t *testing.T) {
	first, second := twoReels()
	first.Start, second.Start = 1000, 1000+length+500
	reels := []*bridge.Scene{second.Scene, first.Scene}
	o := edited(t, func(log *bridge.Log) (*bridge.Scene, error) {
		return mapping.Join(t.Context(), reels, mapping.ByStart, log)
	})
	if got := o.tracks[o.Objects[1].Track]; o.Start != 1000 || !slices.Equal(got, slices.Concat(level(2), make([]int32, 500), level(3))) {
		t.Errorf("start %d, or the wrong samples", o.Start)
	}
	second.Start = length
	if _, err := mapping.Join(t.Context(), reels, mapping.ByStart, nil); !errors.Is(err, bridge.ErrDoesNotFit) {
		t.Errorf("overlapping reels gave %v", err)
	}
}

// click is audio that is silent but for one sample.
type click struct{ when, at int64 }

func (click) Tracks() int               { return 1 }
func (click) Encoding() bridge.Encoding { return bridge.Int24 }
func (click) Close() error              { return nil }

func (c click) Reader(start int64) (bridge.AudioReader, error) { return &click{c.when, start}, nil }

func (c *click) Read(span *bridge.Span, n int) error {
	if span.Reset(1, n); c.at <= c.when && c.when < c.at+int64(n) {
		clear(span.Fill(0))
		span.Track(0)[c.when-c.at] = 1 << 22
	}
	c.at += int64(n)
	return nil
}

func TestAClickAndAJumpStayTogetherTwoHoursIntoARetime(t *testing.T) {
	const when, total = 2*3600*48000 + 1234, 2*3600*48000 + 48048
	s, log := newSketch(), new(bridge.Log)
	s.object("a", nil, bridge.Block{End: when, State: left}, bridge.Block{Start: when, End: total, State: right})
	s.Length, s.FrameRate, s.Audio = total, bridge.NewRate(24000, 1001), click{when: when}
	fitted, err := mapping.Fit(t.Context(), s.Scene, cinema(), mapping.Options{FrameRate: bridge.NewRate(24, 1), Retime: true}, log)
	if err != nil {
		t.Fatal(err)
	}
	o := outcome{Scene: fitted.Scene, t: t}
	var loudest int32
	var heard int64
	err = bridge.EachSpan(t.Context(), o.Audio, 0, o.Length, func(at int64, span *bridge.Span) error {
		for i, v := range span.Track(o.Objects[0].Track) {
			if v > loudest {
				loudest, heard = v, at+int64(i)
			}
		}
		return nil
	})
	jump := o.blocks(0)[1]
	if want := int64(math.Round(when / 1.001)); err != nil || heard != want || heard < jump.Start || heard >= jump.Start+jump.Ramp {
		t.Errorf("the click is at %d, want %d and within the jump %+v: %v", heard, want, jump, err)
	}
	if retimed := log.Losses()[0]; retimed.Code != bridge.AudioRetimed || math.Abs(*retimed.MaxError-1.73) > 0.005 {
		t.Errorf("reported %+v", retimed)
	}
}

func TestResamplingKeepsTheToneTheLengthAndTheSilence(t *testing.T) {
	tone := func(n int, rate float64) float64 { return (1 << 22) * math.Sin(2*math.Pi*19000*float64(n)/rate) }
	s, samples, limits := newSketch(), make([]int32, 8820), cinema()
	for i := range 4410 {
		samples[i] = int32(math.Round(tone(i, 44100)))
	}
	s.object("a", samples, bridge.Block{End: 4410, State: left}, bridge.Block{Start: 4410, End: 8820, Ramp: 441, State: right})
	s.SampleRate, s.Length, s.Start, limits.Framed = 44100, 8820, 44100, false
	limits.Carries, limits.Objects.Timing = bridge.CarriesStart|bridge.CarriesNames|bridge.CarriesFrameRate, bridge.Timing{}
	o := s.fit(t, limits, mapping.Options{})
	got := o.tracks[o.Objects[0].Track]
	for i := 200; i < 4600; i++ {
		if want := tone(i, 48000); math.Abs(float64(got[i])-want) > 4 {
			t.Fatalf("sample %d is %d, want %.1f", i, got[i], want)
		}
	}
	if o.Length != 9600 || o.Start != 48000 || !slices.Equal(got[5000:], make([]int32, 4600)) {
		t.Errorf("length %d, start %d, or noise in the silence", o.Length, o.Start)
	}
	if later := readAll(t, o.Scene, 1234, 4096); !slices.Equal(later[o.Objects[0].Track], got[1234:]) {
		t.Error("the samples depend on how they are read")
	}
	equalBlocks(t, o.blocks(0), bridge.Block{End: 4800, State: left}, bridge.Block{Start: 4800, End: 9600, Ramp: 480, State: right})
	o.reports(bridge.AudioResampled, bridge.AudioRounded)
}
