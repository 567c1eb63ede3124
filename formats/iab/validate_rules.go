package iab

import "github.com/mixbridge/mixbridge/bridge"

// A source that is marked second-hand is known from summaries, real files and
// other tools, so none of its clauses is cited.
const (
	bitstreamSource = "SMPTE ST 2098-2 (second-hand)"
	cinemaSource    = "SMPTE ST 429-18"
	imfSource       = "SMPTE ST 2067-201 (second-hand)"
	rdd29Source     = "SMPTE RDD 29"
	rdd57Source     = "SMPTE RDD 57 (second-hand)"
	dolbySource     = "Dolby's constraints, as DTS's validator applies them (second-hand)"
	narrowSources   = rdd57Source + "; " + dolbySource

	mendCopy    = "Fetch another copy, or convert with --salvage to keep what is whole."
	mendConvert = "Convert the master to this profile, which writes every frame afresh."
)

func newRule(code string, level bridge.Level, source, summary, mend string) bridge.Rule {
	return bridge.Rule{Code: family + "." + code, Level: level, Source: source, Summary: summary, Mend: mend}
}

var (
	ruleCut = newRule("container", bridge.Fault, "SMPTE ST 377 and ST 2098-2 (second-hand)",
		"The file is cut short or broken, so that frames are lost.", mendCopy)
	ruleWrapper = newRule("wrapper", bridge.Fault, cinemaSource+", clauses 5, 12 and 13; "+imfSource,
		"The MXF wrapper is of the wrong kind, or its header or index disagrees with the frames.", mendConvert)
	ruleCounts = newRule("wrapper-counts", bridge.Warning, "the ClairMeta package checker; "+cinemaSource+", clauses 12.2 and 12.3, has decoders ignore them",
		"The wrapper's greatest counts of channels and objects are absent or zero, which some package checkers refuse.", mendConvert)
	ruleFrame = newRule("frame", bridge.Fault, bitstreamSource+"; "+rdd29Source+", sections 4 and 5",
		"A frame cannot be parsed, repeats an ID, or lacks audio that it plays.", mendCopy)
	ruleVersion = newRule("version", bridge.Fault, bitstreamSource+"; "+cinemaSource+", clause 12.1",
		"A frame's version is not 1.", mendCopy)
	ruleChange = newRule("format-change", bridge.Fault, cinemaSource+", clause 7.2.1; "+imfSource,
		"The frame rate, sample rate or bit depth changes.", "Split the stream where it changes.")
	ruleTooMany = newRule("too-many", bridge.Fault, bitstreamSource,
		"More than 128 signals can play at once, or 64 at 96 kHz.", mendConvert)
	ruleRendered = newRule("max-rendered", bridge.Warning, rdd29Source+", section 5.2.5; "+bitstreamSource,
		"MaxRendered is not the number of signals that can play at once.", mendConvert)
	ruleSyntax = newRule("syntax", bridge.Warning, rdd29Source+", sections 3.4 and 4; "+bitstreamSource,
		"Reserved bits, a code, a Plex number or a text is irregular, but can be read.", mendConvert)
	ruleUnknown = newRule("unknown-element", bridge.Warning, rdd29Source+", section 4.1; "+bitstreamSource,
		"An element is unknown or under the wrong parent, so players skip it.", mendConvert)
	ruleFrameSize = newRule("frame-size", bridge.Fault, cinemaSource+", clause 7.2.4, counting the preamble",
		"A frame is larger than a cinema takes.", "Convert it again, which may compress it better; failing that, merge tracks of loud noise.")
	ruleAudio = newRule("audio-coding", bridge.Fault, cinemaSource+", clauses 7.2.2 and 7.2.3; "+rdd29Source+", sections 4.1 and 5.2.3; "+imfSource,
		"The audio is not 24-bit DLC for cinema, or 24-bit PCM for IMF.", mendConvert)
	ruleElement = newRule("element", bridge.Fault, cinemaSource+", clause 7.2.5; "+rdd29Source+", section 4; "+imfSource+"; "+narrowSources,
		"The profile bars an element, such as user data, a remap or a replacement.", mendConvert)
	ruleCode = newRule("code", bridge.Fault, cinemaSource+", clauses 7.2.6 and 7.2.7; "+imfSource+"; "+narrowSources,
		"The profile bars a use case or a ChannelID.", mendConvert)
	ruleCoding = newRule("field-coding", bridge.Fault, rdd29Source+", sections 4.3, 4.4 and 5.4; "+narrowSources,
		"A field is coded in a form that the profile bars, whatever its value.", mendConvert)
	ruleMetaID = newRule("meta-id", bridge.Fault, narrowSources,
		"Objects are not numbered as the profile demands.", mendConvert)
	ruleBedChange = newRule("bed-change", bridge.Fault, imfSource+"; "+dolbySource,
		"The beds are not the same in every frame.", mendConvert)
	ruleObjectChange = newRule("object-change", bridge.Warning, imfSource,
		"An object's use case or description changes.", mendConvert)
	ruleOrder = newRule("order", bridge.Fault, dolbySource,
		"In IMF, a bed or an object does not directly follow its own PCM, or the sequence changes.", mendConvert)
	ruleZonePattern = newRule("zone-pattern", bridge.Warning, dolbySource,
		"In IMF, a pattern of zones is not one of the twelve presets, so a renderer may ignore it.", mendConvert)
	rulePreamble = newRule("preamble", bridge.Warning, "Dolby's own files, and one report from a cinema (second-hand)",
		"A preamble is not the mono mix of its frame that Dolby writes. Either it was never made, or the audio has changed since.",
		"If other frames agree, suspect damage and fetch another copy. Otherwise convert it, which makes new preambles.")

	validationRules = []bridge.Rule{
		ruleCut, ruleWrapper, ruleCounts, ruleFrame, ruleVersion, ruleChange, ruleTooMany, ruleRendered, ruleSyntax, ruleUnknown,
		ruleFrameSize, ruleAudio, ruleElement, ruleCode, ruleCoding, ruleMetaID, ruleBedChange, ruleObjectChange, ruleOrder,
		ruleZonePattern, rulePreamble,
	}
)
