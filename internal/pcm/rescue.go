package pcm

import (
	"fmt"

	"github.com/mixbridge/mixbridge/bridge"
)

// Rescue keeps the audio of a salvaged master that has lost its metadata. Each
// track that nothing plays becomes a still object, and that is logged.
func Rescue(scene *bridge.Scene, log *bridge.Log) {
	played := map[int]bool{}
	for _, signal := range scene.Signals() {
		played[signal.Track] = true
	}
	for _, u := range scene.Unsupported {
		for _, track := range u.Tracks {
			played[track] = true
		}
	}
	still := bridge.BlockList{}
	if scene.Length > 0 {
		still = bridge.BlockList{{End: scene.Length, State: bridge.PlainState(bridge.Cartesian(0, 1, 0))}}
	}
	for track := range scene.Audio.Tracks() {
		if played[track] {
			continue
		}
		e := bridge.Element{ID: fmt.Sprint("track-", track+1), Name: fmt.Sprint("Track ", track+1)}
		scene.Objects = append(scene.Objects, bridge.Object{Element: e, Signal: bridge.Signal{Track: track, Blocks: still}})
		for i := range scene.Programmes {
			scene.Programmes[i].Elements = append(scene.Programmes[i].Elements, e.ID)
		}
		log.Addf(bridge.InputDamaged, e.Label(), "tracks whose metadata is lost keep their audio, as objects at the centre of the screen")
	}
}
