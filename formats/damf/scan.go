package damf

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/mixbridge/mixbridge/internal/text"
)

// A visitor receives a metadata file. Values are bare text, lists are in the
// style of [x, y, z], and both are valid only during the call.
type visitor interface {
	// reach gives the line of the call that follows.
	reach(line int)
	// header takes a key beside the list of events.
	header(key, value []byte) error
	// field takes a key of an event, and event follows the last of them.
	field(key, value []byte) error
	event() error
}

// A lineError is a fault in the text of a metadata file.
type lineError struct {
	line int
	err  error
}

func (e *lineError) Error() string { return fmt.Sprintf("line %d: %v", e.line, e.err) }
func (e *lineError) Unwrap() error { return e.err }

// An outsideError is a failure during a visit for which the file is not to blame.
type outsideError struct{ error }

func atLine(line int, err error) error {
	if err == nil {
		return nil
	}
	if outside := (outsideError{}); errors.As(err, &outside) {
		return outside.error
	}
	return &lineError{line, err}
}

// scanEvents reads a metadata file. A YAML library would hold all of its
// millions of events at once, so the block style that every known writer uses
// is scanned a line at a time. A small file in any other style is read as a tree.
func scanEvents(file *io.SectionReader, v visitor) error {
	whole := func() io.Reader { return io.NewSectionReader(file, 0, file.Size()) }
	if file.Size() <= maxTreeSize && scanLines(whole(), idleVisitor{}) != nil {
		if root, _, err := readTree(whole()); err == nil {
			return walkEvents(root, v)
		}
	}
	return scanLines(whole(), v)
}

type idleVisitor struct{}

func (idleVisitor) reach(int)                {}
func (idleVisitor) header(_, _ []byte) error { return nil }
func (idleVisitor) field(_, _ []byte) error  { return nil }
func (idleVisitor) event() error             { return nil }

var errNoEvents = errors.New("found no list of events, expected one")

func walkEvents(root *yaml.Node, v visitor) error {
	visit := func(take func(key, value []byte) error, pair []*yaml.Node) error {
		v.reach(pair[0].Line)
		return atLine(pair[0].Line, take([]byte(pair[0].Value), []byte(flatten(pair[1]))))
	}
	top := mapping{root, map[int]bool{}, new(error)}
	events := top.list("events", maxTreeNodes)
	if *top.err != nil || top.take("events") == nil {
		return atLine(root.Line, errNoEvents)
	}
	for _, pair := range top.rest() {
		if err := visit(v.header, pair); err != nil {
			return err
		}
	}
	for _, event := range events {
		for _, pair := range event.rest() {
			if err := visit(v.field, pair); err != nil {
				return err
			}
		}
		v.reach(event.node.Line)
		if err := atLine(event.node.Line, v.event()); err != nil {
			return err
		}
	}
	return nil
}

// A scanner follows the block style of a metadata file.
type scanner struct {
	visitor
	line      int
	seen      bool // the key "events" has been met
	inEvents  bool
	eventLine int // where the event in hand starts; 0 if there is none
	// A key with no value on its line may be followed by a list, an item a line.
	listKey, list        []byte
	listLine, listColumn int
}

func scanLines(r io.Reader, v visitor) error {
	lines, err := text.NewLines(r)
	if err != nil {
		return atLine(1, err)
	}
	s := scanner{visitor: v}
	for b, ok := lines.Next(); ok; b, ok = lines.Next() {
		s.line = lines.Number()
		if err := s.take(b); err != nil {
			return err
		}
	}
	if err := lines.Err(); err != nil {
		return atLine(lines.Number(), err)
	}
	if !s.seen {
		return atLine(max(s.line, 1), errNoEvents)
	}
	return s.endEvent()
}

