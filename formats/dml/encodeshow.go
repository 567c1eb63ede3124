package dml

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/mixbridge/mixbridge/bridge"
)

// shownPlaces is how many places of a fault in the frames an error lists.
const shownPlaces = 10

// addShow adds the source's show and then what the settings give, and finds a
// place for every file.
func (p *packer) addShow(ctx context.Context) error {
	var carried bridge.Show
	if p.scene.Show != nil {
		carried = *p.scene.Show
	}
	// A decoder has vetted the show's paths, and the user gave the others.
	source, here := newFolder(cmp.Or(carried.Folder, "."), true, nil), newFolder(".", true, p.log)
	var videos []*bridge.Video
	for _, v := range carried.Videos {
		if slices.ContainsFunc(p.Videos, func(earlier bridge.Video) bool { return outline(earlier) == outline(v) }) {
			continue
		}
		if err := p.loadVideo(source, &v, true); err != nil {
			return err
		}
		videos = append(videos, &v)
	}
	for _, r := range p.videos {
		v, err := p.newVideo(ctx, here, r)
		if err != nil {
			return err
		}
		if err := p.loadVideo(here, v, false); err != nil {
			return err
		}
		videos = append(videos, v)
	}
	p.addSubtitles(source, carried.Subtitles, here)
	p.stow()
	for _, v := range videos {
		if !slices.ContainsFunc(p.Videos[:p.earlier], func(earlier bridge.Video) bool {
			return earlier.FrameRate == v.FrameRate && slices.Equal(earlier.Sequences, v.Sequences)
		}) {
			p.Videos = append(p.Videos, *v)
		} else {
			p.log.Addf(bridge.OutputNote, "", "the package has the video %s already, and keeps it as it is", v.Sequences[0].Pattern)
		}
	}
	p.addCredits(carried.Credits)
	return nil
}

// outline returns all that a video says but for its folders.
func outline(v bridge.Video) string {
	text := fmt.Sprint(v.Name, v.FrameRate, v.Resolution, v.BitDepth)
	for _, q := range v.Sequences {
		text += fmt.Sprintln(q.Eye, path.Base(q.Pattern), q.First, q.Last)
	}
	return text
}

// newVideo finds and checks the frames that the user gave.
func (p *packer) newVideo(ctx context.Context, here *folder, r videoRequest) (*bridge.Video, error) {
	v := &bridge.Video{Name: cmp.Or(r.name, p.scene.Title, p.stem), FrameRate: cmp.Or(r.rate, p.rate), Preview: filepath.ToSlash(r.preview)}
	for _, eye := range eyes {
		if given := r.frames[eye]; given != "" {
			found, err := findSequences(here, eye, given)
			if err != nil {
				return nil, err
			}
			v.Sequences = append(v.Sequences, found...)
		}
	}
	findings := new(bridge.Findings)
	usual, err := checkVideo(ctx, here, *v, findings)
	for _, f := range findings.List() {
		for _, place := range f.Places[:min(len(f.Places), shownPlaces)] {
			text := strings.TrimSuffix(f.Summary, ".") + ": " + place.Detail
			if f.Level == bridge.Fault {
				err = errors.Join(err, bridge.Malformed(place.Where, "", "%s", text))
			} else {
				p.log.Addf(bridge.OutputNote, "", "%s: %s", place.Where, text)
			}
		}
	}
	v.Resolution, v.BitDepth = usual.Width, usual.Depth
	if perColour[v.BitDepth] != 0 { // which would be read as that of a whole pixel
		v.BitDepth = 0
	}
	kind := v.FrameRate.Decimal() + " fps"
	if v.Resolution > 0 {
		kind = fmt.Sprintf("%d px %s", v.Resolution, kind)
	}
	if v.Sequences[0].Eye != "" {
		kind += " 3D"
	}
	if r.name == "" {
		v.Name += " " + kind
	}
	p.log.Addf(bridge.MetadataSet, "", "a video of %d frames (%s)", duration(*v), kind)
	return v, err
}

