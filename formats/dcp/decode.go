package dcp

import (
	"context"
	"errors"
	"slices"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/formats/iab"
)

func decode(ctx context.Context, path string, options bridge.DecodeOptions, log *bridge.Log) (*bridge.Scene, error) {
	c, err := openComposition(path, options, sourceFlags, log)
	if err != nil {
		return nil, err
	}
	return c.decode(ctx, options, log)
}

func (c *composition) decode(ctx context.Context, options bridge.DecodeOptions, log *bridge.Log) (*bridge.Scene, error) {
	if options.Salvage {
		if err := c.dropLostTracks(log); err != nil {
			return nil, err
		}
	}
	scene, err := c.readImmersive(ctx, options, log)
	if err != nil {
		return nil, err
	}
	if err := c.addMainSound(ctx, scene, options.Salvage, log); err != nil {
		return nil, errors.Join(err, scene.Close())
	}
	files := []string{c.path, c.volumes[0].assetMap}
	for _, d := range c.volumes[0].packingLists {
		files = append(files, d.path)
	}
	for _, path := range scene.Origin.Files {
		if !slices.Contains(files, path) { // reels may share one
			files = append(files, path)
		}
	}
	scene.Origin.Format, scene.Origin.Tool, scene.Origin.Files = formatName, textAt(c.Root, "Creator"), files
	scene.Title, scene.Language = c.name(), c.language()
	for i := range scene.Programmes {
		scene.Programmes[i].Name, scene.Programmes[i].Language = scene.Title, scene.Language
	}
	return scene, nil
}

// readImmersive returns the IAB reels as a scene, which is empty if there are none.
func (c *composition) readImmersive(ctx context.Context, options bridge.DecodeOptions, log *bridge.Log) (*bridge.Scene, error) {
	if !slices.ContainsFunc(c.reels, func(r *reel) bool { return r.immersive != nil }) {
		return &bridge.Scene{FrameRate: c.rate, Audio: bridge.Samples{}}, nil
	}
	excerpts := make([]iab.Excerpt, len(c.reels))
	for i, r := range c.reels {
		if err := errors.Join(c.inStep(r, r.lead), c.inStep(r, r.immersive)); err != nil {
			return nil, err
		}
		if excerpts[i].Frames = r.lead.duration; r.immersive == nil {
			continue
		}
		f, err := c.header(r.immersive)
		if err != nil {
			return nil, err
		}
		excerpts[i].Path, excerpts[i].First = f.path, r.immersive.entry
	}
	scene, err := iab.ReadReels(ctx, excerpts, options, log)
	if err != nil {
		return nil, err
	}
	if scene.FrameRate != c.rate {
		return nil, errors.Join(scene.Close(),
			bridge.Malformed(scene.Origin.Files[0], "", "found %v frames a second, expected the playlist's %v", scene.FrameRate, c.rate))
	}
	log.Add(bridge.AlternativeLeftOut, bridge.Event{
		Detail:   "the main sound of reels that have immersive audio, with any mix for other cinemas and any accessibility channels in it",
		Accepted: true, // the immersive mix is what a package is read for
	})
	return scene, nil
}

// addMainSound adds a bed for the reels that have no immersive audio. Channels
// that are not speakers become tracks that nothing plays; the sync signal, which
// means nothing outside its file, is left out.
func (c *composition) addMainSound(ctx context.Context, scene *bridge.Scene, salvage bool, log *bridge.Log) error {
	files, sampleRate, err := c.sounds(func(r *reel) bool { return r.immersive == nil })
	switch {
	case err != nil:
		return err
	case sampleRate == 0 && scene.SampleRate == 0:
		return bridge.NotSupported(c.path, "", "found a playlist with no sound, expected main sound or immersive audio")
	case sampleRate == 0:
		return nil
	case scene.SampleRate != 0 && scene.SampleRate != sampleRate:
		return bridge.NotSupported(c.path, "", "found main sound at %d Hz, expected %d like the immersive audio of other reels", sampleRate, scene.SampleRate)
	}
	if err := settleRoles(ctx, files, salvage, log); err != nil {
		return err
	}
	audio := &mainSound{under: scene.Audio, frameSamples: int(c.rate.Samples(1, sampleRate)), salvage: salvage, log: log}
	bed := bridge.Bed{Element: bridge.Element{ID: "main-sound"}}
	for i, s := range files {
		if err := errors.Join(c.inStep(c.reels[i], c.reels[i].lead), audio.add(s, c.reels[i].lead.duration)); err != nil {
			return err
		}
		if s != nil {
			scene.Origin.Files = append(scene.Origin.Files, s.path)
		}
	}
	for i, r := range audio.roles {
		track := scene.Audio.Tracks() + i
		switch {
		case !audio.used[r]:
		case r.speaks():
			bed.Channels = append(bed.Channels, bridge.Channel{Signal: bridge.Signal{Track: track}, Speaker: uses[r].speaker, SourceLabel: string(r)})
		default:
			log.Addf(bridge.InputAssumed, "", "track %d is not a speaker (%v), so nothing plays it", track+1, r)
		}
	}
	if len(bed.Channels) > 0 {
		scene.Beds = append(scene.Beds, bed)
		for i := range scene.Programmes {
			scene.Programmes[i].Elements = append(scene.Programmes[i].Elements, bed.ID)
		}
	}
	scene.Audio, scene.SampleRate, scene.Length, scene.Origin.BitDepth = audio, sampleRate, c.rate.Samples(c.frames, sampleRate), 8*sampleBytes
	return nil
}
