package mixbridge_test

import (
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/beevik/etree"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/unicode/norm"

	"github.com/mixbridge/mixbridge"
	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/dcpgen"
)

// tiny returns two frames of a bed, if any speakers are given, and of so many
// moving objects. A speaker's samples are the same wherever it stands.
func tiny(objects int, speakers ...bridge.Speaker) *bridge.Scene {
	const length = 4000
	scene := &bridge.Scene{Title: "Été", SampleRate: 48000, Length: length, FrameRate: bridge.NewRate(24, 1)}
	var audio bridge.Samples
	track := func(name string) bridge.Signal {
		audio = append(audio, slices.Repeat([]int32{int32(crc32.ChecksumIEEE([]byte(name)) >> 12)}, length))
		return bridge.Signal{Track: len(audio) - 1}
	}
	if len(speakers) > 0 {
		scene.Beds = []bridge.Bed{{Element: bridge.Element{ID: "bed"}}}
	}
	for _, s := range speakers {
		scene.Beds[0].Channels = append(scene.Beds[0].Channels, bridge.Channel{Signal: track(string(s)), Speaker: s})
	}
	for i := range objects {
		o := bridge.Object{Element: bridge.Element{ID: fmt.Sprint(i), Name: "Café"}, Signal: track(fmt.Sprint(i))}
		o.Blocks = bridge.BlockList{
			{End: length / 2, State: bridge.PlainState(bridge.Cartesian(-0.5, 0.25, 0))},
			{Start: length / 2, End: length, State: bridge.PlainState(bridge.Cartesian(0.75, -0.25, 0.5))},
		}
		scene.Objects = append(scene.Objects, o)
	}
	scene.Audio = audio
	return scene
}

// A fileSet is the content of a master's files, by name.
type fileSet map[string]string

func tinySet(t *testing.T, name string, options mixbridge.Options) fileSet {
	t.Helper()
	return filesIn(t, filepath.Dir(write(t, tiny(1, bridge.LayoutSpeakers("5.1")...), name, options)))
}

// named returns the first file whose name holds some text.
func (s fileSet) named(part string) string {
	var names []string
	for name := range s {
		if strings.Contains(name+"$", part) {
			names = append(names, name)
		}
	}
	return slices.Min(names)
}

