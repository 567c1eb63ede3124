package mxf

import "github.com/google/uuid"

// headerAlignment is the size to which the header partition is filled, or a
// multiple of it.
const headerAlignment = 16384

// headerPartition returns the header partition for the frames written so far.
// Its size does not depend on their number, so it can be rewritten in place.
func (w *Writer) headerPartition() ([]byte, error) {
	b := newBuilder(w.header.AssetID, "header")
	m := metadata{builder: b, Header: w.header, layout: w.layout, duration: int64(len(w.sizes))}
	m.preface(w.essence)
	for _, it := range indexItems {
		b.tag(it)
	}
	pack := w.partitions[0]
	packBytes := len(pack.marshal())
	sets := b.appendSets(b.appendPrimer(nil))
	used := packBytes + len(sets) + keyBytes + shortLength
	fill := (headerAlignment - used%headerAlignment) % headerAlignment
	sets = appendPacket(sets, keyFill, make([]byte, fill))
	pack.headerBytes = int64(len(sets))
	return append(pack.marshal(), sets...), b.err
}

// metadata builds the sets that every track file has.
type metadata struct {
	*builder
	Header
	layout
	duration int64
}

func (m metadata) preface(essence Essence) {
	preface := m.set(setPreface)
	identification := m.identification()
	storage := m.set(setContentStorage)
	data := m.set(setContainerData).
		umid(itemLinkedPackage, m.AssetID).
		u32(itemIndexSID, indexSID).
		u32(itemBodySID, essenceSID)

	material := m.pkg(setMaterialPackage, m.newID(), "Material Package")
	material.refs(itemTracks, m.tracks(0, m.AssetID, m.essenceTrackID())...)

	file := m.pkg(setSourcePackage, m.AssetID, m.packageName)
	tracks := m.tracks(be.Uint32(m.essenceKey[12:]), uuid.Nil, 0)
	var schemes []UL
	for i, d := range m.Documents {
		tracks = append(tracks, m.documentTrack(uint32(len(tracks)+1), documentSID(i), d.Document))
		schemes = []UL{schemeText}
	}
	if m.Key.ID != uuid.Nil {
		tracks, schemes = append(tracks, m.cryptoTrack(uint32(len(tracks)+1))), []UL{schemeCrypto}
	}
	descriptor := m.set(m.descriptorKey).
		u32(itemLinkedTrack, m.essenceTrackID()).
		rational(itemSampleRate, m.EditRate).
		i64(itemContainerDuration, m.duration).
		ul(itemContainer, m.container)
	essence.describe(descriptor)
	file.refs(itemTracks, tracks...).ref(itemDescriptor, descriptor)

	storage.refs(itemPackages, material, file).refs(itemContainerData, data)
	preface.time(itemLastModified, m.Created).
		u16(itemVersion, 1<<8|m.minorVersion).
		u32(itemModelVersion, 1).
		ref(itemPrimaryPackage, file).
		refs(itemIdentifications, identification).
		ref(itemContentStorage, storage).
		ul(itemPattern, m.pattern).
		uls(itemContainers, m.containers).
		uls(itemSchemes, schemes)
	if len(m.conformsTo) > 0 {
		preface.uls(itemConformsTo, m.conformsTo)
	}
}

func (m metadata) identification() *draft {
	var unknownVersion [10]byte
	return m.set(setIdentification).
		uuid(itemGeneration, m.newID()).
		text(itemCompany, m.Product.Company).
		text(itemProduct, m.Product.Name).
		raw(itemProductVersion, unknownVersion[:]).
		text(itemVersionString, m.Product.Version).
		uuid(itemProductID, m.Product.ID).
		time(itemModification, m.Created).
		raw(itemToolkitVersion, unknownVersion[:])
}

func (m metadata) pkg(key UL, id uuid.UUID, name string) *draft {
	return m.set(key).
		umid(itemPackageID, id).
		text(itemPackageName, name).
		time(itemPackageCreated, m.Created).
		time(itemPackageModified, m.Created)
}

func (m metadata) essenceTrackID() uint32 {
	if m.Timecode != nil {
		return 2
	}
	return 1
}

// tracks builds a package's timecode track, if any, and its essence track,
// which plays the given track of the given package.
func (m metadata) tracks(number uint32, source uuid.UUID, sourceTrack uint32) []*draft {
	var tracks []*draft
	if tc := m.Timecode; tc != nil {
		var drop uint8
		if tc.DropFrame {
			drop = 1
		}
		track, component := m.track(1, 0, "Timecode Track", definitionTimecode, setTimecode)
		component.u16(itemTimecodeBase, tc.Base).i64(itemTimecodeStart, tc.Start).u8(itemDropFrame, drop)
		tracks = append(tracks, track)
	}
	track, clip := m.track(m.essenceTrackID(), number, m.trackName, m.definition, setSourceClip)
	clip.i64(itemStartPosition, 0).umid(itemSourcePackage, source).u32(itemSourceTrack, sourceTrack)
	return append(tracks, track)
}

// track builds a track whose sequence has one component.
func (m metadata) track(id, number uint32, name string, definition, componentKey UL) (track, component *draft) {
	track = m.set(setTrack).u32(itemTrackID, id).u32(itemTrackNumber, number).text(itemTrackName, name)
	sequence := m.set(setSequence).ul(itemDefinition, definition).i64(itemDuration, m.duration)
	component = m.set(componentKey).ul(itemDefinition, definition).i64(itemDuration, m.duration)
	sequence.refs(itemComponents, component)
	track.ref(itemSequence, sequence).rational(itemEditRate, m.EditRate).i64(itemOrigin, 0)
	return track, component
}
