package dml

import "github.com/mixbridge/mixbridge/bridge"

const practice = "fulldome delivery practice"

func rule(code string, level bridge.Level, element, summary, mend string) bridge.Rule {
	source := practice
	if element != "" {
		source = "AFDI 1.0, " + element
	}
	return bridge.Rule{Code: name + "." + code, Level: level, Summary: summary, Source: source, Mend: mend}
}

var (
	ruleSyntax = rule("syntax", bridge.Fault, "schema",
		"An element cannot be understood.", "Correct it in a text editor.")
	ruleIncomplete = rule("element-missing", bridge.Fault, "schema",
		"A mandatory element is missing.", "Add it in a text editor.")
	ruleUnknown = rule("element-unknown", bridge.Warning, "schema",
		"An element or attribute is not part of DML.", "Check its spelling, or remove it.")
	rulePath = rule("path-illegal", bridge.Fault, "path",
		`A path has one of the characters ? % * : | " < >.`, "Rename the file, or convert the package to DML in another folder.")
	ruleOutside = rule("path-outside", bridge.Fault, "path",
		"A path is absolute or leaves the package.", "Convert to DML with --allow-outside, which brings the files in.")
	ruleLanguage = rule("language", bridge.Fault, "language",
		"A language is not a BCP 47 tag.", "Write a form like en or pt-BR; zxx is no speech and und is unknown.")
	ruleDate = rule("date", bridge.Fault, "publicationdate",
		"The publication date is not one date.", "Write it as 2026-03-14.")
	ruleSubtitles = rule("subtitles-repeated", bridge.Fault, "subtitles",
		"Two subtitle files have the same language.", "Remove one, or tell them apart, as in de and de-CH.")
	ruleFile = rule("file-missing", bridge.Fault, "preview and subtitles",
		"A preview or a subtitle file is missing.", "Copy it into the package.")

	ruleFrameMissing = rule("frame-missing", bridge.Fault, "path",
		"Frames are missing, and a player stops at the first.", "Copy or render them again.")
	ruleFrameCount = rule("frame-count", bridge.Fault, "framecount",
		"The frame count is not that of the sequences.", "Correct the count, or the first and last frames.")
	ruleEyes = rule("eyes", bridge.Fault, "stereoscopic",
		"A 3D video lacks an eye, or its eyes differ in length.", "Give a left and a right eye with as many frames each.")
	ruleFrameBroken = rule("frame-unreadable", bridge.Fault, "framesequence",
		"Frames are not images.", "Copy or render them again.")
	ruleFrameShape = rule("frame-not-square", bridge.Fault, "resolution",
		"Frames are not square.", "Render a square fisheye.")
	ruleFrameSize = rule("frame-size", bridge.Fault, "resolution",
		"Frames differ in size from the rest of their video, or from its stated resolution.", "Render them again, or correct the resolution.")
	ruleFrameDepth = rule("frame-depth", bridge.Warning, "colorbitdepth",
		"Frames differ in bit depth from the rest of their video, or from its stated depth.", "Render them again, or correct the depth.")
	ruleFrameKind = rule("frame-unchecked", bridge.Warning, "",
		"Frames are not PNG, JPEG, TIFF or TGA, so their size was not checked.", "Ask whether the venue takes them.")

	ruleAudioMissing = rule("audio-missing", bridge.Fault, "channel",
		"An audio file is missing.", "Copy it into the package.")
	ruleAudioBroken = rule("audio-unreadable", bridge.Fault, "channel",
		"An audio file is cut or damaged.", "Copy it again.")
	ruleAudioChannels = rule("audio-channels", bridge.Fault, "speaker",
		"An audio file has the wrong number of channels for its speaker.", "Give each speaker a mono file, and STEREO_MIX a stereo one.")
	ruleAudioUnequal = rule("audio-unequal", bridge.Fault, "",
		"The files of one audio version differ in length or sample rate.", "Export them again together.")
	ruleAudioKind = rule("audio-format", bridge.Warning, "",
		"Audio is not 48 kHz WAV.", "Convert it, or ask whether the venue takes it.")
	ruleSpeakerTwice = rule("speaker-repeated", bridge.Warning, "",
		"One audio version has two files for a speaker.", "Correct the speaker; DML Creator files both Ls and Lss as side left.")
	ruleSpeakerAdded = rule("speaker-unofficial", bridge.Warning, "speaker",
		"A speaker is not among those of the standard.", "Ask whether the venue's player knows it.")
	ruleRate = rule("rate-unmatched", bridge.Warning, "pictureframerate",
		"An audio version is for a frame rate that no video has.", "Write it again with the picture's --frame-rate.")
	ruleLength = rule("length", bridge.Warning, "pictureframerate",
		"Sound and picture differ in length by more than a frame.", "Check the frame rate, and look for a leader or for frames left out.")
)

var rules = []bridge.Rule{
	ruleSyntax, ruleIncomplete, ruleUnknown, rulePath, ruleOutside, ruleLanguage, ruleDate, ruleSubtitles, ruleFile,
	ruleFrameMissing, ruleFrameCount, ruleEyes, ruleFrameBroken, ruleFrameShape, ruleFrameSize, ruleFrameDepth, ruleFrameKind,
	ruleAudioMissing, ruleAudioBroken, ruleAudioChannels, ruleAudioUnequal, ruleAudioKind,
	ruleSpeakerTwice, ruleSpeakerAdded, ruleRate, ruleLength,
}
