package mxf

import "slices"

// Bytes 14 and 15 of a partition pack's key.
const (
	kindByte   = 13
	statusByte = 14

	headerPartition = 0x02
	bodyPartition   = 0x03
	footerPartition = 0x04

	closedComplete = 0x04
	genericStream  = 0x11 // ST 410
)

const (
	partitionFixedBytes = 80
	maxPartitionBytes   = 1 << 16
)

// A partition is a partition pack.
type partition struct {
	kind, status             byte
	minorVersion             uint16
	offset, previous, footer int64
	headerBytes, indexBytes  int64
	indexSID, bodySID        uint32
	bodyOffset               int64
	pattern                  UL
	containers               []UL
}

func isPartition(key UL) bool {
	return key.startsWith(keyPartition, kindByte) && key[kindByte] >= headerPartition && key[kindByte] <= footerPartition
}

// Detect reports whether head, the start of a file, is that of an MXF file.
func Detect(head []byte) bool {
	return len(head) >= keyBytes && isPartition(UL(head)) && head[kindByte] == headerPartition
}

func (s *source) partition(p packet) (partition, error) {
	b, err := s.value(p, "a partition pack", maxPartitionBytes)
	if err != nil {
		return partition{}, err
	}
	if len(b) < partitionFixedBytes {
		return partition{}, broken(p.offset, "at least 88", "a partition pack of %d bytes", len(b))
	}
	labels, size, ok := splitBatch(b[partitionFixedBytes:], keyBytes)
	if !ok {
		return partition{}, broken(p.value.Offset+partitionFixedBytes, "a list of essence containers", "a malformed array")
	}
	part := partition{
		kind: p.key[kindByte], status: p.key[statusByte], minorVersion: be.Uint16(b[2:]),
		offset: p.offset, previous: int64(be.Uint64(b[16:])), footer: int64(be.Uint64(b[24:])),
		headerBytes: int64(be.Uint64(b[32:])), indexBytes: int64(be.Uint64(b[40:])),
		indexSID: be.Uint32(b[48:]), bodyOffset: int64(be.Uint64(b[52:])), bodySID: be.Uint32(b[60:]),
		pattern: UL(b[64:]),
	}
	for l := range slices.Chunk(labels, size) {
		part.containers = append(part.containers, UL(l))
	}
	return part, nil
}

func (p partition) marshal() []byte {
	v := be.AppendUint16(be.AppendUint16(nil, 1), p.minorVersion)
	v = be.AppendUint32(v, 1) // no alignment grid
	for _, n := range []int64{p.offset, p.previous, p.footer, p.headerBytes, p.indexBytes} {
		v = be.AppendUint64(v, uint64(n))
	}
	v = be.AppendUint32(v, p.indexSID)
	v = be.AppendUint64(v, uint64(p.bodyOffset))
	v = be.AppendUint32(v, p.bodySID)
	v = appendBatch(append(v, p.pattern[:]...), p.containers)
	key := keyPartition
	key[kindByte], key[statusByte] = p.kind, p.status
	return appendPacket(nil, key, v)
}

// randomIndex returns the random index pack, which ends a file. Its last four
// bytes are its own size, so that a reader can find it from the end.
func randomIndex(partitions []partition) []byte {
	var v []byte
	for _, p := range partitions {
		v = be.AppendUint64(be.AppendUint32(v, p.bodySID), uint64(p.offset))
	}
	v = be.AppendUint32(v, uint32(keyBytes+shortLength+len(v)+4))
	return appendPacket(nil, keyRandomIndex, v)
}
