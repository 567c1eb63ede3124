package bridge

import "math"

// Unlimited is a count with no upper bound.
const Unlimited = math.MaxInt

// Limits states what a target can hold. The fitter makes a scene meet them
// and reports the cost. Unless a field says otherwise, its zero value allows
// the least.
type Limits struct {
	// Profile is the profile that these limits belong to.
	Profile string

	// SampleRates lists the rates allowed, the preferred first; nil is any.
	SampleRates []int
	// Encodings lists the encodings allowed besides Int24.
	Encodings []Encoding
	// FrameRates lists the rates that the target can state, the one to assume
	// first; nil is any.
	FrameRates []Rate
	// Framed says that the target is made of whole frames. The scene gets a
	// frame rate, and its length is padded with silence.
	Framed bool
	// Uncompressed says that every sample of every track is stored, so that
	// the room which the output needs is known before it is written.
	Uncompressed bool

	// Programmes says that the target holds several programmes, switches, and
	// elements that no programme plays. Otherwise a fitted scene has at most
	// one programme, which plays everything.
	Programmes bool
	// SharedTracks says that the target keeps the tracks as they are: shared,
	// unused, or NoTrack. Otherwise, in a fitted scene, the n-th signal of
	// Scene.Signals has track n and there are no other tracks.
	SharedTracks bool
	// MaxSignals bounds bed channels and objects together; 0 is no bound.
	MaxSignals int

	Beds    BedLimits
	Objects ObjectLimits
	// Fields says that the target holds sound fields. The blocks of their
	// components are bound as those of bed channels are.
	Fields bool

	// Feeds lists layouts that the mix is rendered to. After the programme of
	// the mix, a fitted scene has one programme for each, in this order, which
	// plays one bed with a channel for each output, or one field for AmbiX.
	// Feeds are not bound by Beds, Fields or MaxSignals.
	Feeds []Layout
	// FeedsOnly says that the target holds the feeds and not the mix.
	FeedsOnly bool
	// StartsAtFFOA says that the target's first sample belongs with the first
	// frame of picture, so that any leader is cut off.
	StartsAtFFOA bool

	// Carries is the description that the target has a place for. The fitter
	// reports the rest, and clears all of it but names, which remain for use
	// in messages.
	Carries Metadata
	// Extras names the family of formats whose extras the encoder receives.
	// It must write each back or report it.
	Extras string
}

// Metadata is a set of kinds of description.
type Metadata uint32

// The kinds of description.
const (
	CarriesTitle      Metadata = 1 << iota // Scene.Title
	CarriesLanguage                        // Scene.Language
	CarriesNames                           // Element.Name
	CarriesGroups                          // Element.Group
	CarriesContent                         // Element.Content
	CarriesStart                           // Scene.Start, to the sample
	CarriesStartFrame                      // Scene.Start, to the nearest frame
	CarriesFrameRate                       // Scene.FrameRate and DropFrame; implied by Framed
	CarriesFFOA                            // Scene.FFOA, to the sample
	CarriesFFOAFrame                       // Scene.FFOA, to the nearest frame
	CarriesPlayback                        // Scene.Playback and Signal.TrimBypass
	CarriesHeadphones                      // Signal.Headphones
	CarriesScreen                          // Scene.Screen
	CarriesShow                            // Scene.Show
)

// Has reports whether m holds any of kinds.
func (m Metadata) Has(kinds Metadata) bool { return m&kinds != 0 }

// Steps is how finely a target stores a quantity: the number of codes in one
// unit. So 1 makes a flag of a value from 0 to 1, and 1e6 is six decimals.
// Zero means that the target has no place for the quantity.
type Steps float64

// Exact stores a quantity without rounding.
const Exact Steps = math.MaxFloat64

// Round returns the nearest value that can be stored.
func (s Steps) Round(v float64) float64 {
	switch s {
	case 0:
		return 0
	case Exact:
		return v
	}
	return math.Round(v*float64(s))/float64(s) + 0 // adding 0 turns -0 into 0
}

// GainLimits states which gains a target holds as metadata. A signal with any
// other gain has all of its gain applied to its audio. The zero value allows
// unity alone.
type GainLimits struct {
	// Mute allows a gain of 0.
	Mute bool
	// Min and Max bound the other linear gains allowed.
	Min, Max float64
	// Steps counts the codes in a halving of the gain. Zero is as Exact.
	Steps Steps
}

// AnyGain allows every gain.
var AnyGain = GainLimits{Mute: true, Min: -math.MaxFloat64, Max: math.MaxFloat64}

// BedLimits states which beds a target holds.
type BedLimits struct {
	Max int
	// Layouts lists the sets of speakers from which one bed may draw, each
	// speaker once, the smallest set first. Channels are put in the order of
	// the set. With nil, any channels are allowed, in any order, those with no
	// Speaker too.
	Layouts [][]Speaker
	// Whole says that a bed has every speaker of its layout. Silent channels
	// are added to make it so.
	Whole bool
	// Lead, unless nil, is exactly the first bed, which is added in silence if
	// no bed of the scene can become it.
	Lead []Speaker

	// Timed says that a channel holds any blocks: changes, ramps and gaps.
	// Otherwise a fitted channel has nil Blocks or one block as long as the
	// scene.
	Timed      bool
	Gain       GainLimits
	Diffuse    Steps
	Importance Steps
	HeadLock   bool
}

// ObjectLimits states which objects a target holds.
type ObjectLimits struct {
	Max    int
	Timing Timing

	// Polar allows polar positions and sizes. Unbounded allows Cartesian
	// positions outside the room and sizes above 1. BelowFloor allows Z below 0.
	Polar, Unbounded, BelowFloor bool
	// XY and Z are the resolutions of Cartesian positions.
	XY, Z Steps
	// Size is the resolution of sizes. SizePerAxis allows them to differ.
	Size        Steps
	SizePerAxis bool

	Gain       GainLimits
	Diffuse    Steps
	Importance Steps
	// SnapDistance is the resolution of a limit on snapping. Unless Unbounded,
	// a limit of 2 or more becomes none.
	SnapDistance Steps

	// Every target holds the zone presets. ZoneGains is the resolution of other
	// zone gains; FineZones allows nineteen of them; ZoneRegions allows any
	// excluded regions.
	ZoneGains              Steps
	FineZones, ZoneRegions bool

	Divergence, Screen, HeadLock bool
}

// Timing states when an object's state may change. The zero value allows any
// ramp at any sample, in blocks that tile the scene.
type Timing struct {
	// SubBlocks, unless nil, gives for each frame rate the number P of pan
	// sub-blocks in a frame of N samples; the i-th starts at ⌈i·N/P⌉. Every
	// fitted block starts and ends on that grid, and ramps over its first
	// sub-block unless it is the first block.
	SubBlocks map[Rate]int

	// Step, unless 0, says that blocks are events with no ramp of their own,
	// and that a longer ramp is cut into events this many samples apart. Every
	// fitted block that follows another ramps for Glide samples, or for its
	// length if that is less.
	Step, Glide int64

	// Gaps allows gaps between blocks. Otherwise the blocks of a fitted object
	// tile the scene, and its audio is silenced where it had a gap.
	Gaps bool
	// Instants allows blocks of no length.
	Instants bool
}
