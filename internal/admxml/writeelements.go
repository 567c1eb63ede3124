package admxml

// elements writes the ADM elements, in the order of the Dolby profile.
func (p *printer) elements() {
	for _, e := range p.doc.Programmes {
		p.head("audioProgramme", &e.Header)
		p.optionalAttr("audioProgrammeLanguage", e.Language)
		p.timeAttr("start", e.Start)
		p.timeAttr("end", e.End)
		p.body(&e.Header)
		p.textElements("audioContentIDRef", e.Contents...)
		p.textElements("alternativeValueSetIDRef", e.ValueSets...)
		p.screen(e.Screen)
		p.tail("audioProgramme", &e.Header)
	}
	for _, e := range p.doc.Contents {
		p.head("audioContent", &e.Header)
		p.optionalAttr("audioContentLanguage", e.Language)
		p.body(&e.Header)
		p.textElements("audioObjectIDRef", e.Objects...)
		p.textElements("alternativeValueSetIDRef", e.ValueSets...)
		p.tail("audioContent", &e.Header)
	}
	for _, e := range p.doc.Objects {
		p.object(e)
	}
	for _, e := range p.doc.Packs {
		p.head("audioPackFormat", &e.Header)
		p.kind(e.Type)
		p.body(&e.Header)
		p.textElements("audioChannelFormatIDRef", e.Channels...)
		p.textElements("audioPackFormatIDRef", e.Packs...)
		p.textElements("normalization", e.Normalization)
		p.numberElement("nfcRefDist", e.NFCDistance)
		p.numberElement("screenRef", e.ScreenRef)
		p.tail("audioPackFormat", &e.Header)
	}
	for _, e := range p.doc.Channels {
		p.channel(e)
	}
	p.tracks()
}

func (p *printer) tracks() {
	for _, e := range p.doc.Streams {
		p.head("audioStreamFormat", &e.Header)
		p.coding(e.Coding)
		p.body(&e.Header)
		p.textElements("audioChannelFormatIDRef", e.Channel)
		p.textElements("audioPackFormatIDRef", e.Pack)
		p.textElements("audioTrackFormatIDRef", e.Tracks...)
		p.tail("audioStreamFormat", &e.Header)
	}
	for _, e := range p.doc.Tracks {
		p.head("audioTrackFormat", &e.Header)
		p.coding(e.Coding)
		p.body(&e.Header)
		p.textElements("audioStreamFormatIDRef", e.Stream)
		p.tail("audioTrackFormat", &e.Header)
	}
	for _, e := range p.doc.UIDs {
		p.tag("audioTrackUID")
		p.attr("UID", e.ID)
		p.numberAttr("bitDepth", e.BitDepth)
		p.numberAttr("sampleRate", e.SampleRate)
		p.body(&e.Header)
		p.textElements("audioTrackFormatIDRef", e.Track)
		p.textElements("audioChannelFormatIDRef", e.Channel)
		p.textElements("audioPackFormatIDRef", e.Pack)
		p.tail("audioTrackUID", &e.Header)
	}
}

func (p *printer) object(o *Object) {
	p.head("audioObject", &o.Header)
	p.timeAttr("start", o.Start)
	p.timeAttr("duration", o.Duration)
	p.body(&o.Header)
	p.textElements("audioPackFormatIDRef", o.Packs...)
	p.textElements("audioObjectIDRef", o.Objects...)
	p.textElements("audioComplementaryObjectIDRef", o.Complements...)
	p.textElements("audioTrackUIDRef", o.UIDs...)
	p.values(&o.Values)
	for _, set := range o.ValueSets {
		p.tag("alternativeValueSet")
		p.attr("alternativeValueSetID", set.ID)
		p.body(&set.Header)
		p.values(&set.Values)
		p.tail("alternativeValueSet", &set.Header)
	}
	p.tail("audioObject", &o.Header)
}

func (p *printer) values(v *Values) {
	p.numberElement("gain", v.Gain)
	p.numberElement("mute", v.Mute)
	p.numberElement("headLocked", v.HeadLocked)
	p.coordinates("positionOffset", &v.Offset)
}

func (p *printer) coordinates(name string, c *Coordinates) {
	for axis, n := range c {
		if n.Given {
			p.tag(name)
			p.attr("coordinate", axisNames[axis])
			p.numberContent(name, n.Value, Shortest)
		}
	}
}

func (p *printer) screen(s *Screen) {
	if s == nil {
		return
	}
	p.tag("audioProgrammeReferenceScreen")
	p.numberAttr("aspectRatio", s.Aspect)
	p.enter()
	p.axes("screenCentrePosition", &s.Centre)
	p.axes("screenWidth", &s.Width)
	p.leave("audioProgrammeReferenceScreen")
}

// axes writes one element with an attribute for each coordinate.
func (p *printer) axes(name string, c *Coordinates) {
	p.tag(name)
	for axis, n := range c {
		p.numberAttr(axisNames[axis], n)
	}
	p.raw("/>")
}

func (p *printer) channel(c *Channel) {
	p.head(channelElement, &c.Header)
	p.kind(c.Type)
	p.body(&c.Header)
	var count uint32
	prefix := appendEscaped([]byte(` audioBlockFormatID="AB`), []byte(c.ID[min(2, len(c.ID)):]+"_"))
	if p.err == nil {
		err := p.blocks(c, func(b *Block) error {
			count++
			p.block(b, prefix, count)
			return p.err
		})
		if p.err == nil {
			p.err = err
		}
	}
	p.frequency("lowPass", c.LowPass)
	p.frequency("highPass", c.HighPass)
	p.tail(channelElement, &c.Header)
}

func (p *printer) frequency(kind string, hz Number) {
	if hz.Given {
		p.tag("frequency")
		p.attr("typeDefinition", kind)
		p.numberContent("frequency", hz.Value, Shortest)
	}
}

func (p *printer) kind(t Type) {
	p.attr("typeDefinition", t.String())
	p.attr("typeLabel", t.Label())
}

func (p *printer) coding(c Coding) {
	p.optionalAttr("formatDefinition", c.Definition)
	p.optionalAttr("formatLabel", c.Label)
}

func (p *printer) head(name string, h *Header) {
	p.tag(name)
	p.attr(name+"ID", h.ID)
	p.attr(name+"Name", h.Name)
}

func (p *printer) body(h *Header) {
	if h.Rest != nil {
		p.attrs(h.Rest)
	}
	p.enter()
}

func (p *printer) tail(name string, h *Header) {
	if h.Rest != nil {
		for _, c := range h.Rest.ChildElements() {
			p.tree(c)
		}
	}
	p.leave(name)
}
