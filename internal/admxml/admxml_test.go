package admxml_test

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/mixbridge/mixbridge/internal/admxml"
)

const sample = `<?xml version="1.0"?>
<!-- a comment with <tags> -->
<e:ebuCoreMain xmlns:e="urn:ebu:metadata-schema:ebuCore_2016" xmlns:x="urn:x"><e:coreMetadata>
<e:title>Night <x:b>and</x:b> day</e:title><e:format><e:audioFormatExtended version="ITU-R_BS.2076-2">
<e:audioProgramme audioProgrammeID="APR_1002" audioProgrammeName="Second"/>
<e:audioProgramme audioProgrammeID="APR_1001" audioProgrammeName="R&amp;B" audioProgrammeLanguage="fr" start="01:00:00.00000">
 <e:audioContentIDRef> ACO_1001 </e:audioContentIDRef><e:loudnessMetadata loudnessMethod="BS.1770"/></e:audioProgramme>
<e:audioObject audioObjectID="AO_1002" audioObjectName="Late"><e:audioPackFormatIDRef>AP_00031002</e:audioPackFormatIDRef>
 <e:audioTrackUIDRef>ATU_0000000B</e:audioTrackUIDRef><e:gain gainUnit="dB">-20</e:gain></e:audioObject>
<e:audioObject audioObjectID="AO_1001" audioObjectName="Early"><e:audioPackFormatIDRef>AP_00031001</e:audioPackFormatIDRef>
 <e:audioTrackUIDRef>ATU_0000000a</e:audioTrackUIDRef></e:audioObject>
<e:audioChannelFormat audioChannelFormatID="AC_00031001" typeDefinition="objects">
 <e:audioBlockFormat audioBlockFormatID="AB_00031001_00000001" rtime='00:00:01.24000S48000' duration = "00:00:00,5" x:take="2">
  <e:position coordinate="x" screenEdgeLock="Left"> -2,5E-1 </e:position><e:position coordinate="Y"><![CDATA[1]]></e:position>
  <x:gain>7</x:gain><e:jumpPosition interpolationLength="250S48000">true</e:jumpPosition>
  <e:zoneExclusion><e:zone minX="-1" maxX="1">ZM1</e:zone></e:zoneExclusion>
 </e:audioBlockFormat>
</e:audioChannelFormat>
</e:audioFormatExtended></e:format></e:coreMetadata></e:ebuCoreMain>` + "\x00\x00<stale"

func read(r io.Reader) (*admxml.Document, map[*admxml.Channel][]admxml.Block, error) {
	blocks := map[*admxml.Channel][]admxml.Block{}
	doc, err := admxml.Read(r, func(c *admxml.Channel, b *admxml.Block) error {
		blocks[c] = append(blocks[c], *b.Clone())
		return nil
	})
	return doc, blocks, err
}

func rewrite(xml string) (string, error) {
	doc, blocks, err := read(strings.NewReader(xml))
	if err != nil {
		return "", err
	}
	var out strings.Builder
	err = admxml.Write(&out, doc, admxml.Shortest, func(c *admxml.Channel, emit func(*admxml.Block) error) error {
		for _, b := range blocks[c] {
			if err := emit(&b); err != nil {
				return err
			}
		}
		return nil
	})
	return out.String(), err
}

func TestRead(t *testing.T) {
	rewritten, err := rewrite(sample)
	if err != nil {
		t.Fatal(err)
	}
	if !strings.Contains(rewritten, "<title>Night <x:b>and</x:b> day</title>") {
		t.Errorf("the title is not in\n%s", rewritten)
	}
	for _, r := range []io.Reader{strings.NewReader(sample), iotest.OneByteReader(strings.NewReader(sample)), strings.NewReader(rewritten)} {
		doc, blocks, err := read(r)
		if err != nil {
			t.Fatal(err)
		}
		p, objects, b := doc.DefaultProgramme(), doc.Objects, blocks[doc.Channels[0]][0]
		got := fmt.Sprintln(p.Name, p.Language, p.Start.Samples(48000), p.Contents, p.Rest.ChildElements()[0].Tag,
			objects[1].Name, objects[0].Gain.Value, doc.Channels[0].Type,
			b.Start.Samples(48000), b.Duration.SamplesAfter(b.Start, 48000), b.Interpolation.Samples(48000),
			b.Position[admxml.X].Value, b.Position[admxml.Y].Value, b.EdgeLock[admxml.X] == admxml.Left, b.Gain.Given,
			b.Zones[0].Name, string(b.Unknown.Elements), string(b.Unknown.Attrs))
		want := `R&B fr 172800000 [ACO_1001] loudnessMetadata Early 0.1 Objects 72000 96000 250 -0.25 1 true false ` +
			`ZM1 <x:gain>7</x:gain> audioBlockFormat x:take="2"`
		if strings.TrimSpace(got) != want {
			t.Errorf("got  %swant %s", got, want)
		}
	}
}

