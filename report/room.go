package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/coords"
	"github.com/mixbridge/mixbridge/report/internal/survey"
)

// A room is the views of speakers and paths. The script draws the paths, from
// Data; the rest is in the markup.
type room struct {
	Roles      []string // of the scenes that have objects, by side
	Dome       bool
	Rendered   string // the layouts, if the speakers are those of a render
	Speakers   [3][]speakerMark
	Objects    bool
	Step       string
	Resolution string // the longest stretch of a thinned path, or empty
	Data       roomData
}

// A speakerMark is one place in a view, where 100 is half the room.
type speakerMark struct {
	X, Y  int
	Label string
}

// roomData is read by assets/room.js.
type roomData struct {
	Steps   int          `json:"steps"`
	Millis  int64        `json:"millis"`
	Dome    bool         `json:"dome"`
	Roles   []string     `json:"roles"`
	Objects []roomObject `json:"objects"`
}

// A roomObject is packed in digits of base 64. A place is X, Y and Z and, for
// a dome, the two coordinates of the fisheye, in two digits each.
type roomObject struct {
	Name string `json:"name"`
	Side int    `json:"side"`
	// Heard says that a finding about it may be heard.
	Heard bool `json:"heard"`
	// Carriers holds the indices of the objects that carry this one.
	Carriers []int `json:"carriers"`
	// Steps has for each step a digit (0 no block, 1 silent, 2 sounding), then
	// a place unless that is 0.
	Steps string `json:"steps"`
	// Path has for each point a survey.Link, its step in two digits, and a place.
	Path string `json:"path"`
}

const digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_"

func (s *Survey) pointSize() int {
	if s.dome {
		return 3 + 2*5
	}
	return 3 + 2*3
}

func (s *Survey) room(roles []string, l links, heard map[string][]mark) *room {
	r := &room{Dome: s.dome, Step: s.duration(s.sides[0].grid.Start(1)), Roles: make([]string, 2), Data: roomData{
		Steps: s.steps, Millis: bridge.Scale(s.clock.Samples, 1000, int64(s.clock.SampleRate)), Dome: s.dome, Roles: roles,
	}}
	r.Rendered = strings.Join(each(s.options.Feeds, func(f bridge.Layout) string { return f.Name }), ", ")
	r.addSpeakers(s.layouts)
	indices, stretch := map[[2]int]int{}, int64(0)
	for n, side := range s.sides[:min(len(roles), len(s.sides))] {
		for i, lane := range side.lanes {
			if lane.Places != nil {
				indices[[2]int{n, i}], r.Roles[n] = len(r.Data.Objects), roles[n]
				object := s.pack(n, i)
				object.Heard = len(heard[side.signals[i].Element]) > 0
				r.Data.Objects = append(r.Data.Objects, object)
				stretch = max(stretch, bridge.Scale(lane.Path.Stretch, s.clock.Samples, max(side.grid.Span, 1)))
			}
		}
	}
	for from, targets := range l {
		for _, target := range targets {
			a, isObject := indices[[2]int{0, from}]
			if b, ok := indices[[2]int{1, target}]; ok && isObject {
				r.Data.Objects[a].Carriers = append(r.Data.Objects[a].Carriers, b)
			}
		}
	}
	if stretch > 0 {
		r.Resolution = s.duration(stretch)
	}
	if r.Objects = len(r.Data.Objects) > 0; !r.Objects && len(r.Speakers[0]) == 0 {
		return nil
	}
	return r
}

func (s *Survey) pack(n, i int) roomObject {
	side := &s.sides[n]
	var steps, path []byte
	for step, place := range side.lanes[i].Places {
		if place == survey.Nowhere {
			steps = append(steps, digits[0])
		} else {
			steps = s.appendPlace(append(steps, digits[1+min(1, height(side.lanes[i].Peaks[step]))]), place)
		}
	}
	for _, p := range side.lanes[i].Path.Points {
		path = s.appendPlace(appendDigits(append(path, digits[p.Link]), stepOf(side.grid, p.At)), p.Place)
	}
	return roomObject{Name: Printable(side.signals[i].String()), Side: n, Carriers: []int{}, Steps: string(steps), Path: string(path)}
}

func appendDigits(b []byte, n int) []byte { return append(b, digits[n>>6&63], digits[n&63]) }

// appendPlace counts in thousandths, from -survey.Reach.
func (s *Survey) appendPlace(b []byte, p survey.Place) []byte {
	values, n := [5]float64{float64(p[0]), float64(p[1]), float64(p[2])}, 3
	if s.dome {
		values[3], values[4] = fisheye(coords.ToPolar(bridge.Cartesian(values[0], values[1], values[2])))
		n = 5
	}
	for _, v := range values[:n] {
		b = appendDigits(b, int(math.Round((v+survey.Reach)*1000)))
	}
	return b
}

// fisheye projects a direction as a dome master does: the zenith in the
// middle, the horizon at radius 1, and the front at the bottom.
func fisheye(p bridge.Position) (right, down float64) {
	const rim = 1.12
	radius := min(rim, math.Abs(90-p.Coordinates[1])/90)
	sin, cos := math.Sincos(coords.Radians(p.Coordinates[0]))
	return -radius * sin, radius * cos
}

// mostLabels is the number of speakers beyond which their names would hide the
// paths.
const mostLabels = 32

func (r *room) addSpeakers(layouts []bridge.Layout) {
	for _, layout := range layouts {
		for _, o := range layout.Outputs {
			if o.LFE || o.Gain == 0 {
				continue
			}
			place, direction, label := o.Position, o.Position, o.Label
			switch {
			case o.Speaker != "":
				place, direction, label = o.Speaker.Room(), o.Speaker.Direction(), string(o.Speaker)
			case !direction.Polar:
				direction = coords.ToPolar(direction)
			default:
				place.Coordinates[2] = 1 // a venue gives metres, and the walls stand for its speakers
			}
			p := survey.InRoom(place)
			right, down := fisheye(direction)
			r.addSpeaker(0, float64(p[0]), float64(-p[1]), label)
			r.addSpeaker(1, float64(p[1]), float64(-p[2]), "")
			r.addSpeaker(2, right, down, label)
		}
	}
	for _, marks := range r.Speakers {
		for i := 0; i < len(marks) && len(marks) > mostLabels; i++ {
			marks[i].Label = ""
		}
	}
}

// addSpeaker gives speakers that hide one another a single mark.
func (r *room) addSpeaker(view int, x, y float64, label string) {
	m := speakerMark{int(math.Round(100 * x)), int(math.Round(100 * y)), fmt.Sprintf("%.8s", label)}
	i := slices.IndexFunc(r.Speakers[view], func(other speakerMark) bool { return other.X == m.X && other.Y == m.Y })
	if i < 0 {
		r.Speakers[view] = append(r.Speakers[view], m)
	} else if other := &r.Speakers[view][i]; !slices.Contains(strings.Split(other.Label, "/"), m.Label) {
		other.Label += "/" + m.Label
	}
}
