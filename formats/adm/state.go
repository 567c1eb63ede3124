package adm

import (
	"math"
	"slices"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/admxml"
)

// fullImportance is the top of ADM's scale of importance.
const fullImportance = 10

// defaultAzimuthRange is the spread of a polar divergence that states none.
const defaultAzimuthRange = 45

var edges = [...]bridge.Edge{
	admxml.Left: bridge.LeftEdge, admxml.Right: bridge.RightEdge,
	admxml.Top: bridge.TopEdge, admxml.Bottom: bridge.BottomEdge,
}

// readState fills in the state that a block of the current channel gives.
func (d *decoder) readState(s *bridge.State, b *admxml.Block) error {
	ch := d.current
	s.Gain, s.HeadLocked = b.Gain.Or(1), b.HeadLocked.Value == 1
	s.Importance = d.within("importance", b.Importance.Or(fullImportance), fullImportance) / fullImportance
	if ch.Type != admxml.Objects {
		if f := ch.first; b.Position != f.Position || !slices.Equal(b.Labels, f.Labels) || b.Order != f.Order || b.Degree != f.Degree {
			d.log.Addf(bridge.ParameterIgnored, ch.label(), "a channel changes its speaker or harmonic over time, and keeps its first")
		}
		return nil
	}
	var err error
	if s.Position, err = d.readPosition(b); err != nil {
		return err
	}
	largest := math.Inf(1)
	if s.Position.Polar {
		largest, d.sawPolar = 360, true
	}
	s.Size = bridge.Size{
		Width:  d.within("width", b.Width.Value, largest),
		Depth:  d.within("depth", b.Depth.Value, math.Inf(1)),
		Height: d.within("height", b.Height.Value, largest),
	}
	s.Diffuse = d.within("diffuse", b.Diffuse.Value, 1)
	if b.ChannelLock.Value == 1 {
		s.Snap = bridge.Snap{On: true, Limited: b.MaxDistance.Given, Distance: d.within("maxDistance", b.MaxDistance.Value, math.Inf(1))}
	}
	if b.Divergence.Given {
		s.Divergence = d.readDivergence(b, s.Position.Polar)
	}
	s.Screen.Scaled = b.ScreenRef.Value == 1
	for _, edge := range b.EdgeLock {
		switch edge {
		case admxml.Left, admxml.Right:
			s.Screen.Horizontal = edges[edge]
		case admxml.Top, admxml.Bottom:
			s.Screen.Vertical = edges[edge]
		}
	}
	if len(b.Zones) > 0 {
		s.Zones, err = d.readZones(b)
	}
	return err
}

// within brings a value into the range from 0 to high.
func (d *decoder) within(name string, v, high float64) float64 {
	if v >= 0 && v <= high {
		return v
	}
	d.repairedBlock(name + " was out of range, and was brought within it")
	return min(max(v, 0), high)
}

func (d *decoder) repairedBlock(detail string) {
	d.log.Add(bridge.InputRepaired, bridge.Event{Element: d.current.label(), Detail: detail})
	if d.findings != nil {
		d.findings.Addf(ruleValue, d.placeOf(d.line, d.current.ID), "%s", detail)
	}
}

// readPosition goes by the coordinates present, and by the flag only when
// both systems are.
func (d *decoder) readPosition(b *admxml.Block) (bridge.Position, error) {
	c := &b.Position
	cartesian := c.Cartesian() && (!c.Polar() || b.Cartesian.Value == 1)
	switch {
	case cartesian && (!c[admxml.X].Given || !c[admxml.Y].Given), !cartesian && !c[admxml.Azimuth].Given:
		return bridge.Position{}, admxml.Errorf(b.Line,
			"a block of %s has no whole position, expected azimuth and elevation, or X and Y", d.current.ID)
	case c.Cartesian() && c.Polar():
		d.repairedBlock("a block has both kinds of coordinate, and its cartesian flag chose between them")
	case cartesian != (b.Cartesian.Value == 1):
		d.repairedBlock("the cartesian flag disagrees with the coordinates, which were believed")
	}
	if cartesian {
		return positionOf(c, false), nil
	}
	if !c[admxml.Elevation].Given {
		d.repairedBlock("a missing elevation was taken as 0")
	}
	p := positionOf(c, true)
	if tidy := tidyPolar(p); tidy != p {
		d.repairedBlock("a polar position was out of range, and was restated within it")
		return tidy, nil
	}
	return p, nil
}

func positionOf(c *admxml.Coordinates, polar bool) bridge.Position {
	if polar {
		return bridge.Polar(c[admxml.Azimuth].Value, c[admxml.Elevation].Value, c[admxml.Distance].Or(1))
	}
	return bridge.Cartesian(c[admxml.X].Value, c[admxml.Y].Value, c[admxml.Z].Value)
}

// firstAxis is where the three coordinates of a system begin.
func firstAxis(polar bool) admxml.Axis {
	if polar {
		return admxml.Azimuth
	}
	return admxml.X
}

func coordinatesOf(p bridge.Position) (c admxml.Coordinates) {
	for i, v := range p.Coordinates {
		c[int(firstAxis(p.Polar))+i] = admxml.Given(v)
	}
	return c
}

// tidyPolar returns the same direction with its angles in range.
func tidyPolar(p bridge.Position) bridge.Position {
	azimuth, elevation := p.Coordinates[0], p.Coordinates[1]
	if math.Abs(elevation) > 90 {
		if elevation = math.Remainder(elevation, 360); math.Abs(elevation) > 90 {
			azimuth, elevation = azimuth+180, math.Copysign(180, elevation)-elevation
		}
	}
	if math.Abs(azimuth) > 180 {
		azimuth = math.Remainder(azimuth, 360)
	}
	return bridge.Polar(azimuth, elevation, math.Abs(p.Coordinates[2]))
}

func (d *decoder) readDivergence(b *admxml.Block, polar bool) bridge.Divergence {
	v := bridge.Divergence{Amount: d.within("objectDivergence", b.Divergence.Value, 1)}
	switch {
	case !polar:
		v.Range = d.within("positionRange", b.PositionRange.Value, math.Inf(1))
	case b.AzimuthRange.Given:
		v.Range = d.within("azimuthRange", b.AzimuthRange.Value, 180)
	case v.Amount > 0:
		v.Range = defaultAzimuthRange
		d.log.Addf(bridge.InputAssumed, d.current.label(), "a divergence with no azimuthRange spreads by 45°, where some renderers take 0°")
	}
	return v
}

// readZones remembers its last answer, since zones seldom change.
func (d *decoder) readZones(b *admxml.Block) (bridge.Zones, error) {
	if slices.Equal(b.Zones, d.lastZones) {
		return d.lastExclude, nil
	}
	regions := make([]bridge.Region, len(b.Zones))
	for i, z := range b.Zones {
		r := bridge.Region{Name: z.Name, Polar: z.Min.Polar() || z.Max.Polar()}
		axes := 3
		if r.Polar {
			axes = 2
		}
		for j := range axes {
			axis := firstAxis(r.Polar) + admxml.Axis(j)
			if !z.Min[axis].Given || !z.Max[axis].Given {
				return bridge.Zones{}, admxml.Errorf(b.Line, "zone %q does not bound %v, expected a minimum and a maximum", z.Name, axis)
			}
			r.Min[j], r.Max[j] = z.Min[axis].Value, z.Max[axis].Value
		}
		regions[i] = r
	}
	d.lastZones, d.lastExclude = append(d.lastZones[:0], b.Zones...), bridge.ExcludeRegions(regions...)
	return d.lastExclude, nil
}
