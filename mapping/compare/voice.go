package compare

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/coords"
)

type voiceKind uint8

const (
	channelVoice voiceKind = iota
	objectVoice
	componentVoice
)

// A source of divergence is one of the three that a split object becomes.
type divergent uint8

const (
	undivided divergent = iota
	centreSource
	leftSource
	rightSource
)

// A voice is one mono signal of a scene, with what it feeds.
type voice struct {
	*bridge.Element
	bridge.Signal
	kind  voiceKind
	index int // among all the voices of its scene
	rank  int // among those of its kind

	channel string          // the name of its speaker or component
	speaker bridge.Speaker  // of a channel
	place   bridge.Position // of a channel
	acn     int             // of a component
	bed     *bridge.Bed
	field   *bridge.Field
	part    divergent

	// labels holds the names by which a report may know it.
	labels []string
	// cast says where in the programmes it plays; byDefault, whether it plays
	// when nothing is chosen.
	cast      string
	byDefault bool
	// feed says that it is part of a render of the whole source.
	feed bool
	// trim is the gain that its layout gives a feed, linear; otherwise 1.
	trim float64

	terms    terms
	evidence evidence
}

// String names the voice in a message.
func (v *voice) String() string {
	switch {
	case v.channel != "":
		return fmt.Sprintf("%s of %q", v.channel, v.Label())
	case v.kind == channelVoice:
		return fmt.Sprintf("a channel of %q", v.Label())
	}
	return fmt.Sprintf("%q", v.labels[len(v.labels)-1])
}

func (v *voice) public() Signal { return Signal{v.Label(), v.channel, v.Track + 1} }

func (c *comparison) listVoices() (err error) {
	c.outputs = voicesOf(c.output)
	c.markFeeds()
	if c.sources, err = c.splitVoices(voicesOf(c.source)); err != nil {
		return err
	}
	for i, v := range c.sources {
		v.index, v.terms = i, sameMixTerms(c.output.SampleRate)
		if c.verifying() {
			v.terms = c.report.terms(v)
			v.terms.ringing = c.stretch.ringing()
			v.terms.edges = coords.ScreenEdges(screenOf(c.source, defaultProgramme(c.source)))
		}
	}
	return nil
}

func voicesOf(s *bridge.Scene) []*voice {
	var all []*voice
	var ranks [componentVoice + 1]int
	casts := castsOf(s)
	add := func(v *voice) {
		v.index, v.rank, v.labels = len(all), ranks[v.kind], []string{v.Label()}
		v.cast, v.byDefault, v.trim = casts[v.ID].places, casts[v.ID].byDefault, 1
		if v.kind == channelVoice {
			v.labels = append(v.labels, v.Label()+" "+cmp.Or(v.channel, "channel"))
		}
		if v.Blocks == nil {
			v.Blocks = bridge.BlockList{{End: s.Length, State: bridge.PlainState(v.place)}}
		}
		ranks[v.kind]++
		all = append(all, v)
	}
	for i, bed := range s.Beds {
		for _, ch := range bed.Channels {
			v := &voice{Element: &s.Beds[i].Element, Signal: ch.Signal, bed: &s.Beds[i], channel: ch.Label(), speaker: ch.Speaker, place: ch.Position}
			if ch.Speaker != "" {
				v.place = ch.Speaker.Room()
			}
			add(v)
		}
	}
	for i, o := range s.Objects {
		add(&voice{Element: &s.Objects[i].Element, Signal: o.Signal, kind: objectVoice})
	}
	for i, field := range s.Fields {
		for _, part := range field.Components {
			add(&voice{
				Element: &s.Fields[i].Element, Signal: part.Signal, kind: componentVoice,
				channel: fmt.Sprintf("ACN %d", part.ACN()), acn: part.ACN(), field: &s.Fields[i],
			})
		}
	}
	return all
}

// splitVoices makes three voices of each object that diverges and that the
// report says was split.
func (c *comparison) splitVoices(voices []*voice) ([]*voice, error) {
	for _, v := range slices.Clone(voices) {
		if v.kind != objectVoice || !c.report.has(v.labels, bridge.DivergenceSplit) {
			continue
		}
		err := bridge.EachBlock(v.Blocks, func(b *bridge.Block) error {
			if b.Divergence.Amount > 0 && b.Divergence.Range > 0 {
				v.part = centreSource
			}
			return nil
		})
		if err != nil {
			return nil, err
		}
		if v.part == undivided {
			continue
		}
		left, right := *v, *v
		left.part, left.labels = leftSource, []string{v.Label(), v.Label() + " left"}
		right.part, right.labels = rightSource, []string{v.Label(), v.Label() + " right"}
		voices = append(voices, &left, &right)
	}
	return voices, nil
}

// pose returns what the state of one of its blocks means for the voice.
func (v *voice) pose(s *bridge.State) pose {
	p := pose{State: *s, leastGain: s.Gain}
	switch {
	case v.kind != objectVoice:
		p.State = bridge.State{Position: v.place, Gain: s.Gain, Diffuse: s.Diffuse, Importance: s.Importance, HeadLocked: s.HeadLocked}
	case v.part != undivided:
		p.diverge(v.part)
	}
	return p
}

// diverge turns a pose into that of one source of ITU-R BS.2127 section 7.3.7.
// The standard adds the three in power, while three objects with one signal
// add in amplitude where they meet. So their gains may be scaled down by
// anything up to that which keeps the sum of the amplitudes.
func (p *pose) diverge(part divergent) {
	amount := p.Divergence.Amount
	if p.Divergence.Range == 0 {
		amount = 0
	}
	centre, side := math.Sqrt(max(1-amount, 0)/(1+amount)), math.Sqrt(amount/(1+amount))
	left, right := coords.Diverge(p.Position, p.Divergence.Range)
	share := side
	switch part {
	case leftSource:
		p.Position = left
	case rightSource:
		p.Position = right
	default:
		share = centre
	}
	inPower, inAmplitude := p.Gain*share, p.Gain*share/(centre+2*side)
	p.leastGain, p.Gain, p.Divergence = min(inPower, inAmplitude), max(inPower, inAmplitude), bridge.Divergence{}
}
