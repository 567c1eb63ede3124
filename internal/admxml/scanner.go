package admxml

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/orisano/gosax"
)

// Limits on a document. Blocks do not count towards the last three.
const (
	maxDepth     = 64       // nested elements
	maxToken     = 4 << 20  // bytes of one tag, comment or run of text
	maxAttrs     = 64       // attributes of one element
	maxElements  = 160_000  // elements kept, which cost the most; a channel takes about 15
	maxNodes     = 500_000  // elements, attributes and texts kept
	maxKeptBytes = 32 << 20 // bytes of the same
)

const bufferSize = 128 << 10

// meter feeds the tokenizer. It bounds the size of a token, and counts lines
// a buffer at a time, which is far cheaper than a token at a time.
type meter struct {
	r        *chunkReader
	consumed int64  // bytes that have become tokens
	read     int64  // bytes handed to the tokenizer
	unseen   []byte // the end of the last buffer, where lines are not yet counted
	line     int    // the line at the start of unseen
	nextLine int    // the line at its end
}

func (m *meter) Read(p []byte) (int, error) {
	if m.read-m.consumed > maxToken {
		return 0, fmt.Errorf("a tag or text is longer than the limit of %d bytes", maxToken)
	}
	window, err := m.r.peek()
	if err != nil {
		m.unseen, m.line = nil, m.nextLine
		return 0, err
	}
	// Stopping after a block lets nextPlain try the next.
	window = window[:min(len(window), len(p))]
	if i := bytes.Index(window, []byte(blockEndTag)); i >= 0 {
		window = window[:i+len(blockEndTag)]
	}
	n := copy(p, window)
	m.r.at += n
	m.unseen, m.line = p[:n], m.nextLine
	m.nextLine += bytes.Count(m.unseen, []byte{'\n'})
	m.read += int64(n)
	return n, nil
}

// currentLine returns the line on which the last token ends.
func (m *meter) currentLine() int {
	if n := len(m.unseen) - int(m.read-m.consumed); n > 0 {
		m.line += bytes.Count(m.unseen[:n], []byte{'\n'})
		m.unseen = m.unseen[n:]
	}
	return m.line
}

type token uint8

const (
	startTag token = iota
	endTag
	charData
	endOfFile
)

// scanner turns the tokenizer's events into well-formed XML. Its slices are
// valid until the next call of next.
type scanner struct {
	meter
	events *gosax.Reader

	name    []byte // of the start tag; it keeps its prefix only if that is foreign
	attrs   []byte // of the start tag, not yet parsed
	text    []byte // of character data, still escaped unless literal
	literal bool
	empty   bool // the start tag closed itself

	open       []byte // names of the open elements, end to end
	starts     []int  // where each begins
	namespaces map[string]string
	foreign    map[string]bool // prefixes of vocabularies other than ADM's
	remarks    Remarks
	scratch    []byte
}

func newScanner(r io.Reader, chunkSize int) *scanner {
	s := &scanner{
		meter:      meter{r: &chunkReader{source: r, size: chunkSize}, line: 1, nextLine: 1},
		namespaces: map[string]string{},
		foreign:    map[string]bool{},
	}
	s.events = gosax.NewReaderSize(&s.meter, bufferSize)
	return s
}

func (s *scanner) errorf(format string, args ...any) error {
	return Errorf(s.currentLine(), format, args...)
}

func (s *scanner) innermost() []byte { return s.open[s.starts[len(s.starts)-1]:] }

func (s *scanner) pop() {
	last := len(s.starts) - 1
	s.open, s.starts = s.open[:s.starts[last]], s.starts[:last]
}

func (s *scanner) next() (token, error) {
	if s.empty {
		s.empty = false
		s.pop()
		return endTag, nil
	}
	for {
		e, err := s.events.Event()
		if err != nil {
			return 0, s.failure(err)
		}
		s.consumed += int64(len(e.Bytes))
		switch e.Type() {
		case gosax.EventText:
			s.text, s.literal = e.Bytes, false
			return charData, nil
		case gosax.EventStart:
			return startTag, s.start(e.Bytes)
		case gosax.EventEnd:
			return endTag, s.end(e.Bytes[2 : len(e.Bytes)-1])
		case gosax.EventCData:
			text, ok := bytes.CutPrefix(e.Bytes[:len(e.Bytes)-3], []byte("<![CDATA["))
			if !ok {
				return 0, s.errorf("found %.20q, expected <![CDATA[", e.Bytes)
			}
			s.text, s.literal = text, true
			return charData, nil
		case gosax.EventComment, gosax.EventProcessingInstruction:
			if err := s.remark(e.Bytes); err != nil {
				return 0, err
			}
		case gosax.EventDocType:
			if bytes.IndexByte(e.Bytes, '[') >= 0 {
				return 0, s.errorf("found a DOCTYPE with its own declarations, which are never expanded; expected plain XML")
			}
		case gosax.EventEOF:
			if len(s.starts) > 0 {
				return 0, s.failure(io.EOF)
			}
			return endOfFile, nil
		}
	}
}

