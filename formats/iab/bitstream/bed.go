package bitstream

import "fmt"

// The syntax of BedDefinition and BedRemap, each read and then written.

const bedReserved = 0x180

func (p *parser) bed(b *Bed) {
	b.MetaID = p.plex(8)
	if b.Conditional = p.flag(); b.Conditional {
		b.UseCase = UseCase(p.bits(8))
	}
	b.Channels = p.store.channels.take(p.count(4, "ChannelCount", MaxChannels))
	for i := range b.Channels {
		ch := &b.Channels[i]
		ch.ID = ChannelID(p.plex(4))
		ch.AudioID = p.plex(8)
		ch.Gain = p.gain()
		if ch.HasDecorrelation = p.flag(); ch.HasDecorrelation {
			p.reserved(4, 0)
			ch.Decorrelation = p.decorrelation()
		}
	}
	p.reserved(10, bedReserved)
	p.align()
	b.Description = p.description()
}

func (c *composer) bed(b *Bed) {
	c.plex(8, b.MetaID)
	if c.flag(b.Conditional) {
		c.bits(8, uint32(b.UseCase))
	}
	c.count(4, len(b.Channels), "ChannelCount", MaxChannels)
	for _, ch := range b.Channels {
		c.plex(4, uint32(ch.ID))
		c.plex(8, ch.AudioID)
		c.gain(ch.Gain)
		if c.flag(ch.HasDecorrelation) {
			c.bits(4, 0)
			c.decorrelation(ch.Decorrelation)
		}
	}
	c.bits(10, bedReserved)
	c.align()
	c.description(b.Description)
}

func (p *parser) remap(m *Remap) {
	m.MetaID = p.plex(8)
	m.UseCase = UseCase(p.bits(8))
	m.Sources = p.count(4, "SourceChannels", MaxChannels)
	m.Destinations = p.count(4, "DestinationChannels", MaxChannels)
	subBlocks := p.format.FrameRate.SubBlocks()
	m.Updates = p.store.updates.take(subBlocks)[:0]
	for i := 0; i < subBlocks && p.err == nil; i++ {
		if p.updated(i) {
			m.Updates = append(m.Updates, p.remapUpdate(m, i))
		}
	}
	p.align()
	if p.plex(8) != 0 {
		p.quirks |= ReservedBits
	}
}

func (p *parser) remapUpdate(m *Remap, subBlock int) RemapUpdate {
	if total := p.store.gains.used + gainsCharged(m); total > MaxRemapGains {
		p.fail(p.offset(), tooManyGains(total))
		return RemapUpdate{}
	}
	u := RemapUpdate{SubBlock: uint8(subBlock), Channels: p.store.channelIDs.take(m.Destinations)}
	if gains := p.store.gains.take(gainsCharged(m)); m.Sources > 0 {
		u.Gains = gains
	}
	for d := range u.Channels {
		u.Channels[d] = ChannelID(p.plex(4))
		for s := range m.Sources {
			u.Gains[d*m.Sources+s] = p.gain()
		}
	}
	return u
}

func (c *composer) remap(m *Remap) {
	c.plex(8, m.MetaID)
	c.bits(8, uint32(m.UseCase))
	c.count(4, m.Sources, "SourceChannels", MaxChannels)
	c.count(4, m.Destinations, "DestinationChannels", MaxChannels)
	next := 0
	for _, u := range m.Updates {
		next = c.skipTo(next, u.SubBlock)
		if len(u.Channels) != m.Destinations || len(u.Gains) != m.Destinations*m.Sources {
			c.fail(fmt.Errorf("an update has %d channels and %d gains, expected %d and %d",
				len(u.Channels), len(u.Gains), m.Destinations, m.Destinations*m.Sources))
		}
		if c.gains += gainsCharged(m); c.gains > MaxRemapGains {
			c.fail(tooManyGains(c.gains))
		}
		if c.err != nil {
			return
		}
		for d, id := range u.Channels {
			c.plex(4, uint32(id))
			for _, g := range u.Gains[d*m.Sources:][:m.Sources] {
				c.gain(g)
			}
		}
	}
	c.skipRest(next)
	c.plex(8, 0)
}

// gainsCharged is what one update counts against MaxRemapGains. Destinations
// take memory even when there are no sources.
func gainsCharged(m *Remap) int { return m.Destinations * max(m.Sources, 1) }

func tooManyGains(n int) error {
	return fmt.Errorf("the frame's remaps hold %d gains, expected at most %d", n, MaxRemapGains)
}
