package text

import (
	"fmt"
	"strconv"
	"strings"
)

// Quote shows a value from a file in a message, shortened if it is long.
func Quote(b []byte) string {
	const longest = 60
	if len(b) > longest {
		return strconv.Quote(string(b[:longest])) + "…"
	}
	return strconv.Quote(string(b))
}

// Some lists the first few of many names in a message.
func Some(names []string) string {
	const most = 6
	if len(names) <= most {
		return strings.Join(names, ", ")
	}
	return fmt.Sprintf("%s and %d more", strings.Join(names[:most-1], ", "), len(names)-most+1)
}

func unexpected(found []byte, expected string) error {
	return fmt.Errorf("found %s, expected %s", Quote(found), expected)
}