func (s *scanner) failure(err error) error {
	s.consumed, s.unseen, s.line = s.read, nil, s.nextLine
	switch {
	case !errors.Is(err, io.EOF):
		return s.errorf("%w", err)
	case len(s.starts) == 0:
		return s.errorf("the XML ends inside a tag, after %d bytes", s.read)
	}
	return s.errorf("the XML ends after %d bytes, expected </%.60s>", s.read, s.innermost())
}

// nameBytes marks the bytes that a name may hold, but for the colon.
var nameBytes = func() (t [256]bool) {
	for c := range t {
		t[c] = c >= 0x80 || c|0x20 >= 'a' && c|0x20 <= 'z' || c >= '0' && c <= '9' || c == '_' || c == '-' || c == '.'
	}
	return t
}()

// splitName returns the length of the name at the start of b, or 0 if there
// is none, and that of its prefix and colon.
func splitName(b []byte) (length, prefix int) {
	for length < len(b) && nameBytes[b[length]] {
		length++
	}
	if length > 0 && length < len(b) && b[length] == ':' {
		prefix = length + 1
		for length = prefix; length < len(b) && nameBytes[b[length]]; {
			length++
		}
	}
	if length == prefix || b[prefix] <= '9' || b[0] <= '9' {
		return 0, 0
	}
	return length, prefix
}

func (s *scanner) start(tag []byte) error {
	body := tag[1 : len(tag)-1]
	if s.empty = len(body) > 0 && body[len(body)-1] == '/'; s.empty {
		body = body[:len(body)-1]
	}
	n, prefix := splitName(body)
	if n == 0 || n < len(body) && body[n] > ' ' {
		return s.errorf("found %.40q, expected a tag (write &lt; for a < in text)", tag)
	}
	if len(s.starts) == maxDepth {
		return s.errorf("elements are nested deeper than the limit of %d", maxDepth)
	}
	s.name, s.attrs = body[:n], body[n:]
	s.starts = append(s.starts, len(s.open))
	s.open = append(s.open, s.name...)
	if prefix == 0 {
		return nil
	}
	if err := s.declareAll(); err != nil {
		return err
	}
	if string(s.name[prefix:]) == formatElement {
		delete(s.foreign, string(s.name[:prefix-1]))
	}
	if !s.foreign[string(s.name[:prefix-1])] {
		s.name = s.name[prefix:]
	}
	return nil
}

func (s *scanner) end(name []byte) error {
	if len(s.starts) == 0 {
		return s.errorf("found </%.60s>, which closes nothing", name)
	}
	if want := s.innermost(); !bytes.Equal(name, want) && !bytes.Equal(trim(name), want) {
		return s.errorf("found </%.60s>, expected </%.60s>", name, want)
	}
	s.pop()
	return nil
}

// maxNamespaces bounds the prefixes of one document.
const maxNamespaces = 1000

// declareAll records the prefixes that the start tag declares. Scope is
// ignored: a prefix keeps the first meaning that the document gives it.
func (s *scanner) declareAll() error {
	if !bytes.Contains(s.attrs, []byte("xmlns:")) {
		return nil
	}
	attrs := s.attrs
	defer func() { s.attrs = attrs }()
	for {
		key, value, err := s.attr()
		if key == nil {
			return err
		}
		if err := s.declare(key, value); err != nil {
			return err
		}
	}
}

func (s *scanner) declare(key, value []byte) error {
	prefix, ok := bytes.CutPrefix(key, []byte("xmlns:"))
	if _, known := s.namespaces[string(prefix)]; !ok || known {
		return nil
	}
	if len(s.namespaces) == maxNamespaces || len(key)+len(value) > 4096 {
		return s.errorf("namespaces pass the limit of %d, each of 4096 bytes", maxNamespaces)
	}
	s.namespaces[string(prefix)] = string(value)
	s.foreign[string(prefix)] = !isOwnNamespace(string(value))
	return nil
}

// isOwnNamespace recognises the many editions of EBUCore's and the ITU's schemas.
func isOwnNamespace(uri string) bool {
	uri = strings.ToLower(uri)
	return strings.Contains(uri, "ebucore") || strings.Contains(uri, "metadata-schema:adm")
}
