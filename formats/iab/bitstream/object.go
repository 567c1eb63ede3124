package bitstream

import "fmt"

// The syntax of ObjectDefinition and ObjectZoneDefinition19, each read and
// then written.

// spreadFields is the number and the width of the codes of each SpreadMode.
var spreadFields = [...]struct{ count, bits int }{
	SpreadLowRes: {1, 8},
	SpreadNone:   {0, 0},
	Spread1D:     {1, 12},
	Spread3D:     {3, 12},
}

func (p *parser) object(o *Object) {
	o.MetaID = p.plex(8)
	o.AudioID = p.plex(8)
	if o.Conditional = p.flag(); o.Conditional {
		p.reserved(1, 1)
		o.UseCase = UseCase(p.bits(8))
	}
	p.reserved(1, 0)
	pans, n := p.store.pans.take(p.format.FrameRate.SubBlocks()), 0
	for i := range pans {
		if p.updated(i) {
			pans[n].SubBlock = uint8(i)
			p.pan(&pans[n])
			n++
		}
	}
	o.Pans = pans[:n]
	p.align()
	o.Description = p.description()
}

func (c *composer) object(o *Object) {
	c.plex(8, o.MetaID)
	c.plex(8, o.AudioID)
	if c.flag(o.Conditional) {
		c.bits(1, 1)
		c.bits(8, uint32(o.UseCase))
	}
	c.bits(1, 0)
	next := 0
	for i := range o.Pans {
		next = c.skipTo(next, o.Pans[i].SubBlock)
		c.pan(&o.Pans[i])
	}
	c.skipRest(next)
	c.description(o.Description)
}

func (p *parser) pan(pan *Pan) {
	pan.Gain = p.gain()
	p.reserved(3, 1)
	pan.Position = Position{uint16(p.bits(16)), uint16(p.bits(16)), uint16(p.bits(16))}
	if pan.Snap = p.flag(); pan.Snap {
		if pan.HasSnapTolerance = p.flag(); pan.HasSnapTolerance {
			pan.SnapTolerance = uint16(p.bits(12))
		}
		p.reserved(1, 0)
	}
	if pan.ZoneControl = p.flag(); pan.ZoneControl {
		p.zoneGains(pan.Zones[:])
	}
	pan.Spread.Mode = SpreadMode(p.bits(2))
	fields := spreadFields[pan.Spread.Mode]
	for i := range fields.count {
		pan.Spread.Codes[i] = uint16(p.bits(fields.bits))
	}
	p.reserved(4, 0)
	pan.Decorrelation = p.decorrelation()
}

func (c *composer) pan(pan *Pan) {
	c.gain(pan.Gain)
	c.bits(3, 1)
	c.bits(16, uint32(pan.Position.X))
	c.bits(16, uint32(pan.Position.Y))
	c.bits(16, uint32(pan.Position.Z))
	if c.flag(pan.Snap) {
		if c.flag(pan.HasSnapTolerance) {
			c.field(12, pan.SnapTolerance, "snap tolerance")
		}
		c.bits(1, 0)
	}
	if c.flag(pan.ZoneControl) {
		c.zoneGains(pan.Zones[:])
	}
	if pan.Spread.Mode > Spread3D {
		c.fail(fmt.Errorf("spread mode is %d, expected 0 to 3", pan.Spread.Mode))
		return
	}
	c.bits(2, uint32(pan.Spread.Mode))
	fields := spreadFields[pan.Spread.Mode]
	for _, code := range pan.Spread.Codes[:fields.count] {
		c.field(fields.bits, code, "spread")
	}
	c.bits(4, 0)
	c.decorrelation(pan.Decorrelation)
}

func (p *parser) zones19() []Zones19 {
	updates, n := p.store.zones.take(p.format.FrameRate.SubBlocks()), 0
	for i := range updates {
		if p.updated(i) {
			updates[n].SubBlock = uint8(i)
			p.zoneGains(updates[n].Gains[:])
			n++
		}
	}
	p.align()
	return updates[:n]
}

func (c *composer) zones19(updates []Zones19) {
	next := 0
	for i := range updates {
		next = c.skipTo(next, updates[i].SubBlock)
		c.zoneGains(updates[i].Gains[:])
	}
	c.skipRest(next)
}
