// Package scenegen builds short random scenes for tests.
//
// Every choice is drawn through pgregory.net/rapid, and a draw of zero is the
// plain choice, so a scene that fails a test shrinks to the few features that
// matter.
package scenegen

import (
	"strconv"

	"pgregory.net/rapid"

	"github.com/mixbridge/mixbridge/bridge"
)

// Any generates scenes that use every feature of bridge.Scene.
func Any() *rapid.Generator[*bridge.Scene] {
	return rapid.Custom(func(t *rapid.T) *bridge.Scene {
		g := &generator{t: t, scene: &bridge.Scene{}, audio: &Audio{}}
		g.scene.Audio = g.audio
		g.timeline()
		g.audio.Coding = oneOf(g, bridge.Int24, bridge.Int24, bridge.Int24, bridge.Int24, bridge.Int32, bridge.Float32)
		g.elements()
		g.description()
		g.programmes()
		return g.scene
	})
}

// Plain generates scenes that every object format holds, but for rounding: a
// 7.1.2 bed, and objects that jump or glide briefly about the room.
func Plain() *rapid.Generator[*bridge.Scene] {
	return rapid.Custom(func(t *rapid.T) *bridge.Scene {
		g := &generator{t: t, scene: &bridge.Scene{SampleRate: 48000}, audio: &Audio{}}
		s := g.scene
		s.Audio, s.Length = g.audio, 2000*int64(g.between(1, 6))
		s.Beds = []bridge.Bed{{Element: bridge.Element{ID: "bed"}}}
		for _, speaker := range bridge.LayoutSpeakers("7.1.2") {
			s.Beds[0].Channels = append(s.Beds[0].Channels, bridge.Channel{Speaker: speaker, Signal: bridge.Signal{Track: g.newTrack()}})
		}
		for i := range g.between(1, 5) {
			s.Objects = append(s.Objects, bridge.Object{
				Element: bridge.Element{ID: "object" + strconv.Itoa(i+1)},
				Signal:  bridge.Signal{Track: g.newTrack(), Blocks: g.plainBlocks()},
			})
		}
		return s
	})
}

type generator struct {
	t     *rapid.T
	scene *bridge.Scene
	audio *Audio
	ids   int
}

var draws = rapid.Uint32()

// fraction returns a number from 0 up to 1. Rapid favours small draws, so they
// are spread out by the golden ratio, which leaves 0 where it is.
func (g *generator) fraction() float64 {
	return float64(draws.Draw(g.t, "draw")*0x9e3779b9) / (1 << 32)
}

func (g *generator) chance(p float64) bool { return g.fraction() >= 1-p }

// between returns an integer from low to high, inclusive.
func (g *generator) between(low, high int) int { return low + int(g.fraction()*float64(high-low+1)) }

// number returns one from low to high, and often one of those two.
func (g *generator) number(low, high float64) float64 {
	return low + min(max(g.fraction()*1.2-0.1, 0), 1)*(high-low)
}

func oneOf[T comparable](g *generator, choices ...T) T { return choices[g.between(0, len(choices)-1)] }

// sometimes returns one of the choices with some chance, and else the zero value.
func sometimes[T comparable](g *generator, p float64, choices ...T) (choice T) {
	if g.chance(p) {
		return oneOf(g, choices...)
	}
	return choice
}
