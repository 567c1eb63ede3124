package adm

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/admxml"
	"github.com/mixbridge/mixbridge/internal/blockstore"
	"github.com/mixbridge/mixbridge/internal/pcm"
	"github.com/mixbridge/mixbridge/internal/riff"
	"github.com/mixbridge/mixbridge/internal/text"
)

// A decoder turns one file into a scene.
type decoder struct {
	ctx     context.Context
	path    string
	options bridge.DecodeOptions
	log     *bridge.Log
	scene   *bridge.Scene
	file    *riff.File
	xmlID   string // the chunk that holds the document
	doc     *admxml.Document
	dolby   bool // the document follows the Dolby profile
	partial bool // the metadata is salvaged, and may lack its end
	origin  *origin

	channelReader
	graph
	walk
	audit
}

func decode(ctx context.Context, path string, options bridge.DecodeOptions, log *bridge.Log) (*bridge.Scene, error) {
	f, size, err := open(path)
	if err != nil {
		return nil, err
	}
	scene, err := decodeFrom(ctx, f, size, path, options, log)
	if err != nil {
		return nil, errors.Join(err, f.Close())
	}
	scene.OnClose(f)
	return scene, nil
}

func newDecoder(ctx context.Context, path string, options bridge.DecodeOptions, log *bridge.Log) *decoder {
	scene := &bridge.Scene{Origin: bridge.Origin{Format: formatName, Profile: strictProfile, Files: []string{path}}}
	d := &decoder{ctx: ctx, path: path, options: options, log: log, scene: scene, origin: &origin{}}
	d.store = &blockstore.Store{}
	scene.OnClose(d.store)
	return d
}

func decodeFrom(ctx context.Context, r io.ReaderAt, size int64, path string, options bridge.DecodeOptions, log *bridge.Log) (*bridge.Scene, error) {
	d := newDecoder(ctx, path, options, log)
	err := d.readContainer(r, size)
	if err == nil {
		err = d.readMetadata()
	}
	if err != nil {
		return nil, errors.Join(err, d.scene.Close())
	}
	if d.partial {
		pcm.Rescue(d.scene, log)
	}
	d.keepDocument()
	d.origin.scene = d.scene.Derive()
	return d.scene, nil
}

func (d *decoder) readMetadata() error {
	for _, step := range []func() error{d.readDocument, d.checkEnd, d.checkDocument, d.index, d.readProgrammes, d.readChunks} {
		if err := step(); err != nil {
			return err
		}
	}
	return nil
}

// fault wraps an error that comes from the file's bytes.
func (d *decoder) fault(place string, err error) error {
	if errors.Is(err, errors.ErrUnsupported) {
		return bridge.NotSupported(d.path, place, "%w", err)
	}
	return bridge.Malformed(d.path, place, "%w", err)
}

// place names a line of the document. Line 0 is an element that chna implies.
func (d *decoder) place(line int) string {
	if line == 0 {
		return chnaID
	}
	return fmt.Sprintf("%s line %d", d.xmlID, line)
}

func (d *decoder) malformed(line int, format string, args ...any) error {
	return bridge.Malformed(d.path, d.place(line), format, args...)
}

func (d *decoder) readContainer(r io.ReaderAt, size int64) error {
	file, err := riff.Open(r, size)
	if _, cut := errors.AsType[*riff.CutError](err); cut && d.options.Salvage {
		d.log.Addf(bridge.InputDamaged, "", "%v", err)
		d.findings.Addf(ruleCut, "the file", "%v", err)
	} else if cut {
		return d.fault("", fmt.Errorf("%w (--salvage converts what is whole)", err))
	} else if err != nil {
		return d.fault("", err)
	}
	sound, err := file.Sound()
	if err != nil {
		return d.fault("", err)
	}
	for _, repair := range file.Repairs {
		d.log.Addf(bridge.InputRepaired, "", "%v", repair)
		d.findings.Addf(ruleSizes, fmt.Sprint("byte ", repair.Offset), "%s", repair.Message)
	}
	// Damage after the audio may have taken metadata with it.
	if n := len(file.Chunks); file.Doubt != nil && d.options.Salvage && d.findings == nil {
		_, described := file.Find(axmlID)
		_, indexed := file.Find(chnaID)
		d.partial = !described || !indexed || file.Chunks[n-1].ID == chnaID
	}
	d.file = file
	d.scene.SampleRate, d.scene.Length, d.scene.Origin.BitDepth = sound.SampleRate, sound.Frames, sound.Bits
	options := d.options
	options.Salvage = options.Salvage && d.findings == nil // the caller of Validate looks for damage
	d.scene.Audio = pcm.NewAudio(options, d.log, pcm.WAVRegion(d.path, r, sound))
	return nil
}

// openXML returns the text of the document, or nil if the file has none.
func (d *decoder) openXML() (io.Reader, error) {
	if chunk, ok := d.file.Find(axmlID); ok && chunk.Size > 0 {
		d.xmlID = axmlID
		return d.file.Section(chunk), nil
	}
	chunk, ok := d.file.Find(bxmlID)
	if !ok {
		return nil, nil
	}
	d.xmlID = bxmlID
	r := d.file.Section(chunk)
	var method uint16
	if err := binary.Read(r, binary.LittleEndian, &method); err != nil {
		return nil, fmt.Errorf("found %d bytes, expected a compression type and XML", chunk.Size)
	}
	switch method {
	case 0:
		return r, nil
	case 1:
		return admxml.Inflate(r)
	}
	return nil, fmt.Errorf("found compression type %d, expected 0 (none) or 1 (gzip): %w", method, errors.ErrUnsupported)
}

func (d *decoder) readDocument() error {
	d.doc, d.channels = &admxml.Document{}, map[*admxml.Channel]*channel{}
	r, err := d.openXML()
	if err != nil {
		return d.fault(d.xmlID, err)
	}
	if r == nil {
		d.dolby = d.profile == dolbyProfile
		return nil
	}
	err = d.parse(r)
	if at, ok := errors.AsType[*admxml.Error](err); ok {
		if err = d.fault(d.place(at.Line), at.Err); d.findings == nil && !pastLimit(at) && d.salvage(err) == nil {
			err = d.salvageDocument(at.Line)
		}
	}
	if err != nil {
		return err
	}
	if d.doc.GuessedEncoding {
		d.log.Addf(bridge.InputAssumed, "", text.GuessNote)
	}
	if d.dolby = d.profile == dolbyProfile || d.profile == "" && d.followsDolby(); d.dolby {
		d.scene.Origin.Profile = dolbyProfile
	}
	return nil
}

// parse reads a document, and forgets any earlier attempt.
func (d *decoder) parse(r io.Reader) (err error) {
	d.channelReader = channelReader{store: d.store, channels: map[*admxml.Channel]*channel{}}
	d.doc, err = admxml.Read(r, d.addBlock)
	return err
}

// followsDolby recognises the profile, which no file declares, by its stream
// formats: they name a pack as well as a channel, which BS.2076 forbids.
func (d *decoder) followsDolby() bool {
	if len(d.doc.Programmes) != 1 || d.sawPolar {
		return false
	}
	_, hasDBMD := d.file.Find(dbmdID)
	return hasDBMD && d.doc.Version == "" && d.doc.Programmes[0].Name == dolbyTitle ||
		slices.ContainsFunc(d.doc.Streams, func(s *admxml.Stream) bool { return s.Pack != "" && s.Channel != "" })
}
