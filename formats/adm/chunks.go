package adm

import (
	"bytes"
	"fmt"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/dbmd"
	"github.com/mixbridge/mixbridge/internal/riff"
)

// readChunks reads dbmd and bext, and keeps every chunk that is not understood.
func (d *decoder) readChunks() error {
	seen := map[string]bool{}
	for _, c := range d.file.Chunks {
		again := seen[c.ID]
		seen[c.ID] = true
		var err error
		switch understood := isUnderstood(c.ID); {
		case c.Structural(), c.Size == 0 && understood:
		case understood && (again || (c.ID == axmlID || c.ID == bxmlID) && c.ID != d.xmlID):
			d.log.Addf(bridge.ExtraLost, "", "a spare %q chunk at byte %d, which was not read", c.ID, c.Offset)
			d.findings.Addf(ruleSizes, fmt.Sprint("byte ", c.Offset), "found a spare %q chunk, expected one of its kind", c.ID)
		case c.ID == dbmdID:
			err = d.readDBMD(c)
		case c.ID == riff.BextID:
			err = d.readBext(c)
		case !understood:
			d.keep(chunkKind, "", fmt.Sprintf("the %q chunk", c.ID), &remnant{Blob: d.file.Section(c), owner: c.ID})
		}
		if err != nil {
			if err = d.salvage(d.fault(fmt.Sprintf("%s at byte %d", c.ID, c.Offset), err)); err != nil {
				return err
			}
		}
	}
	return nil
}

func isUnderstood(id string) bool {
	switch id {
	case riff.FormatID, riff.DataID, riff.BextID, axmlID, bxmlID, chnaID, dbmdID:
		return true
	}
	return false
}

func (d *decoder) readDBMD(c riff.Chunk) error {
	payload, err := d.file.Bytes(c, dbmd.MaxSize)
	if err != nil {
		return err
	}
	chunk, err := dbmd.Parse(payload)
	if err != nil {
		return err
	}
	chunk.Apply(d.scene, d.log)
	if d.findings != nil {
		var repairs bridge.Log
		chunk.Apply(d.scene.Derive(), &repairs)
		d.findings.AddLogged(ruleSizes, fmt.Sprintf("dbmd at byte %d", c.Offset), &repairs, bridge.InputRepaired)
	}
	dbmd.ApplyTracks(d.scene, chunk.Tracks(d.log), d.log)
	if tool := chunk.Tool(); tool != "" {
		d.scene.Origin.Tool = tool
	}
	if residue := chunk.Residue(); residue != nil {
		d.keep(chunkKind, "", "the origin text and encoder settings of the dbmd chunk", &remnant{Blob: bytes.NewReader(residue), owner: dbmdID})
	}
	return nil
}

// readBext takes the start time from bext if the programme gives none.
func (d *decoder) readBext(c riff.Chunk) error {
	bext, err := d.file.Bext()
	if err != nil {
		return err
	}
	switch p := d.doc.DefaultProgramme(); {
	case p == nil || !p.Start.Given():
		d.scene.Start = bext.TimeReference
		for i := 1; i < len(d.scene.Programmes); i++ {
			if d.doc.Programmes[i].Start.Given() {
				d.scene.Programmes[i].Start = new(d.doc.Programmes[i].Start.Samples(d.scene.SampleRate))
			}
		}
	case bext.TimeReference != d.scene.Start && bext.TimeReference != 0:
		d.log.Addf(bridge.InputAssumed, "", "bext starts at sample %d and the programme at %d, which is the start taken", bext.TimeReference, d.scene.Start)
	}
	if d.scene.Origin.Tool == "" {
		d.scene.Origin.Tool = bext.Originator
	}
	d.keep(chunkKind, "", `the "bext" chunk`, &remnant{Blob: d.file.Section(c), owner: c.ID})
	return nil
}
