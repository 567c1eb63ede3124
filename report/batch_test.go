package report_test

import (
	"encoding/csv"
	"encoding/json"
	"io"
	"strings"
	"testing"

	"github.com/mixbridge/mixbridge/report"
)

func TestNamesInABatchStayText(t *testing.T) {
	names := []string{"=1+1", " @x", "a;-2", "<script>alert(1)</script>", "red\x1b[31m\u202e", "javascript:x#?", "<tbody></tbody>"}
	b := &report.Batch{
		Options: map[string]string{"to": "<tbody></tbody>"}, Counts: map[report.BatchStatus]int{report.BatchDone: len(names)},
		Entries: func(yield func(report.BatchEntry, error) bool) {
			for _, name := range names {
				if !yield(report.BatchEntry{Source: name, Status: report.BatchDone, Output: name, Report: name, Message: name}, nil) {
					return
				}
			}
		},
	}
	written := func(write func(io.Writer) error) string {
		var out strings.Builder
		if err := write(&out); err != nil || strings.ContainsAny(out.String(), "\x1b\u202e") {
			t.Fatalf("%v in %q", err, out.String())
		}
		return out.String()
	}
	if text := written(b.WriteText); !strings.HasSuffix(text, "7 done\n") {
		t.Errorf("the text is %q", text)
	}
	rows, err := csv.NewReader(strings.NewReader(written(b.WriteCSV))).ReadAll()
	if err != nil || rows[1][0] != "'=1+1" || rows[2][3] != "' @x" || rows[3][9] != "a;'-2" {
		t.Errorf("the CSV is %q: %v", rows, err)
	}
	var back struct{ Entries []report.BatchEntry }
	if err := json.Unmarshal([]byte(written(b.WriteJSON)), &back); err != nil || back.Entries[4].Source != names[4] {
		t.Errorf("the JSON is %+v: %v", back, err)
	}
	page := written(b.WriteHTML)
	if strings.Contains(page, "<script>alert") || strings.Count(page, `href="./javascript:x%23%3F"`) != 2 {
		t.Errorf("the page is %s", page)
	}
}
