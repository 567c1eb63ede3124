package iab

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"io"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/mxf"
	"github.com/mixbridge/mixbridge/internal/text"
)

// documentsCarry is what an IMF wrapper has a place for, in its label and in
// the two documents that Dolby's files embed.
const documentsCarry = bridge.CarriesTitle | bridge.CarriesLanguage | bridge.CarriesNames | bridge.CarriesGroups |
	bridge.CarriesStart | bridge.CarriesFFOA | bridge.CarriesPlayback | bridge.CarriesHeadphones

// The kinds of extra that come from an IMF wrapper.
const (
	// extraDescriptor is a descriptorRest as JSON.
	extraDescriptor = "imf-descriptor"
	// extraDolby is the residue of Dolby's metadata.
	extraDolby = "dbmd"
	// extraDocument is an embedded document, whole. It describes the source as
	// it was, so it is never written back.
	extraDocument = "document"
)

func wrapperHolds(extra bridge.Extra) bool {
	return extra.Kind == extraDescriptor || extra.Kind == extraDolby
}

// descriptorRest is what an IMF descriptor says that the scene does not model.
type descriptorRest struct {
	TitleVersion, Content, UseClass string
	AlignmentLevel                  int8
	ImageRate                       mxf.Rational // zero if it is the frame rate
}

func (s *stream) describeLabel(scene *bridge.Scene) error {
	d := s.wrapper.IMFIAB
	scene.Title, scene.Language = d.Soundfield.Title, d.Soundfield.Language
	rest := descriptorRest{d.Soundfield.TitleVersion, d.Soundfield.Content, d.Soundfield.UseClass, d.AlignmentLevel, d.ImageRate}
	if d.ImageRate.Rate() == scene.FrameRate {
		rest.ImageRate = mxf.Rational{}
	}
	if rest == (descriptorRest{}) {
		return nil
	}
	data, err := json.Marshal(rest)
	scene.Extras = append(scene.Extras, bridge.Extra{
		Format: family, Kind: extraDescriptor, Data: bytes.NewReader(data),
		Description: "the IMF file's title version, kind of mix, reference level or picture rate",
	})
	return err
}

// sniffBytes is how far into a document its root element is looked for.
const sniffBytes = 4096

// readDocuments takes what the scene models from the embedded documents. One
// that cannot be read costs only description, so it is kept as an extra.
func (s *scan) readDocuments(scene *bridge.Scene) error {
	var haveADM, haveDolby bool
	for _, d := range s.documents {
		data := io.NewSectionReader(s.file, d.Offset, d.Length)
		head, err := io.ReadAll(io.NewSectionReader(data, 0, sniffBytes))
		if err != nil {
			return fmt.Errorf("%s: byte %d: %w", s.path, d.Offset, err)
		}
		head = text.Head(head)
		left := fmt.Sprintf("an embedded document (%s)", cmp.Or(d.Description, d.MIMEType, "of no stated kind"))
		switch {
		case !haveDolby && bytes.Contains(head, []byte(dolbyRoot)):
			haveDolby, left = true, "the embedded Dolby metadata"
			if err = s.readDolby(scene, data); err == nil {
				continue
			}
		case !haveADM && (bytes.Contains(head, []byte(admRoot)) || bytes.Contains(head, []byte(admFormat))):
			haveADM, left = true, "the embedded ADM document"
			var whole bool
			if whole, err = s.readADM(scene, data); whole {
				continue
			} else if err == nil {
				left += ", apart from its names, title, language and start time"
			}
		}
		if err != nil {
			s.log.Addf(bridge.ExtraLost, "", "%s, at byte %d, cannot be read: %v", left, d.Offset, err)
		}
		scene.Extras = append(scene.Extras, bridge.Extra{Format: family, Kind: extraDocument, Description: left, Data: data})
	}
	return nil
}

// imfWrapper returns the descriptor, and documents made afresh from the scene.
func (p *plan) imfWrapper(options bridge.EncodeOptions) (mxf.Essence, []mxf.Embedded, error) {
	var rest descriptorRest
	var residue []byte
	for _, extra := range p.wrapped {
		data, err := io.ReadAll(extra.Reader())
		if extra.Kind == extraDolby {
			residue = data
		} else if err == nil {
			err = json.Unmarshal(data, &rest)
		}
		if err != nil {
			return nil, nil, fmt.Errorf("reading %s: %w", extra.Description, err)
		}
	}
	scene := p.scene
	descriptor := mxf.IMFIAB{
		SampleRate: mxf.Rational{Num: int32(scene.SampleRate), Den: 1}, Bits: uint32(p.format.BitDepth.Bits()),
		ImageRate: cmp.Or(rest.ImageRate, p.editRate()), AlignmentLevel: rest.AlignmentLevel,
		Soundfield: mxf.Label{Title: scene.Title, TitleVersion: rest.TitleVersion, Content: rest.Content, UseClass: rest.UseClass},
	}
	if asciiName(scene.Language) == scene.Language { // or the ADM alone has it
		descriptor.Soundfield.Language = scene.Language
	}
	adm, err := p.writeADM(mxf.OwnProduct(options.Version).Version)
	if err != nil {
		return nil, nil, err
	}
	dolby, err := p.writeDolby(residue, options.Version)
	document := func(namespace string, data []byte) mxf.Embedded {
		return mxf.Embedded{Document: mxf.Document{MIMEType: "application/xml", Language: "en", Description: namespace}, Data: data}
	}
	return descriptor, []mxf.Embedded{document(admNamespace, adm), document(dolbyNamespace, dolby)}, err
}
