package bitstream_test

import (
	"bytes"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"pgregory.net/rapid"

	bs "github.com/mixbridge/mixbridge/formats/iab/bitstream"
)

// maker draws frames that use every branch of the syntax.
type maker struct {
	t *rapid.T
	bs.Format
}

func (m maker) upTo(n int) int { return rapid.IntRange(0, n).Draw(m.t, "n") }
func (m maker) flag() bool     { return rapid.Bool().Draw(m.t, "flag") }
func (m maker) bytes() []byte  { return bytes.Repeat([]byte{byte(1 + m.upTo(254))}, m.upTo(300)) }

// id favours the values at which Plex changes its width.
func (m maker) id() uint32 {
	return rapid.SampledFrom([]uint32{0, 14, 254, 65534, 1<<32 - 3}).Draw(m.t, "id") + uint32(m.upTo(1))
}

func (m maker) prefixed(limit int) (uint8, uint16) {
	if prefix := uint8(m.upTo(2)); prefix < 2 {
		return prefix, 0
	}
	return 2, uint16(m.upTo(limit))
}

func (m maker) gain() (g bs.Gain) {
	g.Prefix, g.Code = m.prefixed(1023)
	return g
}

func (m maker) decorrelation() bs.Decorrelation {
	prefix, code := m.prefixed(255)
	return bs.Decorrelation{Prefix: prefix, Code: uint8(code)}
}

func (m maker) zones(gains []bs.ZoneGain) {
	for i := range gains {
		gains[i] = bs.ZoneGain(m.gain())
	}
}

func (m maker) subBlocks() []uint8 {
	at := []uint8{0}
	for i := 1; i < m.FrameRate.SubBlocks(); i++ {
		if m.flag() {
			at = append(at, uint8(i))
		}
	}
	return at
}

func (m maker) condition() (c bs.Condition) {
	if c.Conditional = m.flag(); c.Conditional {
		c.UseCase = bs.UseCase(m.upTo(255))
	}
	return c
}

func (m maker) description() bs.Description {
	d := bs.Description{Content: bs.Content(m.upTo(127)), HasText: m.flag()}
	if d.HasText {
		d.Text = m.bytes()
	}
	return d
}

func (m maker) pan(at uint8) bs.Pan {
	p := bs.Pan{
		SubBlock: at, Gain: m.gain(), Snap: m.flag(), ZoneControl: m.flag(), Decorrelation: m.decorrelation(),
		Position: bs.Position{X: uint16(m.upTo(65535)), Y: uint16(m.upTo(65535)), Z: uint16(m.upTo(65535))},
		Spread:   bs.Spread{Mode: bs.SpreadMode(m.upTo(3))},
	}
	if p.HasSnapTolerance = p.Snap && m.flag(); p.HasSnapTolerance {
		p.SnapTolerance = uint16(m.upTo(4095))
	}
	if p.ZoneControl {
		m.zones(p.Zones[:])
	}
	for i, limit := range [][]int{{255}, {}, {4095}, {4095, 4095, 4095}}[p.Spread.Mode] {
		p.Spread.Codes[i] = uint16(m.upTo(limit))
	}
	return p
}

func (m maker) bed() bs.Bed {
	b := bs.Bed{MetaID: m.id(), Condition: m.condition(), Description: m.description()}
	for range m.upTo(16) {
		ch := bs.Channel{ID: bs.ChannelID(m.id()), AudioID: m.id(), Gain: m.gain(), HasDecorrelation: m.flag()}
		if ch.HasDecorrelation {
			ch.Decorrelation = m.decorrelation()
		}
		b.Channels = append(b.Channels, ch)
	}
	return b
}

func (m maker) remap() bs.Remap {
	r := bs.Remap{MetaID: m.id(), UseCase: bs.UseCase(m.upTo(255)), Sources: m.upTo(3), Destinations: m.upTo(3)}
	for _, at := range m.subBlocks() {
		u := bs.RemapUpdate{SubBlock: at}
		for range r.Destinations {
			u.Channels = append(u.Channels, bs.ChannelID(m.id()))
			for range r.Sources {
				u.Gains = append(u.Gains, m.gain())
			}
		}
		r.Updates = append(r.Updates, u)
	}
	return r
}

const unknown = 0x333

func (m maker) elements(most int, ids ...bs.ElementID) (elements []bs.Element) {
	for range m.upTo(most) {
		e := bs.Element{ID: rapid.SampledFrom(ids).Draw(m.t, "element")}
		switch e.ID {
		case bs.BedDefinition:
			e.Bed, e.Children = m.bed(), m.elements(most/3, e.ID, bs.BedRemap, unknown)
		case bs.BedRemap:
			e.Remap = m.remap()
		case bs.ObjectDefinition:
			e.Object = bs.Object{MetaID: m.id(), AudioID: m.id(), Condition: m.condition(), Description: m.description()}
			for _, at := range m.subBlocks() {
				e.Object.Pans = append(e.Object.Pans, m.pan(at))
			}
			e.Children = m.elements(most/3, e.ID, bs.ObjectZoneDefinition19, unknown)
		case bs.ObjectZoneDefinition19:
			for i, at := range m.subBlocks() {
				e.Zones19 = append(e.Zones19, bs.Zones19{SubBlock: at})
				m.zones(e.Zones19[i].Gains[:])
			}
		case bs.AudioDataDLC:
			e.AudioID, e.Data, e.Trailing = m.id(), m.bytes(), m.bytes()
		case bs.AudioDataPCM:
			e.AudioID, e.Data = m.id(), make([]byte, m.Samples()*m.BitDepth.Bits()/8)
		case bs.UserData:
			e.Label[m.upTo(15)], e.Data = 1, m.bytes()
		default:
			e.Opaque, e.Data = e.ID == unknown, m.bytes()
		}
		elements = append(elements, e)
	}
	return elements
}

