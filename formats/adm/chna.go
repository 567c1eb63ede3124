package adm

import (
	"encoding/binary"
	"fmt"
	"strings"

	"github.com/mixbridge/mixbridge/internal/admxml"
	"github.com/mixbridge/mixbridge/internal/riff"
	"github.com/mixbridge/mixbridge/internal/text"
)

// The layout of chna (BS.2088): two counts, then rows.
const (
	chnaHeaderSize = 4
	chnaRowSize    = 40
	maxCHNASize    = chnaHeaderSize + chnaRowSize<<16
)

// silentUID stands for a channel that has no track.
const silentUID = "ATU_00000000"

// A row of chna puts a UID on a track.
type row struct {
	track  int // from 0
	uid    string
	format string // an audioTrackFormatID or, from BS.2076-2, an audioChannelFormatID and "_00"
	pack   string
}

// readCHNA returns the rows in use. It ignores the counts, which say nothing
// that the rows do not.
func readCHNA(file *riff.File) ([]row, error) {
	chunk, ok := file.Find(chnaID)
	if !ok {
		return nil, nil
	}
	data, err := file.Bytes(chunk, maxCHNASize)
	if err != nil {
		return nil, err
	}
	field := func(b []byte) string { return strings.TrimSpace(text.Field(b)) }
	var rows []row
	for b := data[min(chnaHeaderSize, len(data)):]; len(b) >= chnaRowSize; b = b[chnaRowSize:] {
		if track := int(binary.LittleEndian.Uint16(b)); track > 0 {
			rows = append(rows, row{track - 1, field(b[2:14]), field(b[14:28]), field(b[28:39])})
		}
	}
	return rows, nil
}

func marshalCHNA(rows []row) []byte {
	data := make([]byte, chnaHeaderSize+chnaRowSize*len(rows))
	tracks := map[int]bool{}
	for i, r := range rows {
		tracks[r.track] = true
		b := data[chnaHeaderSize+chnaRowSize*i:]
		binary.LittleEndian.PutUint16(b, uint16(r.track+1))
		copy(b[2:14], r.uid)
		copy(b[14:28], r.format)
		copy(b[28:39], r.pack)
	}
	binary.LittleEndian.PutUint16(data, uint16(len(tracks)))
	binary.LittleEndian.PutUint16(data[2:], uint16(len(rows)))
	return data
}

func uidOf(number int) string { return fmt.Sprintf("ATU_%08x", number) }

// objectsOfRows makes the objects that a file with chna alone implies: one for
// each use of a pack.
func objectsOfRows(rows []row) []*admxml.Object {
	type use struct {
		object  *admxml.Object
		formats map[string]bool
	}
	var objects []*admxml.Object
	uses := map[string]use{}
	for _, r := range rows {
		pack, format := admxml.Key(r.pack), admxml.Key(r.format)
		if len(format) >= 11 {
			format = format[3:11] // the digits that a channel and its track format share
		}
		u, ok := uses[pack]
		if !ok || u.formats[format] {
			u = use{&admxml.Object{Header: admxml.Header{ID: objectID(firstID + len(objects))}}, map[string]bool{}}
			if pack != "" {
				u.object.Packs = []string{r.pack}
			}
			uses[pack], objects = u, append(objects, u.object)
		}
		u.formats[format] = true
		u.object.UIDs = append(u.object.UIDs, r.uid)
	}
	return objects
}

// firstID is the lowest number of a file's own elements; those below belong
// to the common definitions.
const firstID = 0x1001

func objectID(number int) string { return fmt.Sprintf("AO_%04x", number) }
