package compare

import (
	"math"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/coords"
)

// A param is one number by which two states can differ. Those before gliding
// move during a ramp; a difference in one that has no unit is 0 or 1.
type param uint8

const (
	posX param = iota
	posY
	posZ
	width
	depth
	height
	diffuse
	divergence
	divergenceRange
	gain

	importance
	madeCartesian
	madePolar
	snapSwitch
	snapLimit
	snapDistance
	zonePreset
	zoneForm
	zoneGains
	screenLost
	screenLink
	headLock
	params

	gliding = importance
)

// families bounds the groups of params that change as one, in a step.
var families = [...]param{importance, madeCartesian, snapSwitch, zonePreset, screenLost, headLock, params}

var paramFacts = [params]struct {
	kind Kind
	name string
	unit bridge.Unit
}{
	posX: {Position, "position", bridge.UnitRoom}, posY: {Position, "position", bridge.UnitRoom}, posZ: {Position, "position", bridge.UnitRoom},
	width: {Size, "size", bridge.UnitRoom}, depth: {Size, "size", bridge.UnitRoom}, height: {Size, "size", bridge.UnitRoom},
	diffuse:         {Diffuse, "diffuseness", bridge.UnitRatio},
	divergence:      {Divergence, "divergence", bridge.UnitRatio},
	divergenceRange: {Divergence, "range of divergence", bridge.UnitRoom},
	gain:            {Gain, "gain", bridge.UnitDB},
	importance:      {Importance, "importance", bridge.UnitRatio},
	madeCartesian:   {Coordinates, "coordinate system", ""}, madePolar: {Coordinates, "coordinate system", ""},
	snapSwitch:   {Snap, "snap", ""},
	snapLimit:    {Snap, "limit on snapping", ""},
	snapDistance: {Snap, "snap distance", bridge.UnitRatio},
	zonePreset:   {Zones, "zone mode", ""},
	zoneForm:     {Zones, "form of the zones", ""},
	zoneGains:    {Zones, "pattern of zones", bridge.UnitRatio},
	screenLost:   {Screen, "link to the screen", ""}, screenLink: {Screen, "link to the screen", ""},
	headLock: {Headphones, "head lock", ""},
}

// audible reports whether a param changes what loudspeakers play.
func (p param) audible() bool { return p != importance && p != headLock }

// fullTurn scales angles to be like lengths in the room.
const fullTurn = 360

// glidingValues returns the gliding params of a state. Positions are always in
// the room. Sizes do not survive conversion, so they are in the system asked for.
func glidingValues(s *bridge.State, polar bool) (v [gliding]float64) {
	size, reach := s.Size, s.Divergence.Range
	switch {
	case s.Position.Polar && !polar:
		within := s.Position
		within.Coordinates[2] = min(within.Coordinates[2], 1)
		size = coords.SizeToCartesian(within, size)
		if reach != 0 {
			left, right := coords.Diverge(within, min(reach, 90))
			reach = room(left).Sub(room(right)).Reach() / 2
		}
	case polar:
		if !s.Position.Polar {
			size = coords.SizeToPolar(coords.ToPolar(s.Position), size)
		}
		size.Width, size.Height, reach = size.Width/fullTurn, size.Height/fullTurn, reach/fullTurn
	}
	at := room(s.Position)
	return [gliding]float64{at[0], at[1], at[2], size.Width, size.Depth, size.Height, s.Diffuse, s.Divergence.Amount, reach, s.Gain}
}

func room(p bridge.Position) coords.Vector { return coords.ToCartesian(p).Coordinates }

// sameSteps reports whether steppedErrors would find none.
func sameSteps(a, b *bridge.State) bool {
	return a.Importance == b.Importance && a.Position.Polar == b.Position.Polar && a.Screen == b.Screen &&
		a.HeadLocked == b.HeadLocked && a.Snap == b.Snap && a.Zones == b.Zones
}

// steppedErrors stores how two states differ in the params that never glide.
func steppedErrors(e *[params]float64, want, got *bridge.State) {
	e[importance] = math.Abs(want.Importance - got.Importance)
	e[madeCartesian] = count(want.Position.Polar && !got.Position.Polar)
	e[madePolar] = count(!want.Position.Polar && got.Position.Polar)
	e[screenLost] = count(want.Screen != got.Screen && got.Screen == bridge.ScreenLink{})
	e[screenLink] = count(want.Screen != got.Screen) - e[screenLost]
	e[headLock] = count(want.HeadLocked != got.HeadLocked)

	wantLimit, gotLimit := want.Snap.On && want.Snap.Limited, got.Snap.On && got.Snap.Limited
	e[snapSwitch] = count(!wantLimit && (gotLimit || want.Snap.On != got.Snap.On))
	e[snapLimit] = count(wantLimit && !gotLimit)
	e[snapDistance] = count(wantLimit && gotLimit) * math.Abs(want.Snap.Distance-got.Snap.Distance)

	e[zonePreset], e[zoneForm], e[zoneGains] = 0, 0, 0
	if want.Zones == got.Zones {
		return
	}
	e[zoneForm], e[zoneGains] = zoneErrors(want.Zones, got.Zones)
	if _, preset := want.Zones.Preset(); preset && e[zoneGains] > 0 {
		e[zonePreset], e[zoneForm], e[zoneGains] = 1, 0, 0 // every format holds the presets
	}
}

// zoneErrors returns whether two patterns are said in different ways, and the
// largest difference in their numbers.
func zoneErrors(want, got bridge.Zones) (form, size float64) {
	a, b := nineGains(want), nineGains(got)
	size = largestGap(a[:], b[:])
	_, wantGains := want.Gains()
	_, gotGains := got.Gains()
	if !wantGains && !gotGains {
		wantRegions, _ := want.Regions()
		gotRegions, _ := got.Regions()
		if len(wantRegions) != len(gotRegions) {
			return 1, size
		}
		for i, r := range wantRegions {
			other := gotRegions[i]
			form = max(form, count(r.Polar != other.Polar))
			size = max(size, largestGap(r.Min[:], other.Min[:]), largestGap(r.Max[:], other.Max[:]))
		}
		return form, size
	}
	wantFine, isFine := want.FineGains()
	gotFine, stillFine := got.FineGains()
	if isFine && stillFine {
		size = max(size, largestGap(wantFine[:], gotFine[:]))
	}
	return count(wantGains != gotGains || isFine != stillFine), size
}

// nineGains returns how far a speaker in each zone of SMPTE ST 2098-2 is used.
func nineGains(z bridge.Zones) [9]float64 {
	gains, ok := z.Gains()
	if ok {
		return gains
	}
	regions, _ := z.Regions()
	for i, s := range [...]bridge.Speaker{bridge.L, bridge.C, bridge.R, bridge.Lss, bridge.Rss, bridge.Lrs, bridge.Rrs, bridge.Lts, bridge.Rts} {
		d := s.Direction().Coordinates
		gains[i] = count(!coords.Excluded(regions, d[0], d[1]))
	}
	if gains == [9]float64{} { // to exclude every speaker is to exclude none (ITU-R BS.2127 section 7.3.12)
		gains, _ = bridge.Zones{}.Gains()
	}
	return gains
}

func largestGap(a, b []float64) (gap float64) {
	for i := range a {
		gap = max(gap, math.Abs(a[i]-b[i]))
	}
	return gap
}
