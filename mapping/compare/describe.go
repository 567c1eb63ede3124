package compare

import (
	"crypto/sha256"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"slices"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/coords"
)

// describe compares all that belongs to the scenes as wholes.
func (c *comparison) describe(o *outcome) error {
	a, b := c.original, c.output
	c.describeTimeline(o)
	c.describeStart(o, "start time", startOf(a, defaultProgramme(a)), startOf(b, defaultProgramme(b)))
	c.describeFFOA(o)
	c.describeText(o, Title, "title", a.Title, b.Title, bridge.TitleLost, bridge.NameChanged)
	c.describeText(o, Language, "language", a.Language, b.Language, bridge.LanguageLost)
	c.describeScreen(o, "reference screen", screenOf(a, defaultProgramme(a)), screenOf(b, defaultProgramme(b)))
	if a.Playback != b.Playback {
		size := playbackGap(a.Playback, b.Playback)
		o.add(Playback, "the downmix and trim settings are %+v in %s and %+v in %s", brief(a.Playback), c.sides[0], brief(b.Playback), c.sides[1]).
			explainedIf(c.report.has(nil, bridge.PlaybackLost) || c.report.covers(size, nil, bridge.ParameterRounded))
	}
	if a.Show != nil && showText(a.Show) != showText(b.Show) {
		o.add(Show, "the show's pictures, subtitles or credits differ").explainedIf(c.report.has(nil, bridge.ShowLost))
	} else if a.Show == nil && b.Show != nil {
		o.add(Show, "there is a show in %s alone", c.sides[1]).explainedIf(true)
	}
	c.describeProgrammes(o)
	c.describeBeds(o)
	c.describeUnsupported(o)
	return c.describeExtras(o)
}

func (c *comparison) describeTimeline(o *outcome) {
	a, b, r := c.original, c.output, c.report
	if a.SampleRate != b.SampleRate {
		o.add(SampleRate, "the sample rate is %d Hz in %s and %d Hz in %s", a.SampleRate, c.sides[0], b.SampleRate, c.sides[1]).
			heard(true).explainedIf(r.has(nil, bridge.AudioResampled, bridge.AudioRetimed))
	}
	if longer := float64(b.Length - c.source.Length); longer != 0 {
		o.add(Length, "the length is %d samples in %s and %d in %s", c.source.Length, c.sides[0], b.Length, c.sides[1]).
			sized(math.Abs(longer), bridge.UnitSamples).
			explainedIf(math.Abs(longer) <= c.timeSlack() || longer > 0 && r.covers(longer-c.timeSlack(), nil, bridge.LengthPadded))
	}
	if a.FrameRate == b.FrameRate && a.DropFrame == b.DropFrame {
		return
	}
	codes := []bridge.Code{bridge.FrameRateChanged, bridge.AudioRetimed}
	switch {
	case !a.FrameRate.Known():
		codes = []bridge.Code{bridge.FrameRateAssumed, bridge.MetadataSet}
	case !b.FrameRate.Known() || a.FrameRate == b.FrameRate || r.has(nil, bridge.FrameRateAssumed):
		codes = append(codes, bridge.FrameRateLost)
	}
	o.add(FrameRate, "the frame rate is %s in %s and %s in %s", rateText(a), c.sides[0], rateText(b), c.sides[1]).explainedIf(r.has(nil, codes...))
}

// timeSlack is by how many samples a time may be out for being rescaled.
func (c *comparison) timeSlack() float64 { return count(c.resampled()) }

func rateText(s *bridge.Scene) string {
	if s.DropFrame {
		return s.FrameRate.Decimal() + " drop-frame"
	}
	return s.FrameRate.Decimal()
}

func (c *comparison) describeStart(o *outcome, what string, a, b int64) {
	apart := math.Abs(float64(c.stretch.of(a) - b))
	if apart <= c.timeSlack() {
		return
	}
	o.add(Start, "the %s is %s in %s and %s in %s, %.0f samples apart", what, c.original.Clock(a), c.sides[0], c.output.Clock(b), c.sides[1], apart).
		sized(apart, bridge.UnitSamples).
		explainedIf(c.report.has(nil, bridge.StartLost) || c.report.covers(apart-c.timeSlack(), nil, bridge.StartRounded))
}

func (c *comparison) describeFFOA(o *outcome) {
	a, b, r := c.original.FFOA, c.output.FFOA, c.report
	switch {
	case a == nil && b == nil:
	case a == nil:
		o.add(FFOA, "the first frame of action is given in %s alone", c.sides[1]).explainedIf(r.has(nil, bridge.OutputNote, bridge.MetadataSet))
	case b == nil:
		// A master that does not say begins with its first frame of action.
		o.add(FFOA, "the first frame of action is given in %s alone", c.sides[0]).explainedIf(*a == 0 || r.has(nil, bridge.FFOALost))
	default:
		if apart := math.Abs(float64(c.stretch.of(*a) - *b)); apart > c.timeSlack() {
			o.add(FFOA, "the first frame of action is at sample %d in %s and %d in %s", *a, c.sides[0], *b, c.sides[1]).
				sized(apart, bridge.UnitSamples).explainedIf(r.has(nil, bridge.FFOALost) || r.covers(apart-c.timeSlack(), nil, bridge.FFOARounded))
		}
	}
}

