package iab

import (
	"context"
	"errors"
	"fmt"
	"sort"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/mxf"
)

// An Excerpt is the run of a track file's frames that one reel of a package plays.
type Excerpt struct {
	// Path is empty for a reel that has no such file, and is silent.
	Path string
	// First counts from the file's first frame.
	First, Frames int64
}

// ReadReels opens excerpts, one after another, as one scene. Beds and objects
// that have the same MetaID in different reels are the same element. The start
// time and first frame of action follow the first file. The caller closes the scene.
func ReadReels(ctx context.Context, excerpts []Excerpt, options bridge.DecodeOptions, log *bridge.Log) (*bridge.Scene, error) {
	scene := &bridge.Scene{}
	if err := readReels(ctx, scene, excerpts, options, log); err != nil {
		return nil, errors.Join(err, scene.Close())
	}
	return scene, nil
}

// A piece is where a stream that joins reels takes some of its frames from.
type piece struct {
	source      *stream // nil for silence
	start, skip int     // its first frame: in the whole, and in the source
}

func readReels(ctx context.Context, scene *bridge.Scene, excerpts []Excerpt, options bridge.DecodeOptions, log *bridge.Log) error {
	whole := &stream{salvage: options.Salvage, log: log}
	var first piece
	for _, e := range excerpts {
		if e.First < 0 || e.Frames <= 0 || e.Frames > int64(mxf.MaxFrames-len(whole.frames)) {
			return bridge.NotSupported(e.Path, "", "found a reel of %d frames from frame %d, expected 1 to %d frames in all", e.Frames, e.First, mxf.MaxFrames)
		}
		p := piece{start: len(whole.frames), skip: int(min(e.First, mxf.MaxFrames))}
		if e.Path != "" {
			var err error
			if p.source, err = openStream(scene, e.Path, options, log); err != nil {
				return err
			}
			if err := p.source.findFrames(ctx); err != nil {
				return err
			}
		}
		if first.source == nil {
			first = p
		}
		if err := whole.extend(p, int(e.Frames)); err != nil {
			return err
		}
	}
	if first.source == nil {
		return bridge.BadOptions("no reel has a track file, expected one that does")
	}
	whole.path, whole.wrapper = first.source.path, first.source.wrapper
	files := scene.Origin.Files
	if err := read(ctx, scene, whole); err != nil {
		return err
	}
	scene.Origin.Files = files
	skipped := int64(first.skip-first.start) * int64(whole.format.Samples())
	scene.Start = max(scene.Start+skipped, 0)
	if at := scene.FFOA; at != nil {
		if *at -= skipped; *at < 0 || *at > scene.Length {
			scene.FFOA = nil
		}
	}
	return nil
}

// extend adds so many frames of a piece.
func (s *stream) extend(p piece, frames int) error {
	end := p.start + frames
	if p.source != nil {
		held := p.source.frames
		if p.skip+frames > len(held) {
			err := bridge.Malformed(p.source.path, "", "found %d frames, expected the %d from frame %d that the playlist plays", len(held), frames, p.skip)
			if !s.salvage {
				return err
			}
			s.log.Add(bridge.InputDamaged, bridge.Event{Detail: fmt.Sprintf("the rest of a reel is silent: %v", err)})
		}
		s.pieces = append(s.pieces, p)
		s.frames = append(s.frames, held[min(p.skip, len(held)):min(p.skip+frames, len(held))]...)
	}
	if at := len(s.frames); at < end {
		s.pieces = append(s.pieces, piece{start: at})
		s.frames = append(s.frames, make([]mxf.Extent, end-at)...)
	}
	return nil
}

// origin returns the file that holds a frame, and the frame's number there.
// The file is nil in a silent reel.
func (s *stream) origin(frame int) (*stream, int) {
	if s.pieces == nil {
		return s, frame
	}
	p := s.pieces[sort.Search(len(s.pieces), func(i int) bool { return s.pieces[i].start > frame })-1]
	return p.source, frame - p.start + p.skip
}

// holds reports whether there is a frame at all, which a silent reel lacks.
func (s *stream) holds(frame int) bool {
	source, _ := s.origin(frame)
	return source != nil
}
