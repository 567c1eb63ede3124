package xmldoc

import (
	"fmt"
	"slices"
	"strings"

	"github.com/beevik/etree"
)

// Document is a parsed document that knows where its elements were.
type Document struct {
	Root *etree.Element
	// Guessed says that the encoding was a guess; see [text.GuessNote].
	Guessed bool
	lines   map[*etree.Element]int
}

// Place gives an element's line and name, as in "line 5, <offset>".
func (d *Document) Place(e *etree.Element) string {
	return fmt.Sprintf("line %d, <%s>", d.lines[e], e.Tag)
}

// Errorf returns an error that starts with the element's place.
func (d *Document) Errorf(e *etree.Element, format string, args ...any) error {
	return fmt.Errorf("%s: %w", d.Place(e), fmt.Errorf(format, args...))
}

// Optional returns the child with a name, or nil. Two are an error, since
// choosing one would be a guess.
func (d *Document) Optional(parent *etree.Element, name string) (*etree.Element, error) {
	switch found := Children(parent, name); len(found) {
	case 0:
		return nil, nil
	case 1:
		return found[0], nil
	default:
		return nil, d.Errorf(found[1], "found a second one in <%s>, expected only one", parent.Tag)
	}
}

// Required returns the one child with a name.
func (d *Document) Required(parent *etree.Element, name string) (*etree.Element, error) {
	e, err := d.Optional(parent, name)
	if e == nil && err == nil {
		err = d.Errorf(parent, "found no <%s>, expected one", name)
	}
	return e, err
}

// Is tells whether an element has a local name, in any case.
func Is(e *etree.Element, name string) bool { return strings.EqualFold(e.Tag, name) }

// Children returns the children with a local name, in any case.
func Children(parent *etree.Element, name string) []*etree.Element {
	return slices.DeleteFunc(parent.ChildElements(), func(e *etree.Element) bool { return !Is(e, name) })
}

// Others returns the children that have none of the names.
func Others(parent *etree.Element, names ...string) []*etree.Element {
	return slices.DeleteFunc(parent.ChildElements(), func(e *etree.Element) bool {
		return slices.ContainsFunc(names, func(name string) bool { return Is(e, name) })
	})
}

// Attributes returns the attributes that carry data: all but namespace
// declarations and hints to a schema validator.
func Attributes(e *etree.Element) []etree.Attr {
	return slices.DeleteFunc(slices.Clone(e.Attr), func(a etree.Attr) bool {
		return a.Space == "xmlns" || a.FullKey() == "xmlns" || a.NamespaceURI() == "http://www.w3.org/2001/XMLSchema-instance"
	})
}

// Text returns an element's own text without comments or padding. It is empty
// for a nil element.
func Text(e *etree.Element) string {
	if e == nil {
		return ""
	}
	var s strings.Builder
	for _, token := range e.Child {
		if data, ok := token.(*etree.CharData); ok {
			s.WriteString(data.Data)
		}
	}
	return strings.TrimSpace(s.String())
}
