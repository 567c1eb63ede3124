package admxml

import (
	"bytes"
	"io"
	"slices"

	"github.com/beevik/etree"

	"github.com/mixbridge/mixbridge/internal/text"
)

const (
	formatElement  = "audioFormatExtended"
	channelElement = "audioChannelFormat"
	blockElement   = "audioBlockFormat"
)

// Read parses a document in any encoding. The ADM may be anywhere in it, under any
// namespace prefix. Each block goes to onBlock, which may be nil, with its
// channel; at that point the channel has only its ID, name and type. The
// Block is reused. An error from onBlock ends the read and is returned as it is.
func Read(r io.Reader, onBlock func(*Channel, *Block) error) (*Document, error) {
	return readInChunks(r, chunkSize, onBlock)
}

func readInChunks(r io.Reader, chunkSize int, onBlock func(*Channel, *Block) error) (*Document, error) {
	decoded, err := text.NewReader(r)
	if err != nil {
		return nil, &Error{1, err}
	}
	s := newScanner(decoded, chunkSize)
	p := &parser{
		scanner: s,
		blocks:  blockReader{scanner: s, names: map[string]string{}},
		onBlock: onBlock,
		doc:     &Document{Namespaces: s.namespaces, Strays: map[string]int{}},
		lines:   map[*etree.Element]int{},
	}
	if err := p.document(); err != nil {
		return nil, err
	}
	p.doc.Remarks, p.doc.GuessedEncoding = s.remarks, decoded.Guessed()
	return p.doc, nil
}

type parser struct {
	*scanner
	blocks   blockReader
	onBlock  func(*Channel, *Block) error
	doc      *Document
	lines    map[*etree.Element]int // of the elements not yet turned into structs
	elements int
	nodes    int
	kept     int
}

func (p *parser) document() error {
	for {
		t, err := p.next()
		switch {
		case err != nil:
			return err
		case t == startTag && p.doc.Root != nil:
			return p.errorf("found <%.60s> after the end of the document", p.name)
		case t == startTag:
			if p.doc.Root, err = p.element(); err != nil {
				return err
			}
		case t == endOfFile && p.doc.Root == nil:
			return p.errorf("found no element, expected an XML document")
		case t == endOfFile:
			return nil
		case p.doc.Root != nil && bytes.IndexByte(p.text, 0) >= 0:
			// What follows a terminator is padding, or what an earlier
			// edit left. It is read only so that any checksum is tested.
			if err := p.r.drain(); err != nil {
				return p.errorf("%w", err)
			}
			return nil
		}
	}
}

// keep charges one node against the limits.
func (p *parser) keep(size int) error {
	p.nodes++
	if p.kept += size; p.nodes > maxNodes || p.kept > maxKeptBytes {
		return p.errorf("blocks aside, the document passes the limit of %d elements and attributes or %d bytes", maxNodes, maxKeptBytes)
	}
	return nil
}

// openElement returns the start tag as an element.
func (p *parser) openElement() (*etree.Element, error) {
	if err := p.declareAll(); err != nil {
		return nil, err
	}
	if p.elements++; p.elements > maxElements {
		return nil, p.errorf("blocks aside, the document passes the limit of %d elements", maxElements)
	}
	e := etree.NewElement(string(p.name))
	if n := bytes.Count(p.attrs, []byte(`="`)); n <= maxAttrs { // growing by steps doubles the garbage
		e.Attr = slices.Grow(e.Attr, n)
	}
	p.lines[e] = p.currentLine()
	for size := len(p.name); ; {
		if err := p.keep(size); err != nil {
			return nil, err
		}
		key, value, err := p.attr()
		if key == nil {
			return e, err
		}
		if len(e.Attr) == maxAttrs {
			return nil, p.errorf("<%.60s> has more attributes than the limit of %d", e.Tag, maxAttrs)
		}
		if size = len(key) + len(value); bytes.HasPrefix(key, []byte("xmlns:")) {
			continue
		}
		before := len(e.Attr)
		if e.CreateAttr(string(key), string(value)); len(e.Attr) == before {
			return nil, p.errorf("<%.60s> has two attributes named %.60s", e.Tag, key)
		}
	}
}

// element reads the element just started, and all that is in it.
func (p *parser) element() (*etree.Element, error) {
	e, err := p.openElement()
	if err != nil {
		return nil, err
	}
	if e.FullTag() == formatElement {
		return e, p.format(e)
	}
	return e, p.children(e, p.addElement)
}

func (p *parser) addElement(parent *etree.Element) error {
	e, err := p.element()
	if err == nil {
		parent.AddChild(e)
	}
	return err
}

// children reads to the end tag of e, calling child at each start tag.
func (p *parser) children(e *etree.Element, child func(parent *etree.Element) error) error {
	for {
		t, err := p.next()
		switch {
		case err != nil || t == endTag:
			return err
		case t == startTag:
			err = child(e)
		case len(skipSpace(p.text)) > 0:
			var data []byte
			if data, err = p.characters(); err == nil {
				e.CreateText(string(data))
				err = p.keep(len(data))
			}
		}
		if err != nil {
			return err
		}
	}
}

// format reads the children of audioFormatExtended into the Document.
func (p *parser) format(e *etree.Element) error {
	if p.doc.Format != nil {
		return p.errorf("found a second %s, expected one", formatElement)
	}
	p.doc.Format = e
	p.doc.Version = (&fields{e: e}).attr("version")
	return p.children(e, func(format *etree.Element) error {
		if string(p.name) == channelElement {
			return p.channel()
		}
		child, err := p.element()
		if err != nil {
			return err
		}
		f := fields{e: child, lines: p.lines, strays: p.doc.Strays}
		if !p.doc.add(&f) {
			format.AddChild(child)
		}
		clear(p.lines)
		return f.err
	})
}

func (p *parser) channel() error {
	e, err := p.openElement()
	if err != nil {
		return err
	}
	f := fields{e: e, lines: p.lines, strays: p.doc.Strays}
	c := &Channel{Header: f.header()}
	c.Type = f.kind(c.ID)
	p.doc.Channels = append(p.doc.Channels, c)
	err = p.children(e, func(parent *etree.Element) error {
		if string(p.name) != blockElement {
			return p.addElement(parent)
		}
		b, err := p.blocks.anyBlock()
		for err == nil && b != nil {
			if p.onBlock != nil {
				err = p.onBlock(c, b)
			}
			b = p.nextPlain()
		}
		return err
	})
	if err != nil {
		return err
	}
	f.frequencies(c)
	c.Rest = f.rest()
	return f.err
}
