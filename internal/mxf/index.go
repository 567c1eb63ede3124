package mxf

import (
	"fmt"
	"slices"
)

const (
	indexEntryBytes = 11
	// An item has at most 65,535 bytes, which is 5,957 entries. Segments are
	// cut at the same round figure as in other track files.
	entriesPerSegment = 5000
	randomAccess      = 0x80
	maxSegmentBytes   = 1 << 20
)

var (
	itemIndexRate     = define("IndexEditRate", 0x3f0b, "01010105.05300406.00000000")
	itemIndexStart    = define("IndexStartPosition", 0x3f0c, "01010105.07020103.010a0000")
	itemIndexDuration = define("IndexDuration", 0x3f0d, "01010105.07020201.01020000")
	itemUnitBytes     = define("EditUnitByteCount", 0x3f05, "01010104.04060201.00000000")
	itemSliceCount    = define("SliceCount", 0x3f08, "01010104.04040401.01000000")
	itemPosTableCount = define("PosTableCount", 0x3f0e, "01010105.04040401.07000000")
	itemDeltaEntries  = define("DeltaEntryArray", 0x3f09, "01010105.04040401.06000000")
	itemIndexEntries  = define("IndexEntryArray", 0x3f0a, "01010105.04040402.05000000")

	// indexItems go in the primer, though the index is not header metadata.
	indexItems = []item{
		itemIndexRate, itemIndexStart, itemIndexDuration, itemUnitBytes,
		itemSliceCount, itemPosTableCount, itemDeltaEntries, itemIndexEntries,
	}
)

// An index is the sum of a file's index table segments, as read.
type index struct {
	unitBytes int64   // of every frame, or 0 if they differ
	offsets   []int64 // in the essence stream, if they differ
	fault     error
}

func (x *index) read(src *source, p packet) error {
	b, err := src.value(p, "an index segment", maxSegmentBytes)
	if err != nil {
		return err
	}
	var g graph
	s, err := g.parseSet(p, b)
	if err != nil {
		return err
	}
	if x.unitBytes = int64(s.u32(itemUnitBytes)); x.unitBytes > 0 || !s.has(itemIndexEntries) {
		return g.err
	}
	entries, size, ok := splitBatch(s.raw(itemIndexEntries), indexEntryBytes)
	if !ok {
		return broken(p.offset, "an array of index entries", "a malformed array")
	}
	// A segment may repeat an earlier one, but may not leave a hole.
	start := s.i64(itemIndexStart)
	if start < 0 || start > int64(len(x.offsets)) || start > MaxFrames {
		return broken(p.offset, fmt.Sprint("frame ", len(x.offsets)), "an index segment that starts at frame %d", start)
	}
	x.offsets = x.offsets[:start]
	for e := range slices.Chunk(entries, size) {
		x.offsets = append(x.offsets, int64(be.Uint64(e[3:])))
	}
	return g.err
}

func (x *index) check(frames int, offset func(frame int) int64) string {
	if x.fault != nil {
		return fmt.Sprintf("the index is damaged: %v", x.fault)
	}
	if x.unitBytes == 0 && len(x.offsets) != frames {
		return fmt.Sprintf("the index lists %d frames, but the file holds %d", len(x.offsets), frames)
	}
	for i := range frames {
		indexed := int64(i) * x.unitBytes
		if x.unitBytes == 0 {
			indexed = x.offsets[i] - x.offsets[0]
		}
		if indexed != offset(i) {
			return fmt.Sprintf("the index puts frame %d at byte %d of the essence, but it is at %d", i, indexed, offset(i))
		}
	}
	return ""
}

// indexSegments returns the index of the frames written so far.
func (w *Writer) indexSegments() ([]byte, error) {
	b := newBuilder(w.header.AssetID, "index")
	// ST 377-1 counts a clip's offsets from its value. The IMF tools in use
	// count from its key, and expect others to.
	var offset uint64
	if w.layout.clipWrapped {
		offset = keyBytes + longLength
	}
	segment := func(start, frames int, unitBytes uint32) *draft {
		return b.set(keyIndex).
			rational(itemIndexRate, w.header.EditRate).
			i64(itemIndexStart, int64(start)).
			i64(itemIndexDuration, int64(frames)).
			u32(itemUnitBytes, unitBytes).
			u32(itemIndexSID, indexSID).
			u32(itemBodySID, essenceSID).
			u8(itemSliceCount, 0).
			u8(itemPosTableCount, 0)
	}
	if w.layout.constantSize {
		segment(0, len(w.sizes), w.sizes[0]).raw(itemIndexEntries, []byte{0, 0, 0, 0, 0, 0, 0, indexEntryBytes})
		return b.appendSets(nil), b.err
	}
	start := 0
	for sizes := range slices.Chunk(w.sizes, entriesPerSegment) {
		entries := be.AppendUint32(be.AppendUint32(nil, uint32(len(sizes))), indexEntryBytes)
		for _, size := range sizes {
			entries = be.AppendUint64(append(entries, 0, 0, randomAccess), offset)
			offset += uint64(size)
		}
		segment(start, len(sizes), 0).
			raw(itemDeltaEntries, []byte{0, 0, 0, 1, 0, 0, 0, 6, 0, 0, 0, 0, 0, 0}). // one element a frame
			raw(itemIndexEntries, entries)
		start += len(sizes)
	}
	return b.appendSets(nil), b.err
}
