package iab

import (
	"bytes"
	"encoding/base64"
	"encoding/binary"
	"encoding/xml"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/dbmd"
	"github.com/mixbridge/mixbridge/internal/text"
)

// An IMF file holds the dbmd chunk of a WAVE file, header and all, as base64
// in a document of one element.
const (
	dolbyRoot      = "Base64DbmdWrapper"
	dolbyNamespace = "http://www.dolby.com/schemas/2018/DbmdWrapper"
	chunkID        = "dbmd"
	chunkHeader    = 8
)

func (s *stream) readDolby(scene *bridge.Scene, document *io.SectionReader) error {
	payload, err := unwrapDolby(document)
	if err != nil {
		return err
	}
	chunk, err := dbmd.Parse(payload)
	if err != nil {
		return err
	}
	rate := scene.FrameRate
	if chunk.Apply(scene, s.log); scene.FrameRate != rate {
		s.log.Addf(bridge.FrameRateLost, "", "the embedded Dolby metadata counts timecode at %s frames a second, and the bitstream's %s was kept",
			scene.FrameRate.Decimal(), rate.Decimal())
	}
	scene.FrameRate, scene.DropFrame = rate, false
	dbmd.ApplyTracks(scene, chunk.Tracks(s.log), s.log)
	if residue := chunk.Residue(); residue != nil {
		scene.Extras = append(scene.Extras, bridge.Extra{
			Format: family, Kind: extraDolby, Data: bytes.NewReader(residue),
			Description: "the origin text and encoder settings of the embedded Dolby metadata",
		})
	}
	return nil
}

func unwrapDolby(document *io.SectionReader) ([]byte, error) {
	if limit := int64(2 * dbmd.MaxSize); document.Size() > limit {
		return nil, fmt.Errorf("found %d bytes, expected at most %d", document.Size(), limit)
	}
	r, err := text.NewReader(io.NewSectionReader(document, 0, document.Size()))
	if err != nil {
		return nil, err
	}
	decoder := xml.NewDecoder(r)
	decoder.CharsetReader = func(_ string, utf8 io.Reader) (io.Reader, error) { return utf8, nil }
	var content string
	if err := decoder.Decode(&content); err != nil {
		return nil, err
	}
	chunk, err := base64.StdEncoding.DecodeString(strings.Join(strings.Fields(content), ""))
	if err != nil {
		return nil, err
	}
	if len(chunk) < chunkHeader || string(chunk[:len(chunkID)]) != chunkID {
		return nil, fmt.Errorf("found %.4q, expected a %s chunk", chunk, chunkID)
	}
	size := int64(binary.LittleEndian.Uint32(chunk[len(chunkID):]))
	return chunk[chunkHeader:min(chunkHeader+size, int64(len(chunk)))], nil
}

func (p *plan) writeDolby(residue []byte, version string) ([]byte, error) {
	// The chunk has an entry for each signal, in the order of the frames.
	scene := p.scene.Derive()
	scene.Audio = make(bridge.Samples, p.signals)
	track := 0
	for _, signal := range scene.Signals() {
		signal.Track = track
		track++
	}
	if !slices.Contains(dbmd.FrameRates(), scene.FrameRate) { // the frames state it, so it is not lost
		scene.FrameRate = bridge.Rate{}
	}
	scene.DropFrame = false
	payload, err := dbmd.Marshal(scene, dbmd.TracksOf(scene, p.log), residue, version, p.log)
	if err != nil {
		return nil, err
	}
	chunk := append(binary.LittleEndian.AppendUint32([]byte(chunkID), uint32(len(payload))), payload...)
	return fmt.Appendf(nil, `<?xml version="1.0" encoding="UTF-8"?><%s xmlns="%s">%s</%[1]s>`,
		dolbyRoot, dolbyNamespace, base64.StdEncoding.EncodeToString(chunk)), nil
}
