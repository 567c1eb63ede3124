package venue

import (
	"bytes"
	"regexp"
)

// decimalComma matches a value such as ": 0,5". Its comma cannot part two
// members, since no key of a layout starts with a digit.
var decimalComma = regexp.MustCompile(`(:[ \t]*[-+]?\d+),(\d)`)

func withDecimalPoints(data []byte) []byte { return decimalComma.ReplaceAll(data, []byte("$1.$2")) }

// blankAsides overwrites with blanks what people add to JSON and its grammar
// forbids: comments, and a comma after the last item. Lines keep their numbers.
func blankAsides(data []byte) {
	comma := -1 // where one is that no value has followed yet
	for i := 0; i < len(data); i++ {
		switch c := data[i]; {
		case c <= ' ':
		case bytes.HasPrefix(data[i:], []byte("//")):
			i += blankThrough(data[i:], "\n") - 1
		case bytes.HasPrefix(data[i:], []byte("/*")):
			i += blankThrough(data[i:], "*/") - 1
		case c == ',':
			comma = i
		case (c == ']' || c == '}') && comma >= 0:
			data[comma], comma = ' ', -1
		case c == '"':
			for i++; i < len(data) && data[i] != '"'; i++ {
				if data[i] == '\\' {
					i++
				}
			}
			comma = -1
		default:
			comma = -1
		}
	}
}

// blankThrough blanks b as far as the end of a mark, and returns that length.
func blankThrough(b []byte, mark string) int {
	if at := bytes.Index(b, []byte(mark)); at >= 0 {
		b = b[:at+len(mark)]
	}
	for i, c := range b {
		if c != '\n' {
			b[i] = ' '
		}
	}
	return len(b)
}
