// Package wav reads plain WAV audio as a scene of one bed or one sound field,
// and writes the feeds of one layout.
//
// The source is a multichannel file or a folder of mono stems. Such audio says
// little or nothing about what its channels feed, and a wrong guess puts the
// dialogue in a surround, so the order must come from a channel mask, from the
// names of the stems, from the iXML chunk that mixbridge writes, or from the
// caller. Only mono and stereo are assumed.
package wav

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/feeds"
	"github.com/mixbridge/mixbridge/internal/locate"
	"github.com/mixbridge/mixbridge/internal/pcm"
	"github.com/mixbridge/mixbridge/internal/riff"
)

const name = "wav"

// Format reads and writes plain audio. It recognises every WAV file and every
// folder of them, so it must be tried after the formats that are built on
// those. No ending selects it for output, since .wav means ADM.
var Format = bridge.Format{
	Name:     name,
	Summary:  "Plain WAV: a multichannel file, a folder of mono stems, or AmbiX",
	Settings: []bridge.Setting{{Name: StemsSetting, Usage: "write a folder of mono files", Toggle: true}},
	Detect:   detect,
	Decode:   decode,
	Limits:   limits,
	Encode:   encode,
	Rules:    rules,
	Validate: validate,
}

func detect(in bridge.Input) bool {
	if !in.Folder {
		return riff.Sniff(in.Head)
	}
	stems, _ := locate.Files(in.Path, riff.Extensions...)
	return len(stems) > 0
}

func decode(ctx context.Context, path string, options bridge.DecodeOptions, log *bridge.Log) (*bridge.Scene, error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, err
	}
	d := decoder{scene: &bridge.Scene{Origin: bridge.Origin{Format: name}}, path: path, options: options, log: log}
	if info.IsDir() {
		err = d.readFolder(ctx)
	} else {
		err = d.readFile()
	}
	if err != nil {
		_ = d.scene.Close() // nothing was written
		return nil, err
	}
	return d.scene, nil
}

type decoder struct {
	scene   *bridge.Scene
	path    string
	options bridge.DecodeOptions
	log     *bridge.Log
}

func (d *decoder) readFile() error {
	file, err := pcm.OpenWAV(d.scene, d.path, d.options, d.log)
	if err != nil {
		return err
	}
	if order, ok := d.labelled([]*pcm.WAV{file}); ok {
		return d.build(order, []*pcm.WAV{file})
	}
	order, err := d.fileOrder(file.Sound.Format)
	if (err != nil || likeCutADM(file)) && d.options.Layout == "" && file.File.Doubt != nil {
		return d.rescue(file)
	}
	if err != nil {
		return err
	}
	return d.build(order, []*pcm.WAV{file})
}

// likeCutADM tells whether a file may have lost metadata after its audio. ADM
// writers start with room for 64-bit sizes, and write no channel mask.
func likeCutADM(file *pcm.WAV) bool {
	data, _ := file.File.Find(riff.DataID)
	if damage, ok := errors.AsType[*riff.CutError](file.File.Doubt); ok && damage.Offset < data.Offset {
		return false
	}
	return file.Sound.Mask == 0 && slices.Contains([]string{"JUNK", "ds64"}, file.File.Chunks[0].ID)
}

// rescue reads a cut file whose channels have no known order. That is all that
// is left of an ADM master, whose metadata follows its audio.
func (d *decoder) rescue(file *pcm.WAV) error {
	if !d.options.Salvage {
		return bridge.Malformed(d.path, "", "%w, and any ADM metadata that followed is lost (--salvage keeps every track; if it is plain audio, %s)",
			file.File.Doubt, advice(file.Sound.Channels))
	}
	if err := d.build(order{}, []*pcm.WAV{file}); err != nil {
		return err
	}
	pcm.Rescue(d.scene, d.log)
	return nil
}

func (d *decoder) build(order order, files []*pcm.WAV) error {
	if err := pcm.SetAudio(d.scene, files, d.options, d.log); err != nil {
		return err
	}
	order.addTo(d.scene)
	timed := false
	for _, file := range files {
		if file == nil {
			continue
		}
		base := filepath.Base(file.Region.Path)
		switch x := file.Bext; {
		case x == nil:
		case !timed:
			d.scene.Start, d.scene.Origin.Tool, timed = x.TimeReference, x.Originator, true
		case x.TimeReference != d.scene.Start:
			d.log.Addf(bridge.InputAssumed, "", "%s is stamped %+d samples from the first stem, but was taken to start with it",
				base, x.TimeReference-d.scene.Start)
		}
		for _, c := range file.Others() {
			if c.ID == feeds.ChunkID && order.label != nil {
				continue
			}
			d.scene.Extras = append(d.scene.Extras, bridge.Extra{
				Format: name, Kind: c.ID, Description: fmt.Sprintf("the %s chunk", c.ID), Data: file.File.Section(c),
			})
		}
	}
	return nil
}
