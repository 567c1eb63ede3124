package riff

const (
	// maxStray is the most bytes of any value that count as padding in one place.
	maxStray = 64
	// maxSearch is how many bytes after junk, and at the end of the file, are
	// searched for a chunk.
	maxSearch = 16 << 20
	// searchStep is how many bytes a search reads at once.
	searchStep = 16 << 10
	// maxProbes bounds the would-be chunks that are tried in one file.
	maxProbes = 2 * maxChunks
	// chainLength is how many headers in a row are too many for chance.
	chainLength = 4
	// audioChainLength is the same after audio, where samples with some silent
	// channels can look like many headers in a row.
	audioChainLength = maxChunks
)

func essential(id string) bool {
	switch id {
	case FormatID, DataID, "axml", "bxml", "chna", "dbmd":
		return true
	}
	return false
}

// familiar tells whether four bytes are an identifier in common use.
func familiar(id string) bool {
	switch id {
	case BextID, "iXML", "LIST", "cue ", "levl":
		return true
	}
	return essential(id) || Chunk{ID: id}.Structural()
}

func (c Chunk) start() int64 { return c.Offset - chunkHeaderSize }
func (c Chunk) end() int64   { return c.Offset + c.Size }

// paddedEnd is where the next chunk belongs.
func (c Chunk) paddedEnd() int64 { return c.end() + c.Size&1 }

// trusted tells whether a header that is where one belongs needs no second look.
func (w *walker) trusted(c Chunk) bool {
	if w.afterAudio() {
		return w.borneOut(c, audioChainLength)
	}
	return w.borneOut(c, chainLength)
}

// borneOut tells whether a whole chunk is familiar, or else chained.
func (w *walker) borneOut(c Chunk, links int) bool {
	return w.fits(c) && (familiar(c.ID) || w.chained(c, links))
}

// chained tells whether a chunk leads to the end of the file, to a familiar
// chunk, or through so many more headers.
func (w *walker) chained(c Chunk, links int) bool {
	if !w.fits(c) {
		return false
	}
	end, padded := c.end(), c.paddedEnd()
	if links == 0 || end == w.size || padded == w.size || padded == w.statedEnd || familiar(c.ID) && w.size-padded <= maxStray {
		return true
	}
	b := w.window(end, maxStray+chunkHeaderSize)
	for i := 0; i+4 <= len(b); i++ {
		if familiar(string(b[i : i+4])) {
			return true
		}
	}
	next, ok := w.header(padded)
	return ok && w.chained(next, links-1)
}

// window returns up to n bytes, or none if they cannot be read: a search then
// fails, and the file is refused.
func (w *walker) window(at, n int64) []byte {
	b := make([]byte, min(n, w.size-at))
	if w.readAt(b, at) != nil {
		return nil
	}
	return b
}

// searchNear finds a plausible chunk within a few bytes after at.
func (w *walker) searchNear(at int64) (Chunk, bool) {
	b := w.window(at, maxStray+4)
	for i := 1; i+4 <= len(b); i++ {
		if !validID(string(b[i : i+4])) {
			continue
		}
		c, ok := w.probe(at + int64(i))
		// Metadata counts even if it is cut. "data" is too common in text.
		if ok && (essential(c.ID) && c.ID != DataID || w.chained(c, chainLength) && w.trusted(c)) {
			return c, true
		}
	}
	return Chunk{}, false
}

// searchFar finds the first chunk after junk: a familiar one, or one that leads
// to that or to the end. The end of the file is searched too, since the junk may
// be hours of audio.
func (w *walker) searchFar(at int64) (Chunk, bool) {
	c, ok := w.search(at+1, min(at+maxSearch, w.size))
	if !ok {
		c, ok = w.search(max(at+maxSearch, w.size-maxSearch), w.size)
	}
	ends := []int64{w.size}
	if ok {
		ends[0] = c.start()
	} else if at < w.statedEnd && w.size-maxSearch < w.statedEnd && w.statedEnd < w.size {
		ends = append(ends, w.statedEnd)
	}
	if earlier, found := w.chainTo(at+1, maxSearch, ends...); found {
		return earlier, true
	}
	return c, ok
}

func (w *walker) search(from, to int64) (Chunk, bool) {
	for ; from < to && w.searched < 2*maxSearch; from += searchStep {
		b := w.window(from, searchStep+3)
		for i := 0; i+4 <= len(b); i++ {
			if !familiar(string(b[i : i+4])) {
				continue
			}
			if c, ok := w.probe(from + int64(i)); ok && w.chained(c, chainLength) {
				return c, true
			}
		}
		w.searched += searchStep
	}
	return Chunk{}, false
}

func (w *walker) probe(at int64) (Chunk, bool) {
	if w.probes++; w.probes > maxProbes {
		return Chunk{}, false
	}
	return w.header(at)
}
