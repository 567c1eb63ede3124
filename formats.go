package mixbridge

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/formats/adm"
	"github.com/mixbridge/mixbridge/formats/damf"
	"github.com/mixbridge/mixbridge/formats/dcp"
	"github.com/mixbridge/mixbridge/formats/dml"
	"github.com/mixbridge/mixbridge/formats/iab"
	"github.com/mixbridge/mixbridge/formats/rpl"
	"github.com/mixbridge/mixbridge/formats/wav"
	"github.com/mixbridge/mixbridge/internal/suggest"
)

// Formats returns every format, in the order in which they are tried on an
// input. Plain WAV comes last, since other masters contain WAV files.
func Formats() []bridge.Format {
	return []bridge.Format{
		adm.Format,
		iab.Cinema,
		iab.IMF,
		dcp.Format,
		rpl.Format,
		damf.Format,
		dml.Format,
		wav.Format,
	}
}

// Target returns the format that options choose for an output: the one named
// by To, or else by the ending of the path. It checks the profile and settings.
func Target(path string, options Options) (bridge.Format, error) {
	writers := slices.DeleteFunc(Formats(), func(f bridge.Format) bool { return f.Encode == nil })
	var names, endings []string
	for _, f := range writers {
		if strings.EqualFold(f.Name, options.To) ||
			options.To == "" && slices.Contains(f.Extensions, strings.ToLower(filepath.Ext(path))) {
			return f, checkChoices(f, options)
		}
		names, endings = append(names, f.Name), append(endings, f.Extensions...)
	}
	if options.To != "" {
		return bridge.Format{}, bridge.BadOptions("%s", suggest.Unknown(options.To, "a format that can be written", names))
	}
	advice := "end it in one of " + strings.Join(endings, ", ")
	if near := suggest.Nearest(filepath.Ext(path), endings); near != "" && filepath.Ext(path) != "" {
		advice = "did you mean " + near + "? Otherwise " + advice
	}
	return bridge.Format{}, bridge.BadOptions("the name %s does not say which format to write: %s, or pass --to", path, advice)
}

func checkChoices(f bridge.Format, options Options) error {
	if options.Profile != "" && !slices.Contains(f.Profiles, options.Profile) {
		if len(f.Profiles) == 0 {
			return bridge.BadOptions("%s has no profiles, so leave out --profile", f.Name)
		}
		return bridge.BadOptions("%s", suggest.Unknown(options.Profile, "a profile of "+f.Name, f.Profiles))
	}
	for name, value := range options.Settings {
		i := slices.IndexFunc(f.Settings, func(s bridge.Setting) bool { return s.Name == name })
		if i < 0 {
			return bridge.BadOptions("--%s does not apply to %s", name, f.Name)
		}
		if values := f.Settings[i].Values; values != nil && !slices.Contains(values, value) {
			return bridge.BadOptions("%s", suggest.Unknown(value, "a value of --"+name, values))
		}
	}
	for _, code := range options.Allow {
		var known []string
		for _, kind := range bridge.LossKinds() {
			known = append(known, string(kind.Code))
		}
		if !slices.Contains(known, string(code)) {
			return bridge.BadOptions("%s", suggest.Unknown(string(code), "a loss code", known))
		}
	}
	return nil
}