// describeText compares a text. To make up one that the source lacks loses
// nothing, but a language is a claim about the sound and must be owned up to.
func (c *comparison) describeText(o *outcome, kind Kind, what, a, b string, codes ...bridge.Code) {
	if a != b {
		supplied := a == "" && (kind != Language || c.report.has(nil, bridge.OutputNote, bridge.MetadataSet))
		o.add(kind, "the %s is %s in %s and %s in %s", what, quoted(a), c.sides[0], quoted(b), c.sides[1]).
			explainedIf(supplied || c.report.has(nil, codes...))
	}
}

func (c *comparison) describeScreen(o *outcome, what string, a, b *bridge.Screen) {
	x, y := coords.ScreenEdges(a), coords.ScreenEdges(b)
	if largestGap([]float64{x.Left, x.Right, x.Bottom, x.Top}, []float64{y.Left, y.Right, y.Bottom, y.Top}) > slack {
		o.add(Screen, "the edges of the %s are at %.4v° in %s and %.4v° in %s", what, x, c.sides[0], y, c.sides[1]).
			explainedIf(c.report.has(nil, bridge.ScreenLost))
	}
}

// playbackGap returns the largest difference in the numbers of two settings,
// or infinity if they differ in more than numbers.
func playbackGap(a, b bridge.Playback) (gap float64) {
	numbers := func(t bridge.Trim) []float64 {
		return []float64{t.Centre, t.Surround, t.Height, t.OverheadBalance, t.ListenerBalance}
	}
	for i, t := range a.Trims {
		if gap = max(gap, largestGap(numbers(t), numbers(b.Trims[i]))); t.Manual == b.Trims[i].Manual {
			a.Trims[i] = b.Trims[i]
		}
	}
	if a != b {
		return math.Inf(1)
	}
	return gap
}

// brief says what is set.
func brief(p bridge.Playback) string {
	var parts []string
	for _, s := range [...][2]string{
		{"downmix", string(p.Downmix)}, {"phase shift", string(p.PhaseShift)}, {"warp", string(p.Warp)}, {"bed distribution", string(p.BedDistribution)},
	} {
		if s[1] != "" {
			parts = append(parts, s[0]+" "+s[1])
		}
	}
	for i, t := range p.Trims {
		if t.Manual {
			parts = append(parts, fmt.Sprintf("trim %d %g/%g/%g dB %g/%g", i+1, t.Centre, t.Surround, t.Height, t.OverheadBalance, t.ListenerBalance))
		}
	}
	return fmt.Sprintf("%q", parts)
}

// showText gives all that a show says. Its files may move with the package, so
// their folders do not count.
func showText(s *bridge.Show) string {
	if s == nil {
		return ""
	}
	text := fmt.Sprintf("%q", s.Credits)
	for _, v := range s.Videos {
		text += fmt.Sprintf(" video %q %v %d %d %q", v.Name, v.FrameRate, v.Resolution, v.BitDepth, filepath.Base(v.Preview))
		for _, q := range v.Sequences {
			text += fmt.Sprintf(" %q %q %d %d", q.Eye, filepath.Base(q.Pattern), q.First, q.Last)
		}
	}
	for _, t := range s.Subtitles {
		text += fmt.Sprintf(" subtitles %q %q", t.Language, filepath.Base(t.Path))
	}
	return text
}

// An extraKey is an extra with a digest in place of its data.
type extraKey struct {
	bridge.Extra
	digest [sha256.Size]byte
}

func digestExtras(extras []bridge.Extra) ([]extraKey, error) {
	keys := make([]extraKey, len(extras))
	for i, x := range extras {
		hash := sha256.New()
		if x.Data != nil {
			if _, err := io.Copy(hash, x.Reader()); err != nil {
				return nil, fmt.Errorf("reading %s: %w", x.Description, err)
			}
		}
		keys[i] = extraKey{x, [sha256.Size]byte(hash.Sum(nil))}
	}
	return keys, nil
}

// describeExtras compares data that only its own format understands. That
// format may rewrite it, as when identifiers change, so only its absence needs
// explaining.
func (c *comparison) describeExtras(o *outcome) error {
	wanted, err := digestExtras(c.original.Extras)
	if err != nil {
		return err
	}
	rest, err := digestExtras(c.output.Extras)
	if err != nil {
		return err
	}
	told := map[string]bool{}
	take := func(x extraKey, sameData bool) bool {
		i := slices.IndexFunc(rest, func(y extraKey) bool {
			return x.Format == y.Format && x.Kind == y.Kind && (!sameData || x.digest == y.digest)
		})
		if i >= 0 {
			rest = slices.Delete(rest, i, i+1)
		}
		return i >= 0
	}
	for _, x := range slices.DeleteFunc(wanted, func(x extraKey) bool { return take(x, true) }) {
		if take(x, false) {
			o.add(Extras, "%s differs", x.Description).explainedIf(true)
		} else if !told[x.Description] {
			told[x.Description] = true
			o.add(Extras, "%s is in %s alone", x.Description, c.sides[0]).explainedIf(c.report.has(nil, bridge.ExtraLost, bridge.StructureLost))
		}
	}
	for _, x := range rest {
		o.add(Extras, "%s is in %s alone", x.Description, c.sides[1]).explainedIf(true)
	}
	return nil
}
