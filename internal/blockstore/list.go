package blockstore

import "github.com/mixbridge/mixbridge/bridge"

// A List is the blocks of one signal. It implements bridge.Blocks, and may be
// read by any number of cursors once the last block has been added.
type List struct {
	store *Store
	pages []page
	tail  []byte
	last  bridge.Block
	count int64
}

// Add appends a block as it is. The list does not check or order blocks.
func (l *List) Add(b *bridge.Block) error {
	l.tail = pack(l.tail, &l.last, b)
	l.last = *b
	l.count++
	if len(l.tail) < pageSize {
		return nil
	}
	p, err := l.store.put(l.tail)
	if err != nil {
		return err
	}
	l.pages, l.tail = append(l.pages, p), l.tail[:0]
	return nil
}

// Len implements bridge.Blocks.
func (l *List) Len() int64 { return l.count }

// Cursor implements bridge.Blocks.
func (l *List) Cursor() bridge.Cursor {
	return &cursor{store: l.store, pages: l.pages, tail: l.tail}
}

type cursor struct {
	store        *Store
	pages        []page
	tail         []byte
	rest, buffer []byte
	block        bridge.Block
	err          error
}

func (c *cursor) Next(b *bridge.Block) bool {
	if len(c.rest) == 0 && c.err == nil {
		if len(c.pages) > 0 {
			c.rest, c.err = c.store.get(c.pages[0], &c.buffer)
			c.pages = c.pages[1:]
		} else {
			c.rest, c.tail = c.tail, nil
		}
	}
	if len(c.rest) == 0 {
		return false
	}
	if c.rest, c.err = unpack(c.rest, &c.block); c.err != nil {
		return false
	}
	*b = c.block
	return true
}

func (c *cursor) Err() error { return c.err }
