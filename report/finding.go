package report

import (
	"encoding/json"
	"io"
	"strings"
)

// A Finding is a value that this package can present.
type Finding interface {
	// WriteText writes it for a terminal.
	WriteText(io.Writer) error
	// WriteJSON writes it as one indented JSON value.
	WriteJSON(io.Writer) error
}

func writeJSON(w io.Writer, finding Finding) error {
	data, err := marshal(finding)
	if err == nil {
		_, err = io.WriteString(w, data)
	}
	return err
}

// marshal also escapes the controls that JSON allows raw, since it is often
// printed on a terminal.
func marshal(finding Finding) (string, error) {
	data, err := json.MarshalIndent(finding, "", "  ")
	var out strings.Builder
	for line := range strings.SplitSeq(string(data), "\n") {
		out.WriteString(Printable(line) + "\n")
	}
	return out.String(), err
}