func (s *scanner) take(line []byte) error {
	b := trimLeft(line)
	if len(b) == 0 || b[0] == '#' || len(b) == len(line) && (b[0] == '%' || string(b) == "---" || string(b) == "...") {
		return nil
	}
	dash := b[0] == '-' && (len(b) == 1 || b[1] <= ' ')
	if dash {
		b = trimLeft(b[1:])
	}
	column := len(line) - len(b)
	key, value, isPair := cutKey(b)
	value, plain := bare(value)
	switch {
	case !plain, !isPair && !dash, (dash || column > 0) && !s.inEvents:
		return s.unexpected(line)
	case dash && !isPair && len(value) > 0:
		return s.addItem(line, value)
	case s.listLine > 0 && !dash && column > s.listColumn:
		return s.unexpected(line) // keys within a key
	case column == 0:
		return s.takeHeader(line, key, value)
	case dash:
		if err := s.endEvent(); err != nil {
			return err
		}
		if s.eventLine = s.line; !isPair {
			return nil
		}
	case s.eventLine == 0:
		return s.unexpected(line)
	}
	if err := s.endList(); err != nil {
		return err
	}
	if len(value) == 0 {
		s.listKey, s.listLine, s.listColumn = append(s.listKey[:0], key...), s.line, column
		return nil
	}
	s.reach(s.line)
	return atLine(s.line, s.field(key, value))
}

func (s *scanner) unexpected(line []byte) error {
	err := fmt.Errorf("found %s, expected a key and a plain value, one to a line", text.Quote(line))
	if bytes.ContainsAny(line, "{&*") {
		err = fmt.Errorf("%w (other YAML is read only up to %d bytes and %d values): %w", err, maxTreeSize, maxTreeNodes, errors.ErrUnsupported)
	}
	return atLine(s.line, err)
}

func (s *scanner) takeHeader(line, key, value []byte) error {
	if err := s.endEvent(); err != nil {
		return err
	}
	if s.inEvents = strings.EqualFold(string(key), "events"); !s.inEvents {
		s.reach(s.line)
		return atLine(s.line, s.header(key, value))
	}
	if s.seen = true; len(value) > 0 && string(value) != "[]" {
		return s.unexpected(line)
	}
	return nil
}

func (s *scanner) addItem(line, item []byte) error {
	if s.listLine == 0 || len(s.list) > text.MaxLine {
		return s.unexpected(line)
	}
	separator := ", "
	if len(s.list) == 0 {
		separator = "["
	}
	s.list = append(append(s.list, separator...), item...)
	return nil
}

func (s *scanner) endList() (err error) {
	if len(s.list) > 0 {
		s.list = append(s.list, ']')
		s.reach(s.listLine)
		err = atLine(s.listLine, s.field(s.listKey, s.list))
	}
	s.list, s.listLine = s.list[:0], 0
	return err
}

func (s *scanner) endEvent() error {
	if err := s.endList(); err != nil || s.eventLine == 0 {
		return err
	}
	line := s.eventLine
	s.eventLine = 0
	s.reach(line)
	return atLine(line, s.event())
}

func trimLeft(b []byte) []byte {
	for len(b) > 0 && b[0] <= ' ' {
		b = b[1:]
	}
	return b
}

// cutKey splits "key: value". Without a key, all of b is the value.
func cutKey(b []byte) (key, value []byte, found bool) {
	for i, c := range b {
		switch {
		case c == ':':
			return bytes.TrimSpace(b[:i]), b[i+1:], true
		case c|0x20-'a' >= 26 && c-'0' >= 10 && c != '_' && c != ' ' && c != '-':
			return nil, b, false
		}
	}
	return nil, b, false
}

// bare strips a value of padding, quotes and any comment, and tells whether
// that is all there is to understand about it.
func bare(b []byte) (value []byte, plain bool) {
	if i := bytes.IndexByte(b, '#'); i == 0 || i > 0 && b[i-1] <= ' ' {
		b = b[:i]
	}
	if b = bytes.TrimSpace(b); len(b) == 0 {
		return nil, true
	}
	last := b[len(b)-1]
	switch b[0] {
	case '"', '\'':
		if len(b) < 2 || last != b[0] || bytes.IndexByte(b, '\\') >= 0 {
			return nil, false
		}
		return bytes.TrimSpace(b[1 : len(b)-1]), true
	case '[':
		return b, last == ']' && !bytes.ContainsAny(b, `&*"'`)
	case '{', '&', '*', '!', '|', '>':
		return nil, false
	}
	return b, true
}
