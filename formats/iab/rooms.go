package iab

import (
	"cmp"
	"slices"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/formats/iab/bitstream"
)

// otherRooms stands for any room that no element of the stream names.
const otherRooms = bitstream.UseAlways

// roomsByRichness lists the use cases, the least immersive first.
var roomsByRichness = []bitstream.UseCase{
	bitstream.UseSystemA, bitstream.Use51, bitstream.Use71SDS, bitstream.Use71DS, bitstream.UseSystemD,
	bitstream.Use111HT, bitstream.Use131HT, bitstream.UseSystemJ, bitstream.Use91OH,
}

// active reports whether the member and its ancestors are meant for the room.
func (m *member) active(room bitstream.UseCase) bool {
	return m == nil || (m.room == bitstream.UseAlways || m.room == room) && m.above.active(room)
}

// plays reports whether the member is heard in the room. A replacement that
// is active in every room is not counted here: it left a gap in its parent.
func (m *member) plays(room bitstream.UseCase) bool {
	return m.active(room) && !slices.ContainsFunc(m.children, func(c *member) bool {
		return c.kind == m.kind && c.room == room && room != otherRooms
	})
}

// rooms returns the rooms in which the stream plays differently, the default first.
func (s *scan) rooms() []bitstream.UseCase {
	var rooms []bitstream.UseCase
	for _, m := range s.members {
		if m.kind != bitstream.BedRemap && m.room != otherRooms && !slices.Contains(rooms, m.room) {
			rooms = append(rooms, m.room)
		}
	}
	slices.SortStableFunc(rooms, func(a, b bitstream.UseCase) int {
		return cmp.Compare(slices.Index(roomsByRichness, b), slices.Index(roomsByRichness, a))
	})
	// The unconditional elements are the mix, unless they lack a whole kind of
	// element that the named rooms have.
	for _, kind := range []bitstream.ElementID{bitstream.BedDefinition, bitstream.ObjectDefinition} {
		has := func(room bitstream.UseCase) bool {
			return slices.ContainsFunc(s.members, func(m *member) bool { return m.kind == kind && m.plays(room) })
		}
		if i := slices.IndexFunc(rooms, has); i >= 0 && !has(otherRooms) {
			chosen := rooms[i]
			s.log.Addf(bridge.InputAssumed, "", "every %s is for one kind of room, and %v was taken as the default", kindNames[kind], chosen)
			return slices.Concat([]bitstream.UseCase{chosen}, rooms[:i], rooms[i+1:], []bitstream.UseCase{otherRooms})
		}
	}
	return slices.Insert(rooms, 0, otherRooms)
}

// programmes returns one programme with a switch on the kind of room, or none
// if the stream plays the same in all. The room is one choice for the whole
// stream, so there is one switch however many elements depend on it.
func (s *scan) programmes(scene *bridge.Scene) []bridge.Programme {
	rooms := s.rooms()
	if len(rooms) == 1 {
		return nil
	}
	programme := bridge.Programme{ID: "main"}
	options := make([]bridge.Option, len(rooms))
	for i, room := range rooms {
		options[i] = bridge.Option{ID: room.String(), Name: room.String()}
		if room == otherRooms {
			options[i] = bridge.Option{ID: "other", Name: "other rooms"}
		}
	}
	for _, m := range s.members {
		if m.kind == bitstream.BedRemap {
			continue
		}
		if m.above != nil && m.room != otherRooms && m.frames != m.above.frames {
			s.log.Addf(bridge.InputApproximated, m.above.Label(),
				"a replacement for %v is present in only some frames, and was taken to replace its parent throughout", m.room)
		}
		if !slices.ContainsFunc(rooms, func(room bitstream.UseCase) bool { return !m.plays(room) }) {
			programme.Elements = append(programme.Elements, m.ID)
			continue
		}
		for i, room := range rooms {
			if m.plays(room) {
				options[i].Elements = append(options[i].Elements, m.ID)
			}
		}
	}
	for _, u := range scene.Unsupported {
		programme.Elements = append(programme.Elements, u.ID)
	}
	programme.Switches = []bridge.Switch{{Options: options}}
	return []bridge.Programme{programme}
}
