package pan

import (
	"strings"

	b "github.com/mixbridge/mixbridge/bridge"
)

// A choice is one way to play a channel whose own speaker is missing.
type choice []share

type share struct {
	speaker b.Speaker
	power   float64
}

// mirror returns the speaker on the other side.
func mirror(s b.Speaker) b.Speaker {
	other, _ := b.ParseSpeaker(strings.NewReplacer("+", "-", "-", "+").Replace(s.BS2051()))
	if other == "" {
		return s
	}
	return other
}

// even shares a channel equally among speakers.
func even(speakers ...b.Speaker) (c choice) {
	for _, s := range speakers {
		c = append(c, share{s, 1 / float64(len(speakers))})
	}
	return c
}

// Sound from the surrounds loses 3 dB in the front pair.
var (
	quietLeft = choice{{b.L, 0.5}}
	quietPair = choice{{b.L, 0.25}, {b.R, 0.25}}
)

// downmixes gives the choices of BS.2127 for the left and centre channels, in
// order. Those that end at Lts and Rts are additions, which keep heights
// overhead in 5.1.2 and 7.1.2; no BS.2051 layout reaches them.
var downmixes = map[b.Speaker][]choice{
	b.C:   {even(b.L, b.R)},
	b.Lw:  {{{b.L, 2. / 3}, {b.Ls, 1. / 3}}, even(b.L, b.Lss), even(b.L)},
	b.Lss: {even(b.L, b.Ls), quietLeft},
	b.Ls:  {even(b.Lrs), quietLeft},
	b.Lrs: {even(b.Ls), quietLeft},
	b.Cs:  {even(b.Lrs, b.Rrs), even(b.Ls, b.Rs), quietPair},
	b.Ch:  {even(b.Lh, b.Rh), even(b.Ltf, b.Rtf), even(b.Lts, b.Rts), even(b.C), even(b.L, b.R)},
	b.Lh:  {even(b.Ltf), even(b.Lts), even(b.L)},
	b.Ltf: {even(b.Lh), even(b.Lts), even(b.L)},
	b.Lts: topSide,
	b.Lsh: {even(b.Ltb), even(b.Ltf, b.Cth), even(b.Lts), even(b.Ls), even(b.Lrs), quietLeft},
	b.Ltb: topBack,
	b.Ctb: append([]choice{even(b.Cth)}, topRear...),
	b.Cth: append([]choice{even(b.Ctb)}, topRear...),
	b.Ts: {
		even(b.Ltf, b.Rtf, b.Ltb, b.Rtb), even(b.Lh, b.Rh, b.Lsh, b.Rsh), even(b.Ltf, b.Rtf, b.Cth), even(b.Lts, b.Rts),
		even(b.Ltf, b.Rtf, b.Lrs, b.Rrs), even(b.Lh, b.Rh, b.Ls, b.Rs),
		even(b.L, b.R, b.Lrs, b.Rrs), even(b.L, b.R, b.Ls, b.Rs), quietPair,
	},
	b.Cbf: {even(b.C), even(b.L, b.R)},
	b.Lbf: {even(b.L)},
}

var (
	topSide = []choice{even(b.Lh, b.Lsh), even(b.Ltf, b.Ltb), even(b.Lss), even(b.Lh, b.Ls), even(b.L, b.Ls), quietLeft}
	topBack = []choice{even(b.Lsh), even(b.Ltf, b.Cth), even(b.Lts), even(b.Lrs), even(b.Ls), quietLeft}
	topRear = []choice{
		even(b.Ltb, b.Rtb), even(b.Lsh, b.Rsh), even(b.Lts, b.Rts), even(b.Lrs, b.Rrs), even(b.Ls, b.Rs), quietPair,
	}
)

// fromFullRig replaces those choices for a 9+10+3 bed.
var fromFullRig = map[b.Speaker][]choice{
	b.Lss: {{{b.L, 1. / 3}, {b.Ls, 2. / 3}}, quietLeft},
	b.Lts: append([]choice{{{b.Ltf, 2. / 3}, {b.Cth, 1. / 3}}}, topSide...),
	b.Ltb: append([]choice{even(b.Lsh), {{b.Ltf, 1. / 3}, {b.Cth, 2. / 3}}}, topBack...),
}
