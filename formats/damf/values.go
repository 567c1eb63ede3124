package damf

import (
	"math"

	"github.com/mixbridge/mixbridge/bridge"
)

// A keySet has a bit for each key.
type keySet uint16

func (s keySet) has(k key) bool { return s>>k&1 == 1 }

const (
	// rampedKeys move in a straight line; the others change at once.
	rampedKeys keySet = 1<<posKey | 1<<sizeKey | 1<<gainKey
	// objectKeys mean nothing for a bed channel.
	objectKeys keySet = 1<<posKey | 1<<snapKey | 1<<elevationKey | 1<<zonesKey | 1<<sizeKey | 1<<decorrKey
	// stateKeys are those that end up in blocks.
	stateKeys = objectKeys | 1<<activeKey | 1<<importanceKey | 1<<gainKey
)

// values is what the events of one ID have said so far.
type values struct {
	active, snap, elevation, decorr, trimBypass bool

	pos              [3]float64
	zones            bridge.ZoneMode
	size, importance float64
	gain             float64 // in dB; -Inf is silence
	ramp             int64   // in samples
	headphones       bridge.Headphones
}

// usualValues holds until an event says otherwise.
var usualValues = values{active: true, elevation: true, importance: 1}

func update[T comparable](old *T, value T, k key, given keySet) keySet {
	if !given.has(k) || *old == value {
		return 0
	}
	*old = value
	return 1 << k
}

// update takes the given keys from next, and returns those that changed.
func (v *values) update(next *values, given keySet) keySet {
	return update(&v.active, next.active, activeKey, given) |
		update(&v.pos, next.pos, posKey, given) |
		update(&v.snap, next.snap, snapKey, given) |
		update(&v.elevation, next.elevation, elevationKey, given) |
		update(&v.zones, next.zones, zonesKey, given) |
		update(&v.size, next.size, sizeKey, given) |
		update(&v.decorr, next.decorr, decorrKey, given) |
		update(&v.importance, next.importance, importanceKey, given) |
		update(&v.gain, next.gain, gainKey, given) |
		update(&v.ramp, next.ramp, rampLengthKey, given) |
		update(&v.trimBypass, next.trimBypass, trimBypassKey, given) |
		update(&v.headphones.Tracking, next.headphones.Tracking, headTrackKey, given) |
		update(&v.headphones.Mode, next.headphones.Mode, binauralKey, given)
}

// parked tells whether the position is one of those, a thousand rooms away,
// at which Dolby's tools leave an inactive object.
func (v *values) parked() bool {
	const far = 200
	return math.Abs(v.pos[0]) >= far || math.Abs(v.pos[1]) >= far || math.Abs(v.pos[2]) >= far
}

func (v *values) state() bridge.State {
	s := bridge.PlainState(bridge.Position{Coordinates: v.pos})
	s.Size, s.Importance, s.Snap.On = bridge.Cube(v.size), v.importance, v.snap
	s.Zones = bridge.ZonePreset{Mode: v.zones, NoElevation: !v.elevation}.Zones()
	if v.gain != 0 {
		s.Gain = math.Pow(10, v.gain/20)
	}
	if v.decorr {
		s.Diffuse = 1
	}
	return s
}

// valuesOf returns the values for a state that meets the format's limits.
func valuesOf(s *bridge.State) values {
	preset, _ := s.Zones.Preset()
	v := values{
		active: true, snap: s.Snap.On, elevation: !preset.NoElevation, decorr: s.Diffuse != 0,
		pos: s.Position.Coordinates, zones: preset.Mode, size: s.Size.Width, importance: s.Importance,
	}
	if s.Gain != 1 {
		// Ten decimals hold a gain to one part in 10¹¹, and survive being read and written again.
		v.gain = bridge.Steps(1e10).Round(20 * math.Log10(s.Gain))
	}
	return v
}
