package report

import (
	"bufio"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"iter"
	"strings"
	"unicode"

	"github.com/mixbridge/mixbridge/bridge"
)

// A Batch is the summary of a collection. It says how things stand, and not
// what one run did, so it is the same however the work was split or resumed.
type Batch struct {
	Schema int  `json:"schema"`
	Tool   Tool `json:"tool"`
	// Options holds the choices that shaped the outputs, by their flag names.
	Options map[string]string `json:"options"`
	// Counts holds the number of entries of each status that occurs.
	Counts map[BatchStatus]int `json:"counts"`
	// Entries can be ranged over more than once; nil is none. A collection need
	// not fit in memory. WriteJSON lists them under the key "entries".
	Entries iter.Seq2[BatchEntry, error] `json:"-"`
}

// BatchStatus says what became of one part of a collection.
type BatchStatus string

// The statuses.
const (
	// BatchDone is a master whose output is in place, and was verified.
	BatchDone BatchStatus = "done"
	// BatchRefused is a master that would lose more than the options allow.
	BatchRefused BatchStatus = "refused"
	// BatchFailed is a master that could not be read, written or verified.
	BatchFailed BatchStatus = "failed"
	// BatchPending is a master that no shard has converted as it now is.
	BatchPending BatchStatus = "pending"
	// BatchUnsupported is what may hold sound, but is no master that can be read.
	BatchUnsupported BatchStatus = "unsupported"
	// BatchStale is an earlier output that the collection no longer calls for.
	BatchStale BatchStatus = "stale"
	// BatchIgnored is a file that is neither sound nor part of a master.
	BatchIgnored BatchStatus = "ignored"
)

var batchStatuses = []BatchStatus{BatchDone, BatchRefused, BatchFailed, BatchPending, BatchUnsupported, BatchStale, BatchIgnored}

// A BatchEntry is one master, or one file that is none. Paths have forward
// slashes, and start from the input folder or the output folder.
type BatchEntry struct {
	Source string      `json:"source"`
	Status BatchStatus `json:"status"`
	Format string      `json:"format,omitempty"` // of the source
	Output string      `json:"output,omitempty"`
	Report string      `json:"report,omitempty"`
	// Worst is the severity of the worst loss, or zero, and Losses their codes.
	Worst  bridge.Severity `json:"worst,omitempty"`
	Losses []bridge.Code   `json:"losses,omitempty"`
	// SourceSHA256 and OutputSHA256 are those of the main files. The report has
	// those of every file.
	SourceSHA256 string `json:"sourceSha256,omitempty"`
	OutputSHA256 string `json:"outputSha256,omitempty"`
	// Message says what went wrong, or what else deserves a look.
	Message string `json:"message,omitempty"`
}

// Unfinished returns the number of masters that have no up-to-date output.
func (b *Batch) Unfinished() int {
	return b.Counts[BatchRefused] + b.Counts[BatchFailed] + b.Counts[BatchPending]
}

// tally returns "7 done, 1 failed".
func (b *Batch) tally() string {
	var parts []string
	for _, status := range batchStatuses {
		if n := b.Counts[status]; n > 0 || status == BatchDone {
			parts = append(parts, fmt.Sprintf("%d %s", n, status))
		}
	}
	return strings.Join(parts, ", ")
}

func (b *Batch) each(visit func(BatchEntry) error) error {
	if b.Entries == nil {
		return nil
	}
	for entry, err := range b.Entries {
		if err == nil {
			err = visit(entry)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// remarkable tells whether a person should look at the entry.
func (e BatchEntry) remarkable() bool { return e.Status != BatchIgnored && e.Message != "" }

// WriteText lists the entries that need a look, and then the counts.
func (b *Batch) WriteText(w io.Writer) error {
	var p page
	err := b.each(func(e BatchEntry) error {
		if !e.remarkable() {
			return nil
		}
		p.linef("%s: %s", e.Status, e.Source)
		p.paragraph("    ", e.Message)
		return p.flush(w)
	})
	if err != nil {
		return err
	}
	p.linef("%s", b.tally())
	return p.flush(w)
}

// WriteJSON writes one JSON value, with each entry on a line.
func (b *Batch) WriteJSON(w io.Writer) error {
	head, err := marshal(b)
	if err != nil {
		return err
	}
	out, comma := bufio.NewWriter(w), ""
	_, _ = out.WriteString(strings.TrimSuffix(head, "\n}\n") + ",\n  \"entries\": [") // Flush tells of any failure
	err = b.each(func(e BatchEntry) error {
		line, err := json.Marshal(e)
		_, _ = out.WriteString(comma + "\n    " + Printable(string(line)))
		comma = ","
		return err
	})
	if err != nil {
		return err
	}
	_, _ = out.WriteString("\n  ]\n}\n")
	return out.Flush()
}

// WriteCSV writes a heading and a row for each entry, as in RFC 4180.
func (b *Batch) WriteCSV(w io.Writer) error {
	out := csv.NewWriter(w)
	err := out.Write([]string{"source", "status", "format", "output", "report", "worst", "losses", "sourceSha256", "outputSha256", "message"})
	if err != nil {
		return err
	}
	err = b.each(func(e BatchEntry) error {
		worst := ""
		if e.Worst != 0 {
			worst = e.Worst.String()
		}
		row := []string{
			e.Source, string(e.Status), e.Format, e.Output, e.Report, worst,
			strings.Trim(fmt.Sprint(e.Losses), "[]"), e.SourceSHA256, e.OutputSHA256, e.Message,
		}
		for i := range row {
			row[i] = inertCell(row[i])
		}
		return out.Write(row)
	})
	if err != nil {
		return err
	}
	out.Flush()
	return out.Error()
}

// inertCell puts an apostrophe before whatever a spreadsheet would take as the
// start of a formula. Where the decimal mark is a comma, spreadsheets start a
// new cell at a semicolon too.
func inertCell(s string) string {
	parts := strings.Split(Printable(s), ";")
	for i, part := range parts {
		rest := strings.TrimLeftFunc(part, func(r rune) bool { return r == '"' || unicode.IsSpace(r) })
		if strings.IndexAny(rest, "=+-@＝＋－＠") == 0 {
			parts[i] = "'" + part
		}
	}
	return strings.Join(parts, ";")
}
