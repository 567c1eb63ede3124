package report

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"
)

// Printable returns s with every character that could steer a terminal, or
// reorder the text around it, written as an escape.
func Printable(s string) string {
	if !strings.ContainsFunc(s, func(r rune) bool { return r < ' ' || r > '~' }) {
		return s // as nearly every line of a report is
	}
	var out strings.Builder
	for _, r := range strings.ToValidUTF8(s, "\ufffd") {
		if steers(r) {
			fmt.Fprintf(&out, `\u%04x`, r)
		} else {
			out.WriteRune(r)
		}
	}
	return out.String()
}

func steers(r rune) bool {
	return unicode.In(r, unicode.Cc, unicode.Zl, unicode.Zp, unicode.Bidi_Control)
}

// A page gathers lines of text for a terminal.
type page struct{ strings.Builder }

// textWidth is where paragraphs are folded.
const textWidth = 100

func (p *page) linef(format string, args ...any) {
	p.WriteString(strings.TrimRight(Printable(fmt.Sprintf(format, args...)), " ") + "\n")
}

// paragraph folds text behind an indent.
func (p *page) paragraph(indent, text string) {
	line := ""
	for word := range strings.FieldsSeq(Printable(text)) {
		if line != "" && len(indent)+len(line)+len(word) > textWidth {
			p.linef("%s%s", indent, line)
			line = ""
		}
		line += word + " "
	}
	if line != "" {
		p.linef("%s%s", indent, line)
	}
}

func (p *page) flush(w io.Writer) error {
	_, err := io.WriteString(w, p.String())
	p.Reset()
	return err
}

// count returns "1 bed" or "2 beds".
func count[N int | int64](n N, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// bits returns "24-bit", or nothing if the depth is unknown.
func bits(depth int) string {
	if depth == 0 {
		return ""
	}
	return fmt.Sprintf("%d-bit", depth)
}

func isEmpty(s string) bool { return s == "" }

// commas joins the parts that are not empty.
func commas(parts ...string) string { return strings.Join(slices.DeleteFunc(parts, isEmpty), ", ") }
