package iab

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/formats/iab/bitstream"
	"github.com/mixbridge/mixbridge/internal/keyfile"
	"github.com/mixbridge/mixbridge/internal/locate"
	"github.com/mixbridge/mixbridge/internal/mxf"
)

// A stream is a file whose frames have been found, but not yet read.
type stream struct {
	path    string
	file    *io.SectionReader
	frames  []mxf.Extent
	wrapper *mxf.File // nil for a raw bitstream
	// documents are those embedded in the wrapper.
	documents []mxf.Stored
	// format is that of the first frame. Later ones may differ in depth only.
	format bitstream.Format
	// pieces is nil unless the stream joins reels, and so has no file of its own.
	pieces  []piece
	keys    string // the key file
	salvage bool
	log     *bridge.Log
}

// openStream opens a file for as long as the scene lives.
func openStream(scene *bridge.Scene, path string, options bridge.DecodeOptions, log *bridge.Log) (*stream, error) {
	file, err := locate.Open(scene, path)
	if err != nil {
		return nil, err
	}
	return &stream{path: path, file: file, keys: options.Keys, salvage: options.Salvage, log: log}, nil
}

// findFrames lists the frames of the file, with or without a wrapper.
func (s *stream) findFrames(ctx context.Context) error {
	head := make([]byte, 16)
	n, err := s.file.ReadAt(head, 0)
	if err != nil && !errors.Is(err, io.EOF) {
		return err
	}
	if mxf.Detect(head[:n]) {
		err = s.findWrapped(ctx)
	} else {
		err = s.walk(ctx, mxf.Extent{Length: s.file.Size()})
	}
	switch {
	case err == nil && len(s.frames) == 0:
		return bridge.Malformed(s.path, "", "found no frames, expected an Immersive Audio Bitstream")
	case !errors.Is(err, bridge.ErrMalformed) || len(s.frames) == 0:
		return err
	case !s.salvage:
		return fmt.Errorf("%w (whole frames before that: %d)", err, len(s.frames))
	}
	s.log.Addf(bridge.InputDamaged, "", "nothing was read after frame %d: %v", len(s.frames)-1, err)
	return nil
}

func (s *stream) findWrapped(ctx context.Context) error {
	f, err := mxf.Open(s.file, s.file.Size())
	if err != nil {
		return s.wrapperError(err)
	}
	if f.Kind != mxf.KindCinemaIAB && f.Kind != mxf.KindIMFIAB {
		return bridge.NotSupported(s.path, "", "found an MXF file that holds %v, expected one that holds immersive audio (IAB)", f.Kind)
	}
	s.wrapper = f
	if err := keyfile.Unlock(f, s.path, s.keys, "--keys"); err != nil {
		return err
	}
	if f.Encrypted && !f.Authenticated {
		s.log.Addf(bridge.InputAssumed, "", "the encrypted frames have no integrity checks, and were taken to be whole")
	}
	body, fault := f.Body()
	s.documents = body.Documents
	if f.Kind == mxf.KindCinemaIAB {
		s.frames = body.Essence
	} else {
		for _, clip := range body.Essence {
			if err = s.walk(ctx, clip); err != nil {
				break
			}
		}
	}
	if fault != nil {
		return s.wrapperError(fault)
	}
	if err != nil {
		return err
	}
	found := int64(len(s.frames))
	if found < f.Duration {
		return bridge.Malformed(s.path, "", "found %d frames, expected the %d that the header states", found, f.Duration)
	}
	if found > f.Duration {
		s.log.Addf(bridge.InputRepaired, "", "the MXF header states %d frames, but the file holds %d", f.Duration, found)
	}
	for _, irregular := range append(body.Irregular, body.CheckIndex(s.frames)) {
		if irregular != "" {
			s.log.Addf(bridge.InputRepaired, "", "%s", irregular)
		}
	}
	return nil
}

func (s *stream) wrapperError(err error) error {
	if broken, ok := errors.AsType[*mxf.FormatError](err); ok {
		return bridge.Malformed(s.path, fmt.Sprint("byte ", broken.Offset), "found %s, expected %s", broken.Found, broken.Expected)
	}
	if errors.Is(err, mxf.ErrEncrypted) {
		return bridge.Malformed(s.path, "", "found an encrypted frame, expected plain ones as the header states")
	}
	return fmt.Errorf("%s: %w", s.path, err)
}

// walk finds the frames that lie end to end in a run of bytes, by their own lengths.
func (s *stream) walk(ctx context.Context, run mxf.Extent) error {
	within := io.NewSectionReader(s.file, 0, run.End())
	for offset := run.Offset; offset < run.End(); {
		if err := ctx.Err(); err != nil {
			return err
		}
		n := len(s.frames)
		if n == mxf.MaxFrames {
			return bridge.NotSupported(s.path, place(n, offset), "found more than %d frames, expected no more", mxf.MaxFrames)
		}
		size, err := bitstream.FrameSize(within, offset)
		if err != nil {
			return s.frameError(n, offset, err)
		}
		if left := run.End() - offset; int64(size) > left {
			return bridge.Malformed(s.path, place(n, offset), "found %d bytes, expected a frame of %d; the file is cut short", left, size)
		}
		s.frames = append(s.frames, mxf.Extent{Offset: offset, Length: int64(size)})
		offset += int64(size)
	}
	return nil
}

func place(frame int, offset int64) string { return fmt.Sprintf("frame %d, byte %d", frame, offset) }

// frameError gives a fault of syntax its place in the file.
func (s *stream) frameError(frame int, offset int64, err error) error {
	at := place(frame, offset)
	if syntax, ok := errors.AsType[*bitstream.Error](err); ok {
		at, err = place(frame, offset+int64(syntax.Offset)), syntax.Err
		if syntax.Element != 0 {
			at += ", in " + syntax.Element.String()
		}
	}
	if errors.Is(err, errors.ErrUnsupported) {
		return bridge.NotSupported(s.path, at, "%w", err)
	}
	return bridge.Malformed(s.path, at, "%w", err)
}

// forgives reports whether a frame with this fault is to be silenced rather
// than end the work.
func (s *stream) forgives(err error) bool { return s.salvage && errors.Is(err, bridge.ErrMalformed) }

// silenced logs a frame that was forgiven.
func (s *stream) silenced(frame int, err error) {
	n := int64(s.format.Samples())
	s.log.Add(bridge.InputDamaged, bridge.Event{Detail: err.Error(), Start: int64(frame) * n, End: int64(frame+1) * n})
}

func (s *stream) frameRate() bridge.Rate { return bridge.NewRate(s.format.FrameRate.Fraction()) }
