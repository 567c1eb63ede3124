// Package bagit writes the tag files of a BagIt bag (RFC 8493). A bag is a
// folder whose payload lies under data/. Beside that, a manifest gives the
// checksum of every payload file, a tag manifest does the same for the other
// files, and a two-line declaration says that the folder is a bag.
package bagit

import (
	"fmt"
	"io"
	"strings"
	"time"
	"unicode/utf8"
)

// The names of a bag's parts.
const (
	Payload     = "data"
	Declaration = "bagit.txt"
	Info        = "bag-info.txt"
	Manifest    = "manifest-sha256.txt"
	TagManifest = "tagmanifest-sha256.txt"
)

// WriteDeclaration writes the content of Declaration (section 2.1.1).
func WriteDeclaration(w io.Writer) error {
	_, err := io.WriteString(w, "BagIt-Version: 1.0\nTag-File-Character-Encoding: UTF-8\n")
	return err
}

// WriteInfo writes the content of Info (section 2.2.2), for a payload of so
// many bytes in so many files.
func WriteInfo(w io.Writer, agent string, date time.Time, bytes, files int64) error {
	_, err := fmt.Fprintf(w, "Bag-Software-Agent: %s\nBagging-Date: %s\nPayload-Oxum: %d.%d\n", agent, date.UTC().Format(time.DateOnly), bytes, files)
	return err
}

// escape encodes what section 2.1.3 demands, and nothing else.
var escape = strings.NewReplacer("%", "%25", "\r", "%0D", "\n", "%0A")

// WriteEntry writes a line of either manifest, in the form that sha256sum reads
// too. The path starts from the bag's folder and has forward slashes.
func WriteEntry(w io.Writer, sha256, path string) error {
	if !utf8.ValidString(path) {
		return fmt.Errorf("found the name %+q, expected UTF-8 in a bag", path)
	}
	_, err := fmt.Fprintf(w, "%s  %s\n", sha256, escape.Replace(path))
	return err
}
