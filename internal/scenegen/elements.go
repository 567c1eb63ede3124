package scenegen

import (
	"slices"
	"strconv"

	"github.com/mixbridge/mixbridge/bridge"
)

func (g *generator) elements() {
	s := g.scene
	for range oneOf(g, 0, 1, 1, 1, 2, 3) {
		s.Beds = append(s.Beds, g.bed())
	}
	for range g.between(0, 4) {
		s.Objects = append(s.Objects, bridge.Object{Element: g.element(), Signal: g.signal(g.track(), g.objectBlocks())})
	}
	if len(s.Beds)+len(s.Objects) == 0 {
		s.Objects = []bridge.Object{{Element: g.element(), Signal: g.signal(g.newTrack(), g.objectBlocks())}}
	}
	if g.chance(0.04) {
		g.crowd()
	}
	if g.chance(0.06) {
		s.Fields = append(s.Fields, g.field())
	}
	if g.chance(0.06) {
		s.Unsupported = append(s.Unsupported, bridge.Unsupported{Element: g.element(), Kind: "Binaural", Tracks: []int{g.newTrack(), g.newTrack()}})
	}
	if g.chance(0.15) {
		g.newTrack() // which nothing plays
	}
}

func (g *generator) element() bridge.Element {
	g.ids++
	number := strconv.Itoa(g.ids)
	return bridge.Element{
		ID:      "E" + number,
		Name:    sometimes(g, 0.6, "Rain "+number, "Steps "+number, "Twin", `Café <&> "`+number+`": #雨`),
		Group:   sometimes(g, 0.2, "DX", "Music stem"),
		Content: sometimes(g, 0.2, bridge.Dialogue, bridge.Music, bridge.Effects, bridge.Foley, bridge.Ambience, bridge.Music|bridge.Effects),
	}
}

func (g *generator) signal(track int, blocks bridge.Blocks) bridge.Signal {
	return bridge.Signal{
		Track: track, Blocks: blocks, TrimBypass: g.chance(0.04),
		Headphones: bridge.Headphones{
			Mode:     sometimes(g, 0.08, bridge.BinauralOff, bridge.BinauralNear, bridge.BinauralMid, bridge.BinauralFar),
			Tracking: sometimes(g, 0.04, bridge.SceneRelative, bridge.HeadRelative),
		},
	}
}

func (g *generator) bed() bridge.Bed {
	bed := bridge.Bed{Element: g.element()}
	speakers := bridge.LayoutSpeakers(oneOf(g, "1.0", "2.0", "2.0", "5.1", "5.1", "7.1", "7.1.2", "7.1.2", "5.1.4", "7.1.4", "4+5+1", "3+7+0"))
	for g.chance(0.2) {
		if extra := oneOf(g, append(bridge.Speakers(), "", "", "", "")...); !slices.Contains(speakers, extra) {
			speakers = slices.Insert(speakers, g.between(0, len(speakers)), extra)
		}
	}
	for _, speaker := range speakers {
		c := bridge.Channel{Speaker: speaker}
		var blocks bridge.Blocks
		if g.chance(0.1) {
			blocks = g.blocks(g.levels)
		}
		if c.Signal = g.signal(g.track(), blocks); speaker == "" {
			c.Position, c.SourceLabel = g.position(g.chance(0.5)), sometimes(g, 0.5, "Balcony")
		}
		bed.Channels = append(bed.Channels, c)
	}
	return bed
}

// crowd adds more objects than Dolby's formats hold. Most take turns.
func (g *generator) crowd() {
	const turns = 4
	length, together := int(g.scene.Length), g.chance(0.25)
	for i := range g.between(118, 132) {
		from, to := i%turns*length/turns, (i%turns+1)*length/turns
		if together {
			from, to = 0, length
		}
		state := bridge.PlainState(bridge.Cartesian(float64(i%11)/5-1, float64(i%7)/3-1, float64(i%3)/2))
		signal := bridge.Signal{Track: g.burst(from, to), Blocks: bridge.BlockList{{End: g.scene.Length, State: state}}}
		if g.chance(0.05) {
			signal.Blocks = g.objectBlocks()
		}
		g.ids++
		g.scene.Objects = append(g.scene.Objects, bridge.Object{Element: bridge.Element{ID: "E" + strconv.Itoa(g.ids)}, Signal: signal})
	}
}

func (g *generator) field() bridge.Field {
	f := bridge.Field{
		Element: g.element(), Normalization: oneOf(g, bridge.SN3D, bridge.N3D, bridge.FuMa),
		NFCDistance: sometimes(g, 0.2, 1.5), ScreenScaled: g.chance(0.2),
	}
	for order := range g.between(1, 2) + 1 {
		for degree := -order; degree <= order; degree++ {
			var blocks bridge.Blocks
			if g.chance(0.1) {
				blocks = g.blocks(g.levels)
			}
			f.Components = append(f.Components, bridge.Component{Signal: bridge.Signal{Track: g.newTrack(), Blocks: blocks}, Order: order, Degree: degree})
		}
	}
	return f
}
