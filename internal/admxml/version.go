package admxml

import (
	"bytes"
	"slices"
	"strconv"

	"github.com/beevik/etree"
)

// The values of Document.Version that are written.
const (
	Version1 = "ITU-R_BS.2076-1"
	Version2 = "ITU-R_BS.2076-2"
)

// laterChildren lists, by parent, the elements that came with BS.2076-2 or -3
// and that no struct has a field for.
var laterChildren = map[string][]string{
	formatElement:      {"profileList", "tagList"},
	"audioProgramme":   {"audioProgrammeLabel", "authoringInformation"},
	"audioContent":     {"audioContentLabel"},
	"audioObject":      {"audioObjectLabel", "audioComplementaryObjectGroupLabel"},
	"loudnessMetadata": {"renderer"},
}

// Later returns the elements inside a Rest, or inside Document.Format, that
// BS.2076-1 has no place for. XML that no version defines is not among them.
func Later(e *etree.Element) (later []*etree.Element) {
	measured := false
	for _, c := range e.ChildElements() {
		loudness := c.FullTag() == "loudnessMetadata"
		switch {
		case slices.Contains(laterChildren[e.FullTag()], c.FullTag()), loudness && measured: // BS.2076-1 allows one
			later = append(later, c)
		case loudness:
			later, measured = append(later, Later(c)...), true
		}
	}
	return later
}

// RestateGains gives the gain ranges in the Rest of an object as the ratios of
// BS.2076-1, which has no gainUnit. One that cannot be read is left as it is.
func RestateGains(rest *etree.Element) {
	for _, e := range rest.FindElements("audioObjectInteraction/gainInteractionRange[@gainUnit]") {
		decibels, unitErr := parseUnit([]byte(e.SelectAttrValue("gainUnit", "")))
		gain, gainErr := parseGain([]byte(e.Text()), decibels)
		if unitErr == nil && gainErr == nil {
			e.RemoveAttr("gainUnit")
			e.SetText(strconv.FormatFloat(gain, 'f', -1, 64))
		}
	}
}

// laterInBlock reports whether a block of the type may have a parameter only
// from BS.2076-2 on.
func laterInBlock(t Type, name string) bool {
	switch name {
	case "headLocked", "headphoneVirtualise":
		return true
	case "gain", "importance", "jumpPosition":
		return t != Objects
	}
	return false
}

// SplitLater returns what BS.2076-1 has a place for in a block of the type, and
// the names of the parameters that it has none for.
func (u Unknown) SplitLater(t Type) (first Unknown, later []string) {
	for line := range bytes.Lines(u.Attrs) {
		if owner, _, _ := bytes.Cut(line, []byte{' '}); laterInBlock(t, string(owner)) {
			later = append(later, string(owner))
		} else {
			first.Attrs = append(first.Attrs, line...)
		}
	}
	for rest := u.Elements; len(rest) > 0; {
		element := rest[:elementLength(rest)]
		if name := string(element[1:bytes.IndexAny(element, " >")]); laterInBlock(t, name) {
			later = append(later, name)
		} else {
			first.Elements = append(first.Elements, element...)
		}
		rest = rest[len(element):]
	}
	return first, later
}

// elementLength measures the first element of XML from copyElement, in which
// every element has an end tag and every other < and > is escaped.
func elementLength(xml []byte) (length int) {
	depth := 0
	for part := range bytes.SplitAfterSeq(xml, []byte{'>'}) {
		length += len(part)
		if depth++; bytes.Contains(part, []byte("</")) {
			depth -= 2
		}
		if depth == 0 {
			break
		}
	}
	return length
}
