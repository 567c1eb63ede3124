package bitstream

import (
	"errors"
	"fmt"
	"math/bits"
	"strconv"
)

// Format is the three codes that fix the shape of a frame's audio. Its
// methods return 0 for a format that fails Check.
type Format struct {
	SampleRate SampleRate
	BitDepth   BitDepth
	FrameRate  FrameRate
}

// SampleRate is the two-bit code of a sampling rate.
type SampleRate uint8

// The sampling rates.
const (
	Rate48k SampleRate = 0
	Rate96k SampleRate = 1
)

// Hz returns 48000, 96000, or 0 for a reserved code.
func (r SampleRate) Hz() int {
	if r > Rate96k {
		return 0
	}
	return 48000 << r
}

// BitDepth is the two-bit code of a sample size.
type BitDepth uint8

// The sample sizes. Mind that the zero value is 16 bits.
const (
	Depth16 BitDepth = 0
	Depth24 BitDepth = 1
)

// Bits returns 16, 24, or 0 for a reserved code.
func (d BitDepth) Bits() int {
	if d > Depth24 {
		return 0
	}
	return 16 + 8*int(d)
}

// FrameRate is the four-bit code of a frame rate.
type FrameRate uint8

// The frame rates.
const (
	FPS24 FrameRate = iota
	FPS25
	FPS30
	FPS48
	FPS50
	FPS60
	FPS96
	FPS100
	FPS120
	FPS23976 // 24000/1001: PCM only, and not for cinema

	// Only a committee draft defines these two. Their frames vary in length.
	draft2997
	draft5994
)

type rateRow struct{ num, den, samples, subBlocks, dlcBlocks, maxBytes int }

var rates = [...]rateRow{
	FPS24:     {24, 1, 2000, 8, 10, 781250},
	FPS25:     {25, 1, 1920, 8, 10, 750000},
	FPS30:     {30, 1, 1600, 8, 8, 625000},
	FPS48:     {48, 1, 1000, 4, 5, 390625},
	FPS50:     {50, 1, 960, 4, 5, 375000},
	FPS60:     {60, 1, 800, 4, 4, 312500},
	FPS96:     {96, 1, 500, 2, 5, 195313},
	FPS100:    {100, 1, 480, 2, 4, 187500},
	FPS120:    {120, 1, 400, 2, 4, 156250},
	FPS23976:  {24000, 1001, 2002, 8, 0, 0},
	draft2997: {num: 30000, den: 1001},
	draft5994: {num: 60000, den: 1001},
}

// reservedRate is the row of a code that has none.
var reservedRate rateRow

func (r FrameRate) row() *rateRow {
	if int(r) >= len(rates) {
		return &reservedRate
	}
	return &rates[r]
}

// FrameRateOf returns the code for num/den frames a second, if ST 2098-2 has one.
func FrameRateOf(num, den int64) (FrameRate, bool) {
	for r := FPS24; r <= FPS23976 && den > 0; r++ {
		if num*int64(rates[r].den) == den*int64(rates[r].num) {
			return r, true
		}
	}
	return 0, false
}

// Fraction returns the frames a second, or 0, 0 for a reserved code.
func (r FrameRate) Fraction() (num, den int64) {
	return int64(r.row().num), int64(r.row().den)
}

// String returns the rate as "24" or "24000/1001".
func (r FrameRate) String() string {
	switch row := r.row(); row.den {
	case 0:
		return fmt.Sprintf("reserved code %d", uint8(r))
	case 1:
		return strconv.Itoa(row.num)
	default:
		return fmt.Sprintf("%d/%d", row.num, row.den)
	}
}

// SubBlocks returns the number of pan sub-blocks in a frame: 2, 4 or 8.
func (r FrameRate) SubBlocks() int { return r.row().subBlocks }

// DLCBlocks returns the number of equal blocks into which DLC divides a
// frame, or 0 at a rate that does not allow DLC.
func (r FrameRate) DLCBlocks() int { return r.row().dlcBlocks }

// CinemaBytes returns the largest frame that ST 429-18 allows, or 0 at a rate
// that is not for cinema.
func (r FrameRate) CinemaBytes() int { return r.row().maxBytes }

// MaxRendered returns the most signals that may play at once: 128 or 64.
func (r SampleRate) MaxRendered() int {
	if r > Rate96k {
		return 0
	}
	return 128 >> r
}

// Check returns an error if a code is reserved. For the frame rates that only
// a draft of the standard defines, the error matches [errors.ErrUnsupported].
func (f Format) Check() error {
	switch {
	case f.SampleRate > Rate96k:
		return fmt.Errorf("sample rate code is %d, expected 0 (48 kHz) or 1 (96 kHz)", f.SampleRate)
	case f.BitDepth > Depth24:
		return fmt.Errorf("bit depth code is %d, expected 0 (16 bits) or 1 (24 bits)", f.BitDepth)
	case f.FrameRate > draft5994:
		return fmt.Errorf("frame rate code is %d, expected 0 to 9", f.FrameRate)
	case f.FrameRate > FPS23976:
		return draftRateError(f.FrameRate)
	}
	return nil
}

type draftRateError FrameRate

func (e draftRateError) Error() string {
	return fmt.Sprintf("frame rate %v (code %d) is legal in a draft of ST 2098-2 but unsupported", FrameRate(e), uint8(e))
}

func (draftRateError) Unwrap() error { return errors.ErrUnsupported }

// Samples returns the length of each signal in a frame.
func (f Format) Samples() int {
	if f.SampleRate > Rate96k || f.BitDepth > Depth24 {
		return 0
	}
	return f.FrameRate.row().samples << f.SampleRate
}

// SubBlockStart returns the first sample of pan sub-block i, counted from the
// start of the frame. For i = FrameRate.SubBlocks() it returns Samples().
func (f Format) SubBlockStart(i int) int {
	p := max(f.FrameRate.SubBlocks(), 1) // a power of two
	return (i*f.Samples() + p - 1) >> bits.TrailingZeros(uint(p))
}
