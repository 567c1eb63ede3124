package dml

import (
	"cmp"
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/feeds"
)

// stereoMask is the channel mask of front left and right.
const stereoMask = 3

// addVersions lists each programme, and returns the files to write.
func (p *packer) addVersions() (files []feeds.File, err error) {
	scene := p.scene
	programmes := slices.DeleteFunc(slices.Clone(scene.Programmes), func(g bridge.Programme) bool { return len(g.Elements) == 0 })
	if elements := scene.Elements(); len(scene.Programmes) == 0 {
		for _, e := range elements {
			programmes = append(programmes, bridge.Programme{Elements: []string{e.ID}})
		}
	}
	if len(p.versionNames) > len(programmes) {
		return nil, bridge.BadOptions("found %d of --version-name for %d audio versions, expected at most one for each", len(p.versionNames), len(programmes))
	}
	first := len(p.audio)
	for i, g := range programmes {
		all := feeds.Of(scene, g.Elements[0])
		if len(g.Elements) > 1 || all == nil {
			return nil, bridge.DoesNotFit("an audio version of DML is one bed, and %s is not", cmp.Or(g.Name, g.Elements[0]))
		}
		if i == 0 {
			g.Name, g.Language = cmp.Or(scene.Title, g.Name), cmp.Or(scene.Language, g.Language)
		}
		a, own := p.version(g, all, i)
		files = append(files, own...)
		if last := len(p.audio) - 1; last >= first && p.joins(g, programmes[i-1], p.audio[last], a) {
			p.audio[last].channels = append(p.audio[last].channels, a.channels...)
		} else {
			p.audio = append(p.audio, a)
		}
	}
	p.reviewVersions(first)
	return files, nil
}

// isFeed tells a programme that the fitter rendered from one of the source.
func (p *packer) isFeed(g bridge.Programme) bool {
	return len(p.options.Layouts) > 0 || g.ID == usualLayout && g.Layout == usualLayout
}

// sourceVersion returns what the source's show says of a programme.
func (p *packer) sourceVersion(g bridge.Programme) (v bridge.AudioVersion) {
	if p.scene.Show == nil || p.isFeed(g) {
		return v
	}
	all := p.scene.Show.Versions
	if i := slices.IndexFunc(all, func(v bridge.AudioVersion) bool { return v.Programme == g.ID }); i >= 0 {
		v = all[i]
		if all[0].FrameRate != p.scene.FrameRate { // the user chose another
			v.FrameRate = bridge.Rate{}
		}
	}
	return v
}

// joins tells whether a stereo mix goes back into the element that it came from.
func (p *packer) joins(g, before bridge.Programme, host, a audio) bool {
	isMix := func(c channel) bool { return c.word == stereoMix }
	return p.sourceVersion(g).Joined && g.Name == before.Name && a.name == host.name && a.language == host.language &&
		host.beside == "" && isMix(a.channels[0]) && !slices.ContainsFunc(host.channels, isMix)
}

