package mapping

import (
	"slices"
	"strconv"
	"strings"

	"github.com/mixbridge/mixbridge/bridge"
)

func (f *fitter) fitProgrammes() (err error) {
	if !f.limits.Programmes || len(f.limits.Feeds) > 0 || f.options.Programme != "" {
		if f.scene, err = Select(f.scene, f.options.Programme, f.log); err != nil {
			return err
		}
	}
	for _, u := range f.scene.Unsupported {
		f.log.Addf(bridge.ContentUnsupported, u.Label(), "%s", u.Kind)
		f.scene.Retired = slices.Concat(f.scene.Retired, u.Tracks)
	}
	f.scene.Unsupported = nil
	return nil
}

// offspring returns a new element that plays whenever parent does.
func (f *fitter) offspring(parent bridge.Element, suffix string) bridge.Element {
	child := parent
	child.ID, child.Name = freeID(f.scene, parent.ID+"/"+suffix), strings.TrimSpace(parent.Label()+" "+suffix)
	f.eachPlaylist(func(ids []string) []string {
		if slices.Contains(ids, parent.ID) {
			return append(slices.Clone(ids), child.ID)
		}
		return ids
	})
	return child
}

func freeID(scene *bridge.Scene, wanted string) string {
	elements := scene.Elements()
	id := wanted
	for n := 2; slices.ContainsFunc(elements, func(e *bridge.Element) bool { return e.ID == id }); n++ {
		id = wanted + "#" + strconv.Itoa(n)
	}
	return id
}

// pruneProgrammes makes the programmes name only elements that remain.
func (f *fitter) pruneProgrammes() {
	exists := map[string]bool{}
	for _, e := range f.scene.Elements() {
		exists[e.ID] = true
	}
	f.eachPlaylist(func(ids []string) []string {
		return slices.DeleteFunc(slices.Clone(ids), func(id string) bool { return !exists[id] })
	})
}

// eachPlaylist replaces every list of element IDs in the programmes, without
// writing to lists that the source shares.
func (f *fitter) eachPlaylist(change func([]string) []string) {
	for i := range f.scene.Programmes {
		p := &f.scene.Programmes[i]
		p.Elements, p.Switches = change(p.Elements), slices.Clone(p.Switches)
		for j := range p.Switches {
			options := slices.Clone(p.Switches[j].Options)
			for k := range options {
				options[k].Elements = change(options[k].Elements)
			}
			p.Switches[j].Options = options
		}
	}
}
