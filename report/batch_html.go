package report

import (
	"bufio"
	"fmt"
	"io"
	"net/url"
	"strings"
)

// batchRows marks where rows go. They are streamed into the finished frame.
const batchRows = "<tbody></tbody>"

const batchSections = `
{{if .Remarks}}<section><h2>To look at</h2><div class="scroll"><table>
<thead><tr><th>Status</th><th>Source, and why</th></tr></thead>` + batchRows + `</table></div></section>{{end}}
{{if .Done}}<section><h2>Converted and verified</h2><div class="scroll"><table>
<thead><tr><th>Source</th><th>Format</th><th>Output</th><th>Worst loss</th><th>Losses</th><th>Details</th></tr></thead>` + batchRows + `</table></div></section>{{end}}
{{if .Ignored}}<section><h2>Other files</h2><p class="note">These are neither sound nor part of a master, and were not copied.</p><table>
<thead><tr><th>File</th></tr></thead>` + batchRows + `</table></section>{{end}}
<section><h2>Options</h2><dl>{{range $flag, $value := .Options}}<dt>{{text $flag}}</dt><dd>{{name $value}}</dd>{{end}}</dl></section>
{{define "remark"}}<tr><td><span class="badge {{.Tone}}">{{.Status}}</span></td>
<td><strong>{{name .Source}}</strong><br>{{name .Message}}{{if .Report}} <a href="{{.Link}}">report</a>{{end}}</td></tr>{{end}}
{{define "done"}}<tr><th>{{name .Source}}</th><td>{{text .Format}}</td><td>{{name .Output}}</td>
<td>{{if .Worst}}{{severity .Worst}}{{else}}none{{end}}</td><td>{{range .Losses}}<code>{{.}}</code> {{end}}</td><td><a href="{{.Link}}">report</a></td></tr>{{end}}
{{define "ignored"}}<tr><td>{{name .Source}}</td></tr>{{end}}
`

type batchRow struct{ BatchEntry }

// Link is relative whatever the name holds.
func (r batchRow) Link() string { return (&url.URL{Path: "./" + r.Report}).EscapedPath() }

func (r batchRow) Tone() tone {
	if r.Status == BatchFailed || r.Status == BatchRefused || r.Status == BatchPending {
		return toneBad
	}
	return toneWarn
}

// WriteHTML writes one self-contained page, which links to the reports.
func (b *Batch) WriteHTML(w io.Writer) error {
	remarks := 0
	err := b.each(func(e BatchEntry) error {
		if e.remarkable() {
			remarks++
		}
		return nil
	})
	if err != nil {
		return err
	}
	data := struct {
		Remarks, Done, Ignored int
		Options                map[string]string
	}{remarks, b.Counts[BatchDone], b.Counts[BatchIgnored], b.Options}
	var whole strings.Builder
	sections := pageTemplate(batchSections)
	if err := writePage(&whole, b.frame(remarks), sections, data); err != nil {
		return err
	}
	out, rest := bufio.NewWriter(w), whole.String()
	for _, table := range []struct {
		row   string
		rows  int
		holds func(BatchEntry) bool
	}{
		{"remark", remarks, BatchEntry.remarkable},
		{"done", data.Done, func(e BatchEntry) bool { return e.Status == BatchDone }},
		{"ignored", data.Ignored, func(e BatchEntry) bool { return e.Status == BatchIgnored }},
	} {
		if table.rows == 0 {
			continue
		}
		var before string
		before, rest, _ = strings.Cut(rest, batchRows)
		_, _ = out.WriteString(before + "<tbody>") // Flush tells of any failure
		err := b.each(func(e BatchEntry) error {
			if !table.holds(e) {
				return nil
			}
			return sections.ExecuteTemplate(out, table.row, batchRow{e})
		})
		if err != nil {
			return err
		}
		_, _ = out.WriteString("</tbody>")
	}
	_, _ = out.WriteString(rest)
	return out.Flush()
}

func (b *Batch) frame(remarks int) frame {
	done, unfinished := b.Counts[BatchDone], b.Unfinished()
	f := frame{
		Kind: "Batch summary", Subject: count(done+unfinished, "master") + " to " + b.Options["to"], Tool: b.Tool,
		Tone: toneGood, Headline: "Every master was converted and verified", Details: []string{b.tally() + "."},
	}
	switch {
	case unfinished > 0:
		f.Tone, f.Headline = toneBad, fmt.Sprintf("%d of %s could not be finished", unfinished, count(done+unfinished, "master"))
	case done == 0:
		f.Tone, f.Headline = toneWarn, "No master was found"
	case remarks > 0:
		f.Tone, f.Headline = toneWarn, f.Headline+", but some files need a look"
	}
	if done > 0 {
		f.Details = append(f.Details, "Verified means that an output was read back, and that its report explains every difference from its source.")
	}
	return f
}
