package admxml

import "bytes"

// This file is a short cut past the tokenizer for blocks that are written as
// Dolby's tools, Pro Tools and this package write them, which is nearly all of
// any large document. It gives up at anything else, and the general reader
// then reads the same bytes, so it never decides what is valid.

const blockEndTag = "</" + blockElement + ">"

// plainBlock reads the next block if it is plain and wholly in the buffer.
func (r *blockReader) plainBlock() bool {
	if r.read != r.consumed {
		return false // the tokenizer holds what comes next
	}
	window, _ := r.r.Peek(r.r.Buffered())
	c := plainCursor(skipSpace(window))
	if !c.literal("<" + blockElement + ` audioBlockFormatID="`) {
		return false
	}
	lead, b := len(window)-len(c), &r.block
	b.Reset()
	if id := c.until('"'); bytes.IndexByte(id, '&') >= 0 ||
		!c.time(`" rtime="`, &b.Start) || !c.time(`" duration="`, &b.Duration) || !c.literal(`">`) {
		return false
	}
	for c = skipSpace(c); !c.literal(blockEndTag); c = skipSpace(c) {
		if !c.parameter(b) {
			return false
		}
	}
	size := len(window) - len(c)
	b.Line = r.nextLine + bytes.Count(window[:lead], []byte{'\n'})
	r.nextLine = b.Line + bytes.Count(window[lead:size], []byte{'\n'})
	r.line, r.unseen = r.nextLine, nil
	r.read += int64(size)
	r.consumed = r.read
	_, _ = r.r.Discard(size) // it is all buffered
	return true
}

// A plainCursor is the bytes that are left.
type plainCursor []byte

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
	var err error
	*t, err = parseTime(c.until('"'))
	return err == nil
}

func (c *plainCursor) number(n *Number, endTag string) bool {
	v, err := parseNumber(c.until('<'))
	fresh := !n.Given
	*n = Given(v)
	return err == nil && fresh && c.literal(endTag)
}

func (c *plainCursor) parameter(b *Block) bool {
	switch {
	case c.literal(`<position coordinate="`):
		axis, err := parseAxis(c.until('"'))
		return err == nil && c.literal(`">`) && c.number(&b.Position[axis], "</position>")
	case c.literal("<cartesian>"):
		return c.number(&b.Cartesian, "</cartesian>") && b.Cartesian.Value == 1
	case c.literal("<jumpPosition"):
		timed := len(*c) > 0 && (*c)[0] == ' '
		if timed && (!c.time(` interpolationLength="`, &b.Interpolation) || !c.literal(`"`)) {
			return false
		}
		return c.literal(">") && c.number(&b.Jump, "</jumpPosition>") && b.Jump.Value == 1
	case c.literal("<width>"):
		return c.number(&b.Width, "</width>")
	case c.literal("<height>"):
		return c.number(&b.Height, "</height>")
	case c.literal("<depth>"):
		return c.number(&b.Depth, "</depth>")
	case c.literal("<diffuse>"):
		return c.number(&b.Diffuse, "</diffuse>")
	case c.literal("<gain>"):
		return c.number(&b.Gain, "</gain>") && b.Gain.Value >= 0 && b.Gain.Value <= 1
	case c.literal("<importance>"):
		return c.number(&b.Importance, "</importance>")
	}
	return false
}
