package report_test

import (
	"bytes"
	"errors"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/mixbridge/mixbridge"
	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/synth"
	"github.com/mixbridge/mixbridge/internal/testenv"
	"github.com/mixbridge/mixbridge/report"
)

func written(t *testing.T, write func(io.Writer) error) []byte {
	t.Helper()
	var page bytes.Buffer
	if err := write(&page); err != nil {
		t.Fatal(err)
	}
	return page.Bytes()
}

// master saves a scene as master.wav in a new working folder.
func master(t *testing.T, scene *bridge.Scene) {
	t.Helper()
	t.Chdir(t.TempDir())
	if _, err := mixbridge.Write(t.Context(), scene, "master.wav", mixbridge.Options{}); err != nil {
		t.Fatal(err)
	}
}

func converted(t *testing.T, out string, options mixbridge.Options) *report.Conversion {
	t.Helper()
	options.Survey, options.Checksums = true, true
	c, err := mixbridge.Convert(t.Context(), "master.wav", out, options)
	if err != nil && !errors.Is(err, mixbridge.ErrRefused) {
		t.Fatal(err)
	}
	return c
}

// demo is the first second of the demonstration, or all of it for pictures.
func demo(t *testing.T) *bridge.Scene {
	t.Helper()
	scene := synth.Demo()
	if *pictures != "" {
		return scene
	}
	scene.Length = int64(scene.SampleRate)
	for i, o := range scene.Objects {
		blocks := slices.DeleteFunc(testenv.Blocks(t, o.Blocks), func(b bridge.Block) bool { return b.Start >= scene.Length })
		blocks[len(blocks)-1].End = scene.Length
		scene.Objects[i].Blocks = blocks
	}
	return scene
}

// sunken is the demonstration with its first object under the floor for a
// while, which cinema formats cannot hold.
func sunken(t *testing.T) *bridge.Scene {
	t.Helper()
	scene := demo(t)
	blocks := testenv.Blocks(t, scene.Objects[0].Blocks)
	for i, b := range blocks {
		part := float64(b.Start)/float64(scene.Length)*2 - 1
		blocks[i].Position.Coordinates[2] = min(0.4, 4*part*part-0.7)
	}
	scene.Objects[0].Blocks = blocks
	return scene
}

const markers = `[...document.querySelectorAll("#side .marker")].map((m) => m.getAttribute("transform")).join()`

func TestNamesStayTextAndTheSliderMoves(t *testing.T) {
	names := []string{"<script>", "=1+1", `</script><script>console.log(1)</script><img src=x>`}
	scene := sunken(t)
	for i, name := range names {
		scene.Objects[i].Name = name
	}
	master(t, scene)
	b := openBrowser(t)
	b.load(written(t, converted(t, "reel.mxf", mixbridge.Options{}).WriteHTML))
	if n := evaluate[int](b, `document.querySelectorAll("script, img").length`); n != 2 {
		t.Errorf("%d scripts and images, want the page's data and its script", n)
	}
	for _, place := range []string{"#tracks td", "#timeline th", "#subject option"} {
		shown := evaluate[string](b, `[...document.querySelectorAll("`+place+`")].map((e) => e.textContent).join("\n")`)
		for _, name := range names {
			if !slices.Contains(strings.Split(shown, "\n"), name) {
				t.Errorf("%s does not show %q", place, name)
			}
		}
	}

	// The page opens where the two differ most: 0.7 under ear level, against on it.
	if got := evaluate[string](b, `readout.textContent`); !strings.Contains(got, "<script>, by 0.") {
		t.Errorf("the page opens with %q", got)
	}
	b.do(chromedp.Focus(chromedp.ID("subject")), chromedp.KeyEvent(kb.ArrowDown))
	before := evaluate[string](b, markers)
	if source, result, _ := strings.Cut(before, ","); !strings.Contains(source, " 6") && !strings.Contains(source, " 70") || !strings.HasSuffix(result, " 0)") {
		t.Errorf("the markers of the first object are at %s", before)
	}
	b.do(chromedp.Focus(chromedp.ID("time")), chromedp.KeyEvent(kb.PageUp))
	if after := evaluate[string](b, markers); after == before || after == "" {
		t.Errorf("the slider took the markers from %q to %q", before, after)
	}
	if troubles := b.takeTroubles(); len(troubles) > 0 {
		t.Fatal(troubles)
	}

	// Had a name got through as markup, the policy would still stop it.
	if evaluate[bool](b, `document.body.appendChild(document.createElement("script")).text = "window.ran = true"; "ran" in window`) {
		t.Error("the policy let a strange script run")
	}
	evaluate[int](b, "0")
	if troubles := b.takeTroubles(); len(troubles) != 1 || !strings.Contains(troubles[0], "Content Security Policy") {
		t.Errorf("the browser said %q, want one refusal", troubles)
	}

	_, err := chromedp.Call(b.ctx, emulation.SetScriptExecutionDisabled, emulation.SetScriptExecutionDisabledParams{Value: true})
	b.check(err)
	b.do(chromedp.Reload())
	text := evaluate[string](b, `document.body.innerText`)
	for _, want := range []string{"Converted.", "position.below-floor", "=1+1", "need JavaScript"} {
		if !strings.Contains(text, want) {
			t.Errorf("without scripts the page lacks %q", want)
		}
	}
}

