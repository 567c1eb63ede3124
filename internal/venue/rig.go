package venue

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/mixbridge/mixbridge/bridge"
)

// A rig gathers the speakers of one file.
type rig struct {
	path, name string
	log        *bridge.Log
	outputs    []bridge.Loudspeaker
	// places says where in the file each output was described, if it was.
	places []string
}

// add sets the output with a number, given the number that the file counts
// from. Its position is polar, at a distance in any unit.
func (r *rig) add(place string, number, first int64, s bridge.Loudspeaker) error {
	c := &s.Position.Coordinates
	switch {
	case number < first:
		return r.malformed(place, "found channel %d, expected %d or more", number, first)
	case number-first >= maxChannels:
		return bridge.NotSupported(r.path, place, "found channel %d, expected at most %d channels", number, maxChannels)
	case math.Abs(c[1]) > 90:
		return r.malformed(place, "found an elevation of %g, expected -90 to 90 degrees", c[1])
	case math.Abs(c[0]) > 720:
		return r.malformed(place, "found an azimuth of %g, expected degrees", c[0])
	case math.IsInf(c[2], 0) || c[2] < 0 || c[2] == 0 && !s.LFE && s.Gain != 0:
		return r.malformed(place, "found a speaker at a distance of %g, expected one away from the listener", c[2])
	case math.Abs(s.Gain) > maxGain:
		return r.malformed(place, "found a gain of %g times, expected at most %d", s.Gain, maxGain)
	}
	i := int(number - first)
	for len(r.outputs) <= i {
		r.outputs = append(r.outputs, bridge.Loudspeaker{Label: strconv.Itoa(len(r.outputs) + 1), Position: bridge.Polar(0, 0, 1)})
		r.places = append(r.places, "")
	}
	if r.places[i] != "" {
		return r.malformed(place, "found channel %d again, after %s, expected one speaker to a channel", number, r.places[i])
	}
	if s.Label == "" {
		s.Label = r.outputs[i].Label
	}
	c[0] = math.Remainder(c[0], 360) + 0 // adding 0 turns -0 into 0
	r.outputs[i], r.places[i] = s, place
	return nil
}

// layout checks the whole rig, and puts its speakers at unit distance.
func (r *rig) layout() (bridge.Layout, error) {
	var distances []float64
	var unused []int
	for i := range r.outputs {
		o := &r.outputs[i]
		if o.Gain == 0 {
			unused = append(unused, i+1)
		} else if !o.LFE {
			distances = append(distances, o.Position.Coordinates[2])
		}
		o.Position.Coordinates[2] = 1
	}
	if distances == nil {
		return bridge.Layout{}, r.malformed("", "found no loudspeaker to pan to, expected at least one besides subwoofers")
	}
	if unused != nil {
		r.assume("outputs with no speaker, or with a muted one, stay silent (counting from 1: %s)", ranges(unused))
	}
	// A tenth in distance is under 1 dB.
	if slices.Max(distances) > 1.1*slices.Min(distances) {
		r.assume("the speakers stand at different distances, and the venue is taken to align their delays and levels")
	}
	return bridge.Layout{Name: r.name, Outputs: r.outputs}, nil
}

// ranges writes rising numbers as in "4, 7-9".
func ranges(numbers []int) string {
	var parts []string
	for len(numbers) > 0 {
		n := 1
		for n < len(numbers) && numbers[n] == numbers[0]+n {
			n++
		}
		part := strconv.Itoa(numbers[0])
		if n > 1 {
			part = fmt.Sprintf("%s-%d", part, numbers[n-1])
		}
		parts, numbers = append(parts, part), numbers[n:]
	}
	return strings.Join(parts, ", ")
}
