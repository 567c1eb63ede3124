package wav

import (
	"context"
	"path/filepath"
	"slices"
	"strings"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/locate"
	"github.com/mixbridge/mixbridge/internal/pcm"
	"github.com/mixbridge/mixbridge/internal/riff"
)

// maxStems is the greatest number of files in a folder of stems.
const maxStems = 1024

func (d *decoder) readFolder(ctx context.Context) error {
	paths, err := locate.Files(d.path, riff.Extensions...)
	if err != nil {
		return err
	}
	if len(paths) == 0 || len(paths) > maxStems {
		return bridge.Malformed(d.path, "", "found %d WAV files, expected 1 to %d mono stems", len(paths), maxStems)
	}
	slices.SortStableFunc(paths, byNumberedName)
	files, names := make([]*pcm.WAV, len(paths)), make([]string, len(paths))
	lost := 0
	for i, path := range paths {
		if err := ctx.Err(); err != nil {
			return err
		}
		names[i] = filepath.Base(path)
		files[i], err = pcm.OpenWAV(d.scene, path, d.options, d.log)
		if d.options.Salvage && locate.Salvageable(err) && lost+1 < len(paths) {
			lost++
			d.log.Addf(bridge.InputDamaged, "", "%v", err)
			continue
		}
		if err != nil {
			return err
		}
		if n := files[i].Sound.Channels; n != 1 {
			return bridge.Malformed(path, "", "found %d channels, expected a mono stem; to read this file alone, name it and not its folder", n)
		}
	}
	if order, ok := d.labelled(files); ok {
		if stated, known := bridge.ParseLayout(order.label.Layout); known && stated.Channels() > len(files) {
			d.log.Addf(bridge.InputAssumed, "", "the stems are %d of the %d that were written for %s; the others may be missing",
				len(files), stated.Channels(), stated.Name)
		}
		return d.build(order, files)
	}
	order, err := d.stemOrder(names)
	if err != nil {
		return err
	}
	if err := d.build(order, files); err != nil {
		return err
	}
	// The order of names means nothing, so the bed takes the usual one.
	usual := slices.Concat(bridge.LayoutSpeakers("5.1"), bridge.LayoutSpeakers("7.1.2"), bridge.Speakers())
	for _, bed := range d.scene.Beds {
		slices.SortFunc(bed.Channels, func(a, b bridge.Channel) int {
			return slices.Index(usual, a.Speaker) - slices.Index(usual, b.Speaker)
		})
	}
	return nil
}

func (d *decoder) stemOrder(names []string) (order, error) {
	speakers := speakersOf(names)
	doubt := doubtAbout(names, speakers)
	if d.options.Layout == "" {
		if doubt != "" {
			return order{}, bridge.BadOptions("%s: %s: rename the stems or, for the order %s, %s",
				d.path, doubt, strings.Join(names, ", "), advice(len(names)))
		}
		if slices.Contains(speakers, bridge.Lc) || slices.Contains(speakers, bridge.Rc) {
			d.log.Addf(bridge.InputAssumed, "", "the stems Lc and Rc were taken as screen speakers, not ceiling arrays")
		}
		d.noteGap(speakers)
		return order{speakers: speakers}, nil
	}
	given, err := d.givenOrder(len(names))
	if err != nil || given.speakers == nil {
		return given, err
	}
	// Names that say the same speakers as the layout know their order better.
	if doubt == "" && slices.Equal(slices.Sorted(slices.Values(speakers)), slices.Sorted(slices.Values(given.speakers))) {
		return order{speakers: speakers}, nil
	}
	for i, s := range given.speakers {
		if speakers[i] != s && slices.Contains(given.speakers, speakers[i]) && !strings.Contains(d.options.Layout, ",") {
			return order{}, bridge.BadOptions("%s: the layout %s would send %s to %s: list the speakers between commas, for the order %s",
				d.path, d.options.Layout, names[i], s, strings.Join(names, ", "))
		}
	}
	d.log.Addf(bridge.InputAssumed, "", "the stems %s were taken as %s", strings.Join(names, ", "), join(given.speakers))
	return given, nil
}

// noteGap notes stems that are one short of a surround layout. Nothing lists
// the files of a folder, so that is the only sign of one that has gone.
func (d *decoder) noteGap(speakers []bridge.Speaker) {
	for _, name := range []string{"5.1", "7.1", "5.1.2", "5.1.4", "7.1.2", "7.1.4", "9.1.6"} {
		full := bridge.LayoutSpeakers(name)
		absent := slices.DeleteFunc(slices.Clone(full), func(s bridge.Speaker) bool { return slices.Contains(speakers, s) })
		if len(full) == len(speakers)+1 && len(absent) == 1 && !absent[0].IsLFE() {
			d.log.Addf(bridge.InputAssumed, "", "the stems are %s but for %s, whose file may be missing", name, absent[0])
		}
	}
}

// doubtAbout says why the names do not settle the order, if they do not.
func doubtAbout(names []string, speakers []bridge.Speaker) string {
	for i, s := range speakers {
		first := slices.Index(speakers, s)
		switch {
		case s == "":
			return "found no speaker in the name " + names[i]
		case first < i:
			return "found both " + names[first] + " and " + names[i] + " for the speaker " + string(s)
		// SMPTE RDD 28 calls the ceiling arrays of a 7.1.2 bed Lc and Rc.
		case (s == bridge.Lc || s == bridge.Rc) && slices.Contains(speakers, bridge.Lss) && !slices.Contains(speakers, bridge.Lts):
			return names[i] + " may be a screen speaker (Lc, Rc) or a ceiling array (Lts, Rts)"
		}
	}
	return ""
}
