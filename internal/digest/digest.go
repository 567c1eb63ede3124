// Package digest computes the checksums by which a master can be recognised
// years later: of its files, and of its tracks whatever file holds them.
package digest

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"hash"
	"io"
	"math"
	"os"
	"runtime"
	"slices"
	"sync"

	"github.com/mixbridge/mixbridge/bridge"
	"github.com/mixbridge/mixbridge/internal/pcm"
)

// File returns the SHA-256 and the size of a file.
func File(ctx context.Context, path string) (sum string, size int64, err error) {
	file, err := os.Open(path)
	if err != nil {
		return "", 0, err
	}
	defer func() { err = errors.Join(err, file.Close()) }()
	info, err := file.Stat()
	if err != nil {
		return "", 0, err
	}
	// A package may have a hundred thousand small files.
	h, buffer := sha256.New(), make([]byte, min(info.Size()+1, 256<<10))
	for ctx.Err() == nil {
		n, err := file.Read(buffer)
		h.Write(buffer[:n])
		size += int64(n)
		if errors.Is(err, io.EOF) {
			return hex.EncodeToString(h.Sum(nil)), size, nil
		}
		if err != nil {
			return "", 0, err
		}
	}
	return "", 0, ctx.Err()
}

// Tracks returns the SHA-256 of each track, and last that of a silent one. A
// track is hashed whole, as signed 24-bit little-endian samples; longer words
// are rounded to the nearest, and clipped.
func Tracks(ctx context.Context, audio bridge.Audio, length int64) (sums []string, err error) {
	hashes := make([]hash.Hash, audio.Tracks()+1)
	for i := range hashes {
		hashes[i] = sha256.New()
	}
	workers := make([]worker, runtime.GOMAXPROCS(0))
	err = bridge.EachSpan(ctx, audio, 0, length, func(_ int64, span *bridge.Span) error {
		var group sync.WaitGroup
		for w := range workers {
			group.Go(func() {
				for i := w; i < len(hashes); i += len(workers) {
					hashes[i].Write(workers[w].pack(span, i, audio.Encoding()))
				}
			})
		}
		group.Wait()
		return nil
	})
	if err != nil {
		return nil, err
	}
	for _, h := range hashes {
		sums = append(sums, hex.EncodeToString(h.Sum(nil)))
	}
	return sums, nil
}

type worker struct {
	bytes  []byte
	floats []float64
}

func (w *worker) pack(span *bridge.Span, track int, encoding bridge.Encoding) []byte {
	w.bytes, w.floats = slices.Grow(w.bytes, 3*span.Len()), slices.Grow(w.floats[:0], span.Len())[:span.Len()]
	out := w.bytes[:3*span.Len()]
	if track == span.Tracks() || span.Track(track) == nil {
		clear(out)
		return out
	}
	samples := span.Track(track)
	if encoding != bridge.Int24 {
		const fullScale = 1 << 23
		encoding.Floats(w.floats, samples)
		for i := range samples {
			samples[i] = int32(min(max(math.RoundToEven(w.floats[i]*fullScale), -fullScale), fullScale-1))
		}
	}
	pcm.PutInt24s(out, samples)
	return out
}
