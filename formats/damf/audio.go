package damf

import (
	"fmt"
	"io"
	"path/filepath"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/caf"
	"github.com/mixbridge/mixbridge/internal/locate"
	"github.com/mixbridge/mixbridge/internal/pcm"
)

func (d *decoder) readAudio(path string, file *io.SectionReader) error {
	f, err := caf.Open(file, file.Size())
	if err != nil {
		return locate.Fault(path, err)
	}
	if err := d.checkLength(path, file.Size(), f); err != nil {
		return err
	}
	for _, kind := range f.Others {
		if kind != "chan" { // the manifest says what the channels are
			d.log.Addf(bridge.ExtraLost, "", "the %q chunk of the audio file", kind)
		}
	}
	d.scene.SampleRate, d.scene.Length, d.scene.Origin.BitDepth = f.SampleRate, f.Frames, f.Bits
	d.scene.Audio = pcm.NewAudio(d.options, d.log, pcm.Region{
		Path: path, Data: file, Offset: f.Offset, Frames: f.Frames, Channels: f.Channels,
		Format: pcm.Format{Bits: f.Bits, Float: f.Float, BigEndian: !f.LittleEndian},
	})
	return nil
}

// checkLength refuses audio that is shorter or longer than its header says,
// unless it is being salvaged or validated.
func (d *decoder) checkLength(path string, size int64, f *caf.File) error {
	var damage bridge.Event
	rule, place := ruleCut, fmt.Sprint("byte ", size-f.Stray)
	switch {
	case f.Missing > 0:
		damage.Start, damage.End = f.Frames, f.Frames+f.Missing
		damage.Detail = fmt.Sprintf("the file ends inside the audio: %d of %d samples a track are readable", damage.Start, damage.End)
	case f.Stray > 0:
		rule = ruleSet
		damage.Detail = fmt.Sprintf("found %d bytes that may be more audio, expected a chunk or the end after %d samples a track", f.Stray, f.Frames)
	default:
		return nil
	}
	if !d.options.Salvage && d.findings == nil {
		return bridge.Malformed(path, place, "%s (--salvage converts what is whole)", damage.Detail)
	}
	d.findings.Addf(rule, filepath.Base(path)+", "+place, "%s", damage.Detail)
	damage.Detail = filepath.Base(path) + ", " + damage.Detail
	d.log.Add(bridge.InputDamaged, damage)
	return nil
}
