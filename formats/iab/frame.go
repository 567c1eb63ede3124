package iab

import (
	"errors"
	"fmt"
	"slices"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/formats/iab/bitstream"
	"github.com/mixbridge/mixbridge/internal/mxf"
)

// maxFrameSignals bounds the bed channels and objects in one frame. The
// standard lets 128 play, and the rest can only be alternatives.
const maxFrameSignals = 512

// A name follows a bed, an object or a remap from frame to frame.
type name struct {
	kind bitstream.ElementID
	meta uint32
	room bitstream.UseCase // UseAlways unless it is conditional
}

// An identity tells an element from all others in the stream.
type identity struct {
	name
	parent name // zero at the top level
}

// A part is one bed, object or remap of a frame.
type part struct {
	identity
	element *bitstream.Element
	// above is the index of the parent part, or -1.
	above int
	// superseded says that a child replaces it in every room.
	superseded bool
}

// A frameReader reads one frame at a time, and checks that it makes sense.
type frameReader struct {
	stream *stream
	index  int
	data   []byte
	// source is the file that holds the frame, which has this number and offset there.
	source *stream
	number int
	offset int64
	sealed *mxf.FrameReader // for source, if that is encrypted
	bitstream.Frame
	parts   []part // parents before their children
	audio   map[uint32]*bitstream.Element
	signals int
	seen    map[identity]struct{}
}

func newFrameReader(s *stream) *frameReader {
	return &frameReader{stream: s, audio: map[uint32]*bitstream.Element{}, seen: map[identity]struct{}{}}
}

// fetch reads the bytes of frame i, and decrypts them if need be.
func (r *frameReader) fetch(i int) error {
	at := r.stream.frames[i]
	s, number := r.stream.origin(i)
	if s != r.source {
		if r.sealed, r.data = nil, nil; s.wrapper != nil && s.wrapper.Encrypted {
			r.sealed = s.wrapper.Frames()
		}
	}
	r.index, r.source, r.number, r.offset = i, s, number, at.Offset
	if r.sealed != nil {
		data, offset, err := r.sealed.Read(number, at)
		if err == nil {
			r.data, r.offset = data, offset
			return nil
		}
		if broken, ok := errors.AsType[*mxf.FormatError](err); ok {
			return r.malformed(0, "found %s, expected %s", broken.Found, broken.Expected)
		}
		return s.wrapperError(err)
	}
	if at.Length > bitstream.MaxFrameBytes {
		return r.malformed(0, "found %d bytes, expected a frame of at most %d", at.Length, bitstream.MaxFrameBytes)
	}
	r.data = slices.Grow(r.data[:0], int(at.Length))[:at.Length]
	if n, err := s.file.ReadAt(r.data, at.Offset); n < len(r.data) {
		return fmt.Errorf("%s: %s: %w", s.path, place(number, at.Offset+int64(n)), err)
	}
	return nil
}

// parse reads frame i, and checks its syntax and version.
func (r *frameReader) parse(i int) error {
	if err := r.fetch(i); err != nil {
		return err
	}
	size, err := r.Parse(r.data)
	switch {
	case err != nil:
		return r.source.frameError(r.number, r.offset, err)
	case !isZero(r.data[size:]):
		return r.malformed(size, "found %d more bytes in the MXF packet, expected one frame alone", len(r.data)-size)
	case r.Version == 0 || r.Version == 2:
		return r.malformed(0, "found bitstream version %d, which ST 2098-2 forbids, expected %d", r.Version, bitstream.Version)
	case r.Version != bitstream.Version:
		return bridge.NotSupported(r.source.path, place(r.number, r.offset), "found bitstream version %d, expected %d", r.Version, bitstream.Version)
	}
	return nil
}

// load parses frame i and lists its parts, all of whose audio is then present.
func (r *frameReader) load(i int) error {
	if err := r.parse(i); err != nil {
		return err
	}
	if want := r.stream.format; r.SampleRate != want.SampleRate || r.FrameRate != want.FrameRate {
		return r.malformed(0, "found %d Hz at %v frames a second, expected %d Hz at %v as in the first frame",
			r.SampleRate.Hz(), r.FrameRate, want.SampleRate.Hz(), want.FrameRate)
	}
	clear(r.audio)
	clear(r.seen)
	r.parts, r.signals = r.parts[:0], 0
	for j := range r.Elements {
		e := &r.Elements[j]
		if !isAudio(e) || e.AudioID == 0 {
			continue
		}
		if r.audio[e.AudioID] != nil {
			return r.malformed(e.Offset, "found a second audio element with AudioDataID %d, expected one", e.AudioID)
		}
		if e.ID == bitstream.AudioDataDLC && r.FrameRate.DLCBlocks() == 0 {
			return r.malformed(e.Offset, "found DLC audio, expected PCM at %v frames a second", r.FrameRate)
		}
		r.audio[e.AudioID] = e
	}
	return r.list(r.Elements, -1)
}

