package mapping

import (
	"context"
	"errors"
	"strconv"

	"github.com/mixbridge/mixbridge/bridge"
)

// Options holds the choices that a fit leaves to the user.
type Options struct {
	// Programme is the choice for Select. With none, a target that holds
	// programmes gets them all.
	Programme string
	// FrameRate, unless zero, replaces that of the source. Samples and running
	// time stay as they are, unless Retime is set.
	FrameRate bridge.Rate
	// Retime plays the source's frames at FrameRate, so that sound and movement
	// change speed together.
	Retime bool
	// SampleRate, unless 0, is the rate to convert to. Otherwise the source's
	// is kept if the target allows it.
	SampleRate int
	// Gain changes the level of everything, in dB.
	Gain float64
	// Loudness, unless 0, sets the level instead: to so many LUFS on each feed
	// or, where the target holds the mix itself, on a 5.1 render of it.
	Loudness float64
}

// Fitted is a scene that meets a target's limits.
type Fitted struct {
	// Scene reads the source scene, which must stay open. It must be closed
	// itself too.
	Scene *bridge.Scene
	// Sources lists, for each signal in the order of Scene.Signals, the signals
	// of the source that it carries.
	Sources [][]Signal
}

// A Signal names one signal of a scene.
type Signal struct {
	Element string // its element's label
	Channel string // its speaker or component; empty for an object
	Track   int    // its track, or bridge.NoTrack
}

// Signals names the signals of a scene, in the order of Scene.Signals.
func Signals(scene *bridge.Scene) []Signal {
	var all []Signal
	for _, bed := range scene.Beds {
		for _, c := range bed.Channels {
			all = append(all, Signal{bed.Label(), c.Label(), c.Track})
		}
	}
	for _, o := range scene.Objects {
		all = append(all, Signal{o.Label(), "", o.Track})
	}
	for _, field := range scene.Fields {
		for _, c := range field.Components {
			all = append(all, Signal{field.Label(), "ACN " + strconv.Itoa(c.ACN()), c.Track})
		}
	}
	return all
}

// fitter is one run of Fit. Until the last step, the Track of each signal in
// scene is an index into recipes.
type fitter struct {
	keeper
	source  *bridge.Scene
	scene   *bridge.Scene
	limits  bridge.Limits
	options Options
	log     *bridge.Log

	// audible is the length of the scene before any padding.
	audible int64
	// whole is the selected programme at the target's sample rate, before
	// anything else was fitted. Renders are made from it.
	whole *bridge.Scene

	sources []bridge.Audio
	recipes []recipe
	feeds   []feed
	gain    float64 // dB
	dither  bool
}

// Fit makes a scene meet limits, and logs every change. It fails with
// bridge.ErrDoesNotFit if there is no way to.
func Fit(ctx context.Context, scene *bridge.Scene, limits bridge.Limits, options Options, log *bridge.Log) (*Fitted, error) {
	trimmed, err := DropLeader(ctx, scene, limits, log)
	if err != nil {
		return nil, err
	}
	f := &fitter{keeper: newKeeper(ctx), source: scene, scene: trimmed.Derive(), limits: limits, options: options, log: log}
	for _, step := range []func() error{
		f.fitProgrammes, f.fitSampleRate, f.fitFrameRate, f.startRecipes, f.fitDescription,
		f.renderFeeds, f.chooseGains, f.fitMix, f.addFeeds,
	} {
		if err := step(); err != nil {
			return nil, errors.Join(err, f.store.Close(), trimmed.Close())
		}
	}
	fitted := &Fitted{Sources: f.finishAudio(), Scene: f.scene}
	f.tapFeeds()
	f.scene.OnClose(trimmed)
	f.scene.OnClose(f.store)
	return fitted, nil
}

// DropLeader cuts off what comes before the first frame of action, if the
// limits ask for that. Fit does it too. The result must be closed.
func DropLeader(ctx context.Context, scene *bridge.Scene, limits bridge.Limits, log *bridge.Log) (*bridge.Scene, error) {
	if !limits.StartsAtFFOA || scene.FFOA == nil || *scene.FFOA <= 0 {
		return scene.Derive(), nil
	}
	if *scene.FFOA >= scene.Length {
		return nil, bridge.DoesNotFit("the target starts at the first frame of action, and the master ends before that: pass --ffoa")
	}
	return Trim(ctx, scene, *scene.FFOA, scene.Length, log)
}

func (f *fitter) fitMix() error {
	if f.limits.FeedsOnly {
		return nil
	}
	for _, step := range []func() error{f.fitBeds, f.fitFields, f.fitObjects} {
		if err := step(); err != nil {
			return err
		}
	}
	f.pruneProgrammes()
	return nil
}
