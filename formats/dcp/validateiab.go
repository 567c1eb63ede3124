package dcp

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/formats/iab"
)

// A verdict is what the check of one IAB track file leaves for that of the whole mix.
type verdict struct {
	bridge.Checked // without its scene
	beds, objects  int
	// decoded says that the file had frames that could be read.
	decoded bool
}

// checkBitstream holds a whole IAB track file to the rules that it would be
// held to by itself, under the profile that it appears to follow.
func (a *audit) checkBitstream(ctx context.Context, r *reel, f *trackFile) error {
	if _, done := a.verdicts[f.AssetID]; done { // reels may share a file
		return nil
	}
	where := r.where(r.immersive)
	if a.locked(f.Encrypted) {
		a.findings.Addf(ruleUnchecked, where, "the immersive audio is encrypted, so its frames were not checked")
		a.undecodable = true
		return nil
	}
	var own bridge.Findings
	checked, err := iab.Cinema.Validate(ctx, f.path, bridge.ValidateOptions{DecodeOptions: bridge.DecodeOptions{Keys: a.keys}}, &own)
	v, failed := verdict{Checked: checked}, slices.ContainsFunc(own.List(), isFault)
	if scene := checked.Scene; scene != nil {
		v.Scene, v.decoded, v.beds, v.objects = nil, true, len(scene.Beds), len(scene.Objects)
		// Preambles are compared with the audio as it goes by.
		err = bridge.EachSpan(ctx, scene.Audio, 0, scene.Length, func(int64, *bridge.Span) error { return nil })
		if err = errors.Join(err, scene.Close()); errors.Is(err, bridge.ErrMalformed) && failed {
			err = nil // the file has failed already, most likely for this frame
		}
	}
	a.verdicts[f.AssetID], a.badFrames = v, a.badFrames || failed
	a.include(&own, fmt.Sprintf("%s as %s", where, checked.Profile))
	return a.blameTrack(where, err)
}

func isFault(f bridge.Finding) bool { return f.Level == bridge.Fault }

// include adds the findings of one file, whose places count from its own start.
func (a *audit) include(own *bridge.Findings, where string) {
	for _, f := range own.List() {
		for _, p := range f.Places {
			a.findings.Addf(f.Rule, where+", "+p.Where, "%s", p.Detail)
		}
		a.findings.AddMany(f.Rule, f.Unlisted, where, "in further frames")
	}
}

// mixLimits returns the limits that the reels have in common, to which the
// caller holds the mix that they make together.
func (a *audit) mixLimits() bridge.Checked {
	if len(a.verdicts) == 0 {
		return bridge.Checked{}
	}
	var all verdict
	for _, r := range a.reels {
		var v verdict
		if r.immersive != nil {
			v = a.verdicts[r.immersive.id]
		}
		if !v.decoded || all.decoded && v.Profile != all.Profile {
			a.findings.Addf(ruleUnchecked, fmt.Sprint("reel ", r.number),
				"not every reel has readable IAB of one profile, so the speakers and values of the mix were not held to a profile's limits")
			return bridge.Checked{}
		}
		all = verdict{v.Checked, max(all.beds, v.beds), max(all.objects, v.objects), true}
	}
	return bridge.Checked{Source: all.Source, Limits: func(scene *bridge.Scene) (bridge.Limits, error) {
		l, err := all.Limits(scene)
		// The counts are for each file. Reels that number their elements
		// differently have more in all.
		if all.beds <= l.Beds.Max {
			l.Beds.Max = bridge.Unlimited
		}
		if all.objects <= l.Objects.Max {
			l.Objects.Max = bridge.Unlimited
		}
		return l, err
	}}
}