func isAudio(e *bitstream.Element) bool {
	return !e.Opaque && (e.ID == bitstream.AudioDataDLC || e.ID == bitstream.AudioDataPCM)
}

// nameOf returns the name of a bed, an object or a remap.
func nameOf(e *bitstream.Element) (n name, ok bool) {
	var c bitstream.Condition
	switch {
	case e.Opaque:
		return n, false
	case e.ID == bitstream.BedDefinition:
		n.meta, c = e.Bed.MetaID, e.Bed.Condition
	case e.ID == bitstream.ObjectDefinition:
		n.meta, c = e.Object.MetaID, e.Object.Condition
	case e.ID == bitstream.BedRemap:
		n.meta, c = e.Remap.MetaID, bitstream.Condition{Conditional: true, UseCase: e.Remap.UseCase}
	default:
		return n, false
	}
	n.kind, n.room = e.ID, c.UseCase
	if c.Always() {
		n.room = bitstream.UseAlways
	}
	return n, true
}

func (r *frameReader) list(elements []bitstream.Element, above int) error {
	for i := range elements {
		n, ok := nameOf(&elements[i])
		if !ok {
			continue
		}
		p := part{identity: identity{name: n}, element: &elements[i], above: above}
		if above >= 0 {
			if err := r.adopt(&p); err != nil {
				return err
			}
		}
		if err := r.check(p); err != nil {
			return err
		}
		r.parts = append(r.parts, p)
		if err := r.list(p.element.Children, len(r.parts)-1); err != nil {
			return err
		}
	}
	return nil
}

// adopt joins a part to its parent.
func (r *frameReader) adopt(p *part) error {
	parent := &r.parts[p.above]
	p.parent = parent.name
	if p.kind != parent.kind {
		return nil
	}
	if parent.above >= 0 {
		return r.malformed(p.element.Offset, "found a replacement for %v %d, which is itself a replacement, expected none", p.kind, parent.meta)
	}
	for _, other := range r.parts[p.above+1:] {
		if other.above == p.above && other.kind == p.kind &&
			(other.room == p.room || other.room == bitstream.UseAlways || p.room == bitstream.UseAlways) {
			return r.malformed(p.element.Offset, "found two replacements for %v %d that play in the same room, expected one", p.kind, parent.meta)
		}
	}
	parent.superseded = p.room == bitstream.UseAlways
	return nil
}

func (r *frameReader) check(p part) error {
	e := p.element
	if _, twice := r.seen[p.identity]; twice {
		return r.malformed(e.Offset, "found a second %v with MetaID %d, expected one", p.kind, p.meta)
	}
	r.seen[p.identity] = struct{}{}
	if r.signals += max(len(e.Bed.Channels), 1); r.signals > maxFrameSignals {
		return r.malformed(e.Offset, "found more than %d bed channels and objects, expected about 128", maxFrameSignals)
	}
	if id := e.Object.AudioID; id != 0 && r.audio[id] == nil {
		return r.malformed(e.Offset, "object %d plays AudioDataID %d: found no such audio in the frame, expected a DLC or PCM element", p.meta, id)
	}
	for i, c := range e.Bed.Channels {
		if c.AudioID != 0 && r.audio[c.AudioID] == nil {
			return r.malformed(e.Offset, "channel %v of bed %d plays AudioDataID %d: found no such audio in the frame, expected a DLC or PCM element",
				c.ID, p.meta, c.AudioID)
		}
		for _, earlier := range e.Bed.Channels[:i] {
			if earlier.ID == c.ID {
				return r.malformed(e.Offset, "found channel %v twice in bed %d, expected it once", c.ID, p.meta)
			}
		}
	}
	return nil
}

// malformed returns an error at an offset in the current frame.
func (r *frameReader) malformed(offset int, format string, args ...any) error {
	return bridge.Malformed(r.source.path, place(r.number, r.offset+int64(offset)), format, args...)
}

// rendered returns what MaxRendered should be: the most signals that play
// together in any one room.
func (r *frameReader) rendered() int {
	var byRoom [256]int
	top, size := bitstream.UseAlways, 0
	for _, p := range r.parts {
		n := len(p.element.Bed.Channels) + p.element.Remap.Destinations
		if p.kind == bitstream.ObjectDefinition {
			n = 1
		}
		if p.above < 0 {
			byRoom[top] += size
			top, size = p.room, 0
		}
		size = max(size, n) // an element counts as the largest of its forms
	}
	byRoom[top] += size
	return byRoom[bitstream.UseAlways] + slices.Max(byRoom[:bitstream.UseAlways])
}

// zeroPCM is as long as the longest PCM element, and is never written to.
var zeroPCM [2 * 2002 * 3]byte

func isZero(b []byte) bool {
	for chunk := range slices.Chunk(b, len(zeroPCM)) {
		if string(chunk) != string(zeroPCM[:len(chunk)]) {
			return false
		}
	}
	return true
}
