package riff

// mendData finds the size of audio whose writer could not go back to state it,
// went past 4 GiB without changing to RF64, or counted later chunks in.
func (w *walker) mendData(c Chunk) Chunk {
	if w.endsChunk(c) { // as in every good file, so the search is short
		return w.endBeforeChunks(c, searchStep, min(c.paddedEnd(), w.size))
	}
	rest := w.size - c.Offset
	if c.Size == 0 || c.Size == sizeElsewhere {
		if next, ok := w.searchFar(c.Offset); ok && !w.lone(next) {
			c.Size = w.sizeBefore(c, next)
			w.repair(c.Offset-4, "the data chunk gives no size; the audio was taken to be the %d bytes before the %q chunk", c.Size, next.ID)
			return c
		}
		w.repair(c.Offset-4, "the data chunk gives no size; the audio was taken to be the remaining %d bytes", rest)
		c.Size = rest
		return c
	}
	for size := c.Size + 1<<32; size > 0 && size <= rest; size += 1 << 32 {
		if w.endsChunk(Chunk{Offset: c.Offset, Size: size}) {
			w.repair(c.Offset-4, "the size of the data chunk has overflowed 32 bits; it was taken to be %d bytes", size)
			c.Size = size
			return c
		}
	}
	if w.statedEnd != w.size { // the file may be cut, and then the size is right
		return c
	}
	return w.endBeforeChunks(c, maxSearch, w.size)
}

// endBeforeChunks shortens audio that takes in a familiar chunk, which leads to end.
func (w *walker) endBeforeChunks(c Chunk, reach, end int64) Chunk {
	if next, ok := w.chainTo(c.Offset, reach, end); ok && next.start() < c.end() && familiar(next.ID) {
		stated := c.Size
		c.Size = w.sizeBefore(c, next)
		w.repair(c.Offset-4, "the data chunk gives %d bytes, but the %q chunk starts after %d; the audio ends there", stated, next.ID, c.Size)
	}
	return c
}

// lone tells an unknown chunk that no other bears out. About one in a thousand
// stretches of loud noise ends in what looks like that.
func (w *walker) lone(c Chunk) bool {
	return !familiar(c.ID) && (c.paddedEnd() >= w.size || c.paddedEnd() == w.statedEnd || c.end() == w.statedEnd)
}

// endsChunk tells whether audio can end where its size says.
func (w *walker) endsChunk(data Chunk) bool {
	next, ok := w.header(data.paddedEnd())
	return data.end() == w.size || data.paddedEnd() == w.size || ok && w.borneOut(next, audioChainLength)
}

// sizeBefore returns the size of audio that runs up to a chunk, less a pad byte.
func (w *walker) sizeBefore(data, next Chunk) int64 {
	size := next.start() - data.Offset
	if format, err := w.format(); err == nil && size&1 == 0 && size%int64(format.FrameSize()) == 1 {
		size--
	}
	return size
}
