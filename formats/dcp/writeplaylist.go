package dcp

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/beevik/etree"
	"github.com/google/uuid"

	"github.com/mixbridge/mixbridge/internal/xmldoc"
)

// The order that the schemas demand of children. Other namespaces come last.
var (
	playlistOrder = []string{
		"Id", "AnnotationText", "IconId", "IssueDate", "Issuer", "Creator", "ContentTitleText", "ContentKind", "ContentVersion", "RatingList", "ReelList",
	}
	reelOrder     = []string{"Id", "AnnotationText", "AssetList"}
	assetsOrder   = []string{"MainMarkers", "MainPicture", "MainSound", "MainSubtitle"}
	metadataOrder = []string{
		"Id", "AnnotationText", "EditRate", "IntrinsicDuration", "EntryPoint", "Duration",
		"FullContentTitleText", "ReleaseTerritory", "VersionNumber", "Chain", "Distributor", "Facility", "AlternateContentVersionList", "Luminance",
		"MainSoundConfiguration", "MainSoundSampleRate", "MainPictureStoredArea", "MainPictureActiveArea", "MainSubtitleLanguageList", "ExtensionMetadataList",
	}
)

// applicationScope marks the ISDCF's extension metadata that names a profile.
const applicationScope = "http://isdcf.com/ns/cplmd/app"

func remove(parent *etree.Element, names ...string) (found bool) {
	for _, name := range names {
		for _, e := range children(parent, name) {
			parent.RemoveChild(e)
			found = true
		}
	}
	return found
}

// replace gives a parent a new child in place of any with that name.
func replace(parent *etree.Element, name, value string) *etree.Element {
	remove(parent, name)
	return add(parent, name, value)
}

// arrange sorts the children of an element, and leaves out comments between them.
func arrange(parent *etree.Element, order []string) {
	rank := func(e *etree.Element) uint {
		return uint(slices.IndexFunc(order, func(name string) bool { return xmldoc.Is(e, name) })) // none is last
	}
	elements := parent.ChildElements()
	slices.SortStableFunc(elements, func(a, b *etree.Element) int { return cmp.Compare(rank(a), rank(b)) })
	for len(parent.Child) > 0 {
		parent.RemoveChildAt(len(parent.Child) - 1)
	}
	for _, e := range elements {
		parent.AddChild(e)
	}
}

// playlist is the OV's, with whatever mixbridge does not know left as it is.
func (j *job) playlist(id uuid.UUID, title string) *etree.Element {
	root := j.ov.Root.Copy()
	remove(root, "Signer", "Signature")
	replace(root, "Id", id.URN())
	replace(root, "AnnotationText", title)
	replace(root, "IssueDate", j.issueDate())
	replace(root, "Issuer", productName)
	replace(root, "Creator", j.creator())
	replace(root, "ContentTitleText", title)
	version := replace(root, "ContentVersion", "")
	add(version, "Id", j.options.NewID("content version").URN())
	add(version, "LabelText", title)
	arrange(root, playlistOrder)
	for i, e := range children(descend(root, "ReelList"), "Reel") {
		replace(e, "Id", j.options.NewID(fmt.Sprint("reel ", i+1)).URN())
		arrange(e, reelOrder)
		list := descend(e, "AssetList")
		j.replaceSound(list, j.ov.reels[i], j.reels[i])
		if i == 0 {
			j.renewMetadata(list)
		}
		arrange(list, assetsOrder)
	}
	return root
}

func (j *job) replaceSound(list *etree.Element, old *reel, made newReel) {
	for _, e := range children(list, "AuxData") {
		if e.NamespaceURI() == nsAuxData {
			list.RemoveChild(e)
		}
	}
	sound := replace(list, "MainSound", "")
	j.describeTrack(sound, list.Space, made.sound, old.lead.duration)
	if j.language != "" {
		add(sound, "Language", j.language)
	}
	aux := addIn(list, "axd", "AuxData", "")
	aux.CreateAttr("xmlns:axd", nsAuxData)
	j.describeTrack(aux, list.Space, made.immersive, old.lead.duration)
	add(aux, "DataType", dataTypeIAB)
}

