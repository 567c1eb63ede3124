package venue

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/mixbridge/mixbridge/bridge"
)

// maxJSONValues is three times what a seventh-order decoder for maxChannels has.
const maxJSONValues = 200_000

// iemFile is a configuration of the IEM plug-in suite. Channels count from 1,
// azimuth is positive to the left, and gains are linear.
type iemFile struct {
	LoudspeakerLayout struct{ Loudspeakers []json.RawMessage }
	Decoder           *struct{ SubwooferChannel json.RawMessage }
}

func (r *rig) readIEM(data []byte) error {
	if bytes.Count(data, []byte(",")) > maxJSONValues {
		return bridge.NotSupported(r.path, "", "found over %d values of JSON, expected a speaker layout, which has fewer", maxJSONValues)
	}
	if !json.Valid(data) {
		data = withDecimalPoints(data)
		blankAsides(data)
	}
	var file iemFile
	if err := json.Unmarshal(data, &file); err != nil {
		return r.jsonError(data, err)
	}
	if file.LoudspeakerLayout.Loudspeakers == nil {
		return bridge.NotSupported(r.path, "", "found no LoudspeakerLayout.Loudspeakers, expected them: export the layout as well as the decoder")
	}
	for i, raw := range file.LoudspeakerLayout.Loudspeakers {
		if err := r.addIEM(fmt.Sprintf("loudspeaker %d", i+1), raw); err != nil {
			return err
		}
	}
	if file.Decoder == nil {
		return nil
	}
	r.assume("the file's decoder matrix is not used; sound is panned to its speakers")
	if file.Decoder.SubwooferChannel == nil {
		return nil
	}
	var values record
	values.set("SubwooferChannel", scalar(file.Decoder.SubwooferChannel))
	channel := values.integer("SubwooferChannel")
	if values.err != nil {
		return r.malformed("Decoder", "%w", values.err)
	}
	if channel < 1 {
		return nil
	}
	return r.add("Decoder", channel, 1, bridge.Loudspeaker{Position: bridge.LFE.Direction(), LFE: true, Gain: 1})
}

func (r *rig) addIEM(place string, raw json.RawMessage) error {
	values := jsonRecord(raw)
	// The renderer closes the hull with imaginary speakers of its own.
	if values.flag("IsImaginary") && values.err == nil {
		return nil
	}
	channel := values.integer("Channel")
	s := bridge.Loudspeaker{
		Position: bridge.Polar(values.float("Azimuth"), values.float("Elevation"), values.floatOr("Radius", 1)),
		Gain:     values.floatOr("Gain", 1),
	}
	if values.err != nil {
		return r.malformed(place, "%w", values.err)
	}
	return r.add(place, channel, 1, s)
}

// jsonRecord reads the members of an object, which is known to be valid JSON.
func jsonRecord(raw json.RawMessage) *record {
	values := &record{}
	decoder := json.NewDecoder(bytes.NewReader(raw))
	if open, _ := decoder.Token(); open != json.Delim('{') {
		values.fail(errors.New("found a plain value or a list, expected an object"))
	}
	for values.err == nil && decoder.More() {
		var value json.RawMessage
		name, err := decoder.Token()
		values.fail(errors.Join(err, decoder.Decode(&value)))
		values.set(fmt.Sprint(name), scalar(value))
	}
	return values
}

// scalar returns a value's text. Scripts often put numbers in quotes.
func scalar(raw json.RawMessage) string { return string(bytes.Trim(raw, `"`)) }

func (r *rig) jsonError(data []byte, err error) error {
	line := func(offset int64) string {
		return fmt.Sprintf("line %d", 1+bytes.Count(data[:min(offset, int64(len(data)))], []byte("\n")))
	}
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return r.malformed(line(syntax.Offset), "%w", err)
	}
	if kind, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return r.malformed(line(kind.Offset), "found a JSON %s as %s, expected the form that AllRADecoder exports", kind.Value, kind.Field)
	}
	return r.malformed("", "%w", err)
}
