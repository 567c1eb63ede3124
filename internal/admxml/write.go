package admxml

import (
	"io"
	"maps"
	"slices"
	"strconv"

	"github.com/beevik/etree"

	"github.com/mixbridge/mixbridge/internal/text"
)

// Style is a way of writing numbers.
type Style int

const (
	// Shortest writes the fewest digits that read back as the same number.
	Shortest Style = iota
	// Fixed writes ten decimals, as the Dolby profile's own writers do.
	Fixed
)

// Blocks passes each block of a channel to emit, in order.
type Blocks func(c *Channel, emit func(*Block) error) error

// Write writes d, whose Format must be Root or lie inside it. Blocks are
// fetched a channel at a time, and get their IDs here.
func Write(w io.Writer, d *Document, style Style, blocks Blocks) error {
	p := &printer{w: w, doc: d, style: style, blocks: blocks, buf: make([]byte, 0, 2*bufferSize)}
	p.buf = append(p.buf, `<?xml version="1.0" encoding="UTF-8"?>`...)
	p.buf = append(p.buf, d.Remarks.Outside...)
	p.tree(d.Root)
	p.buf = append(p.buf, '\n')
	p.flush()
	return p.err
}

// printer builds XML in a buffer. The first fault sticks.
type printer struct {
	w      io.Writer
	doc    *Document
	style  Style
	blocks Blocks
	buf    []byte
	depth  int
	err    error
}

func (p *printer) flush() {
	if p.err == nil {
		_, p.err = p.w.Write(p.buf)
	}
	p.buf = p.buf[:0]
}

func (p *printer) raw(s string) { p.buf = append(p.buf, s...) }

func (p *printer) newline() {
	const indent = "\n\t\t\t\t\t\t\t\t\t\t\t\t"
	p.raw(indent[:min(1+p.depth, len(indent))])
}

// tag begins a start tag on a new line, and leaves it open for attributes.
func (p *printer) tag(name string) {
	p.newline()
	p.buf = append(append(p.buf, '<'), name...)
}

func (p *printer) attr(name, value string) {
	p.buf = appendAttr(p.buf, []byte(name), []byte(value))
}

func (p *printer) optionalAttr(name, value string) {
	if value != "" {
		p.attr(name, value)
	}
}

func (p *printer) timeAttr(name string, t Time) {
	if t.Given() {
		p.buf = append(append(append(p.buf, ' '), name...), `="`...)
		p.buf = append(t.append(p.buf), '"')
	}
}

func (p *printer) numberAttr(name string, n Number) {
	if n.Given {
		p.buf = append(append(append(p.buf, ' '), name...), `="`...)
		p.number(n.Value, Shortest)
		p.raw(`"`)
	}
}

func (p *printer) number(v float64, style Style) {
	switch {
	case style == Fixed:
		p.buf = text.AppendFixed(p.buf, v, 10)
	case v == float64(int32(v)):
		p.buf = strconv.AppendInt(p.buf, int64(v), 10)
	default:
		p.buf = strconv.AppendFloat(p.buf, v, 'f', -1, 64)
	}
}

// enter ends a start tag whose element has children, and leave ends the element.
func (p *printer) enter() {
	p.raw(">")
	p.depth++
}

func (p *printer) leave(name string) {
	p.depth--
	p.newline()
	p.endTag(name)
	if len(p.buf) > bufferSize {
		p.flush()
	}
}

func (p *printer) endTag(name string) {
	p.buf = append(append(append(p.buf, "</"...), name...), '>')
}

func (p *printer) textElements(name string, values ...string) {
	for _, v := range values {
		if v != "" {
			p.tag(name)
			p.buf = appendEscaped(append(p.buf, '>'), []byte(v))
			p.endTag(name)
		}
	}
}

// numberContent ends a start tag, and the element, with a number between.
func (p *printer) numberContent(name string, v float64, style Style) {
	p.raw(">")
	p.number(v, style)
	p.endTag(name)
}

func (p *printer) numberElement(name string, n Number) {
	if n.Given {
		p.tag(name)
		p.numberContent(name, n.Value, Shortest)
	}
}

func (p *printer) attrs(e *etree.Element) {
	for _, a := range e.Attr {
		p.attr(a.FullKey(), a.Value)
	}
}

func (p *printer) tree(e *etree.Element) {
	p.tag(e.FullTag())
	if i := attrIndex(e, "xmlns"); i >= 0 {
		p.attr("xmlns", e.Attr[i].Value)
	}
	if e == p.doc.Root {
		for _, prefix := range slices.Sorted(maps.Keys(p.doc.Namespaces)) {
			p.attr("xmlns:"+prefix, p.doc.Namespaces[prefix])
		}
	}
	if e == p.doc.Format {
		p.optionalAttr("version", p.doc.Version)
	}
	for _, a := range e.Attr {
		if a.FullKey() != "xmlns" {
			p.attr(a.FullKey(), a.Value)
		}
	}
	children := e.ChildElements()
	if e != p.doc.Format && (len(children) == 0 || len(children) < len(e.Child)) && e.FindElement(".//"+formatElement) == nil {
		p.inline(e)
		return
	}
	p.enter()
	if e == p.doc.Format {
		p.elements()
	}
	for _, c := range children {
		p.tree(c)
	}
	p.leave(e.FullTag())
}

// inline ends an element that may hold text, adding no white space to it.
func (p *printer) inline(e *etree.Element) {
	p.raw(">")
	for _, c := range e.Child {
		switch c := c.(type) {
		case *etree.CharData:
			p.buf = appendEscaped(p.buf, []byte(c.Data))
		case *etree.Element:
			p.raw("<" + c.FullTag())
			p.attrs(c)
			p.inline(c)
		}
	}
	p.endTag(e.FullTag())
}
