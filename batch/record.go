package batch

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"time"

	"github.com/mixbridge/mixbridge/report"
)

// A record says what became of one master, and which files are the batch's own.
type record struct {
	Version int `json:"version"`
	// Output is the name that the record is filed under.
	Output  string            `json:"output"`
	Options map[string]string `json:"options"`
	Entry   report.BatchEntry `json:"entry"`
	Sources []stamp           `json:"sources"`
	// Outputs has the report last. It is written before they are put in place.
	Outputs []stamp `json:"outputs,omitempty"`
	// Earlier lists the files of an earlier conversion that are still there.
	Earlier []stamp `json:"earlier,omitempty"`

	// made is the time of the record's own file, which its outputs are given too.
	// That keeps the time of the run out of the record's bytes.
	made time.Time
}

// A stamp is a file as it was last seen.
type stamp struct {
	Name  fileName `json:"name"`
	Bytes int64    `json:"bytes"` // -1 if it could not be seen
	// Modified is in nanoseconds since 1970; 0 is the time of the record.
	Modified int64 `json:"modified,omitempty"`
	// SHA256 is empty for the source of a master that failed.
	SHA256 string `json:"sha256,omitempty"`
}

// A fileName is a path whose JSON form keeps bytes that are not UTF-8, by the
// escapes of a Go string.
type fileName string

func (n fileName) MarshalText() ([]byte, error) {
	quoted := strconv.QuoteToASCII(string(n))
	return []byte(quoted[1 : len(quoted)-1]), nil
}

func (n *fileName) UnmarshalText(text []byte) error {
	name, err := strconv.Unquote(`"` + string(text) + `"`)
	*n = fileName(name)
	return err
}

// look stamps a file, but for its checksum.
func look(name, onDisk string) stamp {
	info, err := os.Stat(onDisk)
	if err != nil || !info.Mode().IsRegular() {
		return stamp{Name: fileName(name), Bytes: -1}
	}
	modified := info.ModTime().UnixNano()
	if modified == 0 {
		modified = 1
	}
	return stamp{Name: fileName(name), Bytes: info.Size(), Modified: modified}
}

// untouched tells whether a file still has the size and the time of its stamp.
func (rec *record) untouched(was, now stamp) bool {
	if was.Modified == 0 && was.Bytes >= 0 {
		was.Modified = rec.made.UnixNano()
	}
	return was.Bytes == now.Bytes && was.Modified == now.Modified
}

// owned lists the files that the batch may replace or remove.
func (rec *record) owned() []stamp { return slices.Concat(rec.Earlier, rec.Outputs) }

func keyOf(output string) string {
	sum := sha256.Sum256([]byte(output))
	return hex.EncodeToString(sum[:16])
}

func (s *store) recordPath(key string) string { return s.own("records", key[:2], key+".json") }

// load returns an empty record if there is none, or if it is damaged: its files
// are then no longer the batch's own, and so are safe.
func (s *store) load(key string) (*record, error) {
	onDisk := s.recordPath(key)
	info, err := os.Stat(onDisk)
	if errors.Is(err, fs.ErrNotExist) {
		return &record{}, nil
	}
	if err != nil {
		return nil, err
	}
	data, err := os.ReadFile(onDisk)
	if err != nil {
		return nil, err
	}
	rec := parseRecord(data)
	if rec.Version > stateVersion {
		return nil, tooNew(onDisk, rec.Version)
	}
	rec.made = info.ModTime()
	return rec, nil
}

func parseRecord(data []byte) *record {
	rec := new(record)
	outside := func(f stamp) bool { return !filepath.IsLocal(filepath.FromSlash(string(f.Name))) }
	if err := json.Unmarshal(data, rec); rec.Version <= stateVersion && (err != nil || slices.ContainsFunc(rec.owned(), outside)) {
		return new(record)
	}
	return rec
}

func (s *store) save(rec *record) error {
	rec.Version = stateVersion
	data, err := json.MarshalIndent(rec, "", " ")
	if err == nil {
		err = s.put(s.recordPath(keyOf(rec.Output)), append(data, '\n'), rec.made)
	}
	if err != nil {
		return fmt.Errorf("saving the state of the batch: %w", err)
	}
	return nil
}
