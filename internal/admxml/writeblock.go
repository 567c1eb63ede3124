package admxml

import "bytes"

// block writes b, with its children in the order that Pro Tools uses.
func (p *printer) block(b *Block, idPrefix []byte, index uint32) {
	if len(b.Unknown.Attrs) > 0 {
		b.giveOwners()
	}
	p.tag(blockElement)
	p.buf = append(p.buf, idPrefix...)
	for shift := 28; shift >= 0; shift -= 4 {
		p.buf = append(p.buf, "0123456789abcdef"[index>>shift&15])
	}
	p.raw(`"`)
	p.timeAttr("rtime", b.Start)
	p.timeAttr("duration", b.Duration)
	p.unknownAttrs(b, blockElement)
	p.enter()
	for _, label := range b.Labels {
		p.tag("speakerLabel")
		p.unknownAttrs(b, "speakerLabel")
		p.buf = appendEscaped(append(p.buf, '>'), []byte(label))
		p.endTag("speakerLabel")
	}
	p.parameter(b, "cartesian", b.Cartesian, Shortest)
	p.position(b)
	p.parameter(b, "diffuse", b.Diffuse, Shortest)
	p.parameter(b, "width", b.Width, p.style)
	p.parameter(b, "height", b.Height, p.style)
	p.parameter(b, "depth", b.Depth, p.style)
	p.parameter(b, "gain", b.Gain, Shortest)
	p.parameter(b, "importance", b.Importance, Shortest)
	p.parameter(b, "headLocked", b.HeadLocked, Shortest)
	p.behaviour(b)
	p.zones(b)
	p.parameter(b, "order", b.Order, Shortest)
	p.parameter(b, "degree", b.Degree, Shortest)
	p.textElements("normalization", b.Normalization)
	p.parameter(b, "nfcRefDist", b.NFCDistance, Shortest)
	p.parameter(b, "screenRef", b.ScreenRef, Shortest)
	if len(b.Unknown.Elements) > 0 {
		p.newline()
		p.buf = append(p.buf, b.Unknown.Elements...)
	}
	p.leave(blockElement)
}

func (p *printer) position(b *Block) {
	for axis, n := range b.Position {
		if !n.Given {
			continue
		}
		p.tag(`position coordinate="`)
		p.raw(axisNames[axis])
		if edge := b.EdgeLock[axis]; edge != 0 {
			p.raw(`" screenEdgeLock="`)
			p.raw(edgeNames[edge])
		}
		p.raw(`"`)
		p.unknownAttrs(b, axisNames[axis])
		p.numberContent("position", n.Value, p.style)
	}
}

func (p *printer) behaviour(b *Block) {
	if b.ChannelLock.Given {
		p.tag("channelLock")
		p.numberAttr("maxDistance", b.MaxDistance)
		p.unknownAttrs(b, "channelLock")
		p.numberContent("channelLock", b.ChannelLock.Value, Shortest)
	}
	if b.Divergence.Given {
		p.tag("objectDivergence")
		p.numberAttr("azimuthRange", b.AzimuthRange)
		p.numberAttr("positionRange", b.PositionRange)
		p.unknownAttrs(b, "objectDivergence")
		p.numberContent("objectDivergence", b.Divergence.Value, Shortest)
	}
	if b.Jump.Given {
		p.tag("jumpPosition")
		p.timeAttr("interpolationLength", b.Interpolation)
		p.unknownAttrs(b, "jumpPosition")
		p.numberContent("jumpPosition", b.Jump.Value, Shortest)
	}
}

func (p *printer) zones(b *Block) {
	if len(b.Zones) == 0 {
		return
	}
	p.tag("zoneExclusion")
	p.unknownAttrs(b, "zoneExclusion")
	p.enter()
	for i := range b.Zones {
		z := &b.Zones[i]
		p.tag("zone")
		for axis := range z.Min {
			p.numberAttr(zoneMinNames[axis], z.Min[axis])
			p.numberAttr(zoneMaxNames[axis], z.Max[axis])
		}
		p.unknownAttrs(b, "zone")
		p.buf = appendEscaped(append(p.buf, '>'), []byte(z.Name))
		p.endTag("zone")
	}
	p.leave("zoneExclusion")
}

func (p *printer) parameter(b *Block, name string, n Number, style Style) {
	if n.Given {
		p.tag(name)
		p.unknownAttrs(b, name)
		p.numberContent(name, n.Value, style)
	}
}

// unknownAttrs writes the block's unknown attributes that belong to owner.
// Elements that repeat share their attributes, so a name may be listed twice.
func (p *printer) unknownAttrs(b *Block, owner string) {
	start := len(p.buf)
	for rest := b.Unknown.Attrs; len(rest) > 0; {
		var line []byte
		line, rest, _ = bytes.Cut(rest, []byte{'\n'})
		attr, ok := bytes.CutPrefix(line, []byte(owner))
		if !ok || len(attr) == 0 || attr[0] != ' ' {
			continue
		}
		if name := attr[:bytes.IndexByte(attr, '"')+1]; !bytes.Contains(p.buf[start:], name) {
			p.buf = append(p.buf, attr...)
		}
	}
}

// giveOwners spells out the defaults that unknown attributes hang on.
func (b *Block) giveOwners() {
	for line := range bytes.Lines(b.Unknown.Attrs) {
		owner, _, _ := bytes.Cut(line, []byte{' '})
		if n, fallback := b.optional(string(owner)); n != nil {
			*n = Given(n.Or(fallback))
		}
	}
}

// optional returns a parameter that may be left out, and its default.
func (b *Block) optional(name string) (*Number, float64) {
	switch name {
	case "gain":
		return &b.Gain, 1
	case "importance":
		return &b.Importance, 10
	case "width":
		return &b.Width, 0
	case "height":
		return &b.Height, 0
	case "depth":
		return &b.Depth, 0
	case "diffuse":
		return &b.Diffuse, 0
	case "cartesian":
		return &b.Cartesian, 0
	case "screenRef":
		return &b.ScreenRef, 0
	case "headLocked":
		return &b.HeadLocked, 0
	case "channelLock":
		return &b.ChannelLock, 0
	case "objectDivergence":
		return &b.Divergence, 0
	case "jumpPosition":
		return &b.Jump, 0
	case "Z":
		if b.Position.Cartesian() {
			return &b.Position[Z], 0
		}
	}
	return nil, 0
}
