package adm

import (
	"errors"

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
	chosen, err := dialectOf(scene, options)
	switch {
	case err != nil:
		return bridge.Limits{}, err
	case chosen.dolby:
		return dolbyLimits(scene), nil
	case chosen.firstOnly:
		return firstVersionLimits(scene)
	}
	return strictLimits(scene)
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

// secondVersionLimits is what BS.2076-2 allows.
func secondVersionLimits() bridge.Limits {
	return bridge.Limits{
		Profile:      strictProfile,
		Uncompressed: true,
		Encodings:    []bridge.Encoding{bridge.Int32, bridge.Float32},
		FrameRates:   dbmd.FrameRates(),
		Programmes:   true, SharedTracks: true, Fields: true,
		MaxSignals: maxSignals,
		Beds: bridge.BedLimits{
			Max: maxSignals, Timed: true, Gain: strictGain, Importance: fullImportance, HeadLock: true,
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
	}
}

// strictLimits has the fitter put into the audio what a bed's blocks would say
// badly: a fade, since BS.2076-2 steps from block to block, and a pause, of which
// renderers warn. A pause stays where they would warn in any case.
func strictLimits(scene *bridge.Scene) (bridge.Limits, error) {
	fades, fadeErr := anyBedBlock(scene, isFade)
	later, laterErr := anyBedBlock(scene, isLaterInBed)
	pauses, pauseErr := bedsPause(scene)
	l := secondVersionLimits()
	l.Beds.Timed = !fades && (!pauses || later || scene.Origin.Format == formatName)
	return l, errors.Join(fadeErr, laterErr, pauseErr)
}

// firstVersionLimits is what BS.2076-1 allows and the EBU's renderer takes.
func firstVersionLimits(scene *bridge.Scene) (bridge.Limits, error) {
	pauses, err := bedsPause(scene)
	l := secondVersionLimits()
	l.Beds, l.Objects.HeadLock = bridge.BedLimits{Max: l.Beds.Max, Timed: !pauses}, false
	l.Encodings = []bridge.Encoding{bridge.Int32}
	for _, f := range scene.Fields {
		l.Beds.Timed = l.Beds.Timed && isSteady(&f, scene.Length)
	}
	return l, err
}
