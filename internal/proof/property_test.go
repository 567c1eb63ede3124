package proof

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/scenegen"
	"github.com/mixbridge/mixbridge/mapping/compare"
)

// forEachTarget checks a property of random scenes in every target.
func forEachTarget(t *testing.T, scenes *rapid.Generator[*bridge.Scene], property func(t *rapid.T, root string, first *trip, to target)) {
	for i, to := range targets() {
		t.Run(to.String(), func(t *testing.T) {
			t.Parallel()
			root, written, refused := t.TempDir(), 0, 0
			rapid.Check(t, func(t *rapid.T) {
				for range i { // so that one seed gives each target scenes of its own
					rapid.Uint64().Draw(t, "offset")
				}
				first := convert(t, root, scenes.Draw(t, "scene"), to)
				if first == nil {
					refused++
					return
				}
				written++
				property(t, root, first, to)
			})
			if t.Logf("%d scenes written, %d refused", written, refused); written <= refused {
				t.Error("a target that refuses most scenes proves nothing")
			}
		})
	}
}

func TestEveryDifferenceIsInTheReport(t *testing.T) {
	forEachTarget(t, scenegen.Any(), func(t *rapid.T, root string, first *trip, to target) {
		if found := first.unexplained(t); len(found) > 0 {
			smallest(t, root, first.given, to).mustBeExplained(t)
			t.Fatalf("not in the report, though it is on a second try: %v\n%v", found, first)
		}
		// What the report calls inaudible, the comparison must call the same mix.
		if first.inaudible() {
			if result := first.compare(t); !result.Same() {
				t.Fatalf("the report admits to nothing that is heard, but: %v\n%v", result.Differences[0], first)
			}
		}
	})
}

// smallest returns the trip of a simple scene that fails as the given one does.
func smallest(t *rapid.T, root string, scene *bridge.Scene, to target) *trip {
	return mustConvert(t, root, scenegen.Reduce(scene, func(s *bridge.Scene) bool {
		check := &scope{tester: t}
		defer check.close()
		r := convert(check, root, s, to)
		return r != nil && len(r.unexplained(t)) > 0
	}), to)
}

func TestConvertingAgainChangesNothing(t *testing.T) {
	forEachTarget(t, scenegen.Any(), func(t *rapid.T, root string, first *trip, to target) {
		second := mustConvert(t, root, first.output, to)
		if worst := worstOf(second.losses); worst.Severity > bridge.Rounded {
			t.Fatalf("the second conversion loses more: %s\n%v", worst.Message, second)
		}
		if result := second.compare(t); result.Verdict != compare.Identical {
			t.Fatalf("the second conversion changes something: %v\n%v", result.Differences, second)
		}
		if before, after := blockCount(second.source), blockCount(second.output); after > before {
			t.Fatalf("%d blocks have become %d\n%v", before, after, second)
		}
	})
}

func TestASceneThatFitsIsOnlyRounded(t *testing.T) {
	forEachTarget(t, scenegen.Plain(), func(t *rapid.T, _ string, first *trip, _ target) {
		if first.rendered() {
			return // the target holds no objects
		}
		if worst := worstOf(first.losses); worst.Severity > bridge.Rounded {
			t.Fatalf("it loses more than rounding: %s\n%v", worst.Message, first)
		}
		first.mustBeExplained(t)
		if result := first.compare(t); !result.Same() {
			t.Fatalf("it is another mix: %v\n%v", result.Differences[0], first)
		}
	})
}
