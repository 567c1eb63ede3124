package bitstream

import "math"

// A two-bit prefix stands for one of two common values or announces a code.
// The standard reserves prefix 3.
const prefixCoded = 2

// Gain is an amplitude from 0 to 1. The zero value is unity.
type Gain struct {
	Prefix uint8  // 0 unity, 1 silence, 2 coded
	Code   uint16 // if coded: 2^(-Code/64) for 0 to 1022, and 1023 for silence
}

const silentGainCode = 1023

// GainOf returns the gain nearest to v, in its shortest form. Above 1 it is
// unity and below -96.2 dB silence.
func GainOf(v float64) Gain {
	code := math.Round(-64 * math.Log2(v))
	switch {
	case code <= 0:
		return Gain{}
	case code < silentGainCode:
		return Gain{Prefix: prefixCoded, Code: uint16(code)}
	}
	return Gain{Prefix: 1}
}

// Value returns the linear amplitude.
func (g Gain) Value() float64 {
	switch {
	case g.Prefix == 0:
		return 1
	case g.Prefix == 1 || g.Code >= silentGainCode:
		return 0
	}
	return math.Exp2(-float64(g.Code) / 64)
}

// ZoneGain is how much of an object a zone may play, from 0 to 1. Its
// prefixes have the opposite sense to those of Gain: the zero value is off.
type ZoneGain struct {
	Prefix uint8  // 0 off, 1 on, 2 coded
	Code   uint16 // if coded: Code/1023
}

// ZoneGainOf returns the zone gain nearest to v, in its shortest form.
func ZoneGainOf(v float64) ZoneGain {
	prefix, code := shortest(v, 1023)
	return ZoneGain{prefix, code}
}

// Value returns the linear amplitude.
func (g ZoneGain) Value() float64 { return linear(g.Prefix, g.Code, 1023) }

// Decorrelation is how diffuse a signal sounds, from 0 (the zero value) to 1.
type Decorrelation struct {
	Prefix uint8 // 0 none, 1 full, 2 coded
	Code   uint8 // if coded: Code/255
}

// DecorrelationOf returns the decorrelation nearest to v, in its shortest form.
func DecorrelationOf(v float64) Decorrelation {
	prefix, code := shortest(v, 255)
	return Decorrelation{prefix, uint8(code)}
}

// Value returns the amount, from 0 to 1.
func (d Decorrelation) Value() float64 { return linear(d.Prefix, uint16(d.Code), 255) }

// Position is a point of the room as three 16-bit codes. X and Y codes below
// MinXY are not legal, so the zero value is not a position.
type Position struct{ X, Y, Z uint16 }

// MinXY is the code of 0 on the x and y axes.
const MinXY = 32767

// PositionOf returns the nearest position inside the room. x runs from 0 at
// the left wall to 1 at the right, y from 0 at the screen to 1 at the rear
// wall, and z from 0 at ear level to 1 at the ceiling.
func PositionOf(x, y, z float64) Position {
	return Position{MinXY + quantise(x, 32768), MinXY + quantise(y, 32768), quantise(z, 65535)}
}

// Value returns the coordinates of PositionOf. Illegal codes give x or y below 0.
func (p Position) Value() (x, y, z float64) {
	return (float64(p.X) - MinXY) / 32768, (float64(p.Y) - MinXY) / 32768, float64(p.Z) / 65535
}

// SpreadMode says how an object's size is coded.
type SpreadMode uint8

// The spread modes. Cinema profiles allow only Spread1D, even for a point.
const (
	SpreadLowRes SpreadMode = iota // one 8-bit code
	SpreadNone                     // a point
	Spread1D                       // one 12-bit code
	Spread3D                       // a 12-bit code for each of x, y and z
)

// Spread is an object's full width: it reaches half of that to each side.
type Spread struct {
	Mode  SpreadMode
	Codes [3]uint16 // those that Mode does not use are 0
}

// SpreadOf returns the spread nearest to three widths from 0 to 1: Spread1D
// if they have the same code, else Spread3D.
func SpreadOf(x, y, z float64) Spread {
	c := [3]uint16{quantise(x, 4095), quantise(y, 4095), quantise(z, 4095)}
	if c[0] == c[1] && c[1] == c[2] {
		return Spread{Spread1D, [3]uint16{c[0]}}
	}
	return Spread{Spread3D, c}
}

// Value returns the width on each axis, where 1 is that of the room.
func (s Spread) Value() (x, y, z float64) {
	switch s.Mode {
	case SpreadLowRes:
		x = float64(s.Codes[0]) / 255
	case Spread1D:
		x = float64(s.Codes[0]) / 4095
	case Spread3D:
		return float64(s.Codes[0]) / 4095, float64(s.Codes[1]) / 4095, float64(s.Codes[2]) / 4095
	}
	return x, x, x
}

// SnapToleranceOf returns the code nearest to a distance from 0 to 1.
func SnapToleranceOf(v float64) uint16 { return quantise(v, 4095) }

// Tolerance returns the largest distance on any axis over which the object
// snaps to a loudspeaker. The default of 1 means always.
func (p *Pan) Tolerance() float64 {
	if !p.HasSnapTolerance {
		return 1
	}
	return float64(p.SnapTolerance) / 4095
}

// quantise maps 0..1 to 0..full. What lies outside is clamped, and NaN is 0.
func quantise(v float64, full uint16) uint16 {
	if v > 0 {
		return uint16(math.Round(min(v, 1) * float64(full)))
	}
	return 0
}

func shortest(v float64, full uint16) (prefix uint8, code uint16) {
	switch code = quantise(v, full); code {
	case 0:
		return 0, 0
	case full:
		return 1, 0
	}
	return prefixCoded, code
}

func linear(prefix uint8, code, full uint16) float64 {
	if prefix < prefixCoded {
		return float64(prefix)
	}
	return float64(code) / float64(full)
}
