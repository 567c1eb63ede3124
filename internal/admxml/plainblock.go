package admxml

import (
	"bytes"
	"slices"

	"github.com/mixbridge/mixbridge/internal/text"
)

// This file is a short cut past the tokenizer for blocks that are written as
// Dolby's tools, Pro Tools and this package write them, which is nearly all of
// any large document. It gives up at anything else, and the general reader
// then reads the same bytes, so it never decides what is valid.

const (
	plainStartTag = "<" + blockElement + ` audioBlockFormatID="`
	blockEndTag   = "</" + blockElement + ">"
)

// A plainBlock is a block that was read from a chunk without regard to what
// surrounds it. It counts only if the tokenizer stops exactly at its start.
type plainBlock struct {
	Block
	start, end  int // in the chunk; start includes the space before it
	lead, lines int // line ends before its tag, and in all
}

// appendPlainBlocks appends every plain block of a chunk.
func appendPlainBlocks(blocks []plainBlock, chunk []byte) []plainBlock {
	for at := 0; ; {
		blocks = slices.Grow(blocks, 1)[:len(blocks)+1]
		b := &blocks[len(blocks)-1]
		*b = plainBlock{start: at}
		c := plainCursor{chunk, at}
		c.skipSpace()
		if tag := c.at; c.block(&b.Block) {
			b.lead = bytes.Count(chunk[at:tag], []byte{'\n'})
			b.lines, b.end, at = bytes.Count(chunk[at:c.at], []byte{'\n'}), c.at, c.at
			continue
		}
		blocks = blocks[:len(blocks)-1]
		next := bytes.Index(chunk[at:], []byte(blockEndTag))
		if next < 0 {
			return blocks
		}
		at += next + len(blockEndTag)
	}
}

// nextPlain passes the next block and returns it, if it is plain.
func (m *meter) nextPlain() *Block {
	if m.read != m.consumed {
		return nil // the tokenizer holds what comes next
	}
	b := m.r.block()
	if b == nil {
		return nil
	}
	b.Line = m.nextLine + b.lead
	m.nextLine += b.lines
	m.line, m.unseen = m.nextLine, nil
	m.read += int64(b.end - b.start)
	m.consumed, m.r.at = m.read, b.end
	return &b.Block
}

// A plainCursor is a place in a chunk.
type plainCursor struct {
	text []byte
	at   int
}

func (c *plainCursor) block(b *Block) bool {
	if !c.literal(plainStartTag) || bytes.IndexByte(c.until('"'), '&') >= 0 ||
		!c.literal(`" rtime="`) || !c.time(&b.Start) || !c.literal(`" duration="`) || !c.time(&b.Duration) || !c.literal(`">`) {
		return false
	}
	for c.skipSpace(); !c.literal("</"); c.skipSpace() {
		if !c.parameter(b) {
			return false
		}
	}
	return c.literal(blockElement + ">")
}

func (c *plainCursor) skipSpace() {
	b, at := c.text, c.at
	for at < len(b) && b[at] <= ' ' {
		at++
	}
	c.at = at
}

// literal passes s if it comes next. The compiler turns a constant of up to 16
// bytes into a comparison of two words.
func (c *plainCursor) literal(s string) bool {
	if len(c.text)-c.at < len(s) || string(c.text[c.at:][:len(s)]) != s {
		return false
	}
	c.at += len(s)
	return true
}

// until passes the bytes before a mark. With no mark it passes none.
func (c *plainCursor) until(mark byte) []byte {
	rest := c.text[c.at:]
	n := max(bytes.IndexByte(rest, mark), 0)
	c.at += n
	return rest[:n]
}

// passTo passes n bytes, if there are any and a mark follows them.
func (c *plainCursor) passTo(n int, mark byte) bool {
	if n == 0 || c.at+n >= len(c.text) || c.text[c.at+n] != mark {
		return false
	}
	c.at += n
	return true
}

func (c *plainCursor) time(t *Time) bool {
	if c.passTo(t.setUsual(c.text[c.at:]), '"') {
		return true
	}
	var err error
	*t, err = parseTime(c.until('"'))
	return err == nil
}

// number reads a value that the block does not have yet.
func (c *plainCursor) number(n *Number) bool {
	v, size := text.ShortFloat(c.text[c.at:])
	var err error
	if !c.passTo(size, '<') {
		v, err = parseNumber(c.until('<'))
	}
	fresh := !n.Given
	*n = Given(v)
	return err == nil && fresh
}

func (c *plainCursor) axis() (Axis, bool) {
	if c.passTo(1, '"') {
		letter := c.text[c.at-1] - 'X'
		return X + Axis(letter), letter < 3
	}
	axis, err := parseAxis(c.until('"'))
	return axis, err == nil
}

func (c *plainCursor) parameter(b *Block) bool {
	switch {
	case c.literal("<position "):
		if !c.literal(`coordinate="`) {
			return false
		}
		axis, ok := c.axis()
		return ok && c.literal(`">`) && c.number(&b.Position[axis]) && c.literal("</position>")
	case c.literal("<cartesian>"):
		return c.number(&b.Cartesian) && c.literal("</cartesian>") && b.Cartesian.Value == 1
	case c.literal("<jumpPosition"):
		if c.literal(" interpolation") && (!c.literal(`Length="`) || !c.time(&b.Interpolation) || !c.literal(`"`)) {
			return false
		}
		return c.literal(">") && c.number(&b.Jump) && c.literal("</jumpPosition>") && b.Jump.Value == 1
	case c.literal("<width>"):
		return c.number(&b.Width) && c.literal("</width>")
	case c.literal("<height>"):
		return c.number(&b.Height) && c.literal("</height>")
	case c.literal("<depth>"):
		return c.number(&b.Depth) && c.literal("</depth>")
	case c.literal("<diffuse>"):
		return c.number(&b.Diffuse) && c.literal("</diffuse>")
	case c.literal("<gain>"):
		return c.number(&b.Gain) && c.literal("</gain>") && b.Gain.Value >= 0 && b.Gain.Value <= 1
	case c.literal("<importance>"):
		return c.number(&b.Importance) && c.literal("</importance>")
	}
	return false
}
