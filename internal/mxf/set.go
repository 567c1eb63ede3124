package mxf

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf16"

	"github.com/google/uuid"
)

// A primer maps a file's local tags to labels.
type primer map[uint16]UL

const primerEntryBytes = 2 + keyBytes

func parsePrimer(p packet, b []byte) (primer, error) {
	entries, size, ok := splitBatch(b, primerEntryBytes)
	if !ok {
		return nil, broken(p.value.Offset, "the primer's list of tags", "a malformed array")
	}
	tags := primer{}
	for e := range slices.Chunk(entries, size) {
		tags[be.Uint16(e)] = UL(e[2:])
	}
	return tags, nil
}

// A graph is the header metadata: sets that refer to each other. Reading a
// malformed item gives its zero value and leaves the first such fault in err,
// so that callers check once.
type graph struct {
	primer primer
	sets   []*set
	byID   map[uuid.UUID]*set
	err    error
}

// A set is a local set as read. A nil set has no items.
type set struct {
	graph  *graph
	key    UL
	offset int64
	items  []byte // checked to be a whole run of tag, length, value
}

func (g *graph) parseSet(p packet, b []byte) (*set, error) {
	for rest := b; len(rest) > 0; rest = rest[4+int(be.Uint16(rest[2:])):] {
		if len(rest) < 4 || 4+int(be.Uint16(rest[2:])) > len(rest) {
			return nil, broken(p.value.End()-int64(len(rest)), "one that ends within it", "an item that overruns its set")
		}
	}
	return &set{graph: g, key: p.key, offset: p.offset, items: b}, nil
}

// first returns the first set with the key, or nil.
func (g *graph) first(key UL) *set { return firstOf(g.sets, key) }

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

// graph reads the primer and the sets of the partition whose pack ends at offset.
func (s *source) graph(offset int64) (*graph, error) {
	g := &graph{byID: map[uuid.UUID]*set{}}
	budget := int64(MaxHeaderBytes)
	// The header byte count is not relied on: some writers get it wrong.
	for packets := 0; offset < s.size; packets++ {
		p, err := s.header(offset)
		if err != nil {
			return nil, err
		}
		if isPartition(p.key) || p.key.isEssence() || p.key.Is(keyIndex) || p.key.Is(keyTriplet) || p.key.Is(keyRandomIndex) {
			break
		}
		if packets == MaxSets {
			return nil, broken(offset, "fewer", "more than %d header metadata sets", MaxSets)
		}
		if err := s.whole(p); err != nil {
			return nil, err
		}
		offset = p.value.End()
		if !p.key.Is(keyPrimer) && !p.key.isLocalSet() {
			continue
		}
		b, err := s.value(p, "header metadata", budget)
		if err != nil {
			return nil, err
		}
		budget -= p.value.Length
		if err := g.add(p, b); err != nil {
			return nil, err
		}
	}
	return g, g.err
}

func (g *graph) add(p packet, b []byte) (err error) {
	if p.key.Is(keyPrimer) {
		g.primer, err = parsePrimer(p, b)
		return err
	}
	if g.primer == nil {
		return broken(p.offset, "the primer pack first", "a header metadata set")
	}
	s, err := g.parseSet(p, b)
	if err != nil {
		return err
	}
	g.sets = append(g.sets, s)
	g.byID[s.uuid(itemInstance)] = s
	return nil
}
