package dcp

import (
	"cmp"
	"slices"
	"strings"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/mxf"
)

// A soundLayout is the channels of the new main sound, the same in every reel.
type soundLayout struct {
	channels [soundChannels]channel
	feed     []bridge.Channel // a rendered fallback, or nil
	keep     bool             // the OV's main mix
	// field is the OV's symbol for its sound field, where that is kept.
	field string
}

// carries reports whether a channel of the OV goes into the new sound.
func (l *soundLayout) carries(r role) bool {
	u, known := uses[r]
	return known && u.channel != noChannel && r != roleSync && (l.keep || u.speaker == "")
}

func (l *soundLayout) fill(p *plan, feed []bridge.Channel) error {
	l.feed, l.keep = feed, p.fallback == fallbackKeep
	l.channels[syncChannel] = channel{role: roleSync, used: true}
	for _, c := range feed {
		r := role(c.Speaker) // the two have the same words for 5.1 and 7.1
		l.channels[uses[r].channel] = channel{role: r, used: true}
	}
	for _, s := range p.sounds {
		if s == nil {
			continue
		}
		taken := map[int]bool{}
		for _, c := range s.channels {
			at := uses[c.role].channel
			if c.used && l.keep && c.role.speaks() && (at == noChannel || taken[at]) {
				return bridge.DoesNotFit("the OV's main mix has the channel %v, which has no place beside a sync signal: pass --fallback 5.1, 7.1 or none", c.role)
			}
			if c.used && l.carries(c.role) {
				l.channels[at], taken[at] = c, true
			}
		}
	}
	if field, _, ok := strings.Cut(textAt(p.ov.metadata, "MainSoundConfiguration"), "/"); ok && l.keep {
		l.field = field
	}
	return nil
}

func (l *soundLayout) has(r role) bool {
	return slices.ContainsFunc(l.channels[:], func(c channel) bool { return c.role == r })
}

// hasMix reports whether any speaker has a channel.
func (l *soundLayout) hasMix() bool {
	return slices.ContainsFunc(l.channels[:], func(c channel) bool { return c.role.speaks() })
}

// soundfield returns the smallest that holds the speakers.
func (l *soundLayout) soundfield() (symbol string, label mxf.Label) {
	for _, f := range soundfields {
		if symbol, label = f.symbol, (mxf.Label{Dictionary: dictionary(2, f.code), Symbol: "sg" + f.symbol, Name: f.name}); f.sign != "" && l.has(f.sign) {
			break
		}
	}
	return symbol, label
}

// configuration returns the playlist's MainSoundConfiguration.
func (l *soundLayout) configuration() string {
	symbols := slices.Repeat([]string{"-"}, soundChannels)
	for i, c := range l.channels {
		if c.used && c.role != roleSpare {
			symbols[i] = string(c.role)
		}
	}
	field, _ := l.soundfield()
	return cmp.Or(l.field, field) + "/" + strings.Join(symbols, ",")
}

// descriptor describes the sound in its track file. A channel that ST 428-12
// has no label for keeps the OV's, if it had one.
func (l *soundLayout) descriptor(sampleRate int, language string) mxf.PCM {
	pcm := mxf.PCM{
		SampleRate: mxf.Rational{Num: int32(sampleRate), Den: 1}, Channels: soundChannels, Bits: 8 * sampleBytes,
		BlockAlign: soundChannels * sampleBytes, Assignment: mxf.Configuration(openConfiguration),
	}
	_, pcm.Soundfield = l.soundfield()
	pcm.Soundfield.Language = language
	for i, c := range l.channels {
		u := uses[c.role]
		label := mxf.Label{Dictionary: dictionary(1, u.code), Symbol: "ch" + string(c.role), Name: u.name, Language: language}
		switch {
		case c.role == roleSync:
			label.Symbol, label.Language = string(roleSync), ""
		case c.label != nil && !c.role.speaks():
			label = *c.label
		case u.code == 0:
			continue
		}
		label.Channel, label.InSoundfield = uint32(i+1), c.role.speaks()
		pcm.Labels = append(pcm.Labels, label)
	}
	return pcm
}
