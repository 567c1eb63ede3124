// Package venue reads the files in which venues describe their loudspeakers:
// the JSON of IEM's AllRADecoder, the three forms of SpatGRIS's XML, and the
// YAML of the EBU ADM Renderer. Each lists speakers with a direction and an
// output number. They differ in where they count from and which way they turn,
// and all become a bridge.Layout in the order of the outputs.
package venue

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/text"
	"github.com/mixbridge/mixbridge/internal/xmldoc"
)

// Limits on a layout file.
const (
	maxSize     = 4 << 20 // bytes; a seventh-order decoder for 256 speakers takes under 1 MiB
	maxYAMLSize = 1 << 19 // bytes; its parser keeps a large node for every value
	maxChannels = 1024
	maxGain     = 1000 // linear, 60 dB
)

// Load reads a layout file, which it recognises by content. The layout is
// named after the file. Outputs that the file skips have Gain 0, and every
// guess is logged.
func Load(path string, log *bridge.Log) (bridge.Layout, error) {
	f, err := os.Open(path)
	if err != nil {
		return bridge.Layout{}, err
	}
	data, err := io.ReadAll(io.LimitReader(f, maxSize+1))
	if err = errors.Join(err, f.Close()); err != nil {
		return bridge.Layout{}, err
	}
	return parse(path, data, log)
}

func parse(path string, data []byte, log *bridge.Log) (bridge.Layout, error) {
	if len(data) > maxSize {
		return bridge.Layout{}, bridge.NotSupported(path, "", "found over %d bytes, expected a speaker layout, which is smaller", maxSize)
	}
	r := &rig{path: path, name: strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)), log: log}
	var err error
	if xmldoc.RootName(data) != "" {
		err = r.readSpatGRIS(data)
	} else {
		err = r.readText(data)
	}
	if err != nil {
		return bridge.Layout{}, err
	}
	return r.layout()
}

func (r *rig) readText(raw []byte) error {
	data, guessed, err := text.ReadAll(bytes.NewReader(raw), maxSize, "text")
	if err != nil {
		return r.malformed("", "%w", err)
	}
	if guessed {
		r.assume("%s", text.GuessNote)
	}
	// YAML may be written as JSON, so the key decides between the two.
	lower := bytes.ToLower(data)
	if bytes.Contains(lower, []byte(`"loudspeakerlayout"`)) ||
		bytes.HasPrefix(bytes.TrimSpace(data), []byte("{")) && bytes.Contains(lower, []byte(`"decoder"`)) {
		return r.readIEM(data)
	}
	if bytes.Contains(lower, []byte("speakers")) {
		return r.readEAR(data)
	}
	return r.unknown("no list of speakers")
}

func (r *rig) unknown(found string) error {
	return bridge.NotSupported(r.path, "", "found %s, expected IEM AllRADecoder JSON, a SpatGRIS speaker setup or EAR speakers YAML", found)
}

func (r *rig) malformed(place, format string, args ...any) error {
	return bridge.Malformed(r.path, place, format, args...)
}

func (r *rig) assume(format string, args ...any) {
	r.log.Add(bridge.InputAssumed, bridge.Event{Element: filepath.Base(r.path), Detail: fmt.Sprintf(format, args...)})
}
