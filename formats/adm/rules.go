package adm

import "github.com/mixbridge/mixbridge/bridge"

// Neither the full ITU texts nor Dolby's profile were to hand, so no clause is cited.
const (
	standardSource  = "ITU-R BS.2076, as the EBU's renderer applies it (second-hand)"
	containerSource = "ITU-R BS.2088 and EBU Tech 3306 (second-hand)"
	dolbySource     = "Dolby Atmos Master ADM Profile 1.0 and 1.1 (second-hand)"
	toolsSource     = "published reports of what Dolby's tools refuse (second-hand)"

	rewrite      = "Convert it to ADM, which writes it cleanly."
	exportAgain  = "Export it again, or convert with --salvage to keep what is whole."
	convertDolby = "Convert it with --profile dolby."
)

func rule(code string, level bridge.Level, source, summary, mend string) bridge.Rule {
	return bridge.Rule{Code: formatName + "." + code, Level: level, Source: source, Summary: summary, Mend: mend}
}

var (
	ruleCut = rule("container", bridge.Fault, containerSource,
		"The WAV file is cut short or broken.", "Fetch another copy, or convert with --salvage to keep what is whole.")
	ruleSizes = rule("chunk", bridge.Warning, containerSource,
		"A chunk has a wrong size, padding or checksum, or comes twice.", rewrite)
	ruleCHNA = rule("chna", bridge.Fault, containerSource,
		"The chna chunk is missing or miscounted, or a UID disagrees with the audio.", rewrite)
	ruleDocument = rule("document", bridge.Fault, standardSource,
		"Metadata cannot be understood, or contradicts itself.", exportAgain)
	ruleID = rule("id", bridge.Fault, standardSource,
		"An ID is not of the standard form.", rewrite)
	ruleReference = rule("reference", bridge.Fault, standardSource,
		"A reference leads nowhere, or an object's tracks do not match its pack.", rewrite)
	ruleStream = rule("stream", bridge.Fault, standardSource,
		"An audioStreamFormat refers to both a pack and a channel, as only Dolby's profile allows.", "Convert it with --profile bs2076.")
	ruleValue = rule("block-value", bridge.Fault, standardSource,
		"A block has a value out of range, or coordinates that do not go together.", rewrite)
	ruleTime = rule("block-time", bridge.Fault, standardSource,
		"Blocks are out of order, overlap, outlast their object, or ramp for longer than they last.", rewrite)
	ruleSlip = rule("block-slip", bridge.Warning, standardSource,
		"Blocks miss each other by a sample or less, which a strict renderer refuses or plays as a gap.", "Convert it with --profile bs2076.")
	ruleLength = rule("programme-length", bridge.Warning, standardSource,
		"A programme is not as long as the audio.", rewrite)

	ruleDolbyFile = rule("dolby-file", bridge.Fault, dolbySource,
		"The audio is not 24-bit, or the axml or dbmd chunk is missing.", convertDolby)
	ruleDolbyGraph = rule("dolby-structure", bridge.Fault, dolbySource,
		"The elements are not arranged as the profile demands.", convertDolby)
	ruleDolbyID = rule("dolby-id", bridge.Fault, dolbySource,
		"An ID is outside the profile's range, or a name is empty or over 64 characters.", convertDolby)
	ruleDolbyTime = rule("dolby-time", bridge.Fault, dolbySource,
		"The programme or an object does not state that it lasts as long as the audio.", convertDolby)
	ruleDolbyBed = rule("dolby-bed", bridge.Fault, dolbySource,
		"A bed's channels are out of order, or lack their one room-centric label and position.", convertDolby)
	ruleDolbyBlock = rule("dolby-block", bridge.Fault, dolbySource,
		"An object's block lacks its times, or the profile's fixed ramp.", convertDolby)
	ruleDolbyTools = rule("dolby-tools", bridge.Warning, toolsSource,
		"The profile allows this file, but some of Dolby's tools are said to refuse it.",
		"Write RIFF or RF64. Only Dolby's equipment may claim its origin: if an encoder insists, pass the file through Dolby's Conversion Tool.")

	rules = []bridge.Rule{
		ruleCut, ruleSizes, ruleCHNA, ruleDocument, ruleID, ruleReference, ruleStream, ruleValue, ruleTime, ruleSlip, ruleLength,
		ruleDolbyFile, ruleDolbyGraph, ruleDolbyID, ruleDolbyTime, ruleDolbyBed, ruleDolbyBlock, ruleDolbyTools,
	}
)
