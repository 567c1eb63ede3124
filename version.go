package mixbridge

import (
	"runtime/debug"
	"slices"
	"strings"

	"github.com/mixbridge/mixbridge/report"
)

const modulePath = "github.com/mixbridge/mixbridge"

// version is set by the linker in a release.
var version string

// Version returns the version of mixbridge, or "devel" if the build has none.
func Version() string {
	if version != "" {
		return version
	}
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, module := range slices.Concat(info.Deps, []*debug.Module{&info.Main}) {
			if number, ok := strings.CutPrefix(module.Version, "v"); ok && module.Path == modulePath {
				return number
			}
		}
	}
	return "devel"
}

func thisTool() report.Tool { return report.Tool{Name: "mixbridge", Version: Version()} }
