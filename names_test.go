package mixbridge_test

import (
	"encoding/json"
	"encoding/xml"
	"errors"
	"html"
	"io"
	"path/filepath"
	"strings"
	"testing"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/mixbridge/mixbridge"
	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/report"
)

// hostileNames must come through any format that carries names as they are.
var hostileNames = []string{
	"<script>", "</script><script>alert(1)</script>", "]]>", "<!-- x", `"'><img src=x onerror=alert(1)>`, "&amp; &#x3c;",
	"=1+1", "@SUM(A1)", "{{.}} %s %!", `back\slash`, "../../up",
	"a: b # c", "- [x, {y}]", "*alias", "&anchor", "!!binary x", "|", "---", "null", "true", "0x10", "1e3", "~", "'", `"`,
	"雨の音", "مطر", "גשם", "Дождь 🌧", "\u202egpj.exe", "a\u2066b",
}

// awkwardNames may be changed, but only with an entry in the report.
var awkwardNames = []string{
	"\x1b[2J\x1b]0;title\a", "nul\x00nul", "line\nbreak: x", "return\rkey", "tab\tkey", "\u009b31m", "del\x7f",
	"next\u0085line", "a\u2028b", "\ufffe", "bad\xffbyte", " padded ",
}

func namedScene(title string, names ...string) *bridge.Scene {
	scene := &bridge.Scene{SampleRate: 48000, Length: 2000, FrameRate: bridge.NewRate(24, 1), Title: title}
	audio := bridge.Samples{}
	for i, name := range names {
		audio = append(audio, []int32{1000 * int32(i+1)})
		scene.Objects = append(scene.Objects, bridge.Object{
			Element: bridge.Element{ID: string(rune('A'+i/26)) + string(rune('a'+i%26)), Name: name},
			Signal: bridge.Signal{Track: i, Blocks: bridge.BlockList{
				{End: scene.Length, State: bridge.PlainState(bridge.Cartesian(0, 0, -0.5))}, // a loss that names it
			}},
		})
	}
	scene.Audio = audio
	return scene
}

func TestNamesSurviveEveryFormat(t *testing.T) {
	const title = `</title>]]>"=1+1": [x] & 雨`
	carried := 0
	for name, options := range targets {
		options.Verify = true
		path := filepath.Join(t.TempDir(), name)
		result, err := mixbridge.Write(t.Context(), namedScene(title, hostileNames...), path, options)
		if err != nil {
			t.Errorf("%s: %v", name, err)
			continue
		}
		scene := open(t, path)
		if _, lost := lossOf(result, bridge.TitleLost); !lost && strings.TrimSuffix(scene.Title, " 5.1") != title { // DML adds the layout
			t.Errorf("%s: the title became %q", name, scene.Title)
		}
		checkXML(t, filepath.Dir(path))
		if _, lost := lossOf(result, bridge.NameLost); lost {
			continue
		}
		carried++
		for i, want := range hostileNames {
			if got := scene.Objects[i].Name; got != want {
				t.Errorf("%s: %q became %q", name, want, got)
			}
		}
	}
	if carried < 3 {
		t.Errorf("%d targets carried names, want both kinds of ADM and DAMF at least", carried)
	}
}

func TestTitlesSurviveADomePackage(t *testing.T) {
	for _, title := range hostileNames {
		path := write(t, namedScene(title, title), "show.dml", mixbridge.Options{Layouts: []string{"2.0"}})
		checkXML(t, filepath.Dir(path))
		if got := open(t, path).Title; got != title+" 2.0" { // it names an audio version
			t.Errorf("%q became %q", title, got)
		}
	}
}

func TestAwkwardNamesNeverChangeInSilence(t *testing.T) {
	for name, options := range targets {
		for _, awkward := range awkwardNames {
			path := filepath.Join(t.TempDir(), name)
			result, err := mixbridge.Write(t.Context(), namedScene(awkward, awkward), path, options)
			if err != nil {
				t.Errorf("%s: %q: %v", name, awkward, err)
				continue
			}
			checkXML(t, filepath.Dir(path))
			scene := open(t, path)
			_, changed := lossOf(result, bridge.NameChanged)
			if _, lost := lossOf(result, bridge.NameLost); !lost && !changed && scene.Objects[0].Name != awkward {
				t.Errorf("%s: the name %q became %q", name, awkward, scene.Objects[0].Name)
			}
			if _, lost := lossOf(result, bridge.TitleLost); !lost && !changed && scene.Title != awkward {
				t.Errorf("%s: the title %q became %q", name, awkward, scene.Title)
			}
		}
	}
}

