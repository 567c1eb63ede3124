package dcp

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"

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

// A trackFile is an open MXF file.
type trackFile struct {
	*mxf.File
	path string
	os   *os.File
}

func openTrackFile(path string) (*trackFile, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	f := &trackFile{path: path, os: file}
	info, err := file.Stat()
	if err == nil {
		f.File, err = mxf.Open(file, info.Size())
	}
	if err != nil {
		return nil, errors.Join(locate.Fault(path, err), file.Close())
	}
	return f, nil
}

// header reads what a track's file says of itself, and checks that it is the
// file that was asked for.
func (c *composition) header(t *track) (*trackFile, error) {
	a, err := c.find(t.id)
	if err != nil {
		return nil, err
	}
	f, err := openTrackFile(a.path)
	if err != nil {
		return nil, err
	}
	if err := f.os.Close(); err != nil {
		return nil, err
	}
	if f.AssetID != t.id {
		return nil, bridge.Malformed(a.path, "", "found the track file %v, expected %v as the asset map says", f.AssetID, t.id)
	}
	return f, nil
}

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
	hz := bridge.NewRate(int64(pcm.SampleRate.Num), int64(pcm.SampleRate.Den))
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

func (c channel) inDoubt() bool { return !c.used && c.role != roleSync }

// survey listens for the channels in use, since the package does not say.
func (s *soundFile) survey(ctx context.Context, salvage bool) (err error) {
	if !slices.ContainsFunc(s.channels, channel.inDoubt) {
		return nil
	}
	r, err := s.open()
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, r.close()) }()
	samples := make([]int32, s.frameSamples)
	for n := s.entry; n < s.entry+s.duration && ctx.Err() == nil; n++ {
		data, err := r.frame(n)
		if salvage && errors.Is(err, bridge.ErrMalformed) {
			continue // and is reported when it is played
		}
		if err != nil {
			return err
		}
		for i, c := range s.channels {
			s.channels[i].used = c.used || c.inDoubt() && s.unpack(samples, data, i) > 0
		}
	}
	return ctx.Err()
}

// settleRoles surveys the files. Where nothing is declared, sound at the rear
// makes the surrounds of every reel those of 7.1.
func settleRoles(ctx context.Context, files []*soundFile, salvage bool, log *bridge.Log) error {
	files = slices.DeleteFunc(slices.Clone(files), func(s *soundFile) bool { return s == nil || s.declared })
	rear := false
	for _, s := range files {
		log.Addf(bridge.InputAssumed, "", "the main sound has no labels, so its channels were known by their places")
		if err := s.survey(ctx, salvage); err != nil {
			return err
		}
		rear = rear || slices.ContainsFunc(s.channels, func(c channel) bool { return c.used && (c.role == "Lrs" || c.role == "Rrs") })
	}
	for _, s := range files {
		for i, c := range s.channels {
			if rear && (c.role == "Ls" || c.role == "Rs") {
				s.channels[i].role += "s"
			}
			s.channels[i].used = c.used || rear && (c.role == "Lrs" || c.role == "Rrs")
		}
	}
	return nil
}
