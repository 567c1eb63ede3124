package wav

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"unicode"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/feeds"
	"github.com/mixbridge/mixbridge/internal/riff"
)

// StemsSetting is the key in [bridge.EncodeOptions.Settings] that, when "true",
// makes the output a folder of mono files.
const StemsSetting = "stems"

func limits(_ *bridge.Scene, options bridge.EncodeOptions) (bridge.Limits, error) {
	if n := len(options.Layouts); n != 1 {
		return bridge.Limits{}, bridge.BadOptions("plain WAV holds the feeds of one layout: found %d, expected one --layout, such as 5.1", n)
	}
	return bridge.Limits{
		Uncompressed: true, Feeds: []bridge.Layout{inMaskOrder(options.Layouts[0])}, FeedsOnly: true,
		Carries: bridge.CarriesStart | bridge.CarriesTitle | bridge.CarriesLanguage | bridge.CarriesFrameRate,
	}, nil
}

func encode(ctx context.Context, scene *bridge.Scene, out bridge.Output, options bridge.EncodeOptions, log *bridge.Log) error {
	elements := scene.Elements()
	if len(elements) != 1 || len(scene.Objects) > 0 || len(scene.Programmes) != 1 {
		return bridge.DoesNotFit("plain WAV holds the feeds of one layout, and nothing else")
	}
	if scene.Start < 0 {
		log.Addf(bridge.StartLost, "", "a time reference cannot be negative, so it is 0")
	}
	if strings.ContainsFunc(scene.Title, func(r rune) bool { return r < ' ' && !unicode.IsSpace(r) || r == 0xfffe || r == 0xffff }) {
		log.Addf(bridge.NameChanged, "", "characters that XML cannot hold were replaced in the title")
	}
	label := feeds.Label{
		Layout: scene.Programmes[0].Layout, Title: scene.Title, Language: scene.Language,
		FrameRate: scene.FrameRate, DropFrame: scene.DropFrame, Feeds: feeds.Of(scene, elements[0].ID),
	}
	var files []feeds.File
	if all := label.Feeds; options.Settings[StemsSetting] == "true" {
		for i, f := range all {
			label.Feeds = all[i : i+1]
			files = append(files, feeds.File{Label: label, Name: options.Name + "/" + options.Name + "_" + f.Name + ".wav"})
		}
		log.Addf(bridge.OutputNote, "", "the stems are %s", feeds.Order(all))
	} else {
		file := feeds.File{Label: label, Name: options.Name, Mask: maskFor(feeds.Speakers(all))}
		unmasked := ""
		if file.Mask == 0 {
			unmasked = ", which no channel mask can state"
		}
		log.Addf(bridge.OutputNote, "", "the channel order is %s%s", feeds.Order(all), unmasked)
		files = append(files, file)
	}
	return feeds.Write(ctx, scene, files, out, options)
}

// inMaskOrder puts a layout with a common name in the order of a channel mask,
// if one can state it. Players take any eight channels in that order, and would
// exchange the sides and rears of 7.1. BS.2051 and venues have their own orders.
func inMaskOrder(layout bridge.Layout) bridge.Layout {
	sorted := layout
	sorted.Outputs = slices.SortedStableFunc(slices.Values(layout.Outputs), func(a, b bridge.Loudspeaker) int {
		return maskBit(a.Speaker) - maskBit(b.Speaker)
	})
	named, _ := bridge.ParseLayout(layout.Name)
	if strings.Contains(layout.Name, "+") || !slices.Equal(named.Outputs, layout.Outputs) || maskFor(sorted.Speakers()) == 0 {
		return layout
	}
	return sorted
}

// maskBit returns a speaker's place in a channel mask, or -1. The surrounds of
// 5.1 take the back pair, as is usual.
func maskBit(s bridge.Speaker) int {
	usual := map[bridge.Speaker]bridge.Speaker{
		bridge.Ls: backLeft, bridge.Rs: backRight, bridge.Lrs: backLeft, bridge.Rrs: backRight, bridge.Lss: bridge.Ls, bridge.Rss: bridge.Rs,
	}
	return slices.Index(maskSpeakers, cmp.Or(usual[s], s))
}

// maskFor returns the channel mask that means exactly these speakers in this
// order, or 0.
func maskFor(speakers []bridge.Speaker) (mask uint32) {
	for _, s := range speakers {
		if bit := maskBit(s); bit >= 0 {
			mask |= 1 << bit
		}
	}
	if !slices.Equal(fromMask(riff.Format{Channels: len(speakers), Mask: mask}), speakers) {
		return 0
	}
	return mask
}
