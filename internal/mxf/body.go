package mxf

import "fmt"

// maxDocuments bounds the number of generic stream packets.
const maxDocuments = 256

// A Body says where the contents of a file lie.
type Body struct {
	// Essence holds the value of each essence packet: a frame where the file
	// is frame-wrapped, and all the frames where it is clip-wrapped.
	Essence   []Extent
	Documents []Stored
	// Irregular describes each fault that does not stop the file being read.
	Irregular []string

	index        index
	streamOffset []int64 // of each essence packet's key
}

// Body walks every packet of the file. It relies on neither the index nor the
// random index pack, so a wrong one cannot misplace a frame. With an error it
// also returns what was whole before the fault. An encrypted file gives
// [ErrEncrypted] until it is unlocked, and then the places of its triplets.
func (f *File) Body() (*Body, error) {
	w := walk{file: f, src: f.src, body: &Body{}}
	if f.Encrypted && f.secret == nil {
		return w.body, ErrEncrypted
	}
	for offset := int64(0); offset < w.src.size && !w.ended; {
		p, err := w.src.header(offset)
		if err == nil {
			err = w.visit(&p)
		}
		if err != nil && w.current.kind == footerPartition {
			w.irregular("the file is damaged after its footer: %v", err)
			break
		}
		if err != nil {
			return w.body, err
		}
		offset = p.value.End()
	}
	if w.current.kind != footerPartition {
		return w.body, broken(w.src.size, "a footer partition; the file is cut short", "the end of the file")
	}
	return w.body, nil
}

// CheckIndex compares the file's index with frames, the places where the
// caller found the frames to be. It describes the first disagreement, and
// returns "" if there is none.
func (b *Body) CheckIndex(frames []Extent) string {
	// Writers differ on whether a clip's offsets count from its key or its
	// value, so only the distances from the first frame are compared.
	return b.index.check(len(frames), func(i int) int64 {
		if len(frames) == len(b.streamOffset) {
			return b.streamOffset[i] - b.streamOffset[0]
		}
		return frames[i].Offset - frames[0].Offset
	})
}

type walk struct {
	file       *File
	src        source
	body       *Body
	current    partition
	partitions int
	origin     int64 // file offset of stream offset 0, in this partition
	inEssence  bool  // this partition's essence has begun
	ended      bool
}

func (w *walk) irregular(format string, args ...any) {
	w.body.Irregular = append(w.body.Irregular, fmt.Sprintf(format, args...))
}

func (w *walk) visit(p *packet) error {
	if (p.key.isEssence() || p.key.Is(keyTriplet) && w.file.secret != nil) && w.current.status != genericStream {
		return w.essence(p)
	}
	if err := w.src.whole(*p); err != nil {
		return err
	}
	switch {
	case isPartition(p.key):
		return w.partition(*p)
	case p.key.Is(keyTriplet):
		return ErrEncrypted
	case p.key.Is(keyIndex):
		if err := w.body.index.read(&w.src, *p); err != nil {
			w.body.index.fault = err
		}
	case p.key.Is(keyRandomIndex):
		w.ended = true
		if extra := w.src.size - p.value.End(); extra > 0 {
			w.irregular("%d bytes follow the end of the MXF data", extra)
		}
	case w.current.status == genericStream && !p.key.Is(keyFill):
		if len(w.body.Documents) == maxDocuments {
			return broken(p.offset, "fewer", "more than %d generic stream packets", maxDocuments)
		}
		w.body.Documents = append(w.body.Documents, Stored{w.file.documents[w.current.bodySID], p.value})
	}
	return nil
}

func (w *walk) partition(p packet) error {
	if w.partitions++; w.partitions > maxPartitions {
		return broken(p.offset, "fewer", "more than %d partitions", maxPartitions)
	}
	next, err := w.src.partition(p)
	if err == nil {
		w.current, w.inEssence = next, false
	}
	return err
}

func (w *walk) essence(p *packet) error {
	if len(w.body.Essence) == MaxFrames {
		return broken(p.offset, "fewer", "more than %d essence packets", MaxFrames)
	}
	if w.file.Kind == KindIMFIAB {
		w.mendClipLength(p)
	}
	if err := w.src.whole(*p); err != nil {
		if w.file.Kind == KindIMFIAB { // the frames before the cut are whole
			w.body.Essence = append(w.body.Essence, Extent{p.value.Offset, w.src.size - p.value.Offset})
		}
		return err
	}
	if !w.inEssence {
		w.inEssence, w.origin = true, p.offset-w.current.bodyOffset
	}
	w.body.Essence = append(w.body.Essence, p.value)
	w.body.streamOffset = append(w.body.streamOffset, p.offset-w.origin)
	return nil
}

// mendClipLength undoes a fault of asdcplib before mid-2020, which counted the
// clip's key and length as part of its value.
func (w *walk) mendClipLength(p *packet) {
	const excess = keyBytes + longLength
	partitionAt := func(offset int64) bool {
		next, err := w.src.header(offset)
		return err == nil && isPartition(next.key)
	}
	if p.value.Length >= excess && !partitionAt(p.value.End()) && partitionAt(p.value.End()-excess) {
		p.value.Length -= excess
		w.irregular("the essence's length is %d bytes too large", excess)
	}
}
