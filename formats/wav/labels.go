package wav

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/feeds"
	"github.com/mixbridge/mixbridge/internal/pcm"
)

// labelled returns the order that mixbridge itself wrote into the files. It
// yields to the caller's layout, and to a mask or names that someone has
// changed since.
func (d *decoder) labelled(files []*pcm.WAV) (order, bool) {
	var whole *feeds.Label
	var all []feeds.Feed
	var names []string
	renamed := false
	for _, file := range files {
		if file == nil { // it is lost, and only its name says what it was
			return order{}, false
		}
		label := feeds.Read(file)
		if label == nil || whole != nil && label.Layout != whole.Layout {
			return order{}, false
		}
		whole, names = label, append(names, filepath.Base(file.Region.Path))
		for _, f := range label.Feeds {
			f.Track = len(all)
			all = append(all, f)
		}
		renamed = renamed || !strings.HasSuffix(names[len(names)-1], "_"+label.Feeds[0].Name+".wav")
	}
	if d.options.Layout != "" {
		d.log.Addf(bridge.InputAssumed, "", "the layout %s was used in place of the one that the file states", d.options.Layout)
		return order{}, false
	}
	stated := fromMask(files[0].Sound.Format)
	if len(files) > 1 {
		if stated = speakersOf(names); !renamed {
			stated = nil
		} else if doubtAbout(names, stated) != "" {
			d.log.Addf(bridge.InputAssumed, "", "the stems were renamed, and their names are unclear, so their iXML chunks give the speakers")
			stated = nil
		}
	}
	if stated != nil && !slices.Equal(stated, feeds.Speakers(all)) {
		d.log.Addf(bridge.InputAssumed, "", "the iXML track list disagrees with the channel mask or the names of the stems, and was passed over")
		return order{}, false
	}
	whole.Feeds = all
	return order{label: whole}, feeds.Coherent(all)
}

func addLabelled(scene *bridge.Scene, l *feeds.Label) {
	id := "bed"
	if l.Feeds[0].ACN != nil {
		id = "field"
	}
	feeds.AddTo(scene, id, l.Feeds)
	scene.Title, scene.Language, scene.FrameRate, scene.DropFrame = l.Title, l.Language, l.FrameRate, l.DropFrame
}
