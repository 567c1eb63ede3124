package dcp

import (
	"regexp"
	"slices"
	"strings"
)

// audioField matches the field of an ISDCF name that describes the sound.
var audioField = regexp.MustCompile(`(?i)^(10|20|21|51|61|71|MOS|IAB|ATMOS)(-[A-Z0-9.]+)*$`)

// contentTitle returns the name that servers list. One that follows the ISDCF's
// convention gets new fields for the sound and the kind of package; any other
// gets them as an ending.
func (j *job) contentTitle() string {
	if title := strings.TrimSpace(strings.Map(printable, j.options.Settings[settingTitle])); title != "" {
		return title
	}
	audio, kind := "IAB", "VF"
	for _, extra := range []struct {
		role   role
		symbol string
	}{{roleHI, "-HI"}, {roleVI, "-VI"}, {roleSign, "-SL"}, {roleMotion, "-DBOX"}} {
		if j.layout.has(extra.role) {
			audio += extra.symbol
		}
	}
	if j.layout.hasMix() && (j.mainHeard || !j.layout.keep) {
		field, _, _ := strings.Cut(j.layout.configuration(), "/")
		audio += "-" + field
	}
	if j.selfContained {
		kind = "OV"
	}
	const firstAudioField = 3 // after the title, the type and the aspect ratio
	fields := strings.Split(j.ov.title, "_")
	last := len(fields) - 1
	if last > firstAudioField && (fields[last] == "OV" || strings.HasPrefix(fields[last], "VF")) {
		if i := slices.IndexFunc(fields[firstAudioField:], audioField.MatchString); i >= 0 {
			fields[firstAudioField+i], fields[last] = audio, kind
			return strings.Join(fields, "_")
		}
	}
	return j.ov.title + "_" + audio + "_" + kind
}
