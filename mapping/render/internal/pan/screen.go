package pan

import (
	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/coords"
)

// A screen moves objects from the picture that they were mixed to onto the
// default one (BS.2127 sections 7.3.3 and 7.3.4).
type screen struct {
	reference, actual coords.Edges
	// wideHeights says that the upper corners of the room are at 45°, not the
	// 30° that the conversion from polar positions assumes.
	wideHeights bool
}

// UsableScreen reports whether a screen has edges that can be scaled from:
// in order, and not across the back of the room.
func UsableScreen(s *bridge.Screen) bool {
	e := coords.ScreenEdges(s)
	return e.Right < e.Left && e.Bottom < e.Top
}

func (r *Rig) newScreen(reference *bridge.Screen) screen {
	if !UsableScreen(reference) {
		reference = nil
	}
	return screen{coords.ScreenEdges(reference), coords.ScreenEdges(nil), r.named && r.find(bridge.Ltf) != nil}
}

func (s *screen) place(p bridge.Position, link bridge.ScreenLink) bridge.Position {
	if link.Scaled {
		from, to := s.reference, s.actual
		q := coords.ToPolar(p)
		c := &q.Coordinates
		c[0] = interpolate(c[0], knot{-180, -180}, knot{from.Right, to.Right}, knot{from.Left, to.Left}, knot{180, 180})
		c[1] = interpolate(c[1], knot{-90, -90}, knot{from.Bottom, to.Bottom}, knot{from.Top, to.Top}, knot{90, 90})
		p = s.restore(q, p.Polar)
	}
	if link.Horizontal != bridge.NoEdge || link.Vertical != bridge.NoEdge {
		p = s.restore(s.actual.Lock(coords.ToPolar(p), link), p.Polar)
	}
	return p
}

// restore returns a polar position to the object's own coordinate system.
func (s *screen) restore(p bridge.Position, polar bool) bridge.Position {
	if polar {
		return p
	}
	if c := &p.Coordinates; s.wideHeights {
		corner := interpolate(c[1], knot{0, 30}, knot{30, 20}, knot{90, 30})
		c[0] = interpolate(c[0], knot{-180, -180}, knot{-30, -corner}, knot{30, corner}, knot{180, 180})
	}
	return coords.ToCartesian(p)
}
