package scenegen

import (
	"strconv"
	"strings"

	"github.com/mixbridge/mixbridge/bridge"
)

func (g *generator) timeline() {
	s := g.scene
	s.SampleRate = 48000
	if g.chance(0.08) {
		s.SampleRate = oneOf(g, 96000, 96000, 44100)
	}
	s.Length = int64(oneOf(g, 2000, 6000, g.between(1, 3000), g.between(1, 10000), g.between(1, 10000)))
	s.FrameRate = sometimes(g, 0.7, bridge.NewRate(24, 1), bridge.NewRate(24, 1), bridge.NewRate(25, 1), bridge.NewRate(30, 1),
		bridge.NewRate(48, 1), bridge.NewRate(60, 1), bridge.NewRate(120, 1), bridge.NewRate(24000, 1001), bridge.NewRate(30000, 1001))
	s.DropFrame = s.FrameRate == bridge.NewRate(30000, 1001) && g.chance(0.5)
	hour := 3600 * int64(s.SampleRate)
	s.Start = sometimes(g, 0.5, hour, hour-8*int64(s.SampleRate), int64(g.fraction()*float64(23*hour)))
	if g.chance(0.3) {
		s.FFOA = new(int64(g.between(0, int(s.Length)-1)))
	}
}

func (g *generator) description() {
	s := g.scene
	s.Title = sometimes(g, 0.4, "Night sky", `Été & <hiver>: "two"`)
	s.Language = sometimes(g, 0.3, "en", "pt-BR")
	if g.chance(0.1) {
		s.Screen = g.screen()
	}
	if g.chance(0.2) {
		g.playback()
	}
	if g.chance(0.05) {
		s.Show = &bridge.Show{Credits: bridge.Credits{Producer: "Dome Works", Copyright: "2026"}}
	}
	if g.chance(0.1) {
		s.Extras = []bridge.Extra{{Format: "foreign", Kind: "note", Description: "a note in a foreign format", Data: strings.NewReader("keep me")}}
	}
}

func (g *generator) screen() *bridge.Screen {
	if g.chance(0.3) {
		return &bridge.Screen{Centre: bridge.Cartesian(0, 1, g.number(0, 0.3)), Width: g.number(0.5, 1.5), Aspect: 2.39}
	}
	return &bridge.Screen{Centre: bridge.Polar(0, g.number(0, 10), 1), Width: g.number(30, 70), Aspect: 1.85}
}

func (g *generator) playback() {
	p := &g.scene.Playback
	p.Downmix = sometimes(g, 0.5, bridge.DownmixLoRo, bridge.DownmixProLogic, bridge.DownmixProLogicII, bridge.DownmixDirect)
	p.Warp = sometimes(g, 0.5, bridge.WarpNormal, bridge.WarpWarping, bridge.WarpProLogicIIx, bridge.WarpLoRo)
	p.PhaseShift, p.BedDistribution = sometimes(g, 0.4, bridge.On, bridge.Off), sometimes(g, 0.4, bridge.On, bridge.Off)
	for g.chance(0.4) {
		p.Trims[g.between(0, len(p.Trims)-1)] = bridge.Trim{
			Manual: true, Centre: oneOf(g, 0, -3, 1.5), Surround: oneOf(g, 0, -3, -4.5, g.number(-12, 0)), Height: oneOf[float64](g, 0, -6),
			OverheadBalance: oneOf(g, 0, 1, -0.5), ListenerBalance: oneOf(g, 0, g.number(-1, 1)),
		}
	}
}

// programmes deals the elements out among programmes and their alternatives.
// The first element always plays.
func (g *generator) programmes() {
	s := g.scene
	if !g.chance(0.25) {
		return
	}
	elements := s.Elements()
	for i := range g.between(1, 3) {
		number := strconv.Itoa(i + 1)
		p := bridge.Programme{ID: "P" + number, Name: s.Title, Language: s.Language, Elements: []string{elements[0].ID}}
		if i > 0 {
			p.Name, p.Language = "Version "+number, sometimes(g, 0.7, "de", "fr")
			p.Start = sometimes(g, 0.2, new(s.Start+int64(s.SampleRate)))
			p.Screen = sometimes(g, 0.2, g.screen())
		}
		var choice bridge.Switch
		for _, e := range elements[1:] {
			switch fate := g.between(0, 5); {
			case fate < 3 || len(elements) > 100:
				p.Elements = append(p.Elements, e.ID)
			case fate < 5 && i == 0:
				choice.Options = append(choice.Options, bridge.Option{ID: "O" + e.ID, Name: "Option " + e.ID, Elements: []string{e.ID}})
			}
		}
		if len(choice.Options) > 0 {
			p.Switches = []bridge.Switch{choice}
		}
		s.Programmes = append(s.Programmes, p)
	}
}
