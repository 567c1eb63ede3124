package rpl

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"path/filepath"
	"regexp"
	"runtime"
	"strconv"
	"strings"

	"golang.org/x/sync/errgroup"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/blockstore"
	"github.com/mixbridge/mixbridge/internal/locate"
	"github.com/mixbridge/mixbridge/internal/pcm"
	"github.com/mixbridge/mixbridge/internal/text"
)

// illegalInPath matches what section 5.4.4 does not allow in a file's name.
var illegalInPath = regexp.MustCompile(`[^A-Za-z0-9_.\-/\\]`)

type decoder struct {
	scene   *bridge.Scene
	path    string
	folder  *locate.Folder
	options bridge.DecodeOptions
	log     *bridge.Log
	// findings is nil unless the master is being validated.
	findings *bridge.Findings
}

func newDecoder(path string, options bridge.DecodeOptions, log *bridge.Log) *decoder {
	return &decoder{
		scene: &bridge.Scene{Origin: bridge.Origin{Format: name}, SampleRate: sampleRate},
		path:  path, folder: locate.NewFolder(path, options, log), options: options, log: log,
	}
}

func decode(ctx context.Context, path string, options bridge.DecodeOptions, log *bridge.Log) (*bridge.Scene, error) {
	path, err := locate.Playlist(path, extension)
	if err != nil {
		return nil, err
	}
	d := newDecoder(path, options, log)
	if err := d.read(ctx); err != nil {
		_ = d.scene.Close() // nothing was written
		return nil, err
	}
	return d.scene, nil
}

func (d *decoder) read(ctx context.Context) error {
	file, err := locate.Open(d.scene, d.path)
	if err != nil {
		return err
	}
	p, err := readPlaylist(file, filepath.Base(d.path), d.log, d.findings)
	if err != nil {
		return locate.Fault(d.path, err)
	}
	var files []*pcm.WAV
	for _, e := range p.entries() {
		wav, err := d.openAudio(e.audio)
		if err = d.salvage(e, err); err != nil {
			return err
		}
		files = append(files, wav)
	}
	options := d.options
	if d.findings != nil {
		d.checkPlaylist(p)
		d.dropStrayRates(files)
		options.Salvage = false // the caller of Validate looks for damage
	}
	if err := pcm.SetAudio(d.scene, files, options, d.log); err != nil {
		return err
	}
	if d.scene.SampleRate != sampleRate {
		d.log.Addf(bridge.InputRepaired, "", "the audio was read at its own %d Hz, though RDD 28 allows only %d", d.scene.SampleRate, sampleRate)
	}
	if err := d.findings.Blame(rulePlaylist, d.readStart(p.offset, files)); err != nil {
		return err
	}
	d.checkAudio(files)
	d.addElements(p, files)
	return d.readBlocks(ctx, p.objects, files[len(files)-len(p.objects):])
}

// salvage forgives a missing or broken file, if asked to.
func (d *decoder) salvage(e entry, err error) error {
	if d.findings != nil {
		return d.findings.Blame(ruleFile, err)
	}
	if !d.options.Salvage || !locate.Salvageable(err) {
		return err
	}
	d.log.Addf(bridge.InputDamaged, e.id, "%v", err)
	return nil
}

func (d *decoder) resolve(f field) (string, error) {
	path, err := d.folder.Resolve(f.text)
	if d.findings != nil {
		d.checkPath(f, path)
	}
	if err != nil {
		return "", bridge.Malformed(d.path, f.place, "%w", err)
	}
	if illegalInPath.MatchString(f.text) {
		d.log.Addf(bridge.InputRepaired, "", "paths hold spaces or other characters that RDD 28 does not allow")
	}
	return path, nil
}

func (d *decoder) openAudio(f field) (*pcm.WAV, error) {
	path, err := d.resolve(f)
	if err != nil {
		return nil, err
	}
	log := d.log
	if d.findings != nil {
		log = new(bridge.Log)
		defer d.findings.AddLogged(ruleChunk, d.placeOf(f), log, bridge.InputRepaired)
		defer d.findings.AddLogged(ruleFile, d.placeOf(f), log, bridge.InputDamaged)
	}
	wav, err := pcm.OpenWAV(d.scene, path, d.options, log)
	if err == nil && wav.Sound.Channels != 1 {
		return nil, bridge.Malformed(path, "", "found %d channels, expected a mono file", wav.Sound.Channels)
	}
	return wav, err
}

