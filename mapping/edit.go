package mapping

import (
	"context"
	"errors"
	"fmt"

	"github.com/mixbridge/mixbridge/bridge"
)

// Trim returns the part of a scene from one sample up to another. A cut in
// mid-ramp keeps the movement. The scene must stay open, and the result must
// be closed too.
func Trim(ctx context.Context, scene *bridge.Scene, start, end int64, log *bridge.Log) (*bridge.Scene, error) {
	if start < 0 || end > scene.Length || start >= end {
		return nil, bridge.BadOptions("cannot keep %s to %s of a master that lasts %s",
			scene.Clock(start), scene.Clock(end), scene.Clock(scene.Length))
	}
	for _, cut := range []stretch{{0, start}, {end, scene.Length}} {
		if cut.end > cut.start {
			log.Add(bridge.Trimmed, bridge.Event{
				Detail: fmt.Sprintf("%s to %s", scene.Clock(cut.start), scene.Clock(cut.end)),
				Start:  cut.start, End: cut.end, Error: float64(cut.end - cut.start), Accepted: true,
			})
		}
	}
	out, err := reframe(ctx, scene, stretch{start, end})
	if err == nil && out.FFOA != nil && (*out.FFOA < 0 || *out.FFOA > out.Length) {
		log.Addf(bridge.FFOALost, "", "it was trimmed away")
		out.FFOA = nil
	}
	return out, err
}

// Pad returns a scene with so many samples of silence before and after it.
// The sound keeps its place on the timeline, unless that would put the start
// before 00:00:00:00. The scene must stay open, and the result must be closed.
func Pad(ctx context.Context, scene *bridge.Scene, before, after int64, log *bridge.Log) (*bridge.Scene, error) {
	if before < 0 || after < 0 {
		return nil, bridge.BadOptions("padding cannot be negative")
	}
	for where, n := range map[string]int64{"before": before, "after": after} {
		if n > 0 {
			log.Add(bridge.Padded, bridge.Event{Detail: scene.Clock(n) + " " + where, Error: float64(n), Accepted: true})
		}
	}
	out, err := reframe(ctx, scene, stretch{-before, scene.Length + after})
	if err == nil && out.Start < 0 {
		log.Addf(bridge.MetadataSet, "", "the start time stays 0, so the sound is %s later", scene.Clock(-out.Start))
		out.Start = 0
		moveLabels(out, func(t int64) int64 { return max(t, 0) })
	}
	return out, err
}

// reframe returns a stretch of a scene, which may reach past either end.
func reframe(ctx context.Context, scene *bridge.Scene, w stretch) (*bridge.Scene, error) {
	out, k := scene.Derive(), newKeeper(ctx)
	out.OnClose(k.store)
	kept := stretch{max(w.start, 0), min(w.end, scene.Length)}
	out.Length, out.Start = w.end-w.start, scene.Start+w.start
	out.Audio = &sequence{scene.Audio.Tracks(), scene.Audio.Encoding(), []clip{
		{scene.Audio, kept.start, stretch{kept.start - w.start, kept.end - w.start}},
	}}
	moveLabels(out, func(t int64) int64 { return t + w.start })
	if scene.FFOA != nil {
		out.FFOA = new(*scene.FFOA - w.start)
	}
	err := k.rewrite(out, func(blocks stream) stream {
		return blocks.within([]stretch{kept}).shift(-w.start).holdOver(kept.start-w.start, kept.end-w.start, out.Length)
	})
	if err != nil {
		return nil, errors.Join(err, out.Close())
	}
	return out, nil
}

// moveLabels changes the start times of programmes that have their own.
func moveLabels(s *bridge.Scene, move func(int64) int64) {
	for i, p := range s.Programmes {
		if p.Start != nil {
			s.Programmes[i].Start = new(move(*p.Start))
		}
	}
}

func (s stream) shift(by int64) stream {
	return s.each(func(b *bridge.Block) { b.Start, b.End = b.Start+by, b.End+by })
}

// holdOver lets blocks that touch the ends of the sound, from start to end,
// run on over the silence around it, so that padding makes no gaps.
func (s stream) holdOver(start, end, length int64) stream {
	return func(out sink) error {
		first := true
		return s(func(b *bridge.Block) error {
			if first && b.Start == start && start > 0 {
				b.Start, b.Ramp = 0, 0
			}
			if first = false; b.End == end && b.End > b.Start {
				b.End = length
			}
			return out(b)
		})
	}
}
