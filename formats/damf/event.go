package damf

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/text"
)

const (
	// maxSample bounds times and lengths, so that their sums cannot overflow.
	maxSample = 1 << 60
	// maxMagnitude bounds positions and sizes, and gains in dB.
	maxMagnitude = 1e6
	maxDecibels  = 200
	// maxOddKeys is the most unmodelled keys that are told apart in one event.
	maxOddKeys = 16
)

// A key is one of the keys of an event that the scene models.
type key uint8

const (
	idKey key = iota
	samplePosKey
	activeKey
	posKey
	snapKey
	elevationKey
	zonesKey
	sizeKey
	decorrKey
	importanceKey
	gainKey
	rampLengthKey
	trimBypassKey
	headTrackKey
	binauralKey
	keyCount
)

// keyNames is in the order in which keys are written.
var keyNames = [keyCount]string{
	"ID", "samplePos", "active", "pos", "snap", "elevation", "zones", "size", "decorr",
	"importance", "gain", "rampLength", "trimBypass", "headTrackMode", "binauralRenderMode",
}

// oddKeys are known, and not modelled. With their usual value they say nothing.
var oddKeys = []struct {
	name  string
	usual float64
	code  bridge.Code
}{
	{"dialog", -1, bridge.ExtraLost}, {"music", -1, bridge.ExtraLost},
	{"screenFactor", 0, bridge.ParameterIgnored},
	{"depthFactor", 0.25, bridge.ExtraLost}, // it only shapes screenFactor
	{"size3D", 0, bridge.ParameterIgnored},
}

// An oddity is a key with a value that is lost.
type oddity struct {
	key  string
	code bridge.Code
}

func is(b []byte, name string) bool {
	return len(b) == len(name) && (string(b) == name || b[0]|0x20 == name[0]|0x20 && bytes.EqualFold(b, []byte(name)))
}

// An eventReader gathers the keys of each event, which come in any order, and
// passes it to the timeline of its ID.
type eventReader struct {
	ctx       context.Context
	rate      int
	log       *bridge.Log
	timelines map[int64]*timeline

	// An event that lacks an ID or a time has that of the one before.
	current *timeline
	at      int64

	count    int
	given    keySet
	values   values
	oddities []oddity
}

func (*eventReader) reach(int) {}

func (r *eventReader) header(key, value []byte) error {
	if !is(key, "sampleRate") {
		r.log.Addf(bridge.ExtraLost, "", "the unknown key %.60s of the metadata file", key)
		return nil
	}
	if rate, err := text.Int(value); err != nil || rate != int64(r.rate) {
		return fmt.Errorf("sampleRate: found %s, expected %d as in the audio file", text.Quote(value), r.rate)
	}
	return nil
}

func (r *eventReader) field(name, value []byte) error {
	k := idKey
	for k < keyCount && !is(name, keyNames[k]) {
		k++
	}
	if k == keyCount {
		if !is(name, "objectID") { // the ID in version 0.3
			r.odd(name, value)
			return nil
		}
		k = idKey
	}
	r.given |= 1 << k
	if err := r.parse(k, value); err != nil {
		return fmt.Errorf("%s: %w", keyNames[k], err)
	}
	return nil
}

