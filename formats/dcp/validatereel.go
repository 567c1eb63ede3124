package dcp

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/mxf"
)

func (a *audit) checkReel(ctx context.Context, r *reel) error {
	if r.lead.duration*r.lead.rate.Den < r.lead.rate.Num {
		a.findings.Addf(ruleShortReel, r.where(r.lead), "found %d frames, expected at least %d", r.lead.duration, r.lead.rate.Nominal())
	}
	files := map[*track]*trackFile{}
	for _, t := range r.tracks {
		a.checkTiming(r, t)
		f, err := a.checkTrack(ctx, r, t)
		if err != nil {
			return err
		}
		files[t] = f
	}
	if r.immersive != nil {
		return a.checkImmersive(ctx, r, files[r.immersive], files[r.sound])
	}
	if slices.ContainsFunc(a.reels, func(other *reel) bool { return other.immersive != nil }) {
		a.findings.Addf(rulePartly, fmt.Sprint("reel ", r.number), "found no AuxData, expected one as in other reels")
	}
	if f := files[r.sound]; f != nil && a.locked(f.Encrypted) {
		a.findings.Addf(ruleUnchecked, r.where(r.sound), "the sound is encrypted, so it was not read")
		a.undecodable = true
	}
	return nil
}

// checkImmersive checks a reel that has AuxData. A file that cannot be opened is nil.
func (a *audit) checkImmersive(ctx context.Context, r *reel, immersive, sound *trackFile) error {
	if found := textAt(r.immersive.element, "DataType"); !strings.EqualFold(found, dataTypeIAB) {
		a.findings.Addf(ruleAuxData, r.where(r.immersive), "found the DataType %q, expected %s", found, dataTypeIAB)
	}
	if immersive != nil && immersive.Kind != mxf.KindCinemaIAB {
		a.findings.Addf(ruleAuxData, r.where(r.immersive), "found a file that holds %v, expected %v", immersive.Kind, mxf.KindCinemaIAB)
		a.undecodable = true
	} else if immersive != nil {
		if err := a.checkBitstream(ctx, r, immersive); err != nil {
			return err
		}
	}
	if r.sound == nil {
		a.findings.Addf(ruleSync, fmt.Sprint("reel ", r.number), "found no MainSound, expected one to carry the signal")
	} else if sound != nil {
		a.checkSoundDescription(r, sound)
		return a.checkSync(ctx, r)
	}
	return nil
}

// heard returns the track that a reel is decoded from, or nil.
func (r *reel) heard() *track { return cmp.Or(r.immersive, r.sound) }

// paced reports whether a track must have the rate and length of its reel.
// Timed text need not.
func (r *reel) paced(t *track) bool { return t == r.picture || t == r.sound || t == r.immersive }

func (a *audit) checkTiming(r *reel, t *track) {
	if t.entry+t.duration > t.intrinsic {
		a.findings.Addf(ruleDuration, r.where(t), "found %d frames from frame %d, expected them within the IntrinsicDuration, %d", t.duration, t.entry, t.intrinsic)
	}
	if r.paced(t) && t.duration != r.lead.duration {
		a.findings.Addf(ruleDuration, r.where(t), "found a Duration of %d, expected the %d of %s", t.duration, r.lead.duration, r.lead.element.Tag)
	}
	if r.paced(t) && t.rate != a.rate {
		a.findings.Addf(ruleEditRate, r.where(t), "found %v, expected the playlist's %v", t.rate, a.rate)
	}
}

// checkTrack holds a track against its file, whose header it returns if that can be read.
func (a *audit) checkTrack(ctx context.Context, r *reel, t *track) (*trackFile, error) {
	file, err := a.find(t.id)
	a.undecodable = a.undecodable || t == r.heard() && errors.Is(err, errElsewhere)
	switch where := r.where(t); {
	case errors.Is(err, errElsewhere) && len(a.volumes) == 1:
		a.findings.Addf(ruleElsewhere, where, "found no asset %v in this package", t.id)
	case errors.Is(err, errElsewhere):
		a.findings.Addf(ruleMissing, where, "found no asset %v in any of the packages, expected it in one", t.id)
	case err != nil && a.volumes[0].byID[t.id] == nil:
		a.findings.Addf(ruleMissing, where, "%v", err)
	case err == nil:
		return a.checkTrackFile(ctx, r, t, file)
	}
	return nil, nil
}

func (a *audit) checkTrackFile(ctx context.Context, r *reel, t *track, file *asset) (*trackFile, error) {
	where := r.where(t)
	if a.measured[file.path].hash == "" { // it is in an OV
		if err := a.checkFile(ctx, file); err != nil {
			return nil, err
		}
	}
	if hash := a.measured[file.path].hash; t.hash != "" && t.hash != hash && t.hash != file.hash {
		a.findings.Addf(ruleHash, where, "found %s in %s, expected %s as in the playlist", hash, file.name, t.hash)
	}
	f, err := a.header(t)
	if fault, ok := errors.AsType[*bridge.InputError](err); ok {
		a.findings.Addf(ruleTrackFile, where, "%s: %v", file.name, fault.Err)
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	if f.KeyID != t.keyID {
		a.findings.Addf(ruleTrackFile, where, "found the KeyId %v, expected %v as in %s (zeros are none)", t.keyID, f.KeyID, file.name)
	}
	if rate := f.EditRate.Rate(); r.paced(t) && rate != t.rate {
		a.findings.Addf(ruleEditRate, where, "found %v, expected %v as in %s", t.rate, rate, file.name)
	}
	if r.paced(t) && f.Duration != t.intrinsic {
		a.findings.Addf(ruleDuration, where, "found an IntrinsicDuration of %d, expected %d as in %s", t.intrinsic, f.Duration, file.name)
	}
	return f, nil
}
