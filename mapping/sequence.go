package mapping

import "github.com/mixbridge/mixbridge/bridge"

// A sequence is clips of audio in order of time, with silence around them.
// All have its tracks and its encoding.
type sequence struct {
	tracks   int
	encoding bridge.Encoding
	clips    []clip
}

// A clip plays audio, from a sample of its own, during a stretch.
type clip struct {
	audio bridge.Audio
	from  int64
	stretch
}

func (s *sequence) Tracks() int { return s.tracks }

func (s *sequence) Encoding() bridge.Encoding { return s.encoding }

func (s *sequence) Reader(start int64) (bridge.AudioReader, error) {
	return &sequenceReader{sequence: s, rest: s.clips, at: start}, nil
}

type sequenceReader struct {
	*sequence
	rest []clip
	// in reads the first of rest, once that has begun.
	in   bridge.AudioReader
	at   int64
	part bridge.Span
}

func (r *sequenceReader) Read(out *bridge.Span, n int) (err error) {
	want := stretch{r.at, r.at + int64(n)}
	r.at = want.end
	out.Reset(r.tracks, n)
	for len(r.rest) > 0 && r.rest[0].start < want.end {
		c := r.rest[0]
		if have := (stretch{max(c.start, want.start), min(c.end, want.end)}); have.start < have.end {
			if err := r.readClip(out, want, have); err != nil {
				return err
			}
		}
		if c.end > want.end {
			break
		}
		if r.rest, err = r.rest[1:], r.Close(); err != nil {
			return err
		}
	}
	return nil
}

// readClip puts what the current clip has of a wanted stretch into out.
func (r *sequenceReader) readClip(out *bridge.Span, want, have stretch) (err error) {
	if c := r.rest[0]; r.in == nil {
		if r.in, err = c.audio.Reader(c.from + have.start - c.start); err != nil {
			return err
		}
	}
	if have == want {
		return r.in.Read(out, out.Len())
	}
	if err := r.in.Read(&r.part, int(have.end-have.start)); err != nil {
		return err
	}
	for i := range r.tracks {
		if samples := r.part.Track(i); samples != nil {
			if out.Track(i) == nil {
				clear(out.Fill(i))
			}
			copy(out.Track(i)[have.start-want.start:], samples)
		}
	}
	return nil
}

// Close ends the current clip.
func (r *sequenceReader) Close() error {
	in := r.in
	if r.in = nil; in == nil {
		return nil
	}
	return in.Close()
}
