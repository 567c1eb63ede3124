package mxf

import "cmp"

// A Document describes text that is stored in a generic stream partition
// (SMPTE RP 2057). All is empty for a stream that the header does not describe.
type Document struct {
	MIMEType string
	Language string // RFC 5646
	// Description is by custom the namespace of an XML document's root.
	Description string
}

// A Stored document is one found in a file.
type Stored struct {
	Document
	Extent
}

// An Embedded document is one to be written.
type Embedded struct {
	Document
	Data []byte
}

var (
	schemeText       = label("0401010c.0d010401.04010100")
	setTextFramework = label("02530101.0d010401.04010100")
	setStreamText    = label("02530101.0d010401.04020100")

	itemTextObject      = define("TextBasedObject", dynamic, "0101010d.06010104.05410100")
	itemTextScheme      = define("TextBasedMetadataPayloadSchemeID", dynamic, "0101010d.04060806.00000000")
	itemTextMIMEType    = define("TextMIMEMediaType", dynamic, "0101010d.04090202.00000000")
	itemTextLanguage    = define("RFC5646TextLanguageCode", dynamic, "0101010d.03010102.02140000")
	itemTextDescription = define("TextDataDescription", dynamic, "0101010d.03020106.03020000")
	itemTextStream      = define("GenericStreamID", dynamic, "0101010d.01030408.00000000")
)

func readDocumentSets(g *graph) map[uint32]Document {
	documents := map[uint32]Document{}
	for _, s := range g.sets {
		if s.is(setStreamText) {
			documents[s.u32(itemTextStream)] = Document{s.text(itemTextMIMEType), s.text(itemTextLanguage), s.text(itemTextDescription)}
		}
	}
	return documents
}

func documentSID(i int) uint32 { return essenceSID + 1 + uint32(i) }

// documentTrack builds the static track that leads to a document's stream.
func (m metadata) documentTrack(id, stream uint32, d Document) *draft {
	track := m.set(setStaticTrack).u32(itemTrackID, id).u32(itemTrackNumber, 0)
	sequence := m.set(setSequence).ul(itemDefinition, definitionMetadata)
	segment := m.set(setDMSegment).ul(itemDefinition, definitionMetadata).text(itemEventComment, "SMPTE RP 2057 Generic Stream Text-Based Set")
	framework := m.set(setTextFramework)
	text := m.set(setStreamText).
		ul(itemTextScheme, schemeText).
		text(itemTextMIMEType, cmp.Or(d.MIMEType, "text/plain")).
		text(itemTextLanguage, cmp.Or(d.Language, "und")).
		text(itemTextDescription, d.Description).
		u32(itemTextStream, stream)
	framework.ref(itemTextObject, text)
	segment.ref(itemFramework, framework)
	sequence.refs(itemComponents, segment)
	return track.ref(itemSequence, sequence)
}
