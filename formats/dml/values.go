package dml

import (
	"errors"
	"html"
	"io/fs"
	"path"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"time"

	"golang.org/x/text/language"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/locate"
	"github.com/mixbridge/mixbridge/internal/text"
)

const (
	unknownLanguage = "und"
	// absent stands for a number that is not given.
	absent = -1
	// maxTag is the greatest length of a language tag, in bytes.
	maxTag = 64
)

var (
	tagForm  = regexp.MustCompile(`^[a-zA-Z]{1,8}(-[a-zA-Z0-9]{1,8})*$`)
	dateForm = regexp.MustCompile(`^(\d{4})[-/.](\d\d)[-/.](\d\d)(?:T[\d:.]+)?(?:Z|[+-]\d\d:\d\d)?$`)
)

func isTag(s string) bool {
	if len(s) > maxTag || !tagForm.MatchString(s) {
		return false
	}
	_, err := language.Parse(s)
	return err == nil
}

// parseDate returns a date that starts with its year as YYYY-MM-DD, or "".
func parseDate(s string) string {
	m := dateForm.FindStringSubmatch(s)
	if m == nil {
		return ""
	}
	date := strings.Join(m[1:], "-")
	if t, err := time.Parse(time.DateOnly, date); err != nil || t.Year() == 0 {
		return ""
	}
	return date
}

// statable tells whether a rate survives being written as a decimal.
func statable(r bridge.Rate) bool {
	_, err := bridge.ParseRate(r.Decimal())
	return err == nil
}

func (p *parser) rate(v value) bridge.Rate {
	s := v.text
	if f, err := text.Float([]byte(s)); err == nil {
		s = strconv.FormatFloat(f, 'f', 6, 64)
	}
	r, _ := bridge.ParseRate(s)
	if v.text != "" && !statable(r) {
		p.report(ruleSyntax, v.place, "found %.80q, expected a frame rate such as 30 or 29.97", v.text)
		return bridge.Rate{}
	}
	return r
}

func (p *parser) number(v value, most int64) int64 {
	if v.text == "" {
		return absent
	}
	n, err := text.Int([]byte(v.text))
	if err != nil || n < 0 || n > most {
		p.report(ruleSyntax, v.place, "found %.80q, expected a whole number from 0 to %d", v.text, most)
		return absent
	}
	return n
}

// language returns "" for one that is unknown.
func (p *parser) language(v value) string {
	tag := strings.ReplaceAll(v.text, "_", "-")
	if v.text == "" || strings.EqualFold(tag, unknownLanguage) {
		return ""
	}
	if !isTag(v.text) {
		p.report(ruleLanguage, v.place, "found %.80q, expected a tag such as en or pt-BR", v.text)
	}
	if !isTag(tag) {
		p.log.Addf(bridge.LanguageLost, "", "%.80q is not a language tag", v.text)
		return ""
	}
	if tag != v.text {
		p.repaired("the language %s was read as %s", v.text, tag)
	}
	return tag
}

// file finds a file that the document names. It returns the path from the
// package's folder, and that on the disk unless the file is missing.
func (p *parser) file(missing bridge.Rule, v value) (name, file string) {
	file, err := p.files.Resolve(v.text)
	if again := html.UnescapeString(v.text); errors.Is(err, fs.ErrNotExist) && again != v.text {
		if found, againErr := p.files.Resolve(again); againErr == nil {
			file, err = found, nil
			p.repaired(escapedTwice)
		}
	}
	name = slashed(v.text)
	switch {
	case errors.Is(err, locate.ErrOutside):
		p.report(ruleOutside, v.place, "%v", err)
		return name, ""
	case err != nil:
		p.report(missing, v.place, "%v", err)
	case !filepath.IsAbs(name):
		if relative, err := filepath.Rel(p.Folder, file); err == nil {
			name = filepath.ToSlash(relative)
		}
	}
	p.checkPath(name, v)
	return name, file
}

const escapedTwice = "paths were escaped twice, as DML Creator writes them"

func (p *parser) checkPath(name string, v value) {
	if i := strings.IndexAny(name, banned); i >= 0 {
		p.report(rulePath, v.place, "found %c in %.200q", name[i], v.text)
	}
}

func slashed(name string) string { return path.Clean(strings.ReplaceAll(name, `\`, "/")) }

// partLanguage undoes DML Creator's joining of a subtitle's language to its
// path, as in de.srtde.
func (p *parser) partLanguage(joined string) (name, tag string) {
	if _, err := p.files.Resolve(joined); err == nil {
		return joined, ""
	}
	const longest = 12 // as in sr-Latn-RS
	for cut := len(joined) - 2; cut > 0 && cut >= len(joined)-longest; cut-- {
		if name, tag = joined[:cut], joined[cut:]; !isTag(tag) {
			continue
		}
		for _, reading := range []string{name, html.UnescapeString(name)} {
			if _, err := p.files.Resolve(reading); err == nil {
				p.repaired("the language of subtitles was joined to their path, as DML Creator writes it")
				return name, tag
			}
		}
	}
	return joined, ""
}
