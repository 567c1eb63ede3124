package pan

import (
	"math"
	"slices"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/coords"
)

// An exclusion is a set of speakers that a share of an object's power avoids
// (BS.2127 section 7.3.12).
type exclusion struct {
	share    float64
	excluded []bool // nil for none
	// The panners' tables are built when first needed.
	room     *room
	roomless []bool
	heirs    [][]int
}

// exclusions turns zones into sets of speakers. Regions give one set. Zone
// gains give one for each level among them, so that a zone at half the gain of
// the loudest keeps a quarter of its power and hands on the rest.
func (r *Rig) exclusions(zones bridge.Zones) []*exclusion {
	levels := make([]float64, len(r.speakers))
	regions, byRegion := zones.Regions()
	for i, s := range r.speakers {
		if !byRegion {
			levels[i] = clamp(s.zoneGain(zones), 0, 1)
		} else if !coords.Excluded(regions, s.nominal.azimuth, s.nominal.elevation) {
			levels[i] = 1
		}
	}
	loudest := slices.Max(levels)
	if loudest < negligible {
		return []*exclusion{{share: 1}}
	}
	var all []*exclusion
	below := 0.0
	for _, level := range slices.Compact(slices.Sorted(slices.Values(levels))) {
		if level == 0 {
			continue
		}
		e := &exclusion{share: (level*level - below*below) / (loudest * loudest)}
		if slices.Min(levels) < level {
			for _, l := range levels {
				e.excluded = append(e.excluded, l < level)
			}
		}
		all, below = append(all, e), level
	}
	return all
}

// wallHeights are the upper speakers that hang on a wall, not from the ceiling.
var wallHeights = []bridge.Speaker{
	bridge.Lh, bridge.Rh, bridge.Ch, bridge.Lsh, bridge.Rsh, bridge.Lssh, bridge.Rssh, bridge.Lrsh, bridge.Rrsh,
}

// zoneGain returns the gain of the SMPTE ST 2098-2 zone in which s stands, or
// the greater of two if it serves both, as the surrounds of 5.1 do.
func (s speaker) zoneGain(zones bridge.Zones) float64 {
	const left, centre, right = 0, 1, 2
	column := centre
	if x := s.nominal.unit[0]; x < -0.16 {
		column = left
	} else if x > 0.16 {
		column = right
	}
	raised := s.nominal.unit[2] > 0.499
	var screen, wall, rear, ceiling [3]float64
	if g, fine := zones.FineGains(); fine {
		screen, rear, wall, ceiling = [3]float64(g[0:]), [3]float64(g[6:]), [3]float64{g[12], 0, g[14]}, [3]float64(g[16:])
		if raised && (slices.Contains(wallHeights, s.name) || s.name == "" && s.nominal.elevation < 45) {
			screen, rear, wall, raised = [3]float64(g[3:]), [3]float64(g[9:]), [3]float64{g[13], 0, g[15]}, false
		}
	} else {
		g, _ := zones.Gains()
		screen, wall = [3]float64(g[0:]), [3]float64{g[3], 0, g[4]}
		rear, ceiling = [3]float64{g[5], max(g[5], g[6]), g[6]}, [3]float64{g[7], max(g[7], g[8]), g[8]}
	}
	switch azimuth := math.Abs(s.nominal.azimuth); {
	case raised:
		return ceiling[column]
	case azimuth < 40:
		return screen[column]
	case azimuth < 100:
		return wall[column]
	case azimuth < 120:
		return max(wall[column], rear[column])
	}
	return rear[column]
}

// inRoom prepares the Cartesian panner. An excluded speaker on a side wall
// takes its whole row with it, unless that would leave none.
func (e *exclusion) inRoom(speakers []speaker) *room {
	if e.room != nil {
		return e.room
	}
	e.roomless = slices.Clone(e.excluded)
	for i, out := range e.excluded {
		if p := speakers[i].room; out && math.Abs(p[0]) == 1 && math.Abs(p[1]) != 1 {
			for j, s := range speakers {
				e.roomless[j] = e.roomless[j] || s.room[1] == p[1] && s.room[2] == p[2]
			}
		}
	}
	if !slices.Contains(e.roomless, false) {
		e.roomless = nil
	}
	e.room = newRoom(speakers, e.roomless)
	return e.room
}

// handOn adds a polar object's powers to sum, with those of excluded speakers
// moved to the nearest that are allowed.
func (e *exclusion) handOn(sum, powers []float64, speakers []speaker) {
	if e.heirs == nil && e.excluded != nil {
		e.heirs = make([][]int, len(speakers))
	}
	for i, power := range powers {
		if power == 0 || e.excluded == nil || !e.excluded[i] {
			sum[i] += e.share * power
			continue
		}
		if e.heirs[i] == nil {
			e.heirs[i] = e.findHeirs(speakers, i)
		}
		for _, j := range e.heirs[i] {
			sum[j] += e.share * power / float64(len(e.heirs[i]))
		}
	}
}

// layerRank ranks the bottom, middle, upper and top layers, as seen from each.
var layerRank = [4][4]float64{{0, 1, 2, 3}, {3, 0, 1, 2}, {3, 2, 0, 1}, {3, 2, 1, 0}}

func (p place) layer() int {
	switch {
	case p.elevation < -earLevel:
		return 0
	case p.elevation < earLevel:
		return 1
	case p.elevation < 75:
		return 2
	}
	return 3
}

const zoneSlack = 1e-6

// half is 1 in front of the listener, -1 behind and 0 level with them.
func (p place) half() float64 {
	if math.Abs(p.unit[1]) < zoneSlack {
		return 0
	}
	return math.Copysign(1, p.unit[1])
}

func (e *exclusion) findHeirs(speakers []speaker, of int) (heirs []int) {
	from := speakers[of].nominal
	var best [4]float64
	for j, s := range speakers {
		if e.excluded[j] {
			continue
		}
		to := s.nominal
		key := [4]float64{
			layerRank[from.layer()][to.layer()], math.Abs(from.half() - to.half()),
			from.unit.Sub(to.unit).Length(), math.Abs(from.unit[1] - to.unit[1]),
		}
		order := slices.CompareFunc(key[:], best[:], func(a, b float64) int {
			if math.Abs(a-b) < zoneSlack {
				return 0
			}
			return int(math.Copysign(1, a-b))
		})
		if heirs == nil || order < 0 {
			heirs, best = []int{j}, key
		} else if order == 0 {
			heirs = append(heirs, j)
		}
	}
	return heirs
}