func (r *eventReader) parse(k key, b []byte) (err error) {
	switch v := &r.values; k {
	case idKey:
		id, err := text.Int(b)
		if r.current = r.timelines[id]; err != nil || r.current == nil {
			return fmt.Errorf("found %s, expected one that the manifest lists", text.Quote(b))
		}
	case samplePosKey:
		r.at, err = parseSamples(b)
	case activeKey:
		v.active, err = text.Bool(b)
	case posKey:
		v.pos, err = parsePosition(b)
	case snapKey:
		v.snap, err = text.Bool(b)
	case elevationKey:
		v.elevation, err = text.Bool(b)
	case zonesKey:
		v.zones, err = zones.read(b)
	case sizeKey:
		v.size, err = parseWithin(b, 0, maxMagnitude)
	case decorrKey:
		v.decorr, err = text.Bool(b)
	case importanceKey:
		v.importance, err = parseWithin(b, 0, 1)
	case gainKey:
		if v.gain = math.Inf(-1); !is(b, "-inf") && !is(b, "-.inf") && !is(b, "-infinity") && string(b) != "-∞" {
			v.gain, err = parseWithin(b, -math.MaxFloat64, maxDecibels)
		}
	case rampLengthKey:
		v.ramp, err = parseSamples(b)
	case trimBypassKey:
		v.trimBypass, err = text.Bool(b)
	case headTrackKey:
		v.headphones.Tracking, err = headTrackings.read(b)
	case binauralKey:
		v.headphones.Mode, err = binauralModes.read(b)
	}
	return err
}

func parseSamples(b []byte) (int64, error) {
	n, err := text.Int(b)
	if err != nil || n < 0 || n > maxSample {
		return 0, fmt.Errorf("found %s, expected a whole number of samples, zero or more", text.Quote(b))
	}
	return n, nil
}

func parseWithin(b []byte, least, most float64) (float64, error) {
	v, err := text.Float(b)
	switch {
	case v < least:
		return 0, fmt.Errorf("found %s, expected at least %g", text.Quote(b), least)
	case v > most:
		return 0, fmt.Errorf("found %s, expected at most %g", text.Quote(b), most)
	}
	return v, err
}

func parsePosition(list []byte) (pos [3]float64, err error) {
	b, opened := bytes.CutPrefix(list, []byte("["))
	b, closed := bytes.CutSuffix(b, []byte("]"))
	// With decimal commas, only a comma and a space part the numbers.
	separator := []byte(", ")
	if bytes.Count(b, separator[:1]) == len(pos)-1 {
		separator = separator[:1]
	}
	if !opened || !closed || bytes.Count(b, separator) != len(pos)-1 {
		return pos, fmt.Errorf("found %s, expected [x, y, z]", text.Quote(list))
	}
	for i := 0; i < len(pos) && err == nil; i++ {
		var number []byte
		number, b, _ = bytes.Cut(b, separator)
		pos[i], err = parseWithin(number, -maxMagnitude, maxMagnitude)
	}
	return pos, err
}

// odd notes a key that the scene does not model, unless it says nothing.
func (r *eventReader) odd(name, value []byte) {
	for _, known := range oddKeys {
		if is(name, known.name) {
			if !says(value, known.usual) && len(r.oddities) < maxOddKeys {
				r.oddities = append(r.oddities, oddity{known.name, known.code})
			}
			return
		}
	}
	if len(r.oddities) < maxOddKeys {
		r.oddities = append(r.oddities, oddity{string(name), bridge.ExtraLost})
	}
}

// says tells whether a value is a number, or if that is 0, a flag that is off
// or a list of zeros.
func says(value []byte, number float64) bool {
	if number == 0 && (is(value, "false") || len(bytes.Trim(value, "[0., ]")) == 0) {
		return true
	}
	v, err := text.Float(value)
	return err == nil && v == number
}

func (r *eventReader) event() error {
	if r.count++; r.count%4096 == 1 && r.ctx.Err() != nil {
		return outsideError{r.ctx.Err()}
	}
	t := r.current
	switch {
	case t == nil:
		return errors.New("found a first event with no ID, expected one")
	case r.at < t.latest:
		return fmt.Errorf("found an event for ID %d at sample %d, expected none earlier than its last, at %d", t.id, r.at, t.latest)
	}
	for _, odd := range r.oddities {
		if len(t.oddities) < maxOddKeys && !slices.Contains(t.oddities, odd) {
			t.oddities = append(t.oddities, odd)
		}
	}
	err := t.apply(r.at, &r.values, r.given)
	r.given, r.oddities = 0, r.oddities[:0]
	if err != nil {
		return outsideError{err}
	}
	return nil
}
