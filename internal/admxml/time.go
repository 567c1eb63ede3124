package admxml

import (
	"bytes"
	"errors"
	"math"
	"math/bits"
	"strconv"
)

// Time is an exact number of seconds. The zero Time is one that was not given.
type Time struct {
	seconds  uint64
	num, den uint64 // the part of a second; num < den
	form     timeForm
}

type timeForm uint8

const (
	clockDecimal timeForm = 1 + iota // hh:mm:ss.fffff
	clockCounted                     // hh:mm:ss.nnnnnSddddd, from BS.2076-2
	plainDecimal                     // s.fffff, for interpolationLength
)

// maxSeconds (over three years) keeps sums of sample counts inside an int64.
const maxSeconds = 100_000_000

// ticksPerSecond is the unit of five decimals, which nearly every writer uses.
const ticksPerSecond = 100_000

var errTime = errors.New("a time such as 00:00:01.50000 or 00:00:01.24000S48000")

// Decimal returns a time with five decimals: ticks are 10 µs.
func Decimal(ticks int64) Time {
	return Time{uint64(ticks) / 1e5, uint64(ticks) % 1e5, 1e5, clockDecimal}
}

// Fine returns the time from one sample to another with nine decimals, which
// name a sample at any rate. Both ends are rounded down, so such times add up
// exactly, and a renderer that starts at the next whole sample finds the right one.
func Fine(from, to int64, rate int) Time {
	a, b := Seconds(from, rate, 9), Seconds(to, rate, 9)
	if b.num < a.num {
		b.seconds, b.num = b.seconds-1, b.num+b.den
	}
	return Time{b.seconds - a.seconds, b.num - a.num, b.den, clockDecimal}
}

// Seconds returns a length in plain seconds, rounded down to the given number
// of decimals (1 to 9) so that a ramp never outlasts its block.
func Seconds(samples int64, rate, decimals int) Time {
	n, r, den := uint64(samples), uint64(rate), uint64(math.Pow10(decimals))
	return Time{n / r, n % r * den / r, den, plainDecimal}
}

// Given reports whether the document stated the time.
func (t Time) Given() bool { return t.form != 0 }

// IsCounted reports whether the time was stated as a count of samples.
func (t Time) IsCounted() bool { return t.form == clockCounted }

// IsFine reports whether the time was stated to a nanosecond or better.
func (t Time) IsFine() bool { return t.den >= 1e9 }

// Samples returns the nearest sample, or 0 if the time was not given.
func (t Time) Samples(rate int) int64 {
	// Most ramps can be divided in 32 bits, which is several times faster.
	if hi, n := bits.Mul64(t.num, uint64(rate)); hi == 0 && t.num > 0 && max(n, t.den) < 1<<31 {
		return int64(t.seconds*uint64(rate)) + int64(uint32(n+t.den/2)/uint32(t.den))
	}
	whole, part := t.scale(rate)
	return int64(whole + part>>63)
}

// SamplesAfter returns the sample nearest to the sum of start and t.
func (t Time) SamplesAfter(start Time, rate int) int64 {
	w1, p1 := start.scale(rate)
	w2, p2 := t.scale(rate)
	part, carry := bits.Add64(p1, p2, 0)
	return int64(w1 + w2 + carry + part>>63)
}

// scale returns t in whole samples and 2⁻⁶⁴ths of a sample.
func (t Time) scale(rate int) (whole, part uint64) {
	if t.num == 0 {
		return t.seconds * uint64(rate), 0
	}
	hi, lo := bits.Mul64(t.num, uint64(rate))
	if t.den == ticksPerSecond && hi == 0 { // dividing by a constant is several times faster
		const quotient, remainder = 1 << 64 / ticksPerSecond, 1 << 64 % ticksPerSecond
		rest := lo % ticksPerSecond
		return t.seconds*uint64(rate) + lo/ticksPerSecond, rest*quotient + rest*remainder/ticksPerSecond
	}
	whole, rest := bits.Div64(hi, lo, t.den)
	part, _ = bits.Div64(rest, 0, t.den)
	return t.seconds*uint64(rate) + whole, part
}

func (t Time) String() string { return string(t.append(nil)) }

