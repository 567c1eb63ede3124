package text

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// sniffSize is ample for an XML declaration.
const sniffSize = 256

// marks lists UTF-32 first, since its little-endian mark begins with UTF-16's.
var marks = []struct {
	bytes    string
	encoding encoding.Encoding // nil is UTF-8
}{
	{"\xff\xfe\x00\x00", utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)},
	{"\x00\x00\xfe\xff", utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)},
	{"\xff\xfe", utf16LE},
	{"\xfe\xff", utf16BE},
	{"\xef\xbb\xbf", nil},
}

var (
	utf16LE     = unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	utf16BE     = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	declaration = regexp.MustCompile(`^\s*<\?xml[^>]*\sencoding\s*=\s*["']\s*([^"'\s]+)`)
)

// decoded returns r without its byte-order mark and, if it is known to be in
// another encoding, as UTF-8.
func decoded(r io.Reader) (io.Reader, error) {
	head := make([]byte, sniffSize)
	n, err := io.ReadFull(r, head)
	if err != nil && !errors.Is(err, io.EOF) && !errors.Is(err, io.ErrUnexpectedEOF) {
		return nil, err
	}
	enc, head, err := detect(head[:n])
	if err != nil {
		return nil, err
	}
	r = io.MultiReader(bytes.NewReader(head), r)
	if enc != nil {
		r = enc.NewDecoder().Reader(r)
	}
	return r, nil
}

// detect returns the encoding, nil for UTF-8, and head without its marks.
func detect(head []byte) (encoding.Encoding, []byte, error) {
	for _, m := range marks {
		if !bytes.HasPrefix(head, []byte(m.bytes)) {
			continue
		}
		for bytes.HasPrefix(head, []byte(m.bytes)) { // some editors add a second
			head = head[len(m.bytes):]
		}
		return m.encoding, head, nil
	}
	// Every format read here starts with ASCII, which UTF-16 pairs with zeros.
	switch {
	case len(head) < 4:
	case head[0] != 0 && head[1] == 0 && head[2] != 0 && head[3] == 0:
		return utf16LE, head, nil
	case head[0] == 0 && head[1] != 0 && head[2] == 0 && head[3] != 0:
		return utf16BE, head, nil
	}
	enc, err := declared(head)
	return enc, head, err
}

func declared(head []byte) (encoding.Encoding, error) {
	match := declaration.FindSubmatch(head)
	if match == nil {
		return nil, nil
	}
	// A declaration legible in single bytes is not in UTF-16, whatever it says.
	name := strings.ToLower(string(match[1]))
	if strings.HasPrefix(name, "utf") || strings.HasSuffix(name, "ascii") || name == "unicode" {
		return nil, nil
	}
	enc, err := htmlindex.Get(name)
	if err != nil || enc == encoding.Replacement {
		return nil, fmt.Errorf("the text declares the encoding %q, expected a known one such as UTF-8: %w",
			match[1], errors.ErrUnsupported)
	}
	return enc, nil
}
