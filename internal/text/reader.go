// Package text is the one place where text input is decoded. Playlists and
// event lists pass through editors on every system, so they arrive with
// byte-order marks, in UTF-16 or a legacy code page, with any line ending and
// with numbers in the local style. A [Reader] turns all of these into UTF-8
// with line feeds, as a stream; [Lines] splits that into lines; and [Float],
// [Int] and [Samples] read the values without allocating.
package text

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

const bufferSize = 32 << 10

// GuessNote is the sentence with which to report [Reader.Guessed].
const GuessNote = "the text is not valid UTF-8 and names no other encoding, so it was read as Windows-1252"

// Reader yields UTF-8 with no byte-order mark, in which every line ends with
// a line feed alone. An XML declaration passes through unchanged, so a parser
// that reads from a Reader must ignore the encoding named there.
type Reader struct {
	source  io.Reader
	raw     []byte
	tail    [utf8.UTFMax]byte // the start of a character that the last read cut
	held    int               // bytes of tail in use
	mended  []byte            // holds text that grew by being read as Windows-1252
	ready   []byte
	err     error
	afterCR bool
	guessed bool
}

// NewReader finds the encoding of r from its byte-order mark, its pattern of
// zero bytes or its XML declaration. Failing those it is UTF-8.
func NewReader(r io.Reader) (*Reader, error) {
	source, err := decoded(r)
	if err != nil {
		return nil, err
	}
	return &Reader{source: source, raw: make([]byte, bufferSize)}, nil
}

// Guessed tells whether any byte so far was not UTF-8 and was taken as
// Windows-1252. Ask after the last read, and report it.
func (r *Reader) Guessed() bool { return r.guessed }

// Read implements [io.Reader].
func (r *Reader) Read(p []byte) (int, error) {
	for len(r.ready) == 0 {
		if r.err != nil {
			return 0, r.err
		}
		r.fill()
	}
	n := copy(p, r.ready)
	r.ready = r.ready[n:]
	return n, nil
}

func (r *Reader) fill() {
	copy(r.raw, r.tail[:r.held])
	n, err := r.source.Read(r.raw[r.held:])
	b := r.raw[:r.held+n]
	r.err, r.held = err, 0
	if !errors.Is(err, io.EOF) {
		r.held = copy(r.tail[:], b[len(b)-unfinished(b):])
		b = b[:len(b)-r.held]
	}
	if !utf8.Valid(b) {
		r.guessed = true
		r.mended = appendMended(r.mended[:0], b)
		b = r.mended
	}
	r.ready = r.unifyLineEnds(b)
}

// unfinished counts the bytes at the end of b that the next read may complete.
func unfinished(b []byte) int {
	for n := 1; n < utf8.UTFMax && n <= len(b); n++ {
		if end := b[len(b)-n:]; utf8.RuneStart(end[0]) {
			if utf8.FullRune(end) {
				return 0
			}
			return n
		}
	}
	return 0
}

func appendMended(dst, b []byte) []byte {
	for len(b) > 0 {
		c, size := utf8.DecodeRune(b)
		if c == utf8.RuneError && size == 1 {
			c = charmap.Windows1252.DecodeByte(b[0])
		}
		dst = utf8.AppendRune(dst, c)
		b = b[size:]
	}
	return dst
}

// unifyLineEnds turns CR and CRLF into LF, in place.
func (r *Reader) unifyLineEnds(b []byte) []byte {
	if !r.afterCR && bytes.IndexByte(b, '\r') < 0 {
		return b
	}
	out := b[:0]
	for len(b) > 0 {
		if r.afterCR && b[0] == '\n' {
			b = b[1:]
		}
		var line []byte
		line, b, r.afterCR = bytes.Cut(b, []byte{'\r'})
		out = append(out, line...)
		if r.afterCR {
			out = append(out, '\n')
		}
	}
	return out
}

// ReadAll decodes a small document of at most limit bytes, and tells whether
// its encoding was guessed. The language, such as XML, is for the message.
func ReadAll(r io.Reader, limit int, language string) (b []byte, guessed bool, err error) {
	decoded, err := NewReader(r)
	if err != nil {
		return nil, false, err
	}
	if b, err = io.ReadAll(io.LimitReader(decoded, int64(limit)+1)); err != nil {
		return nil, false, err
	}
	if len(b) > limit {
		return nil, false, fmt.Errorf("found over %d bytes of %s, expected fewer", limit, language)
	}
	const padding = "\x00\x1a" // the second is the end-of-file mark of old editors
	return bytes.TrimRight(b, padding), decoded.Guessed(), nil
}

// Head decodes the first bytes of a file so that its format can be
// recognised. It returns nothing if the encoding is unknown.
func Head(b []byte) []byte {
	r, err := NewReader(bytes.NewReader(b))
	if err != nil {
		return nil
	}
	head, _ := io.ReadAll(r) // a head may stop in the middle of a character
	return head
}
