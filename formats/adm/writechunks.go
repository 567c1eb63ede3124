package adm

import (
	"bytes"
	"io"
	"slices"

	"github.com/beevik/etree"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/dbmd"
	"github.com/mixbridge/mixbridge/internal/riff"
)

const (
	ixmlID = "iXML"
	// serialID holds serial ADM (ITU-R BS.2125), whose IDs would no longer match.
	serialID = "sxml"
	// maxIXMLSize bounds an iXML chunk that is looked into.
	maxIXMLSize = 4 << 20
	// noLoudness marks a loudness value of bext as not measured (EBU Tech 3285).
	noLoudness = 0x7fff
)

var (
	// measuredChunks hold peaks, overviews or checksums of the samples.
	measuredChunks = []string{"levl", "PEAK", "MD5 ", "qlty", "ovwf", "DGDA", "minf", "elm1"}
	// timedChunks hold positions in the audio.
	timedChunks = []string{"cue ", "r64m", "plst", "smpl", "regn", "adtl", "cart"}
)

// payload returns the start of a remnant's data, at most limit bytes.
func (r *remnant) payload(limit int64) ([]byte, error) {
	return io.ReadAll(io.NewSectionReader(r, 0, min(r.Size(), limit)))
}

func hasLoudness(bext *riff.Bext) bool {
	return bext.Version >= 2 && slices.ContainsFunc(bext.Loudness[:], func(v int16) bool { return v != 0 && v != noLoudness })
}

// measuresSound reports whether a remnant is true only of the samples and
// gains that it was read with. One that cannot be read fails when it is written.
func measuresSound(r *remnant) bool {
	switch r.owner {
	case riff.BextID:
		payload, _ := r.payload(riff.MaxBextSize)
		bext, err := riff.ParseBext(payload)
		return err == nil && hasLoudness(bext)
	case ixmlID:
		payload, _ := r.payload(maxIXMLSize)
		return bytes.Contains(payload, []byte("LOUDNESS"))
	}
	return slices.Contains(measuredChunks, r.owner) || r.rest != nil && r.rest.SelectElement(loudnessTag) != nil
}

// dolbyMetadata returns the payload of dbmd, or nil if bs2076 has no need of it.
func (e *encoder) dolbyMetadata(version string) (payload []byte, err error) {
	var residue []byte
	if r := e.shelf.take(chunkKind, "", dbmdID); r != nil {
		if residue, err = r.payload(dbmd.MaxSize); err != nil {
			return nil, err
		}
	}
	s := e.scene
	tracks, perTrack := dbmd.TracksOf(s, e.log), false
	for element, signal := range s.Signals() {
		switch {
		case signal.Headphones == bridge.Headphones{} && !signal.TrimBypass:
		case signal.Track != bridge.NoTrack && signal.Track < dbmd.MaxTracks:
			perTrack = true
		case signal.TrimBypass && signal.Headphones == bridge.Headphones{}:
			e.log.Addf(bridge.PlaybackLost, element.Label(), "dbmd describes only the first %d stored tracks", dbmd.MaxTracks)
		default:
			e.log.Addf(bridge.HeadphonesLost, element.Label(), "dbmd describes only the first %d stored tracks", dbmd.MaxTracks)
		}
	}
	if !e.dolby && !perTrack && residue == nil && !s.FrameRate.Known() && s.FFOA == nil && s.Playback == (bridge.Playback{}) {
		return nil, nil
	}
	if e.dolby && !s.FrameRate.Known() {
		s = s.Derive()
		s.FrameRate = dbmd.FrameRates()[0]
		e.log.Addf(bridge.FrameRateAssumed, "", "%s fps", s.FrameRate.Decimal())
	}
	return dbmd.Marshal(s, tracks[:min(len(tracks), dbmd.MaxTracks)], residue, version, e.log)
}