func inBlock(attrs, body string) string {
	return "<audioFormatExtended><audioChannelFormat audioChannelFormatID='AC_00031001'>\n<audioBlockFormat " + attrs + ">\n" +
		body + "</audioBlockFormat></audioChannelFormat></audioFormatExtended>"
}

func TestTimes(t *testing.T) {
	for text, want := range map[string]int64{
		"00:00:00.01067": 512, "00:00:01.0": 48000, "10:00:00": 1728000000, "00:00:00.010666667": 512,
		"00:00:01.00001S00003": 64000, "96000S48000": 96000, "1.5": 72000, ".5": 24000, "5.208e-3": 250,
		"00:00:00.3333333333333333333333333": 16000, "00:00:00.00001S96000": 1,
		"01:00:00:00": -1, "-00:00:01.0": -1, "00:00:00.1S0": -1, "": -1, "00:99:00.0": -1, "99999999999:00:00": -1,
	} {
		doc, blocks, err := read(strings.NewReader(inBlock(`rtime="`+text+`"`, "")))
		got := int64(-1)
		if err == nil {
			got = blocks[doc.Channels[0]][0].Start.Samples(48000)
		}
		if got != want {
			t.Errorf("%q: got %d (%v), want %d", text, got, err, want)
		}
	}
	got := fmt.Sprint(admxml.Fine(0, 192001, 192000), admxml.Fine(47999, 48001, 48000), admxml.Decimal(6100001), admxml.Seconds(250, 48000, 6))
	if want := "00:00:01.000005208 00:00:00.000041667 00:01:01.00001 0.005208"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestRefusals(t *testing.T) {
	padding := strings.Repeat("<!-- -->\n", 40000)
	for _, c := range []struct{ xml, want string }{
		{"", "no element"},
		{"<a>\n<b></a>", "line 2: found </a>, expected </b>"},
		{"<a>" + padding + "</b>", "line 40001:"},
		{"<a>\n<b>", "ends after 7 bytes, expected </b>"},
		{"<a><!---><b/>--></a>", "found <!--->, expected some text"},
		{"<a/><b/>", "after the end"},
		{"<a b=1/>", `expected name="value"`},
		{"<a b='1' b='2'/>", "two attributes"},
		{"<a x:b='1' b='1' x:b='2'/>", "two attributes named x:b"},
		{"<a>&bomb;</a>", "&bomb;"},
		{`<!DOCTYPE a [<!ENTITY x "y">]><a/>`, "DOCTYPE"},
		{strings.Repeat("<a>", 100), "deeper than the limit"},
		{"<a>" + strings.Repeat(" ", 9<<20), "longer than the limit"},
		{"<a>" + strings.Repeat("<b/>", 160_000), "passes the limit of 160000 elements"},
		{"<a>" + strings.Repeat("<b c='' d='' e=''>f</b>", 100_000), "passes the limit of 500000"},
		{inBlock("", "<gain>NaN</gain>"), `line 3: gain: found "NaN", expected a number`},
		{inBlock("", "<gain gainUnit='bel'>1</gain>"), "linear or dB"},
		{inBlock("", "<width>1</width><width>2</width>"), "already has another"},
		{inBlock("", "<position>1</position>"), "azimuth, elevation"},
		{inBlock("duration='soon'", ""), `line 2: duration: found "soon"`},
		{"<audioFormatExtended>\n<audioObject/></audioFormatExtended>", "line 2: audioObject has no audioObjectID"},
	} {
		if _, _, err := read(strings.NewReader(c.xml)); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%.50q: got %v, want %q", c.xml, err, c.want)
		}
	}
}

