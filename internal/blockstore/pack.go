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

func pack(out []byte, before, b *bridge.Block) []byte {
	maskAt := len(out)
	out = append(out, 0, 0)
	out = binary.AppendVarint(out, b.Start-before.End)
	out = binary.AppendVarint(out, b.End-b.Start)
	out = binary.AppendVarint(out, b.Ramp)

	var mask uint16
	old := numbers(&before.State)
	for i, v := range numbers(&b.State) {
		if *v != *old[i] {
			mask |= 1 << i
			out = binary.LittleEndian.AppendUint64(out, math.Float64bits(*v))
		}
	}
	if f := flags(&b.State); f != flags(&before.State) {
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

// unpack turns b into the block after it, and returns the bytes that are left.
func unpack(in []byte, b *bridge.Block) ([]byte, error) {
	mask := binary.LittleEndian.Uint16(in)
	in = in[2:]
	var times [3]int64
	for i := range times {
		v, n := binary.Varint(in)
		times[i], in = v, in[n:]
	}
	b.Start = b.End + times[0]
	b.End, b.Ramp = b.Start+times[1], times[2]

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
