package iab

import (
	"bytes"
	"fmt"
	"io"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/formats/iab/bitstream"
	"github.com/mixbridge/mixbridge/internal/mxf"
)

// The kinds of extra.
const (
	// extraAudioID is the 16 bytes of a cinema file's Immersive Audio ID.
	extraAudioID = "immersive-audio-id"
	// extraTool is the URI of an AuthoringToolInfo element.
	extraTool = "authoring-tool"
	// extraUserData is the label and data of a UserData element that is the
	// same in every frame.
	extraUserData = "user-data"
	// extraFrameData is the first instance of anything else in the frames. It
	// belongs to the source's framing, and is never written back.
	extraFrameData = "frame-data"
)

// toolURI signs the frames of the profiles that allow it.
const toolURI = "https://github.com/mixbridge/mixbridge"

// maxLeftovers bounds the kinds of leftover that are told apart.
const maxLeftovers = 32

// A leftoverKey is one kind of data in the frames that the scene does not model.
type leftoverKey struct {
	what    string
	element bitstream.ElementID
	label   [16]byte
}

const (
	whatTool     = "the name of the authoring tool"
	whatUserData = "user data"
	whatUnknown  = "an unknown or misplaced element"
	whatTrailing = "data after the last known field"
	whatUnused   = "audio that no bed or object plays"
	whatPreamble = "a preamble of unknown meaning"
	whatOthers   = "further unknown data"
)

type leftover struct {
	leftoverKey
	frame        *io.SectionReader // that holds the first instance, as it is stored
	first        []byte            // a copy of it, if it may be written back
	frames, last int
	varies       bool
}

// leftovers gathers what the frames hold besides beds, objects and their audio.
type leftovers struct {
	all  []*leftover
	used map[uint32]bool // the audio that the current frame plays
}

// maxKeptBytes bounds a leftover that is held to be written into every frame.
const maxKeptBytes = 64 << 10

func (l *leftovers) gather(r *frameReader) {
	if len(r.Preamble) > 0 && !bytes.HasPrefix(r.Preamble, []byte(dolbyPreamble)) && !isZero(r.Preamble) {
		l.add(r, leftoverKey{what: whatPreamble}, r.Preamble)
	}
	if !isZero(r.Trailing) {
		l.add(r, leftoverKey{what: whatTrailing, element: bitstream.IAFrame}, r.Trailing)
	}
	if l.used == nil {
		l.used = map[uint32]bool{}
	}
	clear(l.used)
	for _, p := range r.parts {
		l.used[p.element.Object.AudioID] = true
		for _, c := range p.element.Bed.Channels {
			l.used[c.AudioID] = true
		}
	}
	l.used[0] = false
	l.gatherFrom(r, r.Elements)
}

func (l *leftovers) gatherFrom(r *frameReader, elements []bitstream.Element) {
	for i := range elements {
		switch e := &elements[i]; {
		case e.Opaque:
			l.add(r, leftoverKey{what: whatUnknown, element: e.ID}, e.Data)
		case e.ID == bitstream.UserData:
			l.add(r, leftoverKey{what: whatUserData, label: e.Label}, e.Data)
		case e.ID == bitstream.AuthoringToolInfo:
			l.add(r, leftoverKey{what: whatTool}, e.Data)
		case isAudio(e) && !l.used[e.AudioID]:
			l.add(r, leftoverKey{what: whatUnused}, e.Data)
		}
		if e := &elements[i]; !isZero(e.Trailing) {
			l.add(r, leftoverKey{what: whatTrailing, element: e.ID}, e.Trailing)
		}
		l.gatherFrom(r, elements[i].Children)
	}
}

func (l *leftovers) add(r *frameReader, key leftoverKey, data []byte) {
	for _, o := range l.all {
		if o.leftoverKey == key || o.what == whatOthers {
			o.varies = o.varies || !bytes.Equal(o.first, data)
			if o.last != r.index {
				o.frames, o.last = o.frames+1, r.index
			}
			return
		}
	}
	if len(l.all) == maxLeftovers {
		key = leftoverKey{what: whatOthers}
	}
	at := r.stream.frames[r.index]
	o := &leftover{leftoverKey: key, frame: io.NewSectionReader(r.source.file, at.Offset, at.Length), frames: 1, last: r.index, varies: len(data) > maxKeptBytes}
	if !o.varies {
		o.first = bytes.Clone(data)
	}
	l.all = append(l.all, o)
}

// describe adds the leftovers to the scene.
func (l *leftovers) describe(scene *bridge.Scene, s *stream) {
	for _, o := range l.all {
		extra := bridge.Extra{Format: family, Kind: extraFrameData, Description: o.what, Data: bytes.NewReader(o.first)}
		if o.first == nil { // too long to hold, so the whole frame stands for it
			extra.Data = o.frame
		}
		switch {
		case o.what == whatTool && !o.varies:
			if scene.Origin.Tool = string(bytes.ToValidUTF8(o.first, nil)); scene.Origin.Tool == toolURI {
				scene.Origin.Tool = productName
				continue
			}
			extra.Kind, extra.Description = extraTool, fmt.Sprintf("%s, %q", o.what, o.first)
		case o.what == whatUserData:
			extra.Description = fmt.Sprintf("%s with the label %v, in %d of %d frames", o.what, mxf.UL(o.label), o.frames, len(s.frames))
			if !o.varies && o.frames == len(s.frames) {
				extra.Kind, extra.Data = extraUserData, bytes.NewReader(append(o.label[:], o.first...))
			}
		case o.element != 0:
			extra.Description = fmt.Sprintf("%s (%v), in %d of %d frames", o.what, o.element, o.frames, len(s.frames))
		default:
			extra.Description = fmt.Sprintf("%s, in %d of %d frames", o.what, o.frames, len(s.frames))
		}
		scene.Extras = append(scene.Extras, extra)
	}
}
