package pcm

import (
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/mixbridge/mixbridge/bridge"
)

// A Region is a stretch of a file that holds interleaved samples.
type Region struct {
	Path     string // for messages
	Data     io.ReaderAt
	Offset   int64 // of the first sample, in bytes
	Frames   int64 // samples in each channel
	Channels int
	Format   Format
}

func (r *Region) frameSize() int { return r.Channels * r.Format.Size() }

// floatRounding is the most that rounding to float32 changes a sample which
// is less than 6 dB over full scale.
const floatRounding = 1.0 / (1 << 24)

type audio struct {
	regions  []Region
	tracks   int
	encoding bridge.Encoding
	salvage  bool
	log      *bridge.Log
}

// NewAudio returns audio whose tracks are the channels of the regions, in
// order. A region shorter than the others ends in silence. The encoding is
// the narrowest that holds them all, and any rounding that it needs is logged.
//
// A floating-point sample that is not a finite number makes reading fail; with
// options.Salvage it is silenced, and logged when it is read.
func NewAudio(options bridge.DecodeOptions, log *bridge.Log, regions ...Region) bridge.Audio {
	a := &audio{regions: regions, salvage: options.Salvage, log: log}
	for _, r := range regions {
		a.tracks += r.Channels
		a.encoding = max(a.encoding, r.Format.Encoding())
	}
	for _, r := range regions {
		if r.Format.Bits == 64 || a.encoding == bridge.Float32 && r.Format.Encoding() == bridge.Int32 {
			a.logRounding(r.Format, floatRounding)
		}
	}
	return a
}

func (a *audio) logRounding(f Format, size float64) {
	a.log.Add(bridge.AudioRounded, bridge.Event{
		Detail: f.String() + " samples were read as 32-bit float", Error: 20 * math.Log10(size),
	})
}

func (a *audio) Tracks() int { return a.tracks }

func (a *audio) Encoding() bridge.Encoding { return a.encoding }

func (a *audio) Reader(start int64) (bridge.AudioReader, error) {
	return &reader{audio: a, at: start}, nil
}

// transferSize is the most bytes read or written at once. They are still in the
// second-level cache when they are unpacked, or when the system copies them.
const transferSize = 192 << 10

type reader struct {
	*audio
	at       int64
	raw      []byte
	channels [][]int32 // of the region in hand; nil while silent
	unpacker
}

func (r *reader) Read(span *bridge.Span, n int) error {
	span.Reset(r.tracks, n)
	first := 0
	for i := range r.regions {
		if err := r.readRegion(span, &r.regions[i], first); err != nil {
			return err
		}
		first += r.regions[i].Channels
	}
	r.at += int64(n)
	return nil
}

func (r *reader) Close() error { return nil }

// readRegion fills the tracks of span from first onwards.
func (r *reader) readRegion(span *bridge.Span, region *Region, first int) error {
	frames := int(min(max(region.Frames-r.at, 0), int64(span.Len())))
	size := region.frameSize()
	step := max(transferSize/size&^(tileFrames-1), tileFrames)
	r.channels = sized(r.channels, region.Channels)
	clear(r.channels)
	for done := 0; done < frames; done += step {
		r.raw = sized(r.raw, min(step, frames-done)*size)
		if err := r.load(region, r.at+int64(done)); err != nil {
			return err
		}
		r.findSound(r.raw, region.Format.Size(), r.channels, func(channel int) {
			r.channels[channel] = span.Fill(first + channel)
			clear(r.channels[channel][:done])
			clear(r.channels[channel][frames:])
		})
		r.unpack(r.channels, done, r.raw, region.Format)
	}
	for _, track := range r.channels {
		widen(track, region.Format.Encoding(), r.encoding)
	}
	return nil
}

// load fills r.raw from a frame onwards with samples that the kernels can take.
func (r *reader) load(region *Region, frame int64) error {
	size := int64(region.frameSize())
	offset := region.Offset + frame*size
	if n, err := region.Data.ReadAt(r.raw, offset); n < len(r.raw) {
		if !errors.Is(err, io.EOF) {
			return fmt.Errorf("%s: byte %d: %w", region.Path, offset+int64(n), err)
		}
		return bridge.Malformed(region.Path, fmt.Sprint("byte ", offset+int64(n)),
			"the file has shrunk since it was opened: found its end at sample %d, expected %d samples",
			frame+int64(n)/size, region.Frames)
	}
	region.Format.swap(r.raw)
	if !region.Format.Float {
		return nil
	}
	bad, count, rounding := vetFloats(r.raw, region.Format.Size())
	if rounding > floatRounding {
		r.logRounding(region.Format, rounding)
	}
	if count == 0 {
		return nil
	}
	sample, channel := frame+int64(bad/region.Channels), bad%region.Channels+1
	if !r.salvage {
		return bridge.Malformed(region.Path, fmt.Sprintf("sample %d of channel %d", sample, channel),
			"found a value that is not a finite number, expected audio (--salvage silences such samples)")
	}
	r.log.Add(bridge.InputDamaged, bridge.Event{
		Detail: "samples that are not finite numbers were silenced",
		Count:  int64(count), Start: sample, End: frame + int64(len(r.raw))/size,
	})
	return nil
}

// sized returns a slice of n elements, in the memory of s if there is room.
func sized[E byte | int32 | []int32](s []E, n int) []E {
	if cap(s) < n {
		return make([]E, n)
	}
	return s[:n]
}
