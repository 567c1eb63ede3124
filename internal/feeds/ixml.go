package feeds

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"math"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/pcm"
)

const (
	// ChunkID identifies the iXML chunk.
	ChunkID = "iXML"
	// maxChunk is the greatest size of one that is read, in bytes.
	maxChunk = 1 << 20
	// maxACN is the last component of order 31.
	maxACN = 1023
)

// A Label is what one file says of itself.
type Label struct {
	Layout, Title, Language string
	FrameRate               bridge.Rate // zero when unknown
	DropFrame               bool
	// Feeds has one entry for each channel of the file.
	Feeds []Feed
}

type ixml struct {
	XMLName  xml.Name `xml:"BWFXML"`
	Version  string   `xml:"IXML_VERSION"`
	Project  string   `xml:"PROJECT,omitempty"`
	Note     string   `xml:"NOTE"`
	Speed    *speed   `xml:"SPEED"`
	Count    int      `xml:"TRACK_LIST>TRACK_COUNT"`
	Tracks   []track  `xml:"TRACK_LIST>TRACK"`
	Layout   string   `xml:"MIXBRIDGE>LAYOUT"`
	Language string   `xml:"MIXBRIDGE>LANGUAGE,omitempty"`
	Feeds    []Feed   `xml:"MIXBRIDGE>FEED"`
}

type speed struct {
	Rate string `xml:"TIMECODE_RATE"`
	Flag string `xml:"TIMECODE_FLAG"`
}

type track struct {
	Channel    int    `xml:"CHANNEL_INDEX"`
	Interleave int    `xml:"INTERLEAVE_INDEX"`
	Name       string `xml:"NAME"`
}

func (l Label) marshal() ([]byte, error) {
	x := ixml{
		Version: "2.10", Project: l.Title, Note: fmt.Sprintf("Layout %s. Channel order: %s.", l.Layout, Order(l.Feeds)),
		Count: len(l.Feeds), Layout: l.Layout, Language: l.Language, Feeds: l.Feeds,
	}
	if l.FrameRate.Known() {
		x.Speed = &speed{fmt.Sprintf("%d/%d", l.FrameRate.Num, l.FrameRate.Den), "NDF"}
		if l.DropFrame {
			x.Speed.Flag = "DF"
		}
	}
	for i, f := range l.Feeds {
		x.Tracks = append(x.Tracks, track{f.Number, i + 1, f.Name})
	}
	b, err := xml.MarshalIndent(x, "", " ")
	b = append([]byte(xml.Header), b...)
	// Some readers forget the pad byte after a chunk of odd length.
	return append(b, "\n\n"[len(b)%2:]...), err
}

// Read returns the label that Write gave a file. It is nil if there is none, or
// if another program has since changed the number of channels.
func Read(w *pcm.WAV) *Label {
	chunk, ok := w.File.Find(ChunkID)
	if !ok {
		return nil
	}
	b, err := w.File.Bytes(chunk, maxChunk)
	if err != nil {
		return nil
	}
	return parse(b, w.Sound.Channels)
}

func parse(b []byte, channels int) *Label {
	var x ixml
	if !bytes.Contains(b, []byte("<MIXBRIDGE>")) || xml.Unmarshal(b, &x) != nil || len(x.Feeds) != channels || !Coherent(x.Feeds) {
		return nil
	}
	for _, f := range x.Feeds {
		known := f.Speaker == "" || f.Speaker.BS2051() != ""
		placed := math.Abs(f.Azimuth) <= 360 && math.Abs(f.Elevation) <= 90
		if !known || !placed || f.ACN != nil && (*f.ACN < 0 || *f.ACN > maxACN) {
			return nil
		}
	}
	l := &Label{Layout: x.Layout, Title: x.Project, Language: x.Language, Feeds: x.Feeds}
	if x.Speed != nil {
		l.FrameRate, _ = bridge.ParseRate(x.Speed.Rate) // an unreadable rate is unknown
		l.DropFrame = l.FrameRate.Known() && x.Speed.Flag == "DF"
	}
	return l
}
