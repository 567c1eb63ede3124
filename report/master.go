package report

import (
	"fmt"
	"strings"

	"github.com/mixbridge/mixbridge/bridge"
)

// A Master is one side of a conversion or a comparison, in brief.
type Master struct {
	Summary
	Beds     int `json:"beds"`
	Channels int `json:"channels"`
	Objects  int `json:"objects"`
	Fields   int `json:"fields"`
	// Files and Tracks hold checksums, where they were asked for.
	Files  []File  `json:"files,omitempty"`
	Tracks []Track `json:"tracks,omitempty"`
}

// A File is a file that was read or written.
type File struct {
	// Name is relative to the folder of the master's main file.
	Name   string `json:"name"`
	Bytes  int64  `json:"bytes"`
	SHA256 string `json:"sha256"`
}

// A Track is the checksum of a whole stored track, before any gain, as 24-bit
// little-endian samples.
type Track struct {
	Track  int    `json:"track"` // from 1
	SHA256 string `json:"sha256"`
}

// NewMaster sums up a scene.
func NewMaster(path string, scene *bridge.Scene) Master {
	m := Master{Summary: summarise(path, scene), Beds: len(scene.Beds), Objects: len(scene.Objects), Fields: len(scene.Fields)}
	for _, bed := range scene.Beds {
		m.Channels += len(bed.Channels)
	}
	return m
}

// Summary is what is said first of any master.
type Summary struct {
	Path        string `json:"path"`
	Format      string `json:"format"`
	Profile     string `json:"profile"`
	SampleRate  int    `json:"sampleRate"`
	Samples     int64  `json:"samples"`
	StartSample int64  `json:"startSample"`
	// FrameRate is "24" or "24000/1001"; nil when unknown.
	FrameRate *string `json:"frameRate"`
}

func summarise(path string, scene *bridge.Scene) Summary {
	return Summary{
		Path: path, Format: scene.Origin.Format, Profile: scene.Origin.Profile,
		SampleRate: scene.SampleRate, Samples: scene.Length, StartSample: scene.Start, FrameRate: rateText(scene.FrameRate),
	}
}

func rateText(rate bridge.Rate) *string {
	if !rate.Known() {
		return nil
	}
	return new(rate.String())
}

func (s Summary) clock(samples int64) string {
	return (&bridge.Scene{SampleRate: s.SampleRate}).Clock(samples)
}

// kind returns "iab (dolby)".
func (s Summary) kind() string {
	if s.Profile == "" {
		return s.Format
	}
	return fmt.Sprintf("%s (%s)", s.Format, s.Profile)
}

// fps words the result of rateText.
func fps(text *string) string {
	if text == nil {
		return "no frame rate"
	}
	rate, _ := bridge.ParseRate(*text) // an unreadable one shows as unknown
	return rate.Decimal() + " fps"
}

func (m Master) describe() string {
	return fmt.Sprintf("%s, %s, %d Hz, %s, %s", m.kind(), m.clock(m.Samples), m.SampleRate, fps(m.FrameRate), m.holds())
}

func (m Master) holds() string {
	var parts []string
	if m.Beds > 0 {
		parts = append(parts, fmt.Sprintf("%s with %s", count(m.Beds, "bed"), count(m.Channels, "channel")))
	}
	if m.Objects > 0 {
		parts = append(parts, count(m.Objects, "object"))
	}
	if m.Fields > 0 {
		parts = append(parts, count(m.Fields, "sound field"))
	}
	if len(parts) == 0 {
		return "no sound"
	}
	return strings.Join(parts, ", ")
}
