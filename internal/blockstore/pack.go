package blockstore

import (
	"encoding/binary"
	"math"
	"math/bits"

	"github.com/mixbridge/mixbridge/bridge"
)

// A packed block is a mask of what differs from the block before, three
// times, and then the values that the mask names.
const (
	numberCount  = 12
	moved        = 1<<3 - 1 // the coordinates are the first numbers
	flagsChanged = 1 << numberCount
	zonesChanged = flagsChanged << 1
)

func numbers(s *bridge.State) [numberCount]*float64 {
	c := &s.Position.Coordinates
	return [...]*float64{
		&c[0], &c[1], &c[2], &s.Gain, &s.Size.Width, &s.Size.Depth, &s.Size.Height,
		&s.Diffuse, &s.Importance, &s.Divergence.Amount, &s.Divergence.Range, &s.Snap.Distance,
	}
}

func switches(s *bridge.State) [5]*bool {
	return [...]*bool{&s.Position.Polar, &s.Snap.On, &s.Snap.Limited, &s.Screen.Scaled, &s.HeadLocked}
}

func flags(s *bridge.State) (packed [3]byte) {
	for i, on := range switches(s) {
		if *on {
			packed[0] |= 1 << i
		}
	}
	packed[1], packed[2] = byte(s.Screen.Horizontal), byte(s.Screen.Vertical)
	return packed
}

func sameFlags(a, b *bridge.State) bool {
	return a.Position.Polar == b.Position.Polar && a.Snap.On == b.Snap.On && a.Snap.Limited == b.Snap.Limited &&
		a.Screen == b.Screen && a.HeadLocked == b.HeadLocked
}

func pack(out []byte, before, b *bridge.Block) []byte {
	maskAt := len(out)
	out = append(out, 0, 0)
	out = binary.AppendVarint(out, b.Start-before.End)
	out = binary.AppendVarint(out, b.End-b.Start)
	out = binary.AppendVarint(out, b.Ramp)

	var mask uint16
	old, now := numbers(&before.State), numbers(&b.State)
	for i := range now {
		if v := *now[i]; v != *old[i] {
			mask |= 1 << i
			out = binary.LittleEndian.AppendUint64(out, math.Float64bits(v))
		}
	}
	if !sameFlags(&b.State, &before.State) {
		f := flags(&b.State)
		mask |= flagsChanged
		out = append(out, f[:]...)
	}
	if b.Zones != before.Zones {
		mask |= zonesChanged
		sizeAt := len(out)
		out, _ = b.Zones.AppendBinary(append(out, 0, 0, 0, 0)) // it cannot fail
		binary.LittleEndian.PutUint32(out[sizeAt:], uint32(len(out)-sizeAt-4))
	}
	binary.LittleEndian.PutUint16(out[maskAt:], mask)
	return out
}

// varint is binary.Varint without its checks, since the bytes are the store's own.
func varint(in []byte) (int64, []byte) {
	var u uint64
	for i := 0; ; i++ {
		if u |= uint64(in[i]&0x7f) << (7 * i & 63); in[i] < 0x80 {
			return int64(u>>1) ^ -int64(u&1), in[i+1:]
		}
	}
}

// unpack turns b into the block after it, and returns the bytes that are left.
func unpack(in []byte, b *bridge.Block) ([]byte, error) {
	mask := binary.LittleEndian.Uint16(in)
	in = in[2:]
	gap, in := varint(in)
	length, in := varint(in)
	b.Ramp, in = varint(in)
	b.Start = b.End + gap
	b.End = b.Start + length

	// Most blocks only move, and are spared the list of all the numbers.
	for i := range b.Position.Coordinates {
		if mask>>i&1 == 1 {
			b.Position.Coordinates[i], in = math.Float64frombits(binary.LittleEndian.Uint64(in)), in[8:]
		}
	}
	if mask &^= moved; mask == 0 {
		return in, nil
	}
	values := numbers(&b.State)
	for m := mask & (flagsChanged - 1); m != 0; m &= m - 1 {
		*values[bits.TrailingZeros16(m)] = math.Float64frombits(binary.LittleEndian.Uint64(in))
		in = in[8:]
	}
	if mask&flagsChanged != 0 {
		for i, on := range switches(&b.State) {
			*on = in[0]>>i&1 == 1
		}
		b.Screen.Horizontal, b.Screen.Vertical = bridge.Edge(in[1]), bridge.Edge(in[2])
		in = in[3:]
	}
	if mask&zonesChanged != 0 {
		end := 4 + binary.LittleEndian.Uint32(in)
		if err := b.Zones.UnmarshalBinary(in[4:end]); err != nil {
			return nil, err
		}
		in = in[end:]
	}
	return in, nil
}
