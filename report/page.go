package report

import (
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/text"
)

// sections is all that stands under the verdict on the page of a conversion,
// a comparison or an inspection. What is empty is left out.
type sections struct {
	Masters  []masterCard
	Findings string // the heading over Groups
	Groups   []noteGroup
	Tracks   trackTable
	Timeline *timeline
	Room     *room
	Renders  [][4]string

	Facts    []fact
	Options  map[string]string
	SignOff  bool
	numbered int
}

type fact struct{ Name, Value string }

type masterCard struct {
	Role string
	Master
	Facts []fact
}

// A noteGroup is the findings of one severity.
type noteGroup struct {
	Tone           tone
	Badge, Meaning string
	Notes          []note
}

// A note is one loss or difference. Its number marks it on the timeline.
type note struct {
	Number                        int
	Tone                          tone
	Message, Code, Measures, Hint string
	Elements                      []string

	first, last *int64 // samples of the first scene; nil with no place in time
}

// Few and Rest split the elements into those always shown and the others.
func (n note) Few() []string  { return n.Elements[:min(len(n.Elements), 8)] }
func (n note) Rest() []string { return n.Elements[len(n.Few()):] }

// heard says that the finding can change what the speakers play.
func (n note) heard() bool { return n.Tone == toneWarn || n.Tone == toneBad }

// A trackTable has a row for each signal, or pair of signals.
type trackTable struct {
	Title, About string
	Signals      int // where that is more than the rows
	Heads        []string
	Rows         [][]cell
}

// A cell is some names, or else a remark.
type cell struct {
	Names  []string
	Remark string
}

func named(name string) cell { return cell{Names: []string{name}} }

func trackCell(track int) cell {
	if track == 0 {
		return cell{Remark: "none"}
	}
	return named(strconv.Itoa(track))
}

var meanings = map[bridge.Severity]string{
	bridge.Dropped:      "Sound or audible behaviour is gone",
	bridge.Approximated: "All sound is kept, but it may play differently",
	bridge.MetadataLost: "Description is lost; the speakers play the same",
	bridge.Rounded:      "Within the resolution of the target",
	bridge.Note:         "Nothing is lost",
}

func (s *sections) addNote(t tone, badge, meaning string, n note) {
	if last := len(s.Groups) - 1; last < 0 || s.Groups[last].Badge != badge {
		s.Groups = append(s.Groups, noteGroup{Tone: t, Badge: badge, Meaning: meaning})
	}
	s.numbered++
	n.Number, n.Tone = s.numbered, t
	group := &s.Groups[len(s.Groups)-1]
	group.Notes = append(group.Notes, n)
}

// addLosses takes losses that are sorted by severity. Those that placed
// rejects get no mark on the timeline.
func (s *sections) addLosses(losses []bridge.Loss, source Summary, placed func(bridge.Code) bool) {
	for _, l := range losses {
		n := note{Message: l.Message, Code: string(l.Code), Measures: unbracket(measures(l, source)), Elements: l.Elements}
		if !l.Accepted {
			n.Hint = l.Hint
		}
		if l.FirstSample != nil && l.LastSample != nil && placed(l.Code) {
			n.first, n.last = l.FirstSample, l.LastSample
		}
		s.addNote(severityTone(l.Severity), l.Severity.String(), meanings[l.Severity], n)
	}
}

func unbracket(s string) string { return strings.TrimSuffix(strings.TrimPrefix(s, " ("), ")") }

func (s *sections) addMaster(role string, m Master, more ...fact) {
	facts := []fact{
		{"Format", m.kind()},
		{"Length", fmt.Sprintf("%s at %d Hz", m.clock(m.Samples), m.SampleRate)},
		{"Start", m.clock(m.StartSample) + ", " + fps(m.FrameRate)},
		{"Holds", m.holds()},
	}
	facts = slices.DeleteFunc(append(facts, more...), func(f fact) bool { return f.Value == "" })
	s.Masters = append(s.Masters, masterCard{role, m, facts})
}

// write adds the drawings, if there is a survey, and writes the page.
func (s *sections) write(w io.Writer, f frame, survey *Survey, l links) error {
	s.Facts = append([]fact{{"Tool", "mixbridge " + f.Tool.Version}}, s.Facts...)
	if survey != nil {
		roles := each(s.Masters, func(m masterCard) string { return m.Role })
		s.Timeline = survey.timeline(roles, l, s.Groups)
		s.Room = survey.room(roles, l, s.Timeline.heard)
		if at := survey.options.Time; !at.IsZero() {
			s.Facts = slices.Insert(s.Facts, 1, fact{"Date", at.UTC().Format(time.DateTime) + " UTC"})
		}
	}
	if s.Room != nil && s.Room.Objects {
		f.script = "room.js"
	}
	return writePage(w, f, pageTemplate(asset("sections.html")+asset("drawings.html")), s)
}

// fileName shortens a path, or the paths of a join, for a heading.
func fileName(path string) string {
	if path == "" {
		return "A generated mix"
	}
	return text.Some(each(strings.Split(path, " + "), filepath.Base))
}

func decimal(v float64) string { return strconv.FormatFloat(v, 'f', -1, 64) }
