package mixbridge

import (
	"context"
	"errors"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/report"
)

// The least and most samples that are read at once.
const (
	shortestRead = 256
	longestRead  = 4096
)

// A damagedStretch is consecutive reads that failed.
type damagedStretch struct {
	start, end int64
	first      error
}

// readAudio decodes every sample, and starts afresh after each read that fails.
// It goes a frame at a time, so that damage to a framed master is placed exactly.
func readAudio(ctx context.Context, scene *bridge.Scene, findings *bridge.Findings) (report.AudioRead, error) {
	step := int64(longestRead)
	if scene.FrameRate.Known() {
		step = min(max(scene.FrameRate.Samples(1, scene.SampleRate), shortestRead), longestRead)
	}
	read := report.AudioRead{SampleRate: scene.SampleRate, Tracks: scene.Audio.Tracks(), Samples: scene.Length, Readable: scene.Length}
	var bad damagedStretch
	flush := func() {
		if bad.first != nil {
			read.Readable -= bad.end - bad.start
			findings.Addf(ruleAudio, scene.Clock(bad.start)+" to "+scene.Clock(bad.end), "%v", bad.first)
		}
	}
	for at := int64(0); at < scene.Length; at = bad.end {
		reached, err := readFrom(ctx, scene, at, step)
		if err == nil {
			break
		}
		if !errors.Is(err, bridge.ErrMalformed) {
			return read, err
		}
		if bad.first == nil || reached > bad.end {
			flush()
			bad = damagedStretch{start: reached, first: err}
		}
		bad.end = min(reached+step, scene.Length)
	}
	flush()
	return read, nil
}

// readFrom returns the sample up to which the audio could be read.
func readFrom(ctx context.Context, scene *bridge.Scene, at, step int64) (_ int64, err error) {
	reader, err := scene.Audio.Reader(at)
	if err != nil {
		return at, err
	}
	defer func() { err = errors.Join(err, reader.Close()) }()
	var span bridge.Span
	for ; at < scene.Length && ctx.Err() == nil; at += step {
		if err := reader.Read(&span, int(min(step, scene.Length-at))); err != nil {
			return at, err
		}
	}
	return min(at, scene.Length), ctx.Err()
}
