package dml

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/feeds"
	"github.com/mixbridge/mixbridge/internal/locate"
	"github.com/mixbridge/mixbridge/internal/pcm"
	"github.com/mixbridge/mixbridge/internal/riff"
)

// versions parts an audio element into what plays together. An interleaved mix
// is an alternative to the single speakers beside it, and is never added to them.
func (a audio) versions() []audio {
	single := a
	single.channels = nil
	var all []audio
	for _, c := range a.channels {
		if mixes[c.word] == "" {
			single.channels = append(single.channels, c)
			continue
		}
		mix := a
		mix.channels = []channel{c}
		all = append(all, mix)
	}
	if single.channels == nil {
		return all
	}
	slices.SortStableFunc(single.channels, func(a, b channel) int { return rowOfWord(a.word) - rowOfWord(b.word) })
	return append([]audio{single}, all...)
}

// width returns the number of channels that its file should have.
func (c channel) width() int {
	if layout := mixes[c.word]; layout != "" {
		return len(bridge.LayoutSpeakers(layout))
	}
	return 1
}

// otherAudio holds the first bytes of audio files that are legal in a package.
var otherAudio = []string{"FORM", "fLaC", "OggS", "caff", "riff", "ID3", "\xff", "\x0b\x77", "\x00\x00\x00\x18ftyp", "\x00\x00\x00\x1cftyp", "\x00\x00\x00 ftyp"}

func openWAV(scene *bridge.Scene, path string, options bridge.DecodeOptions, log *bridge.Log) (*pcm.WAV, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	head, err := io.ReadAll(io.LimitReader(file, 16))
	if err = errors.Join(err, file.Close()); err != nil {
		return nil, err
	}
	if !riff.Sniff(head) && slices.ContainsFunc(otherAudio, func(s string) bool { return strings.HasPrefix(string(head), s) }) {
		return nil, bridge.NotSupported(path, "", "found audio that starts with %+q, expected WAV", head[:min(len(head), 4)])
	}
	return pcm.OpenWAV(scene, path, options, log)
}

type decoder struct {
	*parser
	scene   *bridge.Scene
	options bridge.DecodeOptions
	regions []pcm.Region
	tracks  int
}

// An opened version has a file for each channel, or nil where one is missing.
type opened struct {
	audio
	files  []*pcm.WAV
	joined bool
	length
	// refusal says why it cannot be part of the scene.
	refusal string
}

func decode(ctx context.Context, path string, options bridge.DecodeOptions, log *bridge.Log) (*bridge.Scene, error) {
	p, err := load(path, options, new(bridge.Findings), log)
	if err != nil {
		return nil, err
	}
	if p.fatal != nil {
		return nil, p.fatal
	}
	d := &decoder{parser: p, options: options, scene: &bridge.Scene{Origin: bridge.Origin{Format: name, Files: []string{p.path}}}}
	if err := d.build(ctx); err != nil {
		return nil, errors.Join(err, d.scene.Close())
	}
	return d.scene, nil
}

func (d *decoder) build(ctx context.Context) error {
	scene := d.scene
	var all []*opened
	for _, a := range d.audio {
		for i, v := range a.versions() {
			o := &opened{audio: v, joined: i > 0}
			if err := errors.Join(ctx.Err(), d.open(o)); err != nil {
				return err
			}
			if all = append(all, o); o.refusal == "" && (scene.SampleRate == 0 || o.length.rate == sampleRate) {
				scene.SampleRate = o.length.rate
			}
		}
	}
	scene.SampleRate = cmp.Or(scene.SampleRate, sampleRate)
	for _, o := range all {
		if o.refusal == "" && o.length.rate != 0 && o.length.rate != scene.SampleRate {
			o.refusal = fmt.Sprintf("audio at %d Hz beside versions at %d Hz (convert its own files instead)", o.length.rate, scene.SampleRate)
		} else if o.refusal == "" {
			scene.Length = max(scene.Length, o.samples)
		}
	}
	for i, o := range all {
		if err := d.add(strconv.Itoa(i+1), o); err != nil {
			return err
		}
	}
	scene.Audio = pcm.NewAudio(d.options, d.log, d.regions...)
	d.describe(all)
	return nil
}

