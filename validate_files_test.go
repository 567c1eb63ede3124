package mixbridge_test

import (
	"encoding/binary"
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/mixbridge/mixbridge"
	"github.com/mixbridge/mixbridge/bridge"
)

// inChunk changes the payload of a chunk of a RIFF file, and keeps the sizes true.
func inChunk(id string, change func(string) string) func(string) string {
	pack := func(id, payload string) string {
		return id + string(binary.LittleEndian.AppendUint32(nil, uint32(len(payload)))) + payload + "\x00"[:len(payload)%2]
	}
	return func(file string) string {
		body := "WAVE"
		for rest := file[12:]; len(rest) >= 8; {
			size := int(binary.LittleEndian.Uint32([]byte(rest[4:8])))
			payload := rest[8 : 8+size]
			if rest[:4] == id {
				payload = change(payload)
			}
			body, rest = body+pack(rest[:4], payload), rest[8+size+size%2:]
		}
		return pack("RIFF", body)
	}
}

func inXML(pairs ...string) func(*testing.T, string) {
	return rewriting("*.wav", inChunk("axml", swapping(pairs...)))
}

func matching(pattern, replacement string) func(string) string {
	return func(s string) string { return regexp.MustCompile(pattern).ReplaceAllString(s, replacement) }
}

func patching(offset int, data string) func(string) string {
	return func(s string) string { return s[:offset] + data + s[offset+len(data):] }
}

func removing(pattern string) func(*testing.T, string) {
	return func(t *testing.T, path string) {
		t.Helper()
		matches, _ := filepath.Glob(filepath.Join(filepath.Dir(path), pattern))
		if len(matches) == 0 || os.Remove(matches[0]) != nil {
			t.Fatalf("%s was not removed", pattern)
		}
	}
}

var dolbySpoilings = []spoiling{
	{"adm.container", "", "dbmd", rewriting("*.wav", cutting(100))},
	{"adm.chunk", "", "byte 4", rewriting("*.wav", patching(4, "\x00\x01\x00\x00"))},
	{"adm.chunk", "", "checksum", rewriting("*.wav", inChunk("dbmd", patching(20, "\x55")))},
	{"adm.chna", "", "12 rows", rewriting("*.wav", inChunk("chna", patching(2, "\x07")))},
	{"adm.chna", "", "missing", rewriting("*.wav", swapping("chna", "anhc"))},
	{"adm.chna", "", "44100", inXML(`sampleRate="48000"`, `sampleRate="44100"`)},
	{"adm.document", "", "axml line", inXML("</audioObject>", "")},
	{"adm.document", "", "AO_1fff", inXML(">AO_100b<", ">AO_1fff<")},
	{"adm.id", "", "ACO_1z", rewriting("*.wav", inChunk("axml", matching("ACO_1001", "ACO_1z")))},
	{"adm.reference", "", "AS_00031fff", inXML(">AS_00031001<", ">AS_00031fff<")},
	{"adm.stream", "bs2076", "AS_00011001", nil},
	{"adm.block-value", "", "diffuse", inXML("<jumpPosition", "<diffuse>2</diffuse><jumpPosition")},
	// The second object's fault is found although the first has one too.
	{"adm.block-value", "", "AC_00031002 has no whole", rewriting("*.wav", inChunk("axml", matching(`<position coordinate="X">0.25\d*</position>`, "")))},
	{"adm.block-time", "", "overlap", inXML(`duration="00:00:00.05000"`, `duration="00:00:00.06000"`)},
	{"adm.dolby-file", "", "dbmd", rewriting("*.wav", swapping("dbmd", "dmbd"))},
	{"adm.dolby-structure", "", "sampleRate", inXML(`sampleRate="48000"`, "")},
	{"adm.dolby-structure", "", "settings", inXML("</audioObject>", "<mute>1</mute></audioObject>")},
	{"adm.dolby-id", "", "AO_100b to", rewriting("*.wav", inChunk("axml", matching("AO_100b", "AO_1002")))},
	{"adm.dolby-id", "", "0 characters", inXML(`"Atmos_Obj_1"`, `""`)},
	{"adm.dolby-time", "", "APR_1001", inXML(`end="00:00:00.12500"`, `end="00:00:01.00000"`)},
	{"adm.dolby-time", "", "AO_1001", inXML(` duration="00:00:00.12500"`, "")},
	{"adm.dolby-bed", "", "M+030", inXML(">RC_L<", ">M+030<")},
	{"adm.dolby-bed", "", "order", inXML(">RC_R<", ">RC_c<", ">RC_C<", ">RC_R<")},
	{"adm.dolby-block", "", "interpolationLength", inXML("0.005208", "0.010000")},
	{"adm.dolby-tools", "", "claim", nil},
	{"limit.position", "", "Atmos_Obj_1", inXML(">0.25", ">1.25")},
	{"limit.timing", "", "gap of 480", inXML(`duration="00:00:00.05000"`, `duration="00:00:00.04000"`)},
	{"limit.speakers", "", "Lw", inXML(">RC_Lts<", ">RC_Lw<")},
}

