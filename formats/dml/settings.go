package dml

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/mixbridge/mixbridge/bridge"
)

// settings are the keys of [bridge.EncodeOptions.Settings]. The n-th value of
// a list belongs to the n-th video, or version.
var settings = []bridge.Setting{
	{Name: "frames", List: true, Usage: "a video, as a folder or a `PATTERN` such as sky_%05d.png; left=… and right=… are two eyes"},
	{Name: "video-name", List: true, Usage: "the `NAME` of each video"},
	{Name: "video-rate", List: true, Usage: "the frame `RATE` of each video, where it is not that of the sound"},
	{Name: "preview", List: true, Usage: "a small film `FILE` for each video"},
	{Name: "subtitles", List: true, Usage: "subtitles, as `LANGUAGE=FILE`"},
	{Name: "version-name", List: true, Usage: "the `NAME` of each audio version"},
	{Name: "stereo-mix", Toggle: true, Usage: "write 2.0 as one STEREO_MIX file, not as two mono files"},
	{Name: "producer", Usage: "the `NAME` of the producer"},
	{Name: "copyright", Usage: "the copyright `TERMS`"},
	{Name: "description", Usage: "a `TEXT` about the show"},
	{Name: "publication-date", Usage: "the `DATE` of publication, such as 2026-03-14"},
	{Name: bridge.AddSetting, Toggle: true, Usage: "put more versions into a package that exists"},
}

// A request is what the settings ask for.
type request struct {
	videos         []videoRequest
	subtitles      []bridge.Subtitle
	credits        bridge.Credits
	versionNames   []string
	stereoMix, add bool
}

type videoRequest struct {
	// frames holds a pattern or a folder for each eye.
	frames        map[string]string
	name, preview string
	rate          bridge.Rate
}

func readRequest(options bridge.EncodeOptions) (r request, err error) {
	text := func(key string) string { return strings.TrimSpace(options.Settings[key]) }
	list := func(key string) []string {
		if options.Settings[key] == "" {
			return nil
		}
		return strings.Split(options.Settings[key], "\n")
	}
	r = request{
		credits: bridge.Credits{
			Producer: text("producer"), Copyright: text("copyright"), Description: text("description"), Published: parseDate(text("publication-date")),
		},
		versionNames: list("version-name"), stereoMix: text("stereo-mix") == "true", add: text(bridge.AddSetting) == "true",
	}
	if date := text("publication-date"); date != "" && r.credits.Published == "" {
		return r, bridge.BadOptions("--publication-date %q is not a date: expected a form like 2026-03-14", date)
	}
	if main := filepath.Join(options.Folder, options.Name); r.add {
		if err := needFile(bridge.AddSetting, main); err != nil {
			return r, err
		}
	}
	if err := errors.Join(r.readFrames(list("frames")), r.readSubtitles(list("subtitles"))); err != nil {
		return r, err
	}
	for _, key := range []string{"video-name", "video-rate", "preview"} {
		if n := len(list(key)); n > len(r.videos) {
			return r, bridge.BadOptions("found %d of --%s for %d videos, expected at most one for each --frames", n, key, len(r.videos))
		}
		for i, value := range list(key) {
			if err := r.videos[i].set(key, value); err != nil {
				return r, err
			}
		}
	}
	return r, nil
}

// set passes over an empty value, which only holds a place in its list.
func (v *videoRequest) set(key, value string) (err error) {
	switch {
	case value == "":
	case key == "video-name":
		v.name = strings.TrimSpace(value)
	case key == "preview":
		v.preview = value
		return needFile(key, value)
	default:
		if v.rate, _ = bridge.ParseRate(value); !statable(v.rate) {
			return bridge.BadOptions("--%s %q is not a frame rate: expected a form like 30 or 29.97", key, value)
		}
	}
	return nil
}

func (r *request) readFrames(values []string) error {
	for _, value := range values {
		eye, where, ok := strings.Cut(value, "=")
		if eye = strings.ToLower(eye); !ok || eye != leftEye && eye != rightEye {
			eye, where = "", value
		}
		half := slices.IndexFunc(r.videos, func(v videoRequest) bool { return eye != "" && v.frames[""] == "" && v.frames[eye] == "" })
		switch {
		case where == "":
			return bridge.BadOptions("--frames %q names nothing: expected a folder or a pattern", value)
		case half >= 0:
			r.videos[half].frames[eye] = where
		default:
			r.videos = append(r.videos, videoRequest{frames: map[string]string{eye: where}})
		}
	}
	if slices.ContainsFunc(r.videos, func(v videoRequest) bool { return v.frames[""] == "" && len(v.frames) == 1 }) {
		return bridge.BadOptions("--frames gives one eye alone: expected both --frames left=… and --frames right=…")
	}
	return nil
}

func (r *request) readSubtitles(values []string) error {
	for _, value := range values {
		language, file, ok := strings.Cut(value, "=")
		if !ok || !isTag(language) {
			return bridge.BadOptions("--subtitles %q: expected a language tag and a file, as in de=de.srt", value)
		}
		if strings.EqualFold(language, unknownLanguage) {
			language = ""
		}
		if subtitleIn(r.subtitles, language) >= 0 {
			return bridge.BadOptions("--subtitles %q: DML holds one file for each language", value)
		}
		if err := needFile("subtitles", file); err != nil {
			return err
		}
		r.subtitles = append(r.subtitles, bridge.Subtitle{Language: language, Path: file})
	}
	return nil
}

func needFile(key, name string) error {
	info, err := os.Stat(name)
	if errors.Is(err, fs.ErrNotExist) || err == nil && !info.Mode().IsRegular() {
		return bridge.BadOptions("--%s: there is no file %s", key, name)
	}
	return err
}
