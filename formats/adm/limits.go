package adm

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"strings"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/dbmd"
)

const carriedByBoth = bridge.CarriesTitle | bridge.CarriesLanguage | bridge.CarriesNames | bridge.CarriesGroups |
	bridge.CarriesStart | bridge.CarriesFrameRate | bridge.CarriesFFOA | bridge.CarriesPlayback | bridge.CarriesHeadphones

// Figures of the Dolby profile. Times are samples at 48 kHz.
const (
	dolbyRate     = 48000
	dolbyObjects  = 118
	dolbyGlide    = 250 // the ramp of every block but the first
	dolbyStep     = 512 // how often Pro Tools samples a movement
	dolbyDecimals = 1e10
	dolbyMaxGain  = 5.6235 // +15 dB
)

var dolbyBeds = []string{"2.0", "3.0", "5.0", "5.1", "7.0", "7.1", "7.0.2", "7.1.2"}

// strictGain is every gain that the reader accepts.
var strictGain = bridge.GainLimits{Mute: true, Min: -1e6, Max: 1e6}

func limits(scene *bridge.Scene, options bridge.EncodeOptions) (bridge.Limits, error) {
	if _, err := signatureOf(options); err != nil {
		return bridge.Limits{}, err
	}
	profile, err := profileOf(scene, options)
	if err != nil {
		return bridge.Limits{}, err
	}
	if profile == dolbyProfile {
		return dolbyLimits(scene), nil
	}
	return strictLimits(scene)
}

// profileOf returns the profile asked for, else the source's own, else dolby
// if the scene would play the same in it.
func profileOf(scene *bridge.Scene, options bridge.EncodeOptions) (string, error) {
	profile := strings.ToLower(options.Profile)
	if scene.Origin.Format == formatName {
		profile = cmp.Or(profile, scene.Origin.Profile)
		// A file may look like the profile and hold what the profile cannot.
		if options.Profile == "" && profile == dolbyProfile && !withinDolby(scene, dolbyLimits(scene)) {
			return strictProfile, nil
		}
	}
	switch profile {
	case dolbyProfile, strictProfile:
		return profile, nil
	case "":
		if fits, err := fitsDolby(scene); err != nil || !fits {
			return strictProfile, err
		}
		return dolbyProfile, nil
	}
	return "", bridge.BadOptions("%q is not a profile of ADM: expected %s or %s", options.Profile, dolbyProfile, strictProfile)
}

func fromDolby(scene *bridge.Scene) bool {
	return scene.Origin.Format == formatName && scene.Origin.Profile == dolbyProfile
}

// dolbyProfileLimits is what the profile allows.
func dolbyProfileLimits() bridge.Limits {
	l := bridge.Limits{
		Profile:      dolbyProfile,
		Uncompressed: true,
		SampleRates:  []int{dolbyRate, 2 * dolbyRate},
		FrameRates:   dbmd.FrameRates(),
		MaxSignals:   dbmd.MaxTracks,
		Beds:         bridge.BedLimits{Max: dbmd.MaxTracks / 2, Whole: true},
		Objects: bridge.ObjectLimits{
			Max:        dolbyObjects,
			BelowFloor: true,
			XY:         dolbyDecimals, Z: dolbyDecimals, Size: dolbyDecimals,
			Gain:    bridge.GainLimits{Mute: true, Max: dolbyMaxGain},
			Diffuse: 1,
		},
		Carries: carriedByBoth,
		Extras:  formatName,
	}
	for _, name := range dolbyBeds {
		l.Beds.Layouts = append(l.Beds.Layouts, bridge.LayoutSpeakers(name))
	}
	return l
}

// dolbyLimits narrows the profile to what is written.
func dolbyLimits(scene *bridge.Scene) bridge.Limits {
	l, scale := dolbyProfileLimits(), int64(1)
	if scene.SampleRate == 2*dolbyRate {
		scale = 2
	}
	// Some editors refuse an object on tracks 1 to 10.
	l.Beds.Lead, l.Beds.Max = bridge.LayoutSpeakers("7.1.2"), 1+dolbyObjects/2
	l.Objects.Timing = bridge.Timing{Step: dolbyStep * scale, Glide: dolbyGlide * scale}
	if fromDolby(scene) {
		l.Carries |= bridge.CarriesContent
	}
	return l
}

