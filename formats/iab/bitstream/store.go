package bitstream

// store is the storage behind a parsed frame's slices. It is pooled by type,
// not kept in each element, so that its size follows the largest single frame
// however the elements move about from one frame to the next.
type store struct {
	elements   pool[Element]
	channels   pool[Channel]
	pans       pool[Pan]
	zones      pool[Zones19]
	updates    pool[RemapUpdate]
	channelIDs pool[ChannelID]
	gains      pool[Gain]
}

func (s *store) reset() {
	s.elements.reset()
	s.channels.reset()
	s.pans.reset()
	s.zones.reset()
	s.updates.reset()
	s.channelIDs.reset()
	s.gains.reset()
}

type pooled interface {
	Element | Channel | Pan | Zones19 | RemapUpdate | ChannelID | Gain
}

type pool[T pooled] struct {
	slab []T
	used int
}

func (p *pool[T]) reset() { p.used = 0 }

// take returns n zero values, or nil if n is 0. When the slab is outgrown,
// the slices already taken keep the old one.
func (p *pool[T]) take(n int) []T {
	if n == 0 {
		return nil
	}
	start := p.used
	p.used += n
	if p.used > len(p.slab) {
		p.slab = make([]T, 2*p.used)
	}
	s := p.slab[start:p.used:p.used]
	clear(s)
	return s
}
