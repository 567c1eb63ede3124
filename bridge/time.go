package bridge

import (
	"fmt"
	"math"
	"math/big"
	"math/bits"
	"strconv"
	"strings"
)

// Scale returns n·num/den rounded to the nearest integer, halves away from
// zero. It is the one rule by which every time becomes a whole sample. The
// product is exact, and a result beyond int64 saturates. num must not be
// negative and den must be positive.
func Scale(n, num, den int64) int64 {
	if n < 0 {
		return -Scale(-max(n, -math.MaxInt64), num, den)
	}
	hi, lo := bits.Mul64(uint64(n), uint64(num))
	lo, carry := bits.Add64(lo, uint64(den)/2, 0)
	if hi += carry; hi >= uint64(den) {
		return math.MaxInt64
	}
	q, _ := bits.Div64(hi, lo, uint64(den))
	return int64(min(q, math.MaxInt64))
}

// A Rate is an exact number of frames a second, in lowest terms, so that
// rates compare with ==. The zero Rate means that the rate is unknown.
type Rate struct{ Num, Den int64 }

// maxRateTerm keeps products of a rate and a sample rate far inside int64.
const maxRateTerm = 1 << 31

// NewRate returns num/den in lowest terms, or the zero Rate unless both are
// positive.
func NewRate(num, den int64) Rate {
	if num <= 0 || den <= 0 {
		return Rate{}
	}
	r := big.NewRat(num, den)
	return Rate{r.Num().Int64(), r.Denom().Int64()}
}

// ParseRate reads "24", "24000/1001" or a decimal. The customary short forms
// of the television rates, such as 23.976, 23.98 and 29.97, stand for the
// exact fractions over 1001.
func ParseRate(s string) (Rate, error) {
	s = strings.TrimSpace(s)
	invalid := fmt.Errorf("%q is not a frame rate: expected a form like 24, 23.976 or 24000/1001", s)
	if len(s) > 32 || strings.Trim(s, "0123456789./") != "" {
		return Rate{}, invalid
	}
	r, ok := new(big.Rat).SetString(strings.TrimLeft(s, "0"))
	if !ok || r.Sign() <= 0 {
		return Rate{}, invalid
	}
	if f, _ := r.Float64(); !r.IsInt() && !strings.Contains(s, "/") {
		if whole := math.Ceil(f); whole >= 24 && whole <= 1000 && math.Abs(f-whole/1.001) < 0.005 {
			return NewRate(int64(whole)*1000, 1001), nil
		}
	}
	if limit := big.NewInt(maxRateTerm); r.Num().Cmp(limit) > 0 || r.Denom().Cmp(limit) > 0 {
		return Rate{}, invalid
	}
	return Rate{r.Num().Int64(), r.Denom().Int64()}, nil
}

// Known reports whether r is a rate at all.
func (r Rate) Known() bool { return r.Num > 0 && r.Den > 0 }

// Nominal returns the number of frames that timecode counts in a second.
func (r Rate) Nominal() int64 { return (r.Num + r.Den - 1) / r.Den }

// Samples returns the length of so many frames, to the nearest sample.
func (r Rate) Samples(frames int64, sampleRate int) int64 {
	return Scale(frames, r.Den*int64(sampleRate), r.Num)
}

// Frames returns the length of so many samples, to the nearest frame.
func (r Rate) Frames(samples int64, sampleRate int) int64 {
	return Scale(samples, r.Num, r.Den*int64(sampleRate))
}

// String returns "24", "24000/1001" or "unknown".
func (r Rate) String() string {
	switch {
	case !r.Known():
		return "unknown"
	case r.Den == 1:
		return strconv.FormatInt(r.Num, 10)
	}
	return fmt.Sprintf("%d/%d", r.Num, r.Den)
}

// Decimal returns the rate as people say it: "24" or "23.976".
func (r Rate) Decimal() string {
	if !r.Known() {
		return r.String()
	}
	return strconv.FormatFloat(float64(Scale(1000, r.Num, r.Den))/1000, 'f', -1, 64)
}
