package pcm

import (
	"encoding/binary"
	"math"

	"github.com/mixbridge/mixbridge/bridge"
)

// An excerpt is the frames of a span from one up to another.
type excerpt struct {
	whole    *bridge.Span
	from, to int
}

func (e excerpt) frames() int { return e.to - e.from }

// track returns nil where the span's track is silent.
func (e excerpt) track(i int) []int32 {
	if samples := e.whole.Track(i); samples != nil {
		return samples[e.from:e.to]
	}
	return nil
}

// pack interleaves the chosen tracks of span into dst, which it fills.
func pack(dst []byte, span excerpt, tracks []int, e bridge.Encoding, f Format) error {
	sounding := false
	for _, t := range tracks {
		sounding = sounding || span.track(t) != nil
	}
	switch {
	case !sounding:
		clear(dst)
	case e != bridge.Int24 || f.Bits != 24:
		if err := packAny(dst, span, tracks, e, f); err != nil {
			return err
		}
	case len(tracks) == 1:
		PutInt24s(dst, span.track(tracks[0]))
	default:
		pack24(dst, span, tracks)
	}
	f.swap(dst)
	return nil
}

// piece returns up to tileFrames samples of a track, which may be silent.
func piece(span excerpt, track, from int) []int32 {
	to := min(from+tileFrames, span.frames())
	if samples := span.track(track); samples != nil {
		return samples[from:to]
	}
	return zeroSamples[:to-from]
}

func pack24(dst []byte, span excerpt, tracks []int) {
	stride := 3 * len(tracks)
	var g group
	for from := 0; from < span.frames(); from += tileFrames {
		tile, c := dst[from*stride:], 0
		for ; c+groupSize <= len(tracks); c += groupSize {
			for i := range g {
				g[i] = piece(span, tracks[c+i], from)
			}
			join24(tile[3*c:], &g, stride)
		}
		for ; c < len(tracks); c++ {
			scatter24(tile[3*c:], piece(span, tracks[c], from), stride)
		}
	}
}

func packAny(dst []byte, span excerpt, tracks []int, e bridge.Encoding, f Format) error {
	size := f.Size()
	stride := size * len(tracks)
	same := size == 4 && f.Encoding() == e
	for from := 0; from < span.frames(); from += tileFrames {
		for c, t := range tracks {
			out, samples := dst[from*stride+c*size:], piece(span, t, from)
			if same {
				for i, v := range samples {
					binary.LittleEndian.PutUint32(out[i*stride:], uint32(v))
				}
			} else if !scatterConverted(out, samples, stride, e, f) {
				return bridge.DoesNotFit("track %d has %v samples that %v cannot hold exactly", t+1, e, f)
			}
		}
	}
	return nil
}

// scatterConverted stores up to tileFrames samples in another word length,
// and tells whether it holds them exactly. Rounding is the fitter's to report.
func scatterConverted(dst []byte, samples []int32, stride int, e bridge.Encoding, f Format) bool {
	var values [tileFrames]float64
	e.Floats(values[:], samples)
	full := float64(int64(1) << (min(f.Bits, 32) - 1))
	for i, v := range values[:len(samples)] {
		word, exact := math.Float64bits(v), true
		switch {
		case !f.Float:
			v *= full
			word, exact = uint64(int64(v)), v == math.Trunc(v) && v >= -full && v < full
		case f.Bits == 32:
			word, exact = uint64(math.Float32bits(float32(v))), float64(float32(v)) == v
		}
		if !exact {
			return false
		}
		for b := range f.Size() {
			dst[i*stride+b] = byte(word >> (8 * b))
		}
	}
	return true
}
