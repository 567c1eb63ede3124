package adm_test

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/formats/adm"
)

func programme(objects ...string) string {
	return el("APR_1001", "ACO_1001") + el("ACO_1001", objects...)
}

func stereo(parts ...string) string {
	return el("AO_1001", append(parts, "AP_00010002", "ATU_00000001", "ATU_00000002")...)
}

var stereoRows = chna("AT_00010001_01AP_00010002", "AT_00010002_01AP_00010002")

// speakers returns a file with one bed, and a channel of each content.
func speakers(channels ...string) string {
	object, pack, formats := []string{"AP_00011001"}, []string(nil), ""
	for i, body := range channels {
		channel, uid := fmt.Sprintf("AC_0001%x", 0x1001+i), fmt.Sprintf("ATU_%08x", i+1)
		object, pack, formats = append(object, uid), append(pack, channel), formats+el(channel, body)+el(uid, channel)
	}
	return master(len(channels), el("AO_1001", object...), el("AP_00011001", pack...), formats)
}

func gzipped(text string) string {
	var b bytes.Buffer
	z := gzip.NewWriter(&b)
	_, _ = z.Write([]byte(text))
	_ = z.Close()
	return b.String()
}

func utf16(text string) string {
	out, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text)
	return out
}

const (
	jump    = "<jumpPosition>1</jumpPosition>"
	lowPass = `<frequency typeDefinition="lowPass">120</frequency>`
	plain   = "AO_1001 1: 0-1000/0 (1 0 1)\n"
)

