package venue

import (
	"bytes"
	"fmt"
	"math"
	"strings"

	"github.com/beevik/etree"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/coords"
	"github.com/mixbridge/mixbridge/internal/text"
	"github.com/mixbridge/mixbridge/internal/xmldoc"
)

// A setup is a SpatGRIS speaker setup. Outputs count from 1, gains are in dB,
// and X is to the right, Y to the front and Z up.
type setup struct {
	*rig
	doc *xmldoc.Document
	// These say what the speakers so far have had.
	direct, highPass, solo bool
}

func (r *rig) readSpatGRIS(data []byte) error {
	doc, err := xmldoc.Parse(bytes.NewReader(data))
	if err != nil {
		return r.malformed("", "%w", err)
	}
	if !xmldoc.Is(doc.Root, "SPEAKER_SETUP") && !xmldoc.Is(doc.Root, "SpeakerSetup") {
		return r.unknown("XML with the root " + text.Quote([]byte(doc.Root.Tag)))
	}
	s := &setup{rig: r, doc: doc}
	if err := s.readGroup(doc.Root, coords.Vector{}); err != nil {
		return err
	}
	if doc.Guessed {
		r.assume("%s", text.GuessNote)
	}
	if s.direct {
		r.assume("direct outputs are taken to be subwoofers")
	}
	if s.highPass {
		r.assume("the speakers' high-pass filters are left to the venue")
	}
	if s.solo {
		r.assume("a speaker is soloed, and the others are taken to play as well")
	}
	return nil
}

// readGroup reads the speakers within an element, which lie relative to origin.
func (s *setup) readGroup(group *etree.Element, origin coords.Vector) error {
	for _, e := range group.ChildElements() {
		values := attributes(e)
		number, numbered := strings.CutPrefix(strings.ToUpper(e.Tag), "SPEAKER_")
		var err error
		switch {
		case xmldoc.Is(e, "Ring"):
			err = s.readGroup(e, origin)
		case xmldoc.Is(e, "SPEAKER_GROUP"):
			err = s.readPlacedGroup(e, values)
		case xmldoc.Is(e, "SPEAKER") && xmldoc.Is(s.doc.Root, "SpeakerSetup"):
			// The legacy form turns clockwise, and calls elevation the zenith.
			at := bridge.Polar(-values.float("Azimuth"), values.float("Zenith"), values.floatOr("Radius", 1))
			err = s.addSpeaker(e, values, values.integer("OutputPatch"), at)
		case xmldoc.Is(e, "SPEAKER"):
			at := polar(origin.Add(triple(values, "CARTESIAN_POSITION")))
			err = s.addSpeaker(e, values, values.integer("SPEAKER_PATCH_ID"), at)
		case numbered:
			err = s.readNumbered(e, values, number)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// readPlacedGroup reads a group of version 4. SpatGRIS places a speaker by its
// own group alone, and not by the groups round that.
func (s *setup) readPlacedGroup(e *etree.Element, values *record) error {
	origin := triple(values, "CARTESIAN_POSITION")
	turned := values.floatOr("YAW", 0) != 0 || values.floatOr("PITCH", 0) != 0 || values.floatOr("ROLL", 0) != 0
	if values.err != nil {
		return s.malformed(s.doc.Place(e), "%w", values.err)
	}
	if turned {
		return bridge.NotSupported(s.path, s.doc.Place(e), "found a rotated group, expected YAW, PITCH and ROLL of 0: place its speakers directly")
	}
	return s.readGroup(e, origin)
}

// readNumbered reads a speaker of version 3, whose output is in its name.
func (s *setup) readNumbered(e *etree.Element, values *record, number string) error {
	output, err := text.Int([]byte(number))
	if err != nil {
		return s.malformed(s.doc.Place(e), "the output number in the name: %w", err)
	}
	position, err := s.doc.Required(e, "POSITION")
	if err != nil {
		return s.malformed("", "%w", err)
	}
	p := attributes(position)
	at := polar(coords.Vector{p.float("X"), p.float("Y"), p.float("Z")})
	values.fail(p.err)
	for _, filter := range xmldoc.Children(e, "HIGHPASS") {
		s.highPass = s.highPass || attributes(filter).floatOr("FREQ", 0) > 0
	}
	return s.addSpeaker(e, values, output, at)
}

func (s *setup) addSpeaker(e *etree.Element, values *record, output int64, at bridge.Position) error {
	speaker := bridge.Loudspeaker{
		Position: at,
		LFE:      values.flag("DIRECT_OUT_ONLY") || values.flag("DirectOut"),
		Gain:     math.Pow(10, values.floatOr("GAIN", 0)/20),
	}
	switch state := strings.ToLower(values.text("STATE") + values.text("IO_STATE")); state {
	case "", "normal":
	case "muted":
		speaker.Gain = 0
	case "solo":
		s.solo = true
	default:
		values.fail(fmt.Errorf("found the state %s, expected normal, muted or solo", text.Quote([]byte(state))))
	}
	s.direct = s.direct || speaker.LFE
	s.highPass = s.highPass || values.floatOr("HighPassCutoff", 0) > 0 || values.floatOr("HIGHPASS_FREQ", 0) > 0
	if values.err != nil {
		return s.malformed(s.doc.Place(e), "%w", values.err)
	}
	return s.add(s.doc.Place(e), output, 1, speaker)
}

func attributes(e *etree.Element) *record {
	values := &record{}
	for _, a := range xmldoc.Attributes(e) {
		values.set(a.Key, a.Value)
	}
	return values
}

// triple reads a value such as "(0.5, -1, 0)".
func triple(values *record, name string) (v coords.Vector) {
	parts := strings.Split(strings.Trim(values.text(name), "()"), ", ") // so that decimal commas stay
	if len(parts) != len(v) {
		parts = strings.Split(strings.Join(parts, ","), ",")
	}
	if len(parts) != len(v) {
		values.fail(fmt.Errorf("found %s as %s, expected (x, y, z)", text.Quote([]byte(values.text(name))), name))
		return v
	}
	for i, part := range parts {
		var err error
		if v[i], err = text.Float([]byte(part)); err != nil {
			values.fail(fmt.Errorf("%s: %w", name, err))
		}
	}
	return v
}

func polar(v coords.Vector) bridge.Position {
	azimuth, elevation := v.Angles()
	return bridge.Polar(azimuth, elevation, v.Length())
}
