package riff

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
)

const (
	// reservedSize is the JUNK chunk that can become ds64. It is the size that
	// Dolby's tools reserve, and holds three chunks over 4 GiB beside the audio.
	reservedSize = ds64FixedSize + 3*ds64RowSize
	// unfinishedSize stands in for a size until it is known, so that a file
	// abandoned half way reads as cut.
	unfinishedSize = sizeElsewhere - 1
)

// Output is an empty file: Write appends, and WriteAt goes back to fill in sizes.
type Output interface {
	io.Writer
	io.WriterAt
}

// Writer writes chunks in the order given, without buffering. Its first error
// sticks: later calls do nothing and return it, so checking Close is enough.
type Writer struct {
	out       Output
	signature Signature
	written   int64
	open      *Chunk // the streamed chunk in progress
	frameSize int64
	dataSize  int64
	dataField int64  // where the data chunk's 32-bit size lies; zero if none
	table     []byte // ds64 rows
	err       error
}

// NewWriter starts a file. With [RIFF] it becomes RF64 if it reaches 4 GiB;
// [RF64] and [BW64] are written whatever the size.
func NewWriter(out Output, signature Signature) *Writer {
	w := &Writer{out: out, signature: signature}
	b := append(appendHeader(nil, string(RIFF), unfinishedSize), "WAVE"...)
	w.put(append(appendHeader(b, junkID, reservedSize), make([]byte, reservedSize)...))
	return w
}

func appendHeader(b []byte, id string, size int64) []byte {
	return binary.LittleEndian.AppendUint32(append(b, id...), uint32(min(size, sizeElsewhere)))
}

func (w *Writer) put(b []byte) int {
	if w.err != nil {
		return 0
	}
	var n int
	n, w.err = w.out.Write(b)
	w.written += int64(n)
	return n
}

func (w *Writer) putAt(b []byte, offset int64) {
	if w.err == nil {
		_, w.err = w.out.WriteAt(b, offset)
	}
}

func (w *Writer) fail(err error) {
	if w.err == nil {
		w.err = err
	}
}

// Format writes the fmt chunk.
func (w *Writer) Format(f Format) error {
	w.fail(f.check())
	w.frameSize = int64(f.FrameSize())
	return w.Chunk(FormatID, f.marshal())
}

// Chunk writes a whole chunk.
func (w *Writer) Chunk(id string, payload []byte) error {
	if err := w.Begin(id); err != nil {
		return err
	}
	w.put(payload)
	w.end()
	return w.err
}

// Begin starts a chunk of unknown length, whose payload is given to Write. It
// ends when the next chunk starts or the file is closed.
func (w *Writer) Begin(id string) error {
	w.end()
	if !validID(id) {
		w.fail(fmt.Errorf("found the chunk identifier %q, expected four ASCII characters", id))
	}
	w.put(appendHeader(nil, id, unfinishedSize))
	w.open = &Chunk{ID: id, Offset: w.written}
	return w.err
}

// Write adds to the chunk that Begin started.
func (w *Writer) Write(p []byte) (int, error) {
	if w.open == nil {
		w.fail(errors.New("riff: Write outside a chunk"))
	}
	n := w.put(p)
	return n, w.err
}

func (w *Writer) end() {
	c := w.open
	if c == nil {
		return
	}
	w.open, c.Size = nil, w.written-c.Offset
	w.putAt(appendHeader(nil, c.ID, c.Size), c.Offset-chunkHeaderSize)
	switch {
	case c.ID == DataID:
		w.dataSize, w.dataField = c.Size, c.Offset-4
	case c.Size < sizeElsewhere:
	case len(w.table)+ds64RowSize > reservedSize-ds64FixedSize:
		w.fail(fmt.Errorf("the %q chunk is one too many over 4 GiB: %w", c.ID, errors.ErrUnsupported))
	default:
		w.table = binary.LittleEndian.AppendUint64(append(w.table, c.ID...), uint64(c.Size))
	}
	if c.Size&1 != 0 {
		w.put([]byte{0})
	}
}

// Close ends the last chunk and fills in the sizes. It does not close the Output.
func (w *Writer) Close() error {
	w.end()
	size, signature := w.written-chunkHeaderSize, w.signature
	if signature == RIFF && size < sizeElsewhere {
		w.putAt(appendHeader(nil, string(RIFF), size), 0)
		return w.err
	}
	if signature == RIFF {
		signature = RF64
	}
	var frames int64 // BS.2088 leaves the field unused
	if signature == RF64 && w.frameSize > 0 {
		frames = w.dataSize / w.frameSize
	}
	le := binary.LittleEndian
	if w.dataField != 0 {
		w.putAt(le.AppendUint32(nil, sizeElsewhere), w.dataField)
	}
	b := append(appendHeader(nil, string(signature), sizeElsewhere), "WAVE"...)
	b = appendHeader(b, ds64ID, reservedSize)
	for _, v := range []int64{size, w.dataSize, frames} {
		b = le.AppendUint64(b, uint64(v))
	}
	b = le.AppendUint32(b, uint32(len(w.table)/ds64RowSize))
	w.putAt(append(b, w.table...), 0)
	return w.err
}
