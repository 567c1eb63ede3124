package conform

import (
	"slices"

	"github.com/mixbridge/mixbridge/bridge"
)

const convert = "Convert the master to this profile, which "

func rule(code, summary, mend string) bridge.Rule {
	return bridge.Rule{Code: "limit." + code, Level: bridge.Fault, Summary: summary, Source: "the profile", Mend: convert + mend}
}

var (
	ruleSampleRate = rule("sample-rate", "The sample rate is not allowed.", "resamples it.")
	ruleEncoding   = rule("encoding", "The samples are wider than 24 bits, or floating point.", "rounds them.")
	ruleFrameRate  = rule("frame-rate", "The frame rate is not allowed.", "takes another from --frame-rate.")
	ruleProgrammes = rule("programmes", "There are several programmes or alternatives, or elements that nothing plays.", "keeps what --programme chooses.")
	ruleTracks     = rule("tracks", "Signals and tracks do not pair off one to one.", "gives each signal a track of its own.")
	ruleCount      = rule("count", "There are too many beds, objects or signals.", "merges beds and lets objects share slots.")
	ruleField      = rule("field", "Sound fields are not allowed.", "decodes them into the bed.")
	ruleSpeakers   = rule("speakers", "A bed's speakers are not an allowed set.", "moves channels, or makes objects of them.")
	ruleTiming     = rule("timing", "A signal has gaps, or a bed changes over time.", "puts that into the audio.")
	rulePosition   = rule("position", "A position is polar, outside the room or below ear level.", "takes the nearest place allowed.")
	ruleSize       = rule("size", "A size is out of range, or differs from axis to axis.", "takes the nearest size allowed.")
	ruleGain       = rule("gain", "A gain is not allowed as metadata.", "applies it to the audio.")
	ruleDiffuse    = rule("diffuse", "A diffuseness is not allowed.", "makes it all or nothing.")
	ruleZones      = rule("zones", "A pattern of zones is not allowed.", "takes the nearest pattern.")
	ruleParameter  = rule("parameter", "Divergence, importance, a screen link, a head lock or a snap distance is not allowed.",
		"stands in for it or reports its loss.")

	rules = []bridge.Rule{
		ruleSampleRate, ruleEncoding, ruleFrameRate, ruleProgrammes, ruleTracks, ruleCount, ruleField, ruleSpeakers,
		ruleTiming, rulePosition, ruleSize, ruleGain, ruleDiffuse, ruleZones, ruleParameter,
	}
)

// Rules returns all that Check can find.
func Rules() []bridge.Rule { return slices.Clone(rules) }