// readable lists files, what they hold, and part of the note that each needs.
var readable = []struct{ name, file, want, note string }{
	{"bxml", wave(1, chna(""), chunk("bxml", "\x01\x00"+gzipped(document(mono(1))))), plain, ""},
	{"bxml uncompressed", wave(1, chna(""), chunk("bxml", "\x00\x00"+document(mono(1)))), plain, ""},
	{"UTF-16", wave(1, chna(""), chunk("axml", utf16(document(mono(1, `Name="雨"`))))), "AO_1001 雨 1: 0-1000/0 (1 0 1)\n", ""},
	{"Windows-1252", master(1, mono(1, "Name=\"\xe9t\xe9\"")), "AO_1001 été 1: 0-1000/0 (1 0 1)\n", "Windows-1252"},
	{"version 3, other root", wave(1, chna(""), chunk("axml", `<ituADM><audioFormatExtended version="ITU-R_BS.2076-3">`+mono(1)+"</audioFormatExtended></ituADM>")), plain, ""},
	{"padding between chunks", wave(1, chna(""), "\x00\x00\x00\x00", axml(mono(1))), plain, "byte"},
	{"no chna for one track", wave(1, axml(mono(1))), plain, "chna is missing"},
	{
		"chna alone, out of order", wave(5, chna("AT_00010002_01AP_00010002", "AC_00010001_00AP_00010002", "AT_00010001_01AP_00010002", "AT_00010002_01AP_00010002", "AT_00040101_01")),
		"AO_1001: L=2 R=1\nAO_1002: L=3 R=4\nAO_1003 N3D: 0=5\n", "",
	},
	{"silent track", wave(1, chna("AT_00010002_01"), axml(el("AO_1001", "AP_00010002", "ATU_00000000", "ATU_00000001"))), "AO_1001: L=0 R=1\n", ""},
	{
		"bed with times and gain", wave(2, stereoRows, axml(stereo(`start="00:00:00.1"`, `duration="00:00:00.5"`, `<gain gainUnit="dB">-20</gain>`))),
		"AO_1001: L=1 100-600/0 x0.1 R=2 100-600/0 x0.1\n", "",
	},
	{
		"speakers by label", speakers(still(label(" m+030 ")), still(label("urn:itu:bs:2051:1:speaker:M-022")), still(label("RC_Lc")),
			still(label("LFER")), still(label("U+090"), label("Ltm")), still(label("mine"), label("RC_Ls"), room(-1, -0.36397, 0))),
		"AO_1001: L=1 Rc=2 Lc=3 LFE2=4 Ltm=5 Ls=6\n", "",
	},
	{
		"speakers by place and frequency", speakers(still(polar(-110, 0)), still(room(-1, 0, 0)), still(room(-1, -1, 0)),
			still(polar(0, -30))+lowPass, still(label("Lc"), room(-0.3, 0, 1)), still(polar(70, 5))),
		"AO_1001: Rs=1 Lss=2 Lrs=3 LFE=4 [-0.3 0 1]=5 [70 5 1]=6\n", "",
	},
	{
		"gain in a bed's blocks", speakers(block(0, 400, label("M+000")) + block(400, 600, label("M+000"), "<gain>0.5</gain>")),
		"AO_1001: C=1 0-400/0 400-1000/0 x0.5\n", "",
	},
	{
		"ramps, jumps and gaps", master(1, mono(1, block(0, 100, polar(0, 0)), block(100, 100, polar(10, 0)), block(200, 100, polar(20, 0), jump),
			block(300, 100, polar(30, 0), `<jumpPosition interpolationLength="0.02">1</jumpPosition>`), block(500, 0, polar(40, 0)), block(500, -1, polar(50, 0)))),
		"AO_1001 1: 0-100/0 (0 0 1) 100-200/100 (10 0 1) 200-300/0 (20 0 1) 300-400/20 (30 0 1) 500-500/0 (40 0 1) 500-1000/500 (50 0 1)\n", "",
	},
	{
		"misses of a sample", master(1, mono(1, block(1, 300, polar(0, 0)), block(300, 299, polar(1, 0), jump), block(600, 399, polar(2, 0), jump))),
		"AO_1001 1: 0-300/0 (0 0 1) 300-600/0 (1 0 1) 600-1000/0 (2 0 1)\n", "missed by a sample",
	},
	{
		"past the end", master(1, mono(1, block(0, 500, polar(0, 0)), block(500, 1000, polar(80, 0)), block(1500, 10, polar(0, 0)))),
		"AO_1001 1: 0-500/0 (0 0 1) 500-1000/500 (40 0 1)\n", "past the end",
	},
	{
		"out of order and overlapping", master(1, mono(1, block(500, 500, polar(1, 0), jump), block(0, 700, polar(0, 0)))),
		"AO_1001 1: 0-500/0 (0 0 1) 500-1000/0 (1 0 1)\n", "overlapped",
	},
	{
		"object laid over blocks", master(1, mono(1, `startTime="00:00:00.2"`, "<gain>0,5</gain>", `<positionOffset coordinate="azimuth">30</positionOffset>`,
			block(100, 100, polar(170, 0), "<gain>5E-1</gain>"))),
		"AO_1001 1: 300-400/0 (-160 0 1) x0.25\n", "",
	},
	{"wrong flag", master(1, mono(1, still(polar(1, 0), "<cartesian>1</cartesian>"))), plain, "cartesian flag"},
	{
		"two paths, a muted parent and an unplayed object",
		master(2, programme("AO_1001", "AO_1003"), mono(1), mono(2), el("AO_1003", "AO_1001", "<mute>1</mute>")),
		plain + "AO_1001#2 1: 0-1000/0 (1 0 1) x0\nAO_1002 2: 0-1000/0 (2 0 1)\nAPR_1001 [AO_1001 AO_1001#2] []\n", "objects inside it",
	},
	{
		"complementary objects", master(3, programme("AO_1001", "AO_1002", "AO_1003"), mono(1), mono(3),
			mono(2, `Name="en"`, "<audioComplementaryObjectIDRef>AO_1004</audioComplementaryObjectIDRef>"), el("AO_1004", `Name="fr"`, "AO_1003")),
		plain + "AO_1002 en 2: 0-1000/0 (2 0 1)\nAO_1003 3: 0-1000/0 (3 0 1)\nAO_1003#2 3: 0-1000/0 (3 0 1)\n" +
			"APR_1001 [AO_1001 AO_1003] [{[{AO_1002 en [AO_1002]} {AO_1004 fr [AO_1003#2]}]}]\n", "",
	},
	{
		"value sets", master(2, el("APR_1002", "ACO_1001", "AVS_1001_0001"), programme("AO_1001", "AO_1002"), mono(2),
			mono(1, el("AVS_1001_0001", "<gain>2</gain>"))),
		plain + "AO_1001#2 1: 0-1000/0 (1 0 1) x2\nAO_1002 2: 0-1000/0 (2 0 1)\nAPR_1001 [AO_1001 AO_1002] []\nAPR_1002 [AO_1001#2 AO_1002] []\n", "",
	},
	{
		"matrix and binaural", wave(3, chna("AT_00050001_01", "AT_00050002_01", "AT_00010003_01"), axml(
			el("AO_1001", "AP_00050001", "ATU_00000001", "ATU_00000002"), el("AO_1002", "AP_00021001", "ATU_00000003"),
			el("AP_00021001", "AC_00021001"), el("AC_00021001", still("<matrix><coefficient>AC_00010003</coefficient></matrix>")))),
		"AO_1001 Binaural [0 1]\nAO_1002 Matrix [2]\n", "",
	},
	{
		"a coded stream", wave(1, chna("AT_00011001_01"), axml(el("AO_1001", "AP_00010003", "ATU_00000001"),
			el("AT_00011001_01", "AS_00011001"), el("AS_00011001", "AP_00010003", `formatLabel="0002"`, `formatDefinition="DolbyE"`))),
		"AO_1001 coded stream [0]\n", "",
	},
	{
		"a label of the user's own", wave(1, chna("AT_00011001_01"), axml(el("AO_1001", "AP_00010001", "ATU_00000001"),
			el("AS_00011001", "AC_00010003", "AT_00011001_01", `formatLabel="1001"`))),
		"AO_1001: C=1\n", "read as PCM",
	},
	{"a missing pack", master(1, strings.Replace(mono(1), `audioPackFormatID="AP_00031001"`, `audioPackFormatID="AP_00031009"`, 1)), plain, "AP_00031001 does not exist"},
	{
		"a missing track format", wave(1, chna("AT_00031001_01"), axml(strings.Replace(mono(1), el("ATU_00000001", "AC_00031001", "AP_00031001"), "", 1))),
		plain, "its pack gave the channel",
	},
	{
		"normalisation on the pack", master(1, el("AO_1001", "AP_00041001", "ATU_00000001"), el("ATU_00000001", "AC_00041001"),
			el("AP_00041001", "AC_00041001", "<normalization>fuma</normalization>"), el("AC_00041001", still("<order>1</order><degree>-1</degree>"))),
		"AO_1001 FuMa: 1=1\n", "",
	},
}

