package dcp

import (
	"fmt"

	"github.com/beevik/etree"
	"github.com/google/uuid"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/mxf"
	"github.com/mixbridge/mixbridge/internal/xmldoc"
)

// maxReels bounds the reels of a playlist. A feature has about six.
const maxReels = 1000

// dataTypeIAB is the one DataType that ST 429-18 clause 14.4 allows.
var dataTypeIAB = "urn:smpte:ul:" + mxf.CodingIAB.String()

// A playlist is a composition playlist (ST 429-7).
type playlist struct {
	*document
	id       uuid.UUID
	file     *asset
	title    string
	reels    []*reel
	frames   int64
	rate     bridge.Rate    // of the first reel
	metadata *etree.Element // ST 429-16, or nil
}

// A reel is a set of tracks that play together.
type reel struct {
	number int // from 1
	tracks []*track
	// These are among tracks, or nil.
	picture, sound, immersive *track
	// lead gives the reel its rate and length: the picture, if there is one.
	lead *track
}

// A track is the use that a reel makes of one track file.
type track struct {
	element   *etree.Element
	id, keyID uuid.UUID
	rate      bridge.Rate
	// These count frames: of the file, before the first played, and played.
	intrinsic, entry, duration int64
	hash                       string // may be empty
}

func readPlaylist(file *asset, log *bridge.Log) (*playlist, error) {
	d, err := readDocument(file.path, "CompositionPlaylist", nsPlaylist, log)
	if err != nil {
		return nil, err
	}
	return newPlaylist(d, file)
}

func newPlaylist(d *document, file *asset) (*playlist, error) {
	p := &playlist{document: d, file: file, id: d.uuid(d.required(d.Root, "Id")), title: xmldoc.Text(d.required(d.Root, "ContentTitleText"))}
	reels := children(d.required(d.Root, "ReelList"), "Reel")
	if len(reels) == 0 || len(reels) > maxReels {
		d.fail(d.Root, "found %d reels, expected 1 to %d", len(reels), maxReels)
	}
	for _, e := range reels {
		if d.err == nil {
			p.addReel(e)
		}
	}
	if d.err != nil {
		return nil, d.err
	}
	if p.rate = p.reels[0].lead.rate; p.frames > mxf.MaxFrames {
		return nil, bridge.NotSupported(d.path, "", "found %d frames, expected at most %d", p.frames, mxf.MaxFrames)
	}
	return p, nil
}

func (p *playlist) addReel(e *etree.Element) {
	r := &reel{number: len(p.reels) + 1}
	list := p.required(e, "AssetList")
	if list == nil {
		return
	}
	for _, child := range list.ChildElements() {
		switch {
		case xmldoc.Is(child, "CompositionMetadataAsset") && r.number == 1:
			p.metadata = child
		case xmldoc.Is(child, "CompositionMetadataAsset"), xmldoc.Is(child, "MainMarkers"): // they have no file
		case xmldoc.Is(child, "MainPicture"), xmldoc.Is(child, "MainStereoscopicPicture"):
			p.addTrack(r, child, &r.picture)
		case xmldoc.Is(child, "MainSound"):
			p.addTrack(r, child, &r.sound)
		case xmldoc.Is(child, "AuxData") && child.NamespaceURI() == nsAuxData:
			p.addTrack(r, child, &r.immersive)
		case descend(child, "IntrinsicDuration") != nil:
			p.addTrack(r, child, new(*track))
		}
	}
	for _, t := range []*track{r.immersive, r.sound, r.picture} {
		if t != nil {
			r.lead = t
		}
	}
	if r.lead == nil {
		p.fail(list, "found neither picture nor sound, expected one or both")
		return
	}
	p.reels, p.frames = append(p.reels, r), p.frames+min(r.lead.duration, mxf.MaxFrames+1)
}

func (p *playlist) addTrack(r *reel, e *etree.Element, role **track) {
	if *role != nil {
		p.fail(e, "found a second one in reel %d, expected only one", r.number)
	}
	t := &track{
		element: e, id: p.uuid(p.required(e, "Id")), keyID: p.uuid(p.optional(e, "KeyId")),
		rate: p.editRate(p.required(e, "EditRate")), hash: digest(p.optional(e, "Hash")),
		intrinsic: p.count(p.required(e, "IntrinsicDuration")),
		entry:     max(p.count(p.optional(e, "EntryPoint")), 0), duration: p.count(p.optional(e, "Duration")),
	}
	if t.duration == absent {
		t.duration = t.intrinsic - t.entry
	}
	if t.duration <= 0 {
		p.fail(e, "found %d frames to play, expected at least one", t.duration)
	}
	*role, r.tracks = t, append(r.tracks, t)
}

// where names a track in a message.
func (r *reel) where(t *track) string { return fmt.Sprintf("reel %d, %s", r.number, t.element.Tag) }

// inStep fails unless a track has the playlist's rate and its reel's length.
func (p *playlist) inStep(r *reel, t *track) error {
	if t != nil && (t.rate != p.rate || t.duration != r.lead.duration) {
		return bridge.Malformed(p.path, p.Place(t.element), "found %d frames at %v a second in reel %d, expected %d at %v like the picture",
			t.duration, t.rate, r.number, r.lead.duration, p.rate)
	}
	return nil
}

// mixScope marks the extension metadata in which the title of the mix is kept,
// since the playlist's own titles belong to the film.
const mixScope = productURI + "#mix"

// name returns the title of the mix if there is one, or else that of the film.
func (p *playlist) name() string {
	for _, e := range children(descend(p.metadata, "ExtensionMetadataList"), "ExtensionMetadata") {
		if e.SelectAttrValue("scope", "") == mixScope {
			return textAt(e, "PropertyList", "Property", "Value")
		}
	}
	if full := textAt(p.metadata, "FullContentTitleText"); full != "" {
		return full
	}
	return p.title
}

// language returns that of the main sound, or "".
func (p *playlist) language() string {
	for _, r := range p.reels {
		if r.sound != nil && textAt(r.sound.element, "Language") != "" {
			return textAt(r.sound.element, "Language")
		}
	}
	return ""
}
