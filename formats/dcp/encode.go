package dcp

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"

	"github.com/google/uuid"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/formats/iab"
	"github.com/mixbridge/mixbridge/internal/keyfile"
)

// A job is the writing of one package.
type job struct {
	*plan
	*packer
	mix      *bridge.Scene // without the fallback
	layout   soundLayout
	language string
	log      *bridge.Log
	reels    []newReel
	// mainHeard says that the main mix is not silent throughout.
	mainHeard bool
}

// A newReel is the two track files written for a reel.
type newReel struct{ sound, immersive *packed }

func encode(ctx context.Context, scene *bridge.Scene, out bridge.Output, options bridge.EncodeOptions, log *bridge.Log) error {
	p, err := newPlan(options, log)
	if err != nil {
		return err
	}
	if err := p.checkFittedLength(scene, log); err != nil {
		return err
	}
	// One seed gives all reels one Immersive Audio ID. Packages over different
	// OVs, or with different keys, must not share any identifier.
	if options.Seed == uuid.Nil || p.ring != nil {
		options.Seed = uuid.New()
	}
	options.Seed, options.Time = uuid.NewSHA1(options.Seed, p.ov.id[:]), options.Now()
	j := &job{plan: p, packer: &packer{out: out, options: options}, log: log}
	if err := j.prepare(ctx, scene); err != nil {
		return err
	}
	if err := j.reserve(ctx); err != nil {
		return err
	}
	first := int64(0)
	for i, r := range p.ov.reels {
		if err := j.writeReel(ctx, r, p.sounds[i], first); err != nil {
			return err
		}
		first += r.lead.duration
	}
	if err := j.copyBorrowed(ctx); err != nil {
		return err
	}
	if err := j.writeDocuments(); err != nil {
		return err
	}
	j.report()
	return j.saveKeys(ctx)
}

// reserve fails if the disk lacks room for the new sound and the copied assets.
func (j *job) reserve(ctx context.Context) error {
	disk, ok := j.out.(bridge.Disk)
	if !ok {
		return nil
	}
	size := j.mix.Length * soundChannels * sampleBytes
	if j.selfContained {
		assets, err := j.borrowed()
		if err != nil {
			return err
		}
		for _, a := range assets {
			if info, err := os.Stat(a.path); err == nil { // copying reports one that has gone
				size += info.Size()
			}
		}
	}
	return iab.Reserve(ctx, disk, size, j.immersive(func(*bridge.Span) error { return nil }), j.options)
}

func (j *job) saveKeys(ctx context.Context) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	return j.ring.Save(j.out)
}

// prepare parts the fallback from the mix, and lays out the main sound.
func (j *job) prepare(ctx context.Context, scene *bridge.Scene) error {
	feed, err := j.feed(scene)
	if err != nil {
		return err
	}
	if j.mix = scene.Derive(); feed != nil {
		j.mix.Beds, j.mix.Programmes = j.mix.Beds[:len(scene.Beds)-1], nil
	}
	j.sounds = slices.Clone(j.sounds)
	for i, s := range j.sounds {
		if !j.reads(s) {
			j.sounds[i] = nil
		}
	}
	if err := settleRoles(ctx, j.sounds, false, j.log); err != nil {
		return err
	}
	j.settleDescription()
	return j.layout.fill(j.plan, feed)
}

func (j *job) writeReel(ctx context.Context, r *reel, old *soundFile, first int64) (err error) {
	var made newReel
	if made.immersive, err = j.createTrack("iab", r, keyfile.Immersive); err != nil {
		return err
	}
	if made.sound, err = j.createTrack("sound", r, keyfile.Sound); err != nil {
		return err
	}
	sound, err := j.newSoundWriter(made.sound, old, first)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, sound.old.close()) }()
	// The main sound is written as the mix goes by, so the source is read, and
	// any fallback rendered, only once.
	mix := j.immersive(sound.write)
	key := made.immersive.key
	reel := iab.Reel{AssetID: made.immersive.id, First: first, Frames: r.lead.duration, KeyID: key.ID, Key: key.Secret}
	if err := iab.WriteReel(ctx, mix, reel, made.immersive, j.options, j.log); err != nil {
		return err
	}
	if err := sound.finish(r.lead.duration); err != nil {
		return err
	}
	j.reels, j.mainHeard = append(j.reels, made), j.mainHeard || sound.mainHeard
	return j.hashFiles(ctx, made.immersive, made.sound)
}

func (j *job) createTrack(kind string, r *reel, keyType string) (*packed, error) {
	id := j.options.NewID(fmt.Sprint(kind, " of reel ", r.number))
	f, err := j.create(id, fmt.Sprintf("%s_r%d_%v.mxf", kind, r.number, id), typeMXF)
	if err == nil {
		f.key = j.ring.New(keyType, f.name)
	}
	return f, err
}

// copyBorrowed copies, and does not link: a change to the package must never
// reach the OV.
func (j *job) copyBorrowed(ctx context.Context) error {
	if !j.selfContained {
		return nil
	}
	assets, err := j.borrowed()
	for _, a := range assets {
		if err == nil {
			err = j.copyIn(ctx, a)
		}
	}
	return err
}
