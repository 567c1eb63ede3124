package mixbridge

import (
	"cmp"
	"regexp"

	"golang.org/x/text/language"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/mapping"
)

// edit returns the scene as the options ask it to be, before any target has a
// say.
func edit(source *bridge.Scene, options Options, log *bridge.Log) (scene *bridge.Scene, err error) {
	if scene = source.Derive(); options.Programme != "" {
		if scene, err = mapping.Select(source, options.Programme, log); err != nil {
			return nil, err
		}
	}
	if err := setNames(scene, options, log); err != nil {
		return nil, err
	}
	return scene, setTimes(scene, options, log)
}

func setNames(scene *bridge.Scene, options Options, log *bridge.Log) error {
	if options.Title != "" {
		log.Addf(bridge.MetadataSet, "", "title %q", options.Title)
	}
	if options.Language != "" {
		if _, err := language.Parse(options.Language); err != nil {
			return bridge.BadOptions("--language %q is not a language tag: expected a form like en or pt-BR", options.Language)
		}
		log.Addf(bridge.MetadataSet, "", "language %s", options.Language)
	}
	scene.Title, scene.Language = cmp.Or(options.Title, scene.Title), cmp.Or(options.Language, scene.Language)
	if len(scene.Programmes) > 0 {
		p := &scene.Programmes[0]
		p.Name, p.Language = cmp.Or(options.Title, p.Name), cmp.Or(options.Language, p.Language)
	}
	return nil
}

func setTimes(scene *bridge.Scene, options Options, log *bridge.Log) (err error) {
	rate := cmp.Or(options.FrameRate, scene.FrameRate)
	if options.Start != "" {
		if scene.Start, err = parseTime(scene, rate, "--start", options.Start, log); err != nil {
			return err
		}
		for i := range scene.Programmes {
			scene.Programmes[i].Start = nil
		}
		log.Addf(bridge.MetadataSet, "", "start time %s", scene.Clock(scene.Start))
	}
	if options.FFOA != "" {
		at, err := parsePlace(scene, rate, "--ffoa", options.FFOA, log)
		if err != nil {
			return err
		}
		scene.FFOA = &at
		log.Addf(bridge.MetadataSet, "", "first frame of action %s after the start", scene.Clock(at))
	}
	return nil
}

// wholeSecond is timecode that means the same at every whole frame rate.
var wholeSecond = regexp.MustCompile(`^\d+:\d\d:\d\d:00$`)

// parseTime reads the value of a flag, counting timecode at a rate.
func parseTime(scene *bridge.Scene, rate bridge.Rate, flag, text string, log *bridge.Log) (int64, error) {
	clock := bridge.Scene{SampleRate: scene.SampleRate, FrameRate: rate, DropFrame: scene.DropFrame && rate == scene.FrameRate}
	if !rate.Known() && wholeSecond.MatchString(text) {
		clock.FrameRate = bridge.NewRate(24, 1)
		log.Addf(bridge.InputAssumed, "", "with no frame rate, a second of timecode in %s is a second", flag)
	}
	at, err := clock.ParseTime(text)
	if err != nil {
		return 0, bridge.BadOptions("%s: %w", flag, err)
	}
	return at, nil
}

// parsePlace reads a time on the timeline of the picture, and returns it
// counted from the first sample. A time before the start can only have been
// meant to count from there.
func parsePlace(scene *bridge.Scene, rate bridge.Rate, flag, text string, log *bridge.Log) (int64, error) {
	at, err := parseTime(scene, rate, flag, text, log)
	if at >= scene.Start {
		at -= scene.Start
	}
	if err == nil && at > scene.Length {
		err = bridge.BadOptions("%s %s lies outside the master, which runs from %s to %s",
			flag, text, scene.Clock(scene.Start), scene.Clock(scene.Start+scene.Length))
	}
	return at, err
}
