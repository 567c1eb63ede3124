package adm

import (
	"math"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/admxml"
)

// Decimals of interpolationLength. Nine keep a ramp exact to the sample at any rate.
const (
	dolbyRampDecimals  = 6
	strictRampDecimals = 9
)

// A blockWriter turns the blocks of one signal into those of its channel.
type blockWriter struct {
	*encoder
	plan   *signalPlan
	placed bool // the signal is an object
	out    admxml.Block
	before bridge.Block
	count  int64
	glide  admxml.Time

	zones    bridge.Zones // those that excluded stands for
	excluded []admxml.Zone
	runs     []run // those not yet passed
	inRun    bool  // runs[0] has been written
}

// writeBlocks is the admxml.Blocks of the document.
func (e *encoder) writeBlocks(c *admxml.Channel, emit func(*admxml.Block) error) error {
	p := e.signals[c]
	w := &blockWriter{encoder: e, plan: p, placed: c.Type == admxml.Objects, before: bridge.Block{End: -1}}
	w.glide = admxml.Seconds(dolbyGlide, dolbyRate, dolbyRampDecimals)
	if p.unknown != nil {
		w.runs = p.unknown.runs
	}
	blocks, plain := p.Blocks, bridge.PlainState(bridge.C.Room())
	switch {
	case blocks == nil:
		blocks = bridge.BlockList{{End: e.scene.Length, State: plain}}
	case blocks.Len() == 0:
		blocks = bridge.BlockList{{State: plain}} // a channel must have a block; this one plays nothing
	}
	err := bridge.EachBlock(blocks, func(b *bridge.Block) error {
		if w.count%4096 == 0 && e.ctx.Err() != nil {
			return e.ctx.Err()
		}
		paused := w.count > 0 && b.Start > w.before.End
		if paused && c.Type == admxml.DirectSpeakers {
			e.log.Addf(bridge.OutputNote, p.element.Label(), "a gap between the blocks of a bed, of which the EBU's renderer warns (%s silences the audio instead)", versionFlag)
		}
		if paused && w.placed {
			// Renderers expect an object's blocks to join, so a gap is a mute.
			gap := bridge.Block{Start: w.before.End, End: b.Start, State: resting(w.before.State)}
			w.convert(&gap, false)
			if err := emit(&w.out); err != nil {
				return err
			}
			w.before, b.Ramp = gap, 0
		}
		w.convert(b, blocks.Len() == 1)
		w.before, w.count = *b, w.count+1
		return emit(&w.out)
	})
	for len(w.runs) > 0 {
		w.passRun()
	}
	return err
}

func (w *blockWriter) convert(b *bridge.Block, only bool) {
	out := &w.out
	*out = w.plan.fixed
	if whole := only && b.Start == 0 && b.End == w.scene.Length; !whole || w.dolby && w.placed {
		out.Start, out.Duration = w.span(b.Start, b.End)
	}
	out.Gain, out.HeadLocked = unless(b.Gain, 1), unless(flag(b.HeadLocked), 0)
	out.Importance = unless(math.Round(b.Importance*fullImportance), fullImportance)
	if w.dolby && b.Gain == 0 {
		out.Importance = admxml.Given(0)
	}
	w.setRamp(b)
	w.setUnknown(b)
	if w.placed {
		w.setState(&b.State)
	} else if b.Diffuse != 0 {
		w.log.Addf(bridge.ParameterIgnored, w.plan.element.Label(), "ADM has no diffuseness for speakers or sound fields")
	}
}

