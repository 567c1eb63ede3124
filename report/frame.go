package report

import (
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"fmt"
	"html/template"
	"io"
	"strings"

	"github.com/mixbridge/mixbridge/bridge"
)

//go:embed assets
var assets embed.FS

// asset returns an embedded file with plain line feeds, as a browser sees it
// when it checks a hash, whatever the checkout did to it.
func asset(name string) string {
	data, err := assets.ReadFile("assets/" + name)
	if err != nil {
		panic(err)
	}
	return strings.ReplaceAll(string(data), "\r\n", "\n")
}

// A tone is how a verdict or a finding looks. Each is a class of the
// stylesheet, and has a sign of its own so that colour is never needed.
type tone string

const (
	toneGood tone = "good"
	toneInfo tone = "info"
	toneWarn tone = "warn"
	toneBad  tone = "bad"
)

func severityTone(s bridge.Severity) tone {
	switch s {
	case bridge.Dropped:
		return toneBad
	case bridge.Approximated:
		return toneWarn
	case bridge.MetadataLost:
		return toneInfo
	}
	return toneGood
}

// A frame is what every HTML page has around its sections.
type frame struct {
	Kind    string // such as "Conversion report"
	Subject string // what it is about, such as a file's name
	Tool    Tool

	// The verdict: a few words, then sentences.
	Tone     tone
	Headline string
	Details  []string

	script string // the name of an asset, or empty
}

// pageTemplate parses the sections of a page. Besides the escaping of
// html/template, they may use:
//
//	{{name .X}}      a name from a file, as text that cannot reorder its line
//	{{text .X}}      the same without markup, for an attribute or an option
//	{{severity .X}}  the badge of a bridge.Severity
func pageTemplate(sections string) *template.Template {
	return template.Must(template.New("sections").Funcs(template.FuncMap{
		"text": Printable,
		"name": func(s string) template.HTML {
			return template.HTML("<bdi>" + template.HTMLEscapeString(Printable(s)) + "</bdi>")
		},
		"severity": func(s bridge.Severity) template.HTML {
			return template.HTML(fmt.Sprintf(`<span class="badge %s">%s</span>`, severityTone(s), s))
		},
	}).Parse(sections))
}

// writePage writes one self-contained page. Its policy allows the stylesheet
// and the script by their hashes and nothing else, so sections can have no
// style attributes.
func writePage[Data any](w io.Writer, f frame, sections *template.Template, data Data) error {
	var body strings.Builder
	if err := sections.Execute(&body, data); err != nil {
		return err
	}
	style, script := asset("page.css"), ""
	policy := "default-src 'none'; base-uri 'none'; form-action 'none'; img-src data:; style-src " + hashSource(style)
	if f.script != "" {
		script = asset(f.script)
		policy += "; script-src " + hashSource(script)
	}
	return pageTemplate(asset("frame.html")).Execute(w, struct {
		frame
		Policy template.HTMLAttr
		Style  template.CSS
		Body   template.HTML
		Script template.JS
	}{f, template.HTMLAttr(`content="` + policy + `"`), template.CSS(style), template.HTML(printableLines(body.String())), template.JS(script)})
}

func hashSource(content string) string {
	sum := sha256.Sum256([]byte(content))
	return "'sha256-" + base64.StdEncoding.EncodeToString(sum[:]) + "'"
}

// printableLines catches any name that a template did not pass through name
// or text.
func printableLines(s string) string {
	var out strings.Builder
	out.Grow(len(s) + 1)
	for line := range strings.SplitSeq(s, "\n") {
		if line = strings.TrimLeft(line, " \t"); line != "" {
			out.WriteString(Printable(line) + "\n")
		}
	}
	return out.String()
}