func TestDecode(t *testing.T) {
	for _, c := range readable {
		t.Run(c.name, func(t *testing.T) {
			path := save(t, c.file)
			s, log := decode(t, path)
			same(t, "detected", detected(t, path), true)
			same(t, "scene", summary(t, s), c.want)
			if notes := messages(log); !strings.Contains(notes, c.note) || c.note == "" && notes != "" {
				t.Errorf("got notes %q, want %q", notes, c.note)
			}
		})
	}
}

func TestEveryObjectParameter(t *testing.T) {
	s, _ := decode(t, save(t, master(1, mono(1, "<headLocked>1</headLocked>",
		block(0, 500, `<position coordinate="azimuth" screenEdgeLock="right">-22.5</position>
			<position coordinate="elevation" screenEdgeLock="top">5</position><position coordinate="distance">0.9</position>
			<width>45</width><height>20</height><depth>0.2</depth><gain>0.5</gain><diffuse>0.25</diffuse><importance>3</importance>
			<channelLock maxDistance="0.4">1</channelLock><objectDivergence azimuthRange="60">0.5</objectDivergence><screenRef>1</screenRef>
			<zoneExclusion><zone minAzimuth="-30" maxAzimuth="30" minElevation="-20" maxElevation="10">Front</zone></zoneExclusion>`),
		block(500, 500, room(0.8, -0.7, 0.6), `<objectDivergence positionRange="0.25">1</objectDivergence><channelLock>1</channelLock>
			<zoneExclusion><zone minX="-1" maxX="1" minY="-1" maxY="-0.41934" minZ="-0.499" maxZ="0.499">ZM1</zone></zoneExclusion>`)))))
	want := []bridge.Block{{End: 500, State: bridge.State{
		Position: bridge.Polar(-22.5, 5, 0.9), Size: bridge.Size{Width: 45, Depth: 0.2, Height: 20}, Gain: 0.5, Diffuse: 0.25, Importance: 0.3,
		Snap: bridge.Snap{On: true, Limited: true, Distance: 0.4}, Divergence: bridge.Divergence{Amount: 0.5, Range: 60},
		Screen: bridge.ScreenLink{Scaled: true, Horizontal: bridge.RightEdge, Vertical: bridge.TopEdge}, HeadLocked: true,
		Zones: bridge.ExcludeRegions(bridge.Region{Name: "Front", Polar: true, Min: [3]float64{-30, -20}, Max: [3]float64{30, 10}}),
	}}, {Start: 500, End: 1000, Ramp: 500, State: bridge.State{
		Position: bridge.Cartesian(0.8, -0.7, 0.6), Gain: 1, Importance: 1, Snap: bridge.Snap{On: true}, HeadLocked: true,
		Divergence: bridge.Divergence{Amount: 1, Range: 0.25}, Zones: bridge.ZonePreset{Mode: bridge.NoBack}.Zones(),
	}}}
	same(t, "blocks", blocksOf(t, s.Objects[0].Signal), want)
}

