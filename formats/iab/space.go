package iab

import (
	"context"
	"errors"
	"math/rand/v2"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/formats/iab/dlc"
)

const (
	// trialFrames is how many frames are coded to estimate the size of all.
	trialFrames = 128
	// trusted is the share of that estimate, in per cent, that a disk must hold.
	// To refuse a mix that would have fitted is worse than to fail later.
	trusted     = 80
	sampleBytes = 3
)

// Reserve fails if a disk lacks room for so many bytes and for the reels that
// [WriteReel] would make of a whole scene. Where the room is less than plain
// samples would take, it codes some frames to estimate their size.
func Reserve(ctx context.Context, disk bridge.Disk, bytes int64, scene *bridge.Scene, options bridge.EncodeOptions) error {
	p, err := newReelPlan(scene, options, nil)
	if err != nil {
		return err
	}
	return p.reserve(ctx, disk, bytes)
}

func (p *plan) reserve(ctx context.Context, disk bridge.Disk, besides int64) error {
	if disk.Reserve(besides+p.scene.Length*int64(p.signals)*sampleBytes) == nil {
		return nil
	}
	// One frame is drawn from each stretch, so that no rhythm can mislead.
	random, trials := rand.New(rand.NewPCG(1, 1)), min(p.frames(), trialFrames)
	var t trial
	for i := range trials {
		first, end := i*p.frames()/trials, (i+1)*p.frames()/trials
		if err := errors.Join(ctx.Err(), t.add(p, first+random.Int64N(end-first))); err != nil {
			return err
		}
	}
	return disk.Reserve(besides + bridge.Scale(t.bytes, p.frames()*trusted, max(trials, 1)*100))
}

// A trial counts the bytes that the audio of some frames takes.
type trial struct {
	bytes   int64
	span    bridge.Span
	encoder dlc.Encoder
	coded   []byte
}

func (t *trial) add(p *plan, frame int64) error {
	n := p.format.Samples()
	audio, err := p.scene.Audio.Reader(frame * int64(n))
	if err != nil {
		return err
	}
	if err := errors.Join(audio.Read(&t.span, n), audio.Close()); err != nil {
		return err
	}
	for _, signal := range p.scene.Signals() {
		switch samples := t.span.Track(signal.Track); {
		case silent(samples):
		case p.imf:
			t.bytes += int64(sampleBytes * n)
		default:
			if t.coded, err = t.encoder.Append(t.coded[:0], p.format, samples); err != nil {
				return err
			}
			t.bytes += int64(len(t.coded))
		}
	}
	return nil
}
