package admxml

import (
	"bytes"
	"errors"
	"math"

	"github.com/mixbridge/mixbridge/internal/text"
)

var (
	errNumber = errors.New("a number")
	errFlag   = errors.New("0 or 1")
	errUnit   = errors.New("a gainUnit of linear or dB")
	errGain   = errors.New("a gain of at most 1e6 (120 dB)")
	errAxis   = errors.New("a coordinate of azimuth, elevation, distance, X, Y or Z")
)

// maxMagnitude bounds every number, so that sums and products of them stay finite.
const maxMagnitude = 1e30

func trim(b []byte) []byte {
	if len(b) > 0 && b[0]-'!' < 0x5e && b[len(b)-1]-'!' < 0x5e {
		return b
	}
	return bytes.TrimSpace(b)
}

func parseNumber(b []byte) (float64, error) {
	v, err := text.Float(b)
	if err != nil || math.Abs(v) > maxMagnitude {
		return 0, errNumber
	}
	return v, nil
}

// parseFlag reads a boolean as 0 or 1.
func parseFlag(b []byte) (float64, error) {
	if len(b) == 1 && b[0]-'0' < 2 {
		return float64(b[0] - '0'), nil
	}
	switch on, err := text.Bool(b); {
	case err != nil:
		return 0, errFlag
	case on:
		return 1, nil
	}
	return 0, nil
}

// parseGain returns a linear gain.
func parseGain(b []byte, decibels bool) (float64, error) {
	if decibels && (is(b, "-inf") || is(b, "-infinity")) {
		return 0, nil
	}
	v, err := parseNumber(b)
	if decibels {
		v = math.Pow(10, v/20)
	}
	if err == nil && math.Abs(v) > 1e6 {
		return 0, errGain
	}
	return v, err
}

func parseUnit(b []byte) (decibels bool, err error) {
	if is(b, "dB") {
		return true, nil
	}
	if is(b, "linear") || len(trim(b)) == 0 {
		return false, nil
	}
	return false, errUnit
}

// Axis names one coordinate of a position.
type Axis int

// The axes of BS.2076: three polar, then three Cartesian.
const (
	Azimuth Axis = iota
	Elevation
	Distance
	X
	Y
	Z
)

var axisNames = [...]string{"azimuth", "elevation", "distance", "X", "Y", "Z"}

func (a Axis) String() string { return axisNames[a] }

func parseAxis(b []byte) (Axis, error) {
	if len(b) == 1 && b[0]-'X' < 3 {
		return X + Axis(b[0]-'X'), nil
	}
	for i, name := range axisNames {
		if is(b, name) {
			return Axis(i), nil
		}
	}
	return 0, errAxis
}

// Coordinates holds a value for each [Axis] that is present.
type Coordinates [6]Number

// Polar reports whether any polar coordinate is present.
func (c *Coordinates) Polar() bool {
	return c[Azimuth].Given || c[Elevation].Given || c[Distance].Given
}

// Cartesian reports whether any Cartesian coordinate is present.
func (c *Coordinates) Cartesian() bool { return c[X].Given || c[Y].Given || c[Z].Given }

// is compares a value with a keyword, ignoring case and padding.
func is(b []byte, keyword string) bool {
	return string(b) == keyword || bytes.EqualFold(trim(b), []byte(keyword))
}
