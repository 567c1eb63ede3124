package mxf

import "github.com/google/uuid"

// A Label says what a channel or a sound field is (SMPTE ST 377-4). Absent
// items are empty.
type Label struct {
	Dictionary   UL
	Symbol, Name string // such as "chL" and "Left"
	Language     string // spoken, RFC 5646
	// Channel is the labelled channel, from 1; 0 in a sound field's label.
	Channel             uint32
	Title, TitleVersion string
	// Content and UseClass are symbols of ST 377-41, such as "PRM" and "FCMP".
	Content, UseClass string
	// InSoundfield says that a channel belongs to the file's sound field.
	InSoundfield bool
}

var (
	setChannelLabel    = structuralSet("6b")
	setSoundfieldLabel = structuralSet("6c")

	itemDictionary   = define("MCALabelDictionaryID", dynamic, "0101010e.01030701.01000000")
	itemSymbol       = define("MCATagSymbol", dynamic, "0101010e.01030701.02000000")
	itemTagName      = define("MCATagName", dynamic, "0101010e.01030701.03000000")
	itemLinkID       = define("MCALinkID", dynamic, "0101010e.01030701.05000000")
	itemChannelID    = define("MCAChannelID", dynamic, "0101010e.0103040a.00000000")
	itemLanguage     = define("RFC5646SpokenLanguage", dynamic, "0101010d.03010102.03150000")
	itemTitle        = define("MCATitle", dynamic, "0101010e.01051000.00000000")
	itemTitleVersion = define("MCATitleVersion", dynamic, "0101010e.01051100.00000000")
	itemContent      = define("MCAContent", dynamic, "0101010e.03020102.22000000")
	itemUseClass     = define("MCAUseClass", dynamic, "0101010e.03020102.23000000")
)

func readLabel(s *set) Label {
	return Label{
		Dictionary: s.ul(itemDictionary), Symbol: s.text(itemSymbol), Name: s.text(itemTagName),
		Language: s.ascii(itemLanguage), Channel: s.u32(itemChannelID),
		Title: s.text(itemTitle), TitleVersion: s.text(itemTitleVersion),
		Content: s.text(itemContent), UseClass: s.text(itemUseClass), InSoundfield: s.has(itemGroupLink),
	}
}

// build adds the label as a sub-descriptor, which others may refer to by link.
func (l Label) build(b *builder, key UL, link uuid.UUID) *draft {
	s := b.set(key).ul(itemDictionary, l.Dictionary).uuid(itemLinkID, link).text(itemSymbol, l.Symbol).text(itemTagName, l.Name)
	if l.Channel != 0 {
		s.u32(itemChannelID, l.Channel)
	}
	if l.Language != "" {
		s.raw(itemLanguage, []byte(l.Language))
	}
	return s.text(itemTitle, l.Title).text(itemTitleVersion, l.TitleVersion).text(itemContent, l.Content).text(itemUseClass, l.UseClass)
}
