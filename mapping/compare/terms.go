package compare

import (
	"math"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/coords"
)

// The tolerances within which two masters hold the same mix. Each is a little
// above the coarsest rounding of any format.
const (
	samePosition = 1e-4 // of the room
	sameSize     = 2e-4
	sameGain     = 0.05 // dB
	sameRatio    = 2e-3
	// sameShifts is how many of the longest shift fit in a second. It makes 252
	// samples at 48 kHz, which holds a pan sub-block at every frame rate.
	sameShifts = 190
	// sameRounding is rounding to 24 bits with triangular dither.
	sameRounding = 1.5 / (1 << 23)
)

// maxShift bounds the shift in time, in samples, that a report can excuse.
const maxShift = 8192

// terms are how far a voice of the source may differ in the output.
type terms struct {
	limit [params]float64
	// These add to the limits where the source gives cause for them.
	below, outside, screen, widened float64
	edges                           coords.Edges // of the reference screen

	shift    int64
	ringing  int64   // how long resampling may prolong a sound, at either end
	rounding float64 // in the samples, linear

	leftOut   bool // expected to be absent
	mayRender bool // may be absent, with its energy in the beds instead
	mayShare  bool // may be summed with others
	takesTurn bool // shares a slot, and so has no state while silent
}

func sameMixTerms(sampleRate int) terms {
	t := terms{shift: min(int64(sampleRate/sameShifts), maxShift), mayShare: true}
	t.limit = [params]float64{
		posX: samePosition, posY: samePosition, posZ: samePosition,
		width: sameSize, depth: sameSize, height: sameSize, gain: sameGain,
		diffuse: sameRatio, importance: sameRatio, divergence: sameRatio, divergenceRange: sameRatio,
		snapDistance: sameRatio, zoneGains: sameRatio,
	}
	return t
}

// terms returns what the report admits to for a voice.
func (l *ledger) terms(v *voice) terms {
	size := func(codes ...bridge.Code) float64 { return l.size(v.labels, codes...) }
	has := func(codes ...bridge.Code) bool { return l.has(v.labels, codes...) }
	position, extent := size(bridge.PositionRounded), size(bridge.SizeRounded, bridge.SizeApproximated)
	// The diffuseness of one component of a field has a place in no format.
	ignored := count(v.kind == componentVoice && has(bridge.ParameterIgnored))
	// A channel that was made an object is rendered under the object's name.
	surplus := v.kind == objectVoice && has(bridge.ObjectRendered) ||
		v.kind == channelVoice && has(bridge.ChannelToObject) && l.has(v.labels[1:], bridge.ObjectRendered)
	return terms{
		limit: [params]float64{
			posX: position, posY: position, posZ: position,
			width: extent, depth: extent, height: extent,
			gain:            size(bridge.GainRounded),
			diffuse:         size(bridge.ParameterRounded, bridge.DiffuseApproximated) + ignored,
			importance:      size(bridge.ParameterRounded, bridge.ImportanceLost),
			divergence:      size(bridge.ParameterRounded, bridge.DivergenceWidened),
			divergenceRange: size(bridge.ParameterRounded),
			madeCartesian:   count(has(bridge.PositionConverted)),
			snapLimit:       count(has(bridge.SnapApproximated)),
			snapDistance:    size(bridge.ParameterRounded),
			zoneForm:        count(has(bridge.ZoneApproximated)),
			zoneGains:       size(bridge.ParameterRounded, bridge.ZoneApproximated),
			screenLost:      count(has(bridge.ScreenFixed)),
			headLock:        count(has(bridge.HeadphonesLost)),
		},
		below: size(bridge.PositionBelowFloor), outside: size(bridge.PositionOutside),
		screen: size(bridge.ScreenFixed), widened: size(bridge.DivergenceWidened),
		shift:    int64(math.Ceil(min(max(size(bridge.TimingRounded), 0), maxShift))),
		rounding: size(bridge.AudioRounded),

		leftOut:   !v.byDefault && has(bridge.ProgrammeLeftOut, bridge.AlternativeLeftOut, bridge.ElementUnplayed),
		mayRender: surplus || v.kind == componentVoice && has(bridge.FieldRendered),
		mayShare:  v.kind == channelVoice && has(bridge.BedMerged) || has(bridge.SlotShared),
		takesTurn: has(bridge.SlotShared),
	}
}