func (w *blockWriter) setRamp(b *bridge.Block) {
	out, follows := &w.out, w.before.End == b.Start
	switch {
	case w.dolby && w.placed:
		out.Jump, out.Interpolation = admxml.Given(1), w.glide
		if w.count == 0 {
			out.Interpolation = admxml.Seconds(0, dolbyRate, dolbyRampDecimals)
		}
	case !follows, w.placed && b.Ramp == b.End-b.Start, !w.placed && !isFade(b, &w.before.State):
	default:
		if out.Jump = admxml.Given(1); b.Ramp > 0 {
			out.Interpolation = admxml.Seconds(b.Ramp, w.scene.SampleRate, strictRampDecimals)
		}
		if !w.placed {
			w.log.Addf(bridge.OutputNote, w.plan.element.Label(), "jumpPosition of BS.2076-3 for a fade, which older renderers play as a step")
		}
	}
}

func (e *encoder) setPosition(out *admxml.Block, p bridge.Position) {
	if p.Polar {
		p = tidyPolar(p)
	}
	out.Position, out.Cartesian = coordinatesOf(p), unless(flag(!p.Polar), 0)
	if e.dolby && !p.Polar {
		out.Position[admxml.Z] = unless(p.Coordinates[2], 0)
	}
}

func (w *blockWriter) setState(s *bridge.State) {
	out, polar := &w.out, s.Position.Polar
	w.setPosition(out, s.Position)
	out.Width, out.Depth, out.Height = unless(s.Size.Width, 0), unless(s.Size.Depth, 0), unless(s.Size.Height, 0)
	out.Diffuse, out.ScreenRef = unless(s.Diffuse, 0), unless(flag(s.Screen.Scaled), 0)
	if s.Snap.On {
		out.ChannelLock, out.MaxDistance = admxml.Given(1), admxml.Number{Value: s.Snap.Distance, Given: s.Snap.Limited}
	}
	if s.Divergence != (bridge.Divergence{}) {
		out.Divergence = admxml.Given(s.Divergence.Amount)
		out.AzimuthRange = admxml.Number{Value: s.Divergence.Range, Given: polar}
		out.PositionRange = admxml.Number{Value: s.Divergence.Range, Given: !polar}
	}
	vertical := admxml.Z
	if polar {
		vertical = admxml.Elevation
	}
	for edge, own := range edges {
		if own == s.Screen.Horizontal {
			out.EdgeLock[firstAxis(polar)] = admxml.Edge(edge)
		}
		if own == s.Screen.Vertical {
			out.EdgeLock[vertical] = admxml.Edge(edge)
		}
	}
	if s.Zones != w.zones {
		w.setZones(s.Zones)
	}
	out.Zones = w.excluded
}

func (w *blockWriter) setZones(zones bridge.Zones) {
	regions, ok := zones.Regions()
	if !ok {
		w.log.Addf(bridge.ParameterIgnored, w.plan.element.Label(), "ADM has no gains for zones")
	}
	w.zones, w.excluded = zones, w.excluded[:0]
	for _, r := range regions {
		z := admxml.Zone{Name: r.Name}
		z.Min, z.Max = coordinatesOf(bridge.Position{Polar: r.Polar, Coordinates: r.Min}), coordinatesOf(bridge.Position{Polar: r.Polar, Coordinates: r.Max})
		z.Min[admxml.Distance], z.Max[admxml.Distance] = admxml.Number{}, admxml.Number{}
		w.excluded = append(w.excluded, z)
	}
}

// setUnknown gives a block the unknown XML of the source's blocks at its time.
func (w *blockWriter) setUnknown(b *bridge.Block) {
	if len(w.runs) == 0 {
		return
	}
	kept := w.plan.unknown
	key := blockKey(b) - 2*kept.zero
	for !kept.uniform && len(w.runs) > 0 && w.runs[0].last < key {
		w.passRun()
	}
	if len(w.runs) > 0 && (kept.uniform || w.runs[0].first <= key) {
		w.out.Unknown, w.inRun = w.runs[0].Unknown, true
	}
}

func (w *blockWriter) passRun() {
	if !w.inRun {
		w.log.Addf(bridge.ExtraLost, w.plan.element.Label(), "unknown XML of blocks that were merged or left out")
	}
	w.runs, w.inRun = w.runs[1:], false
}