func (t Time) append(b []byte) []byte {
	switch t.form {
	case 0:
		return b
	case plainDecimal:
		b = strconv.AppendUint(b, t.seconds, 10)
	default:
		b = append(appendPadded(b, t.seconds/3600, 100), ':')
		b = append(appendPadded(b, t.seconds/60%60, 100), ':')
		b = appendPadded(b, t.seconds%60, 100)
	}
	b = append(b, '.')
	if t.form != clockCounted {
		return appendPadded(b, t.num, t.den)
	}
	// Both numbers have the same width, of five digits or more.
	width := uint64(1e5)
	for width <= t.den {
		width *= 10
	}
	return appendPadded(append(appendPadded(b, t.num, width), 'S'), t.den, width)
}

// appendPadded writes v with as many digits as limit, a power of ten, has zeros.
func appendPadded(b []byte, v, limit uint64) []byte {
	if limit == 100 && v < limit {
		return append(b, byte('0'+v/10), byte('0'+v%10))
	}
	for limit /= 10; limit > 1 && v < limit; limit /= 10 {
		b = append(b, '0')
	}
	return strconv.AppendUint(b, v, 10)
}

// setUsual reads hh:mm:ss.fffff or s.fffff from the start of b, and returns its
// length. It returns 0 for anything else, which parseTime must then judge.
func (t *Time) setUsual(b []byte) (n int) {
	const clock = len("hh:mm:ss.")
	switch {
	case len(b) <= clock:
		return 0
	case b[1] == '.' && b[0]-'0' <= 9:
		*t, n = Time{uint64(b[0] - '0'), 0, 1, plainDecimal}, len("s.")
	case b[2] == ':' && b[5] == ':' && b[8] == '.' && max(b[0]-'0', b[1]-'0', b[4]-'0', b[7]-'0') <= 9 && max(b[3]-'0', b[6]-'0') <= 5:
		pair := func(i int) uint64 { return uint64((b[i]-'0')*10 + b[i+1] - '0') }
		*t, n = Time{pair(0)*3600 + pair(3)*60 + pair(6), 0, 1, clockDecimal}, clock
	default:
		return 0
	}
	num, count := digits(b[n:])
	den := uint64(1)
	for range count {
		den *= 10
	}
	t.num, t.den = num, den
	return n + count
}

// parseTime reads every form of time in BS.2076-0 to -3.
func parseTime(b []byte) (Time, error) {
	b = trim(b)
	seconds, n := digits(b)
	rest, form := b[n:], plainDecimal
	for i := 0; i < 2 && n > 0 && len(rest) > 0 && rest[0] == ':'; i++ {
		var field uint64
		if field, n = digits(rest[1:]); seconds > maxSeconds || field > 60 {
			return Time{}, errTime
		}
		seconds, rest, form = seconds*60+field, rest[1+n:], clockDecimal
	}
	t, ok := Time{seconds, 0, 1, form}, n > 0
	switch {
	case len(rest) == 0:
	case rest[0] == '.' || rest[0] == ',':
		ok = t.setFraction(rest[1:]) && (ok || form == plainDecimal && len(rest) > 1)
	case form == plainDecimal:
		t.seconds = 0
		ok = t.setCount(b)
	default:
		ok = false
	}
	if !ok && form == plainDecimal {
		return floatTime(b)
	}
	if !ok || t.seconds > maxSeconds {
		return Time{}, errTime
	}
	return t, nil
}

func (t *Time) setFraction(b []byte) bool {
	for i, c := range b {
		if c-'0' > 9 {
			return t.setCount(b)
		}
		if i < maxDigits {
			t.num, t.den = t.num*10+uint64(c-'0'), t.den*10
		}
	}
	return true
}

func (t *Time) setCount(b []byte) bool {
	num, n := digits(b)
	if n == 0 || n == len(b) || b[n]|0x20 != 's' {
		return false
	}
	den, m := digits(b[n+1:])
	if den == 0 || n+1+m != len(b) {
		return false
	}
	*t = Time{t.seconds + num/den, num % den, den, clockCounted}
	return true
}

// floatTime reads seconds that were printed with a sign or an exponent.
func floatTime(b []byte) (Time, error) {
	v, err := parseNumber(b)
	if err != nil || v < 0 || v > maxSeconds || bytes.ContainsRune(b, ':') {
		return Time{}, errTime
	}
	ns := uint64(math.Round(v * 1e9))
	return Time{ns / 1e9, ns % 1e9, 1e9, plainDecimal}, nil
}

// maxDigits is how many decimal digits always fit an int64.
const maxDigits = 18

// digits reads the number at the start of b, and says how long it is.
func digits(b []byte) (v uint64, n int) {
	for n < len(b) && n < maxDigits && b[n]-'0' <= 9 {
		v = v*10 + uint64(b[n]-'0')
		n++
	}
	return v, n
}
