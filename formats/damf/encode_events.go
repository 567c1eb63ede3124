package damf

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/mixbridge/mixbridge/bridge"
)

// flushSize is how many bytes of events are gathered for one write.
const flushSize = 64 << 10

// A source turns the blocks of one signal into events.
type source struct {
	id     int
	keys   keySet // that this kind of signal has
	length int64
	cursor bridge.Cursor

	block bridge.Block // the next that lasts, if more
	more  bool
	// departure is the state of a block of no length from which block ramps.
	departure bridge.State
	departs   bool
	end       int64 // of the last block taken

	// The event in hand gives these keys of values at this sample.
	at      int64
	values  values
	changed keySet
	started bool
}

func newSource(id int, signal *bridge.Signal, speaker bridge.Speaker, length int64) *source {
	s := &source{id: id, keys: 1<<keyCount - 1, length: length, values: usualValues}
	s.values.trimBypass, s.values.headphones = signal.TrimBypass, signal.Headphones
	if speaker != "" {
		s.keys &^= objectKeys
	}
	if speaker.IsLFE() {
		s.values.headphones.Mode = cmp.Or(s.values.headphones.Mode, bridge.BinauralOff)
	}
	blocks := signal.Blocks
	if blocks == nil {
		blocks = bridge.BlockList{{End: max(length, 1), State: usualValues.state()}}
	}
	s.cursor = blocks.Cursor()
	s.fetch()
	return s
}

func (s *source) fetch() {
	instant := int64(-1)
	for s.more = s.cursor.Next(&s.block); s.more && s.block.End == s.block.Start; s.more = s.cursor.Next(&s.block) {
		s.departure, instant = s.block.State, s.block.Start
	}
	s.departs = s.more && instant == s.block.Start && s.block.Ramp > 0
}

// advance moves to the next event, and tells whether there is one. The first
// is at sample 0 and has every key; the others have only what changes.
func (s *source) advance() bool {
	for s.changed = 0; s.changed == 0; {
		next, given := values{}, s.keys&stateKeys
		switch {
		case !s.more && s.started && s.end >= s.length:
			return false
		case !s.more || s.block.Start > s.end:
			s.at, s.end, given = s.end, s.length, 1<<activeKey
			if s.more {
				s.end = s.block.Start
			}
		case s.departs:
			s.at, next, s.departs = s.block.Start, valuesOf(&s.departure), false
		default:
			s.at, s.end, next = s.block.Start, s.block.End, valuesOf(&s.block.State)
			if s.started && s.values.active {
				next.ramp = s.block.Ramp
			}
			s.fetch()
		}
		if s.changed = s.values.update(&next, given); s.changed != 0 {
			s.changed |= s.values.update(&next, 1<<rampLengthKey)
		}
		if !s.started {
			s.started, s.changed = true, s.keys
		}
	}
	return true
}

// appendNumber writes the shortest decimal that reads back the same, with no exponent.
func appendNumber(b []byte, v float64) []byte {
	switch {
	case math.IsInf(v, -1):
		return append(b, "-inf"...)
	case v == 0: // of either sign
		return append(b, '0')
	}
	return strconv.AppendFloat(b, v, 'f', -1, 64)
}

func (s *source) appendEvent(b []byte) []byte {
	b = strconv.AppendInt(append(b, "  - ID: "...), int64(s.id), 10)
	b = strconv.AppendInt(append(b, "\n    samplePos: "...), s.at, 10)
	for k := activeKey; k < keyCount; k++ {
		if s.changed.has(k) {
			b = s.values.appendValue(append(append(append(b, "\n    "...), keyNames[k]...), ": "...), k)
		}
	}
	return append(b, '\n')
}

func (v *values) appendValue(b []byte, k key) []byte {
	switch k {
	case activeKey:
		return strconv.AppendBool(b, v.active)
	case posKey:
		b = appendNumber(append(b, '['), v.pos[0])
		b = appendNumber(append(b, ", "...), v.pos[1])
		return append(appendNumber(append(b, ", "...), v.pos[2]), ']')
	case snapKey:
		return strconv.AppendBool(b, v.snap)
	case elevationKey:
		return strconv.AppendBool(b, v.elevation)
	case zonesKey:
		return append(b, zones.of(v.zones)...)
	case sizeKey:
		return appendNumber(b, v.size)
	case decorrKey:
		if v.decorr {
			return append(b, '1')
		}
		return append(b, '0')
	case importanceKey:
		return appendNumber(b, v.importance)
	case gainKey:
		return appendNumber(b, v.gain)
	case rampLengthKey:
		return strconv.AppendInt(b, v.ramp, 10)
	case trimBypassKey:
		return strconv.AppendBool(b, v.trimBypass)
	case headTrackKey:
		return append(b, headTrackings.of(v.headphones.Tracking)...)
	default:
		return append(b, binauralModes.of(v.headphones.Mode)...)
	}
}

// sources returns a source for each signal, with its first event in hand.
func sources(scene *bridge.Scene, log *bridge.Log) []*source {
	var all []*source
	add := func(element bridge.Element, signal bridge.Signal, speaker bridge.Speaker) {
		if signal.Headphones.Mode == bridge.BinauralMid {
			// Dolby's conversion tool refuses the word.
			log.Addf(bridge.HeadphonesLost, element.Label(), "the binaural mode mid became undefined, which plays as mid")
			signal.Headphones.Mode = ""
		}
		s := newSource(len(all), &signal, speaker, scene.Length)
		s.advance()
		all = append(all, s)
	}
	for _, bed := range scene.Beds {
		for _, c := range bed.Channels {
			add(bed.Element, c.Signal, c.Speaker)
		}
	}
	for _, o := range scene.Objects {
		add(o.Element, o.Signal, "")
	}
	return all
}

// writeEvents merges the events of every signal in order of time.
func writeEvents(ctx context.Context, w io.Writer, scene *bridge.Scene, log *bridge.Log) error {
	b := fmt.Appendf(make([]byte, 0, 2*flushSize), "sampleRate: %d\nevents:\n", scene.SampleRate)
	for queue := sources(scene, log); len(queue) > 0; {
		s := queue[0]
		if b = s.appendEvent(b); s.advance() {
			i, _ := slices.BinarySearchFunc(queue[1:], s, func(a, b *source) int {
				return cmp.Or(cmp.Compare(a.at, b.at), a.id-b.id)
			})
			copy(queue, queue[1:1+i])
			queue[i] = s
		} else if queue = queue[1:]; s.cursor.Err() != nil {
			return s.cursor.Err()
		}
		if len(b) >= flushSize || len(queue) == 0 {
			if _, err := w.Write(b); err != nil || ctx.Err() != nil {
				return cmp.Or(err, ctx.Err())
			}
			b = b[:0]
		}
	}
	return nil
}