func TestDescription(t *testing.T) {
	screen := `<audioProgrammeReferenceScreen aspectRatio="2.39"><screenCentrePosition azimuth="0" elevation="5"/><screenWidth azimuth="70"/></audioProgrammeReferenceScreen>`
	s, _ := decode(t, save(t, master(1, el("APR_1001", `Name="Film"`, `audioProgrammeLanguage="cy"`, `start="01:00:00.00500S01000"`, "ACO_1001", screen),
		el("ACO_1001", `Name="Score"`, "AO_1001", `<dialogue nonDialogueContentKind="1">0</dialogue>`), mono(1))))
	same(t, "description", fmt.Sprintln(s.Title, s.Language, s.Start, *s.Screen, s.Objects[0].Group, s.Objects[0].Content == bridge.Music, len(s.Extras)),
		"Film cy 3600500 {{true [0 5 1]} 70 2.39} Score true 0\n")
}

// diamonds returns objects that double the paths to AO_1001 at each level.
func diamonds() string {
	out := el("AO_2000", "AO_1001")
	for i := 0x2001; i < 0x2030; i++ {
		out += el(fmt.Sprintf("AO_%x", i), fmt.Sprintf("AO_%x", i-1), fmt.Sprintf("AO_%x", i-1))
	}
	return out
}