func (d *decoder) open(o *opened) error {
	o.files = make([]*pcm.WAV, len(o.channels))
	for i, c := range o.channels {
		if c.file == "" && !d.options.Salvage {
			return bridge.Malformed(d.path, o.place, "found no file %q, expected audio there (--salvage converts the rest)", c.path)
		}
		if c.file == "" {
			d.log.Addf(bridge.InputDamaged, "", "%s is missing", c.path)
			continue
		}
		w, err := openWAV(d.scene, c.file, d.options, d.log)
		switch {
		case errors.Is(err, bridge.ErrUnsupported):
			o.refusal = "audio that is not PCM in WAV, in " + c.path
			return nil
		case d.options.Salvage && locate.Salvageable(err):
			d.log.Addf(bridge.InputDamaged, "", "%v", err)
			continue
		case err != nil:
			return err
		case o.length.rate != 0 && w.Sound.SampleRate != o.length.rate:
			return bridge.Malformed(c.file, "", "found a sample rate of %d Hz, expected %d Hz as in the rest of its version", w.Sound.SampleRate, o.length.rate)
		case o.beside == "" && w.Sound.Channels != c.width():
			return bridge.Malformed(c.file, "", "found %d channels, expected %d for %s", w.Sound.Channels, c.width(), c.word)
		}
		o.files[i], o.length = w, length{max(o.samples, w.Sound.Frames), w.Sound.SampleRate}
	}
	return nil
}

// add makes a programme of a version.
func (d *decoder) add(id string, o *opened) error {
	scene := d.scene
	p := bridge.Programme{ID: id, Name: o.name, Language: o.language, Layout: o.beside, Elements: []string{"audio " + id}}
	if o.refusal != "" {
		scene.Unsupported = append(scene.Unsupported, bridge.Unsupported{Element: bridge.Element{ID: p.Elements[0]}, Kind: o.refusal})
	} else {
		all, err := d.feedsOf(o)
		if err != nil {
			return err
		}
		feeds.AddTo(scene, p.Elements[0], all)
		p.Layout = cmp.Or(p.Layout, layoutOf(feeds.Speakers(all)))
		d.noteFiles(p.Elements[0], o)
	}
	scene.Programmes = append(scene.Programmes, p)
	d.Versions = append(d.Versions, bridge.AudioVersion{Programme: id, FrameRate: o.audio.rate, Joined: o.joined})
	return nil
}

// feedsOf gives the channels of a version their tracks.
func (d *decoder) feedsOf(o *opened) (all []feeds.Feed, err error) {
	var words []string
	for _, c := range o.channels {
		words = append(words, c.word)
	}
	singles := speakersOf(words)
	for i, w := range o.files {
		var own []feeds.Feed
		switch c := o.channels[i]; {
		case o.beside != "" && w != nil:
			label := feeds.Read(w)
			if label == nil {
				return nil, bridge.Malformed(c.file, "", "found no iXML chunk that names its channels, expected the one that mixbridge wrote")
			}
			own = label.Feeds
		case mixes[c.word] != "":
			for _, s := range bridge.LayoutSpeakers(mixes[c.word]) {
				own = append(own, feeds.Feed{Speaker: s, Label: c.word})
			}
		case o.beside == "":
			own = []feeds.Feed{{Speaker: singles[i], Label: c.word}}
		}
		for _, f := range own {
			if f.Track = bridge.NoTrack; w != nil {
				f.Track, d.tracks = d.tracks, d.tracks+1
			}
			all = append(all, f)
		}
		if w != nil {
			d.regions = append(d.regions, w.Region)
		}
	}
	if o.beside != "" && all != nil && !feeds.Coherent(all) {
		return nil, bridge.Malformed(d.path, o.place, "found files of several layouts, expected those of %s", o.beside)
	}
	return all, nil
}