var frames = rapid.Custom(func(t *rapid.T) *bs.Frame {
	m := maker{t: t}
	m.Format = bs.Format{SampleRate: bs.SampleRate(m.upTo(1)), BitDepth: bs.BitDepth(m.upTo(1)), FrameRate: bs.FrameRate(m.upTo(9))}
	return &bs.Frame{
		Preamble: m.bytes(), Version: uint8(m.upTo(255)), Format: m.Format, MaxRendered: m.id(), Trailing: m.bytes(),
		Elements: m.elements(9, bs.BedDefinition, bs.ObjectDefinition, bs.AuthoringToolInfo, bs.UserData, bs.AudioDataDLC, bs.AudioDataPCM, unknown),
	}
})

func TestAnyFrameComesBack(t *testing.T) {
	var got bs.Frame // reused, to show that nothing of an earlier frame stays
	places := cmpopts.IgnoreFields(bs.Element{}, "Offset", "DataOffset")
	rapid.Check(t, func(t *rapid.T) {
		want := frames.Draw(t, "frame")
		data, err := want.Append([]byte{0xEE})
		if err != nil {
			t.Fatal(err)
		}
		if n, err := got.Parse(data[1:]); err != nil || n != len(data)-1 {
			t.Fatalf("read %d of %d bytes: %v", n, len(data)-1, err)
		}
		if diff := cmp.Diff(want, &got, cmpopts.IgnoreUnexported(got), places, cmp.Comparer(bytes.Equal)); diff != "" {
			t.Fatalf("-want +got:\n%s", diff)
		}
	})
}

func TestNoAllocationPerFrame(t *testing.T) {
	var stream, out []byte
	for seed := range 20 {
		stream, _ = frames.Example(seed).Append(stream)
	}
	var f bs.Frame
	if n := testing.AllocsPerRun(10, func() {
		out = out[:0]
		for len(out) < len(stream) {
			_, err := f.Parse(stream[len(out):])
			if err == nil {
				out, err = f.Append(out)
			}
			if err != nil {
				t.Fatal(err)
			}
		}
	}); n != 0 || len(out) == 0 || !bytes.Equal(out, stream) {
		t.Errorf("%v allocations, and %d bytes for %d", n, len(out), len(stream))
	}
}

func FuzzParse(f *testing.F) {
	for _, data := range broken {
		f.Add(data)
	}
	for seed := range 20 {
		if data, _ := frames.Example(seed).Append(nil); len(data) < 2000 {
			f.Add(data)
		}
	}
	f.Add(holding(dolbyBed, dolbyObject))
	var first, second bs.Frame
	f.Fuzz(func(t *testing.T, data []byte) {
		n, err := first.Parse(data)
		if err != nil {
			return
		}
		if size, err := bs.FrameSize(bytes.NewReader(data), 0); size != n || err != nil {
			t.Fatalf("FrameSize gives %d (%v), Parse %d", size, err, n)
		}
		written, err := first.Append(nil)
		if err != nil {
			t.Fatal(err)
		}
		if quirky := first.Quirks != 0 || hasQuirks(first.Elements); quirky == bytes.Equal(written, data[:n]) {
			t.Fatalf("quirks: %v, but % X was written as % X", quirky, data[:n], written)
		}
		if _, err := second.Parse(written); err != nil || second.Quirks != 0 || hasQuirks(second.Elements) {
			t.Fatalf("what was written is not regular: %v", err)
		}
	})
}

func hasQuirks(elements []bs.Element) bool {
	for i := range elements {
		if elements[i].Quirks != 0 || hasQuirks(elements[i].Children) {
			return true
		}
	}
	return false
}

// BenchmarkFrame times the metadata of 118 objects that move in every sub-block.
func BenchmarkFrame(b *testing.B) {
	object := bs.Element{ID: bs.ObjectDefinition}
	for i := range uint8(8) {
		object.Object.Pans = append(object.Object.Pans, bs.Pan{SubBlock: i, Spread: bs.SpreadOf(0, 0, 0)})
	}
	var f, parsed bs.Frame
	for range 118 {
		f.Elements = append(f.Elements, object)
	}
	data, err := f.Append(nil)
	b.Run("Append", func(b *testing.B) {
		for b.Loop() {
			data, err = f.Append(data[:0])
		}
	})
	b.Run("Parse", func(b *testing.B) {
		for b.Loop() {
			_, err = parsed.Parse(data)
		}
	})
	if err != nil {
		b.Fatal(err)
	}
}
