package adm_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/formats/adm"
	"github.com/mixbridge/mixbridge/internal/scenegen"
)

const (
	declaresFirst  = `version="ITU-R_BS.2076-1"`
	declaresSecond = `version="ITU-R_BS.2076-2"`
)

var firstVersion = bridge.EncodeOptions{Profile: "bs2076", Settings: map[string]string{"adm-version": "1"}}

// declaring returns the scene of a one-track file that declares a version.
func declaring(t *testing.T, version string, elements ...string) *bridge.Scene {
	t.Helper()
	xml := strings.Replace(document(elements...), "<audioFormatExtended", `<audioFormatExtended version="ITU-R_BS.2076-`+version+`"`, 1)
	s, _ := decode(t, save(t, wave(1, chna(""), chunk("axml", xml))))
	return s
}

func programmeWith(parts ...string) string {
	return el("APR_1001", append(parts, "ACO_1001")...) + el("ACO_1001", "AO_1001") + mono(1)
}

func speakerWith(blocks ...string) string {
	return strings.ReplaceAll(mono(1, blocks...), "_0003", "_0001")
}

const loudness = "<loudnessMetadata><integratedLoudness>-23</integratedLoudness></loudnessMetadata>"

func TestXMLThatTheFirstVersionHoldsIsDeclaredSo(t *testing.T) {
	for _, version := range []string{"2", "3"} {
		for kept, xml := range map[string]string{
			">-23<":          programmeWith(loudness),
			"<cue>one</cue>": mono(1, still(polar(0, 0), "<cue>one</cue>")),
			`importance="3"`: mono(1, `importance="3"`, "<gain>0.5</gain>"),
			`bound="min">0.1<`: mono(1, `<audioObjectInteraction onOffInteract="1">`+
				`<gainInteractionRange bound="min" gainUnit="dB">-20</gainInteractionRange></audioObjectInteraction>`),
		} {
			path, log := convert(t, declaring(t, version, xml), "")
			holds(t, contents(t, path), true, declaresFirst, kept)
			same(t, "report", messages(log), "")
			settled(t, path)
		}
	}
}

func TestWhatNeedsTheSecondVersion(t *testing.T) {
	centre := label("M+000")
	for _, c := range []struct{ reason, xml, later, stays, loss string }{
		{"audioProgrammeLabel", programmeWith("<audioProgrammeLabel>Dawn</audioProgrammeLabel>", loudness), "Dawn", ">-23<", "extra.lost"},
		{"loudnessMetadata", programmeWith(loudness, strings.Replace(loudness, "23", "24", 1)), ">-24<", ">-23<", "extra.lost"},
		{"renderer", programmeWith(strings.Replace(loudness, "><", `><renderer uri="urn:r"/><`, 1)), "urn:r", ">-23<", "extra.lost"},
		{"tagList", "<tagList><tag>news</tag></tagList>" + mono(1), "news", "AO_1001", "extra.lost"},
		{"headphoneVirtualise", mono(1, still(polar(0, 0), `<headphoneVirtualise bypass="1"><a/></headphoneVirtualise><a><a>1</a></a><b/>`)), "bypass", "<a><a>1</a></a><b>", "extra.lost"},
		{"gain", speakerWith(still(centre, `<gain auto="no">1</gain>`)), "<gain", "M+000", "extra.lost"},
		{"head lock", mono(1, still(polar(0, 0), "<headLocked>1</headLocked>")), "<headLocked", "AO_1001", "headphones.lost"},
		{"gain on a bed or sound field", speakerWith(still(centre, "<gain>0.5</gain>")), "<gain", "M+000", "gain.applied"},
		{"importance on a bed or sound field", speakerWith(still(centre, "<importance>3</importance>")), "<importance", "M+000", "importance.lost"},
	} {
		t.Run(c.reason, func(t *testing.T) {
			s := declaring(t, "1", c.xml) // what a source declares decides nothing
			path, log := convert(t, s, "")
			holds(t, contents(t, path), true, declaresSecond, c.later, c.stays)
			holds(t, messages(log), true, "because of "+c.reason+" (--adm-version 1")
			same(t, "losses", losses(log), "")

			path, log = convertWith(t, s, firstVersion)
			holds(t, contents(t, path), true, declaresFirst, c.stays)
			holds(t, contents(t, path), false, c.later)
			holds(t, messages(log), true, c.loss)
			holds(t, messages(log), false, "output.note")
			settled(t, path)
		})
	}
}

func TestAPauseInABed(t *testing.T) {
	s := declaring(t, "1", speakerWith(block(0, 100, label("M+000")), block(500, 500, label("M+000"))))
	_, log := convert(t, s, "")
	holds(t, messages(log), true, "a gap between the blocks of a bed", "--adm-version 1")
	same(t, "losses", losses(log), "")

	foreign := s.Derive()
	foreign.Origin.Format = "iab"
	for scene, options := range map[*bridge.Scene]bridge.EncodeOptions{s: firstVersion, foreign: {Profile: "bs2076"}} {
		path, log := convertWith(t, scene, options)
		holds(t, messages(log), true, "gap.silenced")
		holds(t, messages(log), false, "output.note")
		holds(t, contents(t, path), false, "rtime")
	}
}

func TestASoundFieldInTheFirstVersion(t *testing.T) {
	s := everything(48000)
	path, _ := convertWith(t, s, firstVersion)
	same(t, "plain fields", len(settled(t, path).Fields), 1)

	s.Fields[0].Components[1].Blocks = bridge.BlockList{{Start: 9, End: s.Length, State: bridge.State{Gain: 0.5, Importance: 1}}}
	_, log := convert(t, s, "bs2076")
	holds(t, messages(log), true, "a sound field whose blocks change or differ in time")
	path, log = convertWith(t, s, firstVersion)
	holds(t, contents(t, path), true, declaresFirst)
	holds(t, messages(log), true, "gain.applied")
	holds(t, messages(log), false, "field.rendered", "output.note")
}

func TestFloatingPointSamples(t *testing.T) {
	s := atmos(48000)
	audio := &scenegen.Audio{Samples: make(bridge.Samples, 7), Coding: bridge.Float32}
	audio.Samples[0], s.Audio = []int32{audio.Encode(0.5)}, audio
	_, log := convert(t, s, "bs2076")
	holds(t, messages(log), true, "floating-point samples", "--adm-version 1")
	path, _ := convertWith(t, s, firstVersion)
	same(t, "floating point", settled(t, path).Audio.Encoding() == bridge.Float32, false)
}

func TestTheVersionSettingIsChecked(t *testing.T) {
	for _, options := range []bridge.EncodeOptions{
		{Profile: "bs2076", Settings: map[string]string{"adm-version": "2"}},
		{Profile: "dolby", Settings: firstVersion.Settings},
	} {
		if _, err := adm.Format.Limits(atmos(48000), options); !errors.Is(err, bridge.ErrOptions) {
			t.Errorf("%v: got %v", options, err)
		}
	}
	if err := adm.Format.Encode(t.Context(), everything(48000), oneFile{}, firstVersion, nil); !errors.Is(err, bridge.ErrDoesNotFit) {
		t.Errorf("a scene that was not fitted: got %v", err)
	}
}