// loadVideo makes bundles of a video's files, which put their new paths into
// it once they are stowed. Those of a package keep their folders.
func (p *packer) loadVideo(from *folder, v *bridge.Video, packaged bool) error {
	if len(v.Sequences) == 0 || !statable(v.FrameRate) {
		return bridge.DoesNotFit("the video %q needs frames and a frame rate", v.Name)
	}
	v.Sequences, v.OtherPreviews = slices.Clone(v.Sequences), slices.Clone(v.OtherPreviews)
	for i := range v.Sequences {
		q := &v.Sequences[i]
		s, missing, err := from.of(*q)
		if err != nil {
			return err
		}
		if missing != nil {
			p.log.Addf(bridge.InputDamaged, "", "%s lacks %v", q.Pattern, missing[:min(len(missing), rangesAtOnce)])
		}
		named := s.pattern
		named.before, named.after = legal(named.before), legal(named.after)
		b := &bundle{dir: s.dir, home: homeOf(s.pattern.folder, packaged, framesHome(*v, *q)), items: make([]item, len(s.frames))}
		for j, fr := range s.frames {
			b.items[j] = item{fr.name, fr.name, fr.indirect}
			if name := named.base(fr.number); name != fr.name {
				b.items[j].name = name
			}
		}
		b.arrive = func(home string) {
			named.folder = home
			q.Pattern = named.String()
		}
		p.bundles = append(p.bundles, b)
	}
	if v.Preview != "" {
		p.loadFile(from, &v.Preview, packaged, "preview")
	}
	for i := range v.OtherPreviews {
		p.loadFile(from, &v.OtherPreviews[i], packaged, "preview")
	}
	return nil
}

// framesHome keeps the folders of a split sequence apart, as they were.
func framesHome(v bridge.Video, q bridge.Sequence) string {
	home := path.Join("frames", q.Eye)
	if own := path.Base(path.Dir(q.Pattern)); frameCount(v, q.Eye) > q.Last-q.First+1 && filepath.IsLocal(own) {
		home = path.Join(home, legal(own))
	}
	return home
}

func homeOf(folder string, packaged bool, usual string) string {
	if packaged && filepath.IsLocal(filepath.FromSlash(folder)) {
		return legal(folder)
	}
	return usual
}

func (p *packer) loadFile(from *folder, name *string, packaged bool, usual string) {
	file, base := from.join(*name), legal(strings.TrimSpace(path.Base(*name)))
	b := &bundle{dir: filepath.Dir(file), home: homeOf(path.Dir(*name), packaged, usual)}
	b.arrive = func(home string) { *name = path.Join(home, base) }
	if needFile("", file) == nil {
		b.items = []item{{base, filepath.Base(file), true}}
	} else {
		p.log.Addf(bridge.InputDamaged, "", "%s is missing", *name)
	}
	p.bundles = append(p.bundles, b)
}

// addSubtitles keeps one file for each language: that which is given, or else
// the package's own, or else the source's.
func (p *packer) addSubtitles(source *folder, carried []bridge.Subtitle, here *folder) {
	// No append may move the paths that bundles point to.
	p.Subtitles = slices.Grow(p.Subtitles, len(carried)+len(p.subtitles))
	for _, s := range carried {
		if subtitleIn(p.Subtitles, s.Language) >= 0 || subtitleIn(p.subtitles, s.Language) >= 0 {
			p.log.Addf(bridge.ShowLost, "", "the subtitles %s, since the package has others in that language", s.Path)
			continue
		}
		p.Subtitles = append(p.Subtitles, s)
		p.loadFile(source, &p.Subtitles[len(p.Subtitles)-1].Path, true, "subtitles")
	}
	for _, s := range p.subtitles {
		s.Path = filepath.ToSlash(s.Path)
		i := subtitleIn(p.Subtitles, s.Language)
		if i < 0 {
			i, p.Subtitles = len(p.Subtitles), append(p.Subtitles, s)
			p.log.Addf(bridge.MetadataSet, "", "subtitles in %s", cmp.Or(s.Language, unknownLanguage))
		} else {
			p.log.Addf(bridge.MetadataSet, "", "subtitles in %s, in place of %s", cmp.Or(s.Language, unknownLanguage), p.Subtitles[i].Path)
		}
		p.Subtitles[i] = s
		p.loadFile(here, &p.Subtitles[i].Path, false, "subtitles")
	}
}

func (p *packer) addCredits(carried bridge.Credits) {
	choose := func(what string, own *string, given, carried string) {
		if given != "" {
			p.log.Addf(bridge.MetadataSet, "", "the %s", what)
		} else if carried != "" && *own != "" && carried != *own {
			p.log.Addf(bridge.ShowLost, "", "the source's %s, since the package has its own", what)
		}
		*own = cmp.Or(given, *own, carried)
	}
	c := &p.Credits
	choose("producer", &c.Producer, p.credits.Producer, carried.Producer)
	choose("copyright", &c.Copyright, p.credits.Copyright, carried.Copyright)
	choose("publication date", &c.Published, p.credits.Published, carried.Published)
	choose("description", &c.Description, p.credits.Description, carried.Description)
}
