package bridge

// A Block gives a signal its state for the samples from Start up to End.
//
// The state is a target. If the block before ends exactly at Start, the
// signal moves from that block's state to this one over the first Ramp
// samples (see [State.Toward]) and then holds. The first block, and a block
// after a gap, holds its state throughout. Before the first block, in a gap
// and after the last block the signal is silent. A block of no length only
// sets the point from which the next one ramps.
type Block struct {
	Start, End int64
	Ramp       int64 // from 0 (a step) to End-Start
	State
}

// Blocks is the life of one signal: blocks in order of time, which do not
// overlap and lie within the scene's length. A feature film has millions, so
// they are read through cursors.
type Blocks interface {
	// Len returns the number of blocks.
	Len() int64
	// Cursor starts at the first block. Cursors are independent of each
	// other, and need no closing.
	Cursor() Cursor
}

// A Cursor reads blocks in order.
type Cursor interface {
	// Next stores the next block in b. At the end, or on an error, it returns
	// false and leaves b alone.
	Next(b *Block) bool
	// Err returns the error that stopped Next, if any.
	Err() error
}

// EachBlock calls visit on every block until it fails. The block is reused
// between calls.
func EachBlock(blocks Blocks, visit func(*Block) error) error {
	cursor := blocks.Cursor()
	var b Block
	for cursor.Next(&b) {
		if err := visit(&b); err != nil {
			return err
		}
	}
	return cursor.Err()
}

// BlockList holds a few blocks in memory.
type BlockList []Block

// Len implements Blocks.
func (l BlockList) Len() int64 { return int64(len(l)) }

// Cursor implements Blocks.
func (l BlockList) Cursor() Cursor { return &listCursor{l} }

type listCursor struct{ rest BlockList }

func (c *listCursor) Next(b *Block) bool {
	if len(c.rest) == 0 {
		return false
	}
	*b, c.rest = c.rest[0], c.rest[1:]
	return true
}

func (c *listCursor) Err() error { return nil }
