package iab

import (
	"fmt"
	"io"
	"strings"
	"unicode"

	"github.com/google/uuid"
	"golang.org/x/text/unicode/norm"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/formats/iab/bitstream"
)

// The numbering of Dolby's encoders.
const (
	firstBedAudio    = 100
	firstObjectAudio = 300
	// In IMF an element's MetaID is this plus the number of signals before it.
	firstIMFMeta = 4096
)

// A plan is all that is the same in every frame of the output.
type plan struct {
	target
	scene  *bridge.Scene
	limits bridge.Limits
	format bitstream.Format
	log    *bridge.Log

	beds    []bitstream.Bed
	objects []bitstream.Object // without their pans
	signals int
	// constant holds the elements that follow the objects.
	constant []bitstream.Element

	audioID uuid.UUID      // the source's Immersive Audio ID, if it had one
	wrapped []bridge.Extra // the extras that an IMF wrapper holds
}

func newPlan(t target, scene *bridge.Scene, log *bridge.Log) (*plan, error) {
	p := &plan{target: t, scene: scene, limits: t.limits(scene), log: log}
	var err error
	if p.format, err = formatOf(scene, &p.limits); err != nil {
		return nil, err
	}
	for i, bed := range scene.Beds {
		b := bitstream.Bed{MetaID: p.metaID(i), Description: p.describe(bed.Element)}
		for _, c := range bed.Channels {
			channel, err := p.channel(bed.Label(), c)
			if err != nil {
				return nil, err
			}
			b.Channels = append(b.Channels, channel)
			p.signals++
		}
		p.beds = append(p.beds, b)
	}
	for i, o := range scene.Objects {
		if o.Blocks == nil {
			return nil, bridge.DoesNotFit("%s has no blocks, expected a position", o.Label())
		}
		p.objects = append(p.objects, bitstream.Object{
			MetaID: p.metaID(i + 1), AudioID: uint32(firstObjectAudio + i), Description: p.describe(o.Element),
			Condition: bitstream.Condition{Conditional: true, UseCase: bitstream.UseAlways}, // as RDD 29 fixes it
		})
		p.signals++
	}
	return p, p.placeExtras()
}

func (p *plan) metaID(inCinema int) uint32 {
	if p.imf {
		return uint32(firstIMFMeta + p.signals)
	}
	return uint32(inCinema)
}

func (p *plan) channel(bed string, c bridge.Channel) (bitstream.Channel, error) {
	channel := bitstream.Channel{ID: channelOf(c.Speaker), AudioID: uint32(firstBedAudio + p.signals)}
	if c.Blocks == nil {
		return channel, nil
	}
	var b bridge.Block
	cursor := c.Blocks.Cursor()
	if cursor.Next(&b); cursor.Err() != nil {
		return channel, cursor.Err()
	}
	channel.Gain, channel.Decorrelation = bitstream.GainOf(b.Gain), bitstream.DecorrelationOf(b.Diffuse)
	channel.HasDecorrelation = channel.Decorrelation != bitstream.Decorrelation{}
	what := sharedMisfit(&b.State)
	switch {
	case c.Blocks.Len() != 1 || b.Start != 0 || b.End != p.scene.Length:
		what = "change over time"
	case !gainFits(b.Gain, p.limits.Beds.Gain):
		what = "gain"
	case !near(b.Diffuse, channel.Decorrelation.Value()) || !onStep(b.Diffuse, p.limits.Beds.Diffuse):
		what = "diffuseness"
	}
	if what != "" {
		return channel, bridge.DoesNotFit("the %s of channel %s of %s is not one that the target holds", what, c.Label(), bed)
	}
	return channel, nil
}

func (p *plan) describe(e bridge.Element) bitstream.Description {
	if p.dolby && !p.imf {
		return bitstream.Description{Content: bitstream.NotIndicated | bitstream.Music} // RDD 29's constant
	}
	d := bitstream.Description{Content: flagsOf(e.Content)}
	if p.dolby {
		return d
	}
	text := asciiName(e.Name)
	if text != e.Name {
		if p.imf && !p.raw { // the embedded ADM has the name whole
			return d
		}
		p.log.Addf(bridge.NameChanged, e.Name, "the bitstream holds %d characters of ASCII, so %q became %q", bitstream.MaxText, e.Name, text)
	}
	d.Text = []byte(text)
	return d
}

// asciiName drops accents, marks whatever else is not ASCII, and cuts the name to size.
func asciiName(name string) string {
	text := strings.Map(func(r rune) rune {
		switch {
		case unicode.Is(unicode.Mn, r):
			return -1
		case r == 0 || r > unicode.MaxASCII:
			return '?'
		}
		return r
	}, norm.NFD.String(name))
	return text[:min(len(text), bitstream.MaxText)]
}

// placeExtras finds each extra its place in the output, or reports it.
func (p *plan) placeExtras() error {
	tool := []byte(toolURI)
	for _, extra := range p.scene.Extras {
		if !p.holds(extra) {
			p.log.Addf(bridge.ExtraLost, "", "%s", extra.Description)
			continue
		}
		if extra.Kind != extraAudioID && extra.Kind != extraTool && extra.Kind != extraUserData {
			p.wrapped = append(p.wrapped, extra)
			continue
		}
		data, err := io.ReadAll(extra.Reader())
		if err != nil {
			return fmt.Errorf("reading %s: %w", extra.Description, err)
		}
		switch extra.Kind {
		case extraAudioID:
			copy(p.audioID[:], data)
		case extraTool:
			tool = data
		default:
			e := bitstream.Element{ID: bitstream.UserData}
			e.Data = data[copy(e.Label[:], data):]
			p.constant = append(p.constant, e)
		}
	}
	if !p.dolby {
		p.constant = append(p.constant, bitstream.Element{ID: bitstream.AuthoringToolInfo, Data: tool})
	}
	return nil
}

func (p *plan) holds(extra bridge.Extra) bool {
	if extra.Format != family {
		return false
	}
	switch extra.Kind {
	case extraAudioID:
		return !p.imf && !p.raw
	case extraTool:
		return !p.dolby
	case extraUserData:
		return !p.dolby && p.imf // ST 429-18 clause 7.2.5
	}
	return p.imf && !p.raw && wrapperHolds(extra)
}
