package adm

import (
	"cmp"
	"slices"
	"strings"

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
	case s == "":
		b.Labels = positionLabels(c)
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

// positionLabels returns labels for a channel with no speaker, under which it
// is still played, and read back, by its position.
func positionLabels(c bridge.Channel) (labels []string) {
	if c.SourceLabel != "" && speakerOfLabel(c.SourceLabel) == "" && !mentionsLFE(c.SourceLabel) {
		labels = append(labels, c.SourceLabel)
	}
	p := c.Position
	if p.Polar {
		p = tidyPolar(p)
	}
	if placedSpeaker(p) != "" {
		labels = append(labels, byPosition)
	}
	return labels
}

// roomNames gives the channel names of the Dolby profile, after "RoomCentric".
var roomNames = map[bridge.Speaker]string{
	bridge.L: "Left", bridge.R: "Right", bridge.C: "Center", bridge.LFE: "LFE",
	bridge.Ls: "LeftSurround", bridge.Rs: "RightSurround",
	bridge.Lss: "LeftSideSurround", bridge.Rss: "RightSideSurround",
	bridge.Lrs: "LeftRearSurround", bridge.Rrs: "RightRearSurround",
	bridge.Lts: "LeftTopSurround", bridge.Rts: "RightTopSurround",
}

// The common definitions have two channels for the first LFE: alone, and one of a pair.
const (
	commonLFE     = "AC_00010004"
	commonLeftLFE = "AC_00010020"
)

func (e *encoder) speakerPlan(bed *bridge.Bed, c bridge.Channel, slot string) *signalPlan {
	p := &signalPlan{Signal: c.Signal, element: &bed.Element, slot: slot}
	if e.dolby {
		p.name = "RoomCentric" + roomNames[c.Speaker]
		p.fixed = admxml.Block{Labels: []string{roomPrefix + string(c.Speaker)}}
		e.setPosition(&p.fixed, c.Speaker.Room())
		return p
	}
	p.name, p.fixed = cmp.Or(c.Speaker.BS2051(), "unnamed"), strictSpeaker(c)
	if c.Speaker.IsLFE() {
		p.lowPass = admxml.Given(lfeCutOff)
	}
	if r := e.shelf.take(placeKind, bed.ID, slot); r != nil {
		restorePlace(&p.fixed, r.place)
		return p
	}
	// A renderer pans a file's own channels and downmixes common ones, so a
	// bed that an ADM source defined for itself stays so.
	own := e.scene.Origin.Format == formatName && c.SourceLabel != "" && !strings.HasPrefix(c.SourceLabel, labelPrefix)
	if n := slices.IndexFunc(commonLabels[:], func(label string) bool { return speakerOfLabel(label) == c.Speaker }); n > 0 && !own {
		p.common = formatID("AC", admxml.DirectSpeakers, n)
	}
	return p
}

func restorePlace(b, source *admxml.Block) {
	for _, label := range source.Labels {
		if !slices.ContainsFunc(b.Labels, func(own string) bool { return bareLabel(own) == bareLabel(label) }) {
			b.Labels = append(b.Labels, label)
		}
	}
	if p, placed := speakerPosition(source); placed {
		b.Position, b.Cartesian, b.EdgeLock = coordinatesOf(p), unless(flag(!p.Polar), 0), source.EdgeLock
	}
}
