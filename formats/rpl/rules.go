package rpl

import "github.com/mixbridge/mixbridge/bridge"

const (
	standard = "SMPTE RDD 28:2014"
	// reading marks what the standard leaves open.
	reading = "mixbridge's reading, where RDD 28 is silent"

	rewrite = "Convert it to RPL, which writes it cleanly."
	edit    = "Correct it in a text editor."
)

func rule(code string, level bridge.Level, sections, summary, mend string) bridge.Rule {
	source := reading
	if sections != "" {
		source = standard + ", " + sections
	}
	return bridge.Rule{Code: name + "." + code, Level: level, Source: source, Summary: summary, Mend: mend}
}

var (
	rulePlaylist = rule("playlist", bridge.Fault, "sections 5 and 7",
		"The playlist lacks an element, or has one that is wrong or unknown.", edit)
	ruleNamespace = rule("namespace", bridge.Warning, "section 7, though its own example has none",
		"The playlist is not in its XML namespace.", rewrite)
	ruleID = rule("id", bridge.Fault, "sections 5.3.2 and 5.4.1",
		"A channel's id is not in the table, or an object's is repeated or outside 0 to 117.", rewrite)
	rulePath = rule("path", bridge.Fault, "section 5.4.4",
		"A path has the wrong characters, length or case, or is not relative.", rewrite)
	ruleFile = rule("file", bridge.Fault, "sections 3 and 4",
		"A file is missing, broken or not mono.", "Fetch another copy, or convert with --salvage to keep what is whole.")
	ruleWave = rule("wave", bridge.Fault, "section 4",
		"An audio file is not Broadcast Wave, or not as long as the others.", rewrite)
	ruleChunk = rule("chunk", bridge.Warning, "section 4, which cites Broadcast Wave",
		"A chunk of an audio file has a wrong size or padding.", rewrite)
	ruleStamp = rule("time-reference", bridge.Warning, "",
		"An audio file's time reference disagrees with the playlist's offset.", "Check the offset against the picture. "+rewrite)
	ruleLine = rule("prm-line", bridge.Fault, "section 6.1",
		"A PRM line cannot be understood or goes back in time, or an object with sound has none.", edit)
	ruleLayout = rule("prm-layout", bridge.Fault, "section 6.1",
		"A PRM line is not eight fields between single spaces, with 0 in the reserved one.", rewrite)
	ruleSpan = rule("prm-span", bridge.Warning, "",
		"A PRM file starts after time 0, runs past the audio, or parks its object far outside the room.", rewrite)

	rules = []bridge.Rule{
		rulePlaylist, ruleNamespace, ruleID, rulePath, ruleFile, ruleWave, ruleChunk, ruleStamp, ruleLine, ruleLayout, ruleSpan,
	}
)
