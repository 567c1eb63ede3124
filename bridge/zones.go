package bridge

import (
	"encoding/binary"
	"errors"
	"math"
	"strings"
)

// Zones says which speakers an object may use. The zero value allows all.
//
// Formats say this in two ways: as gains for fixed zones of the room, or as
// regions whose speakers are excluded. A [ZonePreset] can be said in both,
// and the constructors recognise one however it is given, so Zones from
// different formats compare with ==.
type Zones struct {
	preset ZonePreset
	form   zoneForm
	// packed holds the numbers of the other forms. As a string it keeps
	// State small, immutable and comparable.
	packed string
}

type zoneForm uint8

const (
	presetForm zoneForm = iota
	gainForm            // nine gains
	fineForm            // nine gains, then nineteen
	regionForm          // for each region a flag, six bounds and a name ending in zero
)

// regionBytes is the size of a packed region without its name.
const regionBytes = 1 + 6*8

// A Region is a part of the room. Min and Max
// bound X, Y and Z or, if Polar, azimuth and elevation.
type Region struct {
	Name     string
	Polar    bool
	Min, Max [3]float64
}

// ZoneGains returns zones with the nine gains of SMPTE ST 2098-2, each from 0
// to 1: screen left, centre and right; left and right wall; rear left and
// right; overhead left and right.
func ZoneGains(gains [9]float64) Zones {
	for mode := range ZoneMode(len(zoneModes)) {
		if p := (ZonePreset{mode, gains[7] == 0}); p.gains() == gains {
			return p.Zones()
		}
	}
	return Zones{form: gainForm, packed: string(appendFloats(nil, gains[:]))}
}

// FineZoneGains returns zones with the nineteen gains of SMPTE ST 2098-2, and
// the nine that stand in for them in a renderer that has only those.
func FineZoneGains(gains [9]float64, fine [19]float64) Zones {
	return Zones{form: fineForm, packed: string(appendFloats(appendFloats(nil, gains[:]), fine[:]))}
}

// ExcludeRegions returns zones that allow every speaker outside the regions.
func ExcludeRegions(regions ...Region) Zones {
	for _, p := range ZonePresets() {
		if sameRegions(regions, p.regions()) {
			return p.Zones()
		}
	}
	var packed []byte
	for _, r := range regions {
		packed = appendFloats(appendFloats(append(packed, flag(r.Polar)), r.Min[:]), r.Max[:])
		packed = append(append(packed, strings.ReplaceAll(r.Name, "\x00", "")...), 0)
	}
	return Zones{form: regionForm, packed: string(packed)}
}

// Preset returns the preset that z is, if it is one.
func (z Zones) Preset() (ZonePreset, bool) { return z.preset, z.form == presetForm }

// Gains returns the nine gains, unless z is made of regions alone.
func (z Zones) Gains() (gains [9]float64, ok bool) {
	switch z.form {
	case presetForm:
		return z.preset.gains(), true
	case regionForm:
		return gains, false
	}
	readFloats(gains[:], z.packed)
	return gains, true
}

// FineGains returns the nineteen gains, if z has them.
func (z Zones) FineGains() (fine [19]float64, ok bool) {
	if z.form == fineForm {
		readFloats(fine[:], z.packed[9*8:])
	}
	return fine, z.form == fineForm
}

// Regions returns the excluded regions, unless z is made of gains alone.
func (z Zones) Regions() (regions []Region, ok bool) {
	if z.form == presetForm {
		return z.preset.regions(), true
	}
	if z.form != regionForm {
		return nil, false
	}
	for rest := z.packed; len(rest) > regionBytes; {
		r := Region{Polar: rest[0] == 1}
		readFloats(r.Min[:], rest[1:])
		readFloats(r.Max[:], rest[1+3*8:])
		r.Name, rest, _ = strings.Cut(rest[regionBytes:], "\x00")
		regions = append(regions, r)
	}
	return regions, true
}

// AppendBinary implements encoding.BinaryAppender, for stores of blocks. The
// bytes are not for keeping between versions.
func (z Zones) AppendBinary(b []byte) ([]byte, error) {
	return append(append(b, byte(z.form), byte(z.preset.Mode), flag(z.preset.NoElevation)), z.packed...), nil
}

// UnmarshalBinary reads what AppendBinary wrote.
func (z *Zones) UnmarshalBinary(b []byte) error {
	least := [...]int{presetForm: 0, gainForm: 9 * 8, fineForm: 28 * 8, regionForm: 0}
	if len(b) < 3 || int(b[0]) >= len(least) || int(b[1]) >= len(zoneModes) || len(b)-3 < least[b[0]] {
		return errors.New("bridge: damaged zones")
	}
	*z = Zones{ZonePreset{ZoneMode(b[1]), b[2] == 1}, zoneForm(b[0]), string(b[3:])}
	return nil
}

func flag(set bool) byte {
	if set {
		return 1
	}
	return 0
}

func appendFloats(b []byte, values []float64) []byte {
	for _, v := range values {
		b = binary.LittleEndian.AppendUint64(b, math.Float64bits(v+0)) // adding 0 turns -0 into 0
	}
	return b
}

func readFloats(values []float64, packed string) {
	for i := range values {
		values[i] = math.Float64frombits(binary.LittleEndian.Uint64([]byte(packed[8*i : 8*i+8])))
	}
}
