package adm

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/admxml"
)

// graph finds the elements of a document by admxml.Key of their IDs.
type graph struct {
	contents    map[string]*admxml.Content
	objects     map[string]*admxml.Object
	packs       map[string]*admxml.Pack
	channelByID map[string]*channel
	streams     map[string]*admxml.Stream
	tracks      map[string]*admxml.Track
	uids        map[string]*admxml.UID
	rows        map[string]row
	streamOf    map[string]*admxml.Stream // by the track formats that a stream lists
}

func byID[E interface{ Head() *admxml.Header }](d *decoder, list []E, err *error) map[string]E {
	found := make(map[string]E, len(list))
	for _, e := range list {
		h := e.Head()
		if other, ok := found[admxml.Key(h.ID)]; ok && *err == nil {
			*err = d.malformed(h.Line, "%s is also the ID of the element at line %d, expected each ID once", h.ID, other.Head().Line)
		}
		found[admxml.Key(h.ID)] = e
	}
	return found
}

func (d *decoder) index() error {
	var channels []*channel
	for _, c := range d.doc.Channels {
		ch := cmp.Or(d.channels[c], &channel{Channel: c, blocks: bridge.BlockList{}})
		if ch.unsorted {
			if err := d.sortBlocks(ch); err != nil {
				return err
			}
		}
		channels = append(channels, ch)
	}
	rows, err := d.readRows()
	if len(d.doc.Objects) == 0 {
		d.doc.Objects = objectsOfRows(rows)
	}
	byID(d, d.doc.Programmes, &err)
	d.contents, d.objects = byID(d, d.doc.Contents, &err), byID(d, d.doc.Objects, &err)
	d.packs, d.channelByID = byID(d, d.doc.Packs, &err), byID(d, channels, &err)
	d.streams, d.tracks, d.uids = byID(d, d.doc.Streams, &err), byID(d, d.doc.Tracks, &err), byID(d, d.doc.UIDs, &err)
	d.streamOf = map[string]*admxml.Stream{}
	for _, s := range d.doc.Streams {
		for _, id := range s.Tracks {
			d.streamOf[admxml.Key(id)] = s
		}
	}
	return err
}

func (d *decoder) readRows() ([]row, error) {
	rows, err := readCHNA(d.file)
	if err != nil {
		return nil, d.fault(chnaID, err)
	}
	if len(rows) == 0 {
		if rows, err = d.inferRows(); err != nil {
			return nil, err
		}
	}
	d.rows = map[string]row{}
	for _, r := range rows {
		if tracks := d.scene.Audio.Tracks(); r.track >= tracks {
			return nil, d.malformed(0, "%q is on track %d, expected one of the file's %d", r.uid, r.track+1, tracks)
		}
		if other, ok := d.rows[admxml.Key(r.uid)]; ok && other.track != r.track {
			return nil, d.malformed(0, "%q is on tracks %d and %d, expected one", r.uid, other.track+1, r.track+1)
		}
		d.rows[admxml.Key(r.uid)] = r
	}
	return rows, nil
}

// inferRows stands in for a missing chna, where the order of tracks is not in doubt.
func (d *decoder) inferRows() ([]row, error) {
	var uids []string
	for _, o := range d.doc.Objects {
		for _, id := range o.UIDs {
			if id = admxml.Key(id); id != silentUID {
				uids = append(uids, id)
			}
		}
	}
	slices.Sort(uids)
	uids = slices.Compact(uids)
	rows := make([]row, len(uids))
	for i, uid := range uids {
		rows[i] = row{track: i, uid: uid}
	}
	switch tracks := d.scene.Audio.Tracks(); {
	case d.partial && len(uids) != tracks:
		return nil, nil // no track can be placed, and all are rescued
	case d.doc.Format == nil:
		return nil, d.malformed(0, "found no rows in use and no audioFormatExtended element, expected ADM metadata")
	case len(uids) == 0:
	case len(uids) != tracks && d.file.Doubt != nil:
		return nil, d.fault("", fmt.Errorf("%w, and chna is lost (--salvage keeps every track)", d.file.Doubt))
	case len(uids) != tracks:
		return nil, d.malformed(0, "found no rows in use, expected the tracks of the document's %d UIDs among the file's %d", len(uids), tracks)
	case tracks == 1 || d.dolby:
		d.repaired(ruleCHNA, 0, "", "chna is missing, and was rebuilt from the order of the UIDs, which one track or the Dolby profile fixes")
	case d.options.Salvage:
		d.log.Addf(bridge.InputDamaged, "", "chna is missing, so tracks were taken to be in the order of their UIDs")
		d.findings.Addf(ruleCHNA, chnaID, "found no rows in use, expected the track of each UID")
	default:
		return nil, d.malformed(0, "found no rows in use, expected the track of each UID; --salvage takes the tracks to be in the order of the UIDs")
	}
	return rows, nil
}

