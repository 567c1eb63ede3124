package wav

import (
	"cmp"
	"math"
	"math/bits"
	"slices"
	"strings"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/feeds"
	"github.com/mixbridge/mixbridge/internal/riff"
	"github.com/mixbridge/mixbridge/internal/suggest"
)

// An order says what each channel is: a speaker feed, or else a component of
// a sound field, by its Ambisonic channel number. The zero order says nothing.
type order struct {
	speakers      []bridge.Speaker
	components    []int
	normalization bridge.Normalization
	// label, unless nil, says it all instead.
	label *feeds.Label
}

func (o order) addTo(scene *bridge.Scene) {
	if o.label != nil {
		addLabelled(scene, o.label)
		return
	}
	if o.speakers != nil {
		bed := bridge.Bed{Element: bridge.Element{ID: "bed"}}
		for track, s := range o.speakers {
			bed.Channels = append(bed.Channels, bridge.Channel{Signal: bridge.Signal{Track: track}, Speaker: s})
		}
		scene.Beds = []bridge.Bed{bed}
		return
	}
	if o.components == nil {
		return
	}
	field := bridge.Field{Element: bridge.Element{ID: "field"}, Normalization: o.normalization}
	for track, acn := range o.components {
		n, m := bridge.Harmonic(acn)
		field.Components = append(field.Components, bridge.Component{Signal: bridge.Signal{Track: track}, Order: n, Degree: m})
	}
	slices.SortFunc(field.Components, func(a, b bridge.Component) int { return cmp.Compare(a.ACN(), b.ACN()) })
	scene.Fields = []bridge.Field{field}
}

// The "back" pair of WAV is the surrounds of 5.1 or the rear surrounds of 7.1.
// These stand for it until settle has seen the other channels.
const (
	backLeft  bridge.Speaker = "back left"
	backRight bridge.Speaker = "back right"
)

// maskSpeakers lists the bits of a channel mask from the lowest, which is also
// the order of the channels.
var maskSpeakers = []bridge.Speaker{
	bridge.L, bridge.R, bridge.C, bridge.LFE, backLeft, backRight, bridge.Lc, bridge.Rc, bridge.Cs,
	bridge.Ls, bridge.Rs, bridge.Ts, bridge.Ltf, bridge.Ch, bridge.Rtf, bridge.Ltb, bridge.Ctb, bridge.Rtb,
}

// settle names the surrounds by their company: a lone pair is that of 5.1, and
// two pairs are the side and rear surrounds of 7.1.
func settle(speakers []bridge.Speaker) {
	has := func(s bridge.Speaker) bool { return slices.Contains(speakers, s) }
	rename := func(from, to bridge.Speaker) {
		if i := slices.Index(speakers, from); i >= 0 {
			speakers[i] = to
		}
	}
	for _, s := range []struct{ back, lone, side, rear bridge.Speaker }{
		{backLeft, bridge.Ls, bridge.Lss, bridge.Lrs}, {backRight, bridge.Rs, bridge.Rss, bridge.Rrs},
	} {
		if has(s.lone) || has(s.side) {
			rename(s.back, s.rear)
		}
		rename(s.back, s.lone)
		if has(s.rear) && !has(s.side) {
			rename(s.lone, s.side)
		}
	}
}

// fromMask returns nil unless the mask names every channel.
func fromMask(f riff.Format) []bridge.Speaker {
	var speakers []bridge.Speaker
	for bit, s := range maskSpeakers {
		if f.Mask>>bit&1 == 1 && len(speakers) < f.Channels {
			speakers = append(speakers, s)
		}
	}
	if len(speakers) < f.Channels {
		return nil
	}
	settle(speakers)
	return speakers
}

// furseMalham gives the channels of a B-format file by their number.
var furseMalham = map[int]string{
	3: "WXY", 4: "WXYZ", 5: "WXYUV", 6: "WXYZUV", 7: "WXYUVPQ", 8: "WXYZUVPQ",
	9: "WXYZRSTUV", 11: "WXYZRSTUVPQ", 16: "WXYZRSTUVKLMNOPQ",
}

func bFormat(letters string) order {
	const byACN = "WYZXVTRSUQOMKLNP"
	o := order{normalization: bridge.FuMa}
	for _, letter := range letters {
		o.components = append(o.components, strings.IndexRune(byACN, letter))
	}
	return o
}

