package dcp

import (
	"context"
	"errors"
	"slices"

	"github.com/mixbridge/mixbridge/bridge"
)

func (c channel) inDoubt() bool { return !c.used && c.role != roleSync }

// survey listens for the channels in use, since the package does not say.
func (s *soundFile) survey(ctx context.Context, salvage bool) error {
	if !slices.ContainsFunc(s.channels, channel.inDoubt) {
		return nil
	}
	samples := make([]int32, s.frameSamples)
	_, err := s.eachFrame(ctx, func(_ int64, data []byte, err error) error {
		if salvage && errors.Is(err, bridge.ErrMalformed) {
			return nil // and is reported when it is played
		}
		if err != nil {
			return err
		}
		for i, c := range s.channels {
			s.channels[i].used = c.used || c.inDoubt() && s.unpack(samples, data, i) > 0
		}
		return nil
	})
	return err
}

// confirmSync lets a channel pass for the sync signal by its place only if the
// reel starts with one there. Any other sound on it must not be thrown away.
func (s *soundFile) confirmSync() error {
	if len(s.channels) <= syncChannel || s.channels[syncChannel].role != roleSync || s.channels[syncChannel].used {
		return nil
	}
	r, err := s.open()
	if err != nil {
		return err
	}
	// A frame that cannot be read is reported when it is played.
	if data, err := r.frame(s.entry); err != nil || !s.holdsSync(data) {
		s.channels[syncChannel].role = unknownRole(syncChannel)
	}
	return r.close()
}

func (s *soundFile) holdsSync(data []byte) bool {
	sync, err := s.newSyncReader()
	if err == nil {
		_, err = sync.next(data)
	}
	return err == nil
}

// settleRoles surveys the files. Where nothing is declared, one speaker that is
// in use in any reel brings with it the rest of its sound field.
func settleRoles(ctx context.Context, files []*soundFile, salvage bool, log *bridge.Log) error {
	files = slices.DeleteFunc(slices.Clone(files), func(s *soundFile) bool { return s == nil })
	for _, s := range files {
		if err := s.confirmSync(); err != nil {
			return err
		}
	}
	files = slices.DeleteFunc(files, func(s *soundFile) bool { return s.declared })
	used := map[role]bool{}
	for _, s := range files {
		log.Addf(bridge.InputAssumed, "", "the main sound has no labels, so its channels were known by their places")
		if err := s.survey(ctx, salvage); err != nil {
			return err
		}
		for _, c := range s.channels {
			used[c.role] = used[c.role] || c.used
		}
	}
	seven, wide := used["Lss"] || used["Lrs"] || used["Rrs"], used["Lc"] || used["Rc"]
	for _, s := range files {
		for i := range s.channels {
			switch c := &s.channels[i]; {
			case seven && (c.role == "Ls" || c.role == "Rs"):
				c.role += "s" // the surrounds of 7.1 are at the sides
			case seven && (c.role == "Lrs" || c.role == "Rrs"), wide && (c.role == "Lc" || c.role == "Rc"):
				c.used = true
			}
		}
	}
	return nil
}
