package dlc

// The predictor's two filters in plain Go. Each is unrolled for a few orders,
// and other orders are rounded up. The newest sample comes last in every sum,
// since in synthesis it is the one that the processor waits for.

// taps is a predictor's coefficients, negated and widened.
type taps [maxOrder + 1]int64

func (t *taps) set(p *predictor) {
	for i, a := range p.a {
		t[i] = -int64(a)
	}
}

// four returns the terms of taps i to i+3, for samples h with the oldest first.
func (t *taps) four(i int, h []int32) int64 {
	return t[i+3]*int64(h[0]) + t[i+2]*int64(h[1]) + t[i+1]*int64(h[2]) + t[i]*int64(h[3])
}

// residualsGo writes the residuals of a layer to dst. x is the layer after
// history zeros.
func residualsGo(dst, x []int32, p *predictor) {
	var t taps
	t.set(p)
	order := (p.order + 3) &^ 3
	x = x[history-order : history+len(dst)]
	switch order {
	case 0:
		copy(dst, x)
	case 4:
		for i := range dst {
			h := x[i : i+5 : i+5]
			dst[i] = h[4] - int32(t.four(0, h)>>fractionBits)
		}
	case 8:
		for i := range dst {
			h := x[i : i+9 : i+9]
			dst[i] = h[8] - int32((t.four(4, h)+t.four(0, h[4:]))>>fractionBits)
		}
	case 12:
		for i := range dst {
			h := x[i : i+13 : i+13]
			dst[i] = h[12] - int32((t.four(8, h)+t.four(4, h[4:])+t.four(0, h[8:]))>>fractionBits)
		}
	case 16:
		for i := range dst {
			h := x[i : i+17 : i+17]
			dst[i] = h[16] - int32((t.four(12, h)+t.four(8, h[4:])+t.four(4, h[8:])+t.four(0, h[12:]))>>fractionBits)
		}
	default:
		for i := range dst {
			dst[i] = x[order+i] - p.guess(x, order+i)
		}
	}
}

// synthesise turns the residuals y[from:] into samples. y[:from] are samples already.
func synthesise(y []int32, from int, p *predictor) {
	if p.order == 0 {
		return
	}
	order := (p.order + 3) &^ 3
	for ; from < len(y) && (from < order || order > 16); from++ {
		y[from] += p.guess(y, from)
	}
	if from == len(y) {
		return
	}
	var t taps
	t.set(p)
	last := y[from-1] // kept out of memory, which would lengthen the recurrence
	y = y[from-order:]
	switch order {
	case 4:
		for i := range len(y) - 4 {
			h := y[i : i+5 : i+5]
			last = t.next(0, h, last)
			h[4] = last
		}
	case 8:
		for i := range len(y) - 8 {
			h := y[i : i+9 : i+9]
			last = t.next(t.four(4, h), h[4:], last)
			h[8] = last
		}
	case 12:
		for i := range len(y) - 12 {
			h := y[i : i+13 : i+13]
			last = t.next(t.four(8, h)+t.four(4, h[4:]), h[8:], last)
			h[12] = last
		}
	case 16:
		for i := range len(y) - 16 {
			h := y[i : i+17 : i+17]
			last = t.next(t.four(12, h)+t.four(8, h[4:])+t.four(4, h[8:]), h[12:], last)
			h[16] = last
		}
	}
}

// next returns the sample whose residual is h[4]. older is the sum of the
// terms beyond the fourth, and last is h[3].
func (t *taps) next(older int64, h []int32, last int32) int32 {
	older += t[3]*int64(h[0]) + t[2]*int64(h[1]) + t[1]*int64(h[2])
	return h[4] + int32((older+t[0]*int64(last))>>fractionBits)
}