func (j *job) editRate() string { return fmt.Sprint(j.ov.rate.Num, " ", j.ov.rate.Den) }

// describeTrack adds the elements of any track file, which are in the
// playlist's namespace whatever their parent's.
func (j *job) describeTrack(e *etree.Element, prefix string, f *packed, frames int64) {
	addIn(e, prefix, "Id", f.id.URN())
	addIn(e, prefix, "EditRate", j.editRate())
	addIn(e, prefix, "IntrinsicDuration", number(frames))
	addIn(e, prefix, "EntryPoint", "0")
	addIn(e, prefix, "Duration", number(frames))
	if f.key.ID != uuid.Nil {
		addIn(e, prefix, "KeyId", f.key.ID.URN())
	}
	addIn(e, prefix, "Hash", f.hash)
}

func (j *job) renewMetadata(list *etree.Element) {
	meta := descend(list, "CompositionMetadataAsset")
	if meta == nil {
		meta = j.newMetadata(list)
	}
	if id := descend(meta, "Id"); id != nil {
		id.Child = nil
		id.SetText(j.options.NewID("composition metadata").URN())
	}
	replace(meta, "MainSoundConfiguration", j.layout.configuration())
	replace(meta, "MainSoundSampleRate", fmt.Sprint(j.sampleRate, " 1"))
	if remove(meta, "MCASubDescriptors") {
		j.note("the playlist's copy of the OV's channel labels is left out")
	}
	extensions := descend(meta, "ExtensionMetadataList")
	if extensions == nil {
		extensions = add(meta, "ExtensionMetadataList", "")
	}
	j.renewExtensions(extensions)
	if len(extensions.ChildElements()) == 0 {
		meta.RemoveChild(extensions)
	}
	arrange(meta, metadataOrder)
}

func (j *job) newMetadata(list *etree.Element) *etree.Element {
	meta := addIn(list, "meta", "CompositionMetadataAsset", "")
	meta.CreateAttr("xmlns:meta", nsMetadata)
	addIn(meta, list.Space, "Id", "")
	addIn(meta, list.Space, "EditRate", j.editRate())
	addIn(meta, list.Space, "IntrinsicDuration", number(j.ov.reels[0].lead.duration))
	add(meta, "FullContentTitleText", j.ov.title)
	for _, name := range []string{"MainPictureStoredArea", "MainPictureActiveArea"} {
		area := add(meta, name, "")
		add(area, "Width", number(j.width))
		add(area, "Height", number(j.height))
	}
	j.note("the OV has no composition metadata, so all of its %d by %d picture is stated to be active", j.width, j.height)
	return meta
}

// renewExtensions drops the OV's claims to profiles, which were about its own
// sound, and makes those that hold for the new.
func (j *job) renewExtensions(list *etree.Element) {
	for _, e := range children(list, "ExtensionMetadata") {
		scope, claim := e.SelectAttrValue("scope", ""), textAt(e, "PropertyList", "Property", "Value")
		if scope == applicationScope || scope == mixScope {
			list.RemoveChild(e)
		}
		if scope == applicationScope && !strings.Contains(claim, "2098-2") {
			j.note("the OV's claim to meet %s is left out, since the new package was not checked against that", claim)
		}
	}
	extend := func(scope, name, property, value string) {
		e := add(list, "ExtensionMetadata", "")
		e.CreateAttr("scope", scope)
		add(e, "Name", name)
		p := add(add(e, "PropertyList", ""), "Property", "")
		add(p, "Name", property)
		add(p, "Value", value)
	}
	// Profile 1 (RDD 57) ends at 60 frames a second.
	if j.options.Profile == "dolby" && j.ov.rate.Num <= 60 {
		extend(applicationScope, "Application", "IAB Profile", "SMPTE-ST-2098-2:2019-P1")
	}
	if j.mix.Title != "" && j.mix.Title != textAt(list.Parent(), "FullContentTitleText") {
		extend(mixScope, "Mix", "Title", j.mix.Title)
	}
}
