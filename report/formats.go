package report

import (
	"io"
	"strings"

	"github.com/mixbridge/mixbridge/bridge"
)

// A FormatList says which formats there are.
type FormatList struct {
	Schema  int      `json:"schema"`
	Formats []Format `json:"formats"`
}

// A Format is one entry of a FormatList.
type Format struct {
	Name       string   `json:"name"`
	Summary    string   `json:"summary"`
	Reads      bool     `json:"reads"`
	Writes     bool     `json:"writes"`
	Extensions []string `json:"extensions"`
	Profiles   []string `json:"profiles"`
}

// NewFormatList describes formats.
func NewFormatList(formats []bridge.Format) *FormatList {
	return &FormatList{Schema, each(formats, func(f bridge.Format) Format {
		return Format{
			f.Name, f.Summary, f.Decode != nil, f.Encode != nil,
			append([]string{}, f.Extensions...), append([]string{}, f.Profiles...),
		}
	})}
}

// WriteJSON implements Finding.
func (l *FormatList) WriteJSON(w io.Writer) error { return writeJSON(w, l) }

// WriteText implements Finding.
func (l *FormatList) WriteText(w io.Writer) error {
	const row = "%-8s  %-11s  %-10s  %-19s  %s"
	var p page
	p.linef(row, "FORMAT", "CAN", "ENDINGS", "PROFILES", "WHAT IT IS")
	for _, f := range l.Formats {
		var can []string
		if f.Reads {
			can = append(can, "read")
		}
		if f.Writes {
			can = append(can, "write")
		}
		p.linef(row, f.Name, strings.Join(can, ", "), strings.Join(f.Extensions, " "), strings.Join(f.Profiles, ", "), f.Summary)
	}
	return p.flush(w)
}
