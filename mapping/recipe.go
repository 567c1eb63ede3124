package mapping

import (
	"math"
	"slices"

	"github.com/mixbridge/mixbridge/bridge"
)

// A recipe is a track of the fitted audio: the sum of its parts.
type recipe []part

// A part is one track of the source or of a render, perhaps shaped by gains.
type part struct {
	// from names the signals of the source that it carries.
	from []Signal
	// source and track say where its samples are; see mix.sources.
	source, track int
	gain          float64
	// envelope, unless nil, scales the track by the gain of its blocks and
	// silences it in their gaps.
	envelope bridge.Blocks
	// echo marks a copy of sound that another part plays, so that silencing it
	// loses nothing.
	echo bool
}

// startRecipes gives every signal a recipe of its own track alone.
func (f *fitter) startRecipes() error {
	f.whole, f.sources = f.scene.Derive(), []bridge.Audio{f.scene.Audio}
	f.whole.Length = f.audible
	names := Signals(f.scene)
	for _, s := range f.scene.Signals() {
		s.Track = f.addRecipe(recipe{{from: names[len(f.recipes):][:1], track: s.Track, gain: 1}})
	}
	return nil
}

func (f *fitter) addRecipe(r recipe) int {
	f.recipes = append(f.recipes, r)
	return len(f.recipes) - 1
}

// applyEnvelope moves the gains and gaps of blocks into a signal's audio. It
// comes before any summing. Blocks that were applied once have nothing more to
// give, so an envelope is never replaced.
func (f *fitter) applyEnvelope(s *bridge.Signal, blocks bridge.Blocks) {
	r := slices.Clone(f.recipes[s.Track])
	for i := range r {
		if r[i].envelope == nil {
			r[i].envelope = blocks
		}
	}
	s.Track = f.addRecipe(r)
}

// sumInto adds the audio of one signal to that of another.
func (f *fitter) sumInto(s *bridge.Signal, other bridge.Signal) {
	s.Track = f.addRecipe(slices.Concat(f.recipes[s.Track], f.recipes[other.Track]))
}

// finishAudio gives the scene its audio and the signals their real tracks. It
// returns what each signal carries.
func (f *fitter) finishAudio() (sources [][]Signal) {
	m := &mix{
		sources: f.sources, encoding: f.source.Audio.Encoding(), length: f.audible,
		unused: f.source.SpareTracks(), meter: &meter{log: f.log},
	}
	if m.dither = f.dither; m.encoding != bridge.Int24 && !slices.Contains(f.limits.Encodings, m.encoding) {
		m.encoding, m.dither = bridge.Int24, true
	}
	keep := f.limits.SharedTracks && m.encoding == f.scene.Audio.Encoding() && len(f.scene.Retired) == 0
	for _, s := range f.scene.Signals() {
		r, from := slices.Clone(f.recipes[s.Track]), []Signal{}
		for i := range r {
			r[i].gain *= math.Pow(10, f.gainOf(s.Track)/20)
			from = append(from, r[i].from...)
		}
		m.recipes, sources = append(m.recipes, r), append(sources, from)
		keep = keep && len(r) == 1 && r[0].source == 0 && r[0].envelope == nil && r[0].gain == 1
	}
	n := 0
	for _, s := range f.scene.Signals() {
		if s.Track = n; keep {
			s.Track = m.recipes[n][0].track
		}
		n++
	}
	if !keep {
		f.scene.Audio, f.scene.Retired = m, nil
	}
	return sources
}

// gainOf returns the change of level, in dB, of a recipe.
func (f *fitter) gainOf(recipe int) float64 {
	for _, feed := range f.feeds {
		if slices.Contains(feed.recipes, recipe) {
			return feed.gain
		}
	}
	return f.gain
}
