package adm

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/riff"
)

const signatureSetting = "wav-signature"

var signatures = []string{auto, "rf64", "bw64"}

// A dialect is the kind of file that is to be written.
type dialect struct {
	signature riff.Signature
	dolby     bool // the Dolby profile, and not bs2076
	firstOnly bool // nothing that came after BS.2076-1
}

func dialectOf(scene *bridge.Scene, options bridge.EncodeOptions) (dialect, error) {
	signature, err := signatureOf(options)
	if err != nil {
		return dialect{}, err
	}
	profile, err := profileOf(scene, options)
	if err != nil {
		return dialect{}, err
	}
	firstOnly, err := wantsFirstVersion(options, profile)
	return dialect{signature, profile == dolbyProfile, firstOnly}, err
}

func signatureOf(options bridge.EncodeOptions) (riff.Signature, error) {
	switch value := options.Settings[signatureSetting]; strings.ToLower(value) {
	case "", auto:
		return riff.RIFF, nil
	case "rf64":
		return riff.RF64, nil
	case "bw64":
		return riff.BW64, nil
	default:
		return "", bridge.BadOptions("%q is not a %s: expected one of %s", value, signatureSetting, strings.Join(signatures, ", "))
	}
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
