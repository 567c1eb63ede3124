package bridge

// Playback holds Dolby's settings for playing a mix on fewer speakers. In
// every field the zero value means "not indicated", which is a setting of its
// own and is never replaced by a default.
type Playback struct {
	Downmix Downmix
	// PhaseShift turns the surrounds by 90° in the stereo downmix.
	PhaseShift      Toggle
	Warp            Warp
	BedDistribution Toggle
	// Trims are for 2.0, 5.1, 7.1, 2.1.2, 5.1.2, 7.1.2, 2.1.4, 5.1.4 and 7.1.4
	// speakers, in that order.
	Trims [9]Trim
}

// A Toggle is a setting that may be left open.
type Toggle string

// The settings of a Toggle.
const (
	On  Toggle = "on"
	Off Toggle = "off"
)

// Downmix is the way from 5.1 to stereo.
type Downmix string

// The downmixes.
const (
	DownmixLoRo       Downmix = "Lo/Ro"
	DownmixProLogic   Downmix = "Pro Logic"
	DownmixProLogicII Downmix = "Pro Logic II"
	DownmixDirect     Downmix = "direct"
)

// Warp is the way in which objects are folded into 5.1.
type Warp string

// The warp modes.
const (
	WarpNormal      Warp = "normal"
	WarpWarping     Warp = "warping"
	WarpProLogicIIx Warp = "Pro Logic IIx"
	WarpLoRo        Warp = "Lo/Ro"
)

// A Trim adjusts the render for one set of speakers. Unless Manual is set it
// is automatic, and the other fields are zero.
type Trim struct {
	Manual                   bool
	Centre, Surround, Height float64 // dB
	// The front-to-back balances, from -1 to 1.
	OverheadBalance, ListenerBalance float64
}

// Headphones holds Dolby's binaural settings for one signal. Empty fields are
// not indicated, which for an LFE channel is the same as BinauralOff;
// decoders give that usual setting as empty.
type Headphones struct {
	Mode     BinauralMode
	Tracking HeadTracking
}

// BinauralMode is how far away a signal seems on headphones.
type BinauralMode string

// The binaural modes.
const (
	BinauralOff  BinauralMode = "off"
	BinauralNear BinauralMode = "near"
	BinauralMid  BinauralMode = "mid"
	BinauralFar  BinauralMode = "far"
)

// HeadTracking says whether a signal stays put when the listener turns.
type HeadTracking string

// The head-tracking modes.
const (
	SceneRelative HeadTracking = "scene relative"
	HeadRelative  HeadTracking = "head relative"
)
