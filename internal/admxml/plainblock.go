package admxml

import (
	"bytes"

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
		blocks = append(blocks, plainBlock{start: at})
		b := &blocks[len(blocks)-1]
		c := plainCursor(skipSpace(chunk[at:]))
		if tag := len(chunk) - len(c); c.block(&b.Block) {
			b.end = len(chunk) - len(c)
			b.lead = bytes.Count(chunk[at:tag], []byte{'\n'})
			b.lines, at = bytes.Count(chunk[at:b.end], []byte{'\n'}), b.end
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

// A plainCursor is the bytes that are left.
type plainCursor []byte

func (c *plainCursor) block(b *Block) bool {
	if !c.literal(plainStartTag) || bytes.IndexByte(c.until('"'), '&') >= 0 ||
		!c.time(`" rtime="`, &b.Start) || !c.time(`" duration="`, &b.Duration) || !c.literal(`">`) {
		return false
	}
	for *c = skipSpace(*c); !c.literal(blockEndTag); *c = skipSpace(*c) {
		if !c.parameter(b) {
			return false
		}
	}
	return true
}

func (c *plainCursor) literal(s string) bool {
	if len(*c) < len(s) || string((*c)[:len(s)]) != s {
		return false
	}
	*c = (*c)[len(s):]
	return true
}

// until passes the bytes before a mark. With no mark it passes none.
func (c *plainCursor) until(mark byte) []byte {
	n := max(bytes.IndexByte(*c, mark), 0)
	value := (*c)[:n]
	*c = (*c)[n:]
	return value
}

func (c *plainCursor) time(before string, t *Time) bool {
	if !c.literal(before) {
		return false
	}
	if n := t.setUsual(*c); n > 0 && n < len(*c) && (*c)[n] == '"' {
		*c = (*c)[n:]
		return true
	}
	var err error
	*t, err = parseTime(c.until('"'))
	return err == nil
}

// number reads a value that the block does not have yet.
func (c *plainCursor) number(n *Number) bool {
	fresh := !n.Given
	if v, size := text.ShortFloat(*c); size > 0 && size < len(*c) && (*c)[size] == '<' {
		*n, *c = Given(v), (*c)[size:]
		return fresh
	}
	v, err := parseNumber(c.until('<'))
	*n = Given(v)
	return err == nil && fresh
}

func (c *plainCursor) parameter(b *Block) bool {
	switch {
	case c.literal(`<position coordinate="`):
		axis, err := parseAxis(c.until('"'))
		return err == nil && c.literal(`">`) && c.number(&b.Position[axis]) && c.literal("</position>")
	case c.literal("<cartesian>"):
		return c.number(&b.Cartesian) && c.literal("</cartesian>") && b.Cartesian.Value == 1
	case c.literal("<jumpPosition"):
		timed := len(*c) > 0 && (*c)[0] == ' '
		if timed && (!c.time(` interpolationLength="`, &b.Interpolation) || !c.literal(`"`)) {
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