// writeBext writes the source's bext, true to the scene's start.
func (e *encoder) writeBext(w *riff.Writer) error {
	r := e.shelf.take(chunkKind, "", riff.BextID)
	if r == nil {
		return nil
	}
	payload, err := r.payload(riff.MaxBextSize)
	if err != nil {
		return err
	}
	was, err := riff.ParseBext(payload)
	if err != nil {
		return err
	}
	bext := *was
	bext.TimeReference = max(e.scene.Start, 0)
	if old := was.TimeReference; old != 0 && old != bext.TimeReference && old != r.origin.scene.Start {
		e.log.Addf(bridge.ExtraLost, "", "the time reference of bext, %d, which was not the programme's start", old)
	}
	if hasLoudness(was) && !e.shelf.changes[r.origin].allSoundsSame() {
		bext.Loudness = [5]int16{noLoudness, noLoudness, noLoudness, noLoudness, noLoudness}
		e.log.Addf(bridge.ExtraLost, "", "the loudness in bext, which no longer holds")
	}
	if bext != *was {
		payload = bext.Marshal()
	}
	return w.Chunk(riff.BextID, payload)
}

func (e *encoder) writeKeptChunks(w *riff.Writer) error {
	for _, x := range e.scene.Extras {
		r, ok := x.Data.(*remnant)
		if !ok || x.Kind != chunkKind || isUnderstood(r.owner) {
			continue
		}
		data, err := e.freshChunk(r)
		if err != nil {
			return err
		}
		if data == nil {
			continue
		}
		e.shelf.taken[r] = true
		if err := w.Begin(r.owner); err != nil {
			return err
		}
		if _, err := io.CopyN(w, io.NewSectionReader(data, 0, data.Size()), data.Size()); err != nil {
			return err
		}
	}
	return nil
}

// freshChunk returns a chunk's payload, or nil if it has gone stale.
func (e *encoder) freshChunk(r *remnant) (bridge.Blob, error) {
	c, id := e.shelf.changes[r.origin], r.owner
	if id == "LIST" {
		listType, err := r.payload(4)
		if err != nil {
			return nil, err
		}
		id = string(listType)
	}
	switch {
	case id == ixmlID:
		return e.freshIXML(r, c)
	case id == serialID,
		slices.Contains(timedChunks, id) && !c.sameTime(),
		slices.Contains(measuredChunks, id) && (!c.allSoundsSame() || !c.sameTracks() || c.before.Origin.BitDepth != e.bitDepth()):
		return nil, nil
	}
	return r, nil
}

// freshIXML leaves iXML alone unless some part of it has gone stale.
func (e *encoder) freshIXML(r *remnant, c *changes) (bridge.Blob, error) {
	timeline, sound := c.sameTimeline(), !measuresSound(r) || c.allSoundsSame()
	stale := map[string]bool{
		"SPEED": !timeline, "BEXT": !timeline || !sound, "SYNC_POINT_LIST": !c.sameTime(), "TRACK_LIST": !c.sameTracks(), "LOUDNESS": !sound,
	}
	if timeline && sound && c.sameTracks() {
		return r, nil
	}
	payload, err := r.payload(maxIXMLSize)
	if err != nil {
		return nil, err
	}
	doc, changed := parseIXML(payload), false
	if doc == nil {
		return nil, nil
	}
	e.shelf.drop(doc.Root(), func(part *etree.Element) bool {
		changed = changed || stale[part.Tag]
		return stale[part.Tag]
	})
	if !changed {
		return r, nil
	}
	payload, err = doc.WriteToBytes()
	return bytes.NewReader(payload), err
}

// parseIXML returns nil for a chunk that is not XML, of which nothing can be
// known to be still true.
func parseIXML(payload []byte) *etree.Document {
	doc := etree.NewDocument()
	if bytes.Count(payload, []byte("<")) > maxIXMLTags || doc.ReadFromBytes(bytes.TrimRight(payload, "\x00")) != nil || doc.Root() == nil {
		return nil
	}
	return doc
}

// maxIXMLTags bounds the tree that is built of an iXML chunk.
const maxIXMLTags = 100_000
