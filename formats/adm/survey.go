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

// sharedBlock returns the one block that the signals of a bed or field all
// have, if they have one and it says no more than times and a gain.
func sharedBlock(signals []bridge.Blocks, length int64) (bridge.Block, bool) {
	whole := bridge.Block{End: length, State: bridge.PlainState(bridge.Position{})}
	shared := whole
	for i, blocks := range signals {
		b := whole
		if blocks != nil && (blocks.Len() != 1 || !blocks.Cursor().Next(&b)) {
			return shared, false
		}
		if i == 0 {
			shared = b
		}
		if b.Start != shared.Start || b.End != shared.End || b.Gain != shared.Gain || b.Importance != 1 || b.Diffuse != 0 || b.HeadLocked {
			return shared, false
		}
	}
	return shared, true
}
