package scenegen

import "github.com/mixbridge/mixbridge/bridge"

// blocks lays out blocks of every length, with ramps and gaps. Change makes
// each state from the one before.
func (g *generator) blocks(change func(*bridge.State)) bridge.BlockList {
	var list bridge.BlockList
	state, length := bridge.PlainState(bridge.C.Room()), g.scene.Length
	for at, left := int64(0), g.between(1, 6); left > 0 && at < length; left-- {
		if g.chance(0.15) {
			at = min(at+g.duration(), length)
		}
		end := length
		if left > 1 || g.chance(0.15) {
			end = min(at+g.duration(), length)
		}
		change(&state)
		list = append(list, bridge.Block{Start: at, End: end, Ramp: min(oneOf(g, 0, 0, 250, length, length, g.duration()), end-at), State: state})
		at = end
	}
	return list
}

func (g *generator) duration() int64 {
	return int64(oneOf(g, 1000, 250, 0, g.between(1, 40), g.between(1, 700), g.between(1, 4000), g.between(1, 4000)))
}

// levels changes what bed channels and objects have in common.
func (g *generator) levels(s *bridge.State) {
	if g.chance(0.25) {
		s.Gain = oneOf(g, 1, 0, 0.5, g.number(0.001, 1), g.number(0.001, 1), g.number(1, 3), -1)
	}
	if g.chance(0.15) {
		s.Diffuse = oneOf(g, 0, 1, g.fraction())
	}
	if g.chance(0.1) {
		s.Importance = oneOf(g, 1, 0.5, g.number(0, 1))
	}
	if g.chance(0.05) {
		s.HeadLocked = !s.HeadLocked
	}
}

func (g *generator) objectBlocks() bridge.BlockList {
	polar, first := g.chance(0.25), true
	return g.blocks(func(s *bridge.State) {
		if g.chance(0.02) {
			polar, first = !polar, true
			s.Size, s.Divergence = bridge.Size{}, bridge.Divergence{}
		}
		if first || !g.chance(0.2) {
			s.Position, first = g.position(polar), false
		}
		g.levels(s)
		g.shape(s)
	})
}

func (g *generator) position(polar bool) bridge.Position {
	if polar {
		return bridge.Polar(g.number(-180, 180), oneOf(g, 0, g.number(0, 90), g.number(-90, 90)), oneOf(g, 1, 1, 1, g.number(0, 1.5)))
	}
	if g.chance(0.15) {
		return bridge.Cartesian(g.number(-1.3, 1.3), g.number(-1.3, 1.3), g.number(-1.1, 1.1))
	}
	return bridge.Cartesian(g.number(-1, 1), g.number(-1, 1), g.number(0, 1))
}

func (g *generator) shape(s *bridge.State) {
	across, reach := 1.0, 1.0
	if s.Position.Polar {
		across, reach = 360, 120
	}
	if g.chance(0.25) {
		s.Size = bridge.Size{Width: g.number(0, across), Depth: g.number(0, 1), Height: g.number(0, across)}
		if !s.Position.Polar && !g.chance(0.4) {
			s.Size = bridge.Cube(s.Size.Width)
		}
	}
	if g.chance(0.08) {
		s.Divergence = bridge.Divergence{Amount: g.number(0, 1), Range: g.number(0, reach)}
	}
	if g.chance(0.2) {
		s.Snap = oneOf(g, bridge.Snap{}, bridge.Snap{On: true}, bridge.Snap{On: true, Limited: true, Distance: g.number(0, 2.2)})
	}
	if g.chance(0.25) {
		s.Zones = g.zones()
	}
	if g.chance(0.06) {
		s.Screen = bridge.ScreenLink{
			Scaled:     g.chance(0.5),
			Horizontal: sometimes(g, 0.5, bridge.LeftEdge, bridge.RightEdge),
			Vertical:   sometimes(g, 0.3, bridge.BottomEdge, bridge.TopEdge),
		}
	}
}

func (g *generator) zones() bridge.Zones {
	var nine [9]float64
	var fine [19]float64
	fill := func(gains []float64) {
		for i := range gains {
			gains[i] = oneOf(g, 1, 0, g.fraction())
		}
	}
	switch g.between(0, 5) {
	case 2:
		fill(nine[:])
		return bridge.ZoneGains(nine)
	case 3:
		fill(nine[:])
		fill(fine[:])
		return bridge.FineZoneGains(nine, fine)
	case 4:
		return bridge.ExcludeRegions(bridge.Region{Name: "Box", Min: [3]float64{-1, g.number(-1, 0), -1}, Max: [3]float64{g.number(-1, 1), 1, 1}})
	case 5:
		return bridge.ExcludeRegions(bridge.Region{Polar: true, Min: [3]float64{g.number(-180, 0), -90}, Max: [3]float64{g.number(0, 180), 20}})
	}
	return oneOf(g, bridge.ZonePresets()...).Zones()
}

// plainBlocks tile the scene. Each outlasts a pan sub-block and any glide.
func (g *generator) plainBlocks() bridge.BlockList {
	const shortest = 600
	var list bridge.BlockList
	for at, length := int64(0), g.scene.Length; at < length; at = list[len(list)-1].End {
		b := bridge.Block{Start: at, End: at + int64(g.between(shortest, 4000)), Ramp: oneOf[int64](g, 0, 100, 250)}
		if b.End > length-shortest {
			b.End = length
		}
		b.State = bridge.PlainState(bridge.Cartesian(g.number(-1, 1), g.number(-1, 1), g.number(0, 1)))
		b.Size, b.Snap.On = bridge.Cube(sometimes(g, 0.3, g.number(0, 1))), g.chance(0.3)
		b.Zones = sometimes(g, 0.4, bridge.ZonePresets()...).Zones()
		list = append(list, b)
	}
	return list
}
