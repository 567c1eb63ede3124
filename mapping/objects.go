package mapping

import (
	"math"

	"github.com/mixbridge/mixbridge/bridge"
)

// fitObjects settles each slot's audio in turn, then fits the blocks of several
// at once. Losses are logged in the order of the slots, so the report is repeatable.
func (f *fitter) fitObjects() error {
	surveys, err := f.surveyObjects(f.scene.Objects)
	if err != nil {
		return err
	}
	if surveys, err = f.splitDivergence(surveys); err != nil {
		return err
	}
	slots, err := f.assignSlots()
	if err != nil {
		return err
	}
	objects, streams := make([]bridge.Object, len(slots)), make([]stream, len(slots))
	for i, members := range slots {
		if len(members) == 1 {
			objects[i], streams[i], err = f.ownSlot(members[0].Object, surveys[members[0].index])
		} else {
			objects[i], streams[i], err = f.shareSlot(members)
		}
		if err != nil {
			return err
		}
	}
	losses := make([]tally, len(slots))
	err = inParallel(len(slots), func(i int) (err error) {
		objects[i].Blocks, err = f.fitBlocks(streams[i], &losses[i])
		return err
	})
	for i, members := range slots {
		losses[i].flush(f.log, labelsOf(members)...)
	}
	f.scene.Objects = objects
	return err
}

func (f *fitter) surveyObjects(objects []bridge.Object) ([]survey, error) {
	surveys := make([]survey, len(objects))
	return surveys, inParallel(len(objects), func(i int) (err error) {
		if err = f.ctx.Err(); err == nil {
			surveys[i], err = surveyBlocks(objects[i].Blocks, f.audible, f.limits.Objects.Gain)
		}
		return err
	})
}

// objectRoom returns how many objects the target holds beside the beds.
func (f *fitter) objectRoom() int {
	if f.limits.MaxSignals == 0 {
		return f.limits.Objects.Max
	}
	return max(min(f.limits.Objects.Max, f.limits.MaxSignals-channelCount(f.scene.Beds)), 0)
}

// ownSlot settles the audio of an object that has a slot to itself, and returns
// the blocks that are left to fit.
func (f *fitter) ownSlot(o bridge.Object, found survey) (_ bridge.Object, _ stream, err error) {
	limits := f.limits.Objects
	blocks := read(o.Blocks)
	if found.gainRefused && limits.Gain.Mute && limits.Timing.SubBlocks != nil {
		if found.gainRefused, err = f.exceedsMutes(blocks); err != nil {
			return o, nil, err
		}
	}
	if found.gainRefused {
		f.gainToAudio(o.Label(), &o.Signal, found)
		blocks = blocks.each(unityGain)
	} else if found.gaps && !limits.Timing.Gaps {
		err = f.gapsToAudio(&o.Signal)
	}
	return o, blocks, err
}

// exceedsMutes reports whether gains do more than turn on and off as a framed
// target does, over one sub-block.
func (f *fitter) exceedsMutes(blocks stream) (exceeds bool, err error) {
	g := f.grid()
	err = blocks.withOrigin(func(b *bridge.Block, from *bridge.State) error {
		native := g.aligned(b.Start) && b.Start+b.Ramp == g.start(g.index(b.Start)+1) && b.Start > 0
		exceeds = exceeds || b.Gain != 0 && b.Gain != 1 || from.Gain != b.Gain && !native
		return nil
	})
	return exceeds, err
}

// gapsToAudio silences a signal's audio in the gaps between its blocks, and
// leaves its gains alone.
func (f *fitter) gapsToAudio(s *bridge.Signal) error {
	gates, err := f.keep(read(s.Blocks).each(func(b *bridge.Block) {
		b.Ramp, b.State = 0, bridge.State{Gain: 1}
	}).joinEqual())
	f.applyEnvelope(s, gates)
	return err
}

// fitBlocks makes the times and states of an object's blocks fit, and tallies
// the cost. It changes nothing in the fitter, so several may run at once.
func (f *fitter) fitBlocks(blocks stream, losses *tally) (bridge.Blocks, error) {
	shape := newShaper(f.limits.Objects, f.whole.Screen)
	if f.limits.Objects.Diffuse == 1 {
		blocks = f.retime(f.flagDiffuse(blocks, losses), losses).each(func(b *bridge.Block) { b.Diffuse = math.Round(b.Diffuse) })
	} else {
		blocks = f.retime(blocks, losses)
	}
	blocks = blocks.each(func(b *bridge.Block) { shape.fit(b, losses) })
	if f.limits.Objects.Timing.SubBlocks != nil {
		blocks = blocks.joinEqual()
	}
	return f.keep(blocks)
}

// flagDiffuse makes diffuseness all or nothing before ramps are sampled. A
// flag that turns within a step of its time is then a matter of timing, and
// only a slower change is an approximation.
func (f *fitter) flagDiffuse(s stream, losses *tally) stream {
	timing := f.limits.Objects.Timing
	step, firstHeld := timing.Step, int64(0)
	if timing.SubBlocks != nil {
		step = f.grid().step()
		firstHeld = step // the first sub-block has nothing to ramp from
	}
	return func(out sink) error {
		return s.withOrigin(func(b *bridge.Block, from *bridge.State) error {
			flag := math.Round(b.Diffuse)
			change := math.Abs(flag - b.Diffuse)
			slow := step > 0 && b.Ramp > step || b.Start < firstHeld && b.Start+b.Ramp > firstHeld
			slow = slow || step == 0 && curves(b, from) // which is cut into steps even so
			if slow && flag != math.Round(from.Diffuse) {
				change = 0.5 + max(change, math.Abs(math.Round(from.Diffuse)-from.Diffuse))
			}
			losses.measure(bridge.DiffuseApproximated, "", b, change)
			b.Diffuse = flag
			return out(b)
		})
	}
}
