package dlc

import (
	"fmt"
	"math/bits"

	"github.com/mixbridge/mixbridge/formats/iab/bitstream"
)

// defaultOrder is the highest order that Dolby's encoder is known to use.
const defaultOrder = 16

// Encoder codes signals with one predictor region. The zero value is ready;
// keep one for each goroutine. What it writes depends only on the arguments
// of the call, never on earlier ones.
type Encoder struct {
	// MaxOrder is the highest predictor order, up to 31. Zero means 16, which
	// stays within what Dolby's encoder emits and so is safest in cinemas.
	MaxOrder int

	work *workspace
}

type workspace struct {
	base, extension layer
	analyser        analyser
	wide            [Context + maxSamples + Context]int32
	// No residual costs more than 32 bits, and the rest is far below 1 KiB.
	out [4*(maxSamples+maxSamples/2) + 1024]byte
}

// Append codes f.Samples() samples and appends the Data of an AudioDataDLC
// element to dst. It refuses a sample that f's bit depth cannot hold. At
// 96 kHz prefer AppendBetween.
func (e *Encoder) Append(dst []byte, f bitstream.Format, samples []int32) ([]byte, error) {
	return e.AppendBetween(dst, f, nil, samples, nil)
}

// AppendBetween is Append for a caller who has the Context samples on either
// side of the frame. They matter only at 96 kHz, and only to a player that
// uses the 48 kHz layer alone. Without them that layer's filter works from a
// prediction at the edges of the frame, and such a player may hear faint
// clicks there. Either slice may be shorter, or nil. Decoding in full is
// lossless in every case, and has no delay. The 48 kHz layer alone is eight of
// its samples early, which is the delay of the standard's interpolator.
func (e *Encoder) AppendBetween(dst []byte, f bitstream.Format, before, samples, after []int32) ([]byte, error) {
	if err := e.check(f, samples); err != nil {
		return dst, err
	}
	low, high := extent(samples)
	unused := 24 - f.BitDepth.Bits()
	if high >= 1<<23 || bits.TrailingZeros32(low) < unused {
		return dst, f.BitDepth.CheckSamples(samples)
	}
	if low != 0 {
		unused = bits.TrailingZeros32(low)
	}
	if e.work == nil {
		e.work = new(workspace)
	}
	w, blocks := e.work, f.FrameRate.DLCBlocks()
	w.analyser.maxOrder = e.MaxOrder
	if e.MaxOrder == 0 {
		w.analyser.maxOrder = defaultOrder
	}
	out := bitWriter{buf: w.out[:]}
	out.put(sampleRateBits, uint64(f.SampleRate))
	out.put(shiftBits, uint64(unitShift+unused))
	switch {
	case low == 0:
		for range 1 + f.SampleRate {
			writeSilence(&out, blocks)
		}
	case f.SampleRate == bitstream.Rate48k:
		shiftDown(w.base.reset(len(samples), blocks), samples, unused)
		w.base.setPeak(high >> unused)
		w.base.predict(&w.analyser)
		w.base.write(&out)
	default:
		w.split(before, samples, after, unused, blocks)
		w.predictBoth()
		w.base.write(&out)
		w.extension.write(&out)
	}
	return append(dst, out.bytes()...), nil
}

func (e *Encoder) check(f bitstream.Format, samples []int32) error {
	if err := checkFormat(f); err != nil {
		return err
	}
	if e.MaxOrder < 0 || e.MaxOrder > maxOrder {
		return fmt.Errorf("MaxOrder is %d, expected 0 to %d", e.MaxOrder, maxOrder)
	}
	if len(samples) != f.Samples() {
		return fmt.Errorf("found %d samples, expected %d", len(samples), f.Samples())
	}
	return nil
}

func shiftDown(dst, src []int32, shift int) {
	if shift == 0 {
		copy(dst, src)
		return
	}
	for i, s := range src {
		dst[i] = s >> (shift & 31)
	}
}
