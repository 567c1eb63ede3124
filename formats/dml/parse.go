package dml

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/beevik/etree"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/locate"
	"github.com/mixbridge/mixbridge/internal/text"
	"github.com/mixbridge/mixbridge/internal/xmldoc"
)

// A parser reads a document and finds its files. It goes on past every fault,
// so that one routine serves both decoding and validation.
type parser struct {
	document
	path     string
	xml      *xmldoc.Document
	files    *locate.Folder
	folder   *folder
	findings *bridge.Findings
	log      *bridge.Log
	// fatal is the first fault that leaves the meaning in doubt.
	fatal                 error
	sequences, audioFiles int
}

// load fails only if the file is no DML at all.
func load(path string, options bridge.DecodeOptions, findings *bridge.Findings, log *bridge.Log) (_ *parser, err error) {
	if path, err = locate.Playlist(path, extension); err != nil {
		return nil, err
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	p, err := parse(file, path, options, findings, log)
	return p, errors.Join(err, file.Close())
}

func parse(r io.Reader, path string, options bridge.DecodeOptions, findings *bridge.Findings, log *bridge.Log) (*parser, error) {
	doc, err := xmldoc.Parse(r)
	if err != nil {
		return nil, locate.Fault(path, err)
	}
	if !xmldoc.Is(doc.Root, "show") {
		return nil, bridge.Malformed(path, doc.Place(doc.Root), "found this root element, expected <show>")
	}
	if doc.Guessed {
		log.Addf(bridge.InputAssumed, "", "%s", text.GuessNote)
	}
	p := &parser{
		path: path, xml: doc, findings: findings, log: log,
		files: locate.NewFolder(path, options, log), folder: newFolder(filepath.Dir(path), options.AllowOutside, log),
	}
	p.Folder = filepath.Dir(path)
	p.expect(doc.Root, "video", "audio", "subtitles", "information", "notes")
	for _, e := range doc.Root.ChildElements() {
		switch strings.ToLower(e.Tag) {
		case "video":
			p.readVideo(e)
		case "audio":
			p.readAudio(e)
		case "subtitles":
			p.readSubtitles(e)
		case "information", "notes":
			p.readInformation(e)
		}
	}
	for _, token := range doc.Root.Parent().Child {
		if instruction, ok := token.(*etree.ProcInst); ok && instruction.Target == besideTarget {
			p.readBeside(instruction.Inst)
		}
	}
	return p, nil
}

func (p *parser) report(rule bridge.Rule, place, format string, args ...any) {
	p.findings.Addf(rule, filepath.Base(p.path)+", "+place, format, args...)
	if p.fatal == nil && (rule == ruleSyntax || rule == ruleOutside) {
		p.fatal = bridge.Malformed(p.path, place, format, args...)
	}
}

func (p *parser) repaired(format string, args ...any) {
	p.log.Addf(bridge.InputRepaired, "", format, args...)
}

// expect records whatever an element holds besides children with the names.
func (p *parser) expect(e *etree.Element, names ...string) {
	add := func(at *etree.Element, what string) {
		p.report(ruleUnknown, p.xml.Place(at), "found %s, expected one of %s", what, strings.Join(names, ", "))
		p.unknown = append(p.unknown, what)
	}
	for _, other := range xmldoc.Others(e, names...) {
		add(other, fmt.Sprintf("the element <%s> in <%s>", other.Tag, e.Tag))
	}
	for _, a := range xmldoc.Attributes(e) {
		add(e, fmt.Sprintf("the attribute %s of <%s>", a.Key, e.Tag))
	}
}

// A value is the text of an element; empty means absent.
type value struct{ text, place string }

func (p *parser) value(parent *etree.Element, name string) value {
	found := xmldoc.Children(parent, name)
	if len(found) == 0 {
		return value{"", p.xml.Place(parent)}
	}
	if len(found) > 1 {
		p.report(ruleSyntax, p.xml.Place(found[1]), "found a second one in <%s>, expected only one", parent.Tag)
	}
	return p.valueOf(found[0])
}

func (p *parser) valueOf(e *etree.Element) value { return value{xmldoc.Text(e), p.xml.Place(e)} }

// required reports an absent value under a rule.
func (p *parser) required(rule bridge.Rule, parent *etree.Element, name string) value {
	v := p.value(parent, name)
	if v.text == "" {
		p.report(rule, v.place, "found no <%s> with a value, expected one", name)
	}
	return v
}

func (p *parser) readAudio(e *etree.Element) {
	p.expect(e, "audioname", "pictureframerate", "language", "channel")
	a := audio{
		name: p.value(e, "audioname").text, place: p.xml.Place(e),
		rate: p.rate(p.required(ruleIncomplete, e, "pictureframerate")), language: p.language(p.required(ruleLanguage, e, "language")),
	}
	channels := xmldoc.Children(e, "channel")
	if len(channels) == 0 {
		p.report(ruleIncomplete, a.place, "found no <channel>, expected at least one")
		p.repaired("an audio version with no channels was passed over")
	}
	for _, c := range channels {
		p.expect(c, "speaker", "path")
		speaker := p.required(ruleSyntax, c, "speaker")
		word := parseWord(speaker.text)
		switch {
		case word == "" && speaker.text != "":
			p.report(ruleSyntax, speaker.place, "found %.80q, expected a speaker such as SPEAKER_FRONT_LEFT or STEREO_MIX", speaker.text)
		case word == zenith || word == surround:
			p.report(ruleSpeakerAdded, speaker.place, "found %s", word)
		}
		if word != "" && slices.ContainsFunc(a.channels, func(c channel) bool { return c.word == word }) {
			p.report(ruleSpeakerTwice, speaker.place, "found %s again", word)
			p.log.Addf(bridge.InputAssumed, "", "a version has two files for %s, and both were kept", word)
		}
		if c, ok := p.channel(word, p.required(ruleSyntax, c, "path")); ok && word != "" {
			a.channels = append(a.channels, c)
		}
	}
	if a.channels != nil {
		p.audio = append(p.audio, a)
	}
}

func (p *parser) channel(word string, path value) (c channel, ok bool) {
	if p.audioFiles++; p.audioFiles == maxAudioFiles+1 {
		p.report(ruleSyntax, path.place, "found over %d audio files, expected fewer", maxAudioFiles)
	}
	if p.audioFiles > maxAudioFiles || path.text == "" {
		return c, false
	}
	c.word = word
	c.path, c.file = p.file(ruleAudioMissing, path)
	return c, true
}

func (p *parser) readBeside(content string) {
	const place = "<?" + besideTarget + "?>"
	var r besideRecord
	if err := json.Unmarshal([]byte(content), &r); err != nil || r.Layout == "" {
		p.report(ruleSyntax, place, "found %.80q, expected the record of an audio version", content)
		return
	}
	a := audio{name: r.Name, language: p.language(value{r.Language, place}), rate: p.rate(value{r.Rate, place}), beside: r.Layout, place: place}
	for _, path := range r.Files {
		if c, ok := p.channel("", value{path, place}); ok {
			a.channels = append(a.channels, c)
		}
	}
	if a.channels != nil {
		p.audio = slices.Insert(p.audio, min(max(r.Number, 1)-1, len(p.audio)), a)
	}
}

func (p *parser) readSubtitles(e *etree.Element) {
	p.expect(e, "path", "language")
	path, language := p.required(ruleIncomplete, e, "path"), p.value(e, "language")
	if path.text == "" {
		return
	}
	if language.text == "" {
		if path.text, language.text = p.partLanguage(path.text); language.text == "" {
			p.report(ruleLanguage, language.place, "found no <language> with a value, expected one")
		}
	}
	s := bridge.Subtitle{Language: p.language(language)}
	s.Path, _ = p.file(ruleFile, path)
	if subtitleIn(p.Subtitles, s.Language) >= 0 {
		p.report(ruleSubtitles, language.place, "found %s again", cmp.Or(s.Language, unknownLanguage))
	}
	if len(p.Subtitles) == maxSubtitles {
		p.report(ruleSyntax, path.place, "found over %d subtitle files, expected fewer", maxSubtitles)
		return
	}
	p.Subtitles = append(p.Subtitles, s)
}

func subtitleIn(all []bridge.Subtitle, language string) int {
	return slices.IndexFunc(all, func(s bridge.Subtitle) bool { return strings.EqualFold(s.Language, language) })
}

// readInformation joins whatever is repeated, since DML Creator keeps only the
// first of each.
func (p *parser) readInformation(e *etree.Element) {
	p.expect(e, "producer", "copyright", "publicationdate", "description")
	c := &p.Credits
	for name, field := range map[string]*string{"producer": &c.Producer, "copyright": &c.Copyright, "description": &c.Description} {
		parts := []string{*field}
		for _, child := range xmldoc.Children(e, name) {
			parts = append(parts, xmldoc.Text(child))
		}
		*field = strings.Join(slices.Compact(slices.DeleteFunc(parts, func(s string) bool { return s == "" })), "\n\n")
	}
	for _, child := range xmldoc.Children(e, "publicationdate") {
		v := p.valueOf(child)
		switch date := parseDate(v.text); {
		case date != "" && (c.Published == "" || c.Published == date):
			c.Published = date
		case v.text != "":
			p.report(ruleDate, v.place, "found %.80q, expected one date such as 2026-03-14", v.text)
			p.unknown = append(p.unknown, fmt.Sprintf("the publication date %.80q", v.text))
		}
	}
}
