package batch

import (
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/mixbridge/mixbridge/internal/riff"
	"github.com/mixbridge/mixbridge/internal/text"
	"github.com/mixbridge/mixbridge/report"
)

// loose makes items of the files of a folder that belong to no set.
func loose(folder string, files []file) (items []item) {
	files, items = orphans(files)
	var stems []member
	wavs, monos := 0, 0
	for _, f := range files {
		if isStemName(f) && (f.kind == monoWAV || f.kind == brokenWAV) {
			stems = append(stems, member{f.path, true})
		}
		if isStemName(f) {
			wavs++
		}
		if isStemName(f) && f.kind == monoWAV {
			monos++
		}
	}
	onlyStems := monos > 0 && wavs > 1 && len(stems) == wavs
	if onlyStems {
		items = append(items, item{Source: folder, Format: wavFormat, Members: stems})
	}
	for _, f := range files {
		it := single(f)
		switch {
		case onlyStems && isStemName(f):
			continue
		case f.kind == monoWAV && monos > 1:
			// Alone it would become a centre channel, whichever speaker it is for.
			it.Status, it.Message = report.BatchFailed, "one of several mono files among other WAV files: give each set of stems a folder of its own"
		case f.kind == otherSound:
			it.Status, it.Message = report.BatchUnsupported, "it may hold sound, but is in no format that mixbridge reads"
		case f.kind != wholeMaster && !f.plainWAV():
			it.Status, it.Format = report.BatchIgnored, ""
		}
		items = append(items, it)
	}
	return items
}

// isStemName tells whether the reader of a folder of stems would take a file.
func isStemName(f file) bool {
	return slices.Contains(riff.Extensions, f.extension()) && !strings.HasPrefix(path.Base(f.path), ".")
}

// orphans takes out the files of sets that have lost their playlists.
func orphans(files []file) (rest []file, items []item) {
	prm := slices.ContainsFunc(files, func(f file) bool { return f.extension() == ".prm" })
	groups := map[string][]string{} // by the playlist that is missing
	var order []string
	for _, f := range files {
		var missing string
		switch {
		case prm && (f.extension() == ".prm" || f.kind == monoWAV):
			missing = "an .rpl playlist"
		case f.kind == companion:
			missing = path.Base(strings.TrimSuffix(f.path, path.Ext(f.path)))
		default:
			rest = append(rest, f)
			continue
		}
		if groups[missing] == nil {
			order = append(order, missing)
		}
		groups[missing] = append(groups[missing], f.path)
	}
	for _, missing := range order {
		items = append(items, item{
			Source: groups[missing][0], Status: report.BatchFailed,
			Message: fmt.Sprintf("found part of a set (%s), expected %s that names it", text.Some(groups[missing]), missing),
		})
	}
	return rest, items
}
