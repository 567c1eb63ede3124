package pcm

import (
	"errors"
	"fmt"
	"io"
	"path/filepath"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/locate"
	"github.com/mixbridge/mixbridge/internal/riff"
)

// WAVRegion returns the region that holds the sound of a WAV file.
func WAVRegion(path string, data io.ReaderAt, s riff.Sound) Region {
	return Region{
		Path: path, Data: data, Offset: s.Offset, Frames: s.Frames,
		Channels: s.Channels, Format: Format{Bits: s.Bits, Float: s.Float},
	}
}

// A WAV is an open WAV file that holds some of a scene's tracks.
type WAV struct {
	Region Region
	File   *riff.File
	Sound  riff.Sound
	Bext   *riff.Bext // nil if there is none
}

// OpenWAV opens a file for as long as the scene lives, and logs its repairs.
// A cut file is an error unless options.Salvage is set.
func OpenWAV(scene *bridge.Scene, path string, options bridge.DecodeOptions, log *bridge.Log) (*WAV, error) {
	data, err := locate.Open(scene, path)
	if err != nil {
		return nil, err
	}
	w, name := &WAV{}, filepath.Base(path)
	w.File, err = riff.Open(data, data.Size())
	var cut *riff.CutError
	switch {
	case errors.As(err, &cut) && options.Salvage:
		log.Add(bridge.InputDamaged, bridge.Event{Detail: fmt.Sprintf("%s, %v", name, cut), Start: cut.HaveFrames, End: cut.WantFrames})
	case cut != nil:
		return nil, bridge.Malformed(path, "", "%w (--salvage converts what is whole)", cut)
	case err != nil:
		return nil, locate.Fault(path, err)
	}
	if w.Sound, err = w.File.Sound(); err != nil {
		return nil, locate.Fault(path, err)
	}
	if w.Bext, err = w.File.Bext(); err != nil {
		log.Addf(bridge.InputRepaired, "", "the bext chunk of %s was passed over: %v", name, err)
	}
	for _, repair := range w.File.Repairs {
		log.Addf(bridge.InputRepaired, "", "%s, %v", name, repair)
	}
	w.Region = WAVRegion(path, data, w.Sound)
	return w, nil
}

// Others returns the chunks that say more than the samples and their start time.
func (w *WAV) Others() []riff.Chunk {
	var others []riff.Chunk
	for _, c := range w.File.Chunks {
		switch {
		case c.Structural(), c.ID == riff.FormatID, c.Offset == w.Sound.Offset:
		case c.ID == riff.BextID && w.Bext != nil && w.Bext.OnlyTime():
		case !blank(w.File.Section(c)):
			others = append(others, c)
		}
	}
	return others
}

// Silent tells whether every byte of the audio is zero. It reads until one is not.
func (w *WAV) Silent() bool {
	return blank(io.NewSectionReader(w.Region.Data, w.Region.Offset, w.Region.Frames*int64(w.Region.frameSize())))
}

// blank tells whether r is only zeros. A chunk like that just reserves room.
func blank(r io.Reader) bool {
	b := make([]byte, len(zeroBytes))
	for {
		n, err := r.Read(b)
		if !allZero(b[:n]) || err != nil {
			return allZero(b[:n]) && errors.Is(err, io.EOF)
		}
	}
}

// SetAudio gives a scene the channels of some files as its tracks, in order,
// and sets its sample rate, length and bit depth. The files must share one
// rate; shorter ones are padded with silence, and that is logged. A nil file
// is one silent track.
func SetAudio(scene *bridge.Scene, files []*WAV, options bridge.DecodeOptions, log *bridge.Log) error {
	regions := make([]Region, len(files))
	var first *WAV
	for i, w := range files {
		if w == nil {
			regions[i] = Region{Channels: 1, Format: FormatOf(bridge.Int24)}
			continue
		}
		if first == nil {
			first, scene.SampleRate = w, w.Sound.SampleRate
		}
		if w.Sound.SampleRate != scene.SampleRate {
			return bridge.Malformed(w.Region.Path, "", "found a sample rate of %d Hz, expected %d Hz as in %s",
				w.Sound.SampleRate, scene.SampleRate, filepath.Base(first.Region.Path))
		}
		regions[i] = w.Region
		scene.Length = max(scene.Length, w.Sound.Frames)
		scene.Origin.BitDepth = max(scene.Origin.BitDepth, w.Sound.Bits)
	}
	for _, w := range files {
		if w != nil && w.Sound.Frames < scene.Length {
			log.Add(bridge.InputRepaired, bridge.Event{
				Detail: fmt.Sprintf("%s is %d samples shorter than the longest file, and ends in silence",
					filepath.Base(w.Region.Path), scene.Length-w.Sound.Frames),
				Start: w.Sound.Frames, End: scene.Length,
			})
		}
	}
	scene.Audio = NewAudio(options, log, regions...)
	return nil
}
