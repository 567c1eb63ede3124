package mxf

import (
	"bufio"
	"crypto/cipher"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/google/uuid"
)

// Stream identifiers, as in other track files.
const (
	essenceSID = 1
	indexSID   = 129
)

// An Output is an empty file. The writer appends to it, and at the end goes
// back to put in the lengths.
type Output interface {
	io.Writer
	io.WriterAt
}

// A Header holds what every kind of track file says of itself. The same
// header, essence and frames give the same bytes, unless they are encrypted.
type Header struct {
	// AssetID identifies the file. All other UUIDs in it derive from this one.
	AssetID  uuid.UUID
	Created  time.Time
	Product  Product
	EditRate Rational // frames a second
	// Timecode gives both packages a timecode track. Cinema files have one.
	Timecode *Timecode
	// Documents are stored after the essence. IMF files only.
	Documents []Embedded
	// Key, unless zero, encrypts the frames. Cinema files only.
	Key Key
}

// An Essence is a kind of track file that can be written, with the values of
// its descriptor: [CinemaIAB], [IMFIAB] or [PCM].
type Essence interface {
	layout() layout
	// describe adds the kind's own items and sub-descriptors to the descriptor.
	describe(descriptor *draft)
}

// A layout is how one kind of track file differs from the others.
type layout struct {
	minorVersion uint16
	pattern      UL
	containers   []UL // in partition packs and the preface
	container    UL   // in the descriptor
	conformsTo   []UL
	constantSize bool // of frames, so that the index needs no entries
	// clipWrapped puts all frames in one packet, and the index in a partition
	// of its own, as IMF does.
	clipWrapped            bool
	essenceKey             UL
	definition             UL
	descriptorKey          UL
	trackName, packageName string
}

// A Writer streams a track file. It keeps four bytes a frame for the index.
type Writer struct {
	out        Output
	buffered   *bufio.Writer
	offset     int64
	header     Header
	essence    Essence
	layout     layout
	partitions []partition
	clip       int64    // offset of the clip's value
	sizes      []uint32 // of each frame in the essence stream
	scratch    [maxKL]byte

	crypter *crypter // nil for a plain file
	context uuid.UUID
	triplet []byte
}

// NewWriter starts a track file. Until Close its header is marked open and
// incomplete, so that an abandoned file does not look finished.
func NewWriter(out Output, header Header, essence Essence) (*Writer, error) {
	w := &Writer{out: out, buffered: bufio.NewWriterSize(out, 64<<10), header: header, essence: essence, layout: essence.layout()}
	switch {
	case header.AssetID == uuid.Nil:
		return nil, errors.New("an MXF track file needs an asset UUID")
	case header.EditRate.Num <= 0 || header.EditRate.Den <= 0:
		return nil, fmt.Errorf("an MXF track file cannot have edit rate %v", header.EditRate)
	case len(header.Documents) > 0 && !w.layout.clipWrapped:
		return nil, errors.New("a cinema track file cannot hold documents")
	case documentSID(len(header.Documents)) > indexSID:
		return nil, fmt.Errorf("an MXF track file cannot hold %d documents", len(header.Documents))
	case header.Key.ID != uuid.Nil && w.layout.clipWrapped:
		return nil, errors.New("a clip-wrapped track file cannot be encrypted")
	case header.Key.ID != uuid.Nil:
		w.crypter, w.context = newCrypter(header.Key.Secret, cipher.NewCBCEncrypter), contextID(header.AssetID)
		w.layout.containers = []UL{containerGeneric, containerEncrypted}
	}
	const openIncomplete = 0x01
	w.addPartition(partition{kind: headerPartition, status: openIncomplete})
	b, err := w.headerPartition()
	if err != nil {
		return nil, err
	}
	w.write(b)
	w.write(w.addPartition(partition{kind: bodyPartition, status: closedComplete, bodySID: essenceSID}))
	if w.layout.clipWrapped {
		w.writeKL(w.layout.essenceKey, 0, longLength)
		w.clip = w.offset
	}
	return w, w.buffered.Flush()
}

