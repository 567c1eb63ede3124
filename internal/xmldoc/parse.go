// Package xmldoc reads small XML documents, such as playlists, into an etree.
// It takes them as people save them (any encoding, namespace prefix or case of
// a name), keeps each element's line for messages, and bounds what a hostile
// document can cost. Entities are refused and nothing is ever fetched.
package xmldoc

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"

	"github.com/beevik/etree"

	"github.com/mixbridge/mixbridge/internal/text"
)

// Limits on a document.
const (
	MaxSize  = 8 << 20 // bytes, once decoded
	MaxDepth = 64      // nested elements
	MaxNodes = 200_000 // elements, attributes, comments and runs of text
)

var (
	declaration = regexp.MustCompile(`^\s*<\?xml\s[^>]*>`)
	// firstElement passes over declarations and comments to a local name.
	firstElement = regexp.MustCompile(`^(?s:\s|<!--.*?-->|<\?.*?\?>|<!DOCTYPE[^>\[]*(?:\[.*?\])?\s*>)*<(?:[^\s<>/:!?]+:)?([^\s<>/:!?]+)`)
)

// RootName returns the local name of the root element, given the first bytes
// of a file. It is empty if they are not the start of an XML document.
func RootName(head []byte) string {
	if match := firstElement.FindSubmatch(text.Head(head)); match != nil {
		return string(match[1])
	}
	return ""
}

// Parse reads a whole document.
func Parse(r io.Reader) (*Document, error) {
	b, guessed, err := text.ReadAll(r, MaxSize, "XML")
	if err != nil {
		return nil, err
	}
	// The declaration no longer describes the text. Its line ends stay, to keep the count.
	for i, c := range declaration.Find(b) {
		if c != '\n' {
			b[i] = ' '
		}
	}
	lines, err := survey(b)
	if err != nil {
		return nil, err
	}
	tree := etree.NewDocument()
	if err := tree.ReadFromBytes(b); err != nil {
		return nil, err
	}
	d := &Document{Root: tree.Root(), Guessed: guessed, lines: make(map[*etree.Element]int, len(lines))}
	d.number(d.Root, lines)
	return d, nil
}

// survey checks the syntax and the limits before a tree is built, and returns
// the line of each element in document order.
func survey(b []byte) ([]int, error) {
	decoder := xml.NewDecoder(bytes.NewReader(b))
	var lines []int
	// Counting equals signs first keeps one element with a million attributes from being built.
	depth, nodes := 0, bytes.Count(b, []byte("="))
	for ; nodes <= MaxNodes; nodes++ {
		line, _ := decoder.InputPos()
		token, err := decoder.Token()
		if err != nil {
			return lines, surveyEnd(err, line, len(lines), len(b))
		}
		switch t := token.(type) {
		case xml.StartElement:
			if depth == 0 && len(lines) > 0 {
				return nil, fmt.Errorf("line %d: found <%s> after the root element, expected nothing", line, t.Name.Local)
			}
			if depth++; depth > MaxDepth {
				return nil, fmt.Errorf("line %d: found elements nested over %d deep, expected fewer", line, MaxDepth)
			}
			lines = append(lines, line)
		case xml.EndElement:
			depth--
		case xml.Directive:
			if bytes.Contains(t, []byte("ENTITY")) {
				return nil, fmt.Errorf("line %d: found an entity declaration, expected none: %w", line, errors.ErrUnsupported)
			}
		}
	}
	return nil, fmt.Errorf("found over %d XML nodes, expected fewer", MaxNodes)
}

func surveyEnd(err error, line, elements, size int) error {
	var syntax *xml.SyntaxError
	switch {
	case errors.As(err, &syntax) && strings.HasPrefix(syntax.Msg, "unexpected EOF"):
		return fmt.Errorf("line %d: the text ends after %d bytes with elements still open, expected well-formed XML; the file is cut short", syntax.Line, size)
	case syntax != nil:
		return fmt.Errorf("line %d: expected well-formed XML: %s", syntax.Line, syntax.Msg)
	case !errors.Is(err, io.EOF):
		return fmt.Errorf("line %d: %w", line, err)
	case elements == 0:
		return fmt.Errorf("line %d: found no element, expected an XML document", line)
	}
	return nil
}

// number gives e and its descendants their lines, and returns those left.
func (d *Document) number(e *etree.Element, lines []int) []int {
	d.lines[e], lines = lines[0], lines[1:]
	for _, child := range e.ChildElements() {
		lines = d.number(child, lines)
	}
	return lines
}
