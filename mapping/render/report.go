package render

import (
	"slices"
	"sync/atomic"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/mapping/render/internal/pan"
)

// trimLayouts names the layout of each of bridge.Playback's trims. Those with
// two ear-level speakers and heights have no name.
var trimLayouts = [...]string{"2.0", "5.1", "7.1", "", "5.1.2", "7.1.2", "", "5.1.4", "7.1.4"}

// reportScene logs what is left out whatever the sound.
func (r *rendering) reportScene(scene *bridge.Scene) {
	for _, u := range scene.Unsupported {
		r.log.Addf(bridge.ContentUnsupported, u.Label(), "%s content cannot be rendered", u.Kind)
	}
	for _, f := range scene.Fields {
		if f.NFCDistance != 0 {
			r.log.Addf(bridge.RenderIgnored, f.Label(), "the near-field distance of a sound field")
		}
		if f.ScreenScaled && scene.Screen != nil {
			r.log.Addf(bridge.RenderIgnored, f.Label(), "the scaling of a sound field with the screen")
		}
	}
	for i, trim := range scene.Playback.Trims {
		layout, ok := bridge.ParseLayout(trimLayouts[i])
		if ok && trim.Manual && trim != (bridge.Trim{Manual: true}) && slices.Equal(layout.Speakers(), r.layout.Speakers()) {
			r.log.Addf(bridge.RenderIgnored, "", "the mixer's Dolby trims for %s", layout.Name)
		}
	}
}

// reported remembers what has been logged about a part, by any reader.
type reported struct{ sound, snap, zones, headLock, screen atomic.Bool }

func (r *rendering) reportOnce(done *atomic.Bool, code bridge.Code, p *part, detail string) {
	if !done.Load() && !done.Swap(true) {
		// Whoever chose a layout chose to do without what it has no output for.
		r.log.Add(code, bridge.Event{Element: p.element, Detail: detail, Accepted: code == bridge.RenderOmitted})
	}
}

// reportState logs what the render cannot follow in a state that is heard.
func (r *rendering) reportState(p *part, s *bridge.State) {
	if s.Gain == 0 {
		return
	}
	object, ambix := p.route == nil, r.layout.Order > 0
	if object && s.Screen.Scaled && r.screen != nil && !pan.UsableScreen(r.screen) {
		r.reportOnce(&p.reported.screen, bridge.RenderIgnored, p, "scaling from a reference screen that has no area or lies behind the listener")
	}
	if object && ambix && s.Snap.On {
		r.reportOnce(&p.reported.snap, bridge.RenderIgnored, p, "snap, since AmbiX has no speakers")
	}
	if object && ambix && s.Zones != (bridge.Zones{}) {
		r.reportOnce(&p.reported.zones, bridge.RenderIgnored, p, "zones, since AmbiX has no speakers")
	}
	if ambix && s.HeadLocked {
		r.reportOnce(&p.reported.headLock, bridge.RenderIgnored, p, "head lock, since all of an AmbiX field turns together")
	}
}

// reportLost logs a part with no output, if these samples of it hold sound.
func (r *rendering) reportLost(p *part, samples []float32) {
	if slices.ContainsFunc(samples, func(v float32) bool { return v != 0 }) {
		r.reportOnce(&p.reported.sound, bridge.RenderOmitted, p, p.loss)
	}
}
