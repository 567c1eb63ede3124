package text

import (
	"bytes"
	"math"
	"strconv"
)

const (
	// maxExponent is beyond any float64, and keeps exponents from overflowing.
	maxExponent = 400
	// exactDigits is the number of decimal digits that a float64 always holds.
	exactDigits = 15
)

var powersOfTen = [...]float64{
	1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
}

// decimal is a number as written: ± whole.fraction × 10^exponent.
type decimal struct {
	whole, fraction []byte
	exponent        int
	negative        bool
}

func scanDecimal(b []byte) (decimal, bool) {
	negative, b := cutSign(bytes.TrimSpace(b))
	whole, b := cutDigits(b)
	var fraction []byte
	if len(b) > 0 && (b[0] == '.' || b[0] == ',') {
		fraction, b = cutDigits(b[1:])
	}
	d := decimal{whole: whole, fraction: fraction, negative: negative}
	ok := len(whole)+len(fraction) > 0 && (len(b) == 0 || d.scanExponent(b))
	return d, ok
}

func (d *decimal) scanExponent(b []byte) bool {
	if b[0] != 'e' && b[0] != 'E' {
		return false
	}
	negative, b := cutSign(b[1:])
	digits, rest := cutDigits(b)
	for _, c := range digits {
		if d.exponent = d.exponent*10 + int(c-'0'); d.exponent > maxExponent {
			return false
		}
	}
	if negative {
		d.exponent = -d.exponent
	}
	return len(digits) > 0 && len(rest) == 0
}

func cutSign(b []byte) (negative bool, rest []byte) {
	const minusSign = "\u2212" // as word processors and some locales write it
	switch {
	case len(b) == 0:
	case b[0] == '-' || b[0] == '+':
		return b[0] == '-', b[1:]
	case b[0] == minusSign[0] && bytes.HasPrefix(b, []byte(minusSign)):
		return true, b[len(minusSign):]
	}
	return false, b
}

func cutDigits(b []byte) (digits, rest []byte) {
	n := 0
	for n < len(b) && b[n]-'0' < 10 {
		n++
	}
	return b[:n], b[n:]
}

// digit returns digit i of whole and fraction together, and 0 outside them.
func (d *decimal) digit(i int) int64 {
	switch {
	case i < 0 || i >= len(d.whole)+len(d.fraction):
		return 0
	case i < len(d.whole):
		return int64(d.whole[i] - '0')
	}
	return int64(d.fraction[i-len(d.whole)] - '0')
}

// point is the number of digits before the point, once the exponent is applied.
func (d *decimal) point() int { return len(d.whole) + d.exponent }

// integer returns the magnitude without its fraction, unless that overflows.
func (d *decimal) integer() (int64, bool) {
	var n int64
	for i := range d.point() {
		digit := d.digit(i)
		if n >= math.MaxInt64/10 && (n > math.MaxInt64/10 || digit > math.MaxInt64%10) {
			return 0, false
		}
		n = n*10 + digit
	}
	return n, true
}

// Float reads a finite decimal number. It may be padded, signed, have an
// exponent, and have a comma for its point. NaN, infinities, hexadecimal and
// thousands separators are refused.
func Float(b []byte) (float64, error) {
	if v, n := ShortFloat(b); n == len(b) && n > 0 {
		return v, nil
	}
	return anyFloat(b)
}

// ShortFloat reads the usual kind of number from the start of b: an optional
// minus, and up to 15 digits with an optional point. It returns what Float would
// for those bytes, and their count, which is 0 if b starts otherwise.
func ShortFloat(b []byte) (v float64, n int) {
	if len(b) > 0 && b[0] == '-' {
		n++
	}
	var value int64
	first, decimals := n, 0
	for ; n < len(b) && b[n]-'0' < 10; n++ {
		value = value*10 + int64(b[n]-'0')
	}
	whole := n - first
	if n < len(b) && b[n] == '.' {
		for n++; n < len(b) && b[n]-'0' < 10; n++ {
			value = value*10 + int64(b[n]-'0')
		}
		decimals = n - first - whole - 1
	}
	if whole == 0 || whole+decimals > exactDigits {
		return 0, 0
	}
	if first > 0 {
		value = -value
	}
	return float64(value) / powersOfTen[decimals], n
}

func anyFloat(b []byte) (float64, error) {
	d, ok := scanDecimal(b)
	if !ok {
		return 0, unexpected(b, "a number")
	}
	var v float64
	if d.exponent == 0 && len(d.whole)+len(d.fraction) <= exactDigits {
		// Both operands are exact, so the quotient is correctly rounded.
		var n int64
		for _, c := range d.whole {
			n = n*10 + int64(c-'0')
		}
		for _, c := range d.fraction {
			n = n*10 + int64(c-'0')
		}
		v = float64(n) / powersOfTen[len(d.fraction)]
	} else {
		plain := append(append(make([]byte, 0, 32), d.whole...), d.fraction...)
		plain = strconv.AppendInt(append(plain, 'e'), int64(d.exponent-len(d.fraction)), 10)
		var err error
		if v, err = strconv.ParseFloat(string(plain), 64); err != nil {
			return 0, unexpected(b, "a smaller number")
		}
	}
	if d.negative && v != 0 {
		v = -v
	}
	return v, nil
}

// Int reads a whole number in any form that [Float] takes, such as "1.000".
func Int(b []byte) (int64, error) {
	d, ok := scanDecimal(b)
	if !ok {
		return 0, unexpected(b, "a whole number")
	}
	for i := max(d.point(), 0); i < len(d.whole)+len(d.fraction); i++ {
		if d.digit(i) != 0 {
			return 0, unexpected(b, "a whole number")
		}
	}
	n, ok := d.integer()
	if !ok {
		return 0, unexpected(b, "a smaller number")
	}
	if d.negative {
		n = -n
	}
	return n, nil
}

// Bool reads a flag: 0 or 1 in any form that [Int] takes, or true, false,
// yes, no, on or off in any case.
func Bool(b []byte) (bool, error) {
	word := bytes.TrimSpace(b)
	if len(word) > 0 && word[0] <= '9' {
		if n, err := Int(word); err == nil && (n == 0 || n == 1) {
			return n == 1, nil
		}
	}
	for i, name := range [...]string{"false", "true", "no", "yes", "off", "on"} {
		if len(word) == len(name) && bytes.EqualFold(word, []byte(name)) {
			return i%2 == 1, nil
		}
	}
	return false, unexpected(b, "0, 1, true or false")
}
