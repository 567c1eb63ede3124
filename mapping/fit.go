package mapping

import (
	"context"
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/blockstore"
)

// Options holds the choices that a fit leaves to the user.
type Options struct {
	// Programme is the choice for Select. With none, a target that holds
	// programmes gets them all.
	Programme string
	// FrameRate, unless zero, replaces that of the source. Samples and running
	// time stay as they are.
	FrameRate bridge.Rate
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
	ctx     context.Context
	source  *bridge.Scene
	scene   *bridge.Scene
	limits  bridge.Limits
	options Options
	log     *bridge.Log
	store   *blockstore.Store

	recipes []recipe
	// audible is the length of the scene before any padding.
	audible int64
	// screen is the reference screen, which the target may not carry.
	screen *bridge.Screen
}

// Fit makes a scene meet limits, and logs every change. It fails with
// bridge.ErrDoesNotFit if there is no way to.
func Fit(ctx context.Context, scene *bridge.Scene, limits bridge.Limits, options Options, log *bridge.Log) (*Fitted, error) {
	f := &fitter{
		ctx: ctx, source: scene, scene: scene.Derive(), limits: limits, options: options, log: log,
		store: &blockstore.Store{},
	}
	for _, step := range []func() error{
		f.fitProgrammes, f.fitSampleRate, f.fitFrameRate, f.startRecipes, f.fitFields,
		f.fitDescription, f.fitBeds, f.fitObjects,
	} {
		if err := step(); err != nil {
			return nil, errors.Join(err, f.store.Close())
		}
	}
	f.pruneProgrammes()
	f.scene.OnClose(f.store)
	return &Fitted{Sources: f.finishAudio(), Scene: f.scene}, nil
}

func (f *fitter) fitProgrammes() (err error) {
	if !f.limits.Programmes || f.options.Programme != "" {
		if f.scene, err = Select(f.scene, f.options.Programme, f.log); err != nil {
			return err
		}
	}
	for _, u := range f.scene.Unsupported {
		f.log.Addf(bridge.ContentUnsupported, u.Label(), "%s", u.Kind)
	}
	f.scene.Unsupported, f.screen = nil, f.scene.Screen
	return nil
}

func (f *fitter) fitSampleRate() error {
	allowed := f.limits.SampleRates
	if allowed == nil || slices.Contains(allowed, f.scene.SampleRate) {
		return nil
	}
	return bridge.DoesNotFit("the sample rate is %d Hz, the target needs %d Hz, and mixbridge does not convert sample rates",
		f.scene.SampleRate, allowed[0])
}

func (f *fitter) fitFields() error {
	if f.limits.Fields || len(f.scene.Fields) == 0 {
		return nil
	}
	return bridge.DoesNotFit("%q is an Ambisonic (HOA) sound field, which the target cannot hold and mixbridge does not render",
		f.scene.Fields[0].Label())
}

// offspring returns a new element that plays whenever parent does.
func (f *fitter) offspring(parent bridge.Element, suffix string) bridge.Element {
	child := parent
	child.ID, child.Name = f.freeID(parent.ID+"/"+suffix), strings.TrimSpace(parent.Label()+" "+suffix)
	f.eachPlaylist(func(ids []string) []string {
		if slices.Contains(ids, parent.ID) {
			return append(slices.Clone(ids), child.ID)
		}
		return ids
	})
	return child
}

func (f *fitter) freeID(wanted string) string {
	elements := f.scene.Elements()
	id := wanted
	for n := 2; slices.ContainsFunc(elements, func(e *bridge.Element) bool { return e.ID == id }); n++ {
		id = wanted + "#" + strconv.Itoa(n)
	}
	return id
}

// pruneProgrammes makes the programmes name only elements that remain.
func (f *fitter) pruneProgrammes() {
	exists := map[string]bool{}
	for _, e := range f.scene.Elements() {
		exists[e.ID] = true
	}
	f.eachPlaylist(func(ids []string) []string {
		return slices.DeleteFunc(slices.Clone(ids), func(id string) bool { return !exists[id] })
	})
}

// eachPlaylist replaces every list of element IDs in the programmes, without
// writing to lists that the source shares.
func (f *fitter) eachPlaylist(change func([]string) []string) {
	for i := range f.scene.Programmes {
		p := &f.scene.Programmes[i]
		p.Elements, p.Switches = change(p.Elements), slices.Clone(p.Switches)
		for j := range p.Switches {
			options := slices.Clone(p.Switches[j].Options)
			for k := range options {
				options[k].Elements = change(options[k].Elements)
			}
			p.Switches[j].Options = options
		}
	}
}
