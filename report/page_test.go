package report_test

import (
	"bytes"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/performance"
	"github.com/chromedp/chromedp"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/synth"
	"github.com/mixbridge/mixbridge/report"
)

const (
	hours  = 2 * 3600 * 48000
	burst  = 4096
	period = 128 * burst // each signal sounds once in every step of the timeline
)

// bursts is sparse audio whose level never settles.
type bursts struct{ at int64 }

func (*bursts) Tracks() int                                    { return 128 }
func (*bursts) Encoding() bridge.Encoding                      { return bridge.Int24 }
func (*bursts) Reader(start int64) (bridge.AudioReader, error) { return &bursts{start}, nil }
func (*bursts) Close() error                                   { return nil }

func (b *bursts) Read(span *bridge.Span, n int) error {
	span.Reset(128, n)
	samples := span.Fill(int(b.at % period / burst))
	for i := range samples {
		samples[i] = 1 << (10 + b.at/period*5%13)
	}
	b.at += int64(n)
	return nil
}

// darts moves an object far with every block, 94 times a second while it sounds.
type darts struct{ track, at int64 }

func (d darts) Len() int64            { return hours / period * (burst/512 + 1) }
func (d darts) Cursor() bridge.Cursor { return &d }
func (*darts) Err() error             { return nil }

func (d *darts) Next(b *bridge.Block) bool {
	if d.at >= hours {
		return false
	}
	end := d.at + 512
	if phase := (d.at + period - d.track*burst) % period; phase >= burst {
		end = d.at + period - phase
	}
	sin, cos := math.Sincos(float64(d.at/512 + d.track))
	*b = bridge.Block{Start: d.at, End: min(end, hours), Ramp: 250, State: bridge.PlainState(bridge.Cartesian(sin, cos, sin*sin))}
	d.at = b.End
	return true
}

func featurePage(tb testing.TB, scene *bridge.Scene, dome bool) []byte {
	tb.Helper()
	survey, err := report.NewSurvey(tb.Context(), scene, scene, report.SurveyOptions{Dome: dome})
	if err != nil {
		tb.Fatal(err)
	}
	c := report.Conversion{Outcome: report.Written, Source: report.NewMaster("feature.wav", scene), Survey: survey}
	var names []string
	for i, o := range scene.Objects {
		signal := report.Signal{Element: o.Name, Track: o.Track + 1}
		c.TrackMap = append(c.TrackMap, report.Route{Target: signal, Sources: []report.Signal{signal}})
		c.Source.Tracks = append(c.Source.Tracks, report.Track{Track: i + 1, SHA256: strings.Repeat("0", 64)})
		names = append(names, o.Name)
	}
	for _, kind := range bridge.LossKinds() {
		if kind.Severity == bridge.Approximated && len(c.Losses) < 8 {
			c.Losses = append(c.Losses, bridge.Loss{
				Code: kind.Code, Severity: kind.Severity, Message: kind.Summary, Elements: names, FirstSample: new(int64(0)), LastSample: new(scene.Length / 2),
			})
		}
	}
	c.Target, c.Worst = c.Source, bridge.Approximated
	var page bytes.Buffer
	if err := c.WriteHTML(&page); err != nil {
		tb.Fatal(err)
	}
	return page.Bytes()
}

func TestFeatureFilmMakesASmallPageThatOpens(t *testing.T) {
	if testing.Short() {
		t.Skip("it reads two hours of audio twice")
	}
	scene := synth.Dense(1).Scene()
	scene.Length, scene.Audio = hours, &bursts{}
	for i := range scene.Objects {
		scene.Objects[i].Blocks = darts{track: int64(scene.Objects[i].Track)}
	}
	page := featurePage(t, scene, true) // a dome costs the most bytes
	t.Logf("%d bytes", len(page))
	if len(page) >= 5_000_000 || len(page) < 1_000_000 {
		t.Errorf("the page has %d bytes, want a full one of under 5 MB", len(page))
	}
	for _, resolution := range []string{"the peak of 12 s", "Busy paths are thinned"} {
		if !bytes.Contains(page, []byte(resolution)) {
			t.Errorf("the page does not say %q", resolution)
		}
	}
	b := openBrowser(t)
	_, err := chromedp.Call(b.ctx, performance.Enable, performance.EnableParams{TimeDomain: "threadTicks"})
	b.check(err)
	b.load(page)
	spent, err := chromedp.Call(b.ctx, performance.GetMetrics, cdp.Empty{})
	b.check(err)
	for _, m := range spent.Metrics {
		if m.Name == "TaskDuration" {
			t.Logf("opened in %.2f s of the browser's main thread", m.Value)
		}
	}
	if n := evaluate[int](b, `document.querySelectorAll("#dome .marker.b").length`); n < 100 {
		t.Errorf("%d markers, want one for each object that sounds", n)
	}
}

// The film workload at full length has 12 million blocks in each master.
func BenchmarkFeaturePage(b *testing.B) {
	for b.Loop() {
		page := featurePage(b, synth.Film(7200).Scene(), false)
		var memory runtime.MemStats
		runtime.ReadMemStats(&memory)
		b.ReportMetric(float64(len(page))/1e6, "page-MB")
		b.ReportMetric(float64(memory.HeapSys)/1e6, "heap-MB")
	}
}

func TestEmptyMasterHasAPage(t *testing.T) {
	scene := &bridge.Scene{SampleRate: 48000, Audio: bridge.Samples{}, Objects: []bridge.Object{
		{Element: bridge.Element{ID: "1"}, Signal: bridge.Signal{Track: bridge.NoTrack, Blocks: bridge.BlockList{}}},
	}}
	in := report.NewInspection("", scene, scene, report.InspectOptions{})
	var err error
	if in.Survey, err = report.NewSurvey(t.Context(), scene, nil, report.SurveyOptions{Time: time.Unix(86400, 0)}); err != nil {
		t.Fatal(err)
	}
	var page strings.Builder
	if err := in.WriteHTML(&page); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{"holds 1 object.", ">silent<", "1970-01-02 00:00:00 UTC"} {
		if !strings.Contains(page.String(), want) {
			t.Errorf("the page lacks %q", want)
		}
	}
}

// rig writes the layout file of a dome with three rings of speakers.
func rig(t *testing.T) string {
	t.Helper()
	var speakers []string
	for ring, n := range []int{10, 6, 3} {
		for i := range n {
			speakers = append(speakers, fmt.Sprintf(`{"Azimuth": %d, "Elevation": %d, "Radius": 8, "IsImaginary": false, "Channel": %d, "Gain": 1}`,
				i*360/n, ring*33, len(speakers)+1))
		}
	}
	path := filepath.Join(t.TempDir(), "planetarium.json")
	if err := os.WriteFile(path, []byte(`{"LoudspeakerLayout": {"Loudspeakers": [`+strings.Join(speakers, ",")+`]}}`), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}