func (d *decoder) channelOf(id string) *channel {
	key := admxml.Key(id)
	ch := d.channelByID[key]
	if ch == nil || ch.first == nil {
		if common := commonChannel(id); common != nil {
			ch, d.channelByID[key] = common, common
		}
	}
	return ch
}

func (d *decoder) packOf(id string) *admxml.Pack {
	if p := d.packs[admxml.Key(id)]; p != nil {
		return p
	}
	return commonPack(id)
}

// A feed is a UID, resolved.
type feed struct {
	id      string
	track   int
	channel *channel // nil if the references lead nowhere
	pack    string
	missing string // the last reference on the way
	uid     *admxml.UID
	format  *admxml.Track
	stream  *admxml.Stream
}

// feedOf follows a UID to its track and channel. chna supplies what the XML lacks.
func (d *decoder) feedOf(id string, o *admxml.Object) (feed, error) {
	r, ok := d.rows[admxml.Key(id)]
	if !ok {
		return feed{}, d.malformed(o.Line, "%s uses %s, which chna does not list; expected a row that gives its track", o.ID, id)
	}
	u := cmp.Or(d.uids[admxml.Key(id)], &admxml.UID{})
	f := feed{id: id, track: r.track, pack: cmp.Or(u.Pack, r.pack), uid: u}
	if u.SampleRate.Given && u.SampleRate.Value != float64(d.scene.SampleRate) {
		d.repaired(ruleCHNA, u.Line, labelOf(o), "a UID states %v Hz, and the audio's own rate was believed", u.SampleRate.Value)
	}
	listed := f
	d.follow(&listed, r.format)
	d.follow(&f, cmp.Or(u.Channel, u.Track))
	switch {
	case f.channel == nil && f.stream == nil && (listed.channel != nil || f.missing == ""):
		if f.missing != "" {
			d.repaired(ruleReference, u.Line, labelOf(o), "%s does not exist, so chna's reference was used", f.missing)
		}
		return listed, nil
	case f.channel != nil && listed.channel != nil && listed.channel != f.channel:
		return f, d.malformed(u.Line, "%s carries %s here and %s in chna, expected one channel", id, f.channel.ID, listed.channel.ID)
	}
	return f, nil
}

// follow resolves the ID of a track format or a channel.
func (d *decoder) follow(f *feed, id string) {
	key := admxml.Key(id)
	f.missing = id
	if strings.HasPrefix(key, "AC_") {
		f.channel = d.channelOf(strings.TrimSuffix(id, "_00"))
		return
	}
	f.stream = d.streamOf[key]
	if f.format = d.tracks[key]; f.format != nil && f.format.Stream != "" {
		f.missing = f.format.Stream
		f.stream = cmp.Or(d.streams[admxml.Key(f.missing)], f.stream)
	}
	switch {
	case f.stream != nil && f.stream.Channel != "":
		f.missing, f.channel = f.stream.Channel, d.channelOf(f.stream.Channel)
	case f.stream == nil && commonNumber(f.missing) != 0:
		f.channel = d.channelOf("AC" + f.missing[2:11])
	}
}

func labelOf(o *admxml.Object) string { return cmp.Or(o.Name, o.ID) }
