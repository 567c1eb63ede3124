package bridge

import (
	"math"
	"slices"
)

// A ZoneMode is one of the six sets of speakers that Dolby's panners offer,
// numbered as in SMPTE RDD 28.
type ZoneMode uint8

// The zone modes.
const (
	AllZones ZoneMode = iota
	NoBack
	NoSides
	CentreBack
	ScreenOnly
	SurroundOnly
)

// A ZonePreset is one of the twelve patterns that every object format holds.
type ZonePreset struct {
	Mode        ZoneMode
	NoElevation bool
}

// zoneModes gives each mode as SMPTE ST 2098-2 gains, overheads aside, and as
// the boxes by which the Dolby Atmos Master ADM Profile excludes speakers.
var zoneModes = [...]struct {
	name  string
	gains [7]float64
	boxes []Region
}{
	AllZones: {"all", [7]float64{1, 1, 1, 1, 1, 1, 1}, nil},
	NoBack:   {"no back", [7]float64{1, 1, 1, 1, 1, 0, 0}, []Region{wallBox("ZM1", -1, 1, -1, -0.41934)}},
	NoSides: {"no sides", [7]float64{1, 1, 1, 0, 0, 1, 1}, []Region{
		wallBox("ZM2L", -1, -0.75806, -0.41934, 0.83871),
		wallBox("ZM2R", 0.75806, 1, -0.41934, 0.83871),
	}},
	CentreBack: {"centre back", [7]float64{0, 1, 0, 0, 0, 1, 1}, []Region{
		wallBox("ZM3L", -1, -0.16129, 0.5, 1),
		wallBox("ZM3Lss", -1, -0.51611, -0.707, 0.49999),
		wallBox("ZM3R", 0.16129, 1, 0.5, 1),
		wallBox("ZM3Rss", 0.51611, 1, -0.707, 0.49999),
	}},
	ScreenOnly:   {"screen only", [7]float64{1, 1, 1, 0, 0, 0, 0}, []Region{wallBox("ZM4", -1, 1, -1, 0.83871)}},
	SurroundOnly: {"surround only", [7]float64{0, 0, 0, 1, 1, 1, 1}, []Region{wallBox("ZM5", -1, 1, 0.5, 1)}},
}

var elevationBoxes = []Region{
	{Name: "ZB", Min: [3]float64{-1, -1, -1}, Max: [3]float64{1, 1, -0.4995}},
	{Name: "ZT", Min: [3]float64{-1, -1, 0.4995}, Max: [3]float64{1, 1, 1}},
}

func wallBox(name string, minX, maxX, minY, maxY float64) Region {
	return Region{Name: name, Min: [3]float64{minX, minY, -0.499}, Max: [3]float64{maxX, maxY, 0.499}}
}

// ZonePresets returns the twelve presets, those with elevation first.
func ZonePresets() []ZonePreset {
	var all []ZonePreset
	for _, flat := range []bool{false, true} {
		for mode := range ZoneMode(len(zoneModes)) {
			all = append(all, ZonePreset{mode, flat})
		}
	}
	return all
}

// Zones returns the preset as Zones.
func (p ZonePreset) Zones() Zones { return Zones{preset: p} }

// String returns a name such as "no back" or "screen only, no elevation".
func (p ZonePreset) String() string {
	if p.NoElevation {
		return zoneModes[p.Mode].name + ", no elevation"
	}
	return zoneModes[p.Mode].name
}

func (p ZonePreset) gains() (gains [9]float64) {
	copy(gains[:], zoneModes[p.Mode].gains[:])
	if !p.NoElevation {
		gains[7], gains[8] = 1, 1
	}
	return gains
}

func (p ZonePreset) regions() []Region {
	if p.NoElevation {
		return slices.Concat(zoneModes[p.Mode].boxes, elevationBoxes)
	}
	return slices.Clone(zoneModes[p.Mode].boxes)
}

// boxSlack allows for writers that print the profile's five-digit bounds by
// way of a float32.
const boxSlack = 1e-6

func sameRegions(a, b []Region) bool {
	within := func(inner, outer []Region) bool {
		for _, r := range inner {
			if !slices.ContainsFunc(outer, r.sameBounds) {
				return false
			}
		}
		return true
	}
	return within(a, b) && within(b, a)
}

func (r Region) sameBounds(other Region) bool {
	for i := range r.Min {
		if math.Abs(r.Min[i]-other.Min[i]) > boxSlack || math.Abs(r.Max[i]-other.Max[i]) > boxSlack {
			return false
		}
	}
	return r.Polar == other.Polar
}