// WriteFrame appends one frame of essence.
func (w *Writer) WriteFrame(frame []byte) error {
	key := w.layout.essenceKey
	if w.crypter != nil {
		key, frame = keyTriplet, w.seal(frame)
	}
	if len(frame) > maxShort {
		return fmt.Errorf("frame %d has %d bytes, and a track file holds at most %d", len(w.sizes), len(frame), maxShort)
	}
	if len(w.sizes) == MaxFrames {
		return fmt.Errorf("a track file holds at most %d frames", MaxFrames)
	}
	if w.layout.constantSize && len(w.sizes) > 0 && keyBytes+shortLength+len(frame) != int(w.sizes[0]) {
		return fmt.Errorf("frame %d differs in size from the first", len(w.sizes))
	}
	start := w.offset
	if !w.layout.clipWrapped {
		w.writeKL(key, int64(len(frame)), shortLength)
	}
	n, err := w.buffered.Write(frame)
	w.offset += int64(n)
	w.sizes = append(w.sizes, uint32(w.offset-start))
	return err
}

// Close finishes the file. It does not close the Output.
func (w *Writer) Close() error {
	if len(w.sizes) == 0 {
		return errors.New("a track file needs at least one frame")
	}
	clipBytes := w.offset - w.clip
	if err := w.writeTail(); err != nil {
		return err
	}
	if w.layout.clipWrapped {
		if _, err := w.out.WriteAt(appendLength(nil, clipBytes, longLength), w.clip-longLength); err != nil {
			return err
		}
	}
	footer := w.partitions[len(w.partitions)-1].offset
	for _, p := range w.partitions[1:] {
		p.footer = footer
		if _, err := w.out.WriteAt(p.marshal(), p.offset); err != nil {
			return err
		}
	}
	w.partitions[0].footer, w.partitions[0].status = footer, closedComplete
	b, err := w.headerPartition()
	if err != nil {
		return err
	}
	_, err = w.out.WriteAt(b, 0)
	return err
}

// writeTail writes all that follows the essence.
func (w *Writer) writeTail() error {
	segments, err := w.indexSegments()
	if err != nil {
		return err
	}
	indexed := partition{kind: footerPartition, status: closedComplete, indexSID: indexSID, indexBytes: int64(len(segments))}
	if w.layout.clipWrapped {
		indexed.kind = bodyPartition
	}
	w.write(w.addPartition(indexed))
	w.write(segments)
	for i, d := range w.header.Documents {
		w.write(w.addPartition(partition{kind: bodyPartition, status: genericStream, bodySID: documentSID(i)}))
		width := shortLength
		if len(d.Data) > maxShort {
			width = longLength
		}
		w.writeKL(keyStreamData, int64(len(d.Data)), width)
		w.write(d.Data)
	}
	if w.layout.clipWrapped {
		w.write(w.addPartition(partition{kind: footerPartition, status: closedComplete}))
	}
	w.write(randomIndex(w.partitions))
	return w.buffered.Flush()
}

// addPartition records a partition that starts here, and returns its pack.
func (w *Writer) addPartition(p partition) []byte {
	p.offset, p.minorVersion, p.pattern, p.containers = w.offset, w.layout.minorVersion, w.layout.pattern, w.layout.containers
	if n := len(w.partitions); n > 0 {
		p.previous = w.partitions[n-1].offset
	}
	w.partitions = append(w.partitions, p)
	return p.marshal()
}

func (w *Writer) writeKL(key UL, length int64, width int) {
	w.write(appendLength(append(w.scratch[:0], key[:]...), length, width))
}

// write leaves any error in the buffer, whose next Write or Flush returns it.
func (w *Writer) write(b []byte) {
	n, _ := w.buffered.Write(b)
	w.offset += int64(n)
}