func TestGzipBomb(t *testing.T) {
	var packed bytes.Buffer
	z := gzip.NewWriter(&packed)
	if _, err := z.Write(bytes.Repeat([]byte("<!---->"), 5<<20)); err != nil || z.Close() != nil {
		t.Fatal(err)
	}
	r, err := admxml.Inflate(&packed)
	if err != nil {
		t.Fatal(err)
	}
	if _, _, err := read(r); err == nil || !strings.Contains(err.Error(), "past the limit") {
		t.Errorf("got %v, want a refusal", err)
	}
}

func trace(r io.Reader, chunkSize int) (out string) {
	_, err := admxml.ReadInChunks(r, chunkSize, func(_ *admxml.Channel, b *admxml.Block) error {
		out += fmt.Sprintln(*b)
		return nil
	})
	return fmt.Sprint(out, err == nil)
}

func FuzzRead(f *testing.F) {
	const plain = "</audioBlockFormat>\n<audioBlockFormat audioBlockFormatID=\"AB_1\" rtime=\"00:00:00.1\" duration=\"00:00:00.2\">\n"
	for _, last := range []string{"<gain>2</gain>", "<width>1</width><width>2</width>", "<cartesian>2</cartesian>", "<other/>"} {
		f.Add(inBlock("", strings.Repeat(" ", 256)+plain+`<cartesian>1</cartesian><position coordinate="X">-0.5</position><width>1</width>`+
			`<height>2</height><depth>3</depth><diffuse>0.4</diffuse><gain>0.5</gain><importance>6</importance>`+
			`<jumpPosition interpolationLength="0.005208">1</jumpPosition>`+plain+"<jumpPosition>1</jumpPosition>"+plain+last))
	}
	f.Add(inBlock("", strings.Repeat(plain+"<width>1</width>"+plain+"<!--"+plain+"<gain>0</gain>"+plain+"-->", 12)))
	f.Add(sample)
	for _, start := range []string{"<!-->", "<!--->", "<?>"} {
		f.Add(start + inBlock("", ""))
	}
	f.Add(inBlock(`rtime="00:00:00.1"`, `<position coordinate="azimuth" bound="min">1</position><speakerLabel a="b">M+030</speakerLabel>`))
	f.Fuzz(func(t *testing.T, xml string) {
		// No block fits in a chunk of one byte, so none takes the short cut.
		slow := trace(iotest.OneByteReader(strings.NewReader(xml)), 1)
		for _, chunkSize := range []int{200, 500, 1 << 16} {
			if fast := trace(strings.NewReader(xml), chunkSize); fast != slow {
				t.Fatalf("the short cut gives\n%s\nand the tokenizer\n%s", fast, slow)
			}
		}
		once, err := rewrite(xml)
		if err != nil {
			return
		}
		if _, err := rewrite(once); err != nil {
			t.Fatalf("what was written cannot be read: %v\n%s", err, once)
		}
	})
}

func BenchmarkRead(b *testing.B) {
	const block = `
					<audioBlockFormat audioBlockFormatID="AB_00031004_00000003" rtime="00:00:00.02133" duration="00:00:00.01067">
						<cartesian>1</cartesian>
						<position coordinate="X">-0.8400000036</position>
						<position coordinate="Y">1.0000000000</position>
						<position coordinate="Z">0.0179028437</position>
						<jumpPosition interpolationLength="0.005208">1</jumpPosition>
					</audioBlockFormat>`
	xml := "<audioFormatExtended><audioChannelFormat audioChannelFormatID='AC_00031001'>" +
		strings.Repeat(block, 200_000) + "</audioChannelFormat></audioFormatExtended>"
	b.SetBytes(int64(len(xml)))
	b.ReportAllocs()
	for b.Loop() {
		if _, err := admxml.Read(strings.NewReader(xml), nil); err != nil {
			b.Fatal(err)
		}
	}
}
