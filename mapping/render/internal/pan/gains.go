package pan

import (
	"math"

	"github.com/mixbridge/mixbridge/bridge"
)

// negligible is the gain, 180 dB down, below which a value is rounding noise.
// Setting it to zero keeps speakers that should be silent exactly so.
const negligible = 1e-9

// A Route is the fixed way of a bed channel, or of a component of a field,
// into the buses. The zero Route leads nowhere.
type Route struct {
	direct []float64
	// diffuse is nil for sound that is never decorrelated.
	diffuse []float64
	// Spread marks an LFE channel that plays from every speaker.
	Spread bool
}

// Lost reports whether the layout has no place for the signal.
func (r Route) Lost() bool { return r.direct == nil }

// Gains stores the gain of each bus for a state's gain and diffuseness.
func (r Route) Gains(buses []float64, s *bridge.State) {
	clear(buses)
	direct, diffuse := split(s)
	if r.diffuse == nil {
		direct = s.Gain
	}
	scale(buses, r.direct, direct)
	scale(buses[len(r.direct):], r.diffuse, diffuse)
}

// split shares a state's gain between the two paths, keeping its power.
func split(s *bridge.State) (direct, diffuse float64) {
	d := clamp(s.Diffuse, 0, 1)
	return s.Gain * math.Sqrt(1-d), s.Gain * math.Sqrt(d)
}

func scale(dst, gains []float64, k float64) {
	for i, g := range gains {
		if math.Abs(g) < negligible {
			g = 0
		}
		dst[i] = g * k
	}
}

// normalise scales gains to unit power, unless they have none.
func normalise(gains []float64) {
	var power float64
	for _, g := range gains {
		power += g * g
	}
	k := 0.0
	if power > 1e-32 {
		k = 1 / math.Sqrt(power)
	}
	for i := range gains {
		gains[i] *= k
	}
}

func addPower(powers, gains []float64, weight float64) {
	for i, g := range gains {
		powers[i] += weight * g * g
	}
}

func appendFeeds(feeds []Feed, gains []float64) []Feed {
	for i, g := range gains {
		if math.Abs(g) > 1e-14 {
			feeds = append(feeds, Feed{i, g})
		}
	}
	return feeds
}

func clamp(v, low, high float64) float64 {
	if v < low {
		return low
	}
	if v > high {
		return high
	}
	return v
}

// A knot is a corner of a piecewise-linear function.
type knot struct{ x, y float64 }

// interpolate evaluates the function through the knots, which is constant
// beyond the first and the last.
func interpolate(x float64, knots ...knot) float64 {
	if x <= knots[0].x {
		return knots[0].y
	}
	for i, b := range knots[1:] {
		if a := knots[i]; x < b.x {
			return a.y + (b.y-a.y)*(x-a.x)/(b.x-a.x)
		}
	}
	return knots[len(knots)-1].y
}
