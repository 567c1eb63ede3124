package dcp

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/keyfile"
	"github.com/mixbridge/mixbridge/internal/locate"
	"github.com/mixbridge/mixbridge/internal/mxf"
)

const (
	sampleBytes = 3
	// maxChannels bounds the channels of a main sound file. ST 429-2 allows 16.
	maxChannels = 64
)

// A soundFile is the main sound of one reel. It is opened only while it is read.
type soundFile struct {
	*track
	from                     *composition
	path                     string
	encrypted                bool
	sampleRate, frameSamples int
	channels                 []channel
	declared                 bool // whether the package says which channels are used
}

// sounds describes the main sound of each reel that is wanted and has one. The
// others are nil. All have one sample rate, which is 0 if there are none.
func (c *composition) sounds(wanted func(*reel) bool) (files []*soundFile, sampleRate int, err error) {
	files = make([]*soundFile, len(c.reels))
	for i, r := range c.reels {
		if r.sound == nil || !wanted(r) {
			continue
		}
		if err := c.inStep(r, r.sound); err != nil {
			return nil, 0, err
		}
		if files[i], err = c.sound(r.sound); err != nil {
			return nil, 0, err
		}
		if found := files[i].sampleRate; sampleRate != 0 && found != sampleRate {
			return nil, 0, bridge.Malformed(files[i].path, "", "found sound at %d Hz, expected %d as in the reels before", found, sampleRate)
		}
		sampleRate = files[i].sampleRate
	}
	return files, sampleRate, nil
}

func (c *composition) sound(t *track) (*soundFile, error) {
	f, err := c.header(t)
	if err != nil {
		return nil, err
	}
	pcm := f.PCM
	hz := pcm.SampleRate.Rate()
	switch {
	case f.Kind != mxf.KindPCM:
		return nil, bridge.Malformed(f.path, "", "found %v, expected PCM sound", f.Kind)
	case pcm.Bits != 8*sampleBytes || pcm.Channels == 0 || pcm.Channels > maxChannels || hz.Den != 1 || hz.Num != 48000 && hz.Num != 96000:
		return nil, bridge.NotSupported(f.path, "", "found %d channels of %d bits at %v Hz, expected 1 to %d of 24 bits at 48000 or 96000 Hz",
			pcm.Channels, pcm.Bits, hz, maxChannels)
	case t.rate.Num < t.rate.Den || hz.Num*t.rate.Den%t.rate.Num != 0:
		return nil, bridge.NotSupported(f.path, "", "found %v frames a second, expected a rate at which a frame has a whole number of samples", t.rate)
	}
	s := &soundFile{track: t, from: c, path: f.path, encrypted: f.Encrypted, sampleRate: int(hz.Num), frameSamples: int(t.rate.Samples(1, int(hz.Num)))}
	s.channels, s.declared = channelsOf(pcm, textAt(c.metadata, "MainSoundConfiguration"))
	return s, nil
}

// A soundReader reads the frames of a main sound file.
type soundReader struct {
	*soundFile
	file    *trackFile
	frames  *mxf.FrameReader
	extents []mxf.Extent
	// damage, unless nil, is why there are no more frames than extents.
	damage error
}

func (s *soundFile) open() (*soundReader, error) {
	f, err := openTrackFile(s.path)
	if err != nil {
		return nil, err
	}
	if err := keyfile.Unlock(f.File, s.path, s.from.keys, s.from.flags.keys); err != nil {
		return nil, errors.Join(err, f.os.Close())
	}
	body, damage := f.Body()
	return &soundReader{s, f, f.Frames(), body.Essence, locate.Fault(s.path, damage)}, nil
}

func (r *soundReader) close() error {
	if r == nil {
		return nil
	}
	return r.file.os.Close()
}

// frame returns the interleaved samples of a frame, counted from the file's first.
func (r *soundReader) frame(n int64) ([]byte, error) {
	if held := int64(len(r.extents)); n >= held && r.damage != nil {
		return nil, fmt.Errorf("%w (whole frames before that: %d)", r.damage, held)
	} else if n >= held {
		return nil, bridge.Malformed(r.path, "", "found %d frames, expected the %d from frame %d that the playlist plays", held, r.duration, r.entry)
	}
	data, offset, err := r.frames.Read(int(n), r.extents[n])
	if want := r.frameSamples * len(r.channels) * sampleBytes; err == nil && len(data) != want {
		err = &mxf.FormatError{Offset: offset, Found: fmt.Sprintf("%d bytes of samples", len(data)), Expected: fmt.Sprint(want)}
	}
	if err == nil {
		return data, nil
	}
	if broken, ok := errors.AsType[*mxf.FormatError](err); ok {
		return nil, bridge.Malformed(r.path, fmt.Sprintf("frame %d, byte %d", n, broken.Offset), "found %s, expected %s", broken.Found, broken.Expected)
	}
	return nil, fmt.Errorf("%s: %w", r.path, err)
}

// eachFrame passes visit every frame that the reel plays, or the reason why it
// cannot be read, until visit fails. Damage is that of the file as a whole,
// which may lie beyond those frames.
func (s *soundFile) eachFrame(ctx context.Context, visit func(n int64, data []byte, err error) error) (damage, err error) {
	r, err := s.open()
	if err != nil {
		return nil, err
	}
	for n := s.entry; n < s.entry+s.duration && err == nil; n++ {
		data, fault := r.frame(n)
		err = cmp.Or(visit(n, data, fault), ctx.Err())
	}
	return r.damage, errors.Join(err, r.close())
}

// unpack fills dst with one channel of interleaved samples, and returns their peak.
func (s *soundFile) unpack(dst []int32, data []byte, channel int) (peak int32) {
	stride := len(s.channels) * sampleBytes
	for i := range dst {
		b := data[i*stride+channel*sampleBytes:][:sampleBytes]
		v := int32(b[0]) | int32(b[1])<<8 | int32(int8(b[2]))<<16
		dst[i], peak = v, max(peak, v, -v)
	}
	return peak
}
