package coords

import (
	"math"

	"github.com/mixbridge/mixbridge/bridge"
)

// regionSlack keeps a speaker on a region's border inside it.
const regionSlack = 1e-6

// Excluded reports whether the speaker in a nominal direction lies in any of
// the regions (BS.2127 section 7.3.12). A box is tested against the speaker's
// unit vector, never against its place in the room.
func Excluded(regions []bridge.Region, azimuth, elevation float64) bool {
	v := Direction(azimuth, elevation)
	for _, r := range regions {
		if r.Polar {
			atPole := math.Abs(elevation) > 90-regionSlack
			if within(r, 1, elevation) && (atPole || onArc(azimuth, r.Min[0], r.Max[0])) {
				return true
			}
		} else if InBox(r, v) {
			return true
		}
	}
	return false
}

// InBox reports whether a point lies in a Cartesian region.
func InBox(r bridge.Region, v Vector) bool {
	return within(r, 0, v[0]) && within(r, 1, v[1]) && within(r, 2, v[2])
}

func within(r bridge.Region, axis int, value float64) bool {
	return r.Min[axis]-regionSlack <= value && value <= r.Max[axis]+regionSlack
}

// onArc reports whether an angle lies on the arc that runs upwards from start
// to end, through ±180 if need be.
func onArc(angle, start, end float64) bool {
	past := func(a float64) float64 { return a - start - 360*math.Floor((a-start+regionSlack)/360) }
	return end-start >= 360-regionSlack || past(angle) <= past(end)+regionSlack
}

// Diverge returns the two side sources of an object with divergence (BS.2127
// section 7.3.7), in the coordinate system of p.
func Diverge(p bridge.Position, reach float64) (left, right bridge.Position) {
	c := p.Coordinates
	if !p.Polar {
		return bridge.Cartesian(max(c[0]-reach, -1), c[1], c[2]), bridge.Cartesian(min(c[0]+reach, 1), c[1], c[2])
	}
	toRight, forward, _ := Frame(c[0], c[1])
	sin, cos := math.Sincos(Radians(reach))
	side := func(sign float64) bridge.Position {
		azimuth, elevation := forward.Scale(cos).Add(toRight.Scale(sign * sin)).Angles()
		return bridge.Polar(azimuth, elevation, c[2])
	}
	return side(-1), side(1)
}
