// Package render plays a scene on a layout of loudspeakers, or encodes it as
// AmbiX, by the rules of ITU-R BS.2127.
//
// Each block of an object gives a gain for every speaker, and the gains, not
// the positions, ramp from one block to the next. Bed channels go to their own
// speakers or are folded down, and Ambisonic fields are decoded. Diffuse sound
// takes a second path, through an all-pass filter that differs for each
// speaker. The standard knows only the layouts of ITU-R BS.2051; a venue's own
// rig is closed with imaginary speakers, so that every direction sounds.
package render

import (
	"fmt"
	"sync"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/mapping/render/internal/pan"
)

// New returns every bed, object and field of a scene, played together on a
// layout. Select a programme first. The scene must stay open and unchanged.
//
// The audio is Float32, with a track for each channel of the layout. It is
// neither clipped nor delayed, and is silent from the scene's length on.
// Readers give the same samples wherever they start and however much they read
// at a time. A channel of 24-bit or float samples that has its own speaker to
// itself, at unity gain, comes out exactly.
//
// What the render leaves out is logged once, however often it is read. Losses
// that depend on the sound, such as an LFE channel with no output, are known
// only when that sound has been read.
func New(scene *bridge.Scene, layout bridge.Layout, log *bridge.Log) (bridge.Audio, error) {
	rig, err := pan.NewRig(layout)
	if err != nil {
		return nil, err
	}
	r := &rendering{
		source: scene.Audio, length: scene.Length, screen: scene.Screen,
		layout: layout, rig: rig, diffusers: rig.Diffusers(), log: log,
	}
	for _, d := range r.diffusers {
		r.filters = append(r.filters, sync.OnceValue(func() *transform { return response(d.Seed) }))
	}
	if err := r.addParts(scene); err != nil {
		return nil, err
	}
	r.reportScene(scene)
	return r, nil
}

// A rendering is all that the readers of one render share.
type rendering struct {
	source    bridge.Audio
	length    int64
	screen    *bridge.Screen
	layout    bridge.Layout
	rig       *pan.Rig
	parts     []*part
	diffusers []pan.Diffuser
	filters   []func() *transform
	log       *bridge.Log
}

// A part is one signal of the scene.
type part struct {
	element string
	track   int
	blocks  bridge.Blocks
	// route is nil for an object, whose gains follow its blocks.
	route *pan.Route
	// loss says what is left out, if the route leads nowhere.
	loss     string
	reported reported
}

func (r *rendering) addParts(scene *bridge.Scene) error {
	for element, signal := range scene.Signals() {
		if signal.Track < bridge.NoTrack || signal.Track >= scene.Audio.Tracks() {
			return fmt.Errorf("%s plays track %d, expected one of the %d in the audio", element.Label(), signal.Track+1, scene.Audio.Tracks())
		}
	}
	for i := range scene.Beds {
		bed := &scene.Beds[i]
		for j, route := range r.rig.Bed(bed) {
			r.addPart(bed.Element, bed.Channels[j].Signal, &route, "the LFE channel, since "+r.layout.Name+" has no output for it")
		}
	}
	for _, o := range scene.Objects {
		if o.Blocks == nil {
			return fmt.Errorf("object %s has no blocks", o.Label())
		}
		r.addPart(o.Element, o.Signal, nil, "")
	}
	for i := range scene.Fields {
		field := &scene.Fields[i]
		routes, err := r.rig.Field(field)
		if err != nil {
			return bridge.DoesNotFit("sound field %s: %w", field.Label(), err)
		}
		for j, route := range routes {
			r.addPart(field.Element, field.Components[j].Signal, &route, fmt.Sprintf("Ambisonic components above order %d", r.layout.Order))
		}
	}
	return nil
}

func (r *rendering) addPart(element bridge.Element, signal bridge.Signal, route *pan.Route, loss string) {
	if signal.Track == bridge.NoTrack {
		return
	}
	p := &part{element: element.Label(), track: signal.Track, blocks: signal.Blocks, route: route}
	if p.blocks == nil {
		p.blocks = bridge.BlockList{{End: r.length, State: bridge.PlainState(bridge.Position{})}}
	}
	if route != nil && route.Lost() {
		p.loss = loss
	}
	if route != nil && route.Spread {
		r.log.Add(bridge.LFESpread, bridge.Event{Element: p.element})
	}
	r.parts = append(r.parts, p)
}

func (r *rendering) Tracks() int { return r.rig.Channels() }

func (r *rendering) Encoding() bridge.Encoding { return bridge.Float32 }
