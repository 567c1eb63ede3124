package report

import (
	"context"
	"slices"
	"time"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/mapping"
	"github.com/mixbridge/mixbridge/report/internal/survey"
)

// A Survey is what the drawings of a page need: when each signal sounds, and
// where each object goes. It holds no reference to its scenes.
type Survey struct {
	options SurveyOptions
	clock   Summary // the sample rate of the first scene, and the length of the time axis
	length  int64   // of the first scene
	steps   int
	dome    bool
	sides   []side
	layouts []bridge.Layout // the speakers to draw
}

// A side is the survey of one scene.
type side struct {
	grid    survey.Grid
	signals []Signal
	lanes   []*survey.Lane
}

// SurveyOptions says what a survey cannot tell from its scenes.
type SurveyOptions struct {
	// Feeds lists the layouts that the second scene was rendered to.
	Feeds []bridge.Layout
	// Dome asks for the fisheye view. A venue's own rig gets it anyway.
	Dome bool
	// Retimed says that the second scene is the first at another speed.
	Retimed bool
	// Origin tells the reader, in a sentence, where the second scene came from.
	Origin string
	// Time, unless zero, is shown as when the page was made.
	Time time.Time
}

// The budgets that keep a page under 5 MB.
const (
	mostSteps, leastSteps = 600, 40
	stepBudget            = mostSteps * 2 * 140 // over all signals
	pathBudget            = 1_900_000           // bytes, over all objects
	mostPoints            = 4000                // in one path
)

// NewSurvey reads all the audio and blocks of a scene, and of a second one to
// be drawn over it unless that is nil. Its memory does not grow with their
// length.
func NewSurvey(ctx context.Context, first, second *bridge.Scene, options SurveyOptions) (*Survey, error) {
	s := &Survey{options: options, length: first.Length, layouts: options.Feeds, dome: options.Dome}
	scenes, spans := []*bridge.Scene{first}, []int64{first.Length}
	if second != nil {
		scenes = append(scenes, second)
		spans = append(spans, second.Length)
		if a, b := int64(first.SampleRate), int64(second.SampleRate); !options.Retimed {
			spans[0] = max(first.Length, bridge.Scale(second.Length, a, b))
			spans[1] = max(second.Length, bridge.Scale(first.Length, b, a))
		}
	}
	s.clock = Summary{SampleRate: first.SampleRate, Samples: spans[0]}
	signals, objects := 1, 1
	for _, scene := range scenes {
		named := each(mapping.Signals(scene), func(m mapping.Signal) Signal { return Signal{m.Element, m.Channel, m.Track + 1} })
		s.sides = append(s.sides, side{signals: named})
		signals, objects = signals+len(named), objects+len(scene.Objects)
	}
	if len(s.layouts) == 0 {
		s.layouts = bedLayouts(scenes[len(scenes)-1])
	}
	s.dome = s.dome || slices.ContainsFunc(options.Feeds, isRig)
	s.steps = int(max(1, min(slices.Min(spans), int64(min(mostSteps, max(leastSteps, stepBudget/signals))))))
	points := min(mostPoints, max(survey.LeastPoints, pathBudget/objects/s.pointSize()))
	for i, scene := range scenes {
		side := &s.sides[i]
		side.grid = survey.Grid{Span: spans[i], Steps: s.steps, Points: points}
		var err error
		if side.lanes, err = survey.Scene(ctx, scene, side.grid); err != nil {
			return nil, err
		}
	}
	return s, nil
}

func isRig(l bridge.Layout) bool {
	return slices.ContainsFunc(l.Outputs, func(o bridge.Loudspeaker) bool { return o.Speaker == "" && !o.LFE })
}

func bedLayouts(scene *bridge.Scene) []bridge.Layout {
	return each(scene.Beds, func(bed bridge.Bed) bridge.Layout {
		return bridge.Layout{Outputs: each(bed.Channels, func(c bridge.Channel) bridge.Loudspeaker {
			return bridge.Loudspeaker{Speaker: c.Speaker, Label: c.Label(), Position: c.Position, LFE: c.Speaker.IsLFE(), Gain: 1}
		})}
	})
}

// find returns the lane of a signal, or -1.
func (d *side) find(want Signal) int {
	if i := slices.Index(d.signals, want); i >= 0 {
		return i
	}
	found := -1
	for i, s := range d.signals {
		if s.Element == want.Element && s.Channel == want.Channel {
			if found >= 0 {
				return -1
			}
			found = i
		}
	}
	return found
}

// links lists, for each lane of the first side, the lanes of the second that
// carry it.
type links map[int][]int

func (l links) add(first, second int) {
	if first >= 0 && second >= 0 && !slices.Contains(l[first], second) {
		l[first] = append(l[first], second)
	}
}

// targets returns the lane of the second side for each route, or -1. A format
// may lose names, so where the output ends in the signals that were written,
// their order counts instead.
func (s *Survey) targets(routes []Route) []int {
	lanes := slices.Repeat([]int{-1}, len(routes))
	if s == nil || len(s.sides) < 2 {
		return lanes
	}
	result := &s.sides[1]
	earlier := len(result.signals) - len(routes)
	inOrder := earlier >= 0 && slices.EqualFunc(result.signals[earlier:], routes, func(got Signal, r Route) bool {
		return got.Channel == r.Target.Channel
	})
	for i, r := range routes {
		if lanes[i] = earlier + i; !inOrder {
			lanes[i] = result.find(r.Target)
		}
	}
	return lanes
}

// duration gives a number of samples of the first scene in round terms.
func (s *Survey) duration(samples int64) string {
	d := time.Duration(bridge.Scale(samples, int64(time.Second), int64(s.clock.SampleRate)))
	unit := time.Microsecond
	for d >= 1000*unit {
		unit *= 10
	}
	if d = d.Round(unit); d < time.Second {
		return decimal(float64(d)/float64(time.Millisecond)) + " ms"
	}
	return decimal(d.Seconds()) + " s"
}
