package mapping

import (
	"cmp"

	"github.com/mixbridge/mixbridge/bridge"
)

// fitChannel fits the blocks of a bed channel. One that is to be summed with
// others keeps none.
func (f *fitter) fitChannel(label string, s *bridge.Signal, summed bool) error {
	if s.Blocks == nil {
		return nil
	}
	limits := f.limits.Beds
	if summed {
		limits = bridge.BedLimits{}
	}
	found, err := surveyBlocks(s.Blocks, f.audible, limits.Gain)
	if err != nil {
		return err
	}
	blocks := read(s.Blocks)
	if found.gainRefused || !limits.Timed && (found.gaps || found.gainVaries) {
		f.gainToAudio(label, s, found)
		blocks, found.first.Gain = blocks.each(unityGain), 1
	}

	var losses tally
	defer func() { losses.flush(f.log, label) }()
	if !limits.Timed && found.diffuseVaries {
		limits.Diffuse = 0
	}
	if !limits.Timed {
		limits.Importance, limits.HeadLock = 0, false
	}
	fit := levels{limits.Gain, limits.Diffuse, limits.Importance, limits.HeadLock}.fit
	if s.Blocks, err = f.keep(blocks.each(func(b *bridge.Block) { fit(b, &losses) })); err != nil || limits.Timed {
		return err
	}

	whole, plain := bridge.Block{End: f.scene.Length, State: found.first}, bridge.PlainState(found.first.Position)
	fit(&whole, &tally{})
	if s.Blocks = nil; whole.Gain != plain.Gain || whole.Diffuse != plain.Diffuse {
		s.Blocks = bridge.BlockList{whole}
	}
	return nil
}

// evictDiffuse makes objects of the channels whose decorrelation the target's
// beds cannot hold and its objects can.
func (f *fitter) evictDiffuse(bed *bridge.Bed) error {
	limits := f.limits.Beds
	var staying []bridge.Channel
	for _, c := range bed.Channels {
		found, err := surveyBlocks(c.Blocks, f.audible, bridge.AnyGain)
		if err != nil {
			return err
		}
		held := limits.Diffuse > 0 && (limits.Timed || !found.diffuseVaries)
		if held || c.Speaker.IsLFE() || f.limits.Objects.Diffuse.Round(found.diffuse) == 0 {
			staying = append(staying, c)
		} else if err := f.channelToObject(bed.Element, c); err != nil {
			return err
		}
	}
	bed.Channels = staying
	return nil
}

// channelToObject adds an object that stays where a channel's speaker is.
func (f *fitter) channelToObject(bed bridge.Element, c bridge.Channel) (err error) {
	label := cmp.Or(c.Label(), "channel")
	if c.Speaker.IsLFE() {
		return bridge.DoesNotFit("the target has no place for the %s channel of %q", label, bed.Label())
	}
	f.log.Addf(bridge.ChannelToObject, bed.Label(), "%s", label)
	place := c.Position
	if c.Speaker != "" {
		place = c.Speaker.Room()
	}
	object := bridge.Object{Element: f.offspring(bed, label), Signal: c.Signal}
	if c.Blocks == nil {
		object.Blocks = bridge.BlockList{{End: f.audible, State: bridge.PlainState(place)}}
	} else {
		object.Blocks, err = f.keep(read(c.Blocks).each(func(b *bridge.Block) {
			b.State = bridge.State{
				Position: place, Gain: b.Gain, Diffuse: b.Diffuse, Importance: b.Importance, HeadLocked: b.HeadLocked,
			}
		}))
	}
	f.scene.Objects = append(f.scene.Objects, object)
	return err
}
