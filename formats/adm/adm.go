// Package adm reads and writes masters in the Audio Definition Model (ITU-R
// BS.2076), stored in WAV files (ITU-R BS.2088).
//
// Such a file has three parts: interleaved audio; an XML document, in the axml
// or bxml chunk, that says what there is to play and where; and the chna
// table, the only link between the document and the tracks. The document is a
// graph: programmes reach objects, objects pair track UIDs with the channels
// of a pack, and channels hold timed blocks. Decoding walks the graph into a
// flat scene. Encoding builds a fresh graph in one of two dialects, since no
// one file suits both camps: "dolby", the Dolby Atmos Master ADM Profile, and
// "bs2076", which follows the standard strictly.
package adm

import (
	"os"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/admxml"
	"github.com/mixbridge/mixbridge/internal/riff"
)

const (
	formatName    = "adm"
	dolbyProfile  = "dolby"
	strictProfile = "bs2076"
	auto          = "auto" // the default of every setting
)

// Identifiers of chunks.
const (
	axmlID = "axml"
	bxmlID = "bxml"
	chnaID = "chna"
	dbmdID = "dbmd"
)

// Format is ADM in a RIFF, RF64 or BW64 file.
var Format = bridge.Format{
	Name:       formatName,
	Summary:    "Audio Definition Model in a WAV file (ITU-R BS.2076), Dolby Atmos masters included",
	Extensions: []string{".wav"},
	Profiles:   []string{dolbyProfile, strictProfile},
	Settings: []bridge.Setting{{
		Name:   signatureSetting,
		Usage:  "how an ADM file begins: auto is RIFF, or RF64 from 4 GiB; others report that Dolby's Conversion Tool refuses bw64 (not tried)",
		Values: signatures,
	}, {
		Name:   versionSetting,
		Usage:  "the version of BS.2076 in the bs2076 profile: auto is 1 unless the mix needs 2, of which the EBU's renderer warns",
		Values: versions,
	}},
	Detect: detect,
	Decode: decode,
	Limits: limits,
	Encode: encode,

	Checks:   []string{dolbyProfile, strictProfile},
	Rules:    rules,
	Validate: validate,
}

// maxNoteSize bounds an axml chunk that is parsed just to see whether it is ADM.
const maxNoteSize = 64 << 10

// detect looks at the index of chunks, since the ADM usually follows the audio.
func detect(in bridge.Input) bool {
	if in.Folder || !riff.Sniff(in.Head) {
		return false
	}
	f, size, err := open(in.Path)
	if err != nil {
		return false
	}
	defer func() { _ = f.Close() }()
	file, _ := riff.Open(f, size) // a damaged file still has an index
	if file == nil {
		return false
	}
	if _, ok := file.Find(bxmlID); ok {
		return true
	}
	if rows, err := readCHNA(file); err != nil || len(rows) > 0 {
		return true
	}
	chunk, ok := file.Find(axmlID)
	if !ok || chunk.Size == 0 || chunk.Size > maxNoteSize {
		return chunk.Size > 0
	}
	// Broadcast WAV files also use axml for such things as an ISRC.
	doc, err := admxml.Read(file.Section(chunk), nil)
	return err != nil || doc.Format != nil
}

func open(path string) (*os.File, int64, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, 0, err
	}
	info, err := f.Stat()
	if err != nil {
		_ = f.Close()
		return nil, 0, err
	}
	return f, info.Size(), nil
}
