// Package dbmd reads and writes Dolby's metadata chunk, which ADM masters and
// IMF track files carry. It is a version and a row of checksummed segments.
// Segment 7 holds encoder defaults; segment 9 the frame rate, the first frame
// of action and the downmix settings; and segment 10 the trims, with an entry
// for each track. Dolby does not publish the layout of the last two, so the
// bytes whose meaning is unknown are kept as a residue and written back.
package dbmd

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"
)

// MaxSize is the greatest size of a chunk, in bytes.
const MaxSize = 1 << 20

const (
	usualVersion = 0x01000006

	encoderID = 7
	atmosID   = 9
	trimsID   = 10
)

type segment struct {
	id      byte
	payload []byte
}

// A Chunk is the parsed payload of a dbmd chunk.
type Chunk struct {
	version  uint32
	segments []segment
	repairs  []string
}

func checksum(payload []byte) byte {
	sum := byte(len(payload))
	for _, b := range payload {
		sum += b
	}
	return -sum
}

// Parse reads the payload of a chunk. The places in its errors count from the
// start of the payload.
func Parse(payload []byte) (*Chunk, error) {
	if len(payload) < 4 || len(payload) > MaxSize {
		return nil, fmt.Errorf("found a dbmd chunk of %d bytes, expected 4 to %d", len(payload), MaxSize)
	}
	c := &Chunk{version: binary.LittleEndian.Uint32(payload)}
	if c.version>>24 != usualVersion>>24 {
		return nil, fmt.Errorf("found dbmd version %#08x, expected one like %#08x: %w", c.version, usualVersion, errors.ErrUnsupported)
	}
	for rest := payload[4:]; len(rest) > 0 && rest[0] != 0; {
		place := fmt.Sprintf("dbmd segment %d, at byte %d of the chunk", rest[0], len(payload)-len(rest))
		if len(rest) < 4 || len(rest) < 4+int(binary.LittleEndian.Uint16(rest[1:])) {
			return nil, fmt.Errorf("%s: found the end of the chunk, expected the rest of the segment", place)
		}
		end := 3 + int(binary.LittleEndian.Uint16(rest[1:]))
		s := segment{rest[0], bytes.Clone(rest[3:end])}
		if err := c.check(s); err != nil {
			return nil, fmt.Errorf("%s: %w", place, err)
		}
		if want := checksum(s.payload); rest[end] != want && len(c.repairs) == 0 {
			c.repairs = append(c.repairs, fmt.Sprintf("%s has the checksum %#02x, not %#02x, and was read all the same", place, rest[end], want))
		}
		c.segments, rest = append(c.segments, s), rest[end+1:]
	}
	return c, nil
}

func (c *Chunk) check(s segment) error {
	switch {
	case s.id != atmosID && s.id != trimsID:
		return nil
	case c.find(s.id) != nil:
		return errors.New("found it a second time, expected it once")
	case s.id == trimsID:
		return checkTrims(s.payload)
	case len(s.payload) < atmosSize:
		return fmt.Errorf("found %d bytes, expected %d", len(s.payload), atmosSize)
	}
	return nil
}

// find returns the payload of a segment, or nil.
func (c *Chunk) find(id byte) []byte {
	for _, s := range c.segments {
		if s.id == id {
			return s.payload
		}
	}
	return nil
}

// set replaces a segment, or adds it in order of identifier.
func (c *Chunk) set(id byte, payload []byte) {
	if i := slices.IndexFunc(c.segments, func(s segment) bool { return s.id == id }); i >= 0 {
		c.segments[i].payload = payload
		return
	}
	at := slices.IndexFunc(c.segments, func(s segment) bool { return s.id > id })
	if at < 0 {
		at = len(c.segments)
	}
	c.segments = slices.Insert(c.segments, at, segment{id, payload})
}

func (c *Chunk) marshal() []byte {
	b := binary.LittleEndian.AppendUint32(nil, c.version)
	for _, s := range c.segments {
		b = binary.LittleEndian.AppendUint16(append(b, s.id), uint16(len(s.payload)))
		b = append(append(b, s.payload...), checksum(s.payload))
	}
	// A zero ends the list; Dolby's tools count a second one that evens the size.
	return append(b, make([]byte, 2-len(b)%2)...)
}