// readStart prefers the playlist's offset to the time stamps of the files.
func (d *decoder) readStart(offset field, files []*pcm.WAV) error {
	var stamps []int64
	for _, wav := range files {
		if wav != nil && wav.Bext != nil {
			stamps = append(stamps, wav.Bext.TimeReference)
			d.scene.Origin.Tool = cmp.Or(d.scene.Origin.Tool, wav.Bext.Originator)
		}
	}
	if offset.text == "" {
		d.scene.Start = cmp.Or(stamps...)
		d.log.Addf(bridge.InputAssumed, "", "the playlist has no offset, so the start is sample %d, from the audio files", d.scene.Start)
		return nil
	}
	start, err := text.Samples([]byte(offset.text), d.scene.SampleRate)
	if err == nil && start < 0 {
		err = fmt.Errorf("found %.60q, expected a time of zero or more", offset.text)
	}
	if err != nil {
		return bridge.Malformed(d.path, offset.place, "%w", err)
	}
	d.scene.Start = start
	for _, stamp := range stamps {
		if stamp != start {
			d.log.Addf(bridge.InputAssumed, "", "audio files are stamped with sample %d, but the playlist's offset, sample %d, was used", stamp, start)
		}
	}
	return nil
}

func (d *decoder) addElements(p *playlist, files []*pcm.WAV) {
	if p.id != "" {
		d.scene.Extras = append(d.scene.Extras, bridge.Extra{
			Format: name, Kind: playlistIDKind, Description: "the playlist's identifier", Data: strings.NewReader(p.id),
		})
	}
	track := 0
	signal := func(element string, speaker bridge.Speaker) bridge.Signal {
		d.keepChunks(files[track], element, speaker)
		track++
		return bridge.Signal{Track: track - 1}
	}
	for i, channels := range p.beds {
		bed := bridge.Bed{Element: bridge.Element{ID: bedID}}
		if i > 0 {
			bed.ID += strconv.Itoa(i + 1)
		}
		for _, c := range channels {
			bed.Channels = append(bed.Channels, bridge.Channel{Signal: signal(bed.ID, c.speaker), Speaker: c.speaker, SourceLabel: c.id})
		}
		d.scene.Beds = append(d.scene.Beds, bed)
	}
	for _, o := range p.objects {
		d.scene.Objects = append(d.scene.Objects, bridge.Object{Element: bridge.Element{ID: o.id}, Signal: signal(o.id, "")})
	}
}

func (d *decoder) keepChunks(wav *pcm.WAV, element string, speaker bridge.Speaker) {
	if wav == nil {
		return
	}
	for _, c := range wav.Others() {
		d.scene.Extras = append(d.scene.Extras, bridge.Extra{
			Format: name, Kind: chunkKind + c.ID + string(speaker), Element: element,
			Description: fmt.Sprintf("the %s chunks of the audio files", c.ID), Data: wav.File.Section(c),
		})
	}
}

// readBlocks parses the PRM files, several at once.
func (d *decoder) readBlocks(ctx context.Context, objects []entry, audio []*pcm.WAV) error {
	store := new(blockstore.Store)
	d.scene.OnClose(store)
	errs := make([]error, len(objects))
	var tasks errgroup.Group
	if tasks.SetLimit(min(runtime.GOMAXPROCS(0), 8)); d.findings != nil {
		tasks.SetLimit(1) // so that findings come in the playlist's order
	}
	for i, o := range objects {
		list := store.NewList()
		d.scene.Objects[i].Blocks = list
		r := prmReader{
			element: o.id, audio: audio[i], rate: d.scene.SampleRate, length: d.scene.Length,
			salvage: d.options.Salvage, log: d.log, findings: d.findings, add: list.Add,
		}
		var file io.Reader
		var err error
		if r.path, err = d.resolve(o.metadata); err == nil {
			file, err = locate.Open(d.scene, r.path)
		}
		if err != nil {
			if errs[i] = d.salvage(o, err); errs[i] == nil {
				errs[i] = r.holdUnplaced()
			}
			continue
		}
		tasks.Go(func() error {
			errs[i] = d.findings.Blame(ruleLine, r.read(ctx, file))
			return nil // the first error in the playlist's order is returned, not the quickest
		})
	}
	return cmp.Or(tasks.Wait(), cmp.Or(errs...))
}
