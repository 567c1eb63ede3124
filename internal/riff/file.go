// Package riff reads and writes the container of WAV files. A file is a
// signature, a size and a row of chunks, each a four-letter identifier, a
// 32-bit size and a payload padded to an even length. RF64 (EBU Tech 3306) and
// BW64 (ITU-R BS.2088) pass the 4 GiB limit by setting a size to all ones and
// giving the true one in a leading ds64 chunk. Writers disagree on the order
// of chunks and often get sizes and padding wrong, so [Open] indexes the whole
// file first and lists what it had to repair.
package riff

import (
	"errors"
	"fmt"
	"io"
)

// Signature is the first four bytes of a file.
type Signature string

// The signatures of the three forms of WAV file.
const (
	RIFF Signature = "RIFF"
	RF64 Signature = "RF64"
	BW64 Signature = "BW64"
)

// Extensions are the endings by which a stem is known in a folder.
var Extensions = []string{".wav", ".bwf", ".wave", ".rf64"}

// Identifiers of the chunks that this package understands.
const (
	FormatID = "fmt "
	DataID   = "data"
	BextID   = "bext"
	ds64ID   = "ds64"
	junkID   = "JUNK"
)

const (
	fileHeaderSize  = 12
	chunkHeaderSize = 8
	ds64FixedSize   = 28
	ds64RowSize     = 12
	// sizeElsewhere in a 32-bit size field means that ds64 has the size.
	sizeElsewhere = 0xFFFFFFFF
)

// Chunk says where a chunk's payload lies.
type Chunk struct {
	ID     string
	Offset int64 // of the payload, in bytes from the start of the file
	Size   int64 // of the payload, without its pad byte
}

// Structural tells whether the chunk only holds sizes or reserves room, so
// that leaving it out of a copy loses nothing.
func (c Chunk) Structural() bool {
	switch c.ID {
	case ds64ID, junkID, "junk", "PAD ", "FLLR", "Fake", "fact":
		return true
	}
	return false
}

// Repair is a fault that did not stop the file from being read.
type Repair struct {
	Offset  int64  // in bytes from the start of the file
	Message string // what was found, what was expected and what was done
}

// String gives the place and the message.
func (r Repair) String() string { return fmt.Sprintf("byte %d: %s", r.Offset, r.Message) }

// File is the index of a WAV file.
type File struct {
	Signature Signature
	Chunks    []Chunk // in file order
	Repairs   []Repair
	// Doubt, unless nil, says why chunks may be missing from the end. It is set
	// even if only the header's size suggests that, which Open takes as a repair.
	Doubt error
	// Missing is how many more bytes the header states than a file has that ends
	// after a whole chunk. Either the size is wrong or the file is cut.
	Missing int64
	r       io.ReaderAt
}

// Sniff tells whether head is the start of a WAV file.
func Sniff(head []byte) bool {
	if len(head) < fileHeaderSize || string(head[8:12]) != "WAVE" {
		return false
	}
	s := Signature(head[:4])
	return s == RIFF || s == RF64 || s == BW64
}

// Find returns the first chunk with the identifier.
func (f *File) Find(id string) (Chunk, bool) {
	for _, c := range f.Chunks {
		if c.ID == id {
			return c, true
		}
	}
	return Chunk{}, false
}

// Section streams a chunk's payload.
func (f *File) Section(c Chunk) *io.SectionReader { return io.NewSectionReader(f.r, c.Offset, c.Size) }

// Bytes loads a chunk's payload, unless it is longer than limit.
func (f *File) Bytes(c Chunk, limit int64) ([]byte, error) {
	if c.Size > limit {
		return nil, fmt.Errorf("byte %d: found a %q chunk of %d bytes, expected at most %d", c.Offset, c.ID, c.Size, limit)
	}
	b := make([]byte, c.Size)
	return b, f.readAt(b, c.Offset)
}

func (f *File) readAt(b []byte, offset int64) error {
	n, err := f.r.ReadAt(b, offset)
	if n == len(b) {
		return nil
	}
	if errors.Is(err, io.EOF) {
		err = io.ErrUnexpectedEOF
	}
	return fmt.Errorf("byte %d: %w", offset+int64(n), err)
}

func (f *File) repair(offset int64, format string, args ...any) {
	f.Repairs = append(f.Repairs, Repair{offset, fmt.Sprintf(format, args...)})
}

// CutError says that a file stops, or stops making sense, before its end.
// [Open] returns it together with an index of the chunks that it found, after
// junk too. A cut chunk has the size that is present, so that a caller can
// salvage it.
type CutError struct {
	Offset int64  // the first byte that is missing or makes no sense
	ID     string // the chunk that is cut; empty if the damage lies between chunks
	// Have and Want are the bytes of that chunk present and declared. Between
	// chunks, Have counts those of the header that was expected.
	Have, Want int64
	// HaveFrames and WantFrames are the same in sample frames, for a data
	// chunk whose format is known; otherwise they are zero.
	HaveFrames, WantFrames int64
	found                  string
	skipped                int64       // bytes of junk up to the next chunk; 0 if none was found
	spare                  int64       // samples a track that the junk would add to the audio before it
	earlier                []*CutError // junk before this damage
}

// Error says where the file is cut and how much was readable.
func (e *CutError) Error() string {
	switch len(e.earlier) {
	case 0:
		return e.describe()
	case 1:
		return fmt.Sprintf("%s; %s", e.earlier[0].describe(), e.describe())
	}
	return fmt.Sprintf("%s; more junk lies between later chunks; %s", e.earlier[0].describe(), e.describe())
}

func (e *CutError) describe() string {
	switch {
	case e.spare > 0:
		return fmt.Sprintf("byte %d: found %s, expected a chunk header; the size of the data chunk may be too small, and leave out up to %d samples a track",
			e.Offset, e.found, e.spare)
	case e.skipped > 0:
		return fmt.Sprintf("byte %d: found %s, expected a chunk header; %d bytes are unreadable, and the chunks around them are readable",
			e.Offset, e.found, e.skipped)
	case e.ID == "" && e.Have < chunkHeaderSize:
		return fmt.Sprintf("byte %d: found %s and the end of the file, expected a chunk header; the chunks before it are readable", e.Offset, e.found)
	case e.ID == "":
		return fmt.Sprintf("byte %d: found %s, expected a chunk header; the chunks before it are readable", e.Offset, e.found)
	case e.WantFrames > 0:
		return fmt.Sprintf("byte %d: the file ends inside the audio: %d of %d samples a track are readable",
			e.Offset, e.HaveFrames, e.WantFrames)
	}
	return fmt.Sprintf("byte %d: the file ends inside the %q chunk: %d of %d bytes are readable", e.Offset, e.ID, e.Have, e.Want)
}
