package dml

import (
	"cmp"
	"encoding/json"
	"encoding/xml"
	"fmt"
	"slices"

	"github.com/mixbridge/mixbridge/bridge"
)

// besideTarget names the processing instruction that records an audio version
// which DML cannot list.
const besideTarget = "mixbridge-beside"

// A document is the content of a .dml file.
type document struct {
	bridge.Show
	audio []audio
	// unknown describes what the file holds that is not DML.
	unknown []string
}

// An audio is one audio element, or a version that travels beside them.
type audio struct {
	name, language string
	rate           bridge.Rate
	channels       []channel
	// beside, unless empty, is the layout of a version that DML cannot list. Its
	// channels have no words, since the files say what they are.
	beside string
	place  string
}

type channel struct {
	word, path string
	// file is where it lies on the disk; empty if it was not found.
	file string
}

type besideRecord struct {
	// Number is its place among all the audio, from 1.
	Number   int      `json:"number"`
	Name     string   `json:"name"`
	Language string   `json:"language"`
	Rate     string   `json:"pictureframerate"`
	Layout   string   `json:"layout"`
	Files    []string `json:"files"`
}

// The elements, in the order of the schema.
type (
	showXML struct {
		XMLName     xml.Name        `xml:"show"`
		Videos      []videoXML      `xml:"video"`
		Audio       []audioXML      `xml:"audio"`
		Subtitles   []subtitlesXML  `xml:"subtitles"`
		Information *informationXML `xml:"information"`
	}
	videoXML struct {
		Name       string      `xml:"videoname"`
		Rate       string      `xml:"framerate"`
		Count      int64       `xml:"framecount"`
		Resolution int         `xml:"resolution,omitempty"`
		Depth      int         `xml:"colorbitdepth,omitempty"`
		Previews   []string    `xml:"preview"`
		Frames     []framesXML `xml:"frames"`
	}
	framesXML struct {
		Eye       string        `xml:"stereoscopic,omitempty"`
		Sequences []sequenceXML `xml:"framesequence"`
	}
	sequenceXML struct {
		Path  string `xml:"path"`
		First int64  `xml:"firstframe"`
		Last  int64  `xml:"lastframe"`
	}
	audioXML struct {
		Name     string       `xml:"audioname"`
		Rate     string       `xml:"pictureframerate"`
		Language string       `xml:"language"`
		Channels []channelXML `xml:"channel"`
	}
	channelXML struct {
		Speaker string `xml:"speaker"`
		Path    string `xml:"path"`
	}
	subtitlesXML struct {
		Path     string `xml:"path"`
		Language string `xml:"language"`
	}
	informationXML struct {
		Producer    string `xml:"producer,omitempty"`
		Copyright   string `xml:"copyright,omitempty"`
		Published   string `xml:"publicationdate,omitempty"`
		Description string `xml:"description,omitempty"`
	}
)

// marshal signs the file after its root element, since DML Creator loads an
// empty show if anything comes before.
func (d *document) marshal(version string) ([]byte, error) {
	var show showXML
	for _, v := range d.Videos {
		show.Videos = append(show.Videos, videoElement(v))
	}
	var tail []byte
	for i, a := range d.audio {
		x := audioXML{Name: a.name, Rate: a.rate.Decimal(), Language: cmp.Or(a.language, unknownLanguage)}
		record := besideRecord{Number: i + 1, Name: x.Name, Language: x.Language, Rate: x.Rate, Layout: a.beside}
		for _, c := range a.channels {
			x.Channels, record.Files = append(x.Channels, channelXML{c.word, c.path}), append(record.Files, c.path)
		}
		if a.beside == "" {
			show.Audio = append(show.Audio, x)
			continue
		}
		b, err := json.Marshal(record) // which escapes >, so nothing ends the instruction early
		if err != nil {
			return nil, err
		}
		tail = fmt.Appendf(tail, "<?%s %s?>\n", besideTarget, b)
	}
	for _, s := range d.Subtitles {
		show.Subtitles = append(show.Subtitles, subtitlesXML{s.Path, cmp.Or(s.Language, unknownLanguage)})
	}
	if c := d.Credits; c != (bridge.Credits{}) {
		show.Information = &informationXML{c.Producer, c.Copyright, c.Published, c.Description}
	}
	b, err := xml.MarshalIndent(show, "", "  ")
	return fmt.Appendf(nil, "%s%s\n%s<?mixbridge version=%q?>\n", xml.Header, b, tail, version), err
}

func videoElement(v bridge.Video) videoXML {
	x := videoXML{Name: v.Name, Rate: v.FrameRate.Decimal(), Resolution: v.Resolution, Depth: v.BitDepth, Previews: previews(v)}
	for _, eye := range eyes {
		frames := framesXML{Eye: eye}
		for _, s := range v.Sequences {
			if s.Eye == eye {
				frames.Sequences = append(frames.Sequences, sequenceXML{s.Pattern, s.First, s.Last})
			}
		}
		if x.Count += frameCount(v, eye); frames.Sequences != nil {
			x.Frames = append(x.Frames, frames)
		}
	}
	return x
}

const leftEye, rightEye = "left", "right"

var eyes = []string{"", leftEye, rightEye}

func previews(v bridge.Video) []string {
	return slices.DeleteFunc(append([]string{v.Preview}, v.OtherPreviews...), func(p string) bool { return p == "" })
}

// frameCount returns the frames that a video lists for one eye.
func frameCount(v bridge.Video, eye string) (n int64) {
	for _, s := range v.Sequences {
		if s.Eye == eye {
			n += s.Last - s.First + 1
		}
	}
	return n
}

// duration returns the length of a video in frames.
func duration(v bridge.Video) int64 {
	return max(frameCount(v, ""), frameCount(v, leftEye), frameCount(v, rightEye))
}
