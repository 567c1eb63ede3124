package pan

import (
	"math"
	"slices"

	"github.com/mixbridge/mixbridge/internal/coords"
)

// A room is the Cartesian panner over a set of speakers (BS.2127 section
// 7.3.10). It balances between layers, between the rows of a layer, and
// between the speakers of a row, so a speaker's gain is a product of three.
type room struct {
	seats []seat
	// laws holds the distinct balance laws along each axis, and values what
	// each last gave.
	laws   [3][]law
	values [3][]float64
	// dimensions counts the axes along which the speakers differ.
	dimensions int
	varies     [3]bool
	layers     int
	extent     *roomExtent
}

type seat struct {
	speaker int
	law     [3]int
	share   float64 // below 1 for speakers in the same place
}

// A law is the gain of the speakers at one coordinate, which falls to nothing
// at their neighbours'. With no neighbour, low or high equals at.
type law struct{ low, at, high float64 }

func (l law) gain(v float64) float64 {
	neighbour := l.high
	if v < l.at {
		neighbour = l.low
	}
	if neighbour == l.at || v == l.at {
		return 1
	}
	if t := (v - neighbour) / (l.at - neighbour); t > 0 {
		return math.Sin(t * math.Pi / 2)
	}
	return 0
}

// newRoom leaves out the speakers that are excluded; nil excludes none.
func newRoom(speakers []speaker, excluded []bool) *room {
	var places []coords.Vector
	r := &room{}
	for i, s := range speakers {
		if excluded == nil || !excluded[i] {
			places, r.seats = append(places, s.room), append(r.seats, seat{speaker: i})
		}
	}
	for i, p := range places {
		for axis := range 3 {
			l := lawAmong(places, p, axis)
			if !slices.Contains(r.laws[axis], l) {
				r.laws[axis], r.values[axis] = append(r.laws[axis], l), append(r.values[axis], 0)
			}
			r.seats[i].law[axis] = slices.Index(r.laws[axis], l)
			r.varies[axis] = r.varies[axis] || p[axis] != places[0][axis]
		}
		others := len(slices.DeleteFunc(slices.Clone(places), func(q coords.Vector) bool { return q == p }))
		r.seats[i].share = 1 / math.Sqrt(float64(len(places)-others))
	}
	for _, varies := range r.varies {
		if varies {
			r.dimensions++
		}
	}
	r.layers = len(r.laws[2])
	return r
}

// lawAmong finds the neighbours of p along an axis, among the places that
// match it on the axes above.
func lawAmong(places []coords.Vector, p coords.Vector, axis int) law {
	l := law{p[axis], p[axis], p[axis]}
	for _, q := range places {
		switch v := q[axis]; {
		case !slices.Equal(q[axis+1:], p[axis+1:]):
		case v < l.at && (l.low == l.at || v > l.low):
			l.low = v
		case v > l.at && (l.high == l.at || v < l.high):
			l.high = v
		}
	}
	return l
}

// point stores the gains, of unit power, for a point source.
func (r *room) point(gains []float64, p coords.Vector) {
	for axis := range 3 {
		for i, l := range r.laws[axis] {
			r.values[axis][i] = l.gain(p[axis])
		}
	}
	clear(gains)
	for i := range r.seats {
		s := &r.seats[i]
		gains[s.speaker] = s.share * r.values[0][s.law[0]] * r.values[1][s.law[1]] * r.values[2][s.law[2]]
	}
}
