package iab

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/google/uuid"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/formats/iab/bitstream"
	"github.com/mixbridge/mixbridge/internal/blockstore"
	"github.com/mixbridge/mixbridge/internal/mxf"
)

func decode(ctx context.Context, path string, options bridge.DecodeOptions, log *bridge.Log) (*bridge.Scene, error) {
	scene := &bridge.Scene{}
	in, err := openStream(scene, path, options, log)
	if err == nil {
		err = in.findFrames(ctx)
	}
	if err == nil {
		err = read(ctx, scene, in)
	}
	if err != nil {
		return nil, errors.Join(err, scene.Close())
	}
	return scene, nil
}

// read fills in a scene from a stream whose frames have been found.
func read(ctx context.Context, scene *bridge.Scene, in *stream) error {
	s := &scan{stream: in, store: &blockstore.Store{}, byName: map[identity]*member{}, ids: map[string]bool{}}
	scene.OnClose(s.store)
	if err := s.run(ctx); err != nil {
		return err
	}
	scene.Origin = bridge.Origin{Format: cinemaName, BitDepth: s.bitDepth, Files: []string{in.path}}
	if in.wrapper == nil && s.imf || in.wrapper != nil && in.wrapper.Kind == mxf.KindIMFIAB {
		scene.Origin.Format = imfName
	}
	scene.SampleRate, scene.FrameRate = in.format.SampleRate.Hz(), in.frameRate()
	scene.Length = int64(len(in.frames)) * int64(in.format.Samples())
	if err := s.addElements(scene); err != nil {
		return err
	}
	scene.Audio = &audio{stream: in, members: s.byName, tracks: s.signals}
	s.extras.describe(scene, in)
	if in.wrapper != nil {
		in.describeWrapper(scene)
		if err := errors.Join(in.describeLabel(scene), s.readDocuments(scene)); err != nil {
			return err
		}
	}
	if scene.Programmes = s.programmes(scene); scene.Programmes != nil {
		scene.Programmes[0].Name, scene.Programmes[0].Language = scene.Title, scene.Language
	}
	return nil
}

// addElements lists the members in the scene, and numbers their tracks: those
// of the beds, then those of the objects.
func (s *scan) addElements(scene *bridge.Scene) error {
	track := 0
	for _, kind := range []bitstream.ElementID{bitstream.BedDefinition, bitstream.ObjectDefinition, bitstream.BedRemap} {
		for _, m := range s.members {
			if m.kind != kind {
				continue
			}
			for _, t := range m.signals {
				t.track = track
				track++
				if err := t.flush(); err != nil {
					return err
				}
			}
			m.addTo(scene)
		}
	}
	return nil
}

func (m *member) addTo(scene *bridge.Scene) {
	switch m.kind {
	case bitstream.ObjectDefinition:
		scene.Objects = append(scene.Objects, bridge.Object{Element: m.Element, Signal: bridge.Signal{Track: m.signals[0].track, Blocks: m.signals[0].list}})
	case bitstream.BedRemap:
		remap := bridge.Unsupported{Element: m.Element, Kind: fmt.Sprintf("BedRemap (%v)", m.room)}
		for _, t := range m.above.signals {
			remap.Tracks = append(remap.Tracks, t.track)
		}
		scene.Unsupported = append(scene.Unsupported, remap)
	default:
		bed := bridge.Bed{Element: m.Element}
		for i, id := range m.channels {
			t := m.signals[i]
			c := bridge.Channel{Signal: bridge.Signal{Track: t.track}, Speaker: speakerOf(id), SourceLabel: id.String()}
			if !t.plain {
				c.Blocks = t.list
			}
			if c.Speaker != "" {
				bed.Channels = append(bed.Channels, c)
				continue
			}
			scene.Unsupported = append(scene.Unsupported, bridge.Unsupported{
				Element: bridge.Element{ID: fmt.Sprintf("%s-channel-%d", m.ID, uint32(id))}, Kind: id.String(), Tracks: []int{t.track},
			})
		}
		scene.Beds = append(scene.Beds, bed)
	}
}

// maxStartFrames bounds a timecode: over a year at any rate.
const maxStartFrames = 1 << 32

// describeWrapper takes what the MXF header adds to the frames.
func (s *stream) describeWrapper(scene *bridge.Scene) {
	f, rate := s.wrapper, scene.FrameRate
	scene.Origin.Tool = cmp.Or(strings.TrimSpace(f.Product.Name+" "+f.Product.Version), scene.Origin.Tool)
	if stated := f.EditRate.Rate(); stated != rate {
		s.log.Addf(bridge.InputRepaired, "", "the MXF header states %v frames a second, but the frames say %v", stated, rate)
	}
	switch tc := f.Timecode; {
	case tc == nil || tc.Start == 0:
	case tc.Start < 0 || tc.Start > maxStartFrames:
		s.log.Addf(bridge.StartLost, "", "the timecode track starts at frame %d, which is no time of day", tc.Start)
	case tc.Base == 0 || int64(tc.Base) == rate.Nominal():
		scene.Start = rate.Samples(tc.Start, scene.SampleRate)
	default: // the timecode counts other frames than the bitstream's, at the same speed
		scene.Start = bridge.NewRate(int64(tc.Base)*rate.Num, rate.Nominal()*rate.Den).Samples(tc.Start, scene.SampleRate)
	}
	if f.CinemaIAB.HasFirstFrame {
		scene.FFOA = new(rate.Samples(int64(f.CinemaIAB.FirstFrame), scene.SampleRate))
	}
	if id := f.CinemaIAB.ImmersiveAudioID; id != uuid.Nil {
		scene.Extras = append(scene.Extras, bridge.Extra{
			Format: family, Kind: extraAudioID, Description: "the Immersive Audio ID", Data: bytes.NewReader(id[:]),
		})
	}
}