// plant saves the files in a new folder, each changed by edit. One that is
// given no name is left out.
func (s fileSet) plant(t *testing.T, edit func(name, content string) (string, string)) string {
	t.Helper()
	root := filepath.Join(t.TempDir(), "音 é")
	for name, content := range s {
		if name, content = edit(name, content); name == "" {
			continue
		}
		path := filepath.Join(root, name)
		if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	return root
}

// with saves the files, of which one is changed.
func (s fileSet) with(t *testing.T, file string, edit func(string) string) string {
	t.Helper()
	return s.plant(t, func(name, content string) (string, string) {
		if name == file {
			content = edit(content)
		}
		return name, content
	})
}

// mixAt prints what a master plays.
func mixAt(t *testing.T, path string) string {
	t.Helper()
	scene := open(t, path)
	tracks, text := tracksOf(t, scene), fmt.Sprintln(scene.Title, scene.Start, scene.Length, scene.FrameRate)
	for _, bed := range scene.Beds {
		for _, c := range bed.Channels {
			text += fmt.Sprintln(c.Speaker, tracks[c.Track][1], tracks[c.Track][scene.Length-1])
		}
	}
	for _, o := range scene.Objects {
		text += fmt.Sprintln(o.Name, tracks[o.Track][1])
		for _, b := range blocksOf(t, o) {
			text += fmt.Sprintln(b.Start, b.End, b.Ramp, b.Position, b.Gain)
		}
	}
	return text
}

func replacing(pattern, with string) func(string) string {
	re := regexp.MustCompile(pattern)
	return func(s string) string { return re.ReplaceAllString(s, with) }
}

type habits = map[string]func(string) string

var (
	textHabits = habits{
		"byte-order mark": func(s string) string { return "\ufeff" + s },
		"UTF-16": func(s string) string {
			s, _ = unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewEncoder().String(s)
			return s
		},
		"Windows-1252":   func(s string) string { s, _ = charmap.Windows1252.NewEncoder().String(s); return s },
		"CR":             replacing("\n", "\r"),
		"blank CRLF":     replacing("\n", "\r\n \r\n"),
		"decimal commas": replacing(`([ >\[]-?\d+)\.((?:\d\d+|[02-9])[ <\],])`, "$1,$2"), // but not in 5.1
		"exponents":      replacing(`([ >\[]-?)0\.(\d)(\d+)([ <\],])`, "${1}${2}.${3}e-1$4"),
	}
	xmlHabits = habits{
		"comments and tabs": replacing(">\n *", "><!-- <é> -->\n\t"),
		"padding":           replacing(">([^<\n]+)</", ">\n $1\t</"),
		"prefix": func(s string) string {
			return replacing(" xmlns=", " xmlns:q=")(replacing(`<(/?)(\w+[ />])`, "<${1}q:$2")(s))
		},
		"labels": func(s string) string {
			return regexp.MustCompile(`>(Lss|RC_\w+|SPEAKER_\w+|A[A-Z]+_\w+)<`).ReplaceAllStringFunc(s, strings.ToLower)
		},
		"order": func(s string) string {
			d := etree.NewDocument()
			_ = d.ReadFromString(s)
			for _, e := range d.FindElements("//*") {
				children := e.ChildElements()
				slices.SortStableFunc(children, func(a, b *etree.Element) int { return strings.Compare(b.Tag, a.Tag) })
				for _, c := range children {
					e.AddChild(c)
				}
			}
			s, _ = d.WriteToString()
			return s
		},
	}
	lineHabits = habits{
		"comments": replacing("\n", "  # é\n# more\n"),
		"tabs":     replacing(`(?m)^((?:    )*)    |(\d) `, "$1$2\t"),
		"labels":   replacing("Lss", "LSS"),
	}
)

// inAXML makes an edit of text one of a WAV file's axml chunk. That also
// leaves the size in the file's header wrong.
func inAXML(edit func(string) string) func(string) string {
	return func(file string) string {
		head, rest, _ := strings.Cut(file, "axml")
		size := binary.LittleEndian.Uint32([]byte(rest))
		text := edit(rest[4:][:size])
		return head + "axml" + string(binary.LittleEndian.AppendUint32(nil, uint32(len(text)))) + text + "\x00"[:len(text)%2] + rest[4+size+size%2:]
	}
}

func tinyDCP(t *testing.T) fileSet { return filesIn(t, dcpgen.OV{Channels: 2}.Write(t)) }

func TestTextAsPeopleSaveItReadsAsTheCleanFile(t *testing.T) {
	rpl, damf, dcp := tinySet(t, "a.rpl", mixbridge.Options{}), tinySet(t, "a.atmos", mixbridge.Options{}), tinyDCP(t)
	for _, c := range []struct {
		set        fileSet
		file, main string
		habits     habits
	}{
		{rpl, ".rpl$", "a.rpl", xmlHabits}, {rpl, ".prm$", "a.rpl", lineHabits},
		{damf, ".atmos$", "a.atmos", lineHabits}, {damf, ".metadata$", "a.atmos", lineHabits},
		{tinySet(t, "a.dml", targets["show.dml"]), ".dml$", "a.dml", xmlHabits},
		{tinySet(t, "a.wav", targets["dolby.wav"]), "a.wav", "a.wav", xmlHabits},
		{dcp, "cpl", "cpl.xml", xmlHabits}, {dcp, "pkl", "", xmlHabits}, {dcp, "ASSETMAP", "", xmlHabits},
	} {
		want := mixAt(t, filepath.Join(c.set.with(t, "", nil), c.main))
		for _, table := range []habits{textHabits, c.habits} {
			for name, habit := range table {
				t.Run(c.file+" "+name, func(t *testing.T) {
					if c.file == "a.wav" {
						habit = inAXML(habit)
					}
					if got := mixAt(t, filepath.Join(c.set.with(t, c.set.named(c.file), habit), c.main)); got != want {
						t.Errorf("got\n%swant\n%s", got, want)
					}
				})
			}
		}
	}
}

func TestFoldersAsPeopleCopyThemReadAsTheCleanOne(t *testing.T) {
	paths := regexp.MustCompile(`(<\w*[pP]ath>|audio: |metadata: )"?([^<\n"]*)"?`)
	for playlist, set := range map[string]fileSet{
		"a.rpl": tinySet(t, "a.rpl", mixbridge.Options{}), "a.atmos": tinySet(t, "a.atmos", mixbridge.Options{}),
		"a.dml": tinySet(t, "a.dml", targets["show.dml"]), "ASSETMAP.xml": tinyDCP(t),
	} {
		want := mixAt(t, set.with(t, "", nil))
		for _, written := range []string{`.\Été звук\`, "./%C3%89t%C3%A9%20звук/"} {
			littered := fileSet{".DS_Store": "\x00\x00\x00\x01Bud1", "._" + playlist: "\x00\x05\x16\x07", playlist: paths.ReplaceAllString(set[playlist], "${1}"+written+"$2")}
			for name, content := range set {
				if name != playlist {
					littered[norm.NFD.String(strings.ToUpper("Été звук/"+name))] = content
				}
			}
			if got := mixAt(t, littered.with(t, "", nil)); got != want {
				t.Errorf("%s with %s: got\n%swant\n%s", playlist, written, got, want)
			}
		}
	}
}

func TestEveryShapeOfMixReachesEveryFormat(t *testing.T) {
	for shape, scene := range map[string]*bridge.Scene{
		"objects alone":     tiny(2),
		"5.1 in film order": tiny(0, bridge.L, bridge.C, bridge.R, bridge.Ls, bridge.Rs, bridge.LFE),
		"7.1, rears first":  tiny(0, bridge.L, bridge.R, bridge.C, bridge.LFE, bridge.Lrs, bridge.Rrs, bridge.Lss, bridge.Rss),
		"five on screen":    tiny(1, bridge.L, bridge.Lc, bridge.C, bridge.Rc, bridge.R),
	} {
		master := write(t, scene, "master.wav", targets["strict.wav"])
		for name, options := range targets {
			options.Verify = true
			if _, err := mixbridge.Convert(t.Context(), master, filepath.Join(t.TempDir(), name), options); err != nil {
				t.Errorf("%s as %s: %v", shape, name, err)
			}
		}
	}
}

// Times in decimals are rounded, so a reader that adds up durations drifts.
func TestTimesDoNotDriftInTwoHours(t *testing.T) {
	const step, count, rate = 172_801, 2000, 48000
	var prm, blocks strings.Builder
	for i := range int64(count) {
		at := float64(i*step) / rate
		fmt.Fprintf(&prm, "%.6f 0.%d 0 0 61 0 0 0\n", at, i%10)
		fmt.Fprintf(&blocks, `<audioBlockFormat rtime="%02d:%02d:%08.5f" duration="00:00:03.60002"><position coordinate="azimuth">%d</position>`+
			`<position coordinate="elevation">0</position></audioBlockFormat>`, int(at)/3600, int(at)/60%60, at-float64(int(at)/60*60), i%10)
	}
	axml := `<audioFormatExtended><audioObject audioObjectID="AO_1001"><audioTrackUIDRef>ATU_00000001</audioTrackUIDRef></audioObject>` +
		`<audioTrackUID UID="ATU_00000001"><audioChannelFormatIDRef>AC_00031001</audioChannelFormatIDRef></audioTrackUID>` +
		`<audioChannelFormat audioChannelFormatID="AC_00031001">` + blocks.String() + "</audioChannelFormat></audioFormatExtended>"
	head := "RIFF\x00\x00\x00\x00WAVEfmt \x10\x00\x00\x00\x01\x00\x01\x00\x80\xbb\x00\x00\x80\xbb\x00\x00\x01\x00\x08\x00axml\x00\x00\x00\x00data" +
		string(binary.LittleEndian.AppendUint32(nil, step*count))
	set := fileSet{
		"a.wav": inAXML(func(string) string { return axml })(head), "a.prm": prm.String(),
		"a.rpl": "<playlist><objectStream><audioPath>a.wav</audioPath><metadataPath>a.prm</metadataPath></objectStream></playlist>",
	}
	root := set.with(t, "", nil)
	if err := os.Truncate(filepath.Join(root, "a.wav"), int64(len(set["a.wav"]))+step*count); err != nil { // a sparse file
		t.Fatal(err)
	}
	for _, name := range []string{"a.wav", "a.rpl"} {
		got := blocksOf(t, open(t, filepath.Join(root, name)).Objects[0])
		if len(got) != count || slices.ContainsFunc(got, func(b bridge.Block) bool { return b.Start%step != 0 || b.End != b.Start+step }) {
			t.Errorf("%s: got %d blocks, the last from %d", name, len(got), got[len(got)-1].Start)
		}
	}
}
