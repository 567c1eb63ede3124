package iab

import (
	"fmt"
	"slices"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/formats/iab/bitstream"
	"github.com/mixbridge/mixbridge/formats/iab/dlc"
)

// A composer turns one job at a time into the bytes of a frame. It keeps its
// buffers from frame to frame, but nothing that could change the bytes.
type composer struct {
	*plan
	dlc   dlc.Encoder
	frame bitstream.Frame
	// metadata holds the beds and objects, which in cinema wait for all the audio.
	metadata []bitstream.Element
	channels [][]bitstream.Channel  // by bed
	children [][1]bitstream.Element // by object
	coded    [][]byte               // by signal
	signal   int                    // the next one
	sum      []int32
	sounding bool // sum is not all zero
}

func newComposer(p *plan) *composer {
	c := &composer{
		plan:     p,
		frame:    bitstream.Frame{Version: bitstream.Version, Format: p.format, MaxRendered: uint32(p.signals)},
		children: make([][1]bitstream.Element, len(p.objects)),
		coded:    make([][]byte, p.signals),
		sum:      make([]int32, p.format.Samples()),
	}
	for _, bed := range p.beds {
		c.channels = append(c.channels, slices.Clone(bed.Channels))
	}
	return c
}

// compose orders the elements as Dolby does. In cinema all the audio comes
// first; in IMF each bed and object follows its own.
func (c *composer) compose(j *job) (err error) {
	c.frame.Elements, c.metadata, c.signal = c.frame.Elements[:0], c.metadata[:0], 0
	if c.sounding {
		clear(c.sum)
		c.sounding = false
	}
	for i, bed := range c.beds {
		for k, channel := range bed.Channels {
			source := &c.scene.Beds[i].Channels[k]
			if c.channels[i][k].AudioID, err = c.addAudio(channel.AudioID, j, source.Track); err != nil {
				return fmt.Errorf("frame %d, channel %s of %s: %w", j.frame, source.Label(), c.scene.Beds[i].Label(), err)
			}
		}
		bed.Channels = c.channels[i]
		c.addMetadata(bitstream.BedDefinition).Bed = bed
	}
	for i, object := range c.objects {
		if object.AudioID, err = c.addAudio(object.AudioID, j, c.scene.Objects[i].Track); err != nil {
			return fmt.Errorf("frame %d, %s: %w", j.frame, c.scene.Objects[i].Label(), err)
		}
		object.Pans = j.objects[i].pans
		e := c.addMetadata(bitstream.ObjectDefinition)
		e.Object = object
		if fine := j.objects[i].fine; len(fine) > 0 {
			c.children[i][0] = bitstream.Element{ID: bitstream.ObjectZoneDefinition19, Zones19: fine}
			e.Children = c.children[i][:]
		}
	}
	c.frame.Elements = append(append(c.frame.Elements, c.metadata...), c.constant...)
	return c.finish(j)
}

func (c *composer) addMetadata(id bitstream.ElementID) *bitstream.Element {
	list := &c.metadata
	if c.imf {
		list = &c.frame.Elements
	}
	*list = append(*list, bitstream.Element{ID: id})
	return &(*list)[len(*list)-1]
}

// addAudio adds the next signal's audio, and returns the ID to refer to: 0 if
// it is silent and was left out. Dolby's rules for IMF let none be left out.
func (c *composer) addAudio(id uint32, j *job, track int) (_ uint32, err error) {
	samples, coded := j.span.Track(track), &c.coded[c.signal]
	c.signal++
	e := bitstream.Element{ID: bitstream.AudioDataPCM, AudioID: id}
	switch {
	case !silent(samples):
		if c.imf {
			*coded, err = bitstream.AppendPCM((*coded)[:0], samples, c.format.BitDepth)
		} else {
			e.ID = bitstream.AudioDataDLC
			*coded, err = c.dlc.AppendBetween((*coded)[:0], c.format, edgeOf(j.before, track), samples, edgeOf(j.after, track))
		}
		e.Data, c.sounding = *coded, true
		bitstream.Mix(c.sum, samples)
	case c.imf && c.dolby:
		e.Data = zeroPCM[:3*c.format.Samples()]
	default:
		return 0, nil
	}
	c.frame.Elements = append(c.frame.Elements, e)
	return id, err
}

func silent(samples []int32) bool {
	for ; len(samples) >= 8; samples = samples[8:] {
		if samples[0]|samples[1]|samples[2]|samples[3]|samples[4]|samples[5]|samples[6]|samples[7] != 0 {
			return false
		}
	}
	return !slices.ContainsFunc(samples, func(s int32) bool { return s != 0 })
}

func (c *composer) finish(j *job) (err error) {
	sum := c.sum
	if !c.sounding {
		sum = nil
	}
	c.frame.Preamble = bitstream.AppendPreamble(c.frame.Preamble[:0], c.format, sum)
	if j.bytes, err = c.frame.Append(j.bytes[:0]); err != nil {
		return fmt.Errorf("frame %d: %w", j.frame, err)
	}
	// Clause 7.2.4 does not say whether the preamble counts, so it does.
	if limit := c.format.FrameRate.CinemaBytes(); !c.imf && len(j.bytes) > limit {
		return bridge.DoesNotFit("frame %d has %d bytes, and SMPTE ST 429-18 allows %d at %v frames a second: "+
			"too many tracks hold loud noise at once to be compressed without loss", j.frame, len(j.bytes), limit, c.format.FrameRate)
	}
	return nil
}
