package dcp

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/mixbridge/mixbridge/internal/mxf"
)

func (a *audit) checkSoundDescription(r *reel, f *trackFile) {
	if want := mxf.Configuration(openConfiguration); !f.PCM.Assignment.Is(want) {
		a.findings.Addf(ruleSound, r.where(r.sound), "found the channel assignment %v, expected %v", f.PCM.Assignment, want)
	}
	if a.metadata == nil || r.number > 1 {
		return
	}
	configuration := textAt(a.metadata, "MainSoundConfiguration")
	if symbols := strings.Split(configuration, ","); len(symbols) <= syncChannel || roleNamed(symbols[syncChannel]) != roleSync {
		a.findings.Addf(ruleSound, "MainSoundConfiguration", "found %q, expected %s in place %d", configuration, string(roleSync), syncChannel+1)
	}
}

// checkSync decodes the signal in every frame that the reel plays.
func (a *audit) checkSync(ctx context.Context, r *reel) error {
	where := r.where(r.sound)
	s, err := a.sound(r.sound)
	switch {
	case err != nil:
	case s.tooNarrow() != nil:
		a.findings.Addf(ruleSync, where, "%v", s.tooNarrow())
	case a.locked(s.encrypted):
		a.findings.Addf(ruleUnchecked, where, "the sound is encrypted, so its sync signal was not read")
	default:
		err = a.readSync(ctx, s, where)
	}
	return a.blameTrack(where, err)
}

// errSyncLost ends the reading of a signal at its first fault, which the rest
// would mostly repeat.
var errSyncLost = errors.New("the sync signal is lost")

func (a *audit) readSync(ctx context.Context, s *soundFile, where string) error {
	sync, err := s.newSyncReader()
	if err != nil {
		return err
	}
	damage, err := s.eachFrame(ctx, func(n int64, data []byte, err error) error {
		if err != nil {
			return err
		}
		if fault := sync.check(n, data); fault != nil {
			a.findings.Addf(ruleSync, fmt.Sprintf("%s, frame %d", where, n), "%v", fault)
			return errSyncLost
		}
		return nil
	})
	if err == nil || errors.Is(err, errSyncLost) {
		return damage
	}
	return err
}
