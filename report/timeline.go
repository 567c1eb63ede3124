package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/report/internal/survey"
)

// A timeline shows when each signal sounds. Its drawings are Steps wide.
type timeline struct {
	Steps      int
	Step       string // how long one is
	Floor      int    // dBFS
	Roles      []string
	Origin     string
	Ticks      []tick
	Marks      []mark
	MoreMarks  int
	Groups     []laneGroup
	HasNumbers bool

	heard map[string][]mark // by element
}

type tick struct {
	Percent float64
	Label   string
	Minor   bool
}

// A mark is a finding with its place in steps. With no width it has no place.
type mark struct {
	note
	From, Width int
}

type laneGroup struct {
	Title string
	Rows  []laneRow
}

// A laneRow draws a signal of the first scene above its middle line, and one
// of the second below.
type laneRow struct {
	Name         string
	Above, Below string // SVG paths
	Share, Peak  string
	Marks        []mark
}

// Spans returns the start and end of each run of steps that the marks cover.
func (r laneRow) Spans() (spans [][2]int) {
	for _, m := range slices.SortedFunc(slices.Values(r.Marks), func(a, b mark) int { return a.From - b.From }) {
		if last := len(spans) - 1; last >= 0 && m.From <= spans[last][1] {
			spans[last][1] = max(spans[last][1], m.From+m.Width)
		} else if m.Width > 0 {
			spans = append(spans, [2]int{m.From, m.From + m.Width})
		}
	}
	return spans
}

// laneLevels is the number of heights from survey.Floor to full scale.
const laneLevels = 9

// mostMarks bounds the findings that get a row of their own.
const mostMarks = 16

func (s *Survey) timeline(roles []string, l links, groups []noteGroup) *timeline {
	t := &timeline{
		Steps: s.steps, Step: s.duration(s.sides[0].grid.Start(1)), Floor: survey.Floor,
		Roles: roles[:min(len(roles), len(s.sides))], Origin: s.options.Origin, Ticks: s.ticks(),
	}
	t.heard = t.addMarks(s, groups)
	carriers := map[int]int{}
	for _, targets := range l {
		for _, target := range targets {
			carriers[target]++
		}
	}
	first, drawn := &s.sides[0], map[int]bool{}
	for i, signal := range first.signals {
		row := first.row(i)
		row.Above, row.Marks = outline(first.lanes[i].Peaks, -1), t.heard[signal.Element]
		t.HasNumbers = t.HasNumbers || len(row.Marks) > 0
		if targets := l[i]; len(targets) == 1 && carriers[targets[0]] == 1 {
			row.Below, drawn[targets[0]] = outline(s.sides[1].lanes[targets[0]].Peaks, 1), true
		}
		if first.lanes[i].Places != nil {
			t.addRow("Objects", row)
		} else {
			t.addRow("Channels", row)
		}
	}
	for _, second := range s.sides[1:] {
		for i, lane := range second.lanes {
			if !drawn[i] {
				row := second.row(i)
				row.Below = outline(lane.Peaks, 1)
				t.addRow(roles[len(roles)-1]+": mixed, rendered or added signals", row)
			}
		}
	}
	return t
}

// addMarks gives rows to findings, and returns those that are heard by element.
func (t *timeline) addMarks(s *Survey, groups []noteGroup) map[string][]mark {
	byElement := map[string][]mark{}
	for _, g := range groups {
		for _, n := range g.Notes {
			m := mark{note: n}
			if n.first != nil {
				grid := s.sides[0].grid
				m.From = stepOf(grid, *n.first)
				m.Width = max(stepOf(grid, *n.last)-m.From+1, 1+s.steps/150)
				m.From = max(0, min(m.From, s.steps-m.Width))
				if len(t.Marks) < mostMarks {
					t.Marks = append(t.Marks, m)
				} else {
					t.MoreMarks++
				}
			}
			if n.heard() {
				for _, e := range n.Elements {
					byElement[e] = append(byElement[e], m)
				}
			}
		}
	}
	return byElement
}

func stepOf(grid survey.Grid, sample int64) int {
	step := int(min(bridge.Scale(max(sample, 0), int64(grid.Steps), max(grid.Span, 1)), int64(grid.Steps-1)))
	if step > 0 && grid.Start(step) > sample {
		step--
	}
	return step
}

func (t *timeline) addRow(title string, row laneRow) {
	i := slices.IndexFunc(t.Groups, func(g laneGroup) bool { return g.Title == title })
	if i < 0 {
		i, t.Groups = len(t.Groups), append(t.Groups, laneGroup{Title: title})
	}
	t.Groups[i].Rows = append(t.Groups[i].Rows, row)
}

func (d *side) row(i int) laneRow {
	lane, row := d.lanes[i], laneRow{Name: d.signals[i].String(), Share: "silent"}
	if lane.Sounding > 0 {
		share := 100 * float64(lane.Sounding) / float64(d.grid.Span)
		if row.Share = fmt.Sprintf("%.0f%%", share); share < 1 {
			row.Share = "<1%"
		}
		row.Peak = strings.Replace(fmt.Sprintf("%.1f", decibels(slices.Max(lane.Peaks))), "-", "−", 1)
	}
	return row
}

func decibels(peak float32) float64 { return 20 * math.Log10(float64(peak)) }

// height is 0 for silence, and else from 1 to laneLevels.
func height(peak float32) int {
	return int(max(0, min(laneLevels, math.Ceil((1-decibels(peak)/survey.Floor)*laneLevels))))
}

// outline draws levels as bars from the line y = 0, in one direction.
func outline(peaks []float32, direction int) string {
	var path strings.Builder
	for from := 0; from < len(peaks); {
		h, to := height(peaks[from]), from+1
		for to < len(peaks) && height(peaks[to]) == h {
			to++
		}
		fmt.Fprintf(&path, "V%dh%d", h*direction, to-from)
		from = to
	}
	return "M0 0" + path.String() + "V0z"
}

// ticks marks round times, at most eight of them.
func (s *Survey) ticks() (ticks []tick) {
	length := bridge.Scale(s.clock.Samples, 1000, int64(s.clock.SampleRate)) // ms
	interval := (length/8/3_600_000 + 1) * 3_600_000
	for _, ms := range []int64{1, 5, 10, 50, 100, 250, 500, 1e3, 2e3, 5e3, 10e3, 15e3, 30e3, 60e3, 120e3, 300e3, 600e3, 900e3, 1800e3} {
		if length <= 8*ms {
			interval = ms
			break
		}
	}
	for at := int64(0); float64(at) < 0.93*float64(length); at += interval {
		label := fmt.Sprintf("%d:%02d", at/60e3, at/1e3%60)
		if length >= 3600e3 {
			label = fmt.Sprintf("%d:%02d:00", at/3600e3, at/60e3%60)
		} else if interval < 1e3 {
			label = decimal(float64(at)/1e3) + " s"
		}
		ticks = append(ticks, tick{math.Round(1e4*float64(at)/float64(length)) / 100, label, len(ticks)%2 == 1})
	}
	return ticks
}
