package mxf_test

import (
	"bytes"
	"encoding/binary"
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/uuid"

	"github.com/mixbridge/mixbridge/internal/mxf"
)

// memory is an Output that fails once its allowance of writes is spent.
type memory struct {
	bytes.Buffer
	failAt, writes int
}

var errFull = errors.New("disk full")

func (m *memory) Write(b []byte) (int, error) {
	if m.writes++; m.writes == m.failAt {
		return 0, errFull
	}
	return m.Buffer.Write(b)
}

func (m *memory) WriteAt(b []byte, offset int64) (int, error) {
	if m.writes++; m.writes == m.failAt {
		return 0, errFull
	}
	return copy(m.Bytes()[offset:], b), nil
}

var (
	header = mxf.Header{
		AssetID:  uuid.MustParse("3f2504e0-4f89-41d3-9a0c-0305e82c3301"),
		Created:  time.Date(2026, 3, 4, 5, 6, 7, 0, time.UTC),
		Product:  mxf.Product{Company: "Société 𝄞", Name: "test", Version: "1", ID: uuid.Max},
		EditRate: mxf.Rational{Num: 24, Den: 1},
	}
	cinema = mxf.CinemaIAB{
		ImmersiveAudioID: uuid.NameSpaceURL, FirstFrame: 192, HasFirstFrame: true,
		MaxChannels: 10, MaxObjects: 118, Version: 1, SampleRate: mxf.Rational{Num: 48000, Den: 1},
	}
	imf = mxf.IMFIAB{
		SampleRate: mxf.Rational{Num: 96000, Den: 1}, Bits: 24, ImageRate: mxf.Rational{Num: 24, Den: 1}, AlignmentLevel: -20,
		Soundfield: mxf.Label{Language: "fr-CA", Title: "Été", TitleVersion: "2", Content: "PRM", UseClass: "FCMP"},
	}
	document = mxf.Embedded{Document: mxf.Document{MIMEType: "application/xml", Language: "en", Description: "urn:test"}, Data: []byte("<a/>")}
)

func frame(i int) []byte { return bytes.Repeat([]byte{byte(i)}, 1+i%7) }

func writeTo(out *memory, essence mxf.Essence, frames int) error {
	h := header
	if _, ok := essence.(mxf.IMFIAB); ok {
		h.Documents = []mxf.Embedded{document, document}
	} else {
		h.Timecode = &mxf.Timecode{Start: 86400, Base: 24}
	}
	w, err := mxf.NewWriter(out, h, essence)
	for i := 0; i < frames && err == nil; i++ {
		err = w.WriteFrame(frame(i))
	}
	if err != nil {
		return err
	}
	return w.Close()
}

func write(tb testing.TB, essence mxf.Essence, frames int) []byte {
	tb.Helper()
	var out memory
	if err := writeTo(&out, essence, frames); err != nil {
		tb.Fatal(err)
	}
	return out.Bytes()
}

func read(b []byte) (*mxf.File, *mxf.Body, error) {
	f, err := mxf.Open(bytes.NewReader(b), int64(len(b)))
	if err != nil {
		return nil, nil, err
	}
	body, err := f.Body()
	return f, body, err
}

func mustRead(tb testing.TB, b []byte) (*mxf.File, *mxf.Body) {
	tb.Helper()
	f, body, err := read(b)
	if err != nil {
		tb.Fatal(err)
	}
	return f, body
}

// One index segment cannot hold more than 5,957 frames.
const long = 12001

func TestCinemaRoundTrip(t *testing.T) {
	b := write(t, cinema, long)
	f, body := mustRead(t, b)
	if f.Kind != mxf.KindCinemaIAB || f.AssetID != header.AssetID || f.Duration != long || f.EditRate != header.EditRate ||
		f.Product != header.Product || f.CinemaIAB != cinema || *f.Timecode != (mxf.Timecode{Start: 86400, Base: 24}) {
		t.Errorf("read back %+v", f)
	}
	if len(body.Essence) != long || len(body.Irregular) > 0 {
		t.Fatalf("%d frames, irregular %q", len(body.Essence), body.Irregular)
	}
	for i, e := range body.Essence {
		if !bytes.Equal(b[e.Offset:e.End()], frame(i)) {
			t.Fatalf("frame %d differs", i)
		}
	}
	if fault := body.CheckIndex(body.Essence); fault != "" {
		t.Error(fault)
	}
	if n := bytes.Count(b, []byte("\x02\x53\x01\x01\x0d\x01\x02\x01\x01\x10\x01\x00")); n != 3 {
		t.Errorf("%d index segments, want 3", n)
	}
	if !bytes.Equal(b, write(t, cinema, long)) {
		t.Error("the same input gave different bytes")
	}
}

