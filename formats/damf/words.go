package damf

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/text"
)

// words pairs the format's words with their meanings. Of several words for one
// meaning, the first is written.
type words[T comparable] []struct {
	word  string
	value T
}

// read takes a word in any case.
func (w words[T]) read(word []byte) (T, error) {
	for _, pair := range w {
		if len(word) == len(pair.word) && bytes.EqualFold(word, []byte(pair.word)) {
			return pair.value, nil
		}
	}
	var known []string
	for _, pair := range w {
		known = append(known, pair.word)
	}
	var none T
	return none, fmt.Errorf("found %s, expected one of %s", text.Quote(word), strings.Join(known, ", "))
}

// of returns the word for a value, or nothing.
func (w words[T]) of(value T) string {
	for _, pair := range w {
		if pair.value == value {
			return pair.word
		}
	}
	return ""
}

type timecodeRate struct {
	rate bridge.Rate
	drop bool
}

var (
	frameRates = words[timecodeRate]{
		{"24", timecodeRate{rate: bridge.NewRate(24, 1)}},
		{"23.976", timecodeRate{rate: bridge.NewRate(24000, 1001)}},
		{"25", timecodeRate{rate: bridge.NewRate(25, 1)}},
		{"29.97", timecodeRate{rate: bridge.NewRate(30000, 1001)}},
		{"29.97df", timecodeRate{rate: bridge.NewRate(30000, 1001), drop: true}},
		{"30", timecodeRate{rate: bridge.NewRate(30, 1)}},
	}
	downmixes = words[bridge.Downmix]{
		{"LoRo_Stereo", bridge.DownmixLoRo}, {"LtRt_ProLogic", bridge.DownmixProLogic},
		{"LtRt_PLII", bridge.DownmixProLogicII}, {"directRender", bridge.DownmixDirect},
	}
	warps = words[bridge.Warp]{
		{"normal", bridge.WarpNormal}, {"warping", bridge.WarpWarping},
		{"ProLogicIIx", bridge.WarpProLogicIIx}, {"LoRo", bridge.WarpLoRo},
	}
	toggles = words[bridge.Toggle]{{"true", bridge.On}, {"false", bridge.Off}}
	zones   = words[bridge.ZoneMode]{
		{"all", bridge.AllZones}, {"no back", bridge.NoBack}, {"no sides", bridge.NoSides},
		{"center back", bridge.CentreBack}, {"screen only", bridge.ScreenOnly}, {"surround only", bridge.SurroundOnly},
	}
	binauralModes = words[bridge.BinauralMode]{
		{"undefined", ""}, {"off", bridge.BinauralOff}, {"near", bridge.BinauralNear}, {"far", bridge.BinauralFar},
		{"mid", bridge.BinauralMid}, {"middle", bridge.BinauralMid},
		{"false", bridge.BinauralOff}, // what a YAML 1.1 tool makes of "off"
	}
	headTrackings = words[bridge.HeadTracking]{
		{"undefined", ""}, {"scene relative", bridge.SceneRelative}, {"head relative", bridge.HeadRelative},
	}
	speakers = words[bridge.Speaker]{
		{"L", bridge.L}, {"R", bridge.R}, {"C", bridge.C}, {"LFE", bridge.LFE},
		{"Lss", bridge.Lss}, {"Rss", bridge.Rss}, {"Lrs", bridge.Lrs}, {"Rrs", bridge.Rrs},
		{"Lts", bridge.Lts}, {"Rts", bridge.Rts},
		{"Ls", bridge.Ls}, {"Rs", bridge.Rs}, {"Lb", bridge.Lrs}, {"Rb", bridge.Rrs}, {"Ltm", bridge.Ltm}, {"Rtm", bridge.Rtm},
		{"Lfh", bridge.Ltf}, {"Rfh", bridge.Rtf}, {"Lrh", bridge.Ltb}, {"Rrh", bridge.Rtb},
		{"Lw", bridge.Lw}, {"Rw", bridge.Rw}, {"LFE2", bridge.LFE2},
		{"FL", bridge.L}, {"FR", bridge.R}, {"FC", bridge.C}, {"SL", bridge.Ls}, {"SR", bridge.Rs},
	}
)

// settle reads older names by their company. Beside rear surrounds, Ls and Rs
// are the side ones; with no other top speakers, Ltm and Rtm are the arrays of 7.1.2.
func settle(channels []bridge.Channel) {
	has := func(among ...bridge.Speaker) bool {
		return slices.ContainsFunc(channels, func(c bridge.Channel) bool { return slices.Contains(among, c.Speaker) })
	}
	rename := map[bridge.Speaker]bridge.Speaker{}
	if has(bridge.Lrs, bridge.Rrs) && !has(bridge.Lss, bridge.Rss) {
		rename[bridge.Ls], rename[bridge.Rs] = bridge.Lss, bridge.Rss
	}
	if !has(bridge.Lts, bridge.Rts, bridge.Ltf, bridge.Rtf, bridge.Ltb, bridge.Rtb) {
		rename[bridge.Ltm], rename[bridge.Rtm] = bridge.Lts, bridge.Rts
	}
	for i, c := range channels {
		if s, ok := rename[c.Speaker]; ok {
			channels[i].Speaker = s
		}
	}
}

// trimKey returns the key in trimMode of an index into [bridge.Playback.Trims].
func trimKey(i int) string {
	amounts := [...]string{"No", "Some", "Many"}
	return amounts[i%3] + "Surrounds" + amounts[i/3] + "Heights"
}

type trimField struct {
	key   string
	value *float64
}

func trimFields(t *bridge.Trim) []trimField {
	return []trimField{
		{"centerTrim", &t.Centre}, {"surroundTrim", &t.Surround}, {"heightTrim", &t.Height},
		{"frontBackBalanceOverheadFloor", &t.OverheadBalance}, {"frontBackBalanceListener", &t.ListenerBalance},
	}
}
