package bridge

import (
	"slices"
	"strconv"
	"strings"
)

// A Layout is a set of feeds in channel order: loudspeakers, or the
// components of an AmbiX sound field.
type Layout struct {
	Name string
	// Outputs has one entry a channel. It is empty for AmbiX.
	Outputs []Loudspeaker
	// Order is the Ambisonic order of an AmbiX layout (ACN, SN3D), else 0.
	Order int
}

// A Loudspeaker is one channel of a layout.
type Loudspeaker struct {
	Speaker  Speaker  // empty in a venue's own rig
	Label    string   // what the venue or the standard calls it
	Position Position // polar
	LFE      bool     // takes low-frequency effects and no panned sound
	Gain     float64  // linear trim; 0 marks a channel that is not used
}

// maxAmbiXOrder is the highest order that has a layout name.
const maxAmbiXOrder = 7

var namedLayouts = []struct {
	name     string
	speakers []Speaker
}{
	{"1.0", []Speaker{C}},
	{"2.0", []Speaker{L, R}},
	{"3.0", []Speaker{L, R, C}},
	{"5.0", []Speaker{L, R, C, Ls, Rs}},
	{"5.1", []Speaker{L, R, C, LFE, Ls, Rs}},
	{"5.1.2", []Speaker{L, R, C, LFE, Ls, Rs, Lts, Rts}},
	{"5.1.4", []Speaker{L, R, C, LFE, Ls, Rs, Ltf, Rtf, Ltb, Rtb}},
	{"7.0", []Speaker{L, R, C, Lss, Rss, Lrs, Rrs}},
	{"7.0.2", []Speaker{L, R, C, Lss, Rss, Lrs, Rrs, Lts, Rts}},
	{"7.1", []Speaker{L, R, C, LFE, Lss, Rss, Lrs, Rrs}},
	{"7.1.2", []Speaker{L, R, C, LFE, Lss, Rss, Lrs, Rrs, Lts, Rts}},
	{"7.1.4", []Speaker{L, R, C, LFE, Lss, Rss, Lrs, Rrs, Ltf, Rtf, Ltb, Rtb}},
	{"9.1.6", []Speaker{L, R, C, LFE, Lss, Rss, Lrs, Rrs, Lw, Rw, Ltf, Rtf, Ltm, Rtm, Ltb, Rtb}},
	{"0+2+0", []Speaker{L, R}},
	{"0+5+0", []Speaker{L, R, C, LFE, Ls, Rs}},
	{"2+5+0", []Speaker{L, R, C, LFE, Ls, Rs, Lh, Rh}},
	{"4+5+0", []Speaker{L, R, C, LFE, Ls, Rs, Lh, Rh, Lsh, Rsh}},
	{"4+5+1", []Speaker{L, R, C, LFE, Ls, Rs, Lh, Rh, Lsh, Rsh, Cbf}},
	{"0+7+0", []Speaker{L, R, C, LFE, Lss, Rss, Lrs, Rrs}},
	{"4+7+0", []Speaker{L, R, C, LFE, Lss, Rss, Lrs, Rrs, Ltf, Rtf, Ltb, Rtb}},
	{"4+9+0", []Speaker{L, R, C, LFE, Lss, Rss, Lrs, Rrs, Ltf, Rtf, Ltb, Rtb, Lsc, Rsc}},
	{"3+7+0", []Speaker{C, L, R, Ltf, Rtf, Lss, Rss, Lrs, Rrs, Cth, LFE, LFE2}},
	{"9+10+3", []Speaker{
		Lw, Rw, C, LFE, Lrs, Rrs, L, R, Cs, LFE2, Lss, Rss,
		Ltf, Rtf, Ch, Ts, Ltb, Rtb, Lts, Rts, Ctb, Cbf, Lbf, Rbf,
	}},
}

var layoutAliases = map[string]string{"mono": "1.0", "stereo": "2.0", "22.2": "9+10+3"}

// LayoutNames returns the names that ParseLayout knows.
func LayoutNames() []string {
	var names []string
	for _, l := range namedLayouts {
		names = append(names, l.name)
	}
	for order := 1; order <= maxAmbiXOrder; order++ {
		names = append(names, "ambix"+strconv.Itoa(order))
	}
	return names
}

// ParseLayout finds a layout by its common name ("7.1.2", "stereo"), its
// ITU-R BS.2051 name ("0+5+0") or its AmbiX order ("ambix3").
func ParseLayout(name string) (Layout, bool) {
	name = strings.ToLower(strings.TrimSpace(name))
	if usual, ok := layoutAliases[name]; ok {
		name = usual
	}
	for _, l := range namedLayouts {
		if l.name == name {
			return NewLayout(name, l.speakers...), true
		}
	}
	if digit, ok := strings.CutPrefix(name, "ambix"); ok && slices.Contains(LayoutNames(), name) {
		return Layout{Name: name, Order: int(digit[0] - '0')}, true
	}
	return Layout{}, false
}

// NewLayout returns a layout of speakers in their nominal places.
func NewLayout(name string, speakers ...Speaker) Layout {
	layout := Layout{Name: name}
	for _, s := range speakers {
		layout.Outputs = append(layout.Outputs, Loudspeaker{
			Speaker: s, Label: s.BS2051(), Position: s.Direction(), LFE: s.IsLFE(), Gain: 1,
		})
	}
	return layout
}

// LayoutSpeakers returns the speakers of a layout that the program itself
// names. It panics if ParseLayout does not know the name.
func LayoutSpeakers(name string) []Speaker {
	layout, ok := ParseLayout(name)
	if !ok {
		panic("bridge: no layout named " + name)
	}
	return layout.Speakers()
}

// Channels returns the number of feeds.
func (l Layout) Channels() int {
	if l.Order > 0 {
		return (l.Order + 1) * (l.Order + 1)
	}
	return len(l.Outputs)
}

// Speakers returns the speaker of each output.
func (l Layout) Speakers() []Speaker {
	list := make([]Speaker, len(l.Outputs))
	for i, o := range l.Outputs {
		list[i] = o.Speaker
	}
	return list
}
