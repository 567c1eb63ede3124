package mapping

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/mixbridge/mixbridge/bridge"
)

// Placing says where Join puts each reel.
type Placing uint8

// The placings.
const (
	// Butted starts each reel on the sample after the last of the one before.
	Butted Placing = iota
	// ByStart puts each reel at its own start time, with silence between.
	ByStart
)

// A reel is one of the scenes to be joined.
type reel struct {
	*bridge.Scene
	stretch
}

// Join returns one scene that plays several in turn, each with its default
// programme. They share beds and objects, so the result needs no more than the
// fullest reel. Its description is that of the first. The scenes must stay
// open, and the result must be closed too.
func Join(ctx context.Context, scenes []*bridge.Scene, placing Placing, log *bridge.Log) (*bridge.Scene, error) {
	if len(scenes) == 0 {
		return nil, bridge.BadOptions("there is nothing to join")
	}
	j := &joiner{keeper: newKeeper(ctx), log: log, out: &bridge.Scene{}}
	j.out.OnClose(j.store)
	if err := j.join(scenes, placing); err != nil {
		return nil, errors.Join(err, j.out.Close())
	}
	return j.out, nil
}

type joiner struct {
	keeper
	log   *bridge.Log
	reels []reel
	out   *bridge.Scene
	// lanes holds, for each track of the result, its signal in each reel.
	lanes [][]*bridge.Signal
}

func (j *joiner) join(scenes []*bridge.Scene, placing Placing) error {
	longest := slices.MaxFunc(scenes, func(a, b *bridge.Scene) int { return cmp.Compare(a.Length, b.Length) })
	for _, scene := range scenes {
		f := &fitter{keeper: j.keeper, scene: scene, log: j.log, options: Options{SampleRate: longest.SampleRate}}
		if err := f.fitProgrammes(); err != nil {
			return err
		}
		if err := f.fitSampleRate(); err != nil {
			return err
		}
		j.reels = append(j.reels, reel{Scene: f.scene})
	}
	if err := j.place(placing); err != nil {
		return err
	}
	j.describe(longest)
	for i := range j.reels {
		j.addElements(i)
	}
	for _, signal := range j.out.Signals() {
		if err := j.joinBlocks(signal); err != nil {
			return err
		}
	}
	j.joinAudio(scenes)
	return nil
}

func (j *joiner) place(placing Placing) error {
	if placing == ByStart {
		slices.SortStableFunc(j.reels, func(a, b reel) int { return cmp.Compare(a.Start, b.Start) })
	}
	for i := range j.reels {
		r := &j.reels[i]
		if r.start = j.out.Length; placing == ByStart {
			r.start = r.Start - j.reels[0].Start
		}
		if r.start < j.out.Length {
			return bridge.DoesNotFit("%s starts at %s, which is %d samples before %s ends: trim one, or join them butted",
				r.name(), r.Clock(r.Start), j.out.Length-r.start, j.reels[i-1].name())
		}
		r.end = r.start + r.Length
		j.out.Length = r.end
		j.log.Addf(bridge.Joined, "", "at %s, %s", r.Clock(r.start), r.name())
	}
	return nil
}

func (r reel) name() string {
	if len(r.Origin.Files) == 0 {
		return cmp.Or(r.Title, "a scene")
	}
	return r.Origin.Files[0]
}

// describe takes the description from the first reel, and the frame rate from
// the longest, which is not the logo. It reports what the others said.
func (j *joiner) describe(longest *bridge.Scene) {
	out, first := j.out, j.reels[0]
	out.SampleRate, out.Start, out.FFOA = first.SampleRate, first.Start, first.FFOA
	out.FrameRate, out.DropFrame = longest.FrameRate, longest.DropFrame
	out.Origin = bridge.Origin{Format: longest.Origin.Format, Profile: longest.Origin.Profile, BitDepth: longest.Origin.BitDepth}
	for i, r := range j.reels {
		out.Origin.Files = append(out.Origin.Files, r.Origin.Files...)
		if r.Origin.Format != out.Origin.Format || r.Origin.Profile != out.Origin.Profile {
			out.Origin.Format, out.Origin.Profile = "", ""
		}
		agree(j, r, &out.FrameRate, r.FrameRate, bridge.FrameRateChanged)
		agree(j, r, &out.Title, r.Title, bridge.TitleLost)
		agree(j, r, &out.Language, r.Language, bridge.LanguageLost)
		agree(j, r, &out.Playback, r.Playback, bridge.PlaybackLost)
		agree(j, r, &out.Screen, r.Screen, bridge.ScreenLost)
		if r.Show != nil {
			j.log.Addf(bridge.ShowLost, "", "that of %s", r.name())
		}
		if i > 0 && r.FFOA != nil {
			j.log.Addf(bridge.FFOALost, "", "that of %s, whose leader is kept", r.name())
		}
		if i > 0 && r.Start != 0 && r.Start != first.Start+r.start {
			j.log.Addf(bridge.StartLost, "", "that of %s", r.name())
		}
		for _, x := range r.Extras {
			j.log.Addf(bridge.ExtraLost, "", "%s", x.Description)
		}
	}
}

// agree keeps the first value that is set, and reports any that differs.
func agree[T comparable](j *joiner, r reel, kept *T, value T, code bridge.Code) {
	var unset T
	if *kept = cmp.Or(*kept, value); value != unset && value != *kept {
		j.log.Addf(code, "", "that of %s differs from the joined master's", r.name())
	}
}

func (j *joiner) joinBlocks(signal *bridge.Signal) (err error) {
	lane := j.lanes[signal.Track]
	if !slices.ContainsFunc(lane, func(s *bridge.Signal) bool { return s != nil && s.Blocks != nil }) {
		return nil
	}
	signal.Blocks, err = j.keep(func(out sink) error {
		for i, s := range lane {
			if s == nil {
				continue
			}
			r, blocks, first := j.reels[i], s.Blocks, true
			if blocks == nil {
				blocks = bridge.BlockList{{End: r.Length, State: bridge.PlainState(bridge.Position{})}}
			}
			err := read(blocks).shift(r.start).each(func(b *bridge.Block) {
				if first {
					b.Ramp, first = 0, false // never from where the last reel left off
				}
			})(out)
			if err != nil {
				return err
			}
		}
		return nil
	})
	return err
}

func (j *joiner) joinAudio(scenes []*bridge.Scene) {
	all := &sequence{tracks: len(j.lanes)}
	for _, scene := range scenes {
		all.encoding = max(all.encoding, scene.Audio.Encoding())
	}
	for i, r := range j.reels {
		recipes := make([]recipe, len(j.lanes))
		for element, signal := range r.Signals() {
			for track, lane := range j.lanes {
				if lane[i] == signal {
					recipes[track] = recipe{{from: []Signal{{Element: element.Label()}}, track: signal.Track, gain: 1}}
				}
			}
		}
		placed := &sequence{r.Audio.Tracks(), r.Audio.Encoding(), []clip{{r.Audio, 0, r.stretch}}}
		audio := &mix{
			sources: []bridge.Audio{placed}, recipes: recipes, encoding: all.encoding, dither: r.Audio.Encoding() != bridge.Int24,
			length: r.end, unused: r.SpareTracks(), meter: &meter{log: j.log},
		}
		all.clips = append(all.clips, clip{audio, r.start, r.stretch})
	}
	j.out.Audio = all
}