func TestRefusals(t *testing.T) {
	whole := master(1, mono(1))
	for name, c := range map[string]struct{ file, want string }{
		"no chna":          {wave(2, axml(mono(1), mono(2))), "chna: found no rows in use"},
		"track not there":  {wave(1, chna("", ""), axml(mono(1))), "on track 2, expected one of the file's 1"},
		"UID not in chna":  {wave(2, chna(""), axml(mono(1), mono(2))), "axml line 3: AO_1002 uses ATU_00000002"},
		"chna disagrees":   {wave(2, chna("AC_00031002_00", ""), axml(mono(1), mono(2))), "carries AC_00031001 here and AC_00031002 in chna"},
		"chna alone":       {wave(1, chna("AT_00031001_01AP_00031001")), `refers to "AT_00031001_01"`},
		"missing object":   {master(1, programme("AO_1009"), mono(1)), "axml line 2: ACO_1001 refers to AO_1009"},
		"missing content":  {master(1, el("APR_1001", "ACO_1009"), mono(1)), "refers to ACO_1009"},
		"ID twice":         {master(1, mono(1), el("AO_1001")), "line 3: AO_1001 is also the ID of the element at line 2"},
		"object loop":      {master(1, mono(1, "AO_1002"), el("AO_1002", "AO_1001")), "contains itself"},
		"pack loop":        {master(1, el("AO_1001", "AP_00031001", "ATU_00000001"), el("AP_00031001", "AP_00031001")), "contains itself"},
		"path bomb":        {master(1, mono(1), diamonds()), "than the limit"},
		"empty path bomb":  {master(1, el("AO_1001"), diamonds()), "than the limit"},
		"no position":      {master(1, mono(1, still())), "axml line 2: a block of AC_00031001 has no whole position"},
		"unknown speaker":  {speakers(still(label("Balcony"))), `speakerLabel "Balcony" and no position`},
		"bad number":       {master(1, mono(1, still(polar(0, 0), "<gain>loud</gain>"))), `axml line 2: gain: found "loud", expected a number`},
		"cut file":         {whole[:len(whole)-40], "axml"},
		"cut XML":          {wave(1, chna(""), chunk("axml", document(mono(1))[:300])), "the XML ends"},
		"bxml not of gzip": {wave(1, chna(""), chunk("bxml", "\x01\x00<a/>")), "bxml: expected a gzip stream"},
	} {
		path := save(t, c.file)
		_, err := adm.Format.Decode(t.Context(), path, bridge.DecodeOptions{}, nil)
		if !errors.Is(err, bridge.ErrMalformed) || !strings.Contains(err.Error(), c.want) || !strings.HasPrefix(err.Error(), path) {
			t.Errorf("%s: got %v, want %q", name, err, c.want)
		}
		same(t, name+" detected", detected(t, path), true)
	}
	_, err := adm.Format.Decode(t.Context(), save(t, wave(1, chna("AT_00010801_01"))), bridge.DecodeOptions{}, nil)
	same(t, "a later common definition is unsupported", errors.Is(err, bridge.ErrUnsupported), true)
	same(t, "an ISRC is not ADM", detected(t, save(t, wave(1, chunk("axml", "<ebuCoreMain><identifier/></ebuCoreMain>")))), false)
}

func TestSalvage(t *testing.T) {
	for _, c := range []struct{ file, want string }{
		{wave(2, chna(""), axml(mono(1), mono(2))), plain},
		{wave(2, axml(mono(1), mono(2))), plain + "AO_1002 2: 0-1000/0 (2 0 1)\n"},
	} {
		log := &bridge.Log{}
		s, err := adm.Format.Decode(t.Context(), save(t, c.file), bridge.DecodeOptions{Salvage: true}, log)
		if err != nil {
			t.Fatal(err)
		}
		same(t, "scene", summary(t, s), c.want)
		same(t, "loss", log.Losses()[0].Code, bridge.InputDamaged)
		_ = s.Close()
	}
}

// FuzzDecode also writes back whatever it can read, which must be readable.
func FuzzDecode(f *testing.F) {
	for _, c := range readable {
		head, rest, _ := strings.Cut(c.file, "chna")
		f.Add(head[22], []byte("chna"+rest))
	}
	f.Add(uint8(1), []byte(chna("")+annotated))
	f.Fuzz(func(t *testing.T, tracks uint8, chunks []byte) {
		s, err := adm.Format.Decode(t.Context(), save(t, wave(1+int(tracks-1)%8, string(chunks))), bridge.DecodeOptions{Salvage: tracks > 128}, nil)
		if err != nil {
			return
		}
		defer func() { _ = s.Close() }()
		if err := s.Check(); err != nil {
			t.Fatal(err)
		}
		path, _ := convert(t, s, "bs2076")
		decode(t, path)
	})
}
