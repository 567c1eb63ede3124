package dml

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/picture"
)

const (
	// filesAtOnce bounds the frames that are open together.
	filesAtOnce = 8
	// rangesAtOnce is how many runs of frames one place of a finding lists.
	rangesAtOnce = 200
)

// each calls work for every number below n, a few at a time, until one fails.
func each(ctx context.Context, n int, work func(ctx context.Context, i int) error) error {
	tasks, ctx := errgroup.WithContext(ctx)
	var next atomic.Int64
	for range min(n, filesAtOnce) {
		tasks.Go(func() error {
			for i := int(next.Add(1) - 1); i < n && ctx.Err() == nil; i = int(next.Add(1) - 1) {
				if err := work(ctx, i); err != nil {
					return err
				}
			}
			return ctx.Err()
		})
	}
	return tasks.Wait()
}

// A look is what reading the header of a frame gave.
type look struct {
	picture.Header
	fault string // why it could not be read
}

// A group is the frames of one sequence that look alike.
type group struct {
	look
	pattern string
	frames  ranges
}

// checkVideo reads the header of every frame, and returns what most have.
func checkVideo(ctx context.Context, f *folder, v bridge.Video, findings *bridge.Findings) (usual picture.Header, err error) {
	checkEyes(v, findings)
	var groups []*group
	votes := map[picture.Header]int{}
	for _, q := range v.Sequences {
		s, missing, err := f.of(q)
		if err != nil {
			return usual, err
		}
		reportFrames(findings, ruleFrameMissing, q.Pattern, missing, "")
		looks, err := lookAt(ctx, s)
		if err != nil {
			return usual, err
		}
		byLook := map[look]*group{}
		for i, l := range looks {
			if byLook[l] == nil {
				byLook[l] = &group{look: l, pattern: q.Pattern}
				groups = append(groups, byLook[l])
			}
			byLook[l].frames.add(s.frames[i].number, s.frames[i].number)
			if votes[l.Header]++; l.Width > 0 && (usual.Width == 0 || votes[l.Header] > votes[usual]) {
				usual = l.Header
			}
		}
	}
	side, depth := cmp.Or(v.Resolution, usual.Width), cmp.Or(v.BitDepth, usual.Depth)
	for _, g := range groups {
		g.judge(side, depth, findings)
	}
	return usual, nil
}

func lookAt(ctx context.Context, s *series) ([]look, error) {
	looks := make([]look, len(s.frames))
	return looks, each(ctx, len(looks), func(_ context.Context, i int) error {
		switch h, err := picture.Open(s.file(s.frames[i])); {
		case err == nil:
			looks[i].Header = h
		case !errors.Is(err, errors.ErrUnsupported):
			looks[i].fault = err.Error()
		}
		return nil
	})
}

func (g *group) judge(side, depth int, findings *bridge.Findings) {
	report := func(rule bridge.Rule, format string, args ...any) {
		reportFrames(findings, rule, g.pattern, g.frames, fmt.Sprintf(format, args...))
	}
	switch {
	case g.fault != "":
		report(ruleFrameBroken, ": %s", g.fault)
	case g.Width == 0:
		report(ruleFrameKind, "")
	case g.Width != g.Height:
		report(ruleFrameShape, ": found %d×%d pixels", g.Width, g.Height)
	case g.Width != side:
		report(ruleFrameSize, ": found %d pixels a side, expected %d", g.Width, side)
	// Ten and twelve bits are usually stored in sixteen.
	case g.Depth != depth && (g.Depth != 16 || depth != 10 && depth != 12):
		report(ruleFrameDepth, ": found %d bits a colour, expected %d", g.Depth, depth)
	}
}

func reportFrames(findings *bridge.Findings, rule bridge.Rule, pattern string, frames ranges, detail string) {
	for part := range slices.Chunk(frames, rangesAtOnce) {
		findings.Addf(rule, pattern, "%v%s", part, detail)
	}
}

func checkEyes(v bridge.Video, findings *bridge.Findings) {
	where := fmt.Sprintf("video %q", v.Name)
	both, left, right := frameCount(v, ""), frameCount(v, leftEye), frameCount(v, rightEye)
	if left != right {
		findings.Addf(ruleEyes, where, "found %d frames for the left eye and %d for the right", left, right)
	}
	if both > 0 && left+right > 0 {
		findings.Addf(ruleEyes, where, "found %d frames for neither eye beside those for one", both)
	}
}
