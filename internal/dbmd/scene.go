package dbmd

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/mixbridge/mixbridge/bridge"
)

// encoderDefaults is segment 7 as Dolby's tools and Pro Tools write it.
var encoderDefaults = [96]byte{1: 0x47, 5: 0x60, 8: 0x24, 9: 0x24, 14: 0x02, 15: 0x02}

// A Track is the entry for one track of the audio.
type Track struct {
	Headphones bridge.Headphones
	TrimBypass bool
	// LFE makes an empty headphone mode be written as off. It is never read.
	LFE bool
}

// IsAtmos tells whether the chunk has the segment that marks an Atmos master.
func (c *Chunk) IsAtmos() bool { return c.find(atmosID) != nil }

// Apply gives a scene, whose sample rate must be set, the chunk's frame rate,
// first frame of action and playback settings. It logs what Parse repaired
// and the codes that it does not know.
func (c *Chunk) Apply(scene *bridge.Scene, log *bridge.Log) {
	for _, repair := range c.repairs {
		log.Addf(bridge.InputRepaired, "", "%s", repair)
	}
	if b := c.find(atmosID); b != nil {
		readAtmos(b, scene, log)
	}
	if b := c.find(trimsID); b != nil {
		readTrims(b, &scene.Playback, log)
	}
}

// ApplyTracks gives each signal of a scene the entry that its Track indexes;
// tracks is usually from [Chunk.Tracks]. Call it once the elements are there.
func ApplyTracks(scene *bridge.Scene, tracks []Track, log *bridge.Log) {
	if len(tracks) == 0 {
		return
	}
	if n := scene.Audio.Tracks(); n != len(tracks) {
		log.Addf(bridge.InputAssumed, "", "dbmd has entries for %d tracks and the audio has %d, so they were matched from the first", len(tracks), n)
	}
	lfe := lfeSignals(scene)
	for _, signal := range scene.Signals() {
		if signal.Track < 0 || signal.Track >= len(tracks) {
			continue
		}
		signal.Headphones, signal.TrimBypass = tracks[signal.Track].Headphones, tracks[signal.Track].TrimBypass
		if lfe[signal] && signal.Headphones.Mode == bridge.BinauralOff {
			signal.Headphones.Mode = ""
		}
	}
}

// TracksOf returns an entry for each track of a scene's audio. A track that
// signals share takes the settings of the first.
func TracksOf(scene *bridge.Scene, log *bridge.Log) []Track {
	tracks, taken := make([]Track, scene.Audio.Tracks()), map[int]bool{}
	lfe := lfeSignals(scene)
	for element, signal := range scene.Signals() {
		switch t := signal.Track; {
		case t == bridge.NoTrack:
		case !taken[t]:
			tracks[t], taken[t] = Track{signal.Headphones, signal.TrimBypass, lfe[signal]}, true
		default:
			tracks[t].LFE = tracks[t].LFE && lfe[signal]
			if tracks[t].Headphones != signal.Headphones {
				log.Addf(bridge.HeadphonesLost, element.Label(), "a shared track has one setting")
			}
			if tracks[t].TrimBypass != signal.TrimBypass {
				log.Addf(bridge.PlaybackLost, element.Label(), "a shared track has one trim bypass")
			}
		}
	}
	return tracks
}

func lfeSignals(scene *bridge.Scene) map[*bridge.Signal]bool {
	lfe := map[*bridge.Signal]bool{}
	for _, bed := range scene.Beds {
		for i := range bed.Channels {
			lfe[&bed.Channels[i].Signal] = bed.Channels[i].Speaker.IsLFE()
		}
	}
	return lfe
}

// Residue returns what the scene does not model, for [Marshal] to carry over:
// the origin text, encoder settings, and unknown segments and bytes. It is nil
// if Marshal would write the same without it.
func (c *Chunk) Residue() []byte {
	blank := func(c *Chunk) []byte {
		return (&Chunk{version: c.version, segments: slices.Clone(c.segments)}).build(&bridge.Scene{SampleRate: 1}, nil, "", nil)
	}
	if residue := blank(c); !bytes.Equal(residue, blank(&Chunk{version: usualVersion})) {
		return residue
	}
	return nil
}

// Marshal returns the payload of a chunk for a scene and its tracks, usually
// from [TracksOf], signed with the given version of mixbridge. The residue is
// from [Chunk.Residue], or nil; without one there is no origin text. Whatever
// the chunk cannot hold is logged.
func Marshal(scene *bridge.Scene, tracks []Track, residue []byte, version string, log *bridge.Log) ([]byte, error) {
	if len(tracks) > MaxTracks {
		return nil, bridge.DoesNotFit("Dolby's metadata describes at most %d tracks, and there are %d", MaxTracks, len(tracks))
	}
	c := &Chunk{version: usualVersion}
	if residue != nil {
		var err error
		if c, err = Parse(residue); err != nil {
			return nil, fmt.Errorf("carrying over Dolby's metadata: %w", err)
		}
	}
	return c.build(scene, tracks, version, log), nil
}

func (c *Chunk) build(scene *bridge.Scene, tracks []Track, version string, log *bridge.Log) []byte {
	if c.find(encoderID) == nil {
		c.set(encoderID, encoderDefaults[:])
	}
	c.set(atmosID, writeAtmos(c.find(atmosID), scene, version, log))
	c.set(trimsID, writeTrims(c.find(trimsID), &scene.Playback, tracks, log))
	return c.marshal()
}
