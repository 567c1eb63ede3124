package mapping

import (
	"context"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/blockstore"
)

// checkEvery is how many blocks pass between looks at the context.
const checkEvery = 1 << 14

// A keeper stores the blocks of a scene that is being made.
type keeper struct {
	ctx   context.Context
	store *blockstore.Store
}

func newKeeper(ctx context.Context) keeper { return keeper{ctx, new(blockstore.Store)} }

// keep runs a stream into the store.
func (k keeper) keep(s stream) (bridge.Blocks, error) {
	list := k.store.NewList()
	return list, s(func(b *bridge.Block) error {
		if list.Len()%checkEvery == 0 && k.ctx.Err() != nil {
			return k.ctx.Err()
		}
		return list.Add(b)
	})
}

// rewrite changes the blocks of every signal that has any.
func (k keeper) rewrite(scene *bridge.Scene, change func(stream) stream) (err error) {
	for _, signal := range scene.Signals() {
		if signal.Blocks != nil {
			if signal.Blocks, err = k.keep(change(read(signal.Blocks))); err != nil {
				return err
			}
		}
	}
	return nil
}