func TestIMFRoundTrip(t *testing.T) {
	b := write(t, imf, long)
	f, body := mustRead(t, b)
	want := imf
	want.Soundfield.Dictionary, want.Soundfield.Symbol, want.Soundfield.Name = f.IMFIAB.Soundfield.Dictionary, "IAB", "IAB"
	if diff := cmp.Diff(want, f.IMFIAB); diff != "" || f.Kind != mxf.KindIMFIAB || f.Timecode != nil || f.Duration != long {
		t.Errorf("read back %+v\n%s", f, diff)
	}
	var frames []mxf.Extent
	offset := body.Essence[0].Offset
	for i := range long {
		frames = append(frames, mxf.Extent{Offset: offset, Length: int64(len(frame(i)))})
		offset = frames[i].End()
	}
	if len(body.Essence) != 1 || body.Essence[0].End() != offset {
		t.Errorf("clip %v, want one that ends at %d", body.Essence, offset)
	}
	if fault := body.CheckIndex(frames); fault != "" {
		t.Error(fault)
	}
	frames[7000].Offset++
	if fault := body.CheckIndex(frames); !strings.Contains(fault, "frame 7000") {
		t.Errorf("a misplaced frame gave %q", fault)
	}
	if len(body.Documents) != 2 {
		t.Fatalf("%d documents", len(body.Documents))
	}
	for _, d := range body.Documents {
		if d.Document != document.Document || !bytes.Equal(b[d.Offset:d.End()], document.Data) {
			t.Errorf("document %+v", d)
		}
	}
}

// The reader uses neither the random index pack nor the links between
// partitions, so they are followed here by hand.
func TestPartitionsAreLinked(t *testing.T) {
	be := binary.BigEndian
	for partitions, essence := range map[int]mxf.Essence{3: cinema, 6: imf} {
		b := write(t, essence, 10)
		entries := b[len(b)-int(be.Uint32(b[len(b)-4:]))+20 : len(b)-4]
		if len(entries) != 12*partitions {
			t.Fatalf("%d bytes of random index, want %d partitions", len(entries), partitions)
		}
		footer, previous := be.Uint64(entries[len(entries)-8:]), uint64(0)
		for ; len(entries) > 0; entries = entries[12:] {
			offset := be.Uint64(entries[4:])
			pack := b[offset+20:]
			got := []uint64{be.Uint64(pack[8:]), be.Uint64(pack[16:]), be.Uint64(pack[24:]), uint64(be.Uint32(pack[60:]))}
			if diff := cmp.Diff([]uint64{offset, previous, footer, uint64(be.Uint32(entries))}, got); diff != "" {
				t.Errorf("partition at %d: %s", offset, diff)
			}
			previous = offset
		}
	}
}

func TestEveryWriteErrorIsReturned(t *testing.T) {
	for _, essence := range []mxf.Essence{cinema, imf} {
		var whole memory
		if err := writeTo(&whole, essence, long); err != nil {
			t.Fatal(err)
		}
		for n := 1; n <= whole.writes; n++ {
			if err := writeTo(&memory{failAt: n}, essence, long); !errors.Is(err, errFull) {
				t.Errorf("%T, failing write %d: %v", essence, n, err)
			}
		}
	}
}

func TestLongTextIsRefused(t *testing.T) {
	e := imf
	e.Soundfield.Title = strings.Repeat("x", 40000)
	if err := writeTo(&memory{}, e, 1); err == nil || !strings.Contains(err.Error(), "MCATitle") {
		t.Errorf("got %v", err)
	}
}
