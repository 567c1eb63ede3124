package adm

import (
	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/admxml"
)

// strictSpeaker returns the block that names a channel's speaker in BS.2076.
// A bed of the Dolby profile stays in the room's coordinates, where it was
// mixed, and gains the labels that other renderers know.
func strictSpeaker(c bridge.Channel) admxml.Block {
	s, p := c.Speaker, c.Position
	var b admxml.Block
	switch {
	case s == "" && c.SourceLabel != "" && speakerOfLabel(c.SourceLabel) == "":
		b.Labels = []string{c.SourceLabel}
	case s == "":
	case isRoomLabel(c.SourceLabel):
		b.Labels, p = []string{s.BS2051(), roomPrefix + string(s)}, s.Room()
	case speakerOfLabel(s.BS2051()) != s:
		b.Labels, p = []string{s.BS2051(), string(s)}, s.Direction()
	default:
		b.Labels, p = []string{s.BS2051()}, s.Direction()
	}
	if b.Position = coordinatesOf(p); !p.Polar {
		b.Cartesian = admxml.Given(1)
	}
	switch s {
	case bridge.Lsc:
		b.EdgeLock[firstAxis(p.Polar)] = admxml.Left
	case bridge.Rsc:
		b.EdgeLock[firstAxis(p.Polar)] = admxml.Right
	}
	return b
}
