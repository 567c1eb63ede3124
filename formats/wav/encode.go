package wav

import (
	"context"
	"slices"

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
		Uncompressed: true, Feeds: options.Layouts, FeedsOnly: true,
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

// maskFor returns the channel mask that means exactly these speakers in this
// order, or 0. The surrounds of 5.1 take the back pair, as is usual.
func maskFor(speakers []bridge.Speaker) (mask uint32) {
	usual := map[bridge.Speaker]bridge.Speaker{
		bridge.Ls: backLeft, bridge.Rs: backRight, bridge.Lrs: backLeft, bridge.Rrs: backRight, bridge.Lss: bridge.Ls, bridge.Rss: bridge.Rs,
	}
	for _, s := range speakers {
		if other, ok := usual[s]; ok {
			s = other
		}
		if bit := slices.Index(maskSpeakers, s); bit >= 0 {
			mask |= 1 << bit
		}
	}
	if !slices.Equal(fromMask(riff.Format{Channels: len(speakers), Mask: mask}), speakers) {
		return 0
	}
	return mask
}
