package admxml

import (
	"bytes"
	"io"
	"sync"
)

const (
	chunkSize = 256 << 10
	// chunksAhead is how many chunks are searched for plain blocks at once.
	chunksAhead = 4
	// usualBlockSize is about the least bytes of a block with times and a position.
	usualBlockSize = 256
)

// A chunk is a piece of the document, and the plain blocks in it.
type chunk struct {
	text   []byte
	blocks []plainBlock
	found  sync.WaitGroup // blocks is complete
}

// A chunkReader hands out a document in order, while other goroutines read the
// plain blocks of the chunks to come. They touch nothing but their own chunk,
// so a reader that is abandoned needs no closing.
type chunkReader struct {
	source io.Reader
	size   int    // of a chunk, at most
	err    error  // follows the last chunk
	carry  []byte // read, but left for the next chunk
	ring   [chunksAhead]chunk
	// filled and taken count the chunks that were read and handed out.
	filled, taken int

	text   []byte // of the current chunk
	at     int
	blocks []plainBlock // those not yet passed
}

// peek returns the rest of the current chunk, or else the next one.
func (r *chunkReader) peek() ([]byte, error) {
	for r.at == len(r.text) {
		for r.err == nil && r.filled < r.taken+chunksAhead {
			r.fill(&r.ring[r.filled%chunksAhead])
			r.filled++
		}
		if r.taken == r.filled {
			return nil, r.err
		}
		c := &r.ring[r.taken%chunksAhead]
		c.found.Wait()
		r.text, r.at, r.blocks, r.taken = c.text, 0, c.blocks, r.taken+1
	}
	return r.text[r.at:], nil
}

// fill reads a chunk, which ends where a block does if one ends in it.
func (r *chunkReader) fill(c *chunk) {
	if c.text == nil {
		c.text = make([]byte, r.size)
	}
	c.text = c.text[:r.size]
	n := copy(c.text, r.carry)
	for n < r.size && r.err == nil {
		var more int
		more, r.err = r.source.Read(c.text[n:])
		n += more
	}
	end := n
	if i := bytes.LastIndex(c.text[:n], []byte(blockEndTag)); i >= 0 && r.err == nil {
		end = i + len(blockEndTag)
	}
	c.text, r.carry = c.text[:end], c.text[end:n]
	c.found.Go(func() {
		if c.blocks == nil { // growing by steps would touch several times the memory
			c.blocks = make([]plainBlock, 0, min(bytes.Count(c.text, []byte(blockEndTag)), len(c.text)/usualBlockSize))
		}
		c.blocks = appendPlainBlocks(c.blocks[:0], c.text)
	})
}

// block returns the plain block that starts here, if one does.
func (r *chunkReader) block() *plainBlock {
	if _, err := r.peek(); err != nil {
		return nil
	}
	for len(r.blocks) > 0 && r.blocks[0].start < r.at {
		r.blocks = r.blocks[1:]
	}
	if len(r.blocks) == 0 || r.blocks[0].start != r.at {
		return nil
	}
	return &r.blocks[0]
}

// drain reads to the end.
func (r *chunkReader) drain() error {
	for {
		r.at = len(r.text)
		if _, err := r.peek(); err == io.EOF { //nolint:errorlint // a Reader does not wrap io.EOF
			return nil
		} else if err != nil {
			return err
		}
	}
}
