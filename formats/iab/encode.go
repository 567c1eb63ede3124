package iab

import (
	"bufio"
	"context"
	"math"

	"github.com/google/uuid"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/formats/iab/bitstream"
	"github.com/mixbridge/mixbridge/internal/keyfile"
	"github.com/mixbridge/mixbridge/internal/mxf"
)

const productName = "mixbridge"

// A Reel is a run of a scene's frames that makes one track file of a package.
type Reel struct {
	// AssetID is the UUID by which the package's playlist names the file.
	AssetID uuid.UUID
	// First counts from the scene's first frame.
	First, Frames int64
	// KeyID, unless zero, names the AES Key that encrypts the file (ST 429-6).
	KeyID uuid.UUID
	Key   [16]byte
}

// WriteReel writes part of a scene as a cinema track file. The scene must meet
// the limits of [Cinema] for options.Profile; options.Name is not used. The
// file's timecode and First Frame are those of the scene, counted from the reel.
// The reel's audio is read once, by one reader, a frame at a time.
func WriteReel(ctx context.Context, scene *bridge.Scene, reel Reel, file bridge.File, options bridge.EncodeOptions, log *bridge.Log) error {
	p, err := newReelPlan(scene, options, log)
	if err != nil {
		return err
	}
	if reel.First < 0 || reel.Frames <= 0 || reel.Frames > p.frames()-reel.First {
		return bridge.BadOptions("the reel has %d frames from frame %d, expected it within the scene's %d", reel.Frames, reel.First, p.frames())
	}
	return p.writeTrack(ctx, reel, file, options)
}

func newReelPlan(scene *bridge.Scene, options bridge.EncodeOptions, log *bridge.Log) (*plan, error) {
	options.Name = ""
	t, err := cinemaProfiles.target(options)
	if err != nil {
		return nil, err
	}
	return newPlan(t, scene, log)
}

func (ps profiles) encode(ctx context.Context, scene *bridge.Scene, out bridge.Output, options bridge.EncodeOptions, log *bridge.Log) error {
	t, err := ps.target(options)
	if err != nil {
		return err
	}
	p, err := newPlan(t, scene, log)
	if err != nil {
		return err
	}
	ring, err := t.ring(options)
	if err != nil {
		return err
	}
	if disk, ok := out.(bridge.Disk); ok {
		if err := p.reserve(ctx, disk, 0); err != nil {
			return err
		}
	}
	file, err := out.Create(options.Name)
	if err != nil {
		return err
	}
	if !t.raw {
		if ring != nil {
			options.Seed = uuid.Nil // files with different keys must not share an identifier
		}
		key := ring.New(keyfile.Immersive, options.Name)
		reel := Reel{AssetID: options.NewID("IAB track file"), Frames: p.frames(), KeyID: key.ID, Key: key.Secret}
		if err := p.writeTrack(ctx, reel, file, options); err != nil {
			return err
		}
		return ring.Save(out)
	}
	buffered := bufio.NewWriterSize(file, 64<<10)
	err = p.run(ctx, 0, p.frames(), options.Workers(), func(frame []byte) error {
		_, err := buffered.Write(frame)
		return err
	})
	if err != nil {
		return err
	}
	return buffered.Flush()
}

// ring returns the maker of keys, or nil for plain output.
func (t target) ring(options bridge.EncodeOptions) (*keyfile.Ring, error) {
	ring, err := keyfile.NewRing(options)
	if ring != nil && (t.raw || t.imf) {
		return nil, bridge.BadOptions("--encrypt needs a cinema track file: end the name in .mxf")
	}
	return ring, err
}

func (p *plan) frames() int64 { return p.scene.Length / int64(p.format.Samples()) }

func (p *plan) editRate() mxf.Rational {
	return mxf.Rational{Num: int32(p.scene.FrameRate.Num), Den: int32(p.scene.FrameRate.Den)}
}

func (p *plan) writeTrack(ctx context.Context, reel Reel, file bridge.File, options bridge.EncodeOptions) (err error) {
	if reel.Frames > mxf.MaxFrames {
		return bridge.DoesNotFit("there are %d frames, expected at most %d in a track file", reel.Frames, mxf.MaxFrames)
	}
	header := mxf.Header{
		AssetID: reel.AssetID, Created: options.Now(),
		Product:  mxf.OwnProduct(options.Version),
		EditRate: p.editRate(), Key: mxf.Key{ID: reel.KeyID, Secret: reel.Key},
	}
	var essence mxf.Essence
	if p.imf {
		essence, header.Documents, err = p.imfWrapper(options)
	} else {
		essence, header.Timecode = p.cinemaDescriptor(reel, options), p.timecode(reel)
	}
	if err != nil {
		return err
	}
	w, err := mxf.NewWriter(file, header, essence)
	if err != nil {
		return err
	}
	if err := p.run(ctx, reel.First, reel.Frames, options.Workers(), w.WriteFrame); err != nil {
		return err
	}
	return w.Close()
}

func (p *plan) timecode(reel Reel) *mxf.Timecode {
	rate := p.scene.FrameRate
	start := rate.Frames(p.scene.Start, p.scene.SampleRate) + reel.First
	if start < 0 || start > maxStartFrames {
		p.log.Addf(bridge.StartLost, "", "a timecode track cannot start at frame %d", start)
		start = 0
	}
	return &mxf.Timecode{Start: start, Base: uint16(rate.Nominal())}
}

func (p *plan) cinemaDescriptor(reel Reel, options bridge.EncodeOptions) mxf.CinemaIAB {
	// Package checkers reject counts of zero, so the counts are a capacity.
	d := mxf.CinemaIAB{
		ImmersiveAudioID: p.audioID, Version: bitstream.Version,
		MaxChannels: uint16(max(dolbyChannels, p.signals-len(p.objects))),
		MaxObjects:  uint16(max(dolbyObjects, len(p.objects))),
		SampleRate:  mxf.Rational{Num: int32(p.scene.SampleRate), Den: 1},
	}
	if p.scene.FFOA != nil {
		frame := p.scene.FrameRate.Frames(*p.scene.FFOA, p.scene.SampleRate)
		lastReel := reel.First+reel.Frames == p.frames()
		switch first := frame - reel.First; {
		case frame < 0 || frame > math.MaxUint32:
			p.log.Addf(bridge.FFOALost, "", "First Frame cannot be %d", frame)
		case first >= 0 && (first < reel.Frames || lastReel):
			d.FirstFrame, d.HasFirstFrame = uint32(first), true
		}
	}
	// The standard makes both optional, but no file known to play lacks them.
	if p.dolby {
		if p.scene.FFOA == nil {
			p.log.Addf(bridge.OutputNote, "", "the source gives no first frame of action, so First Frame is 0")
		}
		d.HasFirstFrame = true
		if d.ImmersiveAudioID == uuid.Nil {
			d.ImmersiveAudioID = options.NewID("Immersive Audio ID")
		}
	}
	return d
}
