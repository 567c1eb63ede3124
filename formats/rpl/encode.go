package rpl

import (
	"context"
	"fmt"
	"hash/crc32"
	"io"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/beevik/etree"
	"github.com/google/uuid"
	"golang.org/x/sync/errgroup"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/text"
)

const (
	// offsetDecimals is as in section 5.2, and enough to name a sample at 48 kHz.
	offsetDecimals = 5
	// maxStem leaves room for a suffix within the 128 characters of section 5.4.4.
	maxStem = 100
)

func encode(ctx context.Context, scene *bridge.Scene, out bridge.Output, options bridge.EncodeOptions, log *bridge.Log) error {
	inNamespace, err := wantsNamespace(options)
	if err != nil {
		return err
	}
	start := max(scene.Start, 0)
	if start != scene.Start {
		log.Addf(bridge.StartLost, "", "an offset cannot be negative, so it is 0")
	}
	p, err := plan(scene, fileStem(options.Name, log))
	if err != nil {
		return err
	}
	p.offset.text = string(text.AppendSeconds(nil, start, sampleRate, offsetDecimals))
	p.id = playlistID(scene.Extras, log)

	tasks, ctx := errgroup.WithContext(ctx)
	tasks.Go(func() error { return writeAudio(ctx, scene, p.entries(), start, out, options, log) })
	tasks.Go(func() error {
		buffer := make([]byte, 64<<10)
		for i, o := range p.objects {
			file, err := out.Create(o.metadata.text)
			if err != nil {
				return err
			}
			if err := writePRM(ctx, file, scene.Objects[i].Blocks, buffer); err != nil {
				return err
			}
		}
		return nil
	})
	if err := tasks.Wait(); err != nil {
		return err
	}
	document, err := p.marshal(inNamespace)
	if err != nil {
		return err
	}
	file, err := out.Create(options.Name)
	if err != nil {
		return err
	}
	_, err = file.Write(document)
	return err
}

// plan names the files, with the ids in them as section 4 asks.
func plan(scene *bridge.Scene, stem string) (*playlist, error) {
	if scene.SampleRate != sampleRate || len(scene.Beds) > 1 || len(scene.Objects) > maxObjects || len(scene.Fields) > 0 {
		return nil, bridge.DoesNotFit("a print master holds one bed and %d objects at %d Hz, and nothing else", maxObjects, sampleRate)
	}
	p := &playlist{}
	for _, bed := range scene.Beds {
		var channels []entry
		for _, c := range bed.Channels {
			i := slices.Index(bedSpeakers, c.Speaker)
			if i < 0 {
				return nil, bridge.DoesNotFit("the bed of a print master has no channel %s", c.Label())
			}
			channels = append(channels, entry{id: bedLabels[i], speaker: c.Speaker, audio: field{text: stem + "_Bed." + bedLabels[i] + ".wav"}})
		}
		p.beds = append(p.beds, channels)
	}
	own := !slices.ContainsFunc(scene.Objects, func(o bridge.Object) bool {
		n, err := strconv.Atoi(o.ID)
		return err != nil || n < 0 || n >= maxObjects || strconv.Itoa(n) != o.ID
	})
	for i, o := range scene.Objects {
		id := o.ID
		if !own {
			id = strconv.Itoa(i)
		}
		base := stem + "_Obj_" + id
		p.objects = append(p.objects, entry{id: id, audio: field{text: base + ".wav"}, metadata: field{text: base + ".prm"}})
	}
	if len(p.entries()) == 0 {
		return nil, bridge.DoesNotFit("a print master needs a bed channel or an object")
	}
	return p, nil
}

// fileStem returns how the names of the playlist's companions begin. A changed
// name gains a checksum, so that two playlists in one folder share no files.
func fileStem(playlistName string, log *bridge.Log) string {
	given := strings.TrimSuffix(playlistName, path.Ext(playlistName))
	stem := strings.ReplaceAll(illegalInPath.ReplaceAllString(given, "_"), `\`, "_")
	if stem = strings.TrimLeft(stem[:min(len(stem), maxStem)], "."); stem == given {
		return stem
	}
	stem = fmt.Sprintf("%s-%08x", stem, crc32.ChecksumIEEE([]byte(given)))
	log.Addf(bridge.OutputNote, "", "RDD 28 restricts the names of audio and PRM files, so they begin with %s", stem)
	return stem
}

// playlistID returns the source's identifier, if it has a valid one. None is
// made up, since the schema does not ask for it.
func playlistID(extras []bridge.Extra, log *bridge.Log) string {
	for _, x := range extras {
		if x.Kind != playlistIDKind {
			continue
		}
		b, _ := io.ReadAll(io.LimitReader(x.Reader(), 128))
		if id, err := uuid.ParseBytes(b); err == nil {
			return id.URN()
		}
		log.Addf(bridge.ExtraLost, "", "the playlist's identifier %s, which is not a UUID", text.Quote(b))
	}
	return ""
}

// marshal writes the children in the one order that an XSD 1.0 schema can demand.
func (p *playlist) marshal(inNamespace bool) ([]byte, error) {
	document := etree.NewDocument()
	document.CreateProcInst("xml", `version="1.0" encoding="utf-8"`)
	root := document.CreateElement("playlist")
	if inNamespace {
		root.CreateAttr("xmlns", namespace)
	}
	if p.id != "" {
		root.CreateElement("playlistId").SetText(p.id)
	}
	root.CreateElement("offset").SetText(p.offset.text)
	add := func(e *etree.Element, entry entry) *etree.Element {
		e.CreateElement("id").SetText(entry.id)
		e.CreateElement("audioPath").SetText(entry.audio.text)
		return e
	}
	for _, channels := range p.beds {
		bed := root.CreateElement("bed")
		for _, channel := range channels {
			add(bed.CreateElement("channel"), channel)
		}
	}
	for _, object := range p.objects {
		add(root.CreateElement("objectStream"), object).CreateElement("metadataPath").SetText(object.metadata.text)
	}
	document.Indent(2)
	return document.WriteToBytes()
}
