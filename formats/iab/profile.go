package iab

import (
	"math"
	"path"
	"slices"
	"strings"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/formats/iab/bitstream"
)

// A profile is one set of constraints on what is written.
type profile struct {
	name string
	imf  bool
	// dolby keeps to what Dolby's own encoders are known to write.
	dolby bool
}

// profiles are those of one format, the default first.
type profiles []profile

var (
	cinemaProfiles = profiles{{name: "dolby", dolby: true}, {name: "st429-18"}}
	imfProfiles    = profiles{{name: "dolby", imf: true, dolby: true}, {name: "st2067-201", imf: true}}
)

func (ps profiles) names() []string {
	var names []string
	for _, p := range ps {
		names = append(names, p.name)
	}
	return names
}

// A target is a profile, with or without its MXF wrapper.
type target struct {
	profile
	raw bool
}

func (ps profiles) target(options bridge.EncodeOptions) (target, error) {
	for _, p := range ps {
		if p.name == options.Profile || options.Profile == "" {
			return target{p, strings.EqualFold(path.Ext(options.Name), rawExt)}, nil
		}
	}
	return target{}, bridge.BadOptions("there is no profile %q: expected one of %s", options.Profile, strings.Join(ps.names(), ", "))
}

func (ps profiles) limits(scene *bridge.Scene, options bridge.EncodeOptions) (bridge.Limits, error) {
	t, err := ps.target(options)
	if err != nil {
		return bridge.Limits{}, err
	}
	return t.limits(scene), nil
}

// The size of a Dolby Atmos mix.
const (
	dolbyChannels = 10
	dolbyObjects  = 118
)

// codedGains are those of ST 2098-2: 64 codes to a halving, and never above unity.
var codedGains = bridge.GainLimits{Mute: true, Min: math.Exp2(-1022.0 / 64), Max: 1, Steps: 64}

func (t target) limits(scene *bridge.Scene) bridge.Limits {
	l := bridge.Limits{
		Profile: t.name, Framed: true, Uncompressed: t.imf && t.dolby, Carries: t.carries(), Extras: family,
		SampleRates: []int{bitstream.Rate48k.Hz(), bitstream.Rate96k.Hz()},
		MaxSignals:  bitstream.Rate48k.MaxRendered(),
		Beds:        t.bedLimits(),
		// An object is listed in every frame, so it has no gaps: Dolby's rules
		// demand that, and no profile has a way to end one within a frame.
		Objects: bridge.ObjectLimits{
			Max: dolbyObjects, Timing: bridge.Timing{SubBlocks: map[bridge.Rate]int{}},
			XY: 32768 / 2, Z: 65535, Size: 4095, Diffuse: 1,
		},
	}
	if t.dolby && !t.imf {
		l.SampleRates = l.SampleRates[:1]
	} else if scene != nil && scene.SampleRate == bitstream.Rate96k.Hz() {
		l.MaxSignals = bitstream.Rate96k.MaxRendered()
	}
	for code := bitstream.FPS24; code <= bitstream.FPS23976; code++ {
		if rate := bridge.NewRate(code.Fraction()); t.imf || code.CinemaBytes() > 0 {
			l.FrameRates = append(l.FrameRates, rate)
			l.Objects.Timing.SubBlocks[rate] = code.SubBlocks()
		}
	}
	o := &l.Objects
	o.Gain.Mute = t.imf
	if !t.dolby {
		o.Max, o.Gain, o.SizePerAxis, o.Diffuse = l.MaxSignals, codedGains, true, 255
		o.SnapDistance, o.ZoneGains, o.FineZones = 4095.0/2, 1023, true
	}
	return l
}

// bedLimits follows ST 2098-2 in keeping each bed within the layout of one use case.
func (t target) bedLimits() bridge.BedLimits {
	five, seven, nine := bridge.LayoutSpeakers("5.1"), bridge.LayoutSpeakers("7.1"), bridge.LayoutSpeakers("7.1.2")
	switch {
	case t.dolby && !t.imf:
		return bridge.BedLimits{Max: 1, Layouts: [][]bridge.Speaker{nine}, Whole: true, Lead: nine}
	case t.dolby:
		return bridge.BedLimits{Max: bridge.Unlimited, Layouts: [][]bridge.Speaker{five, nine}}
	}
	heights := []bridge.Speaker{bridge.Lh, bridge.Rh, bridge.Ch, bridge.Lsh, bridge.Rsh, bridge.Ts}
	layouts := [][]bridge.Speaker{
		five, slices.Concat(five, []bridge.Speaker{bridge.Lc, bridge.Rc}), nine,
		slices.Concat(five, heights), slices.Concat(seven, heights),
	}
	if t.imf { // ST 429-18 clause 7.2.7 bars the channels of ITU-R BS.2051
		layouts = append(layouts, bridge.LayoutSpeakers("5.1.4"), bridge.LayoutSpeakers("7.1.4"))
	}
	slices.SortStableFunc(layouts, func(a, b []bridge.Speaker) int { return len(a) - len(b) })
	return bridge.BedLimits{Max: bridge.Unlimited, Layouts: layouts, Gain: codedGains, Diffuse: 255}
}

func (t target) carries() bridge.Metadata {
	carries := bridge.CarriesFrameRate
	if !t.dolby {
		carries |= bridge.CarriesNames
	}
	if !t.dolby || t.imf { // RDD 29 fixes the whole description
		carries |= bridge.CarriesContent
	}
	switch {
	case t.raw:
		return carries
	case t.imf:
		return carries | documentsCarry
	}
	return carries | bridge.CarriesStartFrame | bridge.CarriesFFOAFrame
}