// checkXML gives every XML document in a folder, or in a WAV file there, to a
// parser that the formats do not share.
func checkXML(t *testing.T, folder string) {
	t.Helper()
	for name, content := range filesIn(t, folder) {
		if _, chunk, found := strings.Cut(content, "axml"); found {
			const end = "</ebuCoreMain>"
			content = chunk[4:strings.LastIndex(chunk, end)] + end
		}
		if !strings.HasPrefix(content, "<?xml") {
			continue
		}
		for decoder := xml.NewDecoder(strings.NewReader(content)); ; {
			token, err := decoder.Token()
			if start, ok := token.(xml.StartElement); ok && (start.Name.Local == "script" || start.Name.Local == "img") {
				t.Errorf("%s: a name became the element %s", name, start.Name.Local)
			}
			if err != nil {
				if !errors.Is(err, io.EOF) {
					t.Errorf("%s: %v", name, err)
				}
				break
			}
		}
	}
}

type htmlFinding interface {
	report.Finding
	WriteHTML(io.Writer) error
}

func written(t *testing.T, write func(io.Writer) error) string {
	t.Helper()
	var out strings.Builder
	if err := write(&out); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestNamesStayTextInEveryReport(t *testing.T) {
	all := append(append([]string{}, hostileNames...), awkwardNames...)
	scene := namedScene(strings.Join(all, ""), all...)
	scene.Origin = bridge.Origin{Tool: scene.Title}
	reel := filepath.Join(t.TempDir(), "=1+1 & '\u202e.mxf")
	conversion, err := mixbridge.Write(t.Context(), scene, reel, mixbridge.Options{Survey: true, Checksums: true, Title: scene.Title})
	inspection, inspectErr := mixbridge.Inspect(t.Context(), scene, mixbridge.InspectOptions{Survey: true, Blocks: true}, nil)
	adm := write(t, scene, "master.wav", mixbridge.Options{Profile: "bs2076"})
	comparison, compareErr := mixbridge.Compare(t.Context(), adm, reel, mixbridge.CompareOptions{Survey: true, Checksums: true})
	validation, validateErr := mixbridge.Validate(t.Context(), reel, mixbridge.ValidateOptions{})
	if err := errors.Join(err, inspectErr, compareErr, validateErr); err != nil {
		t.Fatal(err)
	}
	for kind, finding := range map[string]report.Finding{"conversion": conversion, "inspection": inspection, "comparison": comparison, "validation": validation} {
		forms := map[string]string{"text": written(t, finding.WriteText), "JSON": written(t, finding.WriteJSON)}
		if !json.Valid([]byte(forms["JSON"])) {
			t.Errorf("the JSON of the %s is broken", kind)
		}
		if page, ok := finding.(htmlFinding); ok && kind != "validation" {
			forms["HTML"] = written(t, page.WriteHTML)
			checkPage(t, kind, forms["HTML"])
		}
		for form, out := range forms {
			steering := strings.IndexFunc(out, func(r rune) bool {
				return r != '\n' && unicode.In(r, unicode.Cc, unicode.Zl, unicode.Zp, unicode.Bidi_Control)
			})
			if steering >= 0 || !utf8.ValidString(out) || strings.Contains(out, "\nbreak: x") {
				t.Errorf("the %s of the %s has a control character or broken UTF-8 (byte %d)", form, kind, steering)
			}
		}
	}
}

func checkPage(t *testing.T, kind, page string) {
	t.Helper()
	for markup, want := range map[string]int{"<script": 2, "</script": 2, "<img": 0, "<!--": 0, "ZgotmplZ": 0} {
		if got := strings.Count(page, markup); got != want {
			t.Errorf("the page of the %s has %s %d times, want %d", kind, markup, got, want)
		}
	}
	text := html.UnescapeString(page)
	for _, name := range hostileNames {
		if !strings.Contains(text, "<bdi>"+report.Printable(name)+"</bdi>") {
			t.Errorf("the page of the %s does not show %q", kind, name)
		}
	}
}

func TestPageIsRepeatableAndCostsNothingUnasked(t *testing.T) {
	in := write(t, namedScene("", hostileNames...), "master.wav", mixbridge.Options{})
	options := mixbridge.Options{Time: time.Unix(1e9, 0), Survey: true, Checksums: true, Force: true}
	out, first := convert(t, in, "reel.mxf", options)
	options.Threads = 1
	second, err := mixbridge.Convert(t.Context(), in, out, options)
	if err != nil {
		t.Fatal(err)
	}
	if written(t, first.WriteHTML) != written(t, second.WriteHTML) {
		t.Error("two runs gave different pages")
	}
	_, plain := convert(t, in, "reel.mxf", mixbridge.Options{Progress: func(p mixbridge.Progress) {
		if p.Step != "converting" {
			t.Errorf("audio was read for %s", p.Step)
		}
	}})
	if page := written(t, plain.WriteHTML); strings.Contains(page, "<script") || !strings.Contains(page, "Track map") {
		t.Error("a page without a survey should have tables and no script")
	}
}
