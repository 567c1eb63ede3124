package dcp

import (
	"errors"
	"slices"

	"github.com/mixbridge/mixbridge/bridge"
)

// mainSound is the tracks of other audio, and then one for each role that the
// main sound has in any reel.
type mainSound struct {
	under        bridge.Audio
	roles        []role
	used         map[role]bool
	reels        []soundReel
	frames       int64
	frameSamples int
	salvage      bool
	log          *bridge.Log
}

type soundReel struct {
	file       *soundFile // nil for silence
	start, end int64      // frames
	tracks     []int      // by channel
}

// add appends a reel. A missing key or a cut file shows here, before any audio is pulled.
func (a *mainSound) add(s *soundFile, frames int64) error {
	r := soundReel{file: s, start: a.frames, end: a.frames + frames}
	if a.frames = r.end; a.used == nil {
		a.used = map[role]bool{}
	}
	if s == nil {
		a.reels = append(a.reels, r)
		return nil
	}
	for _, c := range s.channels {
		track := bridge.NoTrack
		if c.role != roleSync {
			if !slices.Contains(a.roles, c.role) {
				a.roles = append(a.roles, c.role)
			}
			track, a.used[c.role] = a.under.Tracks()+slices.Index(a.roles, c.role), a.used[c.role] || c.used
		}
		r.tracks = append(r.tracks, track)
	}
	a.reels = append(a.reels, r)
	reader, err := s.open()
	if err != nil {
		return err
	}
	if !a.salvage {
		if _, err = reader.frame(s.entry + s.duration - 1); err == nil {
			err = reader.damage
		}
	}
	return errors.Join(err, reader.close())
}

func (a *mainSound) Tracks() int               { return a.under.Tracks() + len(a.roles) }
func (a *mainSound) Encoding() bridge.Encoding { return bridge.Int24 }

func (a *mainSound) Reader(start int64) (bridge.AudioReader, error) {
	under, err := a.under.Reader(start)
	if err != nil {
		return nil, err
	}
	return &mainSoundReader{mainSound: a, reader: under, at: start, loaded: -1, samples: make([]int32, a.frameSamples)}, nil
}

type mainSoundReader struct {
	*mainSound
	reader  bridge.AudioReader // of under
	span    bridge.Span
	at      int64
	reel    int
	file    *soundReader
	loaded  int64  // the frame in data
	data    []byte // nil for silence
	samples []int32
}

func (r *mainSoundReader) Read(span *bridge.Span, n int) error {
	span.Reset(r.Tracks(), n)
	if err := r.reader.Read(&r.span, n); err != nil {
		return err
	}
	for i := range r.span.Tracks() {
		span.Take(i, &r.span, i)
	}
	for done := 0; done < n; {
		offset := int(r.at % int64(r.frameSamples))
		count := min(n-done, r.frameSamples-offset)
		if err := r.load(r.at / int64(r.frameSamples)); err != nil {
			return err
		}
		if r.data != nil {
			r.spread(span, done, offset, count)
		}
		done, r.at = done+count, r.at+int64(count)
	}
	return nil
}

// spread copies samples from an offset in the frame to a place in the span.
func (r *mainSoundReader) spread(span *bridge.Span, at, offset, count int) {
	data := r.data[offset*len(r.file.channels)*sampleBytes:]
	for channel, track := range r.reels[r.reel].tracks {
		if track == bridge.NoTrack || r.file.unpack(r.samples[:count], data, channel) == 0 {
			continue
		}
		if span.Track(track) == nil {
			clear(span.Fill(track))
		}
		copy(span.Track(track)[at:], r.samples[:count])
	}
}

func (r *mainSoundReader) load(frame int64) (err error) {
	if frame == r.loaded {
		return nil
	}
	r.data = nil
	for r.reel < len(r.reels) && frame >= r.reels[r.reel].end {
		err = errors.Join(err, r.file.close())
		r.reel, r.file = r.reel+1, nil
	}
	if err != nil || r.reel == len(r.reels) || r.reels[r.reel].file == nil {
		return err
	}
	reel := &r.reels[r.reel]
	if r.file == nil {
		if r.file, err = reel.file.open(); err != nil {
			return err
		}
	}
	r.data, err = r.file.frame(reel.file.entry + frame - reel.start)
	if err != nil && (!r.salvage || !errors.Is(err, bridge.ErrMalformed)) {
		return err
	}
	if n := int64(r.frameSamples); err != nil {
		r.log.Add(bridge.InputDamaged, bridge.Event{Detail: err.Error(), Start: frame * n, End: (frame + 1) * n})
	}
	r.loaded = frame
	return nil
}

func (r *mainSoundReader) Close() error { return errors.Join(r.reader.Close(), r.file.close()) }