func (d *decoder) fileOrder(f riff.Format) (order, error) {
	masked := fromMask(f)
	switch {
	case d.options.Layout != "":
		o, err := d.givenOrder(f.Channels)
		if err == nil && (f.BFormat || masked != nil && !slices.Equal(masked, o.speakers)) {
			d.log.Addf(bridge.InputAssumed, "", "the layout %s was used in place of the one that the file states", d.options.Layout)
		}
		return o, err
	case f.BFormat && furseMalham[f.Channels] != "":
		return bFormat(furseMalham[f.Channels]), nil
	case masked != nil:
		if n := bits.OnesCount32(f.Mask); n > f.Channels {
			d.log.Addf(bridge.InputRepaired, "", "the channel mask names %d speakers for %d channels, so the first were used", n, f.Channels)
		}
		return order{speakers: masked}, nil
	case f.Channels == 1:
		d.log.Addf(bridge.InputAssumed, "", "a mono file with no channel mask was taken as the centre channel")
		return order{speakers: []bridge.Speaker{bridge.C}}, nil
	case f.Channels == 2:
		d.log.Addf(bridge.InputAssumed, "", "two channels with no channel mask were taken as left and right")
		return order{speakers: []bridge.Speaker{bridge.L, bridge.R}}, nil
	}
	return order{}, bridge.BadOptions("%s: found %d channels and no channel mask that names them all, so their order is unknown: %s",
		d.path, f.Channels, advice(f.Channels))
}

// givenOrder reads the layout that the caller gave for so many channels.
func (d *decoder) givenOrder(channels int) (order, error) {
	given := strings.TrimSpace(d.options.Layout)
	layout, named := bridge.ParseLayout(given)
	switch {
	case strings.EqualFold(given, "ambix"):
		layout.Order = max(ambisonicOrder(channels), 1)
	case !named:
		var speakers []bridge.Speaker
		for word := range strings.SplitSeq(given, ",") {
			s, ok := bridge.ParseSpeaker(strings.TrimSpace(word))
			if !ok {
				return order{}, unknownWord(word, word == given, channels)
			}
			if slices.Contains(speakers, s) {
				return order{}, bridge.BadOptions("the layout %s names %s twice", given, s)
			}
			speakers = append(speakers, s)
		}
		layout = bridge.NewLayout(given, speakers...)
	}
	if layout.Channels() != channels {
		return order{}, bridge.BadOptions("%s: found %d channels, expected %d for the layout %s: %s",
			d.path, channels, layout.Channels(), given, advice(channels))
	}
	if layout.Order == 0 {
		return order{speakers: layout.Speakers()}, nil
	}
	o := order{normalization: bridge.SN3D}
	for acn := range channels {
		o.components = append(o.components, acn)
	}
	return o, nil
}

// unknownWord complains of a word in a given layout. Only one that stands alone
// can have been meant as the name of a layout.
func unknownWord(word string, alone bool, channels int) error {
	var known []string
	if alone {
		known = append(bridge.LayoutNames(), "mono", "stereo", "ambix")
	}
	for _, s := range bridge.Speakers() {
		known = append(known, string(s))
	}
	if near := suggest.Nearest(strings.TrimSpace(word), known); near != "" {
		return bridge.BadOptions("%q is neither a layout nor a speaker; did you mean %q? Otherwise %s", word, near, advice(channels))
	}
	return bridge.BadOptions("%q is neither a layout nor a speaker: %s", word, advice(channels))
}

// ambisonicOrder returns the highest whole order within so many channels.
func ambisonicOrder(channels int) int { return int(math.Sqrt(float64(channels))) - 1 }

// advice says what could be passed for so many channels.
func advice(channels int) string {
	choices := []string{"the speakers in order between commas (such as L,C,R,Ls,Rs,LFE)"}
	for _, name := range bridge.LayoutNames() {
		if l, _ := bridge.ParseLayout(name); len(l.Outputs) == channels && !strings.Contains(name, "+") {
			choices = append(choices, name+" (for "+join(l.Speakers())+")")
		}
	}
	if n := ambisonicOrder(channels); n > 0 && (n+1)*(n+1) == channels {
		choices = append(choices, "ambix")
	}
	return "pass --input-layout with " + strings.Join(choices, ", or ")
}

func join(speakers []bridge.Speaker) string {
	words := make([]string, len(speakers))
	for i, s := range speakers {
		words[i] = string(s)
	}
	return strings.Join(words, ",")
}
