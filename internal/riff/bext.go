package riff

import (
	"encoding/binary"
	"fmt"
	"math"
	"time"

	"github.com/mixbridge/mixbridge/internal/text"
)

const (
	// MaxBextSize is the greatest size of a bext chunk, in bytes.
	MaxBextSize = 1 << 20

	bextFixedSize     = 602
	bextTimeReference = 338
	bextVersion       = 346
	bextUMID          = 348
	bextLoudness      = 412
)

// Bext is the Broadcast Wave extension chunk (EBU Tech 3285). Text that is too
// long for its field is cut when written.
type Bext struct {
	Description         string // up to 256 bytes
	Originator          string // up to 32 bytes
	OriginatorReference string // up to 32 bytes
	Date                string // yyyy-mm-dd
	Time                string // hh:mm:ss
	// TimeReference is the time of the first sample, in samples since midnight.
	TimeReference int64
	Version       uint16
	UMID          [64]byte // from version 1; zero means none
	// Loudness holds, from version 2 and in hundredths, the integrated
	// loudness, its range, the true peak, and the greatest momentary and
	// short-term loudness.
	Loudness      [5]int16
	CodingHistory string
}

// originator is how mixbridge signs its files.
const originator = "mixbridge"

// NewBext returns the chunk for a file that mixbridge makes now, whose first
// sample has the time start.
func NewBext(now time.Time, start int64) Bext {
	return Bext{Originator: originator, Date: now.Format(time.DateOnly), Time: now.Format(time.TimeOnly), TimeReference: start, Version: 1}
}

// OnlyTime tells whether the chunk holds nothing that [NewBext] would not put
// there afresh.
func (x *Bext) OnlyTime() bool {
	plain := Bext{TimeReference: x.TimeReference, Version: x.Version}
	if x.Originator == originator {
		plain.Originator, plain.Date, plain.Time = x.Originator, x.Date, x.Time
	}
	return *x == plain
}

type bextField struct {
	text       *string
	start, end int
}

func (x *Bext) fields() []bextField {
	return []bextField{
		{&x.Description, 0, 256}, {&x.Originator, 256, 288}, {&x.OriginatorReference, 288, 320},
		{&x.Date, 320, 330}, {&x.Time, 330, bextTimeReference},
	}
}

// Bext reads the file's bext chunk. It returns nil if there is none.
func (f *File) Bext() (*Bext, error) {
	c, ok := f.Find(BextID)
	if !ok {
		return nil, nil
	}
	b, err := f.Bytes(c, MaxBextSize)
	if err != nil {
		return nil, err
	}
	x, err := ParseBext(b)
	if err != nil {
		return nil, fmt.Errorf("byte %d: %w", c.Offset, err)
	}
	return x, nil
}

// ParseBext reads the payload of a bext chunk. One that stops after the time
// reference is taken to go on with zeros.
func ParseBext(payload []byte) (*Bext, error) {
	if len(payload) < bextVersion {
		return nil, fmt.Errorf("found a bext chunk of %d bytes, expected at least %d", len(payload), bextFixedSize)
	}
	b := make([]byte, max(len(payload), bextFixedSize))
	copy(b, payload)
	le := binary.LittleEndian
	x := &Bext{Version: le.Uint16(b[bextVersion:]), CodingHistory: text.Field(b[bextFixedSize:])}
	reference := le.Uint64(b[bextTimeReference:])
	if reference > math.MaxInt64/2 {
		return nil, fmt.Errorf("found a bext time reference of %d samples, expected a time of day", reference)
	}
	x.TimeReference = int64(reference)
	for _, f := range x.fields() {
		*f.text = text.Field(b[f.start:f.end])
	}
	copy(x.UMID[:], b[bextUMID:])
	for i := range x.Loudness {
		x.Loudness[i] = int16(le.Uint16(b[bextLoudness+2*i:]))
	}
	return x, nil
}

// Marshal returns the payload of the chunk.
func (x *Bext) Marshal() []byte {
	b := make([]byte, bextFixedSize, bextFixedSize+len(x.CodingHistory))
	le := binary.LittleEndian
	for _, f := range x.fields() {
		text.PutField(b[f.start:f.end], *f.text)
	}
	le.PutUint64(b[bextTimeReference:], uint64(x.TimeReference))
	le.PutUint16(b[bextVersion:], x.Version)
	copy(b[bextUMID:], x.UMID[:])
	for i, v := range x.Loudness {
		le.PutUint16(b[bextLoudness+2*i:], uint16(v))
	}
	return append(b, x.CodingHistory...)
}
