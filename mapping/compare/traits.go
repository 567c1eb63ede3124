package compare

import (
	"fmt"
	"slices"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/coords"
)

// A trait is a part of a voice's description.
type trait struct {
	kind Kind
	// message takes the voice, and then each side's value and name.
	message   string
	value     func(*voice) string
	differs   func(source, output *voice) bool
	explained func(report *ledger, source, output *voice) bool
}

// A format that must name or group its elements may make up what the source
// leaves empty: nothing is lost by it. It may not make up a setting.
var traits = []trait{
	{
		Name, "the name of %v is %s in %s and %s in %s",
		func(v *voice) string { return quoted(v.Name) },
		func(a, b *voice) bool { return a.Name != b.Name },
		func(r *ledger, a, b *voice) bool {
			return a.Name == "" || slices.Contains(a.labels, b.Name) || r.has(a.labels, bridge.NameLost, bridge.NameChanged, bridge.SlotShared)
		},
	},
	{
		Content, "the stem group of %v is %s in %s and %s in %s",
		func(v *voice) string { return quoted(v.Group) },
		func(a, b *voice) bool { return a.Group != b.Group },
		func(r *ledger, a, _ *voice) bool {
			return a.Group == "" || r.has(a.labels, bridge.ContentLost, bridge.NameChanged)
		},
	},
	{
		Content, "the content of %v is %s in %s and %s in %s",
		func(v *voice) string { return contentName(v.Content) },
		func(a, b *voice) bool { return a.Content != b.Content },
		func(r *ledger, a, _ *voice) bool {
			return r.has(a.labels, bridge.ContentLost) || a.Content == 0 && r.has(nil, bridge.OutputNote)
		},
	},
	{
		Headphones, "the headphone settings of %v are %s in %s and %s in %s",
		func(v *voice) string {
			return quoted(string(v.Headphones.Mode)) + ", " + quoted(string(v.Headphones.Tracking))
		},
		func(a, b *voice) bool { return headphonesOf(a) != headphonesOf(b) },
		func(r *ledger, a, _ *voice) bool { return r.has(a.labels, bridge.HeadphonesLost) },
	},
	{
		Playback, "the trim bypass of %v is %s in %s and %s in %s",
		func(v *voice) string { return fmt.Sprint(v.TrimBypass) },
		func(a, b *voice) bool { return a.TrimBypass != b.TrimBypass },
		func(r *ledger, a, _ *voice) bool { return r.has(a.labels, bridge.PlaybackLost) },
	},
}

// headphonesOf knows that an LFE channel is not virtualised unless it says so.
func headphonesOf(v *voice) bridge.Headphones {
	h := v.Headphones
	if v.speaker.IsLFE() && h.Mode == bridge.BinauralOff {
		h.Mode = ""
	}
	return h
}

func quoted(s string) string {
	if s == "" {
		return "not given"
	}
	return fmt.Sprintf("%q", s)
}

func contentName(c bridge.Content) string {
	var name string
	for i, word := range [...]string{"dialogue", "music", "effects", "foley", "ambience"} {
		if c>>i&1 == 1 {
			name += "+" + word
		}
	}
	if name == "" {
		return quoted("")
	}
	return name[1:]
}

// nearSpeaker is the cosine of the widest angle, about 50°, by which a channel
// may move to a speaker that stands in for its own.
const nearSpeaker = 0.64

// routing reports whether two voices feed different things, and if so whether
// the report says why.
func (c *comparison) routing(source, output *voice) (rerouted, explained bool) {
	a, b := source.speaker, output.speaker
	switch {
	case source.kind == channelVoice && output.kind == objectVoice:
		return true, !a.IsLFE() && c.report.has(source.labels, bridge.ChannelToObject)
	case source.kind != output.kind:
		return true, false
	case source.kind == componentVoice:
		x, y := source.field, output.field
		return source.acn != output.acn || x.Normalization != y.Normalization ||
			x.NFCDistance != y.NFCDistance || x.ScreenScaled != y.ScreenScaled, false
	case a == b:
		return false, false
	case a == "" || b == "" || a.IsLFE() != b.IsLFE():
		return true, false
	}
	from, to := direction(a), direction(b)
	near := a.IsLFE() || from.Dot(to) >= nearSpeaker && from[0]*to[0] > -slack
	needless := slices.ContainsFunc(output.bed.Channels, func(c bridge.Channel) bool { return c.Speaker == a })
	return true, near && !needless && c.report.has(source.labels, bridge.SpeakerMoved)
}

func direction(s bridge.Speaker) coords.Vector {
	d := s.Direction().Coordinates
	return coords.Direction(d[0], d[1])
}

// role says what a voice feeds, for a message.
func (v *voice) role() string {
	switch {
	case v.kind == objectVoice:
		return "an object"
	case v.kind == componentVoice:
		return fmt.Sprintf("%s of a sound field (%s, near field %g m, screen-scaled %t)", v.channel, v.field.Normalization, v.field.NFCDistance, v.field.ScreenScaled)
	case v.speaker == "":
		return "a channel with no speaker"
	}
	return "the " + string(v.speaker) + " channel"
}
