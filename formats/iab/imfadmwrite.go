package iab

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"github.com/beevik/etree"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/admxml"
)

// An admBuilder makes the ADM document that an IMF file embeds. As in Dolby's
// files it names the elements and gives each object one block that stands in
// for its movement, which only the bitstream holds.
type admBuilder struct {
	*plan
	doc      admxml.Document
	blocks   map[*admxml.Channel]*admxml.Block
	duration admxml.Time
}

// firstADMNumber is the first that ITU-R BS.2076 leaves for a file's own IDs.
const firstADMNumber = 0x1001

func (p *plan) writeADM(version string) ([]byte, error) {
	b := admBuilder{plan: p, blocks: map[*admxml.Channel]*admxml.Block{}}
	b.duration = b.time(p.scene.Length)
	b.doc.Root = etree.NewElement(admRoot)
	b.doc.Root.CreateAttr("xmlns", admNamespace)
	b.doc.Format = b.doc.Root.CreateElement("coreMetadata").CreateElement("format").CreateElement(admFormat)
	b.doc.Root.CreateElement("metadataProvider").CreateElement("organisationDetails").
		CreateElement("organisationName").SetText(productName + " " + version)
	b.addProgramme()
	for i, bed := range p.scene.Beds {
		object, pack := b.addObject(bed.Element, p.beds[i].MetaID, admxml.DirectSpeakers)
		for _, c := range bed.Channels {
			b.addChannel(object, pack, c.Label(), speakerBlock(c.Speaker))
		}
	}
	standIn := &admxml.Block{Start: b.time(0), Duration: b.duration, Cartesian: admxml.Given(1)}
	standIn.Position[admxml.X], standIn.Position[admxml.Y] = admxml.Given(0), admxml.Given(0)
	for i, o := range p.scene.Objects {
		object, pack := b.addObject(o.Element, p.objects[i].MetaID, admxml.Objects)
		b.addChannel(object, pack, pack.Name, standIn)
	}
	var out bytes.Buffer
	err := admxml.Write(&out, &b.doc, admxml.Fixed, func(c *admxml.Channel, emit func(*admxml.Block) error) error {
		return emit(b.blocks[c])
	})
	return out.Bytes(), err
}

// time has five decimals, which single out one sample even at 96 kHz.
func (b *admBuilder) time(samples int64) admxml.Time {
	return admxml.Decimal(bridge.Scale(samples, 1e5, int64(b.scene.SampleRate)))
}

// text logs a name that XML will alter.
func (b *admBuilder) text(s string) string {
	if strings.ToValidUTF8(s, "") != s || strings.ContainsFunc(s, func(r rune) bool { return !admxml.CanHold(r) }) {
		b.log.Addf(bridge.NameChanged, s, "XML cannot hold every character of %q", s)
	} else if strings.Trim(s, " \t\r\n") != s {
		b.log.Addf(bridge.NameChanged, s, "ADM readers drop the space around %q", s)
	}
	return s
}

func (b *admBuilder) addProgramme() {
	const hundredHours = 100 * 60 * 60
	start := b.scene.Start
	if start < 0 || start >= hundredHours*int64(b.scene.SampleRate) {
		b.log.Addf(bridge.StartLost, "", "ADM holds a start time from 0 to 100 hours")
		start = 0
	}
	b.doc.Programmes = []*admxml.Programme{{
		Header:   admxml.Header{ID: fmt.Sprintf("APR_%04x", firstADMNumber), Name: b.text(b.scene.Title)},
		Language: b.text(b.scene.Language), Start: b.time(start), End: b.time(start + b.scene.Length),
	}}
}

func (b *admBuilder) addObject(e bridge.Element, meta uint32, kind admxml.Type) (*admxml.Object, *admxml.Pack) {
	d := &b.doc
	pack := &admxml.Pack{Type: kind}
	pack.ID, pack.Name = fmt.Sprintf("AP_%s%04x", kind.Label(), firstADMNumber+len(d.Packs)), e.Name
	object := &admxml.Object{Start: b.time(0), Duration: b.duration, Packs: []string{pack.ID}}
	object.ID, object.Name = admObjectID(meta), b.text(e.Name)
	d.Packs, d.Objects = append(d.Packs, pack), append(d.Objects, object)

	i := slices.IndexFunc(d.Contents, func(c *admxml.Content) bool { return c.Name == e.Group })
	if i < 0 {
		i = len(d.Contents)
		id := fmt.Sprintf("ACO_%04x", firstADMNumber+i)
		d.Contents = append(d.Contents, &admxml.Content{Header: admxml.Header{ID: id, Name: b.text(e.Group)}})
		d.Programmes[0].Contents = append(d.Programmes[0].Contents, id)
	}
	d.Contents[i].Objects = append(d.Contents[i].Objects, object.ID)
	return object, pack
}

// addChannel adds the next signal, with the chain of elements that ADM wants for it.
func (b *admBuilder) addChannel(object *admxml.Object, pack *admxml.Pack, name string, block *admxml.Block) {
	d := &b.doc
	number := fmt.Sprintf("%s%04x", pack.Type.Label(), firstADMNumber+len(d.Channels))
	coding := admxml.Coding{Label: "0001", Definition: "PCM"}
	channel := &admxml.Channel{Header: admxml.Header{ID: "AC_" + number, Name: name}, Type: pack.Type}
	track := &admxml.Track{Header: admxml.Header{ID: "AT_" + number + "_01", Name: "PCM_" + name}, Coding: coding, Stream: "AS_" + number}
	stream := &admxml.Stream{Header: admxml.Header{ID: track.Stream, Name: track.Name}, Coding: coding, Channel: channel.ID, Tracks: []string{track.ID}}
	uid := &admxml.UID{
		Header: admxml.Header{ID: fmt.Sprintf("ATU_%08x", len(d.UIDs)+1)}, Track: track.ID, Pack: pack.ID,
		SampleRate: admxml.Given(float64(b.scene.SampleRate)), BitDepth: admxml.Given(float64(b.format.BitDepth.Bits())),
	}
	d.Channels, d.Streams = append(d.Channels, channel), append(d.Streams, stream)
	d.Tracks, d.UIDs = append(d.Tracks, track), append(d.UIDs, uid)
	pack.Channels, object.UIDs = append(pack.Channels, channel.ID), append(object.UIDs, uid.ID)
	b.blocks[channel] = block
}

// speakerBlock labels a speaker as Dolby's ADM profile does, where that has a label for it.
func speakerBlock(s bridge.Speaker) *admxml.Block {
	block := &admxml.Block{Labels: []string{s.BS2051()}, Cartesian: admxml.Given(1)}
	if s == bridge.Ls || s == bridge.Rs || slices.Contains(bridge.LayoutSpeakers("7.1.2"), s) {
		block.Labels[0] = "RC_" + string(s)
	}
	for i, v := range s.Room().Coordinates {
		block.Position[admxml.X+admxml.Axis(i)] = admxml.Given(v)
	}
	return block
}
