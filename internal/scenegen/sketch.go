package scenegen

import (
	"fmt"
	"slices"
	"strings"

	"github.com/mixbridge/mixbridge/bridge"
)

// Sketch describes a scene for the log of a failed test. It leaves out what is
// plain.
func Sketch(s *bridge.Scene) string {
	var b strings.Builder
	fmt.Fprintf(&b, "%d samples at %d Hz, %v, %v fps, start %d", s.Length, s.SampleRate, s.Audio.Encoding(), s.FrameRate, s.Start)
	if s.FFOA != nil {
		fmt.Fprintf(&b, ", FFOA %d", *s.FFOA)
	}
	b.WriteString(unlessZero("title", s.Title) + unlessZero("language", s.Language) + unlessZero("screen", s.Screen) + unlessZero("playback", s.Playback))
	for _, p := range s.Programmes {
		fmt.Fprintf(&b, "\nprogramme %+v", p)
	}
	for _, bed := range s.Beds {
		for _, c := range bed.Channels {
			sketchSignal(&b, s, bed.Element, "channel "+c.Label()+unlessZero("at", c.Position), c.Signal)
		}
	}
	for _, o := range s.Objects {
		sketchSignal(&b, s, o.Element, "object", o.Signal)
	}
	for _, f := range s.Fields {
		for _, c := range f.Components {
			sketchSignal(&b, s, f.Element, fmt.Sprint(f.Normalization, " ", c.ACN()), c.Signal)
		}
	}
	return b.String()
}

func sketchSignal(b *strings.Builder, s *bridge.Scene, e bridge.Element, role string, signal bridge.Signal) {
	fmt.Fprintf(b, "\n%s %s, track %d", e.ID, role, signal.Track)
	if a, ok := s.Audio.(*Audio); ok && signal.Track != bridge.NoTrack {
		track := a.Samples[signal.Track]
		fmt.Fprintf(b, " sounding %d to %d", slices.IndexFunc(track, func(v int32) bool { return v != 0 }), len(track))
	}
	b.WriteString(unlessZero("name", e.Name) + unlessZero("group", e.Group) + unlessZero("content", e.Content) +
		unlessZero("headphones", signal.Headphones) + unlessZero("trim bypass", signal.TrimBypass))
	if signal.Blocks == nil {
		return
	}
	err := bridge.EachBlock(signal.Blocks, func(k *bridge.Block) error {
		fmt.Fprintf(b, "\n    %d to %d, ramp %d: %v", k.Start, k.End, k.Ramp, k.Position)
		b.WriteString(unlessZero("gain-1", k.Gain-1) + unlessZero("size", k.Size) + unlessZero("diffuse", k.Diffuse) +
			unlessZero("1-importance", 1-k.Importance) + unlessZero("divergence", k.Divergence) + unlessZero("snap", k.Snap) +
			unlessZero("screen", k.Screen) + unlessZero("head lock", k.HeadLocked))
		if gains, ok := k.Zones.Gains(); k.Zones != (bridge.Zones{}) {
			regions, _ := k.Zones.Regions()
			fmt.Fprintf(b, ", zones %v %v %v", ok, gains, regions)
		}
		return nil
	})
	if err != nil {
		fmt.Fprintf(b, "\n    %v", err)
	}
}

func unlessZero[T comparable](name string, value T) string {
	var zero T
	if value == zero {
		return ""
	}
	return fmt.Sprintf(", %s %v", name, value)
}
