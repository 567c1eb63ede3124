package mapping

import (
	"slices"

	"github.com/mixbridge/mixbridge/bridge"
)

// A recipe is a track of the fitted audio: the sum of its parts.
type recipe []part

// A part is one track of the source, perhaps shaped by gains.
type part struct {
	Signal
	// envelope, unless nil, scales the track by the gain of its blocks and
	// silences it in their gaps.
	envelope bridge.Blocks
}

// startRecipes gives every signal a recipe of its own track alone.
func (f *fitter) startRecipes() error {
	names := Signals(f.scene)
	for _, s := range f.scene.Signals() {
		s.Track = f.addRecipe(recipe{{Signal: names[len(f.recipes)]}})
	}
	return nil
}

func (f *fitter) addRecipe(r recipe) int {
	f.recipes = append(f.recipes, r)
	return len(f.recipes) - 1
}

// applyEnvelope moves the gains and gaps of blocks into a signal's audio. It
// comes before any summing of that signal, and only once.
func (f *fitter) applyEnvelope(s *bridge.Signal, blocks bridge.Blocks) {
	r := slices.Clone(f.recipes[s.Track])
	for i := range r {
		r[i].envelope = blocks
	}
	s.Track = f.addRecipe(r)
}

// sumInto adds the audio of one signal to that of another.
func (f *fitter) sumInto(s *bridge.Signal, other bridge.Signal) {
	s.Track = f.addRecipe(slices.Concat(f.recipes[s.Track], f.recipes[other.Track]))
}

// finishAudio gives the scene its audio and the signals their real tracks.
func (f *fitter) finishAudio() [][]Signal {
	var recipes []recipe
	var sources [][]Signal
	untouched := true
	for _, s := range f.scene.Signals() {
		r := f.recipes[s.Track]
		list := make([]Signal, len(r))
		for i, p := range r {
			list[i] = p.Signal
		}
		recipes, sources = append(recipes, r), append(sources, list)
		untouched = untouched && len(r) == 1 && r[0].envelope == nil
	}

	encoding := f.source.Audio.Encoding()
	if !slices.Contains(f.limits.Encodings, encoding) {
		encoding = bridge.Int24
	}
	whole := len(f.scene.Elements()) == len(f.source.Elements())
	keep := f.limits.SharedTracks && untouched && whole && encoding == f.scene.Audio.Encoding()
	n := 0
	for _, s := range f.scene.Signals() {
		if s.Track = n; keep {
			s.Track = recipes[n][0].Track
		}
		n++
	}
	if !keep {
		f.scene.Audio = newMix(f.scene.Audio, recipes, encoding, f.audible, unusedTracks(f.source), f.log)
	}
	return sources
}

// unusedTracks lists the tracks that no element of a scene refers to.
func unusedTracks(scene *bridge.Scene) []int {
	used := map[int]bool{}
	for _, s := range scene.Signals() {
		used[s.Track] = true
	}
	for _, u := range scene.Unsupported {
		for _, track := range u.Tracks {
			used[track] = true
		}
	}
	var unused []int
	for track := range scene.Audio.Tracks() {
		if !used[track] {
			unused = append(unused, track)
		}
	}
	return unused
}
