package adm

import (
	"errors"

	"github.com/mixbridge/mixbridge/bridge"
)

// A blockTest is given a block, and the state that it ramps from.
type blockTest func(b *bridge.Block, from *bridge.State) bool

var errFound = errors.New("found")

// anyBlock reports whether some block passes a test.
func anyBlock(blocks bridge.Blocks, test blockTest) (bool, error) {
	if blocks == nil {
		return false, nil
	}
	before := bridge.Block{End: -1}
	err := bridge.EachBlock(blocks, func(b *bridge.Block) error {
		from := &b.State
		if before.End == b.Start {
			from = &before.State
		}
		if test(b, from) {
			return errFound
		}
		before = *b
		return nil
	})
	if errors.Is(err, errFound) {
		return true, nil
	}
	return false, err
}

func anyBedBlock(scene *bridge.Scene, test blockTest) (bool, error) {
	for _, bed := range scene.Beds {
		for _, c := range bed.Channels {
			if found, err := anyBlock(c.Blocks, test); found || err != nil {
				return found, err
			}
		}
	}
	return false, nil
}

func isFade(b *bridge.Block, from *bridge.State) bool { return b.Ramp > 0 && from.Gain != b.Gain }

// bedsPause reports whether some bed channel has a gap between two blocks.
func bedsPause(scene *bridge.Scene) (bool, error) {
	for _, bed := range scene.Beds {
		for _, c := range bed.Channels {
			end := int64(-1)
			found, err := anyBlock(c.Blocks, func(b *bridge.Block, _ *bridge.State) bool {
				gap := end >= 0 && b.Start > end
				end = b.End
				return gap
			})
			if found || err != nil {
				return found, err
			}
		}
	}
	return false, nil
}

// onlyBlock returns the block of a signal that has just one. Nil blocks are one
// that lasts throughout.
func onlyBlock(blocks bridge.Blocks, length int64) (bridge.Block, bool) {
	b := bridge.Block{End: length, State: bridge.PlainState(bridge.Position{})}
	ok := blocks == nil || blocks.Len() == 1 && blocks.Cursor().Next(&b)
	return b, ok
}

// sharedBlock returns the one block that the signals of a bed or field all
// have, if they have one and it says no more than times and a gain.
func sharedBlock(signals []bridge.Blocks, length int64) (bridge.Block, bool) {
	shared, _ := onlyBlock(nil, length)
	for i, blocks := range signals {
		b, ok := onlyBlock(blocks, length)
		if i == 0 {
			shared = b
		}
		if !ok || b.Start != shared.Start || b.End != shared.End || b.Gain != shared.Gain || b.Importance != 1 || b.Diffuse != 0 || b.HeadLocked {
			return shared, false
		}
	}
	return shared, true
}

// isSteady reports whether each component of a field has one block, all at the
// same times, as ITU-R BS.2127 demands.
func isSteady(f *bridge.Field, length int64) bool {
	times := map[[2]int64]bool{}
	for _, c := range f.Components {
		b, ok := onlyBlock(c.Blocks, length)
		if !ok {
			return false
		}
		times[[2]int64{b.Start, b.End}] = true
	}
	return len(times) <= 1
}
