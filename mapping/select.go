package mapping

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/mixbridge/mixbridge/bridge"
)

// Select returns a scene that holds one programme, with every switch set.
//
// The choice lists, between commas, the ID or name of a programme (or its
// language, its layout, or both) and the IDs or names of any options within it;
// whatever it leaves open is the default. What is left out
// is logged, as accepted if the choice decided it.
func Select(scene *bridge.Scene, choice string, log *bridge.Log) (*bridge.Scene, error) {
	out := scene.Derive()
	if len(scene.Programmes) == 0 {
		if choice != "" {
			return nil, bridge.BadOptions("there is no programme %q: the source has none to choose from", choice)
		}
		return out, nil
	}
	wishes := splitChoice(scene.Programmes, choice)
	index := slices.IndexFunc(scene.Programmes, func(p bridge.Programme) bool { return wishes.take(p.ID, p.Name) })
	if index < 0 {
		index = wishes.takeTraits(scene.Programmes)
	}
	chosen := scene.Programmes[max(index, 0)]
	playing := slices.Clone(chosen.Elements)
	picks := make([]int, len(chosen.Switches))
	for i, s := range chosen.Switches {
		picks[i] = slices.IndexFunc(s.Options, func(o bridge.Option) bool { return wishes.take(o.ID, o.Name) })
		if len(s.Options) > 0 {
			playing = append(playing, s.Options[max(picks[i], 0)].Elements...)
		}
	}
	if len(wishes) > 0 {
		return nil, bridge.BadOptions("%q is not a programme, nor an option in programme %s: expected one of %s",
			wishes[0], chosen.ID, strings.Join(choices(scene.Programmes, chosen), ", "))
	}

	left := newLeftOut(scene, playing, log)
	for i, s := range chosen.Switches {
		for j, o := range s.Options {
			if j != max(picks[i], 0) {
				left.report(bridge.AlternativeLeftOut, describe(o.ID, o.Name), o.Elements, picks[i] >= 0)
			}
		}
	}
	for i, p := range scene.Programmes {
		if i != max(index, 0) {
			left.report(bridge.ProgrammeLeftOut, describe(p.ID, p.Name), p.AllElements(), index >= 0)
		}
	}
	left.reportRest(choice != "")

	keepOnly(out, left.playing)
	spare := scene.SpareTracks()
	out.Retired = slices.Concat(scene.Retired, slices.DeleteFunc(out.SpareTracks(), func(t int) bool { return slices.Contains(spare, t) }))
	if index > 0 {
		out.Title, out.Language = chosen.Name, chosen.Language
	}
	out.Start, out.Screen = *cmp.Or(chosen.Start, &scene.Start), cmp.Or(chosen.Screen, scene.Screen)
	out.Programmes = []bridge.Programme{{
		ID: chosen.ID, Name: chosen.Name, Language: chosen.Language, Layout: chosen.Layout, Elements: playing,
	}}
	return out, nil
}

// wishList holds the parts of a choice that have not been matched yet.
type wishList []string

func splitChoice(programmes []bridge.Programme, choice string) wishList {
	if choice == "" {
		return nil
	}
	if slices.ContainsFunc(programmes, func(p bridge.Programme) bool { return strings.EqualFold(p.Name, choice) }) {
		return wishList{choice} // a name may itself hold a comma
	}
	return strings.Split(choice, ",")
}

func (w *wishList) take(id, name string) bool {
	i := slices.IndexFunc(*w, func(wish string) bool {
		wish = strings.TrimSpace(wish)
		return wish != "" && (strings.EqualFold(wish, id) || strings.EqualFold(wish, name))
	})
	if i >= 0 {
		*w = slices.Delete(*w, i, i+1)
	}
	return i >= 0
}

// takeTraits finds the first programme that has every wish which is some
// programme's language or layout. It returns -1 if there is none.
func (w *wishList) takeTraits(programmes []bridge.Programme) int {
	others := slices.Clone(*w)
	for _, p := range programmes {
		others.take(p.Language, "")
		others.take(p.Layout, "")
	}
	for i, p := range programmes {
		rest := slices.Clone(*w)
		rest.take(p.Language, "")
		rest.take(p.Layout, "")
		if len(rest) < len(*w) && len(rest) == len(others) {
			*w = rest
			return i
		}
	}
	return -1
}

func choices(programmes []bridge.Programme, chosen bridge.Programme) []string {
	var all []string
	for _, p := range programmes {
		all = append(all, describe(p.ID, strings.Join(strings.Fields(p.Name+" "+p.Language+" "+p.Layout), " ")))
	}
	for _, s := range chosen.Switches {
		for _, o := range s.Options {
			all = append(all, describe(o.ID, o.Name))
		}
	}
	return all
}

func describe(id, name string) string {
	if name == "" {
		return id
	}
	return fmt.Sprintf("%s (%s)", id, name)
}

// leftOut reports the elements that a selection does not play.
type leftOut struct {
	log               *bridge.Log
	labels            map[string]string
	playing, reported map[string]bool
}

func newLeftOut(scene *bridge.Scene, playing []string, log *bridge.Log) leftOut {
	l := leftOut{log, map[string]string{}, map[string]bool{}, map[string]bool{}}
	for _, e := range scene.Elements() {
		l.labels[e.ID] = e.Label()
	}
	for _, id := range playing {
		l.playing[id] = true
	}
	return l
}

func (l leftOut) report(code bridge.Code, what string, ids []string, accepted bool) {
	event, named := bridge.Event{Detail: what, Accepted: accepted}, false
	for _, id := range ids {
		if !l.playing[id] {
			l.reported[id], event.Element, named = true, l.labels[id], true
			l.log.Add(code, event)
		}
	}
	if !named {
		l.log.Add(code, event)
	}
}

func (l leftOut) reportRest(accepted bool) {
	for id, label := range l.labels {
		if !l.playing[id] && !l.reported[id] {
			l.log.Add(bridge.ElementUnplayed, bridge.Event{Element: label, Accepted: accepted})
		}
	}
}

func keepOnly(s *bridge.Scene, ids map[string]bool) {
	s.Beds = slices.DeleteFunc(s.Beds, func(e bridge.Bed) bool { return !ids[e.ID] })
	s.Objects = slices.DeleteFunc(s.Objects, func(e bridge.Object) bool { return !ids[e.ID] })
	s.Fields = slices.DeleteFunc(s.Fields, func(e bridge.Field) bool { return !ids[e.ID] })
	s.Unsupported = slices.DeleteFunc(s.Unsupported, func(e bridge.Unsupported) bool { return !ids[e.ID] })
}
