package mapping

import (
	"math"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/coords"
)

// zoneSpeakers stands for each of the nine zones when regions are tested.
var zoneSpeakers = [9]bridge.Speaker{
	bridge.L, bridge.C, bridge.R, bridge.Lss, bridge.Rss, bridge.Lrs, bridge.Rrs, bridge.Lts, bridge.Rts,
}

// A zoneFitter fits zones, and remembers its last answer since zones seldom
// change.
type zoneFitter struct {
	limits   bridge.ObjectLimits
	from, to bridge.Zones
	code     bridge.Code
	detail   string
	change   float64
}

func (z *zoneFitter) fit(b *bridge.Block, losses *tally) {
	if _, preset := b.Zones.Preset(); preset {
		return
	}
	if b.Zones != z.from {
		z.from = b.Zones
		z.solve()
	}
	if z.to != z.from && (z.code == bridge.ZoneApproximated || z.change > negligible) {
		losses.add(z.code, z.detail, b, z.change)
	}
	b.Zones = z.to
}

func (z *zoneFitter) solve() {
	z.to, z.code, z.detail = z.from, bridge.ZoneApproximated, ""
	gains, isGains := z.from.Gains()
	if !isGains {
		if z.limits.ZoneRegions {
			return
		}
		gains = regionGains(z.from)
	}
	fitted := gains
	if z.limits.ZoneGains == 0 {
		fitted = nearestPreset(gains)
	} else {
		roundAll(fitted[:], z.limits.ZoneGains)
	}
	z.to, z.change = bridge.ZoneGains(fitted), largestChange(gains[:], fitted[:])

	fine, isFine := z.from.FineGains()
	if !isGains || z.limits.ZoneGains == 0 || isFine && !z.limits.FineZones {
		return
	}
	z.code, z.detail = bridge.ParameterRounded, "zone gains"
	if isFine {
		rounded := fine
		roundAll(rounded[:], z.limits.ZoneGains)
		z.to, z.change = bridge.FineZoneGains(fitted, rounded), max(z.change, largestChange(fine[:], rounded[:]))
	}
}

// regionGains switches off each zone whose speaker is excluded. Excluding
// every speaker excludes none (ITU-R BS.2127 section 7.3.12).
func regionGains(zones bridge.Zones) (gains [9]float64) {
	regions, _ := zones.Regions()
	for i, speaker := range zoneSpeakers {
		if d := speaker.Direction().Coordinates; !coords.Excluded(regions, d[0], d[1]) {
			gains[i] = 1
		}
	}
	if gains == [9]float64{} {
		gains, _ = bridge.Zones{}.Gains()
	}
	return gains
}

func nearestPreset(gains [9]float64) (nearest [9]float64) {
	least := math.Inf(1)
	for _, p := range bridge.ZonePresets() {
		candidate, _ := p.Zones().Gains()
		var distance float64
		for i := range gains {
			distance += math.Abs(gains[i] - candidate[i])
		}
		if distance < least {
			nearest, least = candidate, distance
		}
	}
	return nearest
}

func roundAll(values []float64, steps bridge.Steps) {
	for i, v := range values {
		values[i] = steps.Round(v)
	}
}

func largestChange(a, b []float64) (change float64) {
	for i := range a {
		change = max(change, math.Abs(a[i]-b[i]))
	}
	return change
}
