package coords

import "github.com/mixbridge/mixbridge/bridge"

// Edges are the azimuths of a screen's sides and the elevations of its bottom
// and top.
type Edges struct{ Left, Right, Bottom, Top float64 }

var defaultScreen = bridge.Screen{Centre: bridge.Polar(0, 0, 1), Width: 58, Aspect: 1.78}

// ScreenEdges returns the edges of a screen; nil is the default screen of
// BS.2076.
func ScreenEdges(screen *bridge.Screen) Edges {
	if screen == nil {
		screen = &defaultScreen
	}
	c := screen.Centre.Coordinates
	centre, right, up, half := Vector(c), Vector{1, 0, 0}, Vector{0, 0, 1}, screen.Width/2
	if screen.Centre.Polar {
		right, centre, up = Frame(c[0], c[1])
		centre, half = centre.Scale(c[2]), c[2]*tan(screen.Width/2)
	}
	var e Edges
	e.Left, _ = centre.Sub(right.Scale(half)).Angles()
	e.Right, _ = centre.Add(right.Scale(half)).Angles()
	_, e.Bottom = centre.Sub(up.Scale(half / screen.Aspect)).Angles()
	_, e.Top = centre.Add(up.Scale(half / screen.Aspect)).Angles()
	return e
}

// Lock moves a polar position to the edges that link names.
func (e Edges) Lock(p bridge.Position, link bridge.ScreenLink) bridge.Position {
	switch link.Horizontal {
	case bridge.LeftEdge:
		p.Coordinates[0] = e.Left
	case bridge.RightEdge:
		p.Coordinates[0] = e.Right
	}
	switch link.Vertical {
	case bridge.BottomEdge:
		p.Coordinates[1] = e.Bottom
	case bridge.TopEdge:
		p.Coordinates[1] = e.Top
	}
	return p
}
