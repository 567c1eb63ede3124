package dml

import (
	"bufio"
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"regexp"
	"slices"
	"strings"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/locate"
	"github.com/mixbridge/mixbridge/internal/text"
)

type checksum [sha256.Size]byte

// take hashes a file. Unlike digest.File it allocates no buffer, which for a
// film's frames would cost more than the hashing.
func (c *checksum) take(ctx context.Context, path string, buffer []byte) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	hash := sha256.New()
	for err == nil {
		var n int
		n, err = file.Read(buffer)
		hash.Write(buffer[:n])
		err = cmp.Or(ctx.Err(), err)
	}
	if hash.Sum(c[:0]); errors.Is(err, io.EOF) {
		err = nil
	}
	return errors.Join(err, file.Close())
}

var (
	sumLine = regexp.MustCompile(`^(\\?)([0-9a-fA-F]{64}) [ *](.+)$`)
	// sha256sum marks with a leading backslash a line whose name is escaped.
	escape   = strings.NewReplacer(`\`, `\\`, "\n", `\n`, "\r", `\r`)
	unescape = strings.NewReplacer(`\\`, `\`, `\n`, "\n", `\r`, "\r")
)

// readSums keeps the earlier checksums, so that adding a version neither reads
// every frame again nor blesses one that has been damaged since.
func (c *cargo) readSums(name string) error {
	path, err := locate.NewFolder(c.hold.join(name), bridge.DecodeOptions{}, nil).Resolve(name)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	if err != nil {
		return err
	}
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	return errors.Join(locate.Fault(path, parseSums(file, c.sums)), file.Close())
}

func parseSums(r io.Reader, sums map[string]checksum) error {
	lines, err := text.NewLines(r)
	if err != nil {
		return err
	}
	for line, ok := lines.Next(); ok; line, ok = lines.Next() {
		if len(line) == 0 {
			continue
		}
		m := sumLine.FindSubmatch(line)
		if m == nil {
			return fmt.Errorf("line %d: found %s, expected a SHA-256 and a name; delete the list to have it made afresh", lines.Number(), text.Quote(line))
		}
		name := string(m[3])
		if len(m[1]) > 0 {
			name = unescape.Replace(name)
		}
		sum, _ := hex.AppendDecode(nil, m[2]) // the pattern has matched
		sums[name] = checksum(sum)
	}
	return lines.Err()
}

// writeSums writes the form that sha256sum -c reads.
func (c *cargo) writeSums(out io.Writer) error {
	w := bufio.NewWriterSize(out, 64<<10)
	for _, name := range slices.Sorted(maps.Keys(c.sums)) {
		mark, escaped := "", escape.Replace(name)
		if escaped != name {
			mark = `\`
		}
		_, _ = fmt.Fprintf(w, "%s%x  %s\n", mark, c.sums[name], escaped) // an error comes back from Flush
	}
	return w.Flush()
}
