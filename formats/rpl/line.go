package rpl

import (
	"bytes"
	"fmt"
	"math"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/text"
)

// The fields of a PRM line (section 6.1).
const (
	timeField = iota
	xField
	yField
	zField
	modeField
	sizeField
	reservedField
	decorrelationField
	fieldCount
)

var fieldNames = [fieldCount]string{"time", "x", "y", "z", "render mode", "size", "reserved", "decorrelation"}

// The terms of a render mode (section 6.1.1.4).
const (
	modeBase      = 60
	modeSnap      = 20
	modeZone      = 2
	modeElevation = 1
)

// parked is how far from the origin, in rooms, a position stops being one.
// Dolby's tools put inactive objects a thousand rooms away.
const parked = 100

// A line is one line of a PRM file.
type line struct {
	at       int64 // in samples
	state    bridge.State
	inactive bool
	// surplus says that the reserved field or further ones hold something.
	surplus bool
}

// split cuts a line at runs of blanks, up to any comment. It returns the
// number of fields, of which the first are stored.
func split(b []byte, fields *[fieldCount][]byte) (n int) {
	const noBreakSpace = "\u00a0"
	if bytes.IndexByte(b, noBreakSpace[0]) >= 0 {
		b = bytes.ReplaceAll(b, []byte(noBreakSpace), []byte(" "))
	}
	for i := 0; i < len(b); i++ {
		if b[i] <= ' ' {
			continue
		}
		if b[i] == '#' || b[i] == ';' || b[i] == '/' {
			break
		}
		start := i
		for i < len(b) && b[i] > ' ' {
			i++
		}
		if n < fieldCount {
			fields[n] = b[start:i]
		}
		n++
	}
	return n
}

func (l *line) parse(fields *[fieldCount][]byte, count, rate int) (err error) {
	if count < fieldCount {
		return fmt.Errorf("found %d fields starting with %s, expected %d between spaces", count, text.Quote(fields[0]), fieldCount)
	}
	if l.at, err = text.Samples(fields[timeField], rate); err != nil {
		return fmt.Errorf("%s: %w", fieldNames[timeField], err)
	}
	var v [fieldCount]float64
	for i := xField; i < fieldCount; i++ {
		if v[i], err = text.Float(fields[i]); err != nil {
			return fmt.Errorf("%s: %w", fieldNames[i], err)
		}
	}
	wrong := func(i int, expected string) error {
		return fmt.Errorf("%s: found %s, expected %s", fieldNames[i], text.Quote(fields[i]), expected)
	}
	l.surplus = count > fieldCount || v[reservedField] != 0
	if l.inactive = max(math.Abs(v[xField]), math.Abs(v[yField]), math.Abs(v[zField])) >= parked; l.inactive {
		return nil
	}
	mode := int(max(-1, min(v[modeField]-modeBase, 2*modeSnap)))
	zone := bridge.ZoneMode(mode % modeSnap / modeZone)
	switch {
	case float64(mode+modeBase) != v[modeField] || mode < 0 || mode >= 2*modeSnap || zone > bridge.SurroundOnly:
		return wrong(modeField, "60 to 71 or 80 to 91")
	case v[sizeField] < 0 || v[sizeField] >= parked:
		return wrong(sizeField, "0 to 1")
	case v[decorrelationField] != 0 && v[decorrelationField] != 1:
		return wrong(decorrelationField, "0 or 1")
	}
	// Rounding removes the error of the subtraction, so that 0.6 becomes 0.2 exactly.
	const fine = bridge.Steps(1e12)
	l.state = bridge.PlainState(bridge.Cartesian(fine.Round(2*v[xField]-1), fine.Round(1-2*v[yField]), v[zField]))
	l.state.Size, l.state.Diffuse, l.state.Snap.On = bridge.Cube(v[sizeField]), v[decorrelationField], mode >= modeSnap
	l.state.Zones = bridge.ZonePreset{Mode: zone, NoElevation: mode%modeZone != modeElevation}.Zones()
	return nil
}

// appendLine appends the line for a state that meets the format's limits.
func appendLine(b []byte, at int64, s *bridge.State) []byte {
	b = text.AppendSeconds(b, at, sampleRate, decimals)
	c := &s.Position.Coordinates
	for _, v := range [...]float64{(c[0] + 1) / 2, (1 - c[1]) / 2, c[2]} {
		b = text.AppendFixed(append(b, ' '), v, decimals)
	}
	preset, _ := s.Zones.Preset()
	mode := modeBase + modeZone*byte(preset.Mode)
	if s.Snap.On {
		mode += modeSnap
	}
	if !preset.NoElevation {
		mode += modeElevation
	}
	b = text.AppendFixed(append(b, ' ', '0'+mode/10, '0'+mode%10, ' '), s.Size.Width, decimals)
	if s.Diffuse != 0 {
		return append(b, " 0 1\n"...)
	}
	return append(b, " 0 0\n"...)
}
