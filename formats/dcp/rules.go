package dcp

import (
	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/formats/iab"
)

const (
	mendCopy   = "Fetch another copy of the package."
	mendRemake = "Make the package again, for example with mixbridge convert --to dcp."
)

func rule(code string, level bridge.Level, source, summary, mend string) bridge.Rule {
	return bridge.Rule{Code: formatName + "." + code, Level: level, Source: source, Summary: summary, Mend: mend}
}

var (
	ruleMissing   = rule("asset-missing", bridge.Fault, "SMPTE ST 429-9", "A file of the package is missing.", mendCopy)
	ruleElsewhere = rule("asset-elsewhere", bridge.Warning, "SMPTE ST 429-7", "The playlist needs assets of another package, which were not checked.",
		"Pass that package's folder with --input-ov, and ingest both.")
	ruleUnlisted  = rule("asset-unlisted", bridge.Fault, "SMPTE ST 429-8", "An asset is in no packing list, so it is not ingested.", mendRemake)
	ruleSize      = rule("size", bridge.Fault, "SMPTE ST 429-8, ST 429-9", "A file does not have the size that the package states.", mendCopy)
	ruleHash      = rule("hash", bridge.Fault, "SMPTE ST 429-7, ST 429-8", "A file does not have the hash that the package states.", mendCopy)
	ruleTrackFile = rule("track-file", bridge.Fault, "SMPTE ST 429-3, ST 429-7", "A file is not the one that the package describes, or cannot be read.", mendRemake)
	ruleDuration  = rule("duration", bridge.Fault, "SMPTE ST 429-2, ST 429-7", "Durations disagree.", mendRemake)
	ruleShortReel = rule("reel-short", bridge.Warning, "SMPTE ST 429-2", "A reel lasts less than a second.", "Join it to its neighbour.")
	ruleEditRate  = rule("edit-rate", bridge.Fault, "SMPTE ST 429-2, ST 429-18 clause 13", "Edit rates disagree.", mendRemake)
	ruleAuxData   = rule("aux-data", bridge.Fault, "SMPTE ST 429-18 clause 14", "AuxData does not describe an immersive audio track file.", mendRemake)
	rulePartly    = rule("aux-data-partial", bridge.Warning, "SMPTE ST 429-19", "Only some reels have immersive audio.", mendRemake)
	ruleSync      = rule("sync", bridge.Fault, "SMPTE ST 429-19, ST 430-12",
		"A reel with immersive audio lacks the sync signal of its own main sound file on channel 14.", mendRemake)
	ruleSound = rule("sound-description", bridge.Warning, "SMPTE ST 429-16, ST 429-19",
		"The main sound is not described as immersive audio needs.", mendRemake)
	ruleUnsigned = rule("unsigned", bridge.Fault, "SMPTE ST 429-2", "A package with encrypted assets is not signed.",
		"Make it again with --sign-chain and --sign-key.")
	ruleSignature = rule("signature", bridge.Fault, "SMPTE ST 429-7, ST 429-8", "A signature does not hold.", mendCopy)
	ruleUnchecked = rule("unchecked", bridge.Warning, "SMPTE ST 429-6, ST 429-7", "Something could not be checked.",
		"Pass --keys for encrypted sound, validate the IAB files of unlike reels one by one, and check an unusual signature with another tool.")
)

var rules = append([]bridge.Rule{
	ruleMissing, ruleElsewhere, ruleUnlisted, ruleSize, ruleHash, ruleTrackFile, ruleDuration, ruleShortReel, ruleEditRate,
	ruleAuxData, rulePartly, ruleSync, ruleSound, ruleUnsigned, ruleSignature, ruleUnchecked,
}, iab.Cinema.Rules...)
