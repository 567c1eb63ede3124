package dlc

import "math/bits"

// history is the number of zeros kept before a layer's samples, so that
// filters need no special start.
const history = maxOrder + 1

// layer is a run of samples on its way to being written.
type layer struct {
	length, blocks int
	peakBits       int // no magnitude exceeds 1<<peakBits
	padded         [history + maxSamples]int32
	window         window

	// Set by code.
	predictor predictor
	residuals [maxSamples]int32
	codes     [maxBlocks]blockCode
	size      int // in bits
}

// reset sets the shape of the layer and returns the room for its samples.
func (l *layer) reset(length, blocks int) []int32 {
	l.length, l.blocks = length, blocks
	return l.samples()
}

func (l *layer) samples() []int32 { return l.padded[history:][:l.length] }

// setPeak takes the second result of extent.
func (l *layer) setPeak(high uint32) { l.peakBits = bits.Len32(high) }

func (l *layer) measure() {
	_, high := extent(l.samples())
	l.setPeak(high)
}

func (l *layer) block(i int) []int32 {
	size := l.length / l.blocks
	return l.residuals[i*size:][:size]
}

// predict codes the layer with a predictor made for it.
func (l *layer) predict(a *analyser) {
	var p predictor
	a.design(&p, l)
	l.code(&p)
	// The design rests on an estimate, which a click or a sudden start can
	// mislead. This bounds the cost at what the plain samples would take.
	if p.order > 0 && l.size > l.length*(l.peakBits+1) {
		l.code(&predictor{})
	}
}

// code works out the residuals under p, and their codes and exact size.
func (l *layer) code(p *predictor) {
	l.predictor = *p
	residuals(l.residuals[:l.length], l.padded[:], p)
	l.size = regionCountBits + regionLengthBits + orderBits + p.order*codeBits
	for i := range l.blocks {
		code, size := cheapestCode(l.block(i))
		l.codes[i] = code
		l.size += size
	}
}

func (l *layer) write(out *bitWriter) {
	p := &l.predictor
	if p.order == 0 {
		out.put(regionCountBits, 0)
	} else {
		out.put(regionCountBits, 1)
		out.put(regionLengthBits, uint64(l.blocks))
		out.put(orderBits, uint64(p.order))
		for _, code := range p.codes[:p.order] {
			out.put(codeBits, uint64(code))
		}
	}
	for i, code := range l.codes[:l.blocks] {
		if code.rice {
			out.put(1+widthBits, 1<<widthBits|uint64(code.width))
			out.rice(l.block(i), code.width)
		} else {
			out.put(1+widthBits, uint64(code.width))
			out.direct(l.block(i), code.width)
		}
	}
}

// writeSilence writes a layer with no predictor and direct blocks of no width.
func writeSilence(out *bitWriter, blocks int) {
	out.put(regionCountBits, 0)
	for range blocks {
		out.put(1+widthBits, 0)
	}
}
