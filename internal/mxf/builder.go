package mxf

import (
	"fmt"
	"math"
	"time"
	"unicode/utf16"

	"github.com/google/uuid"
)

// A builder collects local sets and the primer that they need.
type builder struct {
	seed    uuid.UUID
	ids     int
	drafts  []*draft
	primer  []item // in order of first use, with tags assigned
	tags    map[UL]uint16
	nextTag uint16
	err     error
}

// newBuilder returns a builder whose UUIDs all derive from the asset's, so
// that the same header can be built twice and output is reproducible.
func newBuilder(asset uuid.UUID, purpose string) *builder {
	return &builder{seed: uuid.NewSHA1(asset, []byte(purpose)), tags: map[UL]uint16{}, nextTag: math.MaxUint16}
}

func (b *builder) newID() uuid.UUID {
	b.ids++
	return uuid.NewSHA1(b.seed, be.AppendUint32(nil, uint32(b.ids)))
}

func (b *builder) tag(it item) uint16 {
	if tag, ok := b.tags[it.ul]; ok {
		return tag
	}
	if it.tag == dynamic {
		it.tag = b.nextTag
		b.nextTag--
	}
	b.tags[it.ul] = it.tag
	b.primer = append(b.primer, it)
	return it.tag
}

func (b *builder) appendPrimer(out []byte) []byte {
	v := be.AppendUint32(be.AppendUint32(nil, uint32(len(b.primer))), primerEntryBytes)
	for _, it := range b.primer {
		v = append(be.AppendUint16(v, it.tag), it.ul[:]...)
	}
	return appendPacket(out, keyPrimer, v)
}

func (b *builder) appendSets(out []byte) []byte {
	for _, d := range b.drafts {
		out = appendPacket(out, d.key, d.items)
	}
	return out
}

// A draft is a local set being written.
type draft struct {
	builder *builder
	key     UL
	id      uuid.UUID
	items   []byte
}

func (b *builder) set(key UL) *draft {
	d := &draft{builder: b, key: key, id: b.newID()}
	b.drafts = append(b.drafts, d)
	return d.uuid(itemInstance, d.id)
}

func (d *draft) raw(it item, value []byte) *draft {
	if len(value) > math.MaxUint16 {
		d.builder.err = fmt.Errorf("%s has %d bytes, and MXF holds at most %d", it.name, len(value), math.MaxUint16)
		return d
	}
	d.items = be.AppendUint16(be.AppendUint16(d.items, d.builder.tag(it)), uint16(len(value)))
	d.items = append(d.items, value...)
	return d
}

func (d *draft) u8(it item, v uint8) *draft       { return d.raw(it, []byte{v}) }
func (d *draft) u16(it item, v uint16) *draft     { return d.raw(it, be.AppendUint16(nil, v)) }
func (d *draft) u32(it item, v uint32) *draft     { return d.raw(it, be.AppendUint32(nil, v)) }
func (d *draft) i64(it item, v int64) *draft      { return d.raw(it, be.AppendUint64(nil, uint64(v))) }
func (d *draft) ul(it item, v UL) *draft          { return d.raw(it, v[:]) }
func (d *draft) uls(it item, v []UL) *draft       { return d.raw(it, appendBatch(nil, v)) }
func (d *draft) uuid(it item, v uuid.UUID) *draft { return d.raw(it, v[:]) }
func (d *draft) ref(it item, to *draft) *draft    { return d.uuid(it, to.id) }

func (d *draft) refs(it item, to ...*draft) *draft {
	ids := make([]uuid.UUID, len(to))
	for i, target := range to {
		ids[i] = target.id
	}
	return d.raw(it, appendBatch(nil, ids))
}

func (d *draft) rational(it item, v Rational) *draft {
	return d.raw(it, be.AppendUint32(be.AppendUint32(nil, uint32(v.Num)), uint32(v.Den)))
}

// text adds a UTF-16 string, unless it is empty.
func (d *draft) text(it item, v string) *draft {
	if v == "" {
		return d
	}
	var b []byte
	for _, unit := range utf16.Encode([]rune(v)) {
		b = be.AppendUint16(b, unit)
	}
	return d.raw(it, b)
}

func (d *draft) time(it item, t time.Time) *draft {
	t = t.UTC()
	return d.raw(it, append(be.AppendUint16(nil, uint16(t.Year())),
		byte(t.Month()), byte(t.Day()), byte(t.Hour()), byte(t.Minute()), byte(t.Second()), byte(t.Nanosecond()/4e6)))
}

// umidPrefix starts a UMID whose material number is a UUID (ST 429-3, ST 330).
const umidPrefix = "\x06\x0a\x2b\x34\x01\x01\x01\x05\x01\x01\x0f\x20\x13\x00\x00\x00"

// umid adds a UMID. The nil UUID gives the all-zero one that ends a chain of sources.
func (d *draft) umid(it item, id uuid.UUID) *draft {
	if id == uuid.Nil {
		return d.raw(it, make([]byte, 32))
	}
	return d.raw(it, append([]byte(umidPrefix), id[:]...))
}
