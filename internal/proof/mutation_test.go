package proof

import (
	"maps"
	"math"
	"slices"
	"sync"
	"testing"

	"pgregory.net/rapid"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/scenegen"
)

// A lie makes one entry of a report say less than it did, or returns false if
// it does not apply.
type lie func(*bridge.Loss) bool

var lies = map[string]lie{
	"suppressed": func(l *bridge.Loss) bool {
		l.Code = "suppressed"
		return true
	},
	"halved": func(l *bridge.Loss) bool {
		if l.MaxError == nil || l.Unit != bridge.UnitDBFS && *l.MaxError < 1e-8 {
			return false
		}
		half := *l.MaxError / 2
		if l.Unit == bridge.UnitDBFS {
			half = *l.MaxError - 20*math.Log10(2)
		}
		l.MaxError = &half
		return true
	},
	"put on another element": func(l *bridge.Loss) bool {
		named := len(l.Elements) > 0 && l.Code != bridge.BedPadded // which names a bed of the output
		l.Elements = []string{"another"}
		return named
	},
}

// undetectable lists the codes that tell of no difference between the two scenes
// that are compared: a trim is applied to the source first, and a render is
// checked only for its energy. A hasty handover is a matter for renderers, and
// what is assumed of an input here concerns a DCP's original version.
var undetectable = []bridge.Code{
	bridge.OutputNote, bridge.ProfileChosen, bridge.Trimmed, bridge.RenderIgnored, bridge.RenderOmitted, bridge.SlotHandover,
	bridge.InputAssumed,
}

// A lie need not be caught in every scene: a size may be a bound, or the state
// that it touches may never be in force. So the test goes on until each lie
// about each code that has occurred has been caught.
func TestALyingReportIsCaught(t *testing.T) {
	t.Parallel()
	const leastScenes, mostScenes = 120, 1000
	root, all := t.TempDir(), targets()
	caught := map[string]bool{}
	missed := func() []string {
		return slices.DeleteFunc(slices.Sorted(maps.Keys(caught)), func(key string) bool { return caught[key] })
	}
	seed := 0
	for ; seed < leastScenes || len(missed()) > 0 && seed < mostScenes; seed++ {
		check := &scope{tester: t}
		if honest := convert(check, root, scenegen.Any().Example(seed), all[seed%len(all)]); honest != nil {
			tellLies(t, honest, caught)
		}
		check.close()
	}
	if list := missed(); len(list) > 0 {
		t.Errorf("never caught: %q", list)
	}
	t.Logf("caught in %d scenes: %q", seed, slices.Sorted(maps.Keys(caught)))
}

func tellLies(t *testing.T, honest *trip, caught map[string]bool) {
	explained := sync.OnceFunc(func() { honest.mustBeExplained(t) })
	for i, loss := range honest.losses {
		for name, tell := range lies {
			key := string(loss.Code) + " " + name
			lying := *honest
			lying.losses = slices.Clone(honest.losses)
			if !caught[key] && !slices.Contains(undetectable, loss.Code) && tell(&lying.losses[i]) {
				explained()
				caught[key] = len(lying.unexplained(t)) > 0
			}
		}
	}
}

// A corruption damages an output whose audio is in memory, or returns false if
// the scene has nothing for it to damage.
type corruption func(s *bridge.Scene, audio *scenegen.Audio) bool

var corruptions = map[string]corruption{
	"one sample is one step out": func(s *bridge.Scene, audio *scenegen.Audio) bool {
		audio.Samples[s.Beds[0].Channels[0].Track][s.Length/3] ^= 1
		return true
	},
	"two channels are swapped": func(s *bridge.Scene, audio *scenegen.Audio) bool {
		a, b := &s.Beds[0].Channels[0], &s.Beds[0].Channels[1]
		a.Track, b.Track = b.Track, a.Track
		return !slices.Equal(audio.Samples[a.Track], audio.Samples[b.Track])
	},
	"a channel is a sample late": func(s *bridge.Scene, audio *scenegen.Audio) bool {
		track := &audio.Samples[s.Beds[0].Channels[1].Track]
		*track = slices.Insert(*track, 0, 0)
		return sounds(*track)
	},
	"an object is gone": func(s *bridge.Scene, audio *scenegen.Audio) bool {
		if len(s.Objects) == 0 {
			return false
		}
		gone := s.Objects[0]
		s.Objects = s.Objects[1:]
		return sounds(audio.Samples[gone.Track])
	},
	"an object is moved":   changeObject(func(s *bridge.State) { s.Position.Coordinates[2] += 1.01 }),
	"an object is quieter": changeObject(func(s *bridge.State) { s.Gain *= 0.98 }),
	"an object is diffuse": changeObject(func(s *bridge.State) { s.Diffuse = 1 }),
}

func sounds(track []int32) bool {
	return slices.ContainsFunc(track, func(v int32) bool { return v != 0 })
}

func changeObject(change func(*bridge.State)) corruption {
	return func(s *bridge.Scene, audio *scenegen.Audio) bool {
		if len(s.Objects) == 0 {
			return false
		}
		var list bridge.BlockList
		err := bridge.EachBlock(s.Objects[0].Blocks, func(b *bridge.Block) error {
			list = append(list, *b)
			change(&list[len(list)-1].State)
			return nil
		})
		s.Objects[0].Blocks = list
		return err == nil && sounds(audio.Samples[s.Objects[0].Track])
	}
}

func TestACorruptOutputIsCaught(t *testing.T) {
	forEachTarget(t, scenegen.Plain(), func(t *rapid.T, _ string, honest *trip, _ target) {
		if honest.rendered() {
			return // only its energy can be checked; package compare tests that
		}
		name := rapid.SampledFrom(slices.Sorted(maps.Keys(corruptions))).Draw(t, "corruption")
		audio, err := scenegen.Load(honest.output)
		if err != nil {
			t.Fatal(err)
		}
		corrupt := trip{source: honest.source, output: honest.output.Derive(), losses: honest.losses}
		if corrupt.output.Audio = audio; !corruptions[name](corrupt.output, audio) {
			return
		}
		if len(corrupt.unexplained(t)) == 0 {
			t.Fatalf("%s, and the report is found to explain it\n%v", name, &corrupt)
		}
		if corrupt.compare(t).Same() {
			t.Fatalf("%s, and it is found to be the same mix\n%v", name, &corrupt)
		}
	})
}
