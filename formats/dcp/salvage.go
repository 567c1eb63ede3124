package dcp

import (
	"errors"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/locate"
)

// dropLostTracks takes out of the reels the sound whose file is missing, or has
// not one whole frame. It fails if that leaves no sound at all.
func (c *composition) dropLostTracks(log *bridge.Log) error {
	var first error
	drop := func(r *reel, t **track, result string) {
		if *t == nil {
			return
		}
		if err := c.probe(*t); locate.Salvageable(err) {
			log.Addf(bridge.InputDamaged, "", "reel %d %s: %v", r.number, result, err)
			if *t = nil; first == nil {
				first = err
			}
		}
	}
	left := false
	for _, r := range c.reels {
		if drop(r, &r.immersive, "has lost its immersive audio, so any main sound plays"); r.immersive == nil {
			drop(r, &r.sound, "is silent")
		}
		left = left || r.immersive != nil || r.sound != nil
	}
	if left {
		return nil
	}
	return first
}

// probe fails unless a track's file has a header and some sound.
func (c *composition) probe(t *track) error {
	header, err := c.header(t)
	if err != nil {
		return err
	}
	f, err := openTrackFile(header.path)
	if err != nil {
		return err
	}
	if body, damage := f.Body(); len(body.Essence) == 0 && !f.Encrypted {
		err = locate.Fault(f.path, damage)
	}
	return errors.Join(err, f.os.Close())
}