// version plans the n-th new version.
func (p *packer) version(g bridge.Programme, all []feeds.Feed, n int) (audio, []feeds.File) {
	a := audio{language: g.Language, rate: cmp.Or(p.sourceVersion(g).FrameRate, p.rate)}
	if !isTag(a.language) || strings.EqualFold(a.language, unknownLanguage) {
		if a.language != "" {
			p.log.Addf(bridge.LanguageLost, "", "%q names no language", a.language)
		}
		a.language = ""
		p.log.Add(bridge.OutputNote, bridge.Event{Detail: "the language is unknown, so it is und", Hint: "Pass --language, with zxx for a show without speech."})
	}
	if p.isFeed(g) && len(p.options.Layouts) == 0 {
		p.log.Addf(bridge.OutputNote, "", "DML holds only speaker feeds and no --layout was given, so the layout is %s", usualLayout)
	}
	var bed bridge.Bed
	if i := slices.IndexFunc(p.scene.Beds, func(b bridge.Bed) bool { return b.ID == g.Elements[0] }); i >= 0 {
		bed = p.scene.Beds[i]
	}
	words, layout := wordsFor(bed), layoutOf(feeds.Speakers(all))
	switch {
	case words != nil:
	case all[0].ACN != nil:
		layout = cmp.Or(g.Layout, "ambix")
	default:
		layout = cmp.Or(g.Layout, layout)
	}
	a.name = p.versionName(g, a.language, layout, n)
	label := feeds.Label{Layout: layout, Title: a.name, Language: a.language, FrameRate: a.rate, Feeds: all}
	var files []feeds.File
	switch {
	case words != nil && layout == "2.0" && (p.stereoMix || bed.Channels[0].SourceLabel == stereoMix):
		if all[0].Speaker == bridge.R {
			slices.Reverse(all)
		}
		files, words = []feeds.File{{Label: label, Mask: stereoMask}}, []string{stereoMix}
	case all[0].ACN != nil:
		files = []feeds.File{{Label: label}}
	default:
		for i, f := range all {
			if label.Feeds = all[i : i+1]; words != nil {
				all[i].Name = suffixOf(f.Speaker)
			}
			files = append(files, feeds.File{Label: label, Name: "_" + all[i].Name})
		}
	}
	p.nameFiles(files, cmp.Or(a.language, unknownLanguage)+"_"+strings.ReplaceAll(legal(layout), "/", "_"))
	if words == nil {
		a.beside, words = layout, make([]string, len(files))
		p.log.Addf(bridge.OutputNote, "", "DML cannot name the channels of %s, so it travels beside the listed versions, in %s", layout, path.Dir(files[0].Name))
	}
	for i, f := range files {
		a.channels = append(a.channels, channel{word: words[i], path: f.Name})
	}
	return a, files
}

// nameFiles gives a version a folder of its own. Name holds each file's suffix.
func (p *packer) nameFiles(files []feeds.File, kind string) {
	b := &bundle{home: "audio/" + kind}
	for _, f := range files {
		b.items = append(b.items, item{name: p.stem + "_" + kind + f.Name + ".wav"})
	}
	home := p.settle(b)
	for i, f := range files {
		files[i] = f.Hashed()
		files[i].Name = path.Join(home, b.items[i].name)
	}
}

// versionName keeps the name of a version that the source has already, and
// makes one for any other.
func (p *packer) versionName(g bridge.Programme, language, layout string, n int) string {
	made := strings.Join(strings.Fields(fmt.Sprintf("%s %s %s", cmp.Or(bareTitle(g.Name, language, layout), p.stem), language, layout)), " ")
	switch {
	case n < len(p.versionNames) && strings.TrimSpace(p.versionNames[n]) != "":
		made = strings.TrimSpace(p.versionNames[n])
	case !p.isFeed(g) && g.Name != "", strings.HasSuffix(g.Name, " "+layout) && !slices.ContainsFunc(p.audio, func(a audio) bool { return a.name == g.Name }):
		made = strings.TrimSpace(g.Name)
	default:
		for base, count := made, 2; slices.ContainsFunc(p.audio, func(a audio) bool { return a.name == made }); count++ {
			made = fmt.Sprintf("%s (%d)", base, count)
		}
	}
	if g.Name != "" && made != g.Name {
		p.log.Addf(bridge.NameChanged, "", "the title became the version name %q", made)
	}
	return made
}

// bareTitle takes off the language and layout with which versionName ends a name.
func bareTitle(name, language, layout string) string {
	for _, ending := range append(bridge.LayoutNames(), layout) {
		if title, ok := strings.CutSuffix(name, " "+ending); ok {
			return strings.TrimSuffix(title, " "+language)
		}
	}
	return name
}

// reviewVersions passes on what validation would warn of.
func (p *packer) reviewVersions(first int) {
	findings := new(bridge.Findings)
	for _, a := range p.audio[first:] {
		checkAgainstPicture("", a.rate, length{p.scene.Length, sampleRate}, p.Videos, findings)
	}
	for _, f := range findings.List() {
		detail := f.Places[0].Detail
		if f.Rule == ruleRate {
			detail = "the frame rate of the sound matches no video (" + detail + ")"
		}
		p.log.Add(bridge.OutputNote, bridge.Event{Detail: detail, Hint: f.Mend})
	}
	if len(p.audio) > 0 && !slices.ContainsFunc(p.audio, func(a audio) bool { return a.beside == "" }) {
		p.log.Addf(bridge.OutputNote, "", "a player that reads only the DML will find no sound; add --layout %s for it", usualLayout)
	}
}
