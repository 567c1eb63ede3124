package batch

import (
	"errors"
	"fmt"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/formats/wav"
)

// The formats that a batch must tell apart.
const (
	admFormat  = "adm"
	iabFormat  = "iab"
	imfFormat  = "imf-iab"
	rplFormat  = "rpl"
	damfFormat = "damf"
	dmlFormat  = "dml"
	dcpFormat  = "dcp"
	wavFormat  = "wav"
)

// What is added to the name of an output for that of its report.
const (
	reportSuffix  = ".report.json"
	refusalSuffix = ".refused.json"
)

// mostClashes bounds those that are listed.
const mostClashes = 20

// A target says how outputs are named. An output of many files gets a folder
// of its own, so its companions cannot meet those of another.
type target struct {
	suffix string // of the file or the folder
	folder bool
	// main ends the name of the main file in the folder. It is empty if the
	// folder is itself the master.
	main string
}

func newTarget(format bridge.Format, settings map[string]string) target {
	switch {
	case settings[wav.StemsSetting] == "true":
		return target{suffix: ".stems", folder: true}
	case format.Name == admFormat, format.Name == wavFormat:
		return target{suffix: ".wav"}
	case format.Name == iabFormat, format.Name == imfFormat:
		return target{suffix: ".mxf"}
	case len(format.Extensions) == 0:
		return target{suffix: "." + format.Name, folder: true}
	}
	return target{suffix: "." + format.Name, folder: true, main: format.Extensions[0]}
}

// stem returns the name of an output without its folder and suffix.
func (t target) stem(output string) string { return strings.TrimSuffix(path.Base(output), t.suffix) }

// mainFile returns what is opened to read an output.
func (t target) mainFile(output string) string {
	if t.main == "" {
		return output
	}
	return path.Join(output, t.stem(output)+t.main)
}

// legible makes a name fit for JSON and for a bag's manifest.
func legible(name string) string { return strings.ToValidUTF8(name, "_") }

// fold gives the same text for names that some file system takes as one.
func fold(name string) string { return norm.NFC.String(cases.Fold().String(legible(name))) }

// A namespace holds the names in one output folder, with the source of each.
type namespace map[string]string

// clashes gathers the names that two sources would share.
type clashes struct {
	listed []error
	count  int
}

// claim takes names for a source.
func (c *clashes) claim(taken namespace, source string, names ...string) {
	for _, name := range names {
		key := fold(path.Base(name))
		if other, ok := taken[key]; ok {
			if c.count++; c.count <= mostClashes {
				c.listed = append(c.listed, fmt.Errorf("%q and %q would share the output name %q", other, source, name))
			}
			return
		}
		taken[key] = source
	}
}

func (c *clashes) err() error {
	if c.count == 0 {
		return nil
	}
	if c.count > mostClashes {
		c.listed = append(c.listed, fmt.Errorf("and %d more", c.count-mostClashes))
	}
	return errors.Join(append(c.listed, errors.New("nothing was converted: rename or move one source of each pair"))...)
}

// relative takes folders off the paths in a message, so that it reads the same
// wherever the collection lies.
func relative(message string, folders ...string) string {
	const separator = string(filepath.Separator)
	// One folder may lie inside another.
	slices.SortFunc(folders, func(a, b string) int { return len(b) - len(a) })
	for _, folder := range folders {
		if filepath.Dir(folder) != folder {
			message = strings.NewReplacer(folder+separator, "", folder, ".").Replace(message)
		}
	}
	return message
}
