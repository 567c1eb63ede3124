package dcp

import (
	"errors"
	"io"
	"math"
	"os"
	"strings"

	"github.com/beevik/etree"
	"github.com/google/uuid"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/locate"
	"github.com/mixbridge/mixbridge/internal/text"
	"github.com/mixbridge/mixbridge/internal/xmldoc"
)

const (
	nsAssetMap    = "http://www.smpte-ra.org/schemas/429-9/2007/AM"
	nsPackingList = "http://www.smpte-ra.org/schemas/429-8/2007/PKL"
	nsPlaylist    = "http://www.smpte-ra.org/schemas/429-7/2006/CPL"
	nsMetadata    = "http://www.smpte-ra.org/schemas/429-16/2014/CPL-Metadata"
	nsAuxData     = "http://www.dolby.com/schemas/2012/AD"
)

// absent stands for an optional number that is not there.
const absent = -1

// maxCount leaves room in an int64 to add counts of frames or bytes.
const maxCount = 1 << 55

// A document is one XML file of a package. Reading a faulty value gives a zero
// and leaves the first such fault in err, so that callers check once.
type document struct {
	*xmldoc.Document
	path string
	err  error
}

// readDocument reads a file whose root has the name and namespace.
func readDocument(path, root, namespace string, log *bridge.Log) (*document, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	d, err := parseDocument(file, path, root, namespace, log)
	return d, errors.Join(err, file.Close())
}

func parseDocument(r io.Reader, path, root, namespace string, log *bridge.Log) (*document, error) {
	parsed, err := xmldoc.Parse(r)
	if err != nil {
		return nil, locate.Fault(path, err)
	}
	switch found := parsed.Root.NamespaceURI(); {
	case strings.Contains(found, "digicine.com/PROTO-ASDCP"):
		return nil, bridge.NotSupported(path, "", "found an Interop DCP, expected a SMPTE one: "+
			"immersive audio has no place in Interop, so have the package mastered again as SMPTE")
	case strings.Contains(found, "/2067-"):
		return nil, bridge.NotSupported(path, "", "found an IMF package, expected a DCP: name its IAB track file instead")
	case !xmldoc.Is(parsed.Root, root) || found != namespace:
		return nil, bridge.Malformed(path, parsed.Place(parsed.Root), "found the namespace %q, expected <%s> in %s", found, root, namespace)
	}
	if parsed.Guessed {
		log.Addf(bridge.InputAssumed, "", "%s", text.GuessNote)
	}
	return &document{Document: parsed, path: path}, nil
}

// rootName returns the name of a file's root element, or "" if it has none.
func rootName(path string) string {
	file, err := os.Open(path)
	if err != nil {
		return ""
	}
	defer func() { _ = file.Close() }()
	head, _ := io.ReadAll(io.LimitReader(file, bridge.HeadSize)) // what cannot be read has no root
	return xmldoc.RootName(head)
}

func (d *document) fail(e *etree.Element, format string, args ...any) {
	if d.err == nil {
		d.err = bridge.Malformed(d.path, d.Place(e), format, args...)
	}
}

// children allows a nil parent, which has none.
func children(parent *etree.Element, name string) []*etree.Element {
	if parent == nil {
		return nil
	}
	return xmldoc.Children(parent, name)
}

// descend follows a path of names, taking the first element of each, or gives nil.
func descend(e *etree.Element, names ...string) *etree.Element {
	for _, name := range names {
		found := children(e, name)
		if len(found) == 0 {
			return nil
		}
		e = found[0]
	}
	return e
}

func textAt(e *etree.Element, names ...string) string { return xmldoc.Text(descend(e, names...)) }

func (d *document) optional(parent *etree.Element, name string) *etree.Element {
	if found := children(parent, name); len(found) > 1 {
		d.fail(found[1], "found a second one in <%s>, expected only one", parent.Tag)
	}
	return descend(parent, name)
}

func (d *document) required(parent *etree.Element, name string) *etree.Element {
	e := d.optional(parent, name)
	if e == nil && parent != nil {
		d.fail(parent, "found no <%s>, expected one", name)
	}
	return e
}

// uuid reads a UUID. A nil element gives uuid.Nil.
func (d *document) uuid(e *etree.Element) uuid.UUID {
	id, err := uuid.Parse(xmldoc.Text(e))
	if err != nil && e != nil {
		d.fail(e, "found %.60q, expected urn:uuid: and a UUID", xmldoc.Text(e))
	}
	return id
}

// count reads a number of frames or bytes. A nil element gives absent.
func (d *document) count(e *etree.Element) int64 {
	if e == nil {
		return absent
	}
	n, err := text.Int([]byte(xmldoc.Text(e)))
	if err != nil || n < 0 || n >= maxCount {
		d.fail(e, "found %.60q, expected a whole number from 0 to %d", xmldoc.Text(e), int64(maxCount-1))
		return 0
	}
	return n
}

// pair reads two positive whole numbers, such as "24 1".
func pair(value string) (a, b int64, ok bool) {
	fields := strings.Fields(value)
	if len(fields) != 2 {
		return 0, 0, false
	}
	a, errA := text.Int([]byte(fields[0]))
	b, errB := text.Int([]byte(fields[1]))
	return a, b, errA == nil && errB == nil && min(a, b) > 0 && max(a, b) <= math.MaxInt32
}

func (d *document) editRate(e *etree.Element) bridge.Rate {
	num, den, ok := pair(xmldoc.Text(e))
	if !ok && e != nil {
		d.fail(e, "found %.60q, expected a rate such as \"24 1\"", xmldoc.Text(e))
	}
	return bridge.NewRate(num, den)
}

// digest reads a hash, whose base64 may have been wrapped.
func digest(e *etree.Element) string {
	return strings.Join(strings.Fields(xmldoc.Text(e)), "")
}
