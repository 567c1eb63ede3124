package bitstream

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
)

// textFollows is the bit of AudioDescription that announces text.
const textFollows = 0x80

type composer struct {
	writer
	format          Format
	elements, gains int // written so far
}

// Append appends the frame, with its preamble and both wrappers, to dst. It
// refuses what the syntax cannot hold or Parse would not read, with an *Error,
// and then returns dst as it was.
func (f *Frame) Append(dst []byte) ([]byte, error) {
	c := composer{writer: writer{buf: dst, start: len(dst)}, format: f.Format}
	if err := f.Check(); err != nil {
		return dst, &Error{Element: IAFrame, Err: err}
	}
	c.bits(8, preambleTag)
	c.bits(32, uint32(len(f.Preamble)))
	c.bytes(f.Preamble)
	c.bits(8, iaFrameTag)
	c.bits(32, 0)
	body := len(c.buf)
	c.iaFrame(f)
	binary.BigEndian.PutUint32(c.buf[body-4:], uint32(len(c.buf)-body))
	if size := len(c.buf) - c.start; size > MaxFrameBytes {
		c.fail(fmt.Errorf("the frame has %d bytes, expected at most %d", size, MaxFrameBytes))
	}
	if c.err != nil {
		return dst, c.err
	}
	return c.buf, nil
}

func (c *composer) iaFrame(f *Frame) {
	audio := 0
	for i := range f.Elements {
		audio += len(f.Elements[i].Data)
	}
	size := c.open(IAFrame, audio)
	c.bits(8, uint32(f.Version))
	c.bits(2, uint32(f.SampleRate))
	c.bits(2, uint32(f.BitDepth))
	c.bits(4, uint32(f.FrameRate))
	c.plex(8, f.MaxRendered)
	c.children(f.Elements, 1)
	c.bytes(f.Trailing)
	c.close(size)
}

func (c *composer) children(elements []Element, depth int) {
	c.count(8, len(elements), "SubElementCount", MaxElements-c.elements)
	c.elements += len(elements)
	if len(elements) > 0 && depth > MaxDepth {
		c.fail(fmt.Errorf("elements are nested %d deep, expected at most %d", depth, MaxDepth))
	}
	parent := c.element
	for i := 0; i < len(elements) && c.err == nil; i++ {
		e := &elements[i]
		if !e.Opaque && !e.ID.belongsUnder(parent) {
			c.fail(fmt.Errorf("found %v, expected an element that belongs here or is marked Opaque", e.ID))
		}
		size := c.open(e.ID, len(e.Data))
		if e.Opaque {
			c.bytes(e.Data)
		} else {
			c.payload(e, depth)
		}
		c.bytes(e.Trailing)
		c.close(size)
		c.element = parent
	}
}

func (c *composer) payload(e *Element, depth int) {
	switch e.ID {
	case BedDefinition:
		c.bed(&e.Bed)
		c.children(e.Children, depth+1)
		return
	case ObjectDefinition:
		c.object(&e.Object)
		c.children(e.Children, depth+1)
		return
	case BedRemap:
		c.remap(&e.Remap)
	case ObjectZoneDefinition19:
		c.zones19(e.Zones19)
	case AuthoringToolInfo:
		c.text(e.Data)
	case UserData:
		c.bytes(e.Label[:])
		c.bytes(e.Data)
	case AudioDataDLC:
		if len(e.Data) > math.MaxUint16 {
			c.fail(fmt.Errorf("DLCSize is %d, expected at most %d", len(e.Data), math.MaxUint16))
		}
		c.plex(8, e.AudioID)
		c.bits(16, uint32(len(e.Data)))
		c.bytes(e.Data)
	case AudioDataPCM:
		if want := c.format.pcmBytes(); len(e.Data) != want {
			c.fail(fmt.Errorf("found %d bytes of samples, expected %d", len(e.Data), want))
		}
		c.plex(8, e.AudioID)
		c.bytes(e.Data)
	}
	if len(e.Children) > 0 {
		c.fail(fmt.Errorf("found %d children, expected none", len(e.Children)))
	}
}

// skipTo writes the update flags from sub-block next up to a record at
// subBlock, and returns the sub-block after it. The first record has no flag.
func (c *composer) skipTo(next int, subBlock uint8) int {
	at, last := int(subBlock), c.format.FrameRate.SubBlocks()-1
	switch {
	case next == 0 && at != 0:
		c.fail(fmt.Errorf("the first record is at sub-block %d, expected 0", at))
	case at < next || at > last:
		c.fail(fmt.Errorf("a record is at sub-block %d, expected one after %d and at most %d", at, next-1, last))
	case at > 0:
		c.bits(at-next+1, 1)
	}
	return at + 1
}

// skipRest writes the update flags from sub-block next to the end, and aligns.
func (c *composer) skipRest(next int) {
	if next == 0 {
		c.fail(errors.New("found no record, expected one at sub-block 0"))
	}
	c.bits(max(c.format.FrameRate.SubBlocks()-next, 0), 0)
	c.align()
}

func (c *composer) description(d Description) {
	hasText := c.flag(d.HasText || len(d.Text) > 0)
	c.field(7, uint16(d.Content), "Description.Content")
	if hasText {
		c.text(d.Text)
	}
}

func (c *composer) gain(g Gain) { c.prefixed(10, g.Prefix, g.Code, "gain") }

func (c *composer) zoneGains(gains []ZoneGain) {
	for _, g := range gains {
		c.prefixed(10, g.Prefix, g.Code, "zone gain")
	}
}

func (c *composer) decorrelation(d Decorrelation) {
	c.prefixed(8, d.Prefix, uint16(d.Code), "decorrelation")
}
