package mxf

import (
	"io"
	"slices"

	"github.com/google/uuid"
)

// A File is an open track file, as its header metadata describes it.
type File struct {
	Kind Kind
	// AssetID is the file package's UUID, by which playlists name the file.
	AssetID  uuid.UUID
	EditRate Rational // frames a second
	Duration int64    // frames; 0 if the header does not say
	// Timecode is nil if there is no timecode track.
	Timecode *Timecode
	// Product is the last program to have written the file.
	Product Product

	// Encrypted is set if the essence is encrypted, with the key that KeyID names.
	Encrypted bool
	KeyID     uuid.UUID
	// Authenticated says that encrypted frames carry integrity checks.
	Authenticated bool

	// Only the descriptor that goes with Kind is filled in.
	CinemaIAB CinemaIAB
	IMFIAB    IMFIAB
	PCM       PCM
	// Width and Height are those of a stored picture, in pixels.
	Width, Height uint32

	src       source
	documents map[uint32]Document // by stream
	context   uuid.UUID
	cipher    UL
	secret    *Secret // nil until Unlock
}

// Open reads the header of the MXF file in r, which has size bytes. It accepts
// any kind of essence, encrypted or not.
func Open(r io.ReaderAt, size int64) (*File, error) {
	f := &File{src: source{r: r, size: size}}
	p, err := f.src.packet(0)
	if err != nil {
		return nil, err
	}
	if !Detect(p.key[:]) {
		return nil, broken(0, "an MXF header partition", "key %v", p.key)
	}
	header, err := f.src.partition(p)
	if err != nil {
		return nil, err
	}
	g, err := f.src.graph(f.src.finalMetadata(header, p.value.End()))
	if err != nil {
		return nil, err
	}
	f.Encrypted = slices.ContainsFunc(header.containers, containerEncrypted.Is)
	if err := f.describe(g, p.value.End()); err != nil {
		return nil, err
	}
	return f, nil
}

// finalMetadata returns where the metadata to believe starts. A writer that
// cannot seek leaves the header open and puts the true values in the footer.
func (s *source) finalMetadata(header partition, inHeader int64) int64 {
	if header.status == closedComplete {
		return inHeader
	}
	offset := header.footer
	if offset <= 0 {
		offset = s.lastPartition()
	}
	p, err := s.packet(offset)
	if err != nil || !isPartition(p.key) {
		return inHeader
	}
	if footer, err := s.partition(p); err != nil || footer.headerBytes == 0 {
		return inHeader
	}
	return p.value.End()
}

// lastPartition returns the last offset in the random index pack, or 0.
func (s *source) lastPartition() int64 {
	var tail [12]byte
	if s.readAt(tail[:], s.size-int64(len(tail))) != nil {
		return 0
	}
	pack, last := s.size-int64(be.Uint32(tail[8:])), int64(be.Uint64(tail[:]))
	if pack < 0 || last < 0 {
		return 0
	}
	if p, err := s.packet(pack); err != nil || !p.key.Is(keyRandomIndex) {
		return 0
	}
	return last
}

func (f *File) describe(g *graph, offset int64) error {
	preface := g.first(setPreface)
	if preface == nil {
		return broken(offset, "a Preface set", "header metadata without one")
	}
	packages := preface.ref(itemContentStorage).refs(itemPackages)
	file := filePackage(preface, packages)
	if file == nil {
		preface.fail("one", "no source package with an essence descriptor")
		return g.err
	}
	descriptor := file.ref(itemDescriptor)
	f.AssetID = file.umid(itemPackageID)
	f.EditRate = descriptor.rational(itemSampleRate)
	f.Duration = max(0, descriptor.i64(itemContainerDuration))
	definition := f.readTracks(file)
	if f.Timecode == nil {
		f.Timecode = readTimecode(firstOf(packages, setMaterialPackage))
	}
	if all := preface.refs(itemIdentifications); len(all) > 0 {
		last := all[len(all)-1]
		f.Product = Product{last.text(itemCompany), last.text(itemProduct), last.text(itemVersionString), last.uuid(itemProductID)}
	}
	if context := g.first(setCryptoContext); context != nil {
		f.Encrypted, f.KeyID = true, context.uuid(itemKeyID)
		f.context, f.cipher, f.Authenticated = context.uuid(itemContextID), context.ul(itemCipher), context.ul(itemMIC).Is(micHMAC)
	}
	f.readDescriptor(descriptor, definition)
	f.documents = readDocumentSets(g)
	return g.err
}

// filePackage finds the source package that describes the essence in this file.
func filePackage(preface *set, packages []*set) *set {
	var linked uuid.UUID
	if data := preface.ref(itemContentStorage).refs(itemContainerData); len(data) > 0 {
		linked = data[0].umid(itemLinkedPackage)
	}
	var found *set
	for _, p := range packages {
		if p.is(setSourcePackage) && p.ref(itemDescriptor) != nil && (found == nil || p.umid(itemPackageID) == linked) {
			found = p
		}
	}
	return found
}

// readTracks takes the timing from a package's tracks, and returns the data
// definition of its essence track.
func (f *File) readTracks(pkg *set) UL {
	f.Timecode = readTimecode(pkg)
	for _, track := range pkg.refs(itemTracks) {
		sequence := track.ref(itemSequence)
		definition := sequence.ul(itemDefinition)
		if !track.is(setTrack) || definition.Is(definitionTimecode) || definition.Is(definitionMetadata) {
			continue
		}
		if track.has(itemEditRate) {
			f.EditRate = track.rational(itemEditRate)
		}
		if d := sequence.i64(itemDuration); d > 0 && f.Duration == 0 {
			f.Duration = d
		}
		return definition
	}
	return UL{}
}

func readTimecode(pkg *set) *Timecode {
	seen := map[*set]bool{} // or a file could have one long sequence searched for every track
	for _, track := range pkg.refs(itemTracks) {
		c := track.ref(itemSequence)
		if seen[c] {
			continue
		}
		seen[c] = true
		if !c.is(setTimecode) {
			c = firstOf(c.refs(itemComponents), setTimecode)
		}
		if c != nil {
			return &Timecode{c.i64(itemTimecodeStart), c.u16(itemTimecodeBase), c.u8(itemDropFrame) != 0}
		}
	}
	return nil
}

func (f *File) readDescriptor(d *set, definition UL) {
	switch {
	case isCinemaIAB(d):
		f.Kind, f.CinemaIAB = KindCinemaIAB, readCinemaIAB(d)
	case d.is(setIABDescriptor):
		f.Kind, f.IMFIAB = KindIMFIAB, readIMFIAB(d)
	case d.is(setWaveDescriptor), d.is(setAES3Descriptor):
		f.Kind, f.PCM = KindPCM, readPCM(d)
	case d.is(setCDCIDescriptor), d.is(setRGBADescriptor), d.is(setMPEGDescriptor), definition.Is(definitionPicture):
		f.Kind, f.Width, f.Height = KindPicture, d.u32(itemStoredWidth), d.u32(itemStoredHeight)
	case d.is(setTextDescriptor):
		f.Kind = KindTimedText
	case definition.Is(definitionData):
		f.Kind = KindData
	}
}
