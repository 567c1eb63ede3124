package scenegen

import (
	"slices"

	"github.com/mixbridge/mixbridge/bridge"
)

// Reduce returns a simpler scene that still fails: it takes away elements,
// channels, blocks and features for as long as it can. The scene's blocks must
// be a bridge.BlockList, as those of this package are.
func Reduce(s *bridge.Scene, fails func(*bridge.Scene) bool) *bridge.Scene {
	r := &reducer{s, fails}
	r.try(func(s *bridge.Scene) { s.Programmes = nil })
	r.try(func(s *bridge.Scene) { s.Fields, s.Unsupported = nil, nil })
	r.try(func(s *bridge.Scene) {
		s.Title, s.Language, s.Screen, s.Playback, s.Show, s.Extras = "", "", nil, bridge.Playback{}, nil, nil
	})
	r.try(func(s *bridge.Scene) { s.Start, s.FFOA, s.FrameRate, s.DropFrame = 0, nil, bridge.Rate{}, false })
	thin(r, func(s *bridge.Scene) *[]bridge.Bed { return &s.Beds })
	thin(r, func(s *bridge.Scene) *[]bridge.Object { return &s.Objects })
	for i := range r.scene.Beds {
		thin(r, func(s *bridge.Scene) *[]bridge.Channel { return &s.Beds[i].Channels })
	}
	r.try(func(s *bridge.Scene) {
		for _, e := range s.Elements() {
			*e = bridge.Element{ID: e.ID}
		}
	})
	// A crowd that is needed is too slow to simplify one by one.
	const few = 12
	if all := signals(r.scene); len(all) <= few {
		for i, signal := range all {
			if _, listed := signal.Blocks.(bridge.BlockList); listed {
				r.simplifyBlocks(i)
			}
		}
	}
	return r.scene
}

type reducer struct {
	scene *bridge.Scene
	fails func(*bridge.Scene) bool
}

// try keeps a change if the scene is still valid and still fails.
func (r *reducer) try(change func(*bridge.Scene)) {
	s := r.scene.Derive()
	change(s)
	empty := slices.ContainsFunc(s.Beds, func(b bridge.Bed) bool { return len(b.Channels) == 0 })
	if !empty && len(s.Elements()) > 0 && s.Check() == nil && r.fails(s) {
		r.scene = s
	}
}

// thin deletes runs from a list, the long ones first.
func thin[T bridge.Bed | bridge.Object | bridge.Channel](r *reducer, list func(*bridge.Scene) *[]T) {
	n := len(*list(r.scene))
	for run := n; run > n/16; run /= 2 {
		for end := len(*list(r.scene)); end >= run; end -= run {
			r.try(func(s *bridge.Scene) { *list(s) = slices.Delete(*list(s), end-run, end) })
		}
	}
}

func signals(s *bridge.Scene) (all []*bridge.Signal) {
	for _, signal := range s.Signals() {
		all = append(all, signal)
	}
	return all
}

var simplifications = []func(*bridge.State){
	func(s *bridge.State) { s.Zones, s.Snap = bridge.Zones{}, bridge.Snap{} },
	func(s *bridge.State) { s.Diffuse, s.Importance, s.HeadLocked = 0, 1, false },
	func(s *bridge.State) { s.Size = bridge.Size{} },
	func(s *bridge.State) { s.Divergence = bridge.Divergence{} },
	func(s *bridge.State) { s.Screen = bridge.ScreenLink{} },
	func(s *bridge.State) { s.Gain = 1 },
}

func (r *reducer) simplifyBlocks(signal int) {
	edit := func(change func(bridge.BlockList) bridge.BlockList) {
		r.try(func(s *bridge.Scene) {
			target := signals(s)[signal]
			list, _ := target.Blocks.(bridge.BlockList)
			target.Blocks = change(slices.Clone(list))
		})
	}
	for i := int(signals(r.scene)[signal].Blocks.Len()) - 1; i >= 0; i-- {
		edit(func(list bridge.BlockList) bridge.BlockList { return slices.Delete(list, i, i+1) })
	}
	for _, simplify := range simplifications {
		edit(func(list bridge.BlockList) bridge.BlockList {
			for i := range list {
				simplify(&list[i].State)
			}
			return list
		})
	}
}
