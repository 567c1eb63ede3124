package dcp

import (
	"errors"
	"fmt"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/fsk"
)

// A syncReader follows the sync signal through the frames of a main sound file.
type syncReader struct {
	*soundFile
	decoder *fsk.Decoder
	samples []int32
}

func (s *soundFile) newSyncReader() (*syncReader, error) {
	decoder, err := fsk.NewDecoder(s.sampleRate/s.frameSamples, s.sampleRate)
	if err != nil {
		return nil, bridge.Malformed(s.path, "", "%w", err)
	}
	return &syncReader{s, decoder, make([]int32, s.frameSamples)}, nil
}

// tooNarrow says so if a file has no channel for the signal.
func (s *soundFile) tooNarrow() error {
	if len(s.channels) <= syncChannel {
		return fmt.Errorf("found %d channels, expected at least %d", len(s.channels), syncChannel+1)
	}
	return nil
}

// next returns the frame number that the signal gives in the next frame.
func (r *syncReader) next(data []byte) (int, error) {
	if err := r.tooNarrow(); err != nil {
		return 0, err
	}
	if r.unpack(r.samples, data, syncChannel) == 0 {
		return 0, errors.New("found silence, expected the signal")
	}
	return r.decoder.Next(r.samples)
}

// check says why the next frame does not hold the signal of frame n of this file.
func (r *syncReader) check(n int64, data []byte) error {
	frame, err := r.next(data)
	switch id, whole := r.decoder.ID(); {
	case err != nil:
		return err
	case whole && id != r.id:
		return fmt.Errorf("found the signal of the sound file %v, expected that of %v", id, r.id)
	case int64(frame) != n:
		return fmt.Errorf("found the signal of frame %d, expected that of frame %d", frame, n)
	}
	return nil
}
