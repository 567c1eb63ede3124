package bitstream

import "fmt"

type parser struct {
	reader
	format Format
	store  *store
}

// Parse reads the frame at the start of data into f, reusing f's storage, and
// returns its length in bytes. Its errors are of type *Error; after one, f's
// elements are not to be used. Every Version is read with the syntax of version 1.
func (f *Frame) Parse(data []byte) (int, error) {
	*f = Frame{store: f.store}
	f.store.reset()
	middle, err := unwrap(data, 0, preambleTag)
	if err != nil {
		return 0, err
	}
	end, err := unwrap(data, middle, iaFrameTag)
	if err != nil {
		return 0, err
	}
	if middle > wrapperSize {
		f.Preamble = data[wrapperSize:middle:middle]
	}
	p := parser{reader: reader{frame: data, pos: 8 * (middle + wrapperSize), end: 8 * end}, store: &f.store}
	if p.iaFrame(f); p.err != nil {
		return 0, p.err
	}
	return end, nil
}

func (p *parser) iaFrame(f *Frame) {
	start := p.offset()
	if id := ElementID(p.plex(8)); id != IAFrame {
		p.fail(start, fmt.Errorf("found %v, expected IAFrame", id))
	}
	p.element = IAFrame
	start = p.offset()
	if size := p.plex(8); int64(size) != int64(p.bytesLeft()) {
		p.fail(start, fmt.Errorf("ElementSize is %d, expected the %d bytes that its wrapper leaves", size, p.bytesLeft()))
	}
	f.Version = uint8(p.bits(8))
	start = p.offset()
	f.Format = Format{SampleRate(p.bits(2)), BitDepth(p.bits(2)), FrameRate(p.bits(4))}
	if err := f.Check(); err != nil {
		p.fail(start, err)
	}
	p.format = f.Format
	f.MaxRendered = p.plex(8)
	f.Elements = p.children(1)
	f.Trailing = p.rest()
	f.Quirks = p.quirks
}

// children reads SubElementCount and that many elements, which lie at depth.
func (p *parser) children(depth int) []Element {
	const smallestElement = 2
	start := p.offset()
	n := p.count(8, "SubElementCount", MaxElements-p.store.elements.used)
	switch {
	case n*smallestElement > p.bytesLeft():
		p.fail(start, fmt.Errorf("SubElementCount is %d, expected no more than fit in %d bytes", n, p.bytesLeft()))
		return nil
	case n > 0 && depth > MaxDepth:
		p.fail(start, fmt.Errorf("elements are nested %d deep, expected at most %d", depth, MaxDepth))
		return nil
	}
	elements := p.store.elements.take(n)
	for i := 0; i < n && p.err == nil; i++ {
		p.child(&elements[i], depth)
	}
	return elements
}

func (p *parser) child(e *Element, depth int) {
	parent := p.reader
	p.quirks = 0
	e.Offset = p.offset()
	e.ID = ElementID(p.plex(8))
	size := p.plex(8)
	if int64(size) > int64(p.bytesLeft()) {
		p.fail(e.Offset, fmt.Errorf("%v has ElementSize %d, expected at most the %d bytes left in its parent",
			e.ID, size, p.bytesLeft()))
	}
	if p.err != nil {
		return
	}
	p.element, p.end = e.ID, p.pos+8*int(size)
	if e.Opaque = !e.ID.belongsUnder(parent.element); e.Opaque {
		e.DataOffset = p.offset()
		e.Data = p.rest()
	} else {
		p.payload(e, depth)
	}
	e.Trailing = p.rest()
	e.Quirks = p.quirks
	p.element, p.end, p.quirks = parent.element, parent.end, parent.quirks
	if p.err != nil {
		p.pos = p.end
	}
}

func (p *parser) payload(e *Element, depth int) {
	switch e.ID {
	case BedDefinition:
		p.bed(&e.Bed)
		e.Children = p.children(depth + 1)
	case BedRemap:
		p.remap(&e.Remap)
	case ObjectDefinition:
		p.object(&e.Object)
		e.Children = p.children(depth + 1)
	case ObjectZoneDefinition19:
		e.Zones19 = p.zones19()
	case AuthoringToolInfo:
		e.DataOffset = p.offset()
		e.Data = p.text()
	case UserData:
		copy(e.Label[:], p.bytes(len(e.Label), "label"))
		e.DataOffset = p.offset()
		e.Data = p.rest()
	case AudioDataDLC:
		e.AudioID = p.plex(8)
		size := int(p.bits(16))
		e.DataOffset = p.offset()
		e.Data = p.bytes(size, "coded audio (DLCSize)")
	case AudioDataPCM:
		e.AudioID = p.plex(8)
		e.DataOffset = p.offset()
		e.Data = p.bytes(p.format.pcmBytes(), "samples")
	}
}

// updated reports whether sub-block i has a record. The first always has.
func (p *parser) updated(i int) bool { return i == 0 || p.flag() }

func (p *parser) description() Description {
	flags := p.bits(8)
	d := Description{Content: Content(flags &^ textFollows), HasText: flags&textFollows != 0}
	if d.HasText {
		d.Text = p.text()
	}
	return d
}

func (p *parser) gain() Gain {
	prefix, code := p.prefixed(10, "gain")
	return Gain{prefix, code}
}

func (p *parser) zoneGains(gains []ZoneGain) {
	for i := range gains {
		gains[i].Prefix, gains[i].Code = p.prefixed(10, "zone gain")
	}
}

func (p *parser) decorrelation() Decorrelation {
	prefix, code := p.prefixed(8, "decorrelation")
	return Decorrelation{prefix, uint8(code)}
}
