package mxf

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
)

const (
	keyBytes = 16
	// Track files code lengths in four bytes, and a clip's in eight, so that
	// they can be patched in place.
	shortLength = 4
	longLength  = 8
	maxShort    = 1<<24 - 1
	maxKL       = keyBytes + 9
)

var be = binary.BigEndian

// A packet is the place of one KLV packet.
type packet struct {
	key    UL
	offset int64 // of the key
	value  Extent
}

// A source reads packets from a file of known size.
type source struct {
	r    io.ReaderAt
	size int64
	head [maxKL]byte
}

// header reads the key and length at offset. The value may overrun the file.
func (s *source) header(offset int64) (packet, error) {
	b := s.head[:max(0, min(maxKL, s.size-offset))]
	if len(b) <= keyBytes {
		return packet{}, broken(offset, "a KLV packet; the file is cut short", "%d bytes before the end of the file", len(b))
	}
	if err := s.readAt(b, offset); err != nil {
		return packet{}, err
	}
	p := packet{key: UL(b), offset: offset}
	if !p.key.isSMPTE() {
		return p, broken(offset, "a KLV key, which starts 060e2b34", "%v", p.key)
	}
	length, width := uint64(b[keyBytes]), 0
	if length >= 0x80 {
		length, width = 0, int(length&0x7f)
		if width == 0 || width > 8 {
			return p, broken(offset+keyBytes, "1 to 8", "a length of %d bytes", width)
		}
		if keyBytes+width >= len(b) {
			return p, broken(offset+keyBytes, "a whole length; the file is cut short", "the end of the file")
		}
		for _, c := range b[keyBytes+1:][:width] {
			length = length<<8 | uint64(c)
		}
	}
	if length >= 1<<62 {
		return p, broken(offset+keyBytes, "one that fits in the file", "a length of %d bytes", length)
	}
	p.value = Extent{offset + int64(keyBytes+1+width), int64(length)}
	return p, nil
}

// packet is like header, but insists that the value is all there.
func (s *source) packet(offset int64) (packet, error) {
	p, err := s.header(offset)
	if err != nil {
		return p, err
	}
	return p, s.whole(p)
}

func (s *source) whole(p packet) error {
	if p.value.End() <= s.size {
		return nil
	}
	return broken(p.offset, fmt.Sprintf("at most the %d that remain; the file is cut short", s.size-p.value.Offset),
		"a packet of %d bytes", p.value.Length)
}

// value reads a packet's value, if it is no longer than limit.
func (s *source) value(p packet, what string, limit int64) ([]byte, error) {
	if p.value.Length > limit {
		return nil, broken(p.offset, fmt.Sprintf("at most %d", limit), "%s of %d bytes", what, p.value.Length)
	}
	b := make([]byte, p.value.Length)
	return b, s.readAt(b, p.value.Offset)
}

func (s *source) readAt(b []byte, offset int64) error {
	n, err := s.r.ReadAt(b, offset)
	if n == len(b) {
		return nil
	}
	if errors.Is(err, io.EOF) {
		err = io.ErrUnexpectedEOF
	}
	return fmt.Errorf("byte %d: %w", offset+int64(n), err)
}

// appendLength appends a BER length that takes width bytes in all.
func appendLength(b []byte, length int64, width int) []byte {
	b = append(b, 0x80|byte(width-1))
	for shift := 8 * (width - 2); shift >= 0; shift -= 8 {
		b = append(b, byte(length>>shift))
	}
	return b
}

func appendPacket(b []byte, key UL, value []byte) []byte {
	b = append(b, key[:]...)
	return append(appendLength(b, int64(len(value)), shortLength), value...)
}

// appendBatch appends an array of 16-byte labels or references.
func appendBatch[T ~[16]byte](b []byte, elements []T) []byte {
	b = be.AppendUint32(be.AppendUint32(b, uint32(len(elements))), 16)
	for _, e := range elements {
		bytes := [16]byte(e)
		b = append(b, bytes[:]...)
	}
	return b
}

// splitBatch returns the elements of an array, each at least minSize bytes.
func splitBatch(b []byte, minSize int) (elements []byte, size int, ok bool) {
	if len(b) < 8 {
		return nil, 0, false
	}
	count, each := uint64(be.Uint32(b)), uint64(be.Uint32(b[4:]))
	if count == 0 {
		return nil, minSize, true
	}
	if each < uint64(minSize) || count*each > uint64(len(b)-8) {
		return nil, 0, false
	}
	return b[8:][:count*each], int(each), true
}
