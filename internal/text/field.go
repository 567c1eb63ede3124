package text

import (
	"bytes"
	"unicode/utf8"
)

// Field reads a text field of fixed width from a binary structure: up to the
// first zero byte, as UTF-8 or else Windows-1252.
func Field(b []byte) string {
	b, _, _ = bytes.Cut(b, []byte{0})
	return string(appendMended(nil, b))
}

// PutField fills a field of fixed width with s and then zeros. Text that is
// too long is cut between characters.
func PutField(field []byte, s string) {
	n := min(len(s), len(field))
	for n > 0 && n < len(s) && !utf8.RuneStart(s[n]) {
		n--
	}
	clear(field[copy(field, s[:n]):])
}
