package mxf

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf16"

	"github.com/google/uuid"
)

// A set is a local set as read. A nil set has no items.
type set struct {
	graph  *graph
	key    UL
	offset int64
	items  []byte // checked to be a whole run of tag, length, value
}

func firstOf(sets []*set, key UL) *set {
	if i := slices.IndexFunc(sets, func(s *set) bool { return s.is(key) }); i >= 0 {
		return sets[i]
	}
	return nil
}

func (s *set) is(key UL) bool { return s != nil && s.key.Is(key) }

func (s *set) fail(expected, found string, args ...any) {
	if s.graph.err == nil {
		s.graph.err = broken(s.offset, expected, found, args...)
	}
}

// raw returns an item's value, or nil if it is absent.
func (s *set) raw(it item) []byte {
	if s == nil {
		return nil
	}
	for b := s.items; len(b) > 0; {
		tag, end := be.Uint16(b), 4+int(be.Uint16(b[2:]))
		if it.tag == dynamic && s.graph.primer[tag].Is(it.ul) || it.tag != dynamic && it.tag == tag {
			return b[4:end]
		}
		b = b[end:]
	}
	return nil
}

func (s *set) has(it item) bool { return len(s.raw(it)) > 0 }

// fixed returns an item of a known size, or that many zeros if it is absent.
func (s *set) fixed(it item, size int) []byte {
	b := s.raw(it)
	if len(b) == size {
		return b
	}
	if len(b) > 0 {
		s.fail(fmt.Sprint(size), "a set whose %s has %d bytes", it.name, len(b))
	}
	return make([]byte, size)
}

func (s *set) u8(it item) uint8       { return s.fixed(it, 1)[0] }
func (s *set) u16(it item) uint16     { return be.Uint16(s.fixed(it, 2)) }
func (s *set) u32(it item) uint32     { return be.Uint32(s.fixed(it, 4)) }
func (s *set) i64(it item) int64      { return int64(be.Uint64(s.fixed(it, 8))) }
func (s *set) ul(it item) UL          { return UL(s.fixed(it, 16)) }
func (s *set) uuid(it item) uuid.UUID { return uuid.UUID(s.fixed(it, 16)) }

// umid returns the material number of a UMID: its last sixteen bytes.
func (s *set) umid(it item) uuid.UUID { return uuid.UUID(s.fixed(it, 32)[16:]) }

func (s *set) rational(it item) Rational {
	b := s.fixed(it, 8)
	return Rational{int32(be.Uint32(b)), int32(be.Uint32(b[4:]))}
}

func (s *set) text(it item) string {
	b := s.raw(it)
	units := make([]uint16, len(b)/2)
	for i := range units {
		units[i] = be.Uint16(b[2*i:])
	}
	return strings.TrimRight(string(utf16.Decode(units)), "\x00")
}

func (s *set) ascii(it item) string { return strings.TrimRight(string(s.raw(it)), "\x00") }

// ref follows a reference. It gives nil if the item or its target is absent.
func (s *set) ref(it item) *set {
	if !s.has(it) {
		return nil
	}
	return s.graph.byID[s.uuid(it)]
}

// refs follows an array of references, leaving out those that lead nowhere.
func (s *set) refs(it item) []*set {
	if !s.has(it) {
		return nil
	}
	ids, size, ok := splitBatch(s.raw(it), 16)
	if !ok {
		s.fail("an array of references", "a set whose %s is malformed", it.name)
		return nil
	}
	var sets []*set
	for id := range slices.Chunk(ids, size) {
		if target := s.graph.byID[uuid.UUID(id)]; target != nil {
			sets = append(sets, target)
		}
	}
	return sets
}