var strictSpoilings = []spoiling{
	{"adm.block-slip", "", "-1000 ns", inXML(`duration="00:00:00.050000000"`, `duration="00:00:00.050001000"`)},
	{"adm.block-time", "", "interpolationLength", inXML("<jumpPosition", `<jumpPosition interpolationLength="1.0"`)},
	{"adm.programme-length", "", "48000 samples", rewriting("*.wav", inChunk("axml", matching(`(audioProgrammeID="APR_1001")[^>]*`, `$1 end="00:00:01.0"`)))},
	{"adm.dolby-structure", "dolby", "one that the file defines", rewriting("*.wav", inChunk("axml", matching("AP_00011001", "AP_00010016")))},
}

var rplSpoilings = []spoiling{
	{"rpl.playlist", "", "<extra>", rewriting("*.rpl", swapping("<bed>", "<extra/><bed>"))},
	{"rpl.playlist", "", "no offset", rewriting("*.rpl", matching("<offset>.*</offset>", ""))},
	{"rpl.playlist", "", "line", rewriting("*.rpl", cutting(30))},
	{"rpl.playlist", "", `"Y"`, rewriting("*.rpl", swapping("<id>L<", "<id>X<", "<id>R<", "<id>Y<"))},
	{"rpl.namespace", "", "line 2", rewriting("*.rpl", matching(` xmlns="[^"]*"`, ""))},
	{"rpl.id", "", "expected Lc", rewriting("*.rpl", swapping("<id>Lc<", "<id>Lts<"))},
	{"rpl.id", "", "118", rewriting("*.rpl", swapping("<id>2<", "<id>118<"))},
	{"rpl.id", "", `"1"`, rewriting("*.rpl", swapping("<id>2<", "<id>1<"))},
	{"rpl.path", "", "case", rewriting("*.rpl", swapping(".prm", ".PRM"))},
	{"rpl.path", "", "letters", rewriting("*.rpl", swapping("<audioPath>", `<audioPath>.\`))},
	{"rpl.path", "", "segments", rewriting("*.rpl", swapping("<audioPath>", "<audioPath>"+strings.Repeat("./", 10)))},
	{"rpl.file", "", ".prm", removing("*.prm")},
	{"rpl.file", "", "of 6000 samples", rewriting("*.wav", cutting(3000))},
	{"rpl.file", "", "44100 Hz", rewriting("*.wav", inChunk("fmt ", patching(4, "\x44\xac")))},
	{"rpl.wave", "", "5999 samples", rewriting("*.wav", inChunk("data", cutting(3)))},
	{"rpl.wave", "", "bext", rewriting("*.wav", swapping("bext", "txeb"))},
	{"rpl.chunk", "", "byte 4", rewriting("*.wav", patching(4, "\x00\x01\x00\x00"))},
	{"rpl.time-reference", "", "sample 7", rewriting("*.wav", inChunk("bext", patching(338, "\x07")))},
	{"rpl.prm-line", "", "line 2", rewriting("*.prm", matching(" 61 ", " 75 "))},
	{"rpl.prm-layout", "", "line 1", rewriting("*.prm", swapping(" ", "\t"))},
	{"rpl.prm-span", "", "time 0", rewriting("*.prm", swapping("0.000000", "0.010000"))},
	{"limit.position", "", "within the room", rewriting("*.prm", swapping("0.625000", "1.625000"))},
}

var damfSpoilings = []spoiling{
	{"damf.set", "", ".metadata", removing("*.metadata")},
	{"damf.set", "", "12 channels", rewriting("*.atmos", matching(`(?m)^ *- ID: 11\n`, ""))},
	{"damf.audio-cut", "", "5900 of 6000", rewriting("*.audio", cutting(3600))},
	{"damf.event", "", `"two"`, rewriting("*.metadata", swapping("ID: 10", "ID: 99", "ID: 11", "ID: two"))},
	{"damf.event", "", "nothing after", rewriting("*.metadata", swapping("    pos:", "  ]["))},
	{"damf.dialect", "", "0.9", rewriting("*.atmos", swapping("0.5.1", "0.9"))},
	{"damf.dialect", "", "Lw", rewriting("*.atmos", swapping("Lts", "Lw"))},
	{"damf.event-span", "", "after sample 6000", rewriting("*.metadata", matching("samplePos: 2400", "samplePos: 9000"))},
	{"limit.frame-rate", "", "50", rewriting("*.atmos", swapping("fps: 24", "fps: 50"))},
}

var wavSpoilings = []spoiling{
	{"wav.file", "", "of 6000 samples", rewriting("*.wav", cutting(3000))},
	{"wav.irregular", "", "byte 4", rewriting("*.wav", patching(4, "\x00\x01\x00\x00"))},
	{"wav.order", "", "6 channels", rewriting("*.wav", func(s string) string {
		return inChunk("fmt ", func(f string) string { return "\x01\x00" + f[2:16] })(strings.Replace(s, "iXML", "LMXi", 1))
	})},
}

// DML leaves the decoding to the caller, whose rules these are.
var dmlSpoilings = []spoiling{
	{"input.unreadable", "", "of 6000 samples", rewriting("*/*/*.wav", cutting(3000))},
	{"input.repaired", "", "byte 4", rewriting("*/*/*.wav", patching(4, "\x00\x01\x00\x00"))},
}

func TestValidateFindsFaultsInFiles(t *testing.T) {
	t.Parallel()
	trySpoilings(t, "a.wav", mixbridge.Options{Profile: "dolby"}, dolbySpoilings)
	trySpoilings(t, "a.wav", mixbridge.Options{Profile: "bs2076"}, strictSpoilings)
	trySpoilings(t, "a.rpl", mixbridge.Options{}, rplSpoilings)
	trySpoilings(t, "a.atmos", mixbridge.Options{}, damfSpoilings)
	trySpoilings(t, "a.wav", mixbridge.Options{To: "wav", Layouts: []string{"5.1"}}, wavSpoilings)
	trySpoilings(t, "a.dml", mixbridge.Options{Layouts: []string{"5.1"}}, dmlSpoilings)
}

// Whatever a byte becomes, and wherever a file is cut, there is a report or a
// plain refusal.
func TestValidateSurvivesDamageAnywhere(t *testing.T) {
	t.Parallel()
	for name, options := range targets {
		path := write(t, soundScene(), name, options)
		files, _ := filepath.Glob(filepath.Join(filepath.Dir(path), "*"))
		for _, file := range slices.DeleteFunc(files, func(f string) bool { return f != path && strings.HasSuffix(f, ".wav") }) {
			whole, err := os.ReadFile(file)
			if err != nil {
				continue // a folder of audio
			}
			for n := 1; n < 12; n++ {
				at, flipped := len(whole)-len(whole)*n*n*n/1728, slices.Clone(whole)
				flipped[min(at, len(whole)-1)] ^= 0x5a
				for _, damaged := range [][]byte{flipped, whole[:at]} {
					if err := os.WriteFile(file, damaged, 0o600); err != nil {
						t.Fatal(err)
					}
					if _, err := mixbridge.Validate(t.Context(), path, mixbridge.ValidateOptions{}); err != nil && !errors.Is(err, bridge.ErrUnsupported) {
						t.Errorf("%s at byte %d: %v", filepath.Base(file), at, err)
					}
				}
			}
			if err := os.WriteFile(file, whole, 0o600); err != nil {
				t.Fatal(err)
			}
		}
	}
}
