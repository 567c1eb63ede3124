package dcp

import (
	"context"
	"errors"
	"io"
	"path/filepath"
	"slices"

	"github.com/google/uuid"

	"github.com/mixbridge/mixbridge/bridge"
)

// An audit checks the files of a package, and one of its playlists.
type audit struct {
	*composition
	findings  *bridge.Findings
	measured  map[string]measure    // by path
	verdicts  map[uuid.UUID]verdict // by IAB track file
	badFrames bool                  // some IAB track file has a fault
	// undecodable says that a finding tells why the sound cannot be decoded.
	// The attempt would end in an error, and lose all the findings.
	undecodable bool
}

// A measure is what a file was found to be.
type measure struct {
	hash string
	size int64
}

func validate(ctx context.Context, path string, options bridge.ValidateOptions, findings *bridge.Findings) (bridge.Checked, error) {
	c, err := openComposition(path, options.DecodeOptions, sourceFlags, nil)
	if errors.Is(err, bridge.ErrMalformed) {
		return bridge.Checked{}, nil // the caller finds the same when it decodes
	}
	if err != nil {
		return bridge.Checked{}, err
	}
	return newAudit(c, findings).run(ctx)
}

func newAudit(c *composition, findings *bridge.Findings) *audit {
	return &audit{composition: c, findings: findings, measured: map[string]measure{}, verdicts: map[uuid.UUID]verdict{}}
}

func (a *audit) run(ctx context.Context) (bridge.Checked, error) {
	for _, file := range a.volumes[0].assets {
		if err := a.checkFile(ctx, file); err != nil {
			return bridge.Checked{}, err
		}
	}
	a.checkDocuments()
	for _, r := range a.reels {
		if err := a.checkReel(ctx, r); err != nil {
			return bridge.Checked{}, err
		}
	}
	checked := a.mixLimits()
	checked.Decoded = a.undecodable || a.badFrames && a.unsupported(ctx)
	return checked, ctx.Err()
}

// unsupported reports whether decoding is refused even with salvage, as it is
// when a damaged frame claims a later version. That may take tracks from the reels.
func (a *audit) unsupported(ctx context.Context) bool {
	scene, err := a.decode(ctx, bridge.DecodeOptions{Keys: a.keys, Salvage: true}, nil)
	if err == nil {
		_ = scene.Close() // nothing was read from it
	}
	return errors.Is(err, bridge.ErrUnsupported)
}

// locked reports whether a file stays shut for want of a key file.
func (a *audit) locked(encrypted bool) bool { return encrypted && a.keys == "" }

// blameTrack makes a finding of a fault in a track file, and returns any other error.
func (a *audit) blameTrack(where string, err error) error {
	fault, ok := errors.AsType[*bridge.InputError](err)
	if !ok {
		return err
	}
	a.findings.Addf(ruleTrackFile, where, "%v", fault)
	a.undecodable = a.undecodable || errors.Is(fault, bridge.ErrUnsupported)
	return nil
}

// checkFile holds a file against its asset map and packing list.
func (a *audit) checkFile(ctx context.Context, file *asset) error {
	if fault, ok := errors.AsType[*bridge.InputError](file.fault); ok {
		a.findings.Addf(ruleMissing, filepath.Base(fault.Path)+", "+fault.Place, "%v", fault.Err)
		return nil
	}
	if slices.ContainsFunc(a.volumes[0].packingLists, func(d *document) bool { return d.path == file.path }) {
		file.size = absent // no list lists itself
	} else if file.hash == "" {
		a.findings.Addf(ruleUnlisted, file.name, "found %v in the asset map alone, expected it in a packing list too", file.id)
		file.size = absent
	}
	if _, done := a.measured[file.path]; !done { // or a map could have one long file read for every entry
		hash, size, err := hashFile(ctx, io.Discard, file.path)
		if err != nil {
			return err
		}
		a.measured[file.path] = measure{hash, size}
	}
	hash, size := a.measured[file.path].hash, a.measured[file.path].size
	if file.size != absent && size != file.size {
		a.findings.Addf(ruleSize, file.name, "found %d bytes, expected %d as in the packing list", size, file.size)
	} else if file.length != absent && size != file.length {
		a.findings.Addf(ruleSize, file.name, "found %d bytes, expected %d as in the asset map", size, file.length)
	}
	if file.hash != "" && hash != file.hash {
		a.findings.Addf(ruleHash, file.name, "found %s, expected %s as in the packing list", hash, file.hash)
	}
	return nil
}

func (a *audit) checkDocuments() {
	if a.id != a.file.id {
		a.findings.Addf(ruleTrackFile, a.file.name, "found the playlist %v, expected %v as in the asset map", a.id, a.file.id)
	}
	encrypted := slices.ContainsFunc(a.reels, func(r *reel) bool {
		return slices.ContainsFunc(r.tracks, func(t *track) bool { return t.keyID != uuid.Nil })
	})
	for _, d := range append([]*document{a.document}, a.volumes[0].packingLists...) {
		name, signature := filepath.Base(d.path), descend(d.Root, "Signature")
		if signature == nil {
			if encrypted {
				a.findings.Addf(ruleUnsigned, name, "found no signature, expected one")
			}
		} else if err := checkSignature(signature); errors.Is(err, errors.ErrUnsupported) {
			a.findings.Addf(ruleUnchecked, name, "%v", err)
		} else if err != nil {
			a.findings.Addf(ruleSignature, name, "%v", err)
		}
	}
}