func strictLimits(scene *bridge.Scene) (bridge.Limits, error) {
	// BS.2076-2 steps a bed's gain from block to block, so a fade has to go
	// into the audio.
	fades, err := bedsFade(scene)
	return bridge.Limits{
		Profile:      strictProfile,
		Uncompressed: true,
		Encodings:    []bridge.Encoding{bridge.Int32, bridge.Float32},
		FrameRates:   dbmd.FrameRates(),
		Programmes:   true, SharedTracks: true, Fields: true,
		MaxSignals: maxSignals,
		Beds: bridge.BedLimits{
			Max: maxSignals, Timed: !fades, Gain: strictGain, Importance: fullImportance, HeadLock: true,
		},
		Objects: bridge.ObjectLimits{
			Max:    maxSignals,
			Timing: bridge.Timing{Gaps: true, Instants: true},
			Polar:  true, Unbounded: true, BelowFloor: true,
			XY: bridge.Exact, Z: bridge.Exact, Size: bridge.Exact, SizePerAxis: true,
			Gain: strictGain, Diffuse: bridge.Exact, Importance: fullImportance, SnapDistance: bridge.Exact,
			ZoneRegions: true, Divergence: true, Screen: true, HeadLock: true,
		},
		Carries: carriedByBoth | bridge.CarriesContent | bridge.CarriesScreen,
		Extras:  formatName,
	}, err
}

var errFound = errors.New("found")

// anyBlock reports whether some block passes a test, which also gets the
// state that the block ramps from.
func anyBlock(blocks bridge.Blocks, test func(b *bridge.Block, from *bridge.State) bool) (bool, error) {
	if blocks == nil {
		return false, nil
	}
	before := bridge.Block{End: -1}
	err := bridge.EachBlock(blocks, func(b *bridge.Block) error {
		from := &b.State
		if before.End == b.Start {
			from = &before.State
		}
		if test(b, from) {
			return errFound
		}
		before = *b
		return nil
	})
	if errors.Is(err, errFound) {
		return true, nil
	}
	return false, err
}

func isFade(b *bridge.Block, from *bridge.State) bool { return b.Ramp > 0 && from.Gain != b.Gain }

func bedsFade(scene *bridge.Scene) (bool, error) {
	for _, bed := range scene.Beds {
		for _, c := range bed.Channels {
			if found, err := anyBlock(c.Blocks, isFade); found || err != nil {
				return found, err
			}
		}
	}
	return false, nil
}

// withinDolby reports whether the Dolby profile has a form for the scene as a
// whole, whatever its blocks hold.
func withinDolby(s *bridge.Scene, l bridge.Limits) bool {
	if len(s.Programmes) > 1 || len(s.Fields) > 0 || len(s.Objects) > l.Objects.Max || !slices.Contains(l.SampleRates, s.SampleRate) {
		return false
	}
	return len(s.Programmes) == 0 || len(s.Programmes[0].Switches) == 0 &&
		len(s.Programmes[0].Elements) >= len(s.Beds)+len(s.Objects)
}

// fitsDolby reports whether the Dolby profile holds the scene with no change
// to how it plays on speakers, rounding aside.
func fitsDolby(s *bridge.Scene) (bool, error) {
	l := dolbyLimits(s)
	if !withinDolby(s, l) || s.Audio.Encoding() != bridge.Int24 {
		return false, nil
	}
	signals, led := len(s.Objects)+len(l.Beds.Lead), false
	for _, bed := range s.Beds {
		i := slices.IndexFunc(l.Beds.Layouts, func(layout []bridge.Speaker) bool { return seats(layout, bed) })
		if i < 0 {
			return false, nil
		}
		if !led && seats(l.Beds.Lead, bed) {
			led = true
		} else {
			signals += len(l.Beds.Layouts[i])
		}
		for _, c := range bed.Channels {
			found, err := anyBlock(c.Blocks, func(b *bridge.Block, _ *bridge.State) bool { return b.Gain != 1 || b.Diffuse != 0 })
			if found || err != nil {
				return false, err
			}
		}
	}
	for _, o := range s.Objects {
		found, err := anyBlock(o.Blocks, func(b *bridge.Block, from *bridge.State) bool {
			return !dolbyHolds(&b.State) || b.Ramp > 2*l.Objects.Timing.Step && from.Position != b.Position
		})
		if found || err != nil {
			return false, err
		}
	}
	return signals <= l.MaxSignals, nil
}

// seats reports whether a layout has a speaker of its own for each channel.
func seats(layout []bridge.Speaker, bed bridge.Bed) bool {
	for i, c := range bed.Channels {
		if !slices.Contains(layout, c.Speaker) || hasSpeaker(bed.Channels[:i], c.Speaker) {
			return false
		}
	}
	return true
}

func dolbyHolds(s *bridge.State) bool {
	c := s.Position.Coordinates
	_, preset := s.Zones.Preset()
	return !s.Position.Polar && max(math.Abs(c[0]), math.Abs(c[1]), math.Abs(c[2])) <= 1 &&
		s.Size == bridge.Cube(s.Size.Width) && s.Size.Width <= 1 && s.Gain >= 0 && s.Gain <= dolbyMaxGain &&
		(s.Diffuse == 0 || s.Diffuse == 1) && s.Divergence.Amount == 0 && !s.Snap.Limited && preset &&
		s.Screen == bridge.ScreenLink{} && !s.HeadLocked
}
