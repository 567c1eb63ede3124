package dcp

import "github.com/mixbridge/mixbridge/bridge"

// immersive returns the mix as IAB holds it, with only the tracks that its
// signals play. As its audio is read, tap sees those of the fallback too.
func (j *job) immersive(tap func(*bridge.Span) error) *bridge.Scene {
	out, audio := j.mix.Derive(), &tappedAudio{Audio: j.mix.Audio, tap: tap}
	out.Title, out.Language = "", "" // they go in the playlist
	for _, signal := range out.Signals() {
		audio.tracks = append(audio.tracks, signal.Track)
		signal.Track = len(audio.tracks) - 1
	}
	out.Audio = audio
	return out
}

type tappedAudio struct {
	bridge.Audio
	tracks []int // of the original; in a fitted scene no two are the same
	tap    func(*bridge.Span) error
}

func (a *tappedAudio) Tracks() int { return len(a.tracks) }

func (a *tappedAudio) Reader(start int64) (bridge.AudioReader, error) {
	reader, err := a.Audio.Reader(start)
	if err != nil {
		return nil, err
	}
	return &tappedReader{AudioReader: reader, audio: a}, nil
}

type tappedReader struct {
	bridge.AudioReader
	audio *tappedAudio
	all   bridge.Span
}

func (r *tappedReader) Read(span *bridge.Span, n int) error {
	if err := r.AudioReader.Read(&r.all, n); err != nil {
		return err
	}
	if err := r.audio.tap(&r.all); err != nil {
		return err
	}
	span.Reset(len(r.audio.tracks), n)
	for i, track := range r.audio.tracks {
		if track != bridge.NoTrack {
			span.Take(i, &r.all, track)
		}
	}
	return nil
}
