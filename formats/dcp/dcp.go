// Package dcp reads the sound of a SMPTE Digital Cinema Package, and adds an
// immersive mix to one.
//
// A package is a folder. Its asset map (ST 429-9) gives the file for each UUID,
// its packing list (ST 429-8) the size and hash, and each composition playlist
// (ST 429-7) says which frames of which track files play together, reel by reel.
// A version file is a package whose playlist also names assets of another, the
// original version or OV.
//
// An IAB track file does not play by itself. Each reel needs one, named by an
// AuxData element (ST 429-18), and a main sound file whose channel 14 carries a
// signal that holds the sound file's own UUID (ST 430-12). So [Format] writes
// both for every reel of an OV, and takes picture and subtitles as they are.
package dcp

import (
	"slices"
	"strings"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/formats/iab"
	"github.com/mixbridge/mixbridge/internal/keyfile"
	"github.com/mixbridge/mixbridge/internal/xmldoc"
)

const (
	formatName  = "dcp"
	productName = "mixbridge"
	productURI  = "https://github.com/mixbridge/mixbridge"
)

// The names of the settings.
const (
	settingOV            = "ov"
	settingOVKeys        = "ov-keys"
	settingCPL           = "cpl"
	settingFallback      = "fallback"
	settingSelfContained = "self-contained"
	settingTitle         = "content-title"
	settingChain         = "sign-chain"
	settingKey           = "sign-key"
)

// The fallbacks that are not layouts.
const (
	fallbackKeep = "keep"
	fallbackNone = "none"
)

// The default keeps the OV's mix: a cinema with no immersive processor then
// plays what was approved for it, and neither silence nor an unheard render.
var fallbacks = []string{fallbackKeep, fallbackNone, "5.1", "7.1"}

// Format is a SMPTE DCP. Its profiles are those of its IAB track files.
var Format = bridge.Format{
	Name:     formatName,
	Summary:  "SMPTE DCP: a version file that adds IAB and its sync signal to an existing package",
	Profiles: iab.Cinema.Profiles,
	Settings: []bridge.Setting{
		{Name: settingOV, List: true, Usage: "the `FOLDER` of the package that has the picture; repeat it for packages that this one depends on"},
		{Name: settingCPL, Usage: "build on the OV's playlist with this `ID`, title or file name"},
		{Name: settingFallback, Values: fallbacks, Usage: "the main mix, which plays where there is no immersive processor: the OV's, silence, or a render"},
		{Name: settingSelfContained, Toggle: true, Usage: "copy picture and subtitles in, so that the package needs no OV"},
		{Name: settingTitle, Usage: "the `NAME` that servers list the playlist under, instead of one made from the OV's"},
		{Name: settingOVKeys, Usage: "the `FILE` that holds the keys of the OV's main sound"},
		keyfile.Setting,
		{Name: settingChain, Usage: "sign the playlist and packing list with the certificates in this PEM `FILE`"},
		{Name: settingKey, Usage: "the PEM `FILE` that holds the private key for --sign-chain"},
	},
	Detect:   detect,
	Decode:   decode,
	Limits:   limits,
	Encode:   encode,
	Verify:   verify,
	Rules:    rules,
	Validate: validate,
}

// detect takes a folder that has an asset map, or one of a package's documents.
func detect(in bridge.Input) bool {
	if in.Folder {
		return findAssetMap(in.Path) != ""
	}
	return slices.Contains([]string{"assetmap", "packinglist", "compositionplaylist"}, strings.ToLower(xmldoc.RootName(in.Head)))
}
