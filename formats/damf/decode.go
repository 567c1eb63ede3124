package damf

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/blockstore"
	"github.com/mixbridge/mixbridge/internal/locate"
	"github.com/mixbridge/mixbridge/internal/text"
)

type decoder struct {
	scene   *bridge.Scene
	path    string
	folder  *locate.Folder
	options bridge.DecodeOptions
	log     *bridge.Log
	open    func(*bridge.Scene, string) (*io.SectionReader, error) // fuzzing keeps its files in memory
	// findings is nil unless the master is being validated.
	findings *bridge.Findings
}

func newDecoder(path string, options bridge.DecodeOptions, log *bridge.Log) *decoder {
	return &decoder{
		scene: &bridge.Scene{Origin: bridge.Origin{Format: name}},
		path:  path, folder: locate.NewFolder(path, options, log), options: options, log: log, open: locate.Open,
	}
}

func decode(ctx context.Context, path string, options bridge.DecodeOptions, log *bridge.Log) (*bridge.Scene, error) {
	path, err := locate.Playlist(path, extensions...)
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
	file, err := d.open(d.scene, d.path)
	if err != nil {
		return err
	}
	root, guessed, err := readTree(file)
	if err != nil {
		return locate.Fault(d.path, err)
	}
	if guessed {
		d.log.Addf(bridge.InputAssumed, "", text.GuessNote)
	}
	m, err := newManifest(root, d.scene, d.log)
	if err != nil {
		return locate.Fault(d.path, err)
	}
	audioPath, audio, err := d.companion(m, "audio")
	if err != nil {
		return err
	}
	if err := d.readAudio(audioPath, audio); err != nil {
		return err
	}
	eventsPath, events, err := d.companion(m, "metadata")
	if d.options.Salvage && d.findings == nil && errors.Is(err, fs.ErrNotExist) {
		d.log.Addf(bridge.InputDamaged, "", "every event is lost: %v", err)
		const none = "events: []"
		events, *m.err = io.NewSectionReader(strings.NewReader(none), 0, int64(len(none))), nil
	} else if err != nil {
		return err
	}
	if err := m.read(); err != nil {
		return locate.Fault(d.path, err)
	}
	if n := d.scene.Audio.Tracks(); n != len(m.ids) {
		return bridge.Malformed(audioPath, "", "found %d channels, expected the %d that %s lists", n, len(m.ids), filepath.Base(d.path))
	}
	timelines := d.timelines(m.ids)
	if d.findings != nil {
		d.checkManifest()
	}
	if err := d.readEvents(ctx, eventsPath, events, timelines); err != nil {
		return err
	}
	return d.keepEncoderSettings()
}

// companion opens the file that a key of the manifest names.
func (d *decoder) companion(m *manifest, key string) (string, *io.SectionReader, error) {
	var path string
	m.parse(key, func(v []byte) (err error) { path, err = d.folder.Resolve(string(v)); return err })
	if path == "" {
		m.fail(m.node, "found no %s, expected the name of a file", key)
		return "", nil, locate.Fault(d.path, *m.err)
	}
	file, err := d.open(d.scene, path)
	return path, file, err
}

// timelines gives each signal its track, and a timeline for its events.
func (d *decoder) timelines(ids []int64) []*timeline {
	sorted := slices.Sorted(slices.Values(ids))
	if !slices.Equal(sorted, ids) {
		d.log.Addf(bridge.InputAssumed, "", "the audio's channels were taken in order of ID, which is not the order of the manifest")
	}
	store := new(blockstore.Store)
	d.scene.OnClose(store)
	var all []*timeline
	add := func(element bridge.Element, signal *bridge.Signal, speaker bridge.Speaker) {
		id := ids[len(all)]
		signal.Track, _ = slices.BinarySearch(sorted, id)
		all = append(all, &timeline{
			id: id, element: element.Label(), signal: signal, speaker: speaker, length: d.scene.Length,
			blocks: store.NewList(), log: d.log, values: usualValues,
		})
	}
	for _, bed := range d.scene.Beds {
		for i := range bed.Channels {
			add(bed.Element, &bed.Channels[i].Signal, bed.Channels[i].Speaker)
		}
	}
	for i := range d.scene.Objects {
		add(d.scene.Objects[i].Element, &d.scene.Objects[i].Signal, "")
	}
	return all
}

func (d *decoder) readEvents(ctx context.Context, path string, file *io.SectionReader, timelines []*timeline) error {
	r := &eventReader{ctx: ctx, rate: d.scene.SampleRate, log: d.log, timelines: map[int64]*timeline{}}
	for _, t := range timelines {
		r.timelines[t.id] = t
	}
	var damage *lineError
	var v visitor = r
	if d.findings != nil {
		v = &forgiver{eventReader: r, path: path, findings: d.findings}
	}
	switch err := scanEvents(file, v); {
	case errors.As(err, &damage) && d.findings != nil && !errors.Is(err, errors.ErrUnsupported):
		d.findings.Addf(ruleEvent, fmt.Sprintf("%s, line %d", filepath.Base(path), damage.line), "%v; nothing after that was read", damage.err)
	case damage != nil && d.options.Salvage:
		d.log.Add(bridge.InputDamaged, bridge.Event{
			Detail: fmt.Sprintf("the events of %s stop at %v", filepath.Base(path), err),
			Start:  min(r.at, d.scene.Length), End: d.scene.Length,
		})
	case damage != nil:
		return locate.Fault(path, err)
	case err != nil:
		return err
	case endsInDigit(file):
		d.log.Addf(bridge.InputAssumed, "", "%s ends in a number with no line ending, and was taken to be whole, not cut short", filepath.Base(path))
	}
	for _, t := range timelines {
		if err := t.finish(); err != nil {
			return err
		}
		d.checkTimeline(path, t)
	}
	return nil
}

// endsInDigit finds the one place where a cut line of events is still well formed.
func endsInDigit(file *io.SectionReader) bool {
	var last [1]byte
	_, err := file.ReadAt(last[:], file.Size()-1)
	return err == nil && '0' <= last[0] && last[0] <= '9'
}

// keepEncoderSettings makes an extra of the .dbmd file, which the manifest does not name.
func (d *decoder) keepEncoderSettings() error {
	path, err := d.folder.Resolve(filepath.Base(d.path) + ".dbmd")
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	if err != nil {
		d.log.Addf(bridge.ExtraLost, "", "the encoder settings: %v", err)
		return nil
	}
	file, err := d.open(d.scene, path)
	if err == nil && file.Size() > 0 {
		d.scene.Extras = append(d.scene.Extras, bridge.Extra{
			Format: name, Kind: encoderSettingsKind, Description: "the encoder settings in the .dbmd file", Data: file,
		})
	}
	return err
}
