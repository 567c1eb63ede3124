package mxf

import (
	"slices"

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

// graph reads the primer and the sets of the partition whose pack ends at offset.
func (s *source) graph(offset int64) (*graph, error) {
	g := &graph{byID: map[uuid.UUID]*set{}}
	budget := int64(maxHeaderBytes)
	// The header byte count is not relied on: some writers get it wrong.
	for packets := 0; offset < s.size; packets++ {
		p, err := s.header(offset)
		if err != nil {
			return nil, err
		}
		if isPartition(p.key) || p.key.isEssence() || p.key.Is(keyIndex) || p.key.Is(keyTriplet) || p.key.Is(keyRandomIndex) {
			break
		}
		if packets == maxSets {
			return nil, broken(offset, "fewer", "more than %d header metadata sets", maxSets)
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
