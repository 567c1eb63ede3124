package adm_test

import (
	"strings"
	"testing"
)

func TestRemarksAreKeptOrReported(t *testing.T) {
	const before, after = `<?xml-stylesheet href="adm.xsl"?>`, "<!-- © The Archive -->"
	for want, xml := range map[string]string{
		"":                      document(mono(1)),
		"(1, from axml line 2)": document("<!-- objects -->", mono(1)),
		"(2, from axml line 3)": document("", mono(1, block(0, 1000, polar(0, 0), "<?cue 1?>", "<!-- hold -->"))),
		"(1, from axml line 1)": "<!-- ill -- formed -->" + document(mono(1)),
	} {
		s, _ := decode(t, save(t, wave(1, chna(""), chunk("axml", `<?xml version="1.0"?>`+before+xml+after))))
		path, log := convert(t, s, "")
		holds(t, contents(t, path), true, "?>\n"+before+"\n"+after+"\n<ebuCoreMain")
		same(t, "declarations and comments", strings.Count(contents(t, path), "<?xml ")+strings.Count(contents(t, path), "<!--"), 2)
		if want == "" {
			same(t, "report", messages(log), "")
		} else {
			holds(t, messages(log), true, "extra.lost", "XML comments and processing instructions "+want)
		}
		settled(t, path)

		s.SampleRate = 48000
		path, log = convert(t, s, "dolby")
		holds(t, contents(t, path), false, before, after)
		holds(t, messages(log), true, "around the XML document")
	}
}

// streamed returns a file whose one track has stream and track formats of its own.
func streamed(channel, pack, stream, track string, formats ...string) string {
	return master(1, append(formats, el("AO_1001", `Name="Rain"`, pack, "ATU_00000001"), el("ATU_00000001", "AT_00031001_01", pack),
		el("AS_00031001", `Name="`+stream+`"`, channel, "AT_00031001_01"), el("AT_00031001_01", `Name="`+track+`"`, "AS_00031001"))...)
}

func TestNamesOfStreamAndTrackFormats(t *testing.T) {
	long := strings.Repeat("drip ", 20) + "drop"
	object := func(channel, stream, track string) string {
		return streamed("AC_00031001", "AP_00031001", stream, track, el("AP_00031001", "AC_00031001"), el("AC_00031001", `Name="`+channel+`"`, still(polar(0, 0))))
	}
	for _, derived := range [][2]string{{"PCM_" + long, long}, {"PCM_" + long[:60], "PCM_Rain"}, {"AS_00031001", ""}} {
		s, _ := decode(t, save(t, object(long, derived[0], derived[1])))
		same(t, "extras beside the channel's name", len(s.Extras), 1)
		path, log := convert(t, s, "")
		same(t, "report", messages(log), "")
		same(t, "extras of the output", len(settled(t, path).Extras), 1)
	}

	s, _ := decode(t, save(t, object("Rain", "Boom, take 4", "Recorder input 2")))
	path, log := convert(t, s, "")
	holds(t, contents(t, path), true, `audioStreamFormatName="Boom, take 4"`, `audioTrackFormatName="Recorder input 2"`)
	same(t, "report", messages(log), "")
	settled(t, path)

	// A common pack brings its own formats, and renderers treat it differently.
	s, _ = decode(t, save(t, streamed("AC_00010003", "AP_00010001", "Boom, take 4", "Recorder input 2")))
	path, log = convert(t, s, "")
	holds(t, contents(t, path), true, "AP_00010001")
	holds(t, messages(log), true, "the name of audioStreamFormat", "the name of audioTrackFormat")
}

func TestWhatAReferenceHoldsBesidesItsIDIsReported(t *testing.T) {
	xml := strings.Replace(document(mono(1)), "<audioTrackUIDRef>", `<audioTrackUIDRef xmlns:v="urn:v" v:colour="red">`, 1)
	s, _ := decode(t, save(t, wave(1, chna(""), chunk("axml", xml))))
	path, log := convert(t, s, "")
	holds(t, messages(log), true, "extra.lost", "the attribute v:colour of audioTrackUIDRef (from axml line")
	holds(t, messages(log), false, "xmlns")
	settled(t, path)
}