func TestEveryKindOfPage(t *testing.T) {
	conversion := func(out string, options mixbridge.Options) func(*testing.T) []byte {
		return func(t *testing.T) []byte { return written(t, converted(t, out, options).WriteHTML) }
	}
	master(t, sunken(t))
	b := openBrowser(t)
	for _, c := range []struct {
		name, headline, drawn string
		page                  func(*testing.T) []byte
	}{
		{"lossy", "Converted and verified. All the sound is kept", ".lane .span", conversion("reel.mxf", mixbridge.Options{Verify: true})},
		{"demo", "Converted and verified. It plays the same", ".trail.b", func(t *testing.T) []byte {
			c, err := mixbridge.Write(t.Context(), demo(t), "demo.mxf", mixbridge.Options{Survey: true, Verify: true})
			if err != nil {
				t.Fatal(err)
			}
			return written(t, c.WriteHTML)
		}},
		{"refused", "Refused.", ".trail.b", conversion("no.mxf", mixbridge.Options{FailOn: bridge.Approximated})},
		{"dry-run", "Dry run.", ".lane .b", conversion("no.rpl", mixbridge.Options{DryRun: true, TrimStart: "0.25s"})},
		{"dome", "Converted.", "#dome .speaker", conversion(filepath.Join("show", "sky.dml"), mixbridge.Options{Layouts: []string{rig(t)}, FailOn: bridge.Never})},
		{"comparison", "The two masters hold different mixes.", ".extent", func(t *testing.T) []byte {
			c, err := mixbridge.Compare(t.Context(), "master.wav", "reel.mxf", mixbridge.CompareOptions{Survey: true, Checksums: true})
			if err != nil {
				t.Fatal(err)
			}
			return written(t, c.WriteHTML)
		}},
		{"inspection", "This master holds 1 bed", "#above .marker.a", func(t *testing.T) []byte {
			in, err := mixbridge.Inspect(t.Context(), demo(t), mixbridge.InspectOptions{Survey: true}, nil)
			if err != nil {
				t.Fatal(err)
			}
			return written(t, in.WriteHTML)
		}},
	} {
		b.load(c.page(t))
		if got := evaluate[string](b, `headline.textContent`); !strings.HasPrefix(got, c.headline) {
			t.Errorf("%s: the verdict is %q, want %q", c.name, got, c.headline)
		}
		if evaluate[int](b, `document.querySelectorAll("`+c.drawn+`:not(.legend *)").length`) == 0 {
			t.Errorf("%s: nothing is drawn as %s", c.name, c.drawn)
		}
		b.save(c.name)
		b.do(chromedp.EmulateViewport(360, 800))
		if width := evaluate[int](b, `document.documentElement.scrollWidth`); width > 360 {
			t.Errorf("%s: the page is %d pixels wide on a screen of 360", c.name, width)
		}
	}
}
